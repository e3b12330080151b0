package dataset

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/models"
)

// A stack is the parts of a catalogue, one below the other, while their columns are being read.
type stack struct {
	spec Spec
	// wanted lists further names by which to choose among sheets.
	wanted          []string
	parts           []*part
	columns         []*column
	sources         []models.Source
	notes, warnings []string
	blanket         *Rule
	ingested        bool
}

// A column runs through all the parts. The first part gives its header.
type column struct {
	table.Column
	// at is the column's index in the first part.
	at  int
	tag tag
	// stated is what the spec says of the column.
	stated Column
	rule   *Rule
	// origin marks the made-up columns "file" and "sheet".
	origin bool
}

func (s *stack) notef(format string, args ...any) {
	s.notes = appendOnce(s.notes, fmt.Sprintf(format, args...))
}

func (s *stack) warnf(format string, args ...any) {
	s.warnings = appendOnce(s.warnings, fmt.Sprintf(format, args...))
}

func appendOnce(list []string, text string) []string {
	if slices.Contains(list, text) {
		return list
	}
	return append(list, text)
}

// open reads the spec's files and applies its filter.
func open(spec Spec, wanted ...string) (*stack, error) {
	s := &stack{spec: spec, wanted: wanted}
	if err := s.readParts(); err != nil {
		return nil, err
	}
	first := s.parts[0]
	for at, c := range first.columns {
		if sheet := first.fields[at].Sheet; c.Section == "" && len(first.tables) > 1 && sectionOf(sheet) != noSection {
			c.Section = sheet
		}
		s.columns = append(s.columns, &column{Column: c, at: at, tag: parseTag(c.Name)})
	}
	s.ingested = isIngested(s.columns)
	if len(s.parts) > 1 {
		var names []string
		for _, p := range s.parts {
			names = append(names, fmt.Sprintf("%s (%s)", p.name(), counted(p.rows(), "row")))
		}
		s.notef("stacked %s", suggest.List(names))
	}
	for _, stated := range spec.Columns {
		columns, err := s.find(stated.Name, "column")
		if err != nil {
			return nil, err
		}
		for _, c := range columns {
			c.stated = Column{
				Unit: cmp.Or(stated.Unit, c.stated.Unit), Quantity: cmp.Or(stated.Quantity, c.stated.Quantity),
				Category: stated.Category || c.stated.Category, Default: cmp.Or(stated.Default, c.stated.Default),
				DefaultCurve: cmp.Or(stated.DefaultCurve, c.stated.DefaultCurve),
			}
		}
	}
	return s, s.filter()
}

func (s *stack) rows() int {
	n := 0
	for _, p := range s.parts {
		n += p.rows()
	}
	return n
}

// where returns the place of a cell, for a message.
func (s *stack) where(c *column, row int) string {
	fields, _ := s.fields(c)
	for _, f := range fields {
		if row < f.Rows() {
			return f.Where(row)
		}
		row -= f.Rows()
	}
	return s.parts[0].name()
}

// keep drops the rows that are not marked.
func (s *stack) keep(marked []bool) {
	for _, p := range s.parts {
		var rows []int
		for row, keep := range marked[:p.rows()] {
			if keep {
				rows = append(rows, row)
			}
		}
		marked = marked[p.rows():]
		p.keep(rows)
	}
}

// match returns the columns that a name or a pattern stands for.
func (s *stack) match(name string) []*column {
	var found []*column
	for _, i := range s.parts[0].match(name) {
		found = append(found, s.columns[i])
	}
	if found != nil {
		return found
	}
	name = table.Clean(name)
	for _, c := range s.columns {
		channel := c.tag.channel != "" && (table.Key(name) == table.Key(c.tag.channel) || table.Key(name) == table.Key(c.tag.fullName()))
		if channel || isPattern(name) && c.Name != "" && !c.origin && (glob(name, c.Name) || glob(name, c.Header())) {
			found = append(found, c)
		}
	}
	return found
}

// find is match for a name that must be there. The use is for the message.
func (s *stack) find(name, use string) ([]*column, error) {
	if found := s.match(name); found != nil {
		return found, nil
	}
	if key := table.Key(name); key == "file" || key == "sheet" {
		return s.addOrigin(key)
	}
	return nil, fmt.Errorf("%s has no column for the %s %q: %s", s.parts[0].name(), use, name, suggest.Hint(name, "columns", namesOf(s.columns)))
}

func (s *stack) findAll(names []string, use string) ([]*column, error) {
	var all []*column
	for _, name := range names {
		found, err := s.find(name, use)
		if err != nil {
			return nil, err
		}
		for _, c := range found {
			if !slices.Contains(all, c) {
				all = append(all, c)
			}
		}
	}
	return all, nil
}

// addOrigin adds the category that names each row's file or sheet.
func (s *stack) addOrigin(name string) ([]*column, error) {
	stem := func(p *part) string {
		base := filepath.Base(p.tables[0].Path)
		return strings.TrimSuffix(base, filepath.Ext(base))
	}
	for _, p := range s.parts {
		value := stem(p)
		// Files of one name in several folders are told apart by the folder.
		if slices.ContainsFunc(s.parts, func(q *part) bool { return stem(q) == value && q.tables[0].Path != p.tables[0].Path }) {
			value = filepath.Base(filepath.Dir(p.tables[0].Path)) + "/" + value
		}
		if name == "sheet" {
			value = cmp.Or(p.tables[0].Sheet, value)
		}
		if err := p.set(name, value); err != nil {
			return nil, err
		}
	}
	c := &column{Column: table.Column{Name: name}, at: len(s.parts[0].columns) - 1, stated: Column{Category: true}, origin: true}
	s.columns = append(s.columns, c)
	return []*column{c}, nil
}

func namesOf(columns []*column) []string {
	var names []string
	for _, c := range columns {
		if c.Name != "" {
			names = append(names, c.Name)
		}
	}
	return names
}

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
		labels[row] = canonical(label)
	}
	return labels, nil
}

// canonical spells the label 2.0 as 2.
func canonical(label string) string {
	if whole, zeros, ok := strings.Cut(label, "."); ok && strings.Trim(zeros, "0") == "" {
		if v, err := table.ParseNumber(whole); err == nil && math.Abs(v) < 1e15 {
			return output.Exact(v)
		}
	}
	return label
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
			first, unit, typical = f, own, median(part)
		} else if err := s.convert(part, f.Name()+": column "+c.Name, own, unit, first.Name(), q); err != nil {
			return nil, "", err
		} else if ratio := math.Abs(median(part) / typical); ratio > 300 && typical != 0 || ratio > 0 && ratio < 1.0/300 {
			s.warnf("%s is typically %.3g in %s but %.3g in %s: check their units", c.Name, typical, first.Name(), median(part), f.Name())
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
