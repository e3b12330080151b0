package table

import (
	"math"
	"strings"

	"github.com/load-response/lrm/internal/units"
)

// Empty reports whether a column has no value in any row.
func (t *Table) Empty(column int) bool {
	for row := range t.Rows() {
		if !Missing(t.Text(row, column)) {
			return false
		}
	}
	return true
}

// Numeric reports whether a column holds numbers rather than labels. It does if at least half of its
// values are numbers, or if it has a unit and any number. A stray word, or (3.5) for a negative
// number, then causes an error instead of turning the column into a category.
func (t *Table) Numeric(column int) bool {
	numbers := 0
	others := 0
	unit := t.Columns[column].Unit
	for row := range t.rows {
		if text := t.Text(row, column); !Missing(text) {
			if n, ok := scanNumber(strings.Trim(text, "()-*~≈ ")); ok && n.fits(unit) || text == unsaved {
				numbers++
			} else {
				others++
			}
		}
	}
	return numbers >= others || numbers > 0 && unit != "-" && units.Known(unit)
}

// fits reports whether the numeral's suffix is allowed in a column of the given unit.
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
	stated := t.options.decimalMark()
	values := make([]float64, len(t.rows))
	var columnMarks *markEvidence // found when the first ambiguous number needs them
	hasPercent := false
	for row := range values {
		text, k := t.cell(row, column)
		if Missing(text) {
			values[row] = math.NaN()
			continue
		}
		n, ok := scanNumber(text)
		if text == unsaved {
			return nil, t.unsavedError(row, column)
		} else if !ok {
			return nil, t.Errorf(row, column, "%s is not a finite number", quote(text))
		}
		if !n.fits(unit) {
			return nil, t.Errorf(row, column,
				"%s is not in the column's unit: give plain numbers, and the unit in the header", quote(text))
		}
		shift := 0 // a power of ten
		decimal := byte('.')
		switch {
		case k == percentCell && inPercent:
			shift = 2
		case k != textCell: // stored as a number, so it has a decimal point
		case stated != 0:
			decimal = stated
			if n.group == stated || n.decimal != 0 && n.decimal != stated {
				return nil, t.Errorf(row, column, "%s does not fit the option decimal: %s",
					quote(text), t.options.Decimal)
			}
		case n.ambiguous != 0:
			if columnMarks == nil {
				columnMarks = t.marksIn(column, column+1)
			}
			decimal = t.resolveMark(n.ambiguous, columnMarks)
			if decimal == 0 {
				err := t.Errorf(row, column, "%s is ambiguous, since %q may separate decimals or thousands: "+
					"set the option decimal to comma or point", quote(text), n.ambiguous)
				return nil, withOption(err, "decimal")
			}
		}
		hasPercent = hasPercent || k == percentCell || n.suffix == "%"
		if n.suffix == "%" && !inPercent {
			shift = -2
		}
		if values[row], ok = n.value(decimal, shift); !ok {
			return nil, t.Errorf(row, column, "%s is not a finite number", quote(text))
		}
	}
	if hasPercent {
		return values, t.checkPercentages(column, values)
	}
	return values, nil
}

// checkPercentages fails for a column in which only some cells are percentages, if the others look 100 times off.
func (t *Table) checkPercentages(column int, values []float64) error {
	const (
		leastRatio = 10 // of every plain number to every percentage, or the reverse; our own choice
		plain      = 0
		percent    = 1
	)
	low, high := [2]float64{math.Inf(1), math.Inf(1)}, [2]float64{}
	firstPlain := -1
	for row, v := range values {
		text, k := t.cell(row, column)
		form := plain
		switch {
		case v == 0 || math.IsNaN(v):
			continue
		case k == percentCell || strings.HasSuffix(text, "%"):
			form = percent
		case firstPlain < 0:
			firstPlain = row
		}
		low[form], high[form] = min(low[form], math.Abs(v)), max(high[form], math.Abs(v))
	}
	if firstPlain >= 0 && high[percent] > 0 &&
		(low[plain] > leastRatio*high[percent] || low[percent] > leastRatio*high[plain]) {
		return t.Errorf(firstPlain, column, "%s is a plain number among percentages, and seems to be 100 times off: "+
			"write all the cells in one way", quote(t.Text(firstPlain, column)))
	}
	return nil
}

// Required is Numbers for a column in which every row needs a value.
func (t *Table) Required(column int) ([]float64, error) {
	values, err := t.Numbers(column)
	for row, v := range values {
		if math.IsNaN(v) {
			if text := t.Text(row, column); text != "" {
				return nil, t.Errorf(row, column, "expected a number, not %s", quote(text))
			}
			return nil, t.Errorf(row, column, "the cell is empty, and needs a number")
		}
	}
	return values, err
}

// markEvidence records, for each character, whether some cell can only be read
// with it as the decimal mark, or only with it as the thousands mark.
type markEvidence struct{ decimal, group [256]bool }

// marksIn collects the evidence in the columns whose indices lie in [from, to).
func (t *Table) marksIn(from, to int) *markEvidence {
	if t.marks != nil {
		return t.marks.in(from, to)
	}
	var found markEvidence
	for row := range t.rows {
		for column := from; column < to; column++ {
			text, k := t.cell(row, column)
			if k != textCell || !strings.ContainsAny(text, ".,") {
				continue
			}
			if n, ok := scanNumber(text); ok {
				found.decimal[n.decimal] = true
				found.group[n.group] = true
			}
		}
	}
	return &found
}

// resolveMark returns the decimal mark with which to read a number such as
// 1,234, or 0 if the table does not decide it. A mistake costs a factor of
// 1000, so only the column itself can prove that the mark separates thousands.
func (t *Table) resolveMark(mark byte, column *markEvidence) byte {
	other := byte('.')
	if mark == '.' {
		other = ','
	}
	switch {
	case column.group[mark] && !column.decimal[mark]:
		return other
	case column.group[mark] || column.decimal[other]:
		return 0
	case column.decimal[mark]:
		return mark
	}
	for t.whole != nil {
		t = t.whole
	}
	if t.allMarks == nil {
		t.allMarks = t.marksIn(0, len(t.Columns))
	}
	contradicted := t.allMarks.decimal[other] || t.allMarks.group[mark]
	unprovenComma := mark == ',' && !t.allMarks.decimal[',']
	if contradicted || unprovenComma {
		return 0
	}
	return mark
}
