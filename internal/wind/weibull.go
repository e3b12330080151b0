// Package wind holds the formulas of wind statistics that campaigns and sites
// share: the Weibull distribution, the turbulence models of IEC 61400-1, and a
// value over wind speed. Speeds are in m/s.
package wind

import "math"

// A Weibull distribution has the scale A and the shape K:
//
//	P(X > x) = exp(-(x/A)^K)
type Weibull struct{ A, K float64 }

// WeibullWithMean returns the distribution that has a mean and a shape.
func WeibullWithMean(mean, shape float64) Weibull {
	return Weibull{A: mean / math.Gamma(1+1/shape), K: shape}
}

// Mean returns A·Γ(1 + 1/K).
func (w Weibull) Mean() float64 { return w.A * math.Gamma(1+1/w.K) }

// Exceedance returns the probability of a value above x.
func (w Weibull) Exceedance(x float64) float64 { return math.Exp(-math.Pow(max(x, 0)/w.A, w.K)) }

// Between returns the probability of a value from lo to hi, or 0 if hi is not above lo.
func (w Weibull) Between(lo, hi float64) float64 {
	if hi <= lo {
		return 0
	}
	return w.Exceedance(lo) - w.Exceedance(hi)
}

// Quantile returns the value that is not exceeded with probability p.
func (w Weibull) Quantile(p float64) float64 { return w.A * math.Pow(-math.Log1p(-p), 1/w.K) }

// LogDensityRatio returns ln(f(hi) / f(lo)), where f is the density.
func (w Weibull) LogDensityRatio(lo, hi float64) float64 {
	return (w.K-1)*math.Log(hi/lo) - (math.Pow(hi/w.A, w.K) - math.Pow(lo/w.A, w.K))
}

// A Parameter is one of the two of a Weibull distribution.
type Parameter int

// The parameters.
const (
	Scale Parameter = iota
	Shape
)

// Slopes returns the derivatives by a parameter of the exceedance at x, and of
// the log density at x. The second leaves out a term that is the same for all x.
func (w Weibull) Slopes(x float64, by Parameter) (exceedance, logDensity float64) {
	// With t = (x/A)^K the exceedance is exp(-t), and the density is K·t·exp(-t)/x.
	t := math.Pow(x/w.A, w.K)
	if t == 0 || math.IsInf(t, 1) {
		return 0, 0
	}
	logSlope := math.Log(x / w.A) // of t
	if by == Scale {
		logSlope = -w.K / w.A
	}
	return -math.Exp(-t) * t * logSlope, (1 - t) * logSlope
}
