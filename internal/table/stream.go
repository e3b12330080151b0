package table

import (
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"
)

const (
	// ChunkCells is the size at which a chunk of a streamed table ends.
	ChunkCells = 1 << 16
	// headBytes is the text from which the layout of a streamed table is judged.
	headBytes = 2 << 20
)

// IsText reports whether a file that starts with these bytes is one that Stream can read.
func IsText(start []byte) bool {
	for _, magic := range []string{"PK\x03\x04", "\xD0\xCF\x11\xE0", "\x1f\x8b"} {
		if bytes.HasPrefix(start, []byte(magic)) {
			return false
		}
	}
	return utf16Order(start) != nil || !isBinary(start)
}

// Stream reads a text table of any length, and yields its rows as a series of tables with the same columns. It reads
// them as Parse does, except that it judges the layout from the start of the file alone, and a row of totals by its
// label alone. It returns the warnings.
//
// A column's decimal marks must be judged over all chunks, through [Marks].
func Stream(name string, file *io.SectionReader, opts Options, yield func(*Table) error) ([]string, error) {
	s := &stream{name: name, options: opts, chunkCells: ChunkCells, blockBytes: blockBytes}
	return s.read(file, yield)
}

func (s *stream) read(file *io.SectionReader, yield func(*Table) error) ([]string, error) {
	if err := s.options.Check(); err != nil {
		return nil, err
	}
	if err := s.rewind(file); err != nil {
		return nil, err
	}
	if err := s.readHead(); err != nil {
		return nil, err
	}
	if err := s.rewind(file); err != nil {
		return nil, err
	}
	for !s.ended {
		t, err := s.next()
		if err != nil {
			return nil, err
		}
		if t.Rows() == 0 {
			continue
		}
		if err := yield(t); err != nil {
			return nil, err
		}
	}
	if s.text.guessed {
		s.warnings = slices.Insert(s.warnings, 0, guessedEncoding(s.name))
	}
	return s.warnings, nil
}

// A stream cuts a text into chunks. Each chunk's grid starts with the same rows as the file, so that the rules for
// repeated headers, comments and footers see what they would see in the whole file.
type stream struct {
	name                   string
	options                Options
	chunkCells, blockBytes int

	text      *textReader
	separator byte
	line      int
	ended     bool

	// head is the start of the file as a table. Its layout holds for all chunks.
	head   *Table
	layout layout
	header headerRows
	first  int

	// context holds the rows down to the first of data.
	context []savedRow
	// pending holds the rows that are read and not yet yielded. They may turn out to be the footer.
	pending  []savedRow
	warnings []string
}

type savedRow struct {
	cells []string
	line  int
}

func (g *Grid) save(row int) savedRow {
	saved := savedRow{cells: make([]string, g.Width(row)), line: g.Line(row)}
	for c := range saved.cells {
		// A copy lets go of the grid's text.
		saved.cells[c] = strings.Clone(g.Text(row, c))
	}
	return saved
}

func (g *Grid) restore(rows ...savedRow) error {
	for _, row := range rows {
		for _, cell := range row.cells {
			if err := g.add([]byte(cell), textCell); err != nil {
				return err
			}
		}
		if err := g.endRow(row.line); err != nil {
			return err
		}
	}
	return nil
}

// fill adds rows of the text to a grid, until they have the given cells or bytes, or the text ends.
func (s *stream) fill(g *Grid, cells, size int) error {
	add := func(cell []byte) error { return g.add(cell, textCell) }
	// Blank rows count towards the cells of a grid, and a stream may have any number of them.
	g.usage.cells = g.ends.n
	for cells += g.usage.cells; ; {
		text, err := s.text.peek()
		if err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
		s.ended = len(text) == 0
		if s.ended || g.usage.cells >= cells || size <= 0 {
			return nil
		}
		n, err := splitRow(text, s.separator, add)
		if err == nil {
			err = g.endRow(s.line)
		}
		if err != nil {
			return fmt.Errorf("%s:%d: %w", s.name, s.line, err)
		}
		s.line += bytes.Count(text[:n], []byte("\n"))
		size -= n
		s.text.skip(n)
	}
}

func (s *stream) newGrid() *Grid {
	return &Grid{spaced: s.separator == blanks, separator: s.separator, usage: new(usage)}
}

// rewind goes to the first row of the file, and finds the separator.
func (s *stream) rewind(file *io.SectionReader) (err error) {
	var text, rest []byte
	if s.text, err = newTextReader(file, s.options.Encoding, s.blockBytes); err == nil {
		text, err = s.text.peek()
	}
	if err != nil {
		return fmt.Errorf("%s: %w", s.name, err)
	}
	s.line, s.ended = 1, false
	if s.separator, rest = chooseSeparator(text, s.options); len(rest) < len(text) {
		s.text.skip(len(text) - len(rest))
		s.line++
	}
	return nil
}

