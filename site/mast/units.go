package mast

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/header"
	"github.com/load-response/lrm/internal/units"
)

// mentions reports whether a column's name or unit has one of some words.
func (r *reader) mentions(column int, list ...string) bool {
	return hasWord(header.Words(r.Columns[column].Header()), list)
}

// factor returns the factor from a column's unit to another. A unit that is not known is taken to be that one.
func (r *reader) factor(column int, unit string) (float64, error) {
	own := r.Columns[column].Unit
	factor, err := units.Convert(own, unit)
	switch {
	case err == nil:
		return factor, nil
	case units.Known(own) && !units.IsOne(own) && unit != "":
		return 0, fmt.Errorf("%s: column %s: %w", r.Name(), r.Columns[column].Name, err)
	}
	return 1, nil
}

// statedSpeedUnit returns the size in m/s of the unit that a column's header states, or 0.
func (r *reader) statedSpeedUnit(column int) float64 {
	c := r.Columns[column]
	// A mast's file has no forces, so kN is a knot too.
	for _, unit := range append(header.UnitsIn("["+strings.ToLower(c.Unit)+"]", "m/s"), c.Unit, c.Says().Unit) {
		if factor, err := units.Convert(strings.ToLower(unit), "m/s"); err == nil {
			return factor
		}
	}
	return 0
}

// unknownSpeedUnit finds a scale or a ratio of units in a name, such as "Wind (Bft)" or "Wind (dm/s)".
var unknownSpeedUnit = regexp.MustCompile(`(?i)bft|beaufort|\pL+/(?:s|sec|min|h|hr|d|day)\b`)

const remedyUnit = "state the unit in the header, as in Spd_80m [m/s], [km/h], [mph] or [knots]"

// speedFactor returns the factor from a column's unit of speed to m/s.
func (r *reader) speedFactor(column int) (float64, error) {
	if factor := r.statedSpeedUnit(column); factor > 0 {
		return factor, nil
	}
	if _, err := r.factor(column, "m/s"); err != nil {
		return 0, err
	}
	c := r.Columns[column]
	unit := cmp.Or(unknownSpeedUnit.FindString(c.Name), c.Unit)
	if unit != "" && !units.IsOne(unit) && !hasWord(header.Words(unit), slices.Concat(meanWords, stdWords)) {
		r.doubt(fmt.Sprintf("the unit %q of %s is not understood, and its values are taken as m/s", unit, c.Name),
			remedyUnit)
		return 1, nil
	}
	return r.preambleFactor(), nil
}

// preambleFactor returns the factor to m/s for the columns that state no unit. It is 1, unless the lines above the
// header mention just one unit of speed, and say that it is the unit.
func (r *reader) preambleFactor() float64 {
	unit, line, isStated := r.SpeedUnitAbove()
	switch {
	case isStated:
		r.log.Assume("The unit of the speeds is from the line %q above the header.", line)
		factor, _ := units.Convert(unit, "m/s")
		return factor
	case line != "":
		r.doubt(fmt.Sprintf("the speeds state no unit and are taken as m/s, but a line above the header reads %q",
			line), remedyUnit)
	}
	return 1
}
