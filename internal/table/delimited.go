package table

import (
	"bytes"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// blanks stands for the separator of a file whose cells are parted by runs of spaces.
const blanks = ' '

// splitText makes a grid of decoded text. Unlike encoding/csv it allows blanks
// around quotes, takes runs of blanks as a separator, and allocates nothing per row.
func splitText(name string, text []byte, opts Options) (*Grid, error) {
	line := 1
	var separator byte
	first, rest, _ := bytes.Cut(text, []byte("\n"))
	if hint := bytes.Trim(first, `"`); len(hint) == 5 && bytes.EqualFold(hint[:4], []byte("sep=")) {
		separator, text, line = hint[4], rest, 2
	} else {
		separator = findSeparator(text, opts)
	}
	g := &Grid{spaced: separator == blanks, budget: new(budget)}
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
				i += bracketAfter(text[start:i], text[i:])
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
		if i += n; i+1 == len(text) || text[i+1] != '"' {
			return i
		}
	}
}

// bracketAfter returns the length of the unit that follows a name, as in "U [m/s]", or 0.
func bracketAfter(name, rest []byte) int {
	if len(rest) < 3 || rest[0] != ' ' || len(name) == 0 || strings.IndexByte("[(#", name[0]) >= 0 {
		return 0
	}
	if pair := strings.IndexByte("[(", rest[1]); pair >= 0 {
		if end := bytes.IndexAny(rest[:min(len(rest), 24)], "\n"+"])"[pair:pair+1]); end > 0 && rest[end] != '\n' {
			return end + 1
		}
	}
	return 0
}

var errTooWide = errors.New("too many cells")

// findSeparator picks the separator under which the start of the file holds
// the most numbers, in rows of one width.
func findSeparator(text []byte, opts Options) byte {
	const sampleRows = 400
	best, bestScore := byte('\t'), 0
	headed := false // whether the best has a row of words as wide as its rows of numbers
	for _, separator := range []byte{'\t', ';', ',', '|', blanks} {
		// Text with spaces in it may split into more numbers than its table has.
		if separator == blanks && headed {
			break
		}
		scores := map[int]int{}
		numbers, words := 0, 0 // the widths of the last row with numbers, and of the widest without
		for rest, row := text, 0; len(rest) > 0 && row < sampleRows && len(text)-len(rest) < 1<<20; row++ {
			cells, score := 0, 0
			n, err := splitRow(rest, separator, func(cell []byte) error {
				if cells++; cells > MaxColumns {
					return errTooWide
				}
				if isValue(strings.TrimSpace(string(cell))) {
					score += 2 * len(bytes.TrimSpace(cell))
				}
				return nil
			})
			if errors.Is(err, errTooWide) {
				return separator
			} else if err != nil {
				break
			}
			if score > 0 {
				numbers = cells
			} else {
				words = max(words, cells)
			}
			if cells > 1 && separator != blanks {
				score++
			}
			scores[cells] += score
			rest = rest[n:]
		}
		// One column of decimal commas also splits neatly, but its header does not.
		if separator == ',' && numbers == 2 && (words == 1 || words == 0 && opts.mark() == ',') {
			continue
		}
		for _, cells := range slices.Sorted(maps.Keys(scores)) {
			if score := scores[cells]; cells > 1 && score > bestScore {
				best, bestScore, headed = separator, score, cells == words && cells == numbers
			}
		}
	}
	return best
}
