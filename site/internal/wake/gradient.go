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
// It does not cover the angles of a ByAngle rule.
func (v *View) AddGradient(grad, byWidth, bySpacing []float64) {
	v.gradients = v.gradients[:0]
	for _, slope := range bySpacing {
		v.gradients = append(v.gradients, neighbourGradient{spacing: slope})
	}
	if v.rule.strips != nil {
		v.smooth.addGradients(v.gradients, byWidth, v.Parts, v.rule.strips)
	} else {
		v.addEdgeGradients(byWidth)
	}

	t := v.turbine
	for i, n := range v.Neighbours {
		// Ratio gives 0 for coincident turbines, which have no direction to move apart in.
		square := n.dx*n.dx + n.dy*n.dy
		outward := numeric.Ratio(v.gradients[i].spacing, math.Sqrt(square)*v.layout.Diameters[n.turbine])
		sideways := numeric.Ratio(v.gradients[i].bearing*climate.DegreesPerRadian, square)
		dx := outward*n.dx + sideways*n.dy
		dy := outward*n.dy - sideways*n.dx
		grad[2*n.turbine] += dx
		grad[2*n.turbine+1] += dy
		grad[2*t] -= dx
		grad[2*t+1] -= dy
	}
}

// addEdgeGradients accounts for the ends of sharp parts, which move with the neighbours' bearings.
func (v *View) addEdgeGradients(byWidth []float64) {
	for i := range v.Parts {
		p := &v.Parts[i]
		if p.Neighbour < 0 {
			continue
		}
		if p.from >= 0 {
			v.gradients[p.from].bearing -= byWidth[i]
		}
		if p.to >= 0 {
			v.gradients[p.to].bearing += byWidth[i]
		}
	}
}
