package output

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A Document takes prose and tables, so that one account of a result serves a terminal and a page alike.
type Document interface {
	// Paragraph starts each of its texts on a new line.
	Paragraph(lines ...string)
	// Table leaves out empty columns, and a table without rows.
	Table(title string, t *Table)
}

// Prose is the Document of a terminal.
type Prose struct{ strings.Builder }

const lineWidth = 100

// Paragraph implements [Document].
func (p *Prose) Paragraph(lines ...string) {
	if p.Len() > 0 {
		p.WriteString("\n")
	}
	for _, line := range lines {
		p.Wrap("", line)
	}
}

// Wrap writes a text after a prefix, with its further lines indented alike.
func (p *Prose) Wrap(prefix, text string) {
	line := prefix
	for i, word := range strings.Fields(strings.ReplaceAll(Printable(text), " %", "\x00%")) {
		if i > 0 && utf8.RuneCountInString(line+word) >= lineWidth {
			p.WriteString(strings.ReplaceAll(line, "\x00", " ") + "\n")
			line = strings.Repeat(" ", len(prefix))
		} else if i > 0 {
			line += " "
		}
		line += word
	}
	p.WriteString(strings.ReplaceAll(line, "\x00", " ") + "\n")
}

// Table implements [Document].
func (p *Prose) Table(title string, t *Table) {
	if len(t.Rows) == 0 {
		return
	}
	if p.Paragraph(); title != "" {
		p.Wrap("", title)
	}
	// Writing to a strings.Builder cannot fail.
	_ = Write(p, Text, t.WithoutEmptyColumns(1))
}

// Named is New for a table with a name.
func Named(name string, headers ...string) *Table {
	t := New(headers...)
	t.Name = name
	return t
}

// WithoutEmptyColumns drops the columns that hold nothing, but for the first few, and returns the table.
func (t *Table) WithoutEmptyColumns(keep int) *Table {
	for c := len(t.Columns) - 1; c >= keep; c-- {
		if slices.ContainsFunc(t.Rows, func(row []any) bool { return c < len(row) && row[c] != nil && row[c] != "" }) {
			continue
		}
		t.Columns = slices.Delete(t.Columns, c, c+1)
		for i, row := range t.Rows {
			if c < len(row) {
				t.Rows[i] = slices.Delete(row, c, c+1)
			}
		}
	}
	return t
}

// Figures prints four significant digits, trailing zeros included.
func Figures(v float64) string {
	size := math.Abs(v)
	if size != 0 && (size < 1e-3 || size >= 1e7) {
		return strconv.FormatFloat(v, 'e', 3, 64)
	}
	return strconv.FormatFloat(v, 'f', max(3-int(math.Floor(math.Log10(cmp.Or(size, 1)))), 0), 64)
}

// Signed writes a relative change as a percentage.
func Signed(change float64) string {
	switch {
	case math.Abs(change) < 0.0005:
		return "0.0 %"
	case change >= 1e4:
		return fmt.Sprintf("%+.1e %%", 100*change)
	}
	return fmt.Sprintf("%+.1f %%", 100*change)
}
