// Package output prints tables of results for people and for programs.
package output

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/term"
)

// A Format is a way to print tables. A pointer to it is a command-line flag.
type Format string

// The formats. Text rounds numbers for reading, and XLSX to the 15 digits of a spreadsheet.
const (
	Text Format = "table"
	CSV  Format = "csv"
	TSV  Format = "tsv"
	JSON Format = "json"
	XLSX Format = "xlsx"
)

func (f Format) String() string { return string(f) }

// Type names the flag's value in help.
func (Format) Type() string { return "FORMAT" }

// Set parses the flag's value.
func (f *Format) Set(value string) error {
	switch format := Format(strings.ToLower(value)); format {
	case Text, CSV, TSV, JSON, XLSX:
		*f = format
		return nil
	}
	return errors.New("use table, csv, tsv, json or xlsx")
}

// FormatOf returns the format that matches a file's extension.
func FormatOf(path string) (Format, error) {
	extension := strings.TrimPrefix(filepath.Ext(path), ".")
	if strings.EqualFold(extension, "txt") {
		return Text, nil
	}
	var format Format
	if format.Set(extension) != nil {
		return "", fmt.Errorf("unknown format of %s: end its name in .csv, .tsv, .json, .xlsx or .txt", path)
	}
	return format, nil
}

// A Table is rows of results under a header.
type Table struct {
	// Name is the table's sheet in a workbook. Among several tables it is
	// also its heading in text and its key in JSON.
	Name    string
	Columns []Column
	// Rows hold strings, integers, float64s, Percents and bools. nil, NaN and
	// the cells that a short row lacks are empty.
	Rows [][]any
	// Batches, if not nil, yields the rows in place of Rows, so that Write need not hold them. Text and XLSX call it
	// twice, first for the widths of the columns. If it fails, what was printed cannot be taken for a whole table.
	Batches func(yield func(rows [][]any) error) error
}

// each visits the rows, until a visit fails.
func (t *Table) each(visit func(row []any) error) error {
	inBatch := func(rows [][]any) error {
		for _, row := range rows {
			if err := visit(row); err != nil {
				return err
			}
		}
		return nil
	}
	if t.Batches == nil {
		return inBatch(t.Rows)
	}
	return t.Batches(inBatch)
}

// incomplete ends a table that could not be finished. It is no comment and no total, and its open quote fails a reader
// of CSV.
const incomplete = "\"INCOMPLETE: lrm stopped before the end of this table\n"

// maxSheetRows is the most rows that a worksheet holds below its header.
const maxSheetRows = 1<<20 - 1

// CheckRows returns an error if a format cannot hold so many rows.
func CheckRows(format Format, rows int) error {
	if format == XLSX && rows > maxSheetRows {
		return fmt.Errorf("%d rows do not fit in a worksheet: use CSV", rows)
	}
	return nil
}

// A Column is the header of one column of a table, and its formatting.
type Column struct {
	Header string
	// Verb, such as "%.3f", rounds the column's floats in Text. The default
	// is five significant digits, and "%.1f" for a Percent.
	Verb string
	// Right aligns the column to the right in Text, like numbers, although its cells are strings.
	Right bool
}

// An Alert is a cell of text that a page highlights.
type Alert string

// Percent is a fraction that Text shows as a percentage. The other formats keep the fraction.
type Percent float64

// New returns an empty table with the given headers.
func New(headers ...string) *Table {
	t := &Table{Columns: make([]Column, len(headers))}
	for i, header := range headers {
		t.Columns[i].Header = header
	}
	return t
}

// Add appends a row.
func (t *Table) Add(cells ...any) { t.Rows = append(t.Rows, cells) }

// Write prints tables. Several are separated by a blank line in Text and CSV,
// and become an object in JSON and sheets in XLSX.
func Write(w io.Writer, format Format, tables ...*Table) error {
	switch format {
	case CSV:
		return writeDelimited(w, ',', tables)
	case TSV:
		return writeDelimited(w, '\t', tables)
	case JSON:
		return writeJSONTables(w, tables)
	case XLSX:
		if file, ok := w.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
			return errors.New("a workbook cannot be shown in a terminal: send it to a file")
		}
		return writeWorkbook(w, tables)
	}
	return writeText(w, tables)
}

// plainCell returns a row's cell as nil, a string, a bool, an integer or a finite float64.
func plainCell(row []any, column int) any {
	if column >= len(row) {
		return nil
	}
	var v float64
	switch cell := row[column].(type) {
	case nil, string, bool, int, int32, int64, uint32, uint64:
		return cell
	case float64:
		v = cell
	case Percent:
		v = float64(cell)
	default:
		return fmt.Sprint(cell)
	}
	switch {
	case math.IsNaN(v):
		return nil
	case math.IsInf(v, 1):
		return "inf"
	case math.IsInf(v, -1):
		return "-inf"
	}
	return v
}

// Named is New for a table with a name.
func Named(name string, headers ...string) *Table {
	t := New(headers...)
	t.Name = name
	return t
}

// WithoutEmptyColumns drops the empty columns, except among the first keep columns, and returns the table.
func (t *Table) WithoutEmptyColumns(keep int) *Table {
	for c := len(t.Columns) - 1; c >= keep; c-- {
		filled := func(row []any) bool { return c < len(row) && row[c] != nil && row[c] != "" }
		if slices.ContainsFunc(t.Rows, filled) {
			continue
		}
		t.Columns = slices.Delete(t.Columns, c, c+1)
		for i, row := range t.Rows {
			if c < len(row) {
				t.Rows[i] = slices.Delete(row, c, c+1)
			}
		}
	}
	return t
}
