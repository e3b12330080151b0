package output

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

func writeText(w io.Writer, tables []*Table) error {
	out := bufio.NewWriter(w)
	for i, t := range tables {
		if i > 0 {
			fmt.Fprintln(out)
		}
		if len(tables) > 1 && t.Name != "" {
			fmt.Fprintln(out, Printable(t.Name))
		}
		columns := make([][]string, len(t.Columns))
		for c := range columns {
			columns[c] = t.aligned(c)
		}
		line := make([]string, len(columns))
		for r := range len(t.Rows) + 1 {
			for c := range columns {
				line[c] = columns[c][r]
			}
			fmt.Fprintln(out, strings.TrimRight(strings.Join(line, "  "), " "))
		}
	}
	return out.Flush()
}

// aligned returns a column's header and cells at one width: to the right if it holds numbers.
func (t *Table) aligned(column int) []string {
	cells := []string{Printable(t.Columns[column].Header)}
	verb, numeric := t.Columns[column].Verb, false
	for _, row := range t.Rows {
		text := ""
		switch cell := plain(row, column).(type) {
		case nil:
		case string:
			text = Printable(cell)
		case bool:
			text = "no"
			if cell {
				text = "yes"
			}
		case float64:
			numeric = true
			if _, ok := row[column].(Percent); ok {
				text = fmt.Sprintf(cmp.Or(verb, "%.1f"), 100*cell) + " %"
			} else if verb != "" {
				text = fmt.Sprintf(verb, cell)
			} else {
				text = Rounded(cell)
			}
		default:
			text, numeric = fmt.Sprint(cell), true
		}
		cells = append(cells, text)
	}
	widest := 0
	for _, cell := range cells {
		widest = max(widest, screenWidth(cell))
	}
	for i, cell := range cells {
		padding := strings.Repeat(" ", widest-screenWidth(cell))
		if numeric {
			cells[i] = padding + cell
		} else {
			cells[i] = cell + padding
		}
	}
	return cells
}

// Rounded formats a number for reading: five significant digits, or all of its whole part.
func Rounded(v float64) string {
	if size := math.Abs(v); size >= 1e4 && size < 1e9 {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', 5, 64)
}

// Printable replaces control characters, so that a name from a file cannot steer the terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

func screenWidth(text string) int {
	n := 0
	for _, r := range text {
		switch kind := width.LookupRune(r).Kind(); {
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		case !unicode.Is(unicode.Mn, r):
			n++
		}
	}
	return n
}
