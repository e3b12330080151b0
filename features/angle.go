package features

import (
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/spacing"
)

// angleWords mark an input without a unit as an angle in degrees, if its name ends in one of them, with or without
// "angle" after it. "Yaw stiffness" is no angle.
var angleWords = []string{
	"direction", "winddir", "wavedir", "wdir", "yaw", "misalign", "misalignment", "azimuth", "heading",
}

// Period returns a whole turn in the unit of an input that is an angle, and 0 for any other input.
// Veer is a difference over height, so it does not repeat.
func (in Input) Period() float64 {
	const turn = 360
	if in.Categorical() || in.Quantity == Veer || in.Quantity != "" && in.Quantity.Unit() != "deg" {
		return 0
	}
	if in.Unit == "" {
		name := strings.TrimSuffix(normalize(in.Name), "angle")
		inName := func(word string) bool { return strings.HasSuffix(name, word) }
		if in.Quantity != "" || slices.ContainsFunc(angleWords, inName) {
			return turn
		}
		return 0
	}
	perDegree, err := Convert("deg", in.Unit)
	if err != nil {
		return 0
	}
	return turn * perDegree
}

// Wrap returns a value of input i as the model takes it. For an angle, that is within one turn above its seam.
func (d *Domain) Wrap(i int, value float64) float64 {
	if b := &d.Bounds[i]; b.Period > 0 {
		return spacing.Wrap(value, b.Seam, b.Period)
	}
	return value
}

// Wrapped returns a copy of the row-major points x with [Domain.Wrap] applied.
func (d *Domain) Wrapped(x []float64) []float64 {
	wrapped := make([]float64, len(x))
	for at, v := range x {
		wrapped[at] = d.Wrap(at%len(d.Bounds), v)
	}
	return wrapped
}

// findSeams sets the period and the seam of each angle. One that goes all the way round gets a whole turn as its range.
func (d *Domain) findSeams(inputs []Input, x []float64) {
	rows := distinctRows(x, len(inputs), 0)
	for i, in := range inputs {
		b := &d.Bounds[i]
		if b.Period = in.Period(); b.Period == 0 {
			continue
		}
		var full bool
		if b.Seam, full = spacing.Seam(columnOf(rows, i), b.Period); full {
			b.Min, b.Max = b.Seam, b.Seam+b.Period
		}
	}
}

// FullCircle reports whether the input is an angle that was trained all the way round.
func (b *Bounds) FullCircle() bool { return b.Period > 0 && b.Max >= b.Min+b.Period }

// nearRange returns an angle in the turn that is nearest to the trained range, and any other value as it is.
func (b *Bounds) nearRange(value float64) float64 {
	if b.Period == 0 || value >= b.Min && value < b.Max {
		return value
	}
	return spacing.Wrap(value, b.Min-(b.Period-(b.Max-b.Min))/2, b.Period)
}
