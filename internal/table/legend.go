package table

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/load-response/lrm/internal/header"
	"github.com/load-response/lrm/internal/units"
)

// A Legend gives the header of each numbered column.
type Legend map[int]string

const channelWord = `(?:ch|chan|channel|col|column|sensor|var)`

var (
	numberedName = regexp.MustCompile(`(?i)^` + channelWord + `?[ _.#]*(\d{1,5})$`)
	// legendLine matches "15: Wind speed [m/s]", and a row of a list of channels.
	legendLine = regexp.MustCompile(
		`(?i)^[\s#!%/"]*` + channelWord + `?[ _.#]*(\d{1,5})"?(\s*[:=,;|]|\s+-\s|\s)\s*(.+)`)
	nextEntry = regexp.MustCompile(`(?i)(?:[,;]|(\]))\s*(` + channelWord + `? ?\d+\s*[:=])`)
	wideSpace = regexp.MustCompile(`\t+| {2,}`)
	// blockLine matches a line of a logger's list of sensors, which has a block of lines for each.
	blockLine = regexp.MustCompile(`(?i)^(channel|description|height|units)[ #:]*[\t,;]*\s*(.*)`)
)

// Number returns the number of a column whose name has no other subject, such as "15" or "mean_ch15", or -1.
func (c Column) Number() int {
	match := numberedName.FindStringSubmatch(header.Parse(c.Name).Subject)
	if match == nil {
		return -1
	}
	number, _ := strconv.Atoi(match[1])
	return number
}

// ParseLegend reads lines that start with a column's number and go on with its name, and perhaps its unit.
// That includes HAWC2's .sel files. It also reads the blocks of an NRG logger, and skips any other line.
func ParseLegend(lines []string) Legend {
	legend := Legend{}
	block := -1 // the channel that the lines describe
	for _, line := range lines {
		if match := blockLine.FindStringSubmatch(strings.TrimSpace(line)); match != nil {
			if block = legend.addToBlock(block, strings.ToLower(match[1]), match[2]); block >= 0 {
				continue
			}
		}
		for entry := range strings.SplitSeq(nextEntry.ReplaceAllString(line, "$1\n$2"), "\n") {
			legend.addLine(entry)
		}
	}
	return legend
}

// addToBlock reads a line of a block, and returns the channel that the next line describes.
func (l Legend) addToBlock(block int, key, value string) int {
	if key == "channel" {
		number, err := strconv.Atoi(value)
		if err != nil {
			return -1
		}
		l[number] = fmt.Sprint("Ch", number)
		return number
	}
	if block < 0 || value == "" {
		return block
	}
	name, unit := units.SplitHeader(l[block])
	switch {
	case key == "units":
		unit = value
	case key == "height" && isDigit(value[len(value)-1]):
		name += " " + value + " m"
	default:
		name += " " + value
	}
	l[block] = units.Header(name, unit)
	return block
}

func (l Legend) addLine(line string) {
	match := legendLine.FindStringSubmatch(line)
	if match == nil {
		return
	}
	fields := wideSpace.Split(match[3], -1)
	if separator := strings.TrimSpace(match[2]); len(separator) == 1 && strings.Contains(",;|", separator) {
		fields = strings.Split(match[3], separator)
	}
	for i := range fields {
		fields[i] = Clean(strings.Trim(fields[i], `" `))
	}
	name, unit := units.SplitHeader(fields[0])
	if len(fields) > 1 && units.Known(trimBrackets(fields[1])) {
		unit = cmp.Or(unit, trimBrackets(fields[1]))
	}
	if number, _ := strconv.Atoi(match[1]); strings.ContainsFunc(name, unicode.IsLetter) && !isValue(name) {
		l[number] = units.Header(name, unit)
	}
}

// Apply names the numbered columns, which still answer to their old names. It returns how many it named.
func (l Legend) Apply(t *Table) (named int) {
	if len(l) == 0 {
		return 0
	}
	numbers := make([]int, len(t.Columns))
	owners := map[string][]int{} // the numbers that have each name
	for i, c := range t.Columns {
		numbers[i] = c.Number()
		if name, _ := units.SplitHeader(l[numbers[i]]); !slices.Contains(owners[name], numbers[i]) {
			owners[name] = append(owners[name], numbers[i])
		}
	}
	for i, number := range numbers {
		name, unit := units.SplitHeader(l[number])
		if name == "" {
			continue
		}
		if len(owners[name]) > 1 {
			name += fmt.Sprint(" #", number)
		}
		c := &t.Columns[i]
		before, after, _ := strings.Cut(c.Name, header.Parse(c.Name).Subject)
		c.Alias = c.Name
		c.Name = strings.TrimSpace(strings.Trim(before, "_ ") + " " + name + " " + strings.Trim(after, "_ "))
		c.Unit = cmp.Or(c.Unit, unit)
		named++
	}
	return named
}

// legendIn reads the rows above a header as a legend.
func (g *Grid) legendIn(rows [][]string) Legend {
	separator := "\t"
	if g.spaced {
		separator = " "
	}
	var lines []string
	for _, row := range rows {
		lines = append(lines, g.joinCells(row, separator))
	}
	return ParseLegend(lines)
}

// isInLegend reports whether a row consists of different numbers that the comments above it explain.
func (l layout) isInLegend(cells []string, row int) bool {
	if row == 0 || row > maxPreambleRows || row+1 == l.Rows() || !l.isComment(row-1) {
		return false
	}
	var above [][]string
	for r := range row {
		above = append(above, l.Row(r))
	}
	legend := l.legendIn(above)
	return !slices.ContainsFunc(cells, func(cell string) bool {
		number, err := strconv.Atoi(cell)
		isKnown := err == nil && legend[number] != ""
		delete(legend, number)
		return !isKnown
	})
}
