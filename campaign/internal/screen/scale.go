package screen

import (
	"cmp"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
)

// A scale is logarithmic for large values, whose scatter is a share of them, and linear near zero.
type scale struct{ unit float64 }

func newScale(output Output) scale {
	magnitudes := make([]float64, len(output.Values))
	for i, value := range output.Values {
		magnitudes[i] = math.Abs(value)
	}
	slices.Sort(magnitudes)
	// Power rises from zero, and small differences there mean nothing.
	share := 0.3
	if output.Kind == features.DEL {
		share = 0.1
	}
	return scale{unit: cmp.Or(share*magnitudes[len(magnitudes)*3/4], magnitudes[len(magnitudes)-1], 1)}
}

func (s scale) apply(value float64) float64 { return math.Asinh(value / s.unit) }

// slope is the derivative of apply.
func (s scale) slope(value float64) float64 { return 1 / math.Hypot(value, s.unit) }

func (s scale) applyAll(values []float64) []float64 {
	scaled := make([]float64, len(values))
	for i, value := range values {
		scaled[i] = s.apply(value)
	}
	return scaled
}
