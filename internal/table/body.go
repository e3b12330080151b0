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
	for row := max(header+1, first-sampleRows/10); row < first && l.Text(0, 0) != "TOA5"; row++ {
		if !l.isRemark(row) && !l.isUnits(row) && (header >= 0 || slices.ContainsFunc(l.Row(row), isValue)) {
			t.Warnings = append(t.Warnings, fmt.Sprintf("%s: the row %s is not taken for data, and is left out", t.place(row), quote(strings.Join(l.Row(row), " "))))
		}
	}
	t.rows = make([]int32, 0, max(end-first, 0))
	for row := first; row < end; row++ {
		if l.isRemark(row) || l.repeatsHeader(row, header, first) {
			continue
		}
		if t.Sheet == "" {
			if n := l.used(row); n > allowed {
				return fmt.Errorf("%s: the row has %d cells, but the table has %d columns: look for a missing name, or for a separator or decimal comma inside a cell", t.place(row), n, named)
			} else if n = l.Width(row); n < named {
				return fmt.Errorf("%s: the row has %d of the table's %d cells: the file may be cut short, or a separator is missing", t.place(row), n, named)
			}
		}
		t.rows = append(t.rows, int32(row))
	}
	return nil
}

// repeatsHeader reports a copy of one of the header's rows, as joining files leaves them.
func (l layout) repeatsHeader(row, header, first int) bool {
	if header < 0 || len(l.valued) == 0 {
		return false
	}
	c := l.valued[0]
	for above := max(header-3, 0); above < min(first, header+4); above++ {
		if l.Text(row, c) == l.Text(above, c) && slices.Equal(l.Row(row), l.Row(above)) {
			return true
		}
	}
	return false
}

var summaries = []string{"total", "totals", "grandtotal", "sum", "mean", "average", "avg", "min", "max", "minimum", "maximum", "median", "std", "stdev", "count"}

// trimFooter returns the end of the data, before any totals and closing remarks.
func (t *Table) trimFooter(l layout, first int) int {
	isSummary := func(row int) bool {
		cells := l.Row(row)
		label := cells[slices.IndexFunc(cells, func(cell string) bool { return cell != "" })]
		return slices.Contains(summaries, Key(strings.TrimSuffix(label, ":")))
	}
	end := l.Rows()
	for ; t.numeric && end > first+1 && end > l.Rows()-sampleRows/10; end-- {
		row := end - 1
		values, _ := l.count(row)
		switch {
		case l.isRemark(row):
		case values == 0 && l.isSentence(row):
			t.Warnings = append(t.Warnings, fmt.Sprintf("%s: the closing remark %s is left out", t.place(row), quote(strings.Join(l.Row(row), " "))))
		case isSummary(row) && !l.labelledLike(row, first):
			t.Warnings = append(t.Warnings, fmt.Sprintf("%s: this row sums up the others, and is left out", t.place(row)))
		default:
			return end
		}
	}
	return end
}

// labelledLike reports whether "max" or the like also labels a row well inside the data, and so is a category.
func (l layout) labelledLike(last, first int) bool {
	c := slices.IndexFunc(l.Row(last), func(cell string) bool { return cell != "" })
	if slices.Contains(l.valued, c) {
		return false
	}
	for row := first; row < last; row++ {
		if l.Text(row, c) == l.Text(last, c) {
			return true
		}
	}
	return slices.Contains(summaries, Key(l.Text(first, c)))
}

// nameColumns gives each column its name, unit and section, and drops those with neither name nor content.
func (t *Table) nameColumns(l layout, names []string, header, first int) {
	var unitRow, sections []string
	for row := header + 1; header >= 0 && row < first && unitRow == nil; row++ {
		if l.isUnits(row) || l.Text(0, 0) == "TOA5" {
			unitRow = l.names(row)
		}
	}
	if header > 0 && l.Line(header-1) == l.Line(header)-1 && !l.isRemark(header-1) && !l.spaced && l.Text(0, 0) != "TOA5" {
		sections = l.Row(header - 1)
	}
	at := func(cells []string, c int) string {
		if c < len(cells) {
			return cells[c]
		}
		return ""
	}
	section := ""
	for c := range max(len(names), l.width) {
		section = cmp.Or(at(sections, c), section)
		column := Column{Section: section, at: c}
		column.Name, column.Unit = units.SplitHeader(at(names, c))
		if column.Name == "" {
			if !slices.ContainsFunc(t.rows, func(row int32) bool { return l.Text(int(row), c) != "" }) {
				continue
			}
			// A cell merged over both rows of a header keeps its text in the upper one.
			if t.Sheet != "" && (at(sections, c+1) != "" || c > 0 && c == len(sections)-1) {
				column.Name, column.Unit = units.SplitHeader(at(sections, c))
			}
		}
		if unit := bare(at(unitRow, c)); column.Unit == "" && unit != "" {
			// People put a dash under whatever they cannot give a unit for.
			if column.Unit = unit; unit == "-" || unit == "–" {
				column.Unit = ""
			}
		}
		t.Columns = append(t.Columns, column)
		t.unitFromCells(len(t.Columns) - 1)
	}
	t.qualifyTwins()
}

// unitFromCells takes the unit of a bare header from cells such as "12 m/s" or "9.5%".
func (t *Table) unitFromCells(c int) {
	column := &t.Columns[c]
	for row := 0; row < min(t.Rows(), sampleRows) && column.Unit == ""; row++ {
		text, k := t.cell(row, c)
		if Missing(text) {
			continue
		}
		// Without the space, "10D" or "2h" is as likely a label.
		if n, ok := scanNumber(text); k == percentCell || ok && n.suffix == "%" {
			column.Fractions = true
		} else if ok && n.suffix != "" && (strings.HasSuffix(text, " "+n.suffix) || len(n.suffix) > 1) {
			column.Unit = n.suffix
		}
		return
	}
}

// qualifyTwins puts the section before names that several sections share, such as "Blade Mx" and "Tower Mx".
func (t *Table) qualifyTwins() {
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

// isSentence reports a row of running text.
func (l layout) isSentence(row int) bool {
	if l.spaced {
		return l.valued[0] == 0 && !Missing(l.Text(row, 0))
	}
	return l.used(row) == 1 && l.width > 1 && (l.valued[0] == 0 || strings.Count(l.Text(row, 0), " ") > 1)
}
