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
	Targets []Process
}

// A Process is one target's Gaussian process, in terms of the transformed response.
type Process struct {
	Link surface.Link
	// Scales are the features' inverse length scales.
	Scales []float64
	// Variance is the kernel's.
	Variance float64
	// Weights has a value for each centre. Trend has a constant, and then a slope for each feature.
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
