package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/header"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/models"
)

// A loader holds a catalogue while it is read: its parts, one below the other, and the columns that run through them.
type loader struct {
	spec Spec
	// wantedNames lists further names by which to choose among sheets.
	wantedNames     []string
	parts           []*part
	columns         []*column
	sources         []models.Source
	notes, warnings []string
	// defaultRule is the last rule that applies to all outputs, or nil.
	defaultRule *Rule
	// ingested is true if the table has the layout that lrm ingest writes.
	ingested bool
	legend   table.Legend
	// origins names the generated columns.
	origins []string
	// These list the outputs to which a general exponent does not apply: those with their own,
	// those that are no loads, and those that are often negative.
	keptExponents, signals, signed []string
}

// A column runs through all the parts. Its header is that of the first part.
type column struct {
	table.Column
	// index is the column's index in the first part.
	index int
	tag   headerTag
	// says is what the header says. namesFatigue is true if the name itself has a DEL, a damage or an exponent.
	says         header.Header
	namesFatigue bool
	// guessed is the quantity that the header indicates, and unitInName a unit such as that of "U_kmh".
	guessed    features.Quantity
	unitInName string
	// isSetting marks an input that has no quantity, such as a power set point.
	isSetting bool
	// hasSiblings is true if other columns hold other statistics of the same subject.
	hasSiblings bool
	// isTimeMean marks the mean of a signal over time, which is no DEL.
	isTimeMean bool
	// reading says how an output is understood, beyond its kind.
	reading string
	// stated is what the spec says about the column, and rule the last rule that names it.
	stated Column
	rule   *Rule
	// isOrigin marks the generated columns "file" and "sheet".
	isOrigin bool
	// numeric is found on first use, and anew after rows are dropped.
	numeric *bool
	// standIns, in one chunk of a file, has the median and the maximum of the whole column.
	standIns []float64
}

func (l *loader) notef(format string, args ...any) {
	l.notes = appendOnce(l.notes, fmt.Sprintf(format, args...))
}

func (l *loader) warnf(format string, args ...any) {
	l.warnings = appendOnce(l.warnings, fmt.Sprintf(format, args...))
}

func appendOnce(list []string, text string) []string {
	if slices.Contains(list, text) {
		return list
	}
	return append(list, text)
}

// newLoader reads a catalogue, and applies its filter. It widens a table that has several rows for each run.
func newLoader(spec Spec, wanted ...string) (*loader, error) {
	if spec.Duration != 0 && !numeric.Positive(spec.Duration) ||
		spec.Frequency != 0 && !numeric.Positive(spec.Frequency) {
		return nil, errors.New("a duration or a frequency must be a number above 0")
	}
	l := &loader{spec: spec, wantedNames: wanted}
	if err := l.readParts(); err != nil {
		return nil, err
	}
	var long []int
	for i, p := range l.parts {
		p.addConstants()
		if _, isLong := l.findLong(p); isLong {
			long = append(long, i)
		}
	}
	// A filter may name the columns of the long table, or else those that it gets.
	if l.indexColumns(); long != nil && l.filter() == nil {
		l.spec.Filter = ""
		for _, p := range l.parts {
			p.addConstants()
		}
	}
	for _, i := range long {
		if t, isLong := l.findLong(l.parts[i]); isLong {
			var err error
			if l.parts[i], err = l.widen(t); err != nil {
				return nil, err
			}
		}
	}
	return l, l.prepare()
}

// prepare describes the columns, and applies the filter.
func (l *loader) prepare() error {
	l.indexColumns()
	if len(l.parts) > 1 {
		var names []string
		for _, p := range l.parts {
			names = append(names, fmt.Sprintf("%s (%s)", p.name(), rowCount(p.rows())))
		}
		l.notef("stacked %s", suggest.List(names))
	}
	for _, stated := range l.spec.Columns {
		columns, err := l.find(stated.Name, "column")
		if err != nil {
			return err
		}
		for _, c := range columns {
			c.stated = Column{
				Unit:         cmp.Or(stated.Unit, c.stated.Unit),
				Quantity:     cmp.Or(stated.Quantity, c.stated.Quantity),
				Category:     stated.Category || c.stated.Category,
				Default:      cmp.Or(stated.Default, c.stated.Default),
				DefaultCurve: cmp.Or(stated.DefaultCurve, c.stated.DefaultCurve),
				Component:    cmp.Or(stated.Component, c.stated.Component),
			}
		}
	}
	return l.filter()
}

// name returns the name of the first part, which represents the catalogue in messages.
func (l *loader) name() string { return l.parts[0].name() }

// withOptions attaches the named options to an error, so that a command can show the flags that fix it.
func withOptions(err error, names ...string) error {
	options := make([]suggest.Option, len(names))
	for i, name := range names {
		options[i].Name = name
	}
	return suggest.WithOptions(err, options...)
}

func (l *loader) rows() int {
	n := 0
	for _, p := range l.parts {
		n += p.rows()
	}
	return n
}

// where returns the location of a cell, for a message.
func (l *loader) where(c *column, row int) string {
	fields, _ := l.fields(c)
	for _, f := range fields {
		if row < f.Rows() {
			return f.Where(row)
		}
		row -= f.Rows()
	}
	return l.name()
}

// keep drops the rows that are not marked.
func (l *loader) keep(marked []bool) {
	for _, c := range l.columns {
		c.numeric = nil
	}
	for _, p := range l.parts {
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

// match returns the columns that a name or a pattern selects.
func (l *loader) match(name string) []*column {
	var found []*column
	for _, i := range l.parts[0].match(name) {
		found = append(found, l.columns[i])
	}
	if found != nil {
		return found
	}
	name = table.Clean(name)
	key := table.Key(name)
	for _, c := range l.columns {
		byChannel := c.tag.channel != "" && (key == table.Key(c.tag.channel) || key == table.Key(c.tag.fullName()))
		byPattern := isPattern(name) && c.Name != "" && !c.isOrigin && (glob(name, c.Name) || glob(name, c.Header()))
		if byChannel || byPattern {
			found = append(found, c)
		}
	}
	return found
}

// find is match for a name that must exist. use says what the name is for, in the error.
func (l *loader) find(name, use string) ([]*column, error) {
	if found := l.match(name); found != nil {
		return found, nil
	}
	if key := table.Key(name); key == "file" || key == "sheet" {
		return l.addOrigin(key)
	}
	return nil, fmt.Errorf("%s has no column for the %s %q: %s",
		l.name(), use, name, suggest.Hint(name, "columns", namesOf(l.columns)))
}

func (l *loader) findAll(names []string, use string) ([]*column, error) {
	var all []*column
	for _, name := range names {
		found, err := l.find(name, use)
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
func (l *loader) addOrigin(name string) ([]*column, error) {
	stem := func(p *part) string {
		base := filepath.Base(p.tables[0].Path)
		return strings.TrimSuffix(base, filepath.Ext(base))
	}
	for _, p := range l.parts {
		value := stem(p)
		// The folder distinguishes files of the same name.
		sameName := func(q *part) bool { return stem(q) == value && q.tables[0].Path != p.tables[0].Path }
		if slices.ContainsFunc(l.parts, sameName) {
			value = filepath.Base(filepath.Dir(p.tables[0].Path)) + "/" + value
		}
		if name == "sheet" {
			value = cmp.Or(p.tables[0].Sheet, value)
		}
		if err := p.set(name, value); err != nil {
			return nil, err
		}
	}
	l.origins = append(l.origins, name)
	c := l.newColumn(len(l.parts[0].columns) - 1)
	l.columns = append(l.columns, c)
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