// readHead finds the header and the columns.
func (s *stream) readHead() error {
	g := s.newGrid()
	for !s.ended && g.Rows() < sampleRows && g.usage.bytes < maxLine*4 {
		if err := s.fill(g, MaxCells/2, headBytes); err != nil {
			return err
		}
	}
	if g.Rows() == 0 {
		return fmt.Errorf("%s is empty", s.name)
	}
	s.layout = newLayout(g)
	s.header, s.first = s.layout.findHeaderRows(s.layout.findHeader())
	if s.first < g.Rows() && !s.ended {
		// A last row of data keeps the rows above it from being taken for a footer.
		if err := g.restore(g.save(s.first)); err != nil {
			return err
		}
	}
	s.head = &Table{Path: s.name, grid: g, options: s.options, isChunk: true}
	err := s.head.findLayout()
	s.warnings = s.head.Warnings
	return err
}

// next returns the next chunk, which may have no rows.
func (s *stream) next() (*Table, error) {
	g := s.newGrid()
	if err := g.restore(slices.Concat(s.context, s.pending)...); err != nil {
		return nil, fmt.Errorf("%s: %w", s.name, err)
	}
	from := len(s.context)
	for more := true; more; more = g.Rows() <= s.first && !s.ended {
		if err := s.fill(g, s.chunkCells, maxLine); err != nil {
			return nil, err
		}
	}
	if g.Rows() <= s.first {
		return nil, fmt.Errorf("%s changed while it was read", s.name)
	}
	for row := len(s.context); row <= s.first; row++ {
		s.context = append(s.context, g.save(row))
	}
	to := g.Rows()
	s.pending = nil
	if !s.ended {
		to = max(to-marginRows, len(s.context))
		for row := to; row < g.Rows(); row++ {
			s.pending = append(s.pending, g.save(row))
		}
		if err := g.restore(s.context[s.first]); err != nil { // as in readHead
			return nil, err
		}
	}
	t := &Table{Path: s.name, Columns: s.head.Columns, grid: g, options: s.options, numeric: s.head.numeric}
	t.Preamble, t.isChunk = s.head.Preamble, true
	l := s.layout
	l.Grid = g
	named := l.usedWidth(s.first)
	if s.header.names >= 0 {
		named = len(l.names(s.header.names))
	}
	if err := t.takeRows(l, s.header, s.first, named); err != nil {
		return nil, err
	}
	t.rows = slices.DeleteFunc(t.rows, func(row int32) bool { return int(row) < from || int(row) >= to })
	for _, warning := range t.Warnings {
		if !slices.Contains(s.warnings, warning) {
			s.warnings = append(s.warnings, warning)
		}
	}
	t.Warnings = nil
	return t, checkUnnamed(t)
}

// checkUnnamed rejects a value in a column that was dropped, since it has no name and was empty at the file's start.
func checkUnnamed(t *Table) error {
	kept := make([]bool, MaxColumns)
	for _, column := range t.Columns {
		kept[column.gridColumn] = true
	}
	for _, row := range t.rows {
		for c := range t.grid.Width(int(row)) {
			if !kept[c] && t.grid.Text(int(row), c) != "" {
				return fmt.Errorf("%s: column %d has a value but no name: name it in the header",
					t.location(int(row)), c+1)
			}
		}
	}
	return nil
}

// Marks holds what all chunks of a table show about their decimal marks. Its zero value is ready to use.
type Marks struct{ columns []markEvidence }

// Add takes in the evidence of a chunk, and reports whether any of it is new. Earlier chunks may then read differently.
func (m *Marks) Add(t *Table) (isNew bool) {
	if m.columns == nil {
		m.columns = make([]markEvidence, len(t.Columns))
	}
	t.marks = nil
	for c := range m.columns {
		before := m.columns[c]
		m.columns[c].add(t.marksIn(c, c+1))
		isNew = isNew || m.columns[c] != before
	}
	return isNew
}

// Apply makes a chunk read its numbers by the evidence of all chunks.
func (m *Marks) Apply(t *Table) { t.marks, t.allMarks = m, nil }

func (m *Marks) in(from, to int) *markEvidence {
	var found markEvidence
	for c := from; c < to; c++ {
		found.add(&m.columns[c])
	}
	return &found
}

// add takes in the evidence on points and commas, which alone can be ambiguous.
func (e *markEvidence) add(other *markEvidence) {
	for _, mark := range []byte{'.', ','} {
		e.decimal[mark] = e.decimal[mark] || other.decimal[mark]
		e.group[mark] = e.group[mark] || other.group[mark]
	}
}
