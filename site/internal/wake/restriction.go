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
	v.modeEdges = v.modeEdges[:0]
	add := func(t int) {
		for _, r := range v.layout.RestrictionsOf(t) {
			if v.rule.Speed >= r.Low && v.rule.Speed < r.High {
				v.modeEdges = append(v.modeEdges, climate.Compass(r.From), climate.Compass(r.From+r.Width))
			}
		}
	}
	add(v.turbine)
	for _, n := range v.near() {
		add(n.turbine)
	}
	slices.Sort(v.modeEdges)
}

// cutAtModeEdges cuts the parts so that no mode changes within one, and gives each the turbine's own mode.
func (v *View) cutAtModeEdges() {
	const rounding = 1e-9
	if len(v.modeEdges) == 0 {
		return
	}
	var parts []Part
	for _, p := range v.Parts {
		from, to := p.Range()
		for _, cut := range v.modeEdges {
			if cut > from+rounding && cut < to-rounding {
				parts = append(parts, newPart(p.Cell, p.Neighbour, fixedEdge(from), fixedEdge(cut)))
				from = cut
			}
		}
		parts = append(parts, newPart(p.Cell, p.Neighbour, fixedEdge(from), fixedEdge(to)))
	}
	for i := range parts {
		parts[i].Mode = v.ModeIn(parts[i].centre)
	}
	v.Parts = parts
}

// ModeIn returns the mode of the view's turbine in the wind from a direction.
func (v *View) ModeIn(direction float64) Mode {
	return v.layout.ModeOf(v.turbine, direction, v.rule.Speed)
}
