package wasp

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/windstat"
)

// A point is one line of a .wrg or .rsf file.
type point struct {
	label        string
	line         int
	x, y, height float64
	// sectors holds the frequency in per mille, ten times A and a hundred times k of each sector in turn.
	sectors []float32
}

// The numbers of a line, after its label. Those of the sectors follow.
const (
	xField = iota
	yField
	_ // the elevation
	heightField
	_ // A for all directions
	_ // k for all directions
	_ // the power density or the production
	countField
	headFields
)

// The widths of the columns in WAsP's own files.
const labelWidth = 10

var (
	headWidths   = [headFields]int{10, 10, 8, 5, 5, 6, 15, 3}
	sectorWidths = [3]int{4, 4, 5}
)

// maxLine is ample for the most sectors.
const maxLine = 32 * windstat.MaxSectors

var errPoint = errors.New("expected a label, x, y, the elevation, the height, A, k, the power density, the number of " +
	"sectors, and three numbers for each: the line may be cut short")

// A pointReader reuses its memory from line to line.
type pointReader struct {
	fields [][]byte
}

// read takes a line in WAsP's columns, which may run together, or with blanks between its numbers.
func (r *pointReader) read(line []byte) (point, error) {
	if len(line) > maxLine {
		return point{}, errPoint
	}
	if p, ok := r.parse(r.splitColumns(line)); ok {
		return p, nil
	}
	r.fields = r.fields[:0]
	for field := range bytes.FieldsSeq(line) {
		r.fields = append(r.fields, field)
	}
	// A label may have any number of words, so the numbers are counted from the end.
	const mostWords = 8
	words := r.fields
	for n := range min(len(words), mostWords) {
		r.fields = words[n:]
		if p, ok := r.parse(bytes.Join(words[:n], []byte(" "))); ok {
			r.fields = words
			return p, nil
		}
	}
	return point{}, errPoint
}

// splitColumns cuts a line into the fields, and returns its label.
func (r *pointReader) splitColumns(line []byte) (label []byte) {
	r.fields = r.fields[:0]
	start := 0
	for range labelWidth {
		_, size := utf8.DecodeRune(line[start:])
		start += size
	}
	label, line = line[:start], line[start:]
	for i := 0; len(line) > 0; i++ {
		width := sectorWidths[(i+3-headFields%3)%3]
		if i < headFields {
			width = headWidths[i]
		}
		if len(line) < width {
			r.fields = r.fields[:0] // the last number has lost digits, or the columns are not WAsP's
			break
		}
		r.fields, line = append(r.fields, bytes.TrimSpace(line[:width])), line[width:]
	}
	return bytes.TrimSpace(label)
}

// parse reports whether the fields are the numbers of a point.
func (r *pointReader) parse(label []byte) (p point, ok bool) {
	n := len(r.fields) - headFields
	if n < 3 || parseNumber(r.fields[countField]) != float64(n)/3 || n%3 != 0 || n > 3*windstat.MaxSectors {
		return p, false
	}
	p.x, p.y = parseNumber(r.fields[xField]), parseNumber(r.fields[yField])
	p.height = parseNumber(r.fields[heightField])
	sum := p.x + p.y + p.height
	p.sectors = make([]float32, n)
	for i, field := range r.fields[headFields:] {
		p.sectors[i] = float32(parseNumber(field))
		sum += float64(p.sectors[i])
	}
	p.label = string(label)
	return p, numeric.Finite(sum)
}

// parseNumber returns NaN for anything but a number. These have no thousands separator, so a comma is a decimal mark.
func parseNumber(field []byte) float64 {
	// Nearly all are short whole numbers, and a grid has millions of them.
	whole := 0
	for _, digit := range field {
		if digit < '0' || digit > '9' || len(field) > 9 {
			whole = -1
			break
		}
		whole = 10*whole + int(digit-'0')
	}
	if whole >= 0 && len(field) > 0 {
		return float64(whole)
	}
	v, err := strconv.ParseFloat(strings.Replace(string(field), ",", ".", 1), 64)
	if err != nil {
		return math.NaN()
	}
	return v
}

// sector returns one sector's frequency as a fraction, and its Weibull parameters.
func (p *point) sector(s int) (frequency, a, k float64) {
	return float64(p.sectors[3*s]) / 1000, float64(p.sectors[3*s+1]) / 10, float64(p.sectors[3*s+2]) / 100
}

// check returns the sum of a point's frequencies, or an error if it has no valid climate, as in a grid's blank parts.
func (p *point) check() (total float64, err error) {
	for s := range len(p.sectors) / 3 {
		frequency, a, k := p.sector(s)
		if frequency < 0 || frequency > 0 && (a <= 0 || k <= 0) {
			return 0, fmt.Errorf("the point on line %d has no wind in sector %d", p.line, s+1)
		}
		total += frequency
	}
	if math.Abs(total-1) > windstat.SumTolerance {
		return 0, fmt.Errorf("the frequencies on line %d sum to %.4g, not to 1000 per mille", p.line, 1000*total)
	}
	return total, nil
}

// A header is the first line of a .wrg file. The cell is 0 for an irregular grid.
type header struct{ columns, rows, cell float64 }

func parseHeader(line []byte) (h header, ok bool) {
	if len(line) > maxLine {
		return h, false
	}
	var values []float64
	for field := range bytes.FieldsSeq(line) {
		values = append(values, parseNumber(field))
	}
	if len(values) != 5 || !numeric.Finite(numeric.Sum(values)) {
		return h, false
	}
	return header{columns: values[0], rows: values[1], cell: values[4]}, min(values[0], values[1]) >= 1
}
