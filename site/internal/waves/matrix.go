package waves

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/climate"
)

// A matrix has classes along its top and its side, and a weight for each pair of them.
type matrix struct {
	// titles is the first row after the matrix above. header is its own first row, and end the one after its last.
	titles, header, end int
	// first is the column of the first class along the top.
	first     int
	top, side []Class
	weights   [][]float64
}

// matrices reads the matrices of a sheet, which stand one below the other. It returns nil if
// the sheet does not name what they hold, since any two quantities could be tabulated so.
func (s *sheet) matrices(keys []string) (parts []part, err error) {
	text := plain(s.Sheet) + "\n" + s.lines(0, s.Rows())
	named := func(key string) bool {
		return mentions[key].MatchString(text) || key == climate.WavePeriod && otherPeriod.MatchString(text)
	}
	if !named(keys[0]) || !named(keys[len(keys)-1]) || len(keys) == 1 && !mentionsSpeed.MatchString(text) {
		return nil, nil
	}
	titles := 0
	for row := 0; row < s.Rows(); row++ {
		m, err := s.matrixAt(row)
		if err != nil {
			return nil, err
		}
		if m == nil {
			if s.isStray(row, parts != nil) {
				return nil, fmt.Errorf("%s: this row has numbers, but is not part of a matrix: each row of one starts "+
					"with a class such as 1.25 or 1-1.5, and its header with a corner such as Hs / Tp", s.where(row))
			}
			continue
		}
		m.titles = titles
		p := part{Table: Table{Keys: keys}, where: s.where(row)}
		if len(keys) > 1 {
			err = s.readScatter(&p, m, text)
		} else {
			err = s.readBySpeed(&p, m)
		}
		if err := cmp.Or(checkUnits(s.lines(m.titles, m.end)), s.checkNotCumulative(m), err); err != nil {
			return nil, fmt.Errorf("%s: %w", p.where, err)
		}
		parts = append(parts, p)
		titles, row = m.end, m.end-1
	}
	return parts, nil
}

// isStray reports whether a row outside the matrices looks like one of theirs, and not like a title or a total.
// The titles above the first matrix may hold a few numbers, such as a position.
func (s *sheet) isStray(row int, belowMatrix bool) bool {
	const mostInTitle = 2
	filled := s.filled(row)
	if len(filled) == 0 || !hasDigit.MatchString(filled[0]) {
		return false
	}
	var numbers int
	for _, text := range filled[1:] {
		if _, err := s.number(text); err == nil {
			numbers++
		}
	}
	return numbers > mostInTitle || belowMatrix && numbers > 0
}

// classesAlong returns the classes in a row, which follow a corner that holds none, and the column of the first.
func (s *sheet) classesAlong(row int) (classes []Class, first int, err error) {
	if row == s.Rows() {
		return nil, 0, nil
	}
	for column, text := range s.Row(row) {
		c, ok := s.class(text)
		switch {
		case ok && classes == nil:
			first = column
			fallthrough
		case ok && column == first+len(classes):
			classes = append(classes, c)
		case classes == nil && !canBeCorner(plain(text)):
			return nil, 0, nil
		case classes != nil && hasDigit.MatchString(text):
			err = fmt.Errorf("%s: column %d: %q does not continue the classes, such as 7.5 or 7-8",
				s.where(row), column+1, text)
		}
	}
	if first == 0 || len(classes) < 2 {
		return nil, 0, nil
	}
	return classes, first, err
}

// canBeCorner tells a header from a row of totals, and from a row whose class could not be read.
func canBeCorner(text string) bool {
	isTotal := mentionsTotal.MatchString(text) && !mentionsSpeed.MatchString(text)
	return !isTotal && !hasDigit.MatchString(text[:min(len(text), 1)])
}

// sideClass returns the class in the columns before the first weight. Several numbers there are its edges.
func (s *sheet) sideClass(row, first int) (c Class, ok bool) {
	for column := range first {
		switch next, isClass := s.class(s.Text(row, column)); {
		case !isClass:
		case ok:
			c = Class{min(c.Low, next.Low), max(c.High, next.High)}
		default:
			c, ok = next, true
		}
	}
	return c, ok
}

// matrixAt reads the matrix whose classes are along a row. It returns nil if there is none.
func (s *sheet) matrixAt(header int) (*matrix, error) {
	top, first, errTop := s.classesAlong(header)
	if top == nil {
		return nil, nil
	}
	m := &matrix{header: header, end: header + 1, first: first, top: top}
	// The upper edges may have a row of their own, and so may the name of the side.
	if upper, at, _ := s.classesAlong(m.end); at == first && areUpperEdges(upper, top) {
		for i, c := range upper {
			top[i].High = c.High
		}
		m.end++
	}
	if m.end < s.Rows() && !slices.ContainsFunc(s.Row(m.end), func(text string) bool {
		_, ok := s.class(text)
		return ok
	}) {
		m.end++
	}
	for ; m.end < s.Rows(); m.end++ {
		c, ok := s.sideClass(m.end, first)
		// A title such as "4-6 m/s" starts the next matrix.
		if !ok || len(s.Row(m.end)) <= first && strings.Contains(s.line(m.end), "m/s") {
			break
		}
		weights, err := s.weightsOf(m, m.end)
		if err != nil {
			return nil, err
		}
		if err := s.checkRest(m, m.end, numeric.Sum(weights)); err != nil {
			return nil, err
		}
		m.side, m.weights = append(m.side, c), append(m.weights, weights)
	}
	switch {
	case m.side == nil:
		return nil, nil
	case errTop != nil:
		return nil, errTop
	case hasRepeats(m.top) || hasRepeats(m.side):
		return nil, fmt.Errorf("%s: the table has a class twice: give each once, and each table a header",
			s.where(header))
	}
	if s.isUnnamedTotal(m) {
		m.end++
	}
	return m, nil
}

