package wake

import "github.com/load-response/lrm/site/internal/climate"

// A View is the wakes that one turbine meets. It can be updated for one
// turbine after another, and then reuses its memory.
type View struct {
	// Neighbours come nearest first. The last is the whole farm, if the turbine meets its turbulence.
	Neighbours []Neighbour
	// Parts divide the directions. A view with smooth wakes leaves out the parts in the free wind.
	Parts []Part

	rule    *Rule
	layout  Layout
	turbine int
	// inLargeFarm is true if the last neighbour is the whole farm.
	inLargeFarm bool
	modeEdges   []float64

	// cut is work space.
	cut       []Part
	sharp     sharpWake
	smooth    smoothWake
	gradients []neighbourGradient
}

// A Part is a range of directions that lies in one cell, and in one neighbour's wake or in none.
type Part struct {
	// Cell and Neighbour are indices. Neighbour is -1 in the free wind.
	Cell, Neighbour int
	// Width is in degrees. For a smooth wake it is weighted by the wake's strength.
	Width float64
	// Mode is that of the view's own turbine.
	Mode Mode

	centre float64
	// upwind is the mode of the neighbour.
	upwind Mode
	// from and to move the part's two ends.
	from, to movers
}

// Range returns the directions at which a sharp part starts and ends, from 0 to 360.
func (p Part) Range() (from, to float64) { return p.centre - p.Width/2, p.centre + p.Width/2 }

// FreeView returns the view of a turbine that stands alone.
func FreeView(cells []climate.Cell) *View {
	v := new(View)
	v.Update(&Rule{Cells: cells}, Layout{}, 0)
	return v
}

// Update makes v the view of turbine t.
func (v *View) Update(rule *Rule, layout Layout, t int) {
	v.rule, v.layout, v.turbine = rule, layout, t
	v.Neighbours = v.Neighbours[:0]
	v.Parts = v.Parts[:0]
	v.inLargeFarm = false
	switch {
	case rule.Kind == None:
		v.addWholeCells(-1)
	case rule.Kind == BySpacing:
		v.addNearest()
		v.addWholeCells(len(v.Neighbours) - 1)
	case rule.Kind == ByAngle:
		v.Neighbours = layout.appendNeighbours(v.Neighbours, t, max(Reach, rule.TrainedSpacing))
		v.sharp.divideByAngle(v.Neighbours, rule.Angles)
		v.Parts = v.sharp.appendParts(v.Parts, rule.Cells)
	case rule.strips != nil:
		v.addNeighbours(smoothReach)
		v.Parts = v.smooth.appendParts(v.Parts, v)
		if v.inLargeFarm {
			v.Parts = v.smooth.appendFarmParts(v.Parts, v)
		}
		return
	default:
		v.addNeighbours(Reach)
		v.divide()
		v.Parts = v.sharp.appendParts(v.Parts, rule.Cells)
	}
	if layout.Restrictions != nil {
		v.findModeEdges()
		v.cutAtModeEdges()
	}
}

// addNeighbours adds the turbines within reach, and then the whole farm if its turbulence applies.
func (v *View) addNeighbours(reach float64) {
	v.Neighbours = v.layout.appendNeighbours(v.Neighbours, v.turbine, reach)
	if farm := v.layout.LargeFarm; farm != nil && farm.Applies(v.turbine) {
		v.inLargeFarm = true
		v.Neighbours = append(v.Neighbours, Neighbour{Type: WholeFarm, Spacing: farm.areas[v.turbine].spacing})
	}
}

// near returns the neighbours that are single turbines.
func (v *View) near() []Neighbour {
	if v.inLargeFarm {
		return v.Neighbours[:len(v.Neighbours)-1]
	}
	return v.Neighbours
}

// divide gives each direction to the neighbour that [View.covering] returns.
func (v *View) divide() {
	s := &v.sharp
	s.edges = s.edges[:0]
	s.addEdges(v.near(), Width/2)
	if v.inLargeFarm {
		s.edges = v.layout.LargeFarm.appendEdges(s.edges, v.turbine)
	}
	v.findModeEdges()
	for _, direction := range v.modeEdges {
		s.edges = append(s.edges, fixedEdge(direction))
	}
	s.makeArcs(v.covering)
}

