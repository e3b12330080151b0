package dataset

import (
	"maps"
	"math"
	"slices"
)

// A histogram gives the median and the maximum of any number of values.
type histogram struct {
	// counts is by value, rounded up to 14 bits. That moves no value across a limit such as 1 or 1.5.
	counts  map[float64]int
	total   int
	largest float64
	summary []float64
}

// with adds values to a histogram, which may be nil, and returns it.
func (h *histogram) with(values []float64) *histogram {
	const steps = 1 << 14
	const tiny, huge = 1e-6, 1e6 // far from any limit; they bound the number of bins
	if h == nil {
		h = &histogram{counts: map[float64]int{}, largest: math.Inf(-1)}
	}
	for _, v := range values {
		if math.IsNaN(v) {
			continue
		}
		fraction, exponent := math.Frexp(min(max(v, tiny), huge))
		h.counts[math.Ldexp(math.Ceil(fraction*steps)/steps, exponent)]++
		h.total++
		h.largest = max(h.largest, v)
	}
	return h
}

// standIns returns three values with the median and the maximum of all.
func (h *histogram) standIns() []float64 {
	if h.summary != nil {
		return h.summary
	}
	h.summary = []float64{}
	below := 0
	for _, v := range slices.Sorted(maps.Keys(h.counts)) {
		if below += h.counts[v]; below > h.total/2 {
			median := min(v, h.largest)
			h.summary = []float64{median, median, h.largest}
			break
		}
	}
	return h.summary
}
