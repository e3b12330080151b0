package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/units"
)

// sampleRows bounds the rows from which the shape of a table is judged.
const sampleRows = 300

// A layout finds the header and the data among the rows of a grid.
type layout struct {
	*Grid
	// valued lists the columns whose body is mostly numbers or dates.
	valued []int
	// width is the usual width of a row of the body.
	width int
}

func isValue(text string) bool {
	if _, ok := scanNumber(text); ok {
		return true
	}
	_, ok := scanStamp(text)
	return ok
}

// layOut sets the table's columns and rows.
func (t *Table) layOut() error {
	l := newLayout(t.grid)
	t.numeric = len(l.valued) > 0
	header, first := l.findHeader()
	var names []string
	if header >= 0 {
		names = l.names(header)
	} else if t.Headless = true; t.options.Headless {
		names = make([]string, l.used(first))
	} else {
		return fmt.Errorf("%s: the table has no header: put a row of column names above the numbers", t.place(first))
	}
	for row := 0; row != header && row < min(first, sampleRows); row++ {
		t.Preamble = append(t.Preamble, l.Row(row))
	}
	if err := t.takeRows(l, header, first, len(names)); err != nil {
		return err
	}
	if len(t.rows) == 0 {
		return fmt.Errorf("%s has a header but no rows of data", t.Name())
	}
	t.nameColumns(l, names, header, first)
	return nil
}

func newLayout(g *Grid) layout {
	l := layout{Grid: g}
	// The body is the commonest width among rows with values. Sampling the
	// whole file keeps a long preamble from outweighing it.
	step := g.Rows()/sampleRows + 1
	weights := map[int]int{}
	var rows []int
	for row := 0; row < g.Rows(); row += step {
		values := 0
		for c := range g.Width(row) {
			if isValue(g.Text(row, c)) {
				values++
			}
		}
		if values > 0 && !l.isRemark(row) {
			rows = append(rows, row)
		}
		used := g.used(row)
		if weights[used] += 1 + 4*values; weights[used] > weights[l.width] || weights[used] == weights[l.width] && used > l.width {
			l.width = used
		}
	}
	rows = slices.DeleteFunc(rows, func(row int) bool { return 2*g.used(row) < l.width })
	for c := range l.width {
		values, words := 0, 0
		for _, row := range rows {
			if text := g.Text(row, c); isValue(text) {
				values++
			} else if !Missing(text) {
				words++
			}
		}
		if values > 0 && values >= words {
			l.valued = append(l.valued, c)
		}
	}
	return l
}

// count returns how many of a row's valued columns hold values, and how many words.
func (l layout) count(row int) (values, words int) {
	for _, c := range l.valued {
		if c >= l.Width(row) {
			break
		}
		if text := l.Text(row, c); isValue(text) {
			values++
		} else if !Missing(text) {
			words++
		}
	}
	return values, words
}

// isRemark reports a row that is marked as a comment, or a Markdown fence.
func (l layout) isRemark(row int) bool {
	text := l.Text(row, 0)
	switch {
	case strings.HasPrefix(text, "```"):
		return true
	case text == "" || Missing(text) || !strings.HasPrefix(text, "#") && !strings.HasPrefix(text, "//") && text[0] != '!' && text[0] != '%':
		return false
	case len(text) == 1 || text[1] == ' ' || l.used(row) == 1:
		return true
	}
	// "#1" can be a name, but not in a column of numbers.
	return len(l.valued) > 0 && l.valued[0] == 0
}

// isTitle reports a sentence that spaces have split, and which may hold a number: "Loads of the 15 MW turbine".
func (l layout) isTitle(row int) bool {
	return l.spaced && l.used(row) != l.width && !isValue(l.Text(row, 0)) && !l.isUnits(row)
}

// isFull reports a row with text over most of the table's columns.
func (l layout) isFull(row int) bool {
	filled := 0
	for _, c := range l.valued {
		if l.Text(row, c) != "" {
			filled++
		}
	}
	return 2*filled > len(l.valued) || 2*filled == len(l.valued) && l.used(row) >= l.width
}

// isUnits reports a row whose cells are mostly units.
func (l layout) isUnits(row int) bool {
	unitCells, others := 0, 0
	for _, cell := range l.Row(row) {
		if unit := bare(cell); cell != "" && (unit != cell || units.Known(unit) && !isValue(unit)) {
			unitCells++
		} else if cell != "" {
			others++
		}
	}
	return unitCells > others || unitCells == others && unitCells > 0 && !l.hasNames(row)
}

