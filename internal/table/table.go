package table

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/units"
)

// A Table is rows of data under named columns. It is not safe for concurrent use.
type Table struct {
	Path string
	// Sheet is empty for a text file.
	Sheet   string
	Columns []Column
	// Headless is true where Options.Headless allowed a table with no header row.
	Headless bool
	// Preamble holds the rows above the header: titles, or an export's details.
	Preamble [][]string
	// Warnings report rows that were left out, hidden cells, and a guessed encoding.
	Warnings []string
	// Hidden is the one of Warnings that names a workbook's hidden rows and columns, if it has any.
	Hidden string

	grid     *Grid
	rows     []int32 // the index in the grid of each row of data
	options  Options
	allMarks *markEvidence // of the whole table; found on first use
	whole    *Table        // the table that this one is a view of, or nil
	marks    *Marks        // of all chunks, if the table is one of them
	// isChunk is true for a piece of a streamed table, whose sums are not those of the whole.
	isChunk bool
	// numeric is true where some column holds numbers or dates.
	numeric bool
}

// A Column is described by its header, and by the rows around the header.
type Column struct {
	// Name is the header without its unit. It may be empty, as it is for a data frame's index.
	Name string
	// Unit comes from the header, from a row of units, or from cells such as "12 m/s".
	Unit string
	// Detail is what the other rows of the header add, such as "DEL m=4".
	Detail string
	// Alias is a former name that still finds the column, such as its number before a legend named it.
	Alias string
	// Section is the title over a group of columns, such as "Input Section".
	Section string
	// Fractions is true where the header has no unit and the cells are
	// percentages, so that the column's numbers are known to be fractions.
	Fractions bool

	gridColumn int // the column's index in the grid
}

// Header returns the name with its unit, as in "U [m/s]".
func (c Column) Header() string { return units.Header(c.Name, c.Unit) }

// Rows counts the rows of data.
func (t *Table) Rows() int { return len(t.rows) }

// Text returns a cell, cleaned. A number in a workbook is given as it is stored.
func (t *Table) Text(row, column int) string {
	text, _ := t.cell(row, column)
	return text
}

func (t *Table) cell(row, column int) (string, cellKind) {
	return t.grid.cell(int(t.rows[row]), t.Columns[column].gridColumn)
}

// Select keeps the given rows, in that order.
func (t *Table) Select(rows []int) {
	kept := make([]int32, len(rows))
	for i, row := range rows {
		kept[i] = t.rows[row]
	}
	t.rows = kept
}

// Find returns the column that has one of the names, or -1. It prefers earlier names, and prefers an exact match to
// one that differs in case, spaces or punctuation. It fails if two columns match equally well.
func (t *Table) Find(names ...string) (int, error) {
	for _, name := range names {
		switch found := Match(t.Columns, name); len(found) {
		case 0:
		case 1:
			return found[0], nil
		default:
			return -1, fmt.Errorf("%s: columns %d and %d are both named %q: rename one",
				t.Name(), found[0]+1, found[1]+1, name)
		}
	}
	return -1, nil
}

// Need is Find for a column that must be there.
func (t *Table) Need(names ...string) (int, error) {
	column, err := t.Find(names...)
	if err == nil && column < 0 {
		err = fmt.Errorf("%s has no column %q: %s",
			t.Name(), names[0], suggest.Hint(names[0], "columns", Names(t.Columns)))
	}
	return column, err
}

// Match returns the columns that fit a name best. The name may carry the column's unit.
func Match(columns []Column, name string) []int {
	name = Clean(name)
	key := Key(name)
	for _, fits := range []func(Column) bool{
		func(c Column) bool { return c.Name == name || strings.HasSuffix(name, "]") && c.Header() == name },
		func(c Column) bool {
			return Key(c.Name) == key || Key(c.Header()) == key || Key(c.Name+"("+c.Unit+")") == key
		},
		func(c Column) bool { return c.Alias != "" && Key(c.Alias) == key },
	} {
		var found []int
		for i, c := range columns {
			if c.Name != "" && fits(c) {
				found = append(found, i)
			}
		}
		if found != nil {
			return found
		}
	}
	return nil
}

// Names lists the names of the columns that have one.
func Names(columns []Column) []string {
	names := make([]string, len(columns))
	for i, c := range columns {
		names[i] = c.Name
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

// Name returns the table's location for a message: "a.csv" or "a.xlsx[Sheet1]".
func (t *Table) Name() string {
	if t.Sheet == "" {
		return t.Path
	}
	return t.Path + "[" + t.Sheet + "]"
}

// Where returns a row's location for a message: "a.csv:12".
func (t *Table) Where(row int) string { return t.location(int(t.rows[row])) }

func (t *Table) location(gridRow int) string {
	if gridRow < 0 {
		return t.Name()
	}
	return fmt.Sprintf("%s:%d", t.Name(), t.grid.Line(gridRow))
}

// Errorf returns an error that starts with a cell's file, line and column.
func (t *Table) Errorf(row, column int, format string, args ...any) error {
	name := t.Columns[column].Name
	if name == "" {
		name = fmt.Sprint(column + 1)
	}
	return errors.New(t.Where(row) + ": column " + name + ": " + fmt.Sprintf(format, args...))
}
