package wake

import "github.com/load-response/lrm/site/internal/climate"

// A View is the wakes that one turbine meets. It can be updated for one
// turbine after another, and then reuses its memory.
type View struct {
	// Neighbours come nearest first.
	Neighbours []Neighbour
	// Parts divide the directions. A view with smooth wakes leaves out the parts in the free wind.
	Parts []Part

	rule    *Rule
	layout  Layout
	turbine int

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

	centre float64
	// from and to are the neighbours whose bearings move the part's two ends, or -1.
	from, to int
}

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
		v.Neighbours = layout.appendNeighbours(v.Neighbours, t, smoothReach)
		v.Parts = v.smooth.appendParts(v.Parts, v.Neighbours, rule.strips)
	default:
		v.Neighbours = layout.appendNeighbours(v.Neighbours, t, Reach)
		v.sharp.divide(v.Neighbours)
		v.Parts = v.sharp.appendParts(v.Parts, rule.Cells)
	}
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
		v.Parts = append(v.Parts, Part{Cell: c, Neighbour: neighbour, Width: cell.To - cell.From, from: -1, to: -1})
	}
}

// WakeIn returns the wake in one of the view's parts.
func (v *View) WakeIn(p Part) Wake { return v.wake(p.Neighbour, p.centre) }

// WakeFrom returns the sharp wake that arrives with the wind from a direction.
func (v *View) WakeFrom(direction float64) Wake {
	switch v.rule.Kind {
	case BySpacing:
		return v.wake(len(v.Neighbours)-1, direction)
	case ByAngle:
		return v.wake(v.rule.Angles.upwind(v.Neighbours, direction), direction)
	}
	return v.wake(covering(v.Neighbours, direction), direction)
}

func (v *View) wake(neighbour int, direction float64) Wake {
	if neighbour < 0 {
		return Wake{}
	}
	n := &v.Neighbours[neighbour]
	if v.rule.Kind == ByAngle {
		return Wake{Spacing: n.Spacing, Angle: v.rule.Angles.stepCentre(direction, n.bearing)}
	}
	return Wake{Type: n.Type, Spacing: n.Spacing}
}

// WakedShares returns the part of each sector of the rose that lies in a wake.
// They are zero for a BySpacing model, whose wakes have no direction.
func (v *View) WakedShares(rose climate.Rose) []float64 {
	shares := make([]float64, len(rose))
	for _, p := range v.Parts {
		if p.Neighbour >= 0 && v.rule.Kind != BySpacing {
			s := v.rule.Cells[p.Cell].Sector
			shares[s] = min(shares[s]+p.Width/rose[s].Width, 1)
		}
	}
	return shares
}
