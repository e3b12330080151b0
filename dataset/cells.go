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
func (s *stack) fields(c *column) ([]field, error) {
	fields := make([]field, len(s.parts))
	for i, p := range s.parts {
		found := p.match(c.Name)
		switch {
		case i == 0 && c.Name == "":
			found = []int{c.at}
		case len(found) == 0:
			return nil, fmt.Errorf("%s has no column %s, which %s has: add it, or choose the columns with --inputs and --outputs", p.name(), c.Name, s.parts[0].name())
		case len(found) > 1:
			return nil, fmt.Errorf("%s has %d columns named %s: rename all but one", p.name(), len(found), c.Name)
		}
		fields[i] = p.fields[found[0]]
	}
	return fields, nil
}

// numeric reports whether a column holds numbers, going by the first part that has a value in it.
func (s *stack) numeric(c *column) bool {
	fields, err := s.fields(c)
	if err != nil {
		fields = []field{s.parts[0].fields[c.at]}
	}
	return !c.stated.Category && !slices.ContainsFunc(fields, func(f field) bool { return !f.Numeric(f.index) })
}

// texts returns a column's cells, which are empty where a part lacks the column.
func (s *stack) texts(c *column) []string {
	texts := make([]string, 0, s.rows())
	for i, p := range s.parts {
		found := []int{c.at}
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
func (s *stack) labels(c *column) ([]string, error) {
	if _, err := s.fields(c); err != nil {
		return nil, err
	}
	labels := s.texts(c)
	for row, label := range labels {
		if label == "" {
			return nil, fmt.Errorf("%s: column %s: the cell is empty, and needs a value", s.where(c, row), c.Name)
		}
		labels[row] = table.TidyLevel(label)
	}
	return labels, nil
}

// numbers returns a column's values in the unit of its first part, and that unit.
func (s *stack) numbers(c *column, q features.Quantity, required bool) (values []float64, unit string, err error) {
	fields, err := s.fields(c)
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
		own, err := s.unitOf(c, f, q, part)
		if err != nil {
			return nil, "", err
		}
		if first.Table == nil {
			first, unit, typical = f, own, numeric.Median(part)
		} else if err := s.convert(part, f.Name()+": column "+c.Name, own, unit, first.Name(), q); err != nil {
			return nil, "", err
		} else if ratio := math.Abs(numeric.Median(part) / typical); ratio > 300 && typical != 0 || ratio > 0 && ratio < 1.0/300 {
			s.warnf("%s is typically %.3g in %s but %.3g in %s: check their units", c.Name, typical, first.Name(), numeric.Median(part), f.Name())
		}
		values = append(values, part...)
	}
	return values, unit, nil
}

// convert takes values from one unit to that of another table or of a model.
func (s *stack) convert(values []float64, what, from, to, other string, q features.Quantity) error {
	if isIntensity(q) {
		from, to = cmp.Or(from, "-"), cmp.Or(to, "-")
	}
	if from != "" && q != features.Spacing {
		to = cmp.Or(to, q.Unit()) // as the note on a bare header says
	}
	if from == "" || to == "" {
		if stated := from + to; stated != "" && stated != "-" && stated != q.Unit() {
			s.warnf("%s and %s are both taken to be in [%s], which only one of them states", what, other, stated)
		}
		return nil
	}
	factor, err := features.Convert(from, to)
	if q == features.Spacing && err != nil {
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
	s.notef("%s is converted from [%s] to [%s]", what, from, to)
	for i, v := range values {
		// Rounding off the product's last bit keeps 0.07 and 7 % the same point of a grid.
		if values[i] = round15(v * factor); math.IsInf(values[i], 0) {
			return fmt.Errorf("%s: %g is too large to convert to [%s]", what, v, to)
		}
	}
	return nil
}
