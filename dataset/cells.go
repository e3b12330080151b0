package dataset

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/table"
)

// fields returns a column's field in each part.
func (l *loader) fields(c *column) ([]field, error) {
	fields := make([]field, len(l.parts))
	for i, p := range l.parts {
		found := p.match(c.Name)
		switch {
		case i == 0 && c.Name == "":
			found = []int{c.index}
		case len(found) == 0:
			err := fmt.Errorf("%s has no column %s, which %s has: add it, or name the inputs and outputs",
				p.name(), c.Name, l.name())
			return nil, withOptions(err, "inputs", "outputs")
		case len(found) > 1:
			return nil, fmt.Errorf("%s has %d columns named %s: rename all but one", p.name(), len(found), c.Name)
		}
		fields[i] = p.fields[found[0]]
	}
	return fields, nil
}

// isNumeric reports whether a column holds numbers in every part, and is not declared a category.
func (l *loader) isNumeric(c *column) bool {
	if c.numeric == nil {
		fields, err := l.fields(c)
		if err != nil {
			fields = []field{l.parts[0].fields[c.index]}
		}
		c.numeric = new(!slices.ContainsFunc(fields, func(f field) bool { return !f.Numeric(f.index) }))
	}
	return !c.stated.Category && *c.numeric
}

// texts returns a column's cells, which are empty where a part lacks the column.
func (l *loader) texts(c *column) []string {
	texts := make([]string, 0, l.rows())
	for i, p := range l.parts {
		found := []int{c.index}
		if i > 0 {
			found = p.match(c.Name)
		}
		for row := range p.rows() {
			if found == nil {
				texts = append(texts, "")
			} else {
				texts = append(texts, p.fields[found[0]].text(row))
			}
		}
	}
	return texts
}

// labels returns a category's cells, with numbers in one spelling.
func (l *loader) labels(c *column) ([]string, error) {
	if _, err := l.fields(c); err != nil {
		return nil, err
	}
	labels := l.texts(c)
	for row, label := range labels {
		if label == "" {
			return nil, fmt.Errorf("%s: column %s: the cell is empty, and needs a value", l.where(c, row), c.Name)
		}
		labels[row] = table.TidyLevel(label)
	}
	return labels, nil
}

// suspectRatio is the ratio between the medians of two parts that suggests a wrong unit prefix.
// It lies below 1000, since the parts may also differ in their loads.
const suspectRatio = 300

// numbers returns a column's values in the unit of its first part, and that unit.
func (l *loader) numbers(c *column, q features.Quantity, required bool) (values []float64, unit string, err error) {
	fields, err := l.fields(c)
	if err != nil {
		return nil, "", err
	}
	var first field
	var typical float64
	for _, f := range fields {
		if f.Rows() == 0 {
			continue
		}
		read := f.Numbers
		if required {
			read = f.Required
		}
		part, err := read(f.index)
		if err != nil {
			return nil, "", err
		}
		own, err := l.unitOf(c, f, q, part)
		if err != nil {
			return nil, "", err
		}
		if first.Table == nil {
			first = f
			unit = own
			typical = numeric.Median(part)
		} else {
			if err := l.convert(part, f.Name()+": column "+c.Name, own, unit, first.Name(), q); err != nil {
				return nil, "", err
			}
			ratio := math.Abs(numeric.Median(part) / typical)
			if ratio > suspectRatio && typical != 0 || ratio > 0 && ratio < 1.0/suspectRatio {
				l.warnf("%s is typically %.3g in %s but %.3g in %s: check their units",
					c.Name, typical, first.Name(), numeric.Median(part), f.Name())
			}
		}
		values = append(values, part...)
	}
	return values, unit, nil
}

// convert converts values in place, to the unit of another table or of a model. what
// names the values and other names that table or model, for messages.
func (l *loader) convert(values []float64, what, from, to, other string, q features.Quantity) error {
	if isIntensity(q) {
		from = cmp.Or(from, "-")
		to = cmp.Or(to, "-")
	}
	if from != "" && q != features.Spacing {
		to = cmp.Or(to, q.Unit()) // as the note on a bare header says
	}
	if from == "" || to == "" {
		if stated := from + to; stated != "" && stated != "-" && stated != q.Unit() {
			l.warnf("%s and %s are both assumed to be in [%s], which only one of them states", what, other, stated)
		}
		return nil
	}
	factor, err := features.Convert(from, to)
	if q == features.Spacing && err != nil { // [-] and [D] both mean rotor diameters
		_, errFrom := features.Input{Unit: from, Quantity: q}.Factor()
		if _, errTo := (features.Input{Unit: to, Quantity: q}).Factor(); errFrom == nil && errTo == nil {
			return nil
		}
	}
	if err != nil {
		return fmt.Errorf("%s: %w, the unit in %s", what, err, other)
	}
	if factor == 1 {
		return nil
	}
	l.notef("%s is converted from [%s] to [%s]", what, from, to)
	for i, v := range values {
		// Rounding off the product's last bit keeps 0.07 and 7 % the same point of a grid.
		values[i] = round15(v * factor)
		if math.IsInf(values[i], 0) {
			return fmt.Errorf("%s: %g is too large to convert to [%s]", what, v, to)
		}
	}
	return nil
}
