package fastinput

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// linesFrom returns the indices of up to n lines that are not comments, starting at a parameter's own.
func (f *File) linesFrom(name string, n int) (indices []int) {
	line, _ := f.find(name)
	for ; line >= 0 && line < len(f.lines) && len(indices) < n; line++ {
		if !isComment(f.lines[line]) && split(f.lines[line]) != nil {
			indices = append(indices, line)
		}
	}
	return indices
}

// EditList replaces each entry of a list that has one entry on a line, such as the airfoils' files. The list starts
// on the line of the parameter name, and has n entries.
func (f *File) EditList(name string, n int, edit func(entry string) string) error {
	indices := f.linesFrom(name, n)
	if len(indices) < n {
		return fmt.Errorf("%s: %s should list %d entries, and has %d", f.Place(name), name, n, len(indices))
	}
	for _, i := range indices {
		w := split(f.lines[i])[0]
		f.lines[i] = edit(w.text) + f.lines[i][w.end:]
	}
	return nil
}

// Table returns the leading numbers of each row of the table that follows the parameter that counts its rows.
func (f *File) Table(count string) (rows [][]float64) {
	const headings = 3 // the count, the columns' names and their units
	n := int(min(max(f.Number(count), 0), float64(len(f.lines))))
	indices := f.linesFrom(count, headings+n)
	for _, i := range indices[min(headings, len(indices)):] {
		var row []float64
		for _, w := range split(f.lines[i]) {
			value, ok := Number(w.text)
			if !ok {
				break
			}
			row = append(row, value)
		}
		rows = append(rows, row)
	}
	return rows
}

// Rows returns the numbers of each line that holds only numbers.
func (f *File) Rows() (rows [][]float64) {
	for _, line := range f.lines {
		if row := numbers(texts(split(line))); row != nil && !isComment(line) {
			rows = append(rows, row)
		}
	}
	return rows
}

// EditWords replaces each word of the lines that are not comments, if edit returns a text for it.
func (f *File) EditWords(edit func(text string, quoted bool) (replacement string)) {
	for i, line := range f.lines {
		if isComment(line) {
			continue
		}
		for _, w := range slices.Backward(split(line)) {
			if text := edit(w.text, w.quoted); text != "" {
				line = line[:w.start] + text + line[w.end:]
			}
		}
		f.lines[i] = line
	}
}

var (
	outputsStart = regexp.MustCompile(`(?i)^[\s=-]*((SS|SD)?OutList\b|OUTPUT CHANNELS)`)
	outputsEnd   = regexp.MustCompile(`(?i)^\s*"?END\b`)
)

// SetOutputs replaces the channels of the first output list. It returns the first entry of each line that it
// removed, and whether the file has such a list.
func (f *File) SetOutputs(channels ...string) (old []string, found bool) {
	start := slices.IndexFunc(f.lines, outputsStart.MatchString)
	if start < 0 {
		return nil, false
	}
	// A heading may stand above the line OutList.
	for start+1 < len(f.lines) && outputsStart.MatchString(f.lines[start+1]) {
		start++
	}
	length := slices.IndexFunc(f.lines[start:], outputsEnd.MatchString)
	if length < 0 {
		length = len(f.lines) - start
		f.lines = append(f.lines, "END")
	}
	lines := make([]string, len(channels))
	for i, channel := range channels {
		lines[i] = `"` + strings.TrimSpace(channel) + `"`
	}
	for _, line := range f.lines[start+1 : start+length] {
		if words := split(line); words != nil && !isComment(line) {
			old = append(old, words[0].text)
		}
	}
	f.lines = slices.Replace(f.lines, start+1, start+length, lines...)
	return old, true
}
