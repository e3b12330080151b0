package table

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/units"
)

// takeRows chooses the rows of data, and checks that each fits under the header.
func (t *Table) takeRows(l layout, header, first, named int) error {
	end := t.trimFooter(l, first)
	allowed := named
	if header >= 0 && l.width > named {
		allowed = max(named, l.Width(header)) // the last columns have no names
	}
	for row := max(header+1, first-marginRows); row < first && !l.isTOA5(); row++ {
		if l.isComment(row) || l.isUnits(row) {
			continue
		}
		if header >= 0 || slices.ContainsFunc(l.Row(row), isValue) {
			t.warnf(row, "the row %s does not look like data, and is left out", l.quoteRow(row))
		}
	}
	t.rows = make([]int32, 0, max(end-first, 0))
	for row := first; row < end; row++ {
		if l.isComment(row) || l.repeatsHeader(row, header, first) {
			continue
		}
		if t.Sheet == "" {
			if n := l.usedWidth(row); n > allowed {
				return fmt.Errorf("%s: the row has %d cells, but the table has %d columns: look for a missing name, "+
					"or for a separator or decimal comma inside a cell", t.location(row), n, named)
			}
			if n := l.Width(row); n < named {
				return fmt.Errorf("%s: the row has %d of the table's %d cells: the file may be cut short, "+
					"or a separator is missing", t.location(row), n, named)
			}
		}
		t.rows = append(t.rows, int32(row))
	}
	return nil
}

// warnf adds a warning about a row of the grid.
func (t *Table) warnf(gridRow int, format string, args ...any) {
	t.Warnings = append(t.Warnings, t.location(gridRow)+": "+fmt.Sprintf(format, args...))
}

func (l layout) quoteRow(row int) string { return quote(strings.Join(l.Row(row), " ")) }

// repeatsHeader reports whether a row is a copy of one of the header's rows, as happens when files are concatenated.
func (l layout) repeatsHeader(row, header, first int) bool {
	if header < 0 || len(l.valueColumns) == 0 {
		return false
	}
	const reach = 3 // rows of titles or units on either side of the names
	c := l.valueColumns[0]
	for above := max(header-reach, 0); above < min(first, header+reach+1); above++ {
		if l.Text(row, c) == l.Text(above, c) && slices.Equal(l.Row(row), l.Row(above)) {
			return true
		}
	}
	return false
}

// summaryLabels are the labels of rows that summarize the data.
var summaryLabels = []string{
	"total", "totals", "grandtotal", "sum", "mean", "average", "avg", "min", "max", "minimum", "maximum", "median",
	"std", "stdev", "count",
}

// trimFooter returns the end of the data, before any totals and closing remarks.
func (t *Table) trimFooter(l layout, first int) int {
	isSummary := func(row int) bool {
		cells := l.Row(row)
		label := cells[slices.IndexFunc(cells, func(cell string) bool { return cell != "" })]
		return slices.Contains(summaryLabels, Key(strings.TrimSuffix(label, ":")))
	}
	end := l.Rows()
	for ; t.numeric && end > first+1 && end > l.Rows()-marginRows; end-- {
		row := end - 1
		values, _ := l.count(row)
		switch {
		case l.isComment(row):
		case values == 0 && l.isSentence(row):
			t.warnf(row, "the closing remark %s is left out", l.quoteRow(row))
		case isSummary(row) && !l.labelIsCategory(row, first):
			t.warnf(row, "this row summarizes the others, and is left out")
		default:
			return end
		}
	}
	return end
}

// labelIsCategory reports whether a label such as "max" in a closing row is a level of a category. It is
// if an earlier row has the same label, or if the first row has a label of that kind.
func (l layout) labelIsCategory(last, first int) bool {
	c := slices.IndexFunc(l.Row(last), func(cell string) bool { return cell != "" })
	if slices.Contains(l.valueColumns, c) {
		return false
	}
	for row := first; row < last; row++ {
		if l.Text(row, c) == l.Text(last, c) {
			return true
		}
	}
	return slices.Contains(summaryLabels, Key(l.Text(first, c)))
}

// nameColumns gives each column its name, unit and section, and drops those with neither name nor content.
func (t *Table) nameColumns(l layout, names []string, header, first int) {
	var unitRow, sections []string
	for row := header + 1; header >= 0 && row < first && unitRow == nil; row++ {
		if l.isUnits(row) || l.isTOA5() {
			unitRow = l.names(row)
		}
	}
	hasLineAbove := header > 0 && l.Line(header-1) == l.Line(header)-1
	if hasLineAbove && !l.isComment(header-1) && !l.spaced && !l.isTOA5() {
		sections = l.Row(header - 1)
	}
	cellAt := func(cells []string, c int) string {
		if c < len(cells) {
			return cells[c]
		}
		return ""
	}
	section := ""
	for c := range max(len(names), l.width) {
		section = cmp.Or(cellAt(sections, c), section)
		column := Column{Section: section, gridColumn: c}
		column.Name, column.Unit = units.SplitHeader(cellAt(names, c))
		if column.Name == "" {
			if !slices.ContainsFunc(t.rows, func(row int32) bool { return l.Text(int(row), c) != "" }) {
				continue
			}
			// A cell merged over both rows of a header keeps its text in the upper one.
			if t.Sheet != "" && (cellAt(sections, c+1) != "" || c > 0 && c == len(sections)-1) {
				column.Name, column.Unit = units.SplitHeader(cellAt(sections, c))
			}
		}
		// People write a dash where they know no unit, so it does not mean a pure number.
		if unit := trimBrackets(cellAt(unitRow, c)); column.Unit == "" && unit != "-" && unit != "–" {
			column.Unit = unit
		}
		t.Columns = append(t.Columns, column)
		t.unitFromCells(len(t.Columns) - 1)
	}
	t.qualifySharedNames()
}

// unitFromCells takes a column's unit from cells such as "12 m/s" or "9.5%", if its header has none.
func (t *Table) unitFromCells(c int) {
	column := &t.Columns[c]
	for row := 0; row < min(t.Rows(), sampleRows) && column.Unit == ""; row++ {
		text, k := t.cell(row, c)
		if Missing(text) {
			continue
		}
		n, ok := scanNumber(text)
		// Without the space, "10D" or "2h" may just as well be a label.
		hasUnit := ok && n.suffix != "" && (strings.HasSuffix(text, " "+n.suffix) || len(n.suffix) > 1)
		if k == percentCell || ok && n.suffix == "%" {
			column.Fractions = true
		} else if hasUnit {
			column.Unit = n.suffix
		}
		return
	}
}

// qualifySharedNames puts the section before names that several sections share, such as "Blade Mx" and "Tower Mx".
func (t *Table) qualifySharedNames() {
	sections := map[string]map[string]bool{}
	for _, column := range t.Columns {
		if sections[column.Name] == nil {
			sections[column.Name] = map[string]bool{}
		}
		sections[column.Name][column.Section] = true
	}
	for c, column := range t.Columns {
		if column.Name != "" && len(sections[column.Name]) > 1 {
			t.Columns[c].Name = strings.TrimSpace(column.Section + " " + column.Name)
		}
	}
}

// isSentence reports whether a row is running text.
func (l layout) isSentence(row int) bool {
	if l.spaced {
		return l.valueColumns[0] == 0 && !Missing(l.Text(row, 0))
	}
	return l.usedWidth(row) == 1 && l.width > 1 && (l.valueColumns[0] == 0 || strings.Count(l.Text(row, 0), " ") > 1)
}
