package table

import (
	"bytes"
	"fmt"
	"strings"
)

// blanks represents the separator of a file whose cells are separated by runs of spaces.
const blanks = ' '

// splitText makes a grid of decoded text. Unlike encoding/csv it allows blanks
// around quotes, takes runs of blanks as a separator, and allocates nothing per row.
func splitText(name string, text []byte, opts Options) (*Grid, error) {
	line := 1
	separator, rest := chooseSeparator(text, opts)
	if len(rest) < len(text) {
		text, line = rest, 2
	}
	if err := checkTextSize(name, text, separator, line); err != nil {
		return nil, err
	}
	g := &Grid{spaced: separator == blanks, separator: separator, usage: new(usage)}
	g.text.Grow(len(text))
	for len(text) > 0 {
		n, err := splitRow(text, separator, func(cell []byte) error { return g.add(cell, textCell) })
		if err == nil {
			err = g.endRow(line)
		}
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", name, line, err)
		}
		line += bytes.Count(text[:n], []byte("\n"))
		text = text[n:]
	}
	return g, nil
}

// chooseSeparator returns a text's separator, and the text without any line that states it.
func chooseSeparator(text []byte, opts Options) (separator byte, rest []byte) {
	first, rest, _ := bytes.Cut(text, []byte("\n"))
	// Excel's first line "sep=;" states the separator.
	if hint := bytes.Trim(first, `"`); len(hint) == 5 && bytes.EqualFold(hint[:4], []byte("sep=")) {
		return hint[4], rest
	}
	return findSeparator(text, opts), text
}

// splitRow yields the cells of the first row of text, and returns the row's length.
func splitRow(text []byte, separator byte, yield func([]byte) error) (int, error) {
	isBlank := func(b byte) bool { return b == ' ' || b == '\t' && separator != '\t' }
	isSeparator := func(b byte) bool { return b == separator || separator == blanks && b == '\t' }
	for i := 0; ; i++ {
		for i < len(text) && isBlank(text[i]) {
			i++
		}
		if separator == blanks && (i == len(text) || text[i] == '\n') {
			return min(i+1, len(text)), nil
		}
		start := i
		var cell []byte
		if end := closingQuote(text, i); end > 0 {
			after := end + 1
			for separator != blanks && after < len(text) && isBlank(text[after]) {
				after++
			}
			// A quote that does not wrap a whole cell is part of its text.
			if after == len(text) || text[after] == '\n' || isSeparator(text[after]) {
				cell, i = text[start+1:end], after
				if bytes.IndexByte(cell, '"') >= 0 {
					cell = bytes.ReplaceAll(cell, []byte(`""`), []byte(`"`))
				}
			}
		}
		if i == start {
			for i < len(text) && i <= maxLine && text[i] != '\n' && !isSeparator(text[i]) {
				i++
			}
			if separator == blanks {
				i += unitLength(text[start:i], text[i:])
			}
			cell = text[start:i]
		}
		if i > maxLine {
			return 0, fmt.Errorf("the line is longer than the limit of %d MB", maxLine>>20)
		}
		if err := yield(cell); err != nil {
			return 0, err
		}
		if i == len(text) || text[i] == '\n' {
			return min(i+1, len(text)), nil
		}
	}
}

// closingQuote returns the end of the quoted text that starts at i, or 0.
func closingQuote(text []byte, i int) int {
	if i >= len(text) || text[i] != '"' {
		return 0
	}
	for i++; ; i += 2 {
		n := bytes.IndexByte(text[i:], '"')
		if n < 0 {
			return 0
		}
		i += n
		if i+1 == len(text) || text[i+1] != '"' {
			return i
		}
	}
}

// unitLength returns the length of the unit that follows a name, as in "U [m/s]", or 0.
func unitLength(name, rest []byte) int {
	if len(rest) < 3 || rest[0] != ' ' || len(name) == 0 || strings.IndexByte("[(#", name[0]) >= 0 {
		return 0
	}
	var ends string
	switch rest[1] {
	case '[':
		ends = "]\n"
	case '(':
		ends = ")\n"
	default:
		return 0
	}
	const maxUnitLength = 24
	end := bytes.IndexAny(rest[:min(len(rest), maxUnitLength)], ends)
	if end < 0 || rest[end] == '\n' {
		return 0
	}
	return end + 1
}
