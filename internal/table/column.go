package table

import (
	"math"
	"strings"

	"github.com/load-response/lrm/internal/units"
)

// Numeric reports whether a column holds numbers rather than labels: at least
// half of its values are numbers, or any is under a unit. A stray word or an
// accountant's (3.5) is then an error to read, and makes no category of it.
func (t *Table) Numeric(column int) bool {
	numbers, others, unit := 0, 0, t.Columns[column].Unit
	for row := range t.rows {
		if text := t.Text(row, column); !Missing(text) {
			if n, ok := scanNumber(strings.Trim(text, "()-*~≈ ")); ok && n.fits(unit) {
				numbers++
			} else {
				others++
			}
		}
	}
	return numbers >= others || numbers > 0 && unit != "-" && units.Known(unit)
}

// fits reports whether the numeral's suffix can stand in a column of that unit.
func (n numeral) fits(unit string) bool {
	if n.suffix == "" || n.suffix == "%" && unit == "" {
		return true
	}
	factor, err := units.Convert(n.suffix, unit)
	return err == nil && (factor == 1 || n.suffix == "%")
}

// Numbers returns a column in the unit of its header, with NaN for each missing
// value. A percentage counts as 9.5 under the unit %, and otherwise as 0.095.
func (t *Table) Numbers(column int) ([]float64, error) {
	unit := t.Columns[column].Unit
	factor, _ := units.Convert("%", unit)
	inPercent := factor == 1
	values := make([]float64, len(t.rows))
	var own *marks
	for row := range values {
		text, k := t.cell(row, column)
		if Missing(text) {
			values[row] = math.NaN()
			continue
		}
		n, ok := scanNumber(text)
		if ok && !n.fits(unit) {
			return nil, t.Errorf(row, column, "%s is not in the column's unit: give plain numbers, and the unit in the header", quote(text))
		}
		shift, decimal := 0, byte('.')
		switch stated := t.options.mark(); {
		case !ok:
		case k == percentCell && inPercent:
			shift = 2
		case k != textCell:
		case stated != 0:
			if decimal = stated; n.group == stated || n.decimal != 0 && n.decimal != stated {
				return nil, t.Errorf(row, column, "%s does not fit the option decimal: %s", quote(text), t.options.Decimal)
			}
		case n.open != 0:
			if own == nil {
				own = t.marksIn(column, column+1)
			}
			if decimal = t.settle(n.open, own); decimal == 0 {
				return nil, t.Errorf(row, column, "in %s the %q may part decimals or thousands: state the decimal mark with %s or %s",
					quote(text), n.open, option("decimal", "comma"), "--decimal point")
			}
		}
		if n.suffix == "%" && !inPercent {
			shift = -2
		}
		if ok {
			values[row], ok = n.value(decimal, shift)
		}
		if !ok {
			return nil, t.Errorf(row, column, "%s is not a finite number", quote(text))
		}
	}
	return values, nil
}

// Required is Numbers for a column in which every row needs a value.
func (t *Table) Required(column int) ([]float64, error) {
	values, err := t.Numbers(column)
	for row, v := range values {
		if math.IsNaN(v) {
			if text := t.Text(row, column); text != "" {
				return nil, t.Errorf(row, column, "a number is needed in place of %s", quote(text))
			}
			return nil, t.Errorf(row, column, "the cell is empty, and needs a number")
		}
	}
	return values, err
}

// marks records which marks some cells prove to part decimals, and which thousands.
type marks struct{ decimal, group [256]bool }

func (t *Table) marksIn(from, to int) *marks {
	var found marks
	for row := range t.rows {
		for column := from; column < to; column++ {
			if text, k := t.cell(row, column); k == textCell && strings.ContainsAny(text, ".,") {
				if n, ok := scanNumber(text); ok {
					found.decimal[n.decimal], found.group[n.group] = true, true
				}
			}
		}
	}
	return &found
}

// settle returns the decimal mark under which to read a number such as 1,234,
// or 0. A mistake is a factor of 1000, so thousands need proof in the column itself.
func (t *Table) settle(open byte, own *marks) byte {
	other := '.' + ',' - open
	switch {
	case own.group[open] && !own.decimal[open]:
		return other
	case own.group[open] || own.decimal[other]:
		return 0
	case own.decimal[open]:
		return open
	}
	if t.marks == nil {
		t.marks = t.marksIn(0, len(t.Columns))
	}
	if t.marks.decimal[other] || t.marks.group[open] || open == ',' && !t.marks.decimal[','] {
		return 0
	}
	return open
}
