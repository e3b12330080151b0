package fit

import (
	"github.com/load-response/lrm/internal/linalg"
	"github.com/load-response/lrm/internal/surface"
)

// A Pilot is a quick Kriging fit. The other fits take the noise and the output transform from it, and it becomes
// the model's uncertainty.
type Pilot struct {
	Encoding surface.Encoding
	// Z holds the encoded points, a column each, and Centres indexes those that carry a kernel.
	Z       linalg.Matrix
	Centres []int
	Trend   *Trend
	Targets []Process
}

// A Process is one target's Gaussian process, in terms of the transformed response.
type Process struct {
	Link surface.Link
	// Scales are the features' inverse length scales.
	Scales []float64
	// Variance is the kernel's.
	Variance float64
	// TrendParameters give TrendPrior, which is the covariance of the trend's coefficients about TrendMean.
	TrendParameters, TrendMean []float64
	TrendPrior                 surface.TrendPrior
	// Weights has a value for each centre, and Trend for each term.
	Weights, Trend []float64

	// The rest have a value for each point.

	// Responses are the target's values, transformed and unbiased.
	Responses []float64
	// Noise is their variance. It is infinite where there is no value.
	Noise []float64
	// LeftOut is the prediction from all other points.
	LeftOut []float64
	// Leverage is the share of LeftOut's squared error that is the model's own, and not noise.
	Leverage []float64
}

// Fitted returns the prediction at each point from all points, in physical units.
func (p *Process) Fitted() []float64 {
	values := make([]float64, len(p.LeftOut))
	for i, leftOut := range p.LeftOut {
		values[i] = leftOut + p.Leverage[i]*(p.Responses[i]-leftOut)
	}
	p.Link.Restore(values)
	return values
}
