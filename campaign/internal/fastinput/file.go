// Package fastinput reads and edits the input files of OpenFAST and of the ROSCO controller.
//
// Such a file gives one parameter on a line: its values, its name, and a description. The package finds a parameter
// by its name, so it needs no list of each version's lines, and it leaves every other line as it is.
package fastinput

import (
	"bytes"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/safefile"
)

const (
	maxBytes = 16 * safefile.MB
	// maxIncludes ends a file that includes itself.
	maxIncludes = 100
)

// A File is an input file, with the files that it includes written out.
type File struct {
	// Path is where the file was read.
	Path  string
	lines []string
}

// Read reads a file. A line "@name" is replaced by the lines of that file.
func Read(path string) (*File, error) {
	f := &File{Path: path}
	includes := 0
	if err := f.include(path, &includes); err != nil {
		return nil, err
	}
	return f, nil
}

func (f *File) include(path string, includes *int) error {
	text, err := ReadText(path)
	if err != nil {
		return err
	}
	for n, line := range Parse(text).lines {
		name, included := strings.CutPrefix(strings.TrimSpace(line), "@")
		words := split(name)
		if !included || len(words) == 0 {
			f.lines = append(f.lines, line)
			continue
		}
		*includes++
		if *includes > maxIncludes {
			return fmt.Errorf("%s:%d: over %d files are included: does one include itself?", path, n+1, maxIncludes)
		}
		found, ok := Locate(filepath.Dir(path), words[0].text)
		if !ok {
			return fmt.Errorf("%s:%d: the included file %s does not exist", path, n+1, words[0].text)
		}
		if err := f.include(found, includes); err != nil {
			return err
		}
	}
	return nil
}

// ReadText returns the content of a text file.
func ReadText(path string) (string, error) {
	data, err := safefile.Read(path, maxBytes)
	if bytes.IndexByte(data, 0) >= 0 {
		return "", fmt.Errorf("%s is binary or UTF-16, which OpenFAST does not read: save it as UTF-8", path)
	}
	return string(data), err
}

// Parse reads the text of a file that includes no other.
func Parse(text string) *File {
	text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(strings.TrimPrefix(text, "\ufeff"))
	return &File{lines: strings.Split(strings.TrimSuffix(text, "\n"), "\n")}
}

// String returns the file's text.
func (f *File) String() string { return strings.Join(f.lines, "\n") + "\n" }

// Clone returns a copy that can be edited separately.
func (f *File) Clone() *File { return &File{Path: f.Path, lines: slices.Clone(f.lines)} }

// Replace replaces a text wherever it stands.
func (f *File) Replace(old, text string) {
	for i, line := range f.lines {
		f.lines[i] = strings.ReplaceAll(line, old, text)
	}
}

// A word is a value or a name on a line.
type word struct {
	text       string // without its quotes
	start, end int
	quoted     bool
}

// wordPattern takes a campaign's placeholder as one word, so that a line can still be found after it was set.
var wordPattern = regexp.MustCompile(`\{\{[^{}]+\}\}|"[^"]*"|'[^']*'|[^\s,;!]+`)

func split(line string) (words []word) {
	for _, span := range wordPattern.FindAllStringIndex(line, -1) {
		w := word{text: line[span[0]:span[1]], start: span[0], end: span[1]}
		if n := len(w.text); n >= 2 && strings.Contains(`"'`, w.text[:1]) && w.text[0] == w.text[n-1] {
			w.text = w.text[1 : n-1]
			w.quoted = true
		}
		words = append(words, w)
	}
	return words
}

// Words returns the words of every line that is not a comment, without their quotes.
func (f *File) Words() (all []string) {
	for _, line := range f.lines {
		if !isComment(line) {
			all = append(all, texts(split(line))...)
		}
	}
	return all
}

func texts(words []word) []string {
	all := make([]string, len(words))
	for i, w := range words {
		all[i] = w.text
	}
	return all
}

func isComment(line string) bool {
	line = strings.TrimSpace(line)
	return line == "" || strings.Contains("!#%", line[:1])
}

// Number reads a number as Fortran does, also with an exponent such as 1.5D3.
func Number(text string) (float64, bool) {
	value, err := strconv.ParseFloat(strings.NewReplacer("d", "e", "D", "e").Replace(text), 64)
	return value, err == nil && numeric.Finite(value)
}

// Flag reads true or false as Fortran does, also as T or .FALSE.
func Flag(text string) (value, ok bool) {
	switch strings.ToLower(strings.Trim(text, ".")) {
	case "t", "true":
		return true, true
	case "f", "false":
		return false, true
	}
	return false, false
}

func (w word) isValue() bool {
	_, number := Number(w.text)
	_, flag := Flag(w.text)
	return w.quoted || number || flag || strings.HasPrefix(w.text, "{{")
}

// key makes BldFile(1) and bldfile1 the same name.
func key(name string) string {
	return strings.ToLower(strings.NewReplacer("(", "", ")", "").Replace(strings.TrimRight(name, "-:")))
}

// find returns the first line that gives a parameter, and its values. The line is -1 if there is none.
func (f *File) find(name string) (line int, values []word) {
	const titleLines = 2
	line = -1
	for i, text := range f.lines {
		if isComment(text) || !strings.Contains(key(text), key(name)) {
			continue
		}
		words := split(text)
		n := 1
		for n < len(words) && words[n].isValue() {
			n++
		}
		if n >= len(words) || key(words[n].text) != key(name) || isRule(words[0].text) {
			continue
		}
		if words[0].isValue() {
			return i, words[:n]
		}
		// A value may be a word without quotes. But so may the start of a title, such as "Floating MHK turbine".
		if line < 0 && i >= titleLines {
			line, values = i, words[:n]
		}
	}
	return line, values
}

// isRule reports whether a word starts a section's heading.
func isRule(text string) bool { return strings.HasPrefix(text, "--") || strings.HasPrefix(text, "==") }

// Has reports whether the file gives a parameter.
func (f *File) Has(name string) bool { return f.Values(name) != nil }

// Values returns a parameter's values without their quotes, or nil if the file does not give it.
func (f *File) Values(name string) []string {
	if line, values := f.find(name); line >= 0 {
		return texts(values)
	}
	return nil
}

// Value returns a parameter's first value, or "".
func (f *File) Value(name string) string {
	if values := f.Values(name); values != nil {
		return values[0]
	}
	return ""
}

// Numbers returns a parameter's values, or nil if it is missing or any of them is not a number.
func (f *File) Numbers(name string) []float64 { return numbers(f.Values(name)) }

func numbers(texts []string) (values []float64) {
	for _, text := range texts {
		value, ok := Number(text)
		if !ok {
			return nil
		}
		values = append(values, value)
	}
	return values
}

// Number returns a parameter's first value, or 0 if it is missing or not a number.
func (f *File) Number(name string) float64 {
	if value, ok := Number(f.Value(name)); ok {
		return value
	}
	return 0
}

// Place names a parameter's file and line, for a message.
func (f *File) Place(name string) string {
	if line, _ := f.find(name); line >= 0 {
		return fmt.Sprintf("%s:%d", f.Path, line+1)
	}
	return f.Path
}

// Set replaces a parameter's values by a text. It does nothing if the file does not give the parameter.
func (f *File) Set(name, text string) {
	line, values := f.find(name)
	if line < 0 {
		return
	}
	end := values[len(values)-1].end
	f.lines[line] = fmt.Sprintf("%-*s %s", end-1, text, f.lines[line][end:])
}
