package features

import (
	"errors"
	"slices"
	"sort"
)

// A Domain is the region that a model's training rows cover. Designs of
// experiments narrow and widen with wind speed, so each input has an envelope
// over speed as well as a range. Within those, covers leave out the gaps that
// lie far from every row.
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
	// Covers lists those of fewer inputs first. A point must lie in all of them.
	Covers []Cover `json:"covers,omitempty"`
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
	// Period is a whole turn for an angle that wraps, and else 0. The model takes such an angle from Seam up to
	// Seam + Period, so an arc from 330° to 30° has a Min of -30.
	Period float64 `json:"period,omitempty"`
	Seam   float64 `json:"seam,omitempty"`
	// Band is nil unless the input has levels that move with the wind speed.
	Band *Band `json:"band,omitempty"`
}

// Range returns the least and the greatest trained value of input i.
func (d *Domain) Range(i int) (low, high float64) { return d.Bounds[i].Min, d.Bounds[i].Max }

// RangeAt returns the limits of input i at a wind speed. There may be gaps between them.
func (d *Domain) RangeAt(i int, speed float64) (low, high float64) {
	b := &d.Bounds[i]
	low, high = b.Min-b.Slack, b.Max+b.Slack
	if len(b.Low) == 0 {
		return low, high
	}
	least, most := limitsAt(d.Knots, b.Low, b.High, speed)
	return max(low, least), min(high, most)
}

// Check returns an error unless the domain is well formed for a number of inputs.
func (d *Domain) Check(inputs int) error {
	ok := len(d.Bounds) == inputs && d.Speed >= -1 && d.Speed < inputs && slices.IsSorted(d.Knots)
	for _, b := range d.Bounds {
		ok = ok && b.Min <= b.Max && len(b.Low) == len(b.High) && (len(b.Low) == 0 || len(b.Low) == len(d.Knots))
		ok = ok && b.Period >= 0 && (b.Band == nil || b.Band.valid())
	}
	for _, c := range d.Covers {
		ok = ok && c.valid(inputs)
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

// limitsAt interpolates two limits between ascending knots, and keeps their end values beyond them.
func limitsAt(knots, lows, highs []float64, speed float64) (low, high float64) {
	right := min(sort.SearchFloat64s(knots, speed), len(knots)-1)
	left := max(right-1, 0)
	share := 1.0
	if left < right {
		share = min(1, (speed-knots[left])/(knots[right]-knots[left]))
	}
	at := func(v []float64) float64 { return v[left] + share*(v[right]-v[left]) }
	return at(lows), at(highs)
}
