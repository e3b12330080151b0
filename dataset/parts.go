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
}

// A field is one column of one table.
type field struct {
	*table.Table
	index int
}

func (f field) name() string        { return f.Columns[f.index].Name }
func (f field) text(row int) string { return f.Text(row, f.index) }

func newPart(t *table.Table) *part {
	p := &part{named: map[string][]int{}}
	p.attach(t, nil)
	return p
}

// attach puts a table's columns beside the part's, except for those to skip.
func (p *part) attach(t *table.Table, skip []int) {
	p.tables = append(p.tables, t)
	for i, column := range t.Columns {
		if !slices.Contains(skip, i) {
			p.named[column.Name] = append(p.named[column.Name], len(p.columns))
			p.columns = append(p.columns, column)
			p.fields = append(p.fields, field{Table: t, index: i})
		}
	}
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
	p.attach(t, nil)
	return nil
}

// readParts reads the spec's files.
func (l *loader) readParts() error {
	if len(l.spec.Files) == 0 {
		return errors.New("no catalogue is given")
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
		// Inputs and outputs may also come in a file each.
		secondTable := len(l.parts) == 1 && len(parts) == 1 && len(parts[0].tables) == 1
		if secondTable && len(sharedColumns(l.parts[0], parts[0].tables[0])) == 0 {
			if err := l.join(l.parts[0], parts[0].tables[0]); err != nil {
				return err
			}
			continue
		}
		l.parts = append(l.parts, parts...)
	}
	return nil
}

func (l *loader) readFile(file File, data []byte) ([]*part, error) {
	if isArrow(data) {
		t, err := readArrow(file.Path, data)
		if err != nil {
			return nil, err
		}
		l.warnings = append(l.warnings, t.Warnings...)
		return []*part{newPart(t)}, nil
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
	parts, err := l.arrange(tables)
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
