package site

import "math"

// The damage in a wake depends on the layout through the spacing alone, so it
// is tabulated once over a fixed ladder of spacings, even in ln(1 + spacing).
const (
	ladderStep = 0.05
	// ladderFoot is the number of rungs that a stencil can reach below spacing 0.
	ladderFoot = 2
	// leastSpacing stands in for those, and for coincident turbines, since a spacing of 0 means no wake.
	leastSpacing = 1e-9
)

func rungSpacing(rung int) float64 {
	return max(math.Expm1(float64(rung-ladderFoot)*ladderStep), leastSpacing)
}

// A stencil interpolates between the six rungs from first on: a cubic Hermite
// spline with five-point slopes, so of the fourth order and with a continuous derivative.
type stencil struct {
	first int
	// weights give the value, and slopes its derivative by the spacing.
	weights, slopes [6]float64
	// t is the position between the two middle rungs.
	t float64
}

func newStencil(spacing float64) stencil {
	position, t := math.Modf(math.Log1p(spacing) / ladderStep)
	u, scale := 1-t, 1/(ladderStep*(1+spacing))
	return stencil{
		first:   int(position),
		weights: hermite(u*u*(1+2*t), t*t*(3-2*t), t*u*u, -t*t*u),
		slopes:  hermite(-6*t*u*scale, 6*t*u*scale, u*(1-3*t)*scale, t*(3*t-2)*scale),
		t:       t,
	}
}

// hermite spreads the weights of two values and their two slopes over six rungs.
func hermite(v0, v1, s0, s1 float64) [6]float64 {
	s0, s1 = s0/12, s1/12
	return [6]float64{s0, s1 - 8*s0, v0 - 8*s1, v1 + 8*s0, 8*s1 - s0, -s1}
}
