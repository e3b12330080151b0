package output

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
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
			columns[c] = t.alignedColumn(c)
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

// Cell returns a cell formatted for reading, and whether it is aligned to the right, as numbers are.
func (t *Table) Cell(row, column int) (text string, right bool) {
	verb := t.Columns[column].Verb
	switch cell := plainCell(t.Rows[row], column).(type) {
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

// alignedColumn returns a column's header and cells, padded to one width. Numbers are aligned to the right.
func (t *Table) alignedColumn(column int) []string {
	cells := []string{Printable(t.Columns[column].Header)}
	numeric := false
	for row := range t.Rows {
		text, right := t.Cell(row, column)
		cells = append(cells, text)
		numeric = numeric || right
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

// Printable replaces control characters, so that a name from a file cannot control the terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return ' '
		}
		return r
	}, text)
}

// screenWidth counts the terminal columns that a text takes: two for a wide character, and none for an accent.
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
