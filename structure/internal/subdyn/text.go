package subdyn

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/table"
)

const (
	maxLines = 200_000
	// maxFields is more than any row has. Whatever follows is treated as a comment.
	maxFields = 300
)

// text is a file split into lines of fields. It keeps the first error, so that
// a reader can take many values and check once.
type text struct {
	path  string
	lines []line
	err   error
}

type line struct {
	number int
	raw    string
	fields []string
	// decimalComma is true if the line seems to have numbers with decimal commas.
	decimalComma bool
}

var (
	field = regexp.MustCompile(`"[^"]*"|'[^']*'|[!#].*|[^\s\p{Zs},;!#]+`)
	// decimalComma matches a number such as 1,5 after another number, or before the label of a soil term.
	decimalComma = regexp.MustCompile(`^[^"'!#]*?(?:\d[\s;]+-?\d+,\d+(?:[eE][-+]?\d+)?(?:[\s;]|$)|` +
		`^\s*-?\d+,\d+(?:[eE][-+]?\d+)?\s+[KkMm])`)
)

func split(path string, data []byte) (*text, error) {
	decoded, _, err := table.Decode(slices.Clone(data), "")
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	content := string(decoded)
	if strings.Count(content, "\n") > maxLines {
		return nil, fmt.Errorf("%s: has more than %d lines, which no SubDyn file needs", path, maxLines)
	}
	t := &text{path: path}
	for i, raw := range strings.Split(content, "\n") {
		fields := field.FindAllString(raw, maxFields)
		if n := len(fields); n > 0 && strings.ContainsAny(fields[n-1][:1], "!#") {
			fields = fields[:n-1]
		}
		if len(fields) > 0 {
			commas := strings.Contains(raw, ",") && decimalComma.MatchString(raw)
			t.lines = append(t.lines, line{number: i + 1, raw: raw, fields: fields, decimalComma: commas})
		}
	}
	return t, nil
}

func (t *text) failf(l line, format string, args ...any) {
	if t.err == nil {
		t.err = fmt.Errorf("%s:%d: %s", t.path, l.number, fmt.Sprintf(format, args...))
	}
}

func parseNumber(s string) (float64, bool) {
	v, err := table.ParseNumber(s)
	return v, err == nil && !strings.Contains(s, "%")
}

func isNumber(s string) bool {
	_, ok := parseNumber(s)
	return ok
}

func (l line) hasNumber(column int) bool {
	return column >= 0 && column < len(l.fields) && isNumber(l.fields[column])
}

// numbers counts the numbers that a line starts with.
func (l line) numbers() (count int) {
	for l.hasNumber(count) {
		count++
	}
	return count
}

// label returns the name that follows a line's values, in lower case, and the number of values.
func (l line) label() (name string, values int) {
	for i, f := range l.fields[1:] {
		if !isNumber(f) {
			return strings.ToLower(f), i + 1
		}
	}
	return "", len(l.fields)
}

// find returns the index of the first line with one of the labels, or -1.
func (t *text) find(labels ...string) int {
	return slices.IndexFunc(t.lines, func(l line) bool {
		name, _ := l.label()
		matches := func(label string) bool { return strings.EqualFold(label, name) }
		// The second line is a free title.
		return l.number != 2 && slices.ContainsFunc(labels, matches)
	})
}

// need is find for a label that every version has.
func (t *text) need(labels ...string) int {
	at := t.find(labels...)
	if at < 0 && t.err == nil {
		t.err = fmt.Errorf("%s: has no line with a value and the label %s: is it a complete SubDyn input file?",
			t.path, labels[0])
	}
	return at
}

func (t *text) number(l line, column int, name string) float64 {
	if l.decimalComma {
		t.failf(l, "has decimal commas, which SubDyn reads as separators: write points")
	}
	if column >= len(l.fields) {
		t.failf(l, "the row ends before its %s", name)
		return 0
	}
	v, ok := parseNumber(l.fields[column])
	if !ok {
		t.failf(l, "%s is %.40q, which is not a number", name, l.fields[column])
	}
	return v
}

func (t *text) integer(l line, column int, name string) int {
	v := t.number(l, column, name)
	if v != math.Trunc(v) || math.Abs(v) > math.MaxInt32 {
		t.failf(l, "%s is %g, which is not a whole number within range", name, v)
		return 0
	}
	return int(v)
}

// setting returns the whole number before a label, and its line.
func (t *text) setting(labels ...string) (int, line) {
	at := t.need(labels...)
	if at < 0 {
		return 0, line{}
	}
	return t.integer(t.lines[at], 0, labels[0]), t.lines[at]
}

// A section is one of the file's tables.
type section struct {
	header []string
	rows   []line
}

// column returns the position of a name in the header. If the header lacks it, it returns the fallback.
func (s section) column(name string, fallback int) int {
	if at := slices.IndexFunc(s.header, func(h string) bool { return strings.EqualFold(h, name) }); at >= 0 {
		return at
	}
	return fallback
}

// section returns the table under the line that counts its rows.
func (t *text) section(labels ...string) (s section) {
	count, first := t.setting(labels...)
	if t.err != nil {
		return s
	}
	for _, l := range t.lines[t.find(labels...)+1:] {
		name, values := l.label()
		isHeading := strings.HasPrefix(l.fields[0], "--")
		isNextCount := values == 1 && strings.HasPrefix(name, "n")
		if isHeading || isNextCount {
			break
		}
		if isNumber(l.fields[0]) {
			s.rows = append(s.rows, l)
		} else if len(s.rows) > 0 {
			break
		} else if s.header == nil {
			s.header = l.fields
		}
	}
	if len(s.rows) != count {
		t.failf(first, "%s is %d, but the table below it has %d rows", labels[0], count, len(s.rows))
		return section{}
	}
	return s
}
