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

// Cell returns a cell as people read it, and whether it belongs on the right, as numbers do.
func (t *Table) Cell(row, column int) (text string, right bool) {
	verb := t.Columns[column].Verb
	switch cell := plain(t.Rows[row], column).(type) {
	case nil:
		return "", false
	case string:
		return Printable(cell), t.Columns[column].Right
	case bool:
		if cell {
			return "yes", false
		}
		return "no", false
	case float64:
		if _, ok := t.Rows[row][column].(Percent); ok {
			return fmt.Sprintf(cmp.Or(verb, "%.1f"), 100*cell) + " %", true
		}
		if verb != "" {
			return fmt.Sprintf(verb, cell), true
		}
		return Rounded(cell), true
	default:
		return fmt.Sprint(cell), true
	}
}

// aligned returns a column's header and cells at one width: to the right if it holds numbers.
func (t *Table) aligned(column int) []string {
	cells, numeric := []string{Printable(t.Columns[column].Header)}, false
	for row := range t.Rows {
		text, right := t.Cell(row, column)
		cells, numeric = append(cells, text), numeric || right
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
