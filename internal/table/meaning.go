package table

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/header"
	"github.com/load-response/lrm/internal/units"
)

// ColumnFor describes a column by its header alone.
func ColumnFor(header string) (c Column) {
	c.setHeader(header)
	return c
}

// setHeader gives a column the name and the unit of a header.
func (c *Column) setHeader(text string) {
	name, unit := units.SplitHeader(text)
	c.Name = name
	c.setUnit(unit)
	if unit != "" && c.Unit == "" { // as in "Flap [kNm] [m=10]"
		c.Name, c.Unit = units.SplitHeader(name)
	}
}

// setUnit takes the text that stands where a unit belongs. It may say more, as "kNm, m=10" does.
func (c *Column) setUnit(text string) {
	c.Unit = text
	if text == "" || units.Known(text) {
		return
	}
	if h := header.Parse("[" + text + "]"); h.Kind != "" || h.Wohler+h.Cycles+h.Frequency > 0 || h.Amplitude {
		c.Unit = h.Unit
		c.Detail = strings.TrimSpace("[" + text + "] " + c.Detail)
	}
}

// Says returns what a column's name says, filled in from the other rows of its header.
func (c Column) Says() header.Header {
	h := header.Parse(c.Name)
	if c.Detail != "" {
		h = h.Or(header.Parse(c.Detail))
	}
	h.Unit = cmp.Or(c.Unit, h.Unit)
	return h
}

// UnitOf returns the unit that a column states. One within its name, as in "U_kmh", counts only if it converts to one
// of the examples.
func (c Column) UnitOf(examples ...string) string {
	if c.Unit != "" || c.Fractions {
		return c.Unit
	}
	if unit := c.Says().Unit; units.Measures(unit, examples...) {
		return unit
	}
	return ""
}

// PlainUnit is UnitOf for a column of any quantity. A single letter is too often something else, so it never counts.
func (c Column) PlainUnit() string {
	unit := c.UnitOf("Nm", "N", "W", "Wh", "Pa", "m/s", "deg", "Hz", "m/s2", "%")
	if c.Unit == "" && len(unit) == 1 && unit != "%" {
		return ""
	}
	return unit
}

// PreambleLines returns the rows above the header as text. A row of one word and a number reads "word=number".
func (t *Table) PreambleLines() []string {
	var lines []string
	for _, row := range t.Preamble {
		line := t.grid.joinCells(row, " ")
		if cells := strings.Fields(line); len(cells) == 2 && isValue(cells[1]) {
			line = strings.TrimRight(cells[0], ":=") + "=" + cells[1]
		}
		lines = append(lines, line)
	}
	return lines
}

// joinCells makes a line of a row. Running text gets its commas back, and a name and its value get a blank.
func (g *Grid) joinCells(row []string, blank string) string {
	row = slices.DeleteFunc(slices.Clone(row), func(cell string) bool { return cell == "" })
	isPair := len(row) > 1 && len(row) <= 3 && (isValue(row[0]) || isValue(row[1]))
	if separator := g.separator; !isPair && (separator == ',' || separator == ';') {
		return strings.Join(row, string(separator)+" ")
	}
	return strings.Join(row, blank)
}

// SpeedUnitAbove looks above the header for a unit of speed other than m/s, and returns it with its line. It is
// stated if the line says that it is the unit, and no line mentions another.
func (t *Table) SpeedUnitAbove() (unit, line string, isStated bool) {
	var factors []float64
	for _, text := range t.PreambleLines() {
		if imperial.MatchString(text) && !isStated {
			line = text
		}
		for _, found := range header.UnitsIn(text, "m/s") {
			factor, _ := units.Convert(found, "m/s")
			if !slices.Contains(factors, factor) {
				factors = append(factors, factor)
			}
			if factor != 1 && !isStated {
				unit, line, isStated = found, text, statesUnit.MatchString(text) && !former.MatchString(text)
			}
		}
	}
	return unit, line, isStated && len(factors) == 1
}

var (
	statesUnit = regexp.MustCompile(`(?i)\bunits?\b|\bspeeds? (are |is )?in\b`)
	former     = regexp.MustCompile(`(?i)original|raw|source|convert|former|logger|native`)
	imperial   = regexp.MustCompile(`(?i)\bunits?\W+(english|imperial|us\b)`)
)
