package table

import (
	"bytes"
	"errors"
	"maps"
	"slices"
	"strings"
)

var errTooWide = errors.New("too many cells")

// findSeparator picks the separator with which the start of the file holds
// the most numbers, in rows of one width.
func findSeparator(text []byte, opts Options) byte {
	best := byte('\t')
	bestScore := 0
	hasHeader := false // whether the best has a row of words as wide as its rows of numbers
	for _, separator := range []byte{'\t', ';', ',', '|', blanks} {
		// Text with spaces in it may split into more numbers than its table has.
		if separator == blanks && hasHeader {
			break
		}
		trial := trySeparator(text, separator)
		if trial.tooWide {
			return separator
		}
		// One column of decimal commas also splits neatly, but its header does not.
		oneColumn := trial.wordsWidth == 1 || trial.wordsWidth == 0 && opts.decimalMark() == ','
		if separator == ',' && trial.numbersWidth == 2 && oneColumn {
			continue
		}
		for _, width := range slices.Sorted(maps.Keys(trial.scores)) {
			if score := trial.scores[width]; width > 1 && score > bestScore {
				best, bestScore = separator, score
				hasHeader = width == trial.wordsWidth && width == trial.numbersWidth
			}
		}
	}
	return best
}

// A separatorTrial describes the start of a file as one separator splits it.
type separatorTrial struct {
	// scores holds a score for each row width: two points for each character of a value, and one for each row.
	scores       map[int]int
	numbersWidth int  // of the last row with numbers
	wordsWidth   int  // of the widest row without numbers
	tooWide      bool // a row has more than MaxColumns cells
}

func trySeparator(text []byte, separator byte) separatorTrial {
	const maxRows, maxBytes = maxPreambleRows, 1 << 20 // of the sample, so that a huge file stays quick to read
	const maxNumbers = 2000                            // after which the sample is large enough
	numbers := 0
	trial := separatorTrial{scores: map[int]int{}}
	rest := text
	for row := 0; len(rest) > 0 && row < maxRows && len(text)-len(rest) < maxBytes; row++ {
		if numbers > maxNumbers && row >= sampleRows {
			break
		}
		cells, score := 0, 0
		n, err := splitRow(rest, separator, func(cell []byte) error {
			cells++
			if cells > MaxColumns {
				return errTooWide
			}
			if isValue(strings.TrimSpace(string(cell))) {
				numbers++
				score += 2 * len(bytes.TrimSpace(cell))
			}
			return nil
		})
		if err != nil {
			trial.tooWide = errors.Is(err, errTooWide)
			break
		}
		if score > 0 {
			trial.numbersWidth = cells
		} else {
			trial.wordsWidth = max(trial.wordsWidth, cells)
		}
		if cells > 1 && separator != blanks {
			score++
		}
		trial.scores[cells] += score
		rest = rest[n:]
	}
	return trial
}
