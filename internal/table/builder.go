package table

import "fmt"

// A Builder makes a Table from values that another reader has decoded, such as those of
// a Parquet file. It keeps its first error, and EndRow returns it.
type Builder struct {
	table   *Table
	scratch []byte
	err     error
}

// NewBuilder starts a table with the given headers.
func NewBuilder(name string, headers []string) *Builder {
	t := &Table{Path: name, grid: &Grid{usage: new(usage)}, numeric: true}
	for c, header := range headers {
		t.Columns = append(t.Columns, Column{gridColumn: c})
		t.Columns[c].setHeader(Clean(header))
	}
	return &Builder{table: t}
}

// Text adds a cell of text to the open row.
func (b *Builder) Text(text string) { b.add(append(b.scratch[:0], text...), textCell) }

// Number adds a number that was stored in 32 or 64 bits. A float32 becomes
// its shortest decimal, so that a stored 0.1 reads as 0.1.
func (b *Builder) Number(v float64, bits int) {
	b.add(appendNumber(b.scratch[:0], v, bits), numberCell)
}

func (b *Builder) add(cell []byte, k cellKind) {
	b.scratch = cell
	if b.err == nil {
		b.err = b.table.grid.add(cell, k)
	}
}

// EndRow closes the open row. Messages will refer to the row by the given line.
func (b *Builder) EndRow(line int) error {
	if b.err == nil {
		b.err = b.table.grid.endRow(line)
	}
	return b.err
}

// Table returns the table of the rows so far.
func (b *Builder) Table() (*Table, error) {
	t := b.table
	if t.grid.Rows() == 0 {
		return nil, fmt.Errorf("%s has no rows of data", t.Name())
	}
	t.rows = make([]int32, t.grid.Rows())
	for row := range t.rows {
		t.rows[row] = int32(row)
	}
	return t, nil
}
