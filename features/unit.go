package features

import (
	"fmt"

	"github.com/load-response/lrm/internal/units"
)

// KnownUnit reports whether Convert knows the unit.
func KnownUnit(unit string) bool { return units.Known(unit) }

// Convert returns the factor that takes a value from one unit to another: 1000
// from "MNm" to "kN-m". A unit that is not known converts only to itself.
func Convert(from, to string) (float64, error) { return units.Convert(from, to) }

// Factor returns the factor that converts a value from the input's own unit to the unit of its
// quantity. It is 1 for a category, and for an input without a quantity or a unit.
func (in Input) Factor() (float64, error) {
	if in.Categorical() {
		return 1, nil
	}
	return namedFactor(in.Name, in.Unit, in.Quantity)
}

// Factor returns the factor that converts a value from the output's own unit to the unit of its quantity. A power or
// thrust without a unit is an error, since catalogues give them with no prefix, with k and with M.
func (out Output) Factor() (float64, error) {
	if out.Unit == "" && (out.Quantity == Power || out.Quantity == Thrust) {
		return 0, fmt.Errorf("%s has no unit: state it in the header, as in \"%s [k%s]\", or in train.yaml",
			out.Name, out.Name, out.Quantity.Unit())
	}
	return namedFactor(out.Name, out.Unit, out.Quantity)
}

func namedFactor(name, unit string, q Quantity) (float64, error) {
	factor, err := q.factor(unit)
	if err != nil {
		return 0, fmt.Errorf("%s as %s: %w", name, q, err)
	}
	return factor, nil
}

func (q Quantity) factor(unit string) (float64, error) {
	if unit == "" || q.Unit() == "" {
		return 1, nil
	}
	if q == Spacing && units.IsOne(unit) {
		return 1, nil
	}
	return Convert(unit, q.Unit())
}
