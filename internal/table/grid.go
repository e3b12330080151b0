package table

import (
	"bytes"
	"fmt"
	"strings"
)

// cellKind says how a cell was stored. A text file holds only text.
type cellKind uint8

const (
	textCell    cellKind = iota
	numberCell           // in Go's notation, whatever the file's language
	percentCell          // a number shown as a percentage: 0.095 for 9.5%
	dateCell             // in ISO 8601
)

// A Grid holds the cells of a text file or of one sheet, before any row is identified as the
// header. It has no blank rows, and costs five bytes a cell besides the text.
type Grid struct {
	// Sheet is empty for a text file.
	Sheet  string
	hidden bool

	text      strings.Builder
	ends      chunks[uint32] // where each cell ends in text
	kinds     chunks[cellKind]
	starts    chunks[uint32] // where each row starts in ends
	lines     chunks[uint32]
	openStart int // the first cell of the row being added
	// spaced is true if runs of blanks separate the cells, so that no cell can be empty.
	spaced bool
	// separator is that of a text file.
	separator byte
	usage     *usage

	// aggregates lists the rows whose formulas sum up other rows.
	aggregates []int32
	hasUnsaved bool

	merges []merge
	// across holds, for each line, the runs of columns that are merged.
	across map[int][]span
	// filled holds, for each column, the runs of rows that share the value of their first.
	filled        map[int][]span
	hiddenRows    []int32
	hiddenColumns []span
}

// usage counts what all the sheets of a file hold, to enforce the limits.
type usage struct{ rows, cells, bytes int }

// chunks is a list that grows without copying, which would double its memory.
type chunks[T any] struct {
	blocks [][]T
	n      int
}

const chunkBits = 12

func (c *chunks[T]) at(i int) T { return c.blocks[i>>chunkBits][i&(1<<chunkBits-1)] }

func (c *chunks[T]) add(v T) {
	if c.n>>chunkBits == len(c.blocks) {
		c.blocks = append(c.blocks, make([]T, 1<<chunkBits))
	}
	c.blocks[c.n>>chunkBits][c.n&(1<<chunkBits-1)] = v
	c.n++
}

// Rows counts the rows that are not blank.
func (g *Grid) Rows() int { return g.starts.n }

// Line returns a row's line in the file or its number in the sheet, from 1.
func (g *Grid) Line(row int) int { return int(g.lines.at(row)) }

// Width counts the cells of a row, with any empty ones at its end.
func (g *Grid) Width(row int) int {
	end := g.openStart
	if row+1 < g.starts.n {
		end = int(g.starts.at(row + 1))
	}
	return end - int(g.starts.at(row))
}

// Text returns a cell, which is empty outside the grid. A number in a workbook
// is given as it is stored: 0.095 where the sheet shows 9.5%.
func (g *Grid) Text(row, column int) string {
	text, _ := g.cell(row, column)
	return text
}

// Percent reports whether a workbook shows the cell as a percentage.
func (g *Grid) Percent(row, column int) bool {
	_, k := g.cell(row, column)
	return k == percentCell
}

func (g *Grid) cell(row, column int) (string, cellKind) {
	if g.filled != nil {
		row = g.holder(row, column)
	}
	if row < 0 || row >= g.Rows() || column < 0 || column >= g.Width(row) {
		return "", textCell
	}
	i := int(g.starts.at(row)) + column
	start := uint32(0)
	if i > 0 {
		start = g.ends.at(i - 1)
	}
	return g.text.String()[start:g.ends.at(i)], g.kinds.at(i)
}

// Row returns the cells of a row, up to its last that is not empty.
func (g *Grid) Row(row int) []string {
	cells := make([]string, g.usedWidth(row))
	for c := range cells {
		cells[c] = g.Text(row, c)
	}
	return cells
}

// usedWidth is a row's width without the empty cells at its end.
func (g *Grid) usedWidth(row int) int {
	n := g.Width(row)
	for n > 0 && g.Text(row, n-1) == "" {
		n--
	}
	return n
}

// openWidth counts the cells of the open row.
func (g *Grid) openWidth() int { return g.ends.n - g.openStart }

// add appends a cell to the open row.
func (g *Grid) add(cell []byte, k cellKind) error {
	cell = bytes.TrimSpace(cell)
	if !isPlain(cell) {
		cell = []byte(Clean(string(cell)))
	}
	// Remove the apostrophe that keeps a spreadsheet from running the text as a formula.
	if len(cell) > 2 && cell[0] == '\'' && strings.IndexByte("=+-@", cell[1]) >= 0 {
		cell = cell[1:]
	}
	g.usage.cells++
	g.usage.bytes += len(cell)
	switch {
	case g.openWidth() >= MaxColumns:
		return fmt.Errorf("the row has more than the limit of %d columns", MaxColumns)
	case g.usage.cells > MaxCells:
		return errTooManyCells
	case g.usage.bytes > MaxBytes:
		return errTooMuchText
	}
	g.reserve(len(cell))
	g.text.Write(cell)
	g.ends.add(uint32(g.text.Len()))
	g.kinds.add(k)
	return nil
}

// endRow closes the open row, and drops it if it is blank.
func (g *Grid) endRow(line int) error {
	blank := g.text.Len() == 0 || g.openStart > 0 && int(g.ends.at(g.openStart-1)) == g.text.Len()
	if blank {
		g.ends.n, g.kinds.n = g.openStart, g.openStart
		return nil
	}
	g.usage.rows++
	if g.usage.rows > MaxRows {
		return errTooManyRows
	}
	g.starts.add(uint32(g.openStart))
	g.lines.add(uint32(line))
	g.openStart = g.ends.n
	return nil
}
