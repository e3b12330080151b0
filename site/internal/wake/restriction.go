package wake

import (
	"slices"

	"github.com/load-response/lrm/site/internal/climate"
)

// A Mode is the way in which a turbine runs. One above Normal is the index of its thrust curve,
// and replaces the turbine's type in its wake.
type Mode int

// The modes that every turbine has.
const (
	Normal  Mode = 0
	Stopped Mode = -1
)

// A Restriction stops a turbine, or changes its mode, in a range of directions and speeds.
type Restriction struct {
	// The directions run clockwise from From, over Width degrees.
	From, Width float64
	// The speeds run from Low up to High, in m/s.
	Low, High float64
	Mode      Mode
}

// ModeOf returns the mode of turbine t in a wind. A stop overrules any other
// restriction, and among the others the last one does.
func (l *Layout) ModeOf(t int, direction, speed float64) Mode {
	mode := Normal
	for _, r := range l.RestrictionsOf(t) {
		if mode != Stopped && speed >= r.Low && speed < r.High && climate.Compass(direction-r.From) < r.Width {
			mode = r.Mode
		}
	}
	return mode
}

// RestrictionsOf returns those of turbine t.
func (l *Layout) RestrictionsOf(t int) []Restriction {
	if t >= len(l.Restrictions) {
		return nil
	}
	return l.Restrictions[t]
}

// findModeEdges lists, in ascending order, the directions at which the turbine or a neighbour may change its mode.
func (v *View) findModeEdges() {
	v.modeEdges = appendModeEdges(v.modeEdges[:0], v.layout.RestrictionsOf(v.turbine), v.rule.Speed)
	for _, n := range v.near() {
		v.modeEdges = appendModeEdges(v.modeEdges, v.layout.RestrictionsOf(n.turbine), v.rule.Speed)
	}
	slices.Sort(v.modeEdges)
}

func appendModeEdges(edges []float64, restrictions []Restriction, speed float64) []float64 {
	for _, r := range restrictions {
		if speed >= r.Low && speed < r.High {
			edges = append(edges, climate.Compass(r.From), climate.Compass(r.From+r.Width))
		}
	}
	return edges
}

// cutAtModeEdges cuts the parts so that no mode changes within one, and gives each the turbine's own mode.
func (v *View) cutAtModeEdges() {
	const rounding = 1e-9
	if len(v.modeEdges) == 0 {
		return
	}
	parts := v.cut[:0]
	for _, p := range v.Parts {
		start, end := p.Range()
		from := edge{start, p.from}
		for _, cut := range v.modeEdges {
			if cut > from.direction+rounding && cut < end-rounding {
				parts = append(parts, newPart(p.Cell, p.Neighbour, from, fixedEdge(cut)))
				from = fixedEdge(cut)
			}
		}
		parts = append(parts, newPart(p.Cell, p.Neighbour, from, edge{end, p.to}))
	}
	for i := range parts {
		p := &parts[i]
		p.Mode = v.ModeIn(p.centre)
		if v.rule.Kind == Frandsen && p.Neighbour >= 0 && p.Neighbour < len(v.near()) {
			p.upwind = v.layout.ModeOf(v.Neighbours[p.Neighbour].turbine, p.centre, v.rule.Speed)
		}
	}
	v.Parts, v.cut = parts, v.Parts
}

// ModeIn returns the mode of the view's turbine in the wind from a direction.
func (v *View) ModeIn(direction float64) Mode {
	return v.layout.ModeOf(v.turbine, direction, v.rule.Speed)
}