// areUpperEdges reports whether each class ends where the next starts.
func areUpperEdges(upper, lower []Class) bool {
	return len(upper) == len(lower) && slices.Equal(upper[:len(upper)-1], lower[1:])
}

func hasRepeats(classes []Class) bool {
	return len(slices.Compact(slices.SortedFunc(slices.Values(classes), compareClasses))) < len(classes)
}

func (s *sheet) weightsOf(m *matrix, row int) (weights []float64, err error) {
	weights = make([]float64, len(m.top))
	for i := range weights {
		if weights[i], err = s.weight(row, m.first+i); err != nil {
			return nil, err
		}
	}
	return weights, nil
}

// checkRest refuses a number to the right of a row's weights, unless its column has a title or it is their total.
func (s *sheet) checkRest(m *matrix, row int, total float64) error {
	column := m.first + len(m.top)
	rest, err := s.number(s.Text(row, column))
	isTitled := s.Text(m.header, column) != "" || m.header > 0 && s.Text(m.header-1, column) != ""
	if err == nil && !isTitled && math.Abs(rest-total) > sumTolerance*max(total, 1) {
		return fmt.Errorf("%s: column %d has a number, but has no class above it", s.where(row), column+1)
	}
	return nil
}

// isUnnamedTotal reports whether the row below a matrix holds the sums of its columns.
func (s *sheet) isUnnamedTotal(m *matrix) bool {
	totals, err := s.weightsOf(m, m.end)
	if err != nil || s.Text(m.end, m.first-1) != "" {
		return false
	}
	whole := numeric.Sum(totals)
	for _, row := range m.weights {
		numeric.AddScaled(totals, -1, row)
	}
	return whole > 0 && !slices.ContainsFunc(totals, func(rest float64) bool {
		return math.Abs(rest) > sumTolerance*whole
	})
}

// checkNotCumulative refuses a matrix whose open classes may each include the others, by what its titles say.
func (s *sheet) checkNotCumulative(m *matrix) error {
	isOpen := func(c Class) bool { return math.IsInf(c.High-c.Low, 0) }
	allOpen := func(classes []Class) bool {
		return len(classes) > 1 && !slices.ContainsFunc(classes, func(c Class) bool { return !isOpen(c) })
	}
	titles := s.lines(m.titles, m.header) + s.Text(m.header, 0)
	if (allOpen(m.top) || allOpen(m.side)) && cumulativeName.MatchString(plain(titles)) {
		return errors.New("it is cumulative: give each class its own share of the time")
	}
	return nil
}

// readScatter takes the side with the smaller values as the heights. See [Table.isSwapped].
func (s *sheet) readScatter(p *part, m *matrix, sheetText string) error {
	near := s.lines(max(m.header-1, m.titles), m.end)
	if otherPeriod.MatchString(sheetText) && !mentions[climate.WavePeriod].MatchString(near) {
		return errOtherPeriod
	}
	speeds, bySpeed, errSpeeds := s.titleSpeeds(m.titles, m.header)
	side, errSide := centres(m.side, false)
	top, errTop := centres(m.top, false)
	if err := cmp.Or(errSpeeds, errSide, errTop); err != nil {
		return err
	}
	p.bySpeed = bySpeed
	p.isTotal = mentionsTotal.MatchString(plain(s.Sheet) + " " + s.line(max(m.header-1, m.titles)))
	for i, row := range m.weights {
		for k, weight := range row {
			p.Cells = append(p.Cells, Cell{Speeds: speeds, Values: []float64{side[i], top[k]}, Weight: weight})
		}
	}
	if p.isSwapped() {
		for _, c := range p.Cells {
			slices.Reverse(c.Values)
		}
	}
	return nil
}

// readBySpeed reads a matrix of the misalignment over the wind speed. Only angles are negative, or this large.
func (s *sheet) readBySpeed(p *part, m *matrix) error {
	const highestSpeed = 55 // m/s; our own choice
	areAngles := func(classes []Class) bool {
		return slices.ContainsFunc(classes, func(c Class) bool {
			low, high := c.closed(classes)
			return high < 0 || low > highestSpeed || low < 0 && !math.IsInf(c.Low, -1)
		})
	}
	if p.Keys[0] != climate.WaveMisalignment || areAngles(m.side) == areAngles(m.top) {
		return fmt.Errorf("cannot tell which side has the wind speeds: give the columns wind speed, %s and probability",
			p.Keys[0])
	}
	if lowWind.MatchString(s.lines(m.titles, m.header+1)) {
		return errLowWind
	}
	angles, speeds, onTop := m.side, m.top, areAngles(m.top)
	if onTop {
		angles, speeds = speeds, angles
	}
	values, err := centres(angles, true)
	if err != nil {
		return err
	}
	p.bySpeed = true
	for i, row := range m.weights {
		for k, weight := range row {
			angle, speed := i, k
			if onTop {
				angle, speed = k, i
			}
			p.Cells = append(p.Cells, Cell{Speeds: speeds[speed], Values: []float64{values[angle]}, Weight: weight})
		}
	}
	return nil
}
