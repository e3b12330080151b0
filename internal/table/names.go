package table

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/header"
	"github.com/load-response/lrm/internal/units"
)

// maxLevels is the most rows above the names that can belong to the header.
const maxLevels = 4

// headerRows are the rows that describe the columns. An index that they lack is -1.
type headerRows struct {
	// names is the main row. levels holds it and the other rows of words, from the top.
	names  int
	levels []int
	// facts are rows such as "m, 4, 4, 10".
	facts []int
	// index names the first columns only, as pandas does under a header of several rows.
	units, index, section int
}

func (h headerRows) has(row int) bool {
	return row == h.units || row == h.index || slices.Contains(h.levels, row) || slices.Contains(h.facts, row)
}

// findHeaderRows finds the rows around that of the names. It also returns the first row of data.
func (l layout) findHeaderRows(names, first int) (headerRows, int) {
	h := headerRows{names: names, units: -1, index: -1, section: -1}
	if names < 0 {
		return h, first
	}
	h.levels = []int{names}
	if l.isTOA5() {
		h.units = names + 1
		return h, first
	}
	for row := names - 1; row >= max(names-maxLevels, 0) && l.Line(row)+1 == l.Line(row+1); row-- {
		if row == names-1 && !l.isComment(row) && !l.spaced {
			h.section = row
		}
		if l.isFact(row) {
			h.facts = append(h.facts, row)
		} else if l.isLevel(row) {
			h.levels = slices.Insert(h.levels, 0, row)
		} else {
			break
		}
	}
	for row := names + 1; row <= first && row+1 < l.Rows(); row++ {
		switch {
		case l.isIndex(row, h.levels):
			h.index, first = row, max(first, row+1)
		case row == first:
		case l.isFact(row):
			h.facts = append(h.facts, row)
		case l.isUnits(row):
			if h.units < 0 {
				h.units = row
			}
		case l.isLevel(row) && (l.qualifies(row) || l.isRepetitive(names)):
			h.levels = append(h.levels, row)
		}
	}
	return h, first
}

// isLevel reports whether a row has words over the columns, unlike a title or a line such as "Site, Horns Rev".
func (l layout) isLevel(row int) bool {
	used := l.usedWidth(row)
	if l.isComment(row) || l.spaced && used != l.width || slices.ContainsFunc(l.Row(row), isValue) {
		return false
	}
	return used > 2 || used == 2 && (l.width == 2 || l.Text(row, 0) == "")
}

// qualifies reports whether most of a row's cells are words such as "mean" and "DEL".
func (l layout) qualifies(row int) bool {
	balance := 0
	for _, cell := range l.Row(row) {
		if header.Parse(cell).OnlyQualifies() {
			balance++
		} else if cell != "" {
			balance--
		}
	}
	return balance >= 0
}

// isIndex reports whether a row names the first columns, where the row above has nothing or the name of its level.
func (l layout) isIndex(row int, levels []int) bool {
	cells := l.Row(row)
	if len(levels) < 2 || len(cells) >= l.width || l.isComment(row) || l.isUnits(row) {
		return false
	}
	above := levels[len(levels)-1]
	for c, cell := range cells {
		if name := l.Text(above, c); cell == "" || isValue(cell) || name != "" && !levelName.MatchString(name) {
			return false
		}
	}
	return true
}

var (
	// levelName matches what pandas writes at the start of a row of the header.
	levelName = regexp.MustCompile(
		`(?i)^(stats?|statistics?|moments?|metrics?|channels?|sensors?|variables?|level.?\d)$`)
	unnamed = regexp.MustCompile(`^Unnamed: \d+_level_\d+$`)
	// roleTitle matches a title that tells inputs from outputs, and so is no part of a name.
	roleTitle = regexp.MustCompile(`(?i)input|output|result`)
)

// factLabel returns the name of the number that a row gives for each column, such as "m=", or "".
func (l layout) factLabel(row int) string {
	label := l.Text(row, 0)
	for c := 1; label == "" && c < l.Width(row); c++ {
		label = l.Text(row, c)
	}
	if l.Text(row, 0) == "" && !slices.ContainsFunc(l.Row(row), isNoHeight) {
		return "height="
	}
	name, unit := units.SplitHeader(strings.TrimRight(label, ":= "))
	switch key := Key(name); {
	case slices.Contains([]string{"m", "wohler", "wöhler", "woehler", "wohlerexponent", "wöhlerexponent",
		"woehlerexponent", "exponent", "slope", "snslope"}, key):
		return "m="
	case key == "neq" || key == "nref":
		return "Neq="
	case key == "feq":
		return "feq="
	case key == "height" && (unit == "" || unit == "m"):
		return "height="
	}
	return ""
}

// isNoHeight reports whether a cell holds something other than a length with its unit, such as "80 m".
func isNoHeight(cell string) bool {
	n, ok := scanNumber(cell)
	return cell != "" && (!ok || n.suffix != "m" && n.suffix != "ft")
}