// hasNames reports a row with a cell that reads like a header with its unit.
func (l layout) hasNames(row int) bool {
	return slices.ContainsFunc(l.Row(row), func(cell string) bool {
		_, unit := units.SplitHeader(cell)
		return unit != ""
	})
}

// bare takes the brackets off a unit.
func bare(cell string) string {
	if n := len(cell); n >= 2 && (cell[0] == '[' && cell[n-1] == ']' || cell[0] == '(' && cell[n-1] == ')') {
		return strings.TrimSpace(cell[1 : n-1])
	}
	return cell
}

// findHeader returns the row of names, or -1, and the first row of data.
func (l layout) findHeader() (header, first int) {
	if l.Text(0, 0) == "TOA5" && l.Rows() >= 4 {
		return 1, 4 // a Campbell logger's station, names, units and statistics
	}
	if len(l.valued) == 0 {
		for header < l.Rows()-1 && (l.used(header) < l.width || l.isRemark(header)) {
			header++
		}
		return header, header + 1
	}
	start := -1
	for row := 0; row < l.Rows() && (start < 0 || row < start+sampleRows/3); row++ {
		if values, words := l.count(row); values == 0 || values < words || l.isRemark(row) || l.isTitle(row) && row+1 < l.Rows() {
			continue
		}
		// Values with no header over them may be an export's details, such as "Height, 80".
		if header, first = l.headerOver(row); header >= 0 {
			if start < 0 || !l.isFull(start) || l.used(start) < l.width || l.width <= 2 && !isValue(l.Text(start, 0)) {
				return header, first
			}
			break
		}
		if start < 0 || !l.isFull(start) && l.isFull(row) {
			start = row
		}
	}
	start = max(start, 0)
	// A header may name its columns by numbers, such as heights or sectors.
	if _, words := l.count(start); words > 0 {
		return start, start + 1
	}
	return -1, start
}

// headerOver looks for the header in the rows above a row of values.
func (l layout) headerOver(data int) (header, first int) {
	header, first = -1, data
	for row := data - 1; row >= 0 && row >= data-sampleRows/10; row-- {
		values, words := l.count(row)
		switch {
		case l.isRemark(row):
			// NumPy writes its header as a comment.
			if header < 0 && values == 0 && len(l.names(row)) == l.width && l.width > 1 && !l.hasPlainHeader(row) {
				header = row
				if !l.isUnits(row) {
					return header, first
				}
			} else if header >= 0 && l.isRemark(header) && len(l.names(row)) == l.width {
				return row, first
			}
		case values > 0 && values >= words:
			return header, first
		case words == 0 && header < 0 && !l.isUnits(row):
			first = row // its values are all missing
		case header >= 0 && (l.isTitle(row) || !l.isFull(row) || l.used(row) < l.used(header) && !l.isUnits(header)):
			return header, first
		case l.isUnits(row) && (words == 0 || !l.isFull(row)):
		case l.isFull(row):
			if header >= 0 && !l.isUnits(header) && l.repeats(row) {
				return header, first
			}
			// Units, or a row of "Avg" and "Std", may have the true names above them.
			if header = row; !l.isUnits(row) && !l.repeats(row) {
				return header, first
			}
		}
	}
	return header, first
}

// hasPlainHeader reports whether the nearest row above a remark that is no remark can be the header.
func (l layout) hasPlainHeader(remark int) bool {
	for row := remark - 1; row >= max(0, remark-sampleRows/10); row-- {
		if !l.isRemark(row) {
			return l.isFull(row)
		}
	}
	return false
}

// repeats reports a row in which fewer than two thirds of the cells are distinct.
func (l layout) repeats(row int) bool {
	cells := slices.DeleteFunc(l.Row(row), func(cell string) bool { return cell == "" })
	all := len(cells)
	slices.Sort(cells)
	return 3*len(slices.Compact(cells)) < 2*all
}

// names returns a row's cells without the mark of a comment.
func (l layout) names(row int) []string {
	cells := l.Row(row)
	if l.isRemark(row) && (cells[0] != "#" || l.spaced) {
		if cells[0] = strings.TrimLeft(cells[0], "#!%/ "); cells[0] == "" && l.spaced {
			cells = cells[1:]
		}
	}
	return cells
}
