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
		if err := t.writeAligned(out); err != nil {
			_ = out.Flush()
			return err
		}
	}
	return out.Flush()
}

// Cell returns a cell formatted for reading, and whether it is aligned to the right, as numbers are.
func (t *Table) Cell(row, column int) (text string, right bool) {
	return t.readable(t.Rows[row], column)
}

func (t *Table) readable(row []any, column int) (text string, right bool) {
	verb := t.Columns[column].Verb
	switch cell := plainCell(row, column).(type) {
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
		if _, ok := row[column].(Percent); ok {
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

// writeAligned pads the header and the cells of each column to one width. Numbers are aligned to the right.
func (t *Table) writeAligned(out io.Writer) error {
	cells := make([]string, len(t.Columns))
	widths, numeric := make([]int, len(cells)), make([]bool, len(cells))
	for c, column := range t.Columns {
		cells[c] = Printable(column.Header)
		widths[c] = screenWidth(cells[c])
	}
	err := t.each(func(row []any) error {
		for c := range cells {
			text, right := t.readable(row, c)
			widths[c], numeric[c] = max(widths[c], screenWidth(text)), numeric[c] || right
		}
		return nil
	})
	if err != nil {
		return err
	}
	writeLine := func() error {
		for c, cell := range cells {
			padding := strings.Repeat(" ", max(widths[c]-screenWidth(cell), 0))
			if numeric[c] {
				cells[c] = padding + cell
			} else {
				cells[c] = cell + padding
			}
		}
		_, err := fmt.Fprintln(out, strings.TrimRight(strings.Join(cells, "  "), " "))
		return err
	}
	if err := writeLine(); err != nil {
		return err
	}
	err = t.each(func(row []any) error {
		for c := range cells {
			cells[c], _ = t.readable(row, c)
		}
		return writeLine()
	})
	if err != nil {
		_, _ = io.WriteString(out, incomplete)
	}
	return err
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
		if r < unicode.MaxASCII {
			n++
			continue
		}
		switch kind := width.LookupRune(r).Kind(); {
		case kind == width.EastAsianWide || kind == width.EastAsianFullwidth:
			n += 2
		case !unicode.Is(unicode.Mn, r):
			n++
		}
	}
	return n
}
