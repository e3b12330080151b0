package table

import (
	"fmt"
	"slices"
	"strings"
)

// takeRows chooses the rows of data, and checks that each fits under the header.
func (t *Table) takeRows(l layout, h headerRows, first, named int) error {
	header, end := h.names, t.trimFooter(l, first)
	for _, row := range h.levels {
		named = max(named, min(l.usedWidth(row), l.width))
	}
	allowed := named
	if header >= 0 && l.width > named {
		allowed = max(named, l.Width(header)) // the last columns have no names
	}
	for row := max(header+1, first-marginRows); row < first && !l.isTOA5(); row++ {
		if l.isComment(row) || l.isUnits(row) || h.has(row) {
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
		t.rows = append(t.rows, int32(row))
	}
	t.dropSummaries(l)
	for _, row := range t.rows {
		if n := l.usedWidth(int(row)); n > allowed && t.Sheet == "" {
			return fmt.Errorf("%s: the row has %d cells, but the table has %d columns: look for a missing name, "+
				"or for a separator or decimal comma inside a cell", t.location(int(row)), n, named)
		}
		if n := l.Width(int(row)); n < named && t.Sheet == "" {
			return fmt.Errorf("%s: the row has %d of the table's %d cells: the file may be cut short, "+
				"or a separator is missing", t.location(int(row)), n, named)
		}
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

// trimFooter returns the end of the data, before any closing remarks.
func (t *Table) trimFooter(l layout, first int) int {
	end := l.Rows()
	for ; t.numeric && end > first+1 && end > l.Rows()-marginRows; end-- {
		row := end - 1
		values, _ := l.count(row)
		switch {
		case l.isComment(row):
		case values == 0 && l.isSentence(row):
			t.warnf(row, "the closing remark %s is left out", l.quoteRow(row))
		default:
			return end
		}
	}
	return end
}

// isSentence reports whether a row is running text.
func (l layout) isSentence(row int) bool {
	if l.spaced {
		return l.valueColumns[0] == 0 && !Missing(l.Text(row, 0))
	}
	return l.usedWidth(row) == 1 && l.width > 1 && (l.valueColumns[0] == 0 || strings.Count(l.Text(row, 0), " ") > 1)
}
