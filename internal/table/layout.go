package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/units"
)

// Limits on the searches of this file, which keep a huge file quick to read. They were chosen by trial.
const (
	// sampleRows is the number of rows from which the shape of a table is judged.
	sampleRows = 300
	// headerSearchRows is how far the search for a header continues below the first row of values.
	headerSearchRows = 100
	// marginRows is how far above the data a header is looked for, and how long a footer may be.
	marginRows = 30
	// maxPreambleRows is how many rows above the header are kept. A logger with many sensors writes over 500.
	maxPreambleRows = 5000
)

// valueWeight is how much more a value counts than a row when the width of the body is chosen. It was chosen by trial.
const valueWeight = 4

// A layout finds the header and the data among the rows of a grid.
type layout struct {
	*Grid
	// valueColumns lists the columns whose body is mostly numbers or dates.
	valueColumns []int
	// width is the usual width of a row of the body.
	width int
	// from is the first row that can be the header.
	from int
}

// isValue reports whether a text is a number or a date.
func isValue(text string) bool {
	if _, ok := scanNumber(text); ok || text == unsaved {
		return true
	}
	_, ok := scanStamp(text)
	return ok
}

// findLayout sets the table's columns and rows.
func (t *Table) findLayout() error {
	l := newLayout(t.grid)
	t.numeric = len(l.valueColumns) > 0
	header, first := l.findHeader()
	t.Headless = header < 0
	var names []string
	switch {
	case header >= 0:
		names = l.names(header)
	case t.options.Headless:
		names = make([]string, l.usedWidth(first))
	default:
		return fmt.Errorf("%s: the table has no header: put a row of column names above the numbers", t.location(first))
	}
	rows, first := l.findHeaderRows(header, first)
	for row := 0; row != header && row < min(first, maxPreambleRows); row++ {
		if !rows.has(row) || row == rows.section && !l.isFact(row) {
			t.Preamble = append(t.Preamble, l.Row(row))
		}
	}
	if err := t.takeRows(l, rows, first, len(names)); err != nil {
		return err
	}
	if len(t.rows) == 0 {
		return fmt.Errorf("%s has a header but no rows of data", t.Name())
	}
	t.grid.FillMerged(first)
	t.nameColumns(l, rows)
	l.legendIn(t.Preamble).Apply(t)
	t.warnOfUnsaved()
	t.warnOfHidden()
	return nil
}

func newLayout(g *Grid) layout {
	l := layout{Grid: g}
	// The width of the body is the most common one among rows with values. The sample spans
	// the whole file, so that a long preamble cannot outweigh the body.
	l.from = l.afterDetails()
	step := (g.Rows()-l.from)/sampleRows + 1
	weights := map[int]int{}
	var rows []int
	for row := l.from; row < g.Rows(); row += step {
		values := 0
		for c := range g.Width(row) {
			if isValue(g.Text(row, c)) {
				values++
			}
		}
		if values > 0 && !l.isComment(row) {
			rows = append(rows, row)
		}
		used := g.usedWidth(row)
		weights[used] += 1 + valueWeight*values
		if weights[used] > weights[l.width] || weights[used] == weights[l.width] && used > l.width {
			l.width = used
		}
	}
	rows = slices.DeleteFunc(rows, func(row int) bool { return 2*g.usedWidth(row) < l.width })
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
			l.valueColumns = append(l.valueColumns, c)
		}
	}
	return l
}

