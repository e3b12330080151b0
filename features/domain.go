package features

import (
	"errors"
	"slices"
	"sort"
)

// A Domain is the region that a model's training rows cover. Designs of
// experiments narrow and widen with wind speed, so each input has an envelope
// over speed as well as a range.
type Domain struct {
	// Speed is the index of the wind speed among the inputs, or -1.
	Speed int `json:"speed"`
	// Knots are the ascending wind speeds at which the envelopes are given.
	Knots  []float64 `json:"knots,omitempty"`
	Bounds []Bounds  `json:"bounds"`
	// Categories are the indices of the categorical inputs, and Combinations
	// the sets of their levels that were trained.
	Categories   []int   `json:"categories,omitempty"`
	Combinations [][]int `json:"combinations,omitempty"`
}

// Bounds are one input's limits, in its own unit.
type Bounds struct {
	Min float64 `json:"min"`
	Max float64 `json:"max"`
	// Slack is how far beyond Min and Max a value still counts as inside. Random samples
	// stop a little short of the limits that they were drawn between.
	Slack float64 `json:"slack,omitempty"`
	// Low and High are the envelope at each knot. They are linear between knots.
	Low  []float64 `json:"low,omitempty"`
	High []float64 `json:"high,omitempty"`
}

// Range returns the least and the greatest trained value of input i.
func (d *Domain) Range(i int) (low, high float64) { return d.Bounds[i].Min, d.Bounds[i].Max }

// RangeAt returns the values of input i that count as inside at a wind speed.
func (d *Domain) RangeAt(i int, speed float64) (low, high float64) {
	b := &d.Bounds[i]
	low, high = b.Min-b.Slack, b.Max+b.Slack
	if len(b.Low) == 0 {
		return low, high
	}
	right := min(sort.SearchFloat64s(d.Knots, speed), len(d.Knots)-1)
	left := max(right-1, 0)
	share := 1.0
	if left < right {
		share = min(1, (speed-d.Knots[left])/(d.Knots[right]-d.Knots[left]))
	}
	at := func(v []float64) float64 { return v[left] + share*(v[right]-v[left]) }
	return max(low, at(b.Low)), min(high, at(b.High))
}

// Outside sets dst[i] to whether input i of the point x lies beyond the
// training data, and reports whether any does. Levels that were never trained
// together put every categorical input outside.
func (d *Domain) Outside(dst []bool, x []float64) bool {
	var speed float64
	if d.Speed >= 0 {
		speed = x[d.Speed]
	}
	for i := range d.Bounds {
		low, high := d.RangeAt(i, speed)
		dst[i] = !(x[i] >= low && x[i] <= high)
	}
	matches := func(levels []int) bool { return d.hasLevels(x, levels) }
	if len(d.Categories) > 0 && !slices.ContainsFunc(d.Combinations, matches) {
		for _, i := range d.Categories {
			dst[i] = true
		}
	}
	return slices.Contains(dst[:len(d.Bounds)], true)
}

// Count returns how many of the row-major points x lie outside, in total and for each input.
func (d *Domain) Count(x []float64) (outside int, byInput []int) {
	flags := make([]bool, len(d.Bounds))
	byInput = make([]int, len(d.Bounds))
	for point := range slices.Chunk(x, len(d.Bounds)) {
		if d.Outside(flags, point) {
			outside++
		}
		for i, flag := range flags {
			if flag {
				byInput[i]++
			}
		}
	}
	return outside, byInput
}

func (d *Domain) hasLevels(x []float64, levels []int) bool {
	for c, i := range d.Categories {
		if x[i] != float64(levels[c]) {
			return false
		}
	}
	return true
}

// Check returns an error unless the domain is well formed for a number of inputs.
func (d *Domain) Check(inputs int) error {
	ok := len(d.Bounds) == inputs && d.Speed >= -1 && d.Speed < inputs && slices.IsSorted(d.Knots)
	for _, b := range d.Bounds {
		ok = ok && b.Min <= b.Max && len(b.Low) == len(b.High) && (len(b.Low) == 0 || len(b.Low) == len(d.Knots))
	}
	for _, i := range d.Categories {
		ok = ok && i >= 0 && i < inputs
	}
	for _, levels := range d.Combinations {
		ok = ok && len(levels) == len(d.Categories)
	}
	if !ok {
		return errors.New("the training domain does not fit the inputs")
	}
	return nil
}

// SpeedIndex returns the index of the wind speed among inputs, or -1.
func SpeedIndex(inputs []Input) int {
	return slices.IndexFunc(inputs, func(in Input) bool { return in.Quantity == WindSpeed && !in.Categorical() })
}
