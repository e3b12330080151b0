package wake

import "math"

// The damage in a wake depends on the layout only through the spacing. So it
// can be tabulated once at fixed nodes, evenly spaced in ln(1 + spacing).
const (
	// StencilSize is the number of nodes that one interpolation reads.
	StencilSize = 6
	// nodeStep keeps the interpolated DELs within 1e-5 of the exact ones, which a test checks.
	nodeStep = 0.05
	// nodesBelowZero is how many nodes a stencil needs below the spacing 0.
	nodesBelowZero = 2
	// leastSpacing replaces the spacing of those nodes and of coincident turbines, because 0 means no wake.
	leastSpacing = 1e-9
)

// NodeSpacing returns the spacing of a node, in rotor diameters.
func NodeSpacing(node int) float64 { return max(NodeValue(node), leastSpacing) }

// NodeValue returns the place of a node in a table over any quantity from 0 up. The first nodes lie below 0.
func NodeValue(node int) float64 { return math.Expm1(float64(node-nodesBelowZero) * nodeStep) }

// NodeCount returns how many nodes a table needs for spacings up to reach.
func NodeCount(reach float64) int { return NewStencil(reach*SpacingTolerance).First + StencilSize }

// A Stencil interpolates between the nodes from First on. It is a cubic Hermite
// spline with five-point slopes: of the fourth order, with a continuous derivative.
type Stencil struct {
	First int
	// Weights give the value, and Slopes its derivative by the spacing.
	Weights, Slopes [StencilSize]float64
	// t is the position between the two middle nodes, from 0 to 1.
	t float64
}

// NewStencil returns the stencil for a spacing.
func NewStencil(spacing float64) Stencil {
	position, t := math.Modf(math.Log1p(spacing) / nodeStep)
	u := 1 - t
	scale := 1 / (nodeStep * (1 + spacing)) // ∂t/∂spacing
	return Stencil{
		First:   int(position),
		Weights: hermite(u*u*(1+2*t), t*t*(3-2*t), t*u*u, -t*t*u),
		Slopes:  hermite(-6*t*u*scale, 6*t*u*scale, u*(1-3*t)*scale, t*(3*t-2)*scale),
		t:       t,
	}
}

// LinearWeights returns the weights of linear interpolation. They are less accurate, but never negative.
func (s *Stencil) LinearWeights() [StencilSize]float64 {
	return [StencilSize]float64{2: 1 - s.t, 3: s.t}
}

// hermite spreads the weights of the two middle values, and of their slopes, over the nodes.
func hermite(v0, v1, s0, s1 float64) [StencilSize]float64 {
	// The five-point slope at a node has the weights (1, -8, 0, 8, -1) / 12.
	s0, s1 = s0/12, s1/12
	return [StencilSize]float64{s0, s1 - 8*s0, v0 - 8*s1, v1 + 8*s0, 8*s1 - s0, -s1}
}
