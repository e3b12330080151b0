package dataset

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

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
			names = append(names, fmt.Sprintf("%s (%s)", p.name(), rowCount(p.rows())))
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