// isFact reports whether a row of the header gives a number for each column, as "m, 4, 4, 10" does.
func (l layout) isFact(row int) bool {
	if l.Width(row) < l.width || l.width <= 2 || l.factLabel(row) == "" || !slices.ContainsFunc(l.Row(row), isValue) {
		return false
	}
	// A turbine or a run may be named M.
	if values, _ := l.count(row); len(l.Text(row, 0)) == 1 && values == len(l.valueColumns) {
		return false
	}
	isNames := func(row int) bool { return row >= 0 && row < l.Rows() && l.isLevel(row) }
	return isNames(row-1) || isNames(row+1) || isNames(row-2) && l.factLabel(row-1) != ""
}

// spread returns a row's cells, with each title repeated over its columns. A workbook's merged cells show how far
// a title reaches. Otherwise it reaches to the next, if toNext is set.
func (l layout) spread(row, width int, toNext bool) []string {
	cells := make([]string, width)
	if row < 0 {
		return cells
	}
	copy(cells, l.names(row))
	merged := l.across[l.Line(row)]
	for c := range cells {
		inMerge := slices.ContainsFunc(merged, func(s span) bool { return s.first < c && c <= s.last })
		if unnamed.MatchString(cells[c]) {
			cells[c] = ""
		} else if c > 0 && cells[c] == "" && (inMerge || toNext && merged == nil) {
			cells[c] = cells[c-1]
		}
	}
	return cells
}

// nameColumns describes each column, and drops those with neither name nor content.
func (t *Table) nameColumns(l layout, h headerRows) {
	width := l.width
	if h.names >= 0 {
		width = max(width, len(l.names(h.names)))
	}
	names, details := l.joinLevels(h, width)
	unitRow := l.spread(h.units, width, false)
	var sections []string
	if h.section >= 0 {
		sections = l.Row(h.section)
	}
	section := ""
	for c := range width {
		if c < len(sections) {
			section = cmp.Or(sections[c], section)
		}
		isFilled := func(row int32) bool { return l.Text(int(row), c) != "" }
		if names[c] == "" && !slices.ContainsFunc(t.rows, isFilled) {
			continue
		}
		column := Column{Detail: details[c], Section: section, gridColumn: c}
		column.setHeader(names[c])
		// People write a dash where they know no unit, so it does not mean a pure number.
		if unit := trimBrackets(unitRow[c]); column.Unit == "" && unit != "-" && unit != "–" {
			column.setUnit(unit)
		}
		t.Columns = append(t.Columns, column)
		t.unitFromCells(len(t.Columns) - 1)
	}
}

// joinLevels returns each column's header, and what its other rows add. The main row is the header, unless it is
// empty, repeats another's or is a bare "mean". Then the levels make it together, as "Blade Mx" and "Tower Mx".
func (l layout) joinLevels(h headerRows, width int) (names, details []string) {
	names, details = make([]string, width), make([]string, width)
	if h.names < 0 {
		return names, details
	}
	var own, spread [][]string
	for i, row := range h.levels {
		own = append(own, l.spread(row, width, false))
		spread = append(spread, l.spread(row, width, i+1 < len(h.levels)))
	}
	lowest, main := own[len(own)-1], slices.Index(h.levels, h.names)
	count := map[string]int{}
	for _, name := range spread[main] {
		count[name]++
	}
	for c := range width {
		levels := spread
		if lowest[c] == "" {
			levels = own // a title does not reach over a column that has nothing under it
		}
		name := levels[main][c]
		joins := len(levels) > 1 && (name == "" || count[name] > 1 || header.Parse(name).OnlyQualifies())
		var parts, others []string
		for i, level := range levels {
			if i == main || joins && (count[name] > 1 && name != "" || !roleTitle.MatchString(level[c])) {
				parts = append(parts, level[c])
			} else {
				others = append(others, level[c])
			}
		}
		names[c], details[c] = joinNames(parts), joinNames(others)
	}
	if len(h.levels) > 1 && levelName.MatchString(lowest[0]) && slices.Contains(l.valueColumns, 0) {
		names[0], details[0] = "", ""
	}
	if h.index >= 0 {
		copy(names, l.Row(h.index))
		clear(details[:l.usedWidth(h.index)])
	}
	for _, row := range h.facts {
		for c, cell := range l.spread(row, width, false) {
			if isValue(cell) {
				details[c] = strings.TrimSpace(details[c] + " " + l.factLabel(row) + cell)
			}
		}
	}
	return names, details
}

// joinNames puts the parts of a header together, with any unit last.
func joinNames(parts []string) string {
	if len(parts) == 1 {
		return parts[0]
	}
	var names []string
	unit := ""
	for _, part := range parts {
		if name, own := units.SplitHeader(part); name != "" && !slices.Contains(names, name) {
			names = append(names, name)
			unit = cmp.Or(own, unit)
		}
	}
	return units.Header(strings.Join(names, " "), unit)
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
