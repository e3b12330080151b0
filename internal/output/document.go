package output

import (
	"strings"
	"unicode/utf8"
)

// A Document takes prose and tables, so that the same code can describe a result in a terminal and on an HTML page.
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

// Wrap writes a text after a prefix, and indents its further lines by the width of the prefix.
func (p *Prose) Wrap(prefix, text string) {
	// A NUL temporarily replaces the space before a percent sign, so that no line breaks there.
	text = strings.ReplaceAll(Printable(text), " %", "\x00%")
	line := prefix
	for i, word := range strings.Fields(text) {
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
	p.Paragraph()
	if title != "" {
		p.Wrap("", title)
	}
	// Writing to a strings.Builder cannot fail.
	_ = Write(p, Text, t.WithoutEmptyColumns(1))
}