// count returns how many of a row's cells in the value columns hold values, and how many hold words.
func (l layout) count(row int) (values, words int) {
	for _, c := range l.valueColumns {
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

// isComment reports whether a row is marked as a comment, or is a Markdown fence.
func (l layout) isComment(row int) bool {
	text := l.Text(row, 0)
	if strings.HasPrefix(text, "```") {
		return true
	}
	if Missing(text) {
		return false
	}
	marked := text[0] == '#' || text[0] == '!' || text[0] == '%' || strings.HasPrefix(text, "//")
	if !marked {
		return false
	}
	if len(text) == 1 || text[1] == ' ' || l.usedWidth(row) == 1 {
		return true
	}
	// "#1" can be a name, but not in a column of numbers.
	return len(l.valueColumns) > 0 && l.valueColumns[0] == 0
}

// isTOA5 reports whether the file comes from a Campbell logger. Its first four
// rows hold the station, the names, the units and the statistics.
func (l layout) isTOA5() bool { return l.Text(0, 0) == "TOA5" }

// isTitle reports whether a row is a sentence that was split at its spaces. It may
// hold a number, as "Loads of the 15 MW turbine" does.
func (l layout) isTitle(row int) bool {
	return l.spaced && l.usedWidth(row) != l.width && !isValue(l.Text(row, 0)) && !l.isUnits(row)
}

// isFull reports whether a row has text in most of the value columns.
func (l layout) isFull(row int) bool {
	filled := 0
	for _, c := range l.valueColumns {
		if l.Text(row, c) != "" {
			filled++
		}
	}
	return 2*filled > len(l.valueColumns) || 2*filled == len(l.valueColumns) && l.usedWidth(row) >= l.width
}

// isUnits reports whether most of a row's cells are units.
func (l layout) isUnits(row int) bool {
	unitCells, others := 0, 0
	for _, cell := range l.Row(row) {
		if cell == "" {
			continue
		}
		unit := trimBrackets(cell)
		bracketed := unit != cell
		if bracketed || units.Known(unit) && !isValue(unit) {
			unitCells++
		} else {
			others++
		}
	}
	return unitCells > others || unitCells == others && unitCells > 0 && !l.hasNames(row)
}

// hasNames reports whether a row has a cell that holds a name with its unit.
func (l layout) hasNames(row int) bool {
	return slices.ContainsFunc(l.Row(row), func(cell string) bool {
		_, unit := units.SplitHeader(cell)
		return unit != ""
	})
}

// trimBrackets takes the brackets off a unit.
func trimBrackets(cell string) string {
	if n := len(cell); n >= 2 && (cell[0] == '[' && cell[n-1] == ']' || cell[0] == '(' && cell[n-1] == ')') {
		return strings.TrimSpace(cell[1 : n-1])
	}
	return cell
}

// findHeader returns the row of names, or -1, and the first row of data.
func (l layout) findHeader() (header, first int) {
	if l.isTOA5() && l.Rows() >= 4 {
		return 1, 4
	}
	if len(l.valueColumns) == 0 {
		for header < l.Rows()-1 && (l.usedWidth(header) < l.width || l.isComment(header)) {
			header++
		}
		return header, header + 1
	}
	start := -1 // the first row of values that has no header above it
	for row := l.from; row < l.Rows() && (start < 0 || row < start+headerSearchRows); row++ {
		if !l.isData(row) {
			continue
		}
		if (start < 0 || l.isDetail(start)) && l.isNumberedHeader(row) {
			return row, row + 1
		}
		header, first = l.headerAbove(row)
		if header >= 0 {
			if start < 0 || l.isDetail(start) {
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

// afterDetails returns the first row after the short ones, such as "Height: 80", with which a logger describes
// its sensors above a wide table. It returns 0 for any other file.
func (l layout) afterDetails() int {
	const mostCells = 3
	last := -1 // of the short rows
	for row := 0; ; row++ {
		if l.usedWidth(row) > mostCells && !slices.ContainsFunc(l.Row(row), isValue) && row+1 < l.Rows() &&
			l.Width(row+1) >= l.usedWidth(row) && isValue(l.Text(row+1, 0)) {
			return last + 1
		}
		if isValue(l.Text(row, 0)) && l.usedWidth(row) > 1 || row+1 >= min(l.Rows(), maxPreambleRows) {
			return 0
		}
		if l.usedWidth(row) <= mostCells {
			last = row
		}
	}
}

// isNumberedHeader reports whether a row is like "File 15 17 26", or like the ",0,1,2" of a data frame.
func (l layout) isNumberedHeader(row int) bool {
	cells := l.names(row)
	if l.isInLegend(cells, row) {
		return true
	}
	starts := []string{"", "file", "files", "filename", "name", "run", "case", "channel", "channels", "id"}
	if len(cells) < 3 || len(cells) != l.width || row+1 == l.Rows() || !slices.Contains(starts, Key(cells[0])) ||
		l.Text(row+1, 0) == cells[0] || cells[0] == "" && row > 0 {
		return false
	}
	numbers := map[string]bool{}
	for _, cell := range cells[1:] {
		if cell == "" || strings.Trim(cell, "0123456789") != "" || numbers[cell] {
			return false
		}
		numbers[cell] = true
	}
	return row == 0 || !l.isLevel(row-1)
}

// isData reports whether a row holds mostly values, and is neither a comment nor a title.
func (l layout) isData(row int) bool {
	values, words := l.count(row)
	if values == 0 || values < words || l.isComment(row) || l.isFact(row) {
		return false
	}
	return row+1 == l.Rows() || !l.isTitle(row)
}

// isDetail reports whether a row of values above the header looks like a detail of an export, such as "Height, 80".
func (l layout) isDetail(row int) bool {
	if !l.isFull(row) || l.usedWidth(row) < l.width {
		return true
	}
	return l.width <= 2 && !isValue(l.Text(row, 0))
}

// headerAbove looks for the header in the rows above a row of values. Its results are those of findHeader.
func (l layout) headerAbove(data int) (header, first int) {
	header, first = -1, data
	for row := data - 1; row >= 0 && row >= data-marginRows; row-- {
		values, words := l.count(row)
		switch {
		case l.isComment(row):
			// NumPy writes its header as a comment.
			spansTable := len(l.names(row)) == l.width
			if header < 0 && values == 0 && spansTable && l.width > 1 && !l.hasPlainHeader(row) {
				header = row
				if !l.isUnits(row) {
					return header, first
				}
			} else if header >= 0 && l.isComment(header) && spansTable {
				return row, first
			}
		case l.isFact(row):
		case values > 0 && values >= words:
			return header, first
		case words == 0 && header < 0 && !l.isUnits(row):
			first = row // its values are all missing
		case header >= 0 && l.isPreamble(row, header):
			return header, first
		case l.isUnits(row) && (words == 0 || !l.isFull(row)): // the names are further up
		case l.isFull(row):
			if header >= 0 && !l.isUnits(header) && l.isRepetitive(row) {
				return header, first
			}
			// Units, or a row of "Avg" and "Std", may have the true names above them.
			header = row
			if !l.isUnits(row) && !l.isRepetitive(row) {
				return header, first
			}
		}
	}
	return header, first
}

// isPreamble reports whether a row above the header found so far cannot be a better header.
func (l layout) isPreamble(row, header int) bool {
	if l.isTitle(row) || !l.isFull(row) {
		return true
	}
	return l.usedWidth(row) < l.usedWidth(header) && !l.isUnits(header)
}

// hasPlainHeader reports whether the nearest ordinary row above a comment can be the header.
func (l layout) hasPlainHeader(comment int) bool {
	for row := comment - 1; row >= max(0, comment-marginRows); row-- {
		if !l.isComment(row) {
			return l.isFull(row)
		}
	}
	return false
}

// isRepetitive reports whether fewer than two thirds of a row's cells are distinct.
func (l layout) isRepetitive(row int) bool {
	cells := slices.DeleteFunc(l.Row(row), func(cell string) bool { return cell == "" })
	all := len(cells)
	slices.Sort(cells)
	return 3*len(slices.Compact(cells)) < 2*all
}

// names returns a row's cells without the comment mark.
func (l layout) names(row int) []string {
	cells := l.Row(row)
	if l.isComment(row) && (cells[0] != "#" || l.spaced) {
		cells[0] = strings.TrimLeft(cells[0], "#!%/ ")
		if cells[0] == "" && l.spaced {
			cells = cells[1:]
		}
	}
	return cells
}
