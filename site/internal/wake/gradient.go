package wake

import (
	"math"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/climate"
)

// A neighbourGradient holds derivatives by a neighbour's spacing, and by its bearing in degrees.
type neighbourGradient struct{ spacing, bearing float64 }

// AddGradient adds the gradient of an objective by the layout's coordinates to
// grad. The caller gives the objective's derivatives by the width of each of the
// view's parts, and by the spacing of each neighbour at fixed widths. byWidth is
// that of moving time from the free wind into the wake, so free parts are ignored.
//
// The part that comes from a large farm is only collected: call [LargeFarm.AddGradient]
// after the last turbine.
func (v *View) AddGradient(grad, byWidth, bySpacing []float64) {
	v.gradients = v.gradients[:0]
	for _, slope := range bySpacing {
		v.gradients = append(v.gradients, neighbourGradient{spacing: slope})
	}
	if v.rule.strips != nil {
		v.smooth.addGradients(v, byWidth)
	} else {
		v.addEdgeGradients(byWidth)
	}

	near := v.near()
	for i, n := range near {
		g := v.gradients[i]
		g.spacing /= v.layout.Diameters[n.turbine]
		dx, dy := g.byOffset(n.dx, n.dy)
		addOpposite(grad, v.turbine, n.turbine, dx, dy)
	}
	if v.inLargeFarm {
		v.layout.LargeFarm.bySpacing[v.turbine] += bySpacing[len(near)]
	}
}

// byOffset returns the derivatives by a neighbour's offset, which has the unit of the spacing.
func (g neighbourGradient) byOffset(dx, dy float64) (byX, byY float64) {
	// Ratio gives 0 for coincident turbines, which have no direction to move apart in.
	square := dx*dx + dy*dy
	outward := numeric.Ratio(g.spacing, math.Sqrt(square))
	sideways := numeric.Ratio(g.bearing*climate.DegreesPerRadian, square)
	return outward*dx + sideways*dy, outward*dy - sideways*dx
}

// addOpposite adds derivatives by the offset from turbine t to another to those by their coordinates.
// Turbines beyond the end of grad do not move.
func addOpposite(grad []float64, t, other int, byX, byY float64) {
	if 2*other < len(grad) {
		grad[2*other] += byX
		grad[2*other+1] += byY
	}
	if 2*t < len(grad) {
		grad[2*t] -= byX
		grad[2*t+1] -= byY
	}
}

// addEdgeGradients accounts for the ends of sharp parts, which move with the neighbours' bearings.
func (v *View) addEdgeGradients(byWidth []float64) {
	for i := range v.Parts {
		p := &v.Parts[i]
		if p.Neighbour < 0 {
			continue
		}
		for k := range p.from {
			if p.from != fixed {
				v.gradients[p.from[k]].bearing -= byWidth[i] / 2
			}
			if p.to != fixed {
				v.gradients[p.to[k]].bearing += byWidth[i] / 2
			}
		}
	}
}
