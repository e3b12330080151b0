package dataset

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/models"
)

// A part is a run of the catalogue's rows: one table, or several side by side.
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

func (f field) text(row int) string { return f.Text(row, f.index) }

func newPart(t *table.Table) *part {
	p := &part{named: map[string][]int{}}
	p.attach(t, nil)
	return p
}

// attach puts a table's columns beside the part's, less those to skip.
func (p *part) attach(t *table.Table, skip []int) {
	p.tables = append(p.tables, t)
	for i, column := range t.Columns {
		if !slices.Contains(skip, i) {
			p.named[column.Name] = append(p.named[column.Name], len(p.columns))
			p.columns, p.fields = append(p.columns, column), append(p.fields, field{t, i})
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
func (s *stack) readParts() error {
	if len(s.spec.Files) == 0 {
		return errors.New("no catalogue is named")
	}
	seen := map[string]File{}
	for _, file := range s.spec.Files {
		data, err := safefile.Read(file.Path, table.MaxBytes)
		if err != nil {
			return err
		}
		sum := sha256.Sum256(data)
		source := models.Source{Name: filepath.Base(file.Path), SHA256: hex.EncodeToString(sum[:])}
		// Rows that stand twice would pass for seeds with no scatter.
		if earlier, ok := seen[source.SHA256]; !ok {
			s.sources = append(s.sources, source)
		} else if slices.Equal(earlier.Sheets, file.Sheets) && maps.Equal(earlier.Set, file.Set) {
			return fmt.Errorf("%s and %s have the same content: name it once", earlier.Path, file.Path)
		}
		seen[source.SHA256] = file
		parts, err := s.readFile(file, data)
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
		if len(s.parts) == 1 && len(parts) == 1 && len(parts[0].tables) == 1 && len(shared(s.parts[0], parts[0].tables[0])) == 0 {
			if err := s.join(s.parts[0], parts[0].tables[0]); err != nil {
				return err
			}
			continue
		}
		s.parts = append(s.parts, parts...)
	}
	return nil
}

func (s *stack) readFile(file File, data []byte) ([]*part, error) {
	if isArrow(data) {
		t, err := readArrow(file.Path, data)
		if err != nil {
			return nil, err
		}
		s.warnings = append(s.warnings, t.Warnings...)
		return []*part{newPart(t)}, nil
	}
	sheets := file.Sheets
	if sheets == nil || s.spec.Options.Sheet != "" || !table.IsWorkbook(data) {
		sheets = []string{s.spec.Options.Sheet}
	}
	var tables []*table.Table
	for _, sheet := range sheets {
		opts := s.spec.Options
		opts.Sheet, opts.Headless = sheet, false
		found, err := table.Parse(file.Path, data, opts)
		if err != nil {
			return nil, err
		}
		tables = append(tables, found...)
	}
	parts, err := s.arrange(tables)
	if err != nil {
		return nil, err
	}
	if sheets[0] == "" {
		parts = s.chooseSheets(parts)
	}
	for _, p := range parts {
		for _, t := range p.tables {
			s.warnings = append(s.warnings, t.Warnings...)
		}
	}
	return parts, nil
}

// arrange puts each sheet beside the one before it, where it gives further columns for the same rows, and otherwise below.
func (s *stack) arrange(tables []*table.Table) ([]*part, error) {
	var parts []*part
	for _, t := range tables {
		if len(parts) > 0 && extends(parts[len(parts)-1], t) {
			last := parts[len(parts)-1]
			err := s.join(last, t)
			if err == nil {
				continue
			}
			// A small sheet of other figures, such as the turbine's data, is no fault.
			if 2*t.Rows() > last.rows() && 2*last.rows() > t.Rows() {
				return nil, err
			}
		}
		parts = append(parts, newPart(t))
	}
	return parts, nil
}

// shared pairs the columns of a table, other than ids, with the part's of the same name.
func shared(p *part, t *table.Table) map[int]field {
	pairs := map[int]field{}
	for i, column := range t.Columns {
		if found := p.match(column.Name); found != nil && !isID(column.Name) {
			pairs[i] = p.fields[found[0]]
		}
	}
	return pairs
}

// extends reports whether a table has columns that the part lacks, and agrees with it on those they share.
func extends(p *part, t *table.Table) bool {
	pairs := shared(p, t)
	if len(pairs) == len(layoutOf(t.Columns)) || len(pairs) > 0 && t.Rows() != p.rows() {
		return false
	}
	for i, f := range pairs {
		for row := range t.Rows() {
			if t.Text(row, i) != f.text(row) {
				return false
			}
		}
	}
	return true
}

// join puts a table beside a part. Rows are paired by an id that both have, and else by their order.
func (s *stack) join(p *part, t *table.Table) error {
	skip := slices.Collect(maps.Keys(shared(p, t)))
	by := "row by row"
	if left, right, ok := joinKeys(p, t); ok && len(skip) == 0 {
		rows := make(map[string]int, t.Rows())
		for row := range t.Rows() {
			rows[right.text(row)] = row
		}
		var kept, order []int
		for row := range p.rows() {
			if partner, ok := rows[left.text(row)]; ok {
				kept, order = append(kept, row), append(order, partner)
			}
		}
		by = fmt.Sprintf("by %s and %s", left.Columns[left.index].Name, right.Columns[right.index].Name)
		// Ids under two names may be two ways to count, such as from 0 and from 1.
		alike := table.Key(left.Columns[left.index].Name) == table.Key(right.Columns[right.index].Name)
		alone := p.rows() + t.Rows() - 2*len(kept)
		if len(kept) == 0 || alone > 0 && !alike && len(kept) < min(p.rows(), t.Rows()) {
			return fmt.Errorf("%s and %s cannot be joined %s, whose values differ: give both the same ids, or remove one column to pair the rows in order", p.name(), t.Name(), by)
		}
		if alone > 0 {
			s.warnf("%s of %s and %s have no partner in the other, and are left out", rowCount(alone), p.name(), t.Name())
		}
		p.keep(kept)
		t.Select(order)
	} else if t.Rows() != p.rows() {
		return fmt.Errorf("%s has %s and %s has %d, and no id pairs them: give both a column such as Run, or choose one with --sheet", p.name(), rowCount(p.rows()), t.Name(), t.Rows())
	}
	s.notef("%s is joined to %s %s", t.Name(), p.name(), by)
	for i, column := range t.Columns {
		if isID(column.Name) && p.match(column.Name) != nil {
			skip = append(skip, i)
		}
	}
	p.attach(t, skip)
	return nil
}

// joinKeys finds an id column of distinct values on each side, of one name if it can.
func joinKeys(p *part, t *table.Table) (left, right field, ok bool) {
	keys := func(p *part) (fields []field) {
		for i, f := range p.fields {
			if name := p.columns[i].Name; name != "" && isID(name) {
				seen := make(map[string]bool, p.rows())
				for row := range p.rows() {
					seen[f.text(row)] = true
				}
				if len(seen) == p.rows() {
					fields = append(fields, f)
				}
			}
		}
		return fields
	}
	lefts, rights := keys(p), keys(newPart(t))
	for _, left := range lefts {
		for _, right := range rights {
			if table.Key(left.Columns[left.index].Name) == table.Key(right.Columns[right.index].Name) {
				return left, right, true
			}
		}
	}
	if lefts == nil || rights == nil {
		return left, right, false
	}
	return lefts[0], rights[0], true
}

func (p *part) keep(rows []int) {
	for _, t := range p.tables {
		t.Select(rows)
	}
}

// layoutOf returns the sorted keys of the columns that are no ids.
func layoutOf(columns []table.Column) []string {
	var keys []string
	for _, column := range columns {
		if !isID(column.Name) {
			keys = append(keys, table.Key(column.Name))
		}
	}
	slices.Sort(keys)
	return keys
}

// chooseSheets keeps the sheets of one layout. Sheets with other columns hold
// another kind of simulation, such as one with wakes, and must not be mixed in.
func (s *stack) chooseSheets(parts []*part) []*part {
	score := func(p *part) int {
		n := 0
		for _, name := range slices.Concat(s.spec.Inputs, s.spec.Outputs, s.wanted) {
			if p.match(name) != nil {
				n += 2
			}
		}
		if slices.ContainsFunc(p.columns, func(c table.Column) bool { return isInputQuantity(guess(c)) }) {
			n++
		}
		return n
	}
	best := slices.MaxFunc(parts, func(a, b *part) int { return score(a) - score(b) })
	var kept []*part
	var used, others []string
	for _, p := range parts {
		if slices.Equal(layoutOf(p.columns), layoutOf(best.columns)) {
			kept, used = append(kept, p), append(used, p.tables[0].Sheet)
		} else {
			others = append(others, p.tables[0].Sheet)
		}
	}
	if others != nil {
		s.warnf("%s: reading %s; left out for having other columns: %s. Choose with --sheet, or with sheets in train.yaml",
			best.tables[0].Path, strings.Join(used, ", "), suggest.List(others))
	}
	return kept
}
