package models

import (
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/kernel"
)

// Domain returns the region that the training data cover. Do not modify it.
func (m *Model) Domain() *features.Domain { return m.domain() }

// wrapBlock wraps the angles of a block of width w.
func (m *Model) wrapBlock(x []float64, w int) {
	for _, i := range m.angles {
		for p := i * w; p < (i+1)*w; p++ {
			x[p] = m.content.Domain.Wrap(i, x[p])
		}
	}
}

// wrapped returns the points x with their angles wrapped, and leaves x as it is.
func (m *Model) wrapped(x []float64) []float64 {
	if m.angles == nil {
		return x
	}
	return m.content.Domain.Wrapped(x)
}

// The untested error is errorPerDistance times the distance from the training data, up to mostDistance.
// docs/methods/domain.md gives the cases that this covers.
const errorPerDistance, mostDistance = 2, 1

// UntestedError returns the error that [Model.Std] allows for at the point x because no held-out row has tested the
// model there: a standard deviation, as a share of the load. It is 0 inside the domain, and in files of version 1.
func (m *Model) UntestedError(x []float64) float64 {
	if m.content.Version == 1 {
		return 0
	}
	return errorPerDistance * min(m.content.Domain.Distance(x), mostDistance)
}

// completeDomain returns the file's domain. That of version 1 has no covers, so they are found from the training
// points that its spread holds.
func (m *Model) completeDomain() *features.Domain {
	stored, spread := m.content.Domain, &m.content.Spread
	if m.content.Version > 1 {
		return stored
	}
	z := kernel.Rows(spread.Points, len(spread.Encoding), len(spread.Points)/len(spread.Encoding))
	x := make([]float64, z.Cols*len(m.inputs))
	inputs := make([]features.Input, len(m.inputs))
	for i, in := range m.inputs {
		// These models do not wrap their angles, so the inputs go without names and units.
		inputs[i].Levels = in.Levels
		for p, v := range spread.Encoding.Recover(z, i, stored.Bounds[i].Min) {
			if math.IsNaN(v) {
				return stored
			}
			x[p*len(inputs)+i] = min(max(v, stored.Bounds[i].Min), stored.Bounds[i].Max)
		}
	}
	if stored.Speed >= 0 {
		inputs[stored.Speed].Quantity = features.WindSpeed
	}
	return withCovers(stored, features.NewDomain(inputs, x))
}

// withCovers returns a domain with the covers of another, which was measured on some of the same rows.
func withCovers(stored, measured *features.Domain) *features.Domain {
	d := *stored
	d.Bounds, d.Covers = slices.Clone(d.Bounds), measured.Covers
	for i := range d.Bounds {
		d.Bounds[i].Band = measured.Bounds[i].Band
	}
	// Fewer rows may span less, so the outermost boxes are drawn out to the stored ranges.
	for _, c := range d.Covers {
		for at := 0; at < len(c.Boxes); at += 2 {
			i := c.Inputs[at/2%len(c.Inputs)]
			if b := measured.Bounds[i]; b.Band == nil && c.Boxes[at] <= b.Min {
				c.Boxes[at] = d.Bounds[i].Min
			}
			if b := measured.Bounds[i]; b.Band == nil && c.Boxes[at+1] >= b.Max {
				c.Boxes[at+1] = d.Bounds[i].Max
			}
		}
	}
	return &d
}
