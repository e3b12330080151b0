// Package text prints lrm's results as text for a terminal, and as CSV, TSV, JSON or xlsx for programs.
//
// Each function prints what one command prints. Package report writes the HTML pages.
package text

import (
	"fmt"
	"io"
	"slices"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/internal/suggest"
)

// A Format is a way to print results.
type Format = output.Format

// The formats. Terminal rounds numbers for reading, and its layout and wording may change between releases.
const (
	Terminal Format = output.Text
	CSV      Format = output.CSV
	TSV      Format = output.TSV
	JSON     Format = output.JSON
	XLSX     Format = output.XLSX
)

func writeProse(w io.Writer, p *output.Prose) error {
	_, err := io.WriteString(w, p.String())
	return err
}

// withRows drops the tables that have no rows.
func withRows(tables ...*output.Table) []*output.Table {
	return slices.DeleteFunc(tables, func(t *output.Table) bool { return len(t.Rows) == 0 })
}

// addLines adds a row for each line to a table of items and their texts.
func addLines(t *output.Table, item string, lines ...string) {
	for _, line := range lines {
		t.Add(item, line)
	}
}

// blankIfZero leaves a cell empty where zero means unknown.
func blankIfZero(v float64) any {
	if v == 0 {
		return nil
	}
	return v
}

func checkTableNames(names, known []string) error {
	for _, name := range names {
		if !slices.Contains(known, name) {
			return fmt.Errorf("unknown table %q: %s", name, suggest.Hint(name, "tables", known))
		}
	}
	return nil
}
