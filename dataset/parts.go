package dataset

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/models"
)

// A part is a block of the catalogue's rows: one table, or several side by side.
type part struct {
	tables []*table.Table
	// columns describes the fields.
	columns []table.Column
	fields  []field
	// named indexes the columns by their exact names, which keeps a table of thousands quick.
	named map[string][]int
	// statements are what the lines above the header say about the loads.
	statements []statement
	// unpaired holds the rows that found no partner in a join, or is nil.
	unpaired *part
}

// A field is one column of one table.
type field struct {
	*table.Table
	index int
}

func (f field) name() string        { return f.Columns[f.index].Name }
func (f field) text(row int) string { return f.Text(row, f.index) }

func newPart(t *table.Table) *part {
	p := &part{named: map[string][]int{}, statements: statementsOf(t)}
	p.attach(t)
	return p
}

// attach puts a table's columns beside the part's.
func (p *part) attach(t *table.Table) {
	p.tables = append(p.tables, t)
	for i := range t.Columns {
		p.add(field{Table: t, index: i})
	}
}

// add appends a column of one of the part's tables.
func (p *part) add(f field) {
	p.named[f.name()] = append(p.named[f.name()], len(p.columns))
	p.columns = append(p.columns, f.Columns[f.index])
	p.fields = append(p.fields, f)
}

// match is table.Match on the part's columns.
func (p *part) match(name string) []int {
	if found := p.named[name]; found != nil && name != "" {
		return found
	}
	return table.Match(p.columns, name)
}

func (p *part) rows() int    { return p.tables[0].Rows() }
func (p *part) name() string { return p.tables[0].Name() }

// set adds a column that has one value.
func (p *part) set(header, value string) error {
	builder := table.NewBuilder(p.name()+" (set)", []string{header})
	for row := range p.rows() {
		builder.Text(value)
		if err := builder.EndRow(row + 1); err != nil {
			return err
		}
	}
	t, err := builder.Table()
	if err != nil {
		return fmt.Errorf("%s: set gives %s no value", p.name(), header)
	}
	if p.match(t.Columns[0].Name) != nil {
		return fmt.Errorf("%s already has a column %s, so set cannot add it", p.name(), header)
	}
	p.attach(t)
	return nil
}

// readParts reads the spec's files.
func (l *loader) readParts() error {
	if len(l.spec.Files) == 0 {
		return errors.New("no catalogue is given")
	}
	if l.spec.Legend != "" {
		var err error
		if l.legend, err = readLegend(l.spec.Legend); err != nil {
			return err
		}
	}
	seen := map[string]File{}
	for _, file := range l.spec.Files {
		data, err := safefile.Read(file.Path, table.MaxBytes)
		if err != nil {
			return err
		}
		sum := sha256.Sum256(data)
		source := models.Source{Name: filepath.Base(file.Path), SHA256: hex.EncodeToString(sum[:])}
		// Duplicate rows would look like seeds without scatter.
		if earlier, ok := seen[source.SHA256]; !ok {
			l.sources = append(l.sources, source)
		} else if slices.Equal(earlier.Sheets, file.Sheets) && maps.Equal(earlier.Set, file.Set) {
			return fmt.Errorf("%s and %s have the same content: name it once", earlier.Path, file.Path)
		}
		seen[source.SHA256] = file
		parts, err := l.readFile(file, data)
		if err != nil {
			return err
		}
		for _, p := range parts {
			for _, header := range slices.Sorted(maps.Keys(file.Set)) {
				if err := p.set(header, file.Set[header]); err != nil {
					return err
				}
			}
		}
		l.parts = append(l.parts, parts...)
	}
	l.nameStatistics(l.parts)
	var err error
	l.parts, err = l.arrange(l.parts, false)
	return err
}

// partOf makes a table a part, with the names of the spec's legend.
func (l *loader) partOf(t *table.Table) *part {
	if l.legend != nil && l.legend.Apply(t) == 0 {
		l.warnf("the legend %s names no column of %s", l.spec.Legend, t.Name())
	}
	return newPart(t)
}

func (l *loader) readFile(file File, data []byte) ([]*part, error) {
	if isArrow(data) {
		t, err := readArrow(file.Path, data)
		if err != nil {
			return nil, err
		}
		l.warnings = append(l.warnings, t.Warnings...)
		return []*part{l.partOf(t)}, nil
	}
	sheets := file.Sheets
	if sheets == nil || l.spec.Options.Sheet != "" || !table.IsWorkbook(data) {
		sheets = []string{l.spec.Options.Sheet}
	}
	var tables []*table.Table
	for _, sheet := range sheets {
		opts := l.spec.Options
		opts.Sheet = sheet
		opts.Headless = false
		found, err := table.Parse(file.Path, data, opts)
		if err != nil {
			return nil, err
		}
		tables = append(tables, found...)
	}
	var parts []*part
	for _, t := range l.applyLegendSheet(file.Path, data, tables) {
		parts = append(parts, l.partOf(t))
	}
	l.nameStatistics(parts)
	parts, err := l.arrange(parts, true)
	if err != nil {
		return nil, err
	}
	if sheets[0] == "" {
		parts = l.chooseSheets(parts)
	}
	for _, p := range parts {
		for _, t := range p.tables {
			l.warnings = append(l.warnings, t.Warnings...)
		}
	}
	return parts, nil
}

func (p *part) keep(rows []int) {
	for _, t := range p.tables {
		t.Select(rows)
	}
}
