package lifetime

import (
	"math"
	"slices"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/wake"
)

// exponent returns the Wöhler exponent, or 1 for a mean.
func (c Column) exponent() float64 { return max(c.Wohler, 1) }

// exponents lists those of the regime's columns, each once.
func (g *regime) exponents() (exponents []float64) {
	for _, c := range g.columns {
		if !slices.Contains(exponents, c.exponent()) {
			exponents = append(exponents, c.exponent())
		}
	}
	return exponents
}

// sumEffective evaluates each output at the effective turbulence of its Wöhler exponent.
func (g *regime) sumEffective(v *wake.View) (*exposure, error) {
	exponents := g.exponents()
	e := g.newExposure()
	waked, free := g.timeByInflow(v), g.timeIn(v, g.mode, false)
	for _, m := range exponents {
		sigmas := g.effectiveSigmas(waked, m)
		for _, in := range free {
			r, err := g.evaluate(in.inflow, sigmas, func(c Column) bool { return c.exponent() == m })
			if err != nil {
				return nil, err
			}
			// The exponents all cover the same time, which must count once.
			e.add(r, in, 1, 1/float64(len(exponents)))
		}
	}
	return e, nil
}

// tinyTime weights the directions by their width at a speed that never occurs.
const tinyTime = 1e-100

// effectiveSigmas returns (Σ p·σ^m)^(1/m) at each point, where p is the
// probability of an inflow given the point's speed.
func (g *regime) effectiveSigmas(times []inflowTime, m float64) []float64 {
	means, total := make([]float64, len(g.Points)), make([]float64, len(g.Points))
	for _, in := range times {
		var width float64
		for _, part := range in.parts {
			width += part.Width
		}
		for i, sigma := range g.sigmas(in.inflow) {
			weight := in.time[g.Points[i].Speed] + tinyTime*width
			means[i] += weight * math.Pow(sigma, m)
			total[i] += weight
		}
	}
	for i := range means {
		means[i] = math.Pow(numeric.Ratio(means[i], total[i]), 1/m)
	}
	return means
}