// covering returns the nearest running neighbour whose wake covers a direction. If
// there is none, it returns the whole farm where its turbulence applies, and else -1.
func (v *View) covering(direction float64) int {
	near := v.near()
	for i := range near {
		if near[i].covers(direction) && v.layout.ModeOf(near[i].turbine, direction, v.rule.Speed) != Stopped {
			return i
		}
	}
	if farm := v.layout.LargeFarm; v.inLargeFarm && farm.strength(v.turbine, farm.sector(direction)) > 0 {
		return len(near)
	}
	return -1
}

func (v *View) addNearest() {
	other, distance := v.layout.Nearest(v.turbine)
	if other < 0 {
		return
	}
	n := Neighbour{Spacing: distance / v.layout.Diameters[other], turbine: other}
	n.dx, n.dy = v.layout.offset(v.turbine, other)
	v.Neighbours = append(v.Neighbours, n)
}

func (v *View) addWholeCells(neighbour int) {
	for c, cell := range v.rule.Cells {
		v.Parts = append(v.Parts, newPart(c, neighbour, fixedEdge(cell.From), fixedEdge(cell.To)))
	}
}

// WakeIn returns the wake in one of the view's parts.
func (v *View) WakeIn(p Part) Wake { return v.wake(p.Neighbour, p.centre) }

// VariantIn returns the variant of the wake in a part that has one. [Rule.Variants] explains it.
func (v *View) VariantIn(p *Part) int {
	n := &v.Neighbours[p.Neighbour]
	switch {
	case v.rule.Kind == ByAngle:
		return v.rule.Angles.stepOf(p.centre, n.bearing)
	case p.upwind > Normal:
		return int(p.upwind)
	}
	return n.Type
}

// WakeFrom returns the sharp wake that arrives with the wind from a direction.
func (v *View) WakeFrom(direction float64) Wake {
	switch v.rule.Kind {
	case BySpacing:
		return v.wake(len(v.Neighbours)-1, direction)
	case ByAngle:
		return v.wake(v.rule.Angles.upwind(v.Neighbours, direction), direction)
	}
	return v.wake(v.covering(direction), direction)
}

func (v *View) wake(neighbour int, direction float64) Wake {
	if neighbour < 0 {
		return Wake{}
	}
	n := &v.Neighbours[neighbour]
	if v.rule.Kind == ByAngle {
		return Wake{Spacing: n.Spacing, Angle: v.rule.Angles.stepCentre(v.rule.Angles.stepOf(direction, n.bearing))}
	}
	w := Wake{Type: n.Type, Spacing: n.Spacing}
	if v.rule.Kind == Frandsen && n.Type != WholeFarm {
		if mode := v.layout.ModeOf(n.turbine, direction, v.rule.Speed); mode > Normal {
			w.Type = int(mode)
		}
	}
	return w
}

// WakedShares returns the part of each sector of the rose that lies in one neighbour's wake.
// They are zero for a BySpacing model, whose wakes have no direction.
func (v *View) WakedShares(rose climate.Rose) []float64 {
	shares := make([]float64, len(rose))
	for _, p := range v.Parts {
		var width float64
		if flow := v.Flow(); flow != nil && flow.HasTurbulence {
			width = flow.wakedWidth(p)
		} else if p.Neighbour >= 0 && p.Neighbour < len(v.near()) && v.rule.Kind != BySpacing {
			width = p.Width
		}
		s := v.rule.Cells[p.Cell].Sector
		shares[s] = min(shares[s]+width/rose[s].Width, 1)
	}
	return shares
}

// LargeFarm returns the share of the directions in which the turbine meets the
// turbulence of a large farm, and the spacing that it has there.
func (v *View) LargeFarm() (share, spacing float64) {
	for _, p := range v.Parts {
		if p.Neighbour == len(v.near()) {
			share += p.Width / 360
			spacing = v.Neighbours[p.Neighbour].Spacing
		}
	}
	return min(share, 1), spacing
}
