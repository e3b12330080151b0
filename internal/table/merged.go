package table

import (
	"cmp"
	"fmt"
	"slices"
	"sort"
	"strconv"
	"strings"
)

// maxMerges limits the memory that a sheet's merged cells can take.
const maxMerges = 1_000_000

// A span is a run of lines, rows or columns, with both its ends.
type span struct{ first, last int }

// A merge is a cell that is merged over several lines of a sheet. The workbook holds its value in the first.
type merge struct {
	column int
	lines  span
}

// addMerge records a range such as "D4:D5".
func (g *Grid) addMerge(reference string) error {
	from, to, _ := strings.Cut(reference, ":")
	m := merge{column: columnOf(from, -1), lines: span{lineOf(from), lineOf(to)}}
	if last := columnOf(to, -1); last > m.column && m.lines.first <= maxPreambleRows {
		if g.across == nil {
			g.across = map[int][]span{}
		}
		if spans := g.across[m.lines.first]; len(spans) < MaxColumns/2 && len(g.across) <= marginRows {
			g.across[m.lines.first] = append(spans, span{m.column, last})
		}
	}
	if m.column < 0 || m.lines.last <= m.lines.first {
		return nil
	}
	if len(g.merges) >= maxMerges {
		return fmt.Errorf("the sheet has more than the limit of %d merged cells", maxMerges)
	}
	g.merges = append(g.merges, m)
	return nil
}

// lineOf returns the line of a reference such as "AB12", or 0.
func lineOf(reference string) int {
	line, _ := strconv.Atoi(strings.TrimLeft(reference, "ABCDEFGHIJKLMNOPQRSTUVWXYZ"))
	return line
}

// FillMerged gives each merged cell's value to all its rows. It leaves out the cells
// that start above the first row of data, which are titles and headers.
func (g *Grid) FillMerged(first int) {
	g.filled = nil
	for _, m := range g.merges {
		top := sort.Search(g.Rows(), func(row int) bool { return g.Line(row) >= m.lines.first })
		end := sort.Search(g.Rows(), func(row int) bool { return g.Line(row) > m.lines.last })
		if top < first || top >= end || g.Line(top) != m.lines.first {
			continue
		}
		if g.filled == nil {
			g.filled = map[int][]span{}
		}
		g.filled[m.column] = append(g.filled[m.column], span{top, end - 1})
	}
	for _, spans := range g.filled {
		slices.SortFunc(spans, func(a, b span) int { return cmp.Compare(a.first, b.first) })
	}
}

// holder returns the row that holds a cell's value. That is its own, unless the cell is merged.
func (g *Grid) holder(row, column int) int {
	spans := g.filled[column]
	i := sort.Search(len(spans), func(i int) bool { return spans[i].first > row }) - 1
	if i >= 0 && row <= spans[i].last {
		return spans[i].first
	}
	return row
}
