package inputs

import (
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
)

// A Departure is a point outside the training domain, with how it lies outside.
type Departure struct {
	X []float64
	*features.Departure
	// untested is the standard deviation of the model's error there, as a share of the load.
	untested float64
}

// DamageRise returns the share by which the damage rises if the load lies at the top of its 90 % interval.
// Beyond a range that is to the first order, as for the model's other errors. In a gap that would fall far short,
// because the errors are large and the model may miss a peak.
func (d *Departure) DamageRise(wohler float64) float64 {
	if !d.InGap {
		return wohler * numeric.Z90 * d.untested
	}
	return math.Pow(1+numeric.Z90*d.untested, wohler) - 1
}

// departure describes a point that lies outside. It keeps x.
func (m *Model) departure(x []float64) *Departure {
	return &Departure{X: x, Departure: m.Predictor.Domain().Departure(x), untested: m.Predictor.UntestedError(x)}
}

// DepartureOf returns nil for a point inside the training domain. It leaves out the inputs that have a distribution,
// since those differ from state to state. It may keep x. flags is work space for the inputs.
func (b *Binding) DepartureOf(x []float64, flags []bool) *Departure {
	if b.Distributed != nil {
		x = slices.Clone(x)
	}
	for _, i := range b.Distributed {
		x[i] = math.NaN()
	}
	b.Predictor.Domain().Outside(flags, x)
	for _, i := range b.Distributed {
		flags[i] = false
	}
	if !slices.Contains(flags, true) {
		return nil
	}
	d := b.departure(x)
	copy(d.Outside, flags)
	return d
}

// An Example is the one of several departures that stands for them all: that with the most time times distance.
type Example struct {
	*Departure
	weight float64
}

// Offer makes a departure, which holds for some time, the example if it outweighs the one so far.
func (e *Example) Offer(d *Departure, time float64) {
	if d != nil && (e.Departure == nil || time*d.Distance > e.weight) {
		e.Departure, e.weight = d, time*d.Distance
	}
}

// ClampedAt returns, for the points x with the outputs y, 1 for each that was raised to zero and 0 for the others.
// It returns nil if no DEL is zero.
func (m *Model) ClampedAt(x, y []float64) (shares []float64, err error) {
	inputs, outputs := len(m.Inputs), len(m.Outputs)
	var points []int
	var withZeros []float64
	for at, value := range y {
		if value != 0 || m.Outputs[at%outputs].Kind != features.DEL {
			continue
		}
		if p := at / outputs; points == nil || points[len(points)-1] != p {
			points, withZeros = append(points, p), append(withZeros, x[p*inputs:][:inputs]...)
		}
	}
	if points == nil {
		return nil, nil
	}
	clamped, shares := make([]bool, len(points)*outputs), make([]float64, len(y))
	err = m.Predictor.Clamped(clamped, withZeros)
	for at := range clamped {
		if clamped[at] {
			shares[points[at/outputs]*outputs+at%outputs] = 1
		}
	}
	return shares, err
}
