// Package rows reads what the solvers' files have in common: lines of Fortran
// numbers, and binary steps of interleaved channels.
package rows

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/load-response/lrm/campaign/series"
	"github.com/load-response/lrm/internal/numeric"
)

const maxLine = 8 << 20

// Scanner reads the lines of a text file, however they end.
type Scanner struct {
	*bufio.Scanner
	// Line is the number of the line last scanned.
	Line int
	// unfinished is true on a last line with no line end.
	unfinished bool
	// lastField is the end of the previous row of numbers.
	lastField []byte
	fields    [][]byte
}

// NewScanner returns a scanner of r, which may start with a byte-order mark.
func NewScanner(r io.Reader) *Scanner {
	s := &Scanner{Scanner: bufio.NewScanner(transform.NewReader(r, unicode.BOMOverride(transform.Nop)))}
	s.Buffer(make([]byte, 64<<10), maxLine)
	s.Split(s.splitLines)
	return s
}

func (s *Scanner) splitLines(data []byte, atEOF bool) (int, []byte, error) {
	end := bytes.IndexByte(data, '\n')
	line := data
	if end >= 0 {
		line = data[:end]
	}
	// A carriage return ends a line by itself, unless a line feed may still follow it.
	if cr := bytes.IndexByte(line, '\r'); cr >= 0 && (cr < len(line)-1 || end < 0 && atEOF) {
		end, line = cr, line[:cr]
	}
	if end < 0 {
		if !atEOF || len(data) == 0 {
			return 0, nil, nil
		}
		end = len(data) - 1
		s.unfinished = true
	}
	s.Line++
	return end + 1, bytes.TrimSuffix(line, []byte{'\r'}), nil
}

// Err returns the first error in reading.
func (s *Scanner) Err() error {
	if errors.Is(s.Scanner.Err(), bufio.ErrTooLong) {
		return series.Damagedf("line %d is longer than the limit of %d MB", s.Line+1, maxLine>>20)
	}
	return s.Scanner.Err()
}

// Row returns the fields of the next row of numbers, which must have the given
// width, or nil at the end. Words may follow the last row. The fields are valid
// until the next call.
func (s *Scanner) Row(width int) ([][]byte, error) {
	textLine := 0 // the number of the last line of words
	for s.Scan() {
		s.fields = split(s.fields[:0], s.Bytes())
		if len(s.fields) == 0 {
			continue
		}
		if _, ok := Number(s.fields[0]); !ok && !s.unfinishedNumber() {
			textLine = s.Line
			continue
		}
		last := s.fields[len(s.fields)-1]
		switch {
		case textLine > 0:
			return nil, series.Damagedf("line %d is not a row of numbers, yet more rows follow it", textLine)
		case s.unfinished && (len(s.fields) < width || CutShort(last, s.lastField)):
			return nil, series.Damagedf("truncated: the file ends in the middle of line %d", s.Line)
		case len(s.fields) != width:
			return nil, series.Damagedf("truncated or corrupt: line %d has %d values, and the header names %d",
				s.Line, len(s.fields), width)
		}
		s.lastField = append(s.lastField[:0], last...)
		return s.fields, nil
	}
	return nil, s.Err()
}

func (s *Scanner) unfinishedNumber() bool {
	return s.unfinished && strings.IndexByte("+-.0123456789", s.fields[0][0]) >= 0
}

// CutShort reports whether a number has a shorter exponent than the one above it. Cut
// to 1.234E+0, it would still parse, but be wrong.
func CutShort(field, above []byte) bool {
	exponent := func(number []byte) int {
		if e := bytes.LastIndexAny(number, "EeDd"); e >= 0 {
			return len(number) - e
		}
		return 0
	}
	return exponent(field) < exponent(above)
}

func split(fields [][]byte, line []byte) [][]byte {
	for i := 0; i < len(line); i++ {
		start := i
		for i < len(line) && line[i] > ' ' {
			i++
		}
		if i > start {
			fields = append(fields, line[start:i])
		}
	}
	return fields
}

// Append parses the selected fields of a row and adds each to its channel.
func (s *Scanner) Append(channels []series.Channel, selected []int, fields [][]byte) error {
	for k, i := range selected {
		value, ok := Number(fields[i])
		if !ok {
			return series.Damagedf("line %d: %.40q in %s is not a number", s.Line, fields[i], channels[k].Name)
		}
		channels[k].Values = append(channels[k].Values, value)
	}
	return nil
}

// Number parses a number as Fortran prints it: also 1.0D+03, 1.0-100, and
// asterisks for a value too wide for its field, which give NaN.
func Number(field []byte) (float64, bool) {
	value, err := strconv.ParseFloat(string(field), 64)
	if err == nil || errors.Is(err, strconv.ErrRange) {
		return value, true
	}
	text := strings.ToLower(string(field))
	overflowed := text != "" && strings.Trim(text, "*") == ""
	isNaN := strings.HasPrefix(strings.TrimLeft(text, "+-"), "nan")
	// Windows prints 1.#INF and 1.#QNAN, while a leading # starts a comment.
	if overflowed || isNaN || strings.Contains(text, "#") {
		return math.NaN(), !strings.HasPrefix(text, "#")
	}
	text = strings.Replace(text, "d", "e", 1)
	if sign := strings.LastIndexAny(text, "+-"); sign > 0 && sign == len(text)-4 && !strings.Contains(text, "e") {
		text = text[:sign] + "e" + text[sign:]
	}
	value, err = strconv.ParseFloat(text, 64)
	return value, err == nil || errors.Is(err, strconv.ErrRange)
}

// Text decodes a label without its padding. Each byte that is not UTF-8 is
// taken as Windows-1252, since one file can mix the two.
func Text(label []byte) string {
	var text strings.Builder
	for len(label) > 0 {
		r, size := utf8.DecodeRune(label)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(label[0])
		}
		text.WriteRune(r)
		label = label[size:]
	}
	return strings.Trim(text.String(), " \t\x00")
}

// Times returns n times that are a step apart.
func Times(first, step float64, n int) ([]float64, error) {
	if !(step > 0 || n == 1 && step == 0) || math.IsInf(first+step*float64(n), 0) || math.IsNaN(first) {
		return nil, series.Damagedf("the header gives a first time of %v s and a step of %v s", first, step)
	}
	times := make([]float64, n)
	for i := range times {
		times[i] = first + float64(i)*step
	}
	return times, nil
}

// CheckTimes returns an error unless there are samples and their times never decrease.
func CheckTimes(times []float64) error {
	if len(times) == 0 {
		return series.Damagedf("truncated: there are no samples")
	}
	for i, t := range times {
		if !numeric.Finite(t) {
			return series.Damagedf("the time of sample %d is %v", i+1, t)
		}
		if i > 0 && t < times[i-1] {
			return series.Damagedf("time runs backwards from %g s to %g s at sample %d", times[i-1], t, i+1)
		}
	}
	return nil
}

// InFile names the file in an error, if there is one.
func InFile(path string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", path, err)
}
