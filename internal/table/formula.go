package table

import (
	"regexp"
	"slices"
)

// unsaved stands in the grid for a formula whose result the workbook does not hold.
const unsaved = "a formula with no saved result"

// unsavedRemedy ends a message about such formulas. Programs such as openpyxl write them.
const unsavedRemedy = "open the workbook in a spreadsheet program, and save it again"

// aggregate matches a formula over a run of one column, such as SUM(C2:C61), and captures the column twice.
var aggregate = regexp.MustCompile(`^(?:_xlfn\.)?(?:SUM|SUMPRODUCT|SUBTOTAL|AGGREGATE|AVERAGE|MEDIAN|MIN|MAX|COUNTA?|` +
	`STDEV[.A-Z]*)\((?:\d+,)*\$?([A-Z]+)\$?\d+:\$?([A-Z]+)\$?\d+[,)]`)

// isAggregateOf reports whether a formula sums up other cells of a column.
func isAggregateOf(formula []byte, column int) bool {
	match := aggregate.FindSubmatch(formula)
	return match != nil && columnOf(string(match[1]), -1) == column && columnOf(string(match[2]), -1) == column
}

// isAggregate reports whether most of a workbook's row consists of formulas that sum up their own columns.
func (g *Grid) isAggregate(row int) bool {
	_, found := slices.BinarySearch(g.aggregates, int32(row))
	return found
}

// warnOfUnsaved names the columns that have formulas without results.
func (t *Table) warnOfUnsaved() {
	if !t.grid.hasUnsaved {
		return
	}
	for c := range t.Columns {
		for row := range t.rows {
			if t.Text(row, c) == unsaved {
				t.Warnings = append(t.Warnings, t.unsavedError(row, c).Error())
				break
			}
		}
	}
}

func (t *Table) unsavedError(row, column int) error {
	return t.Errorf(row, column, "the formula has no saved result: %s", unsavedRemedy)
}
