package waves

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/unused"
)

// The roles of the columns that hold no condition of the waves.
const (
	speedRole  = "wind speed"
	weightRole = "probability"
)

var (
	probabilityName = regexp.MustCompile(`^(p|%)($|[ \[(])|prob|percent|fraction|share`)
	countName       = regexp.MustCompile(`^n($|[ \[(])|count|hours|number|records|samples|observations`)
	weightName      = regexp.MustCompile(`occur|freq|weight`)
	cumulativeName  = regexp.MustCompile(`cum|exceed`)
	lowerName       = regexp.MustCompile(`(\b|_)(from|min|low|lower|lo|start)(\b|_)`)
	upperName       = regexp.MustCompile(`(\b|_)(to|max|high|upper|hi|end)(\b|_)`)
)

// roleOf returns what a column holds: the key of a condition, one of the other roles, or "".
func roleOf(header string) string {
	for _, key := range climate.WaveKeys {
		if mentions[key].MatchString(header) {
			return key
		}
	}
	switch {
	case cumulativeName.MatchString(header) || strings.Contains(header, "dir"):
	case probabilityName.MatchString(header) || countName.MatchString(header) || weightName.MatchString(header):
		return weightRole
	case mentionsSpeed.MatchString(header) || header == "wind" || header == "speed":
		return speedRole
	}
	return ""
}

// rows reads a table that has a row for each cell. It returns nil if the sheet has no header for one.
func (s *sheet) rows(keys []string, unread *unused.List) ([]part, error) {
	const maxTitles = 50 // lines above the header
	for header := range min(s.Rows(), maxTitles) {
		columns := map[string][]int{}
		for column, text := range s.Row(header) {
			role := roleOf(plain(text))
			columns[role] = append(columns[role], column)
		}
		lacks := func(key string) bool { return columns[key] == nil }
		if lacks(weightRole) || lacks(keys[0]) {
			continue
		}
		if slices.ContainsFunc(keys, lacks) {
			if otherPeriod.MatchString(s.line(header)) {
				return nil, fmt.Errorf("%s: %w", s.where(header), errOtherPeriod)
			}
			continue
		}
		if len(keys) > 1 && !lacks(climate.WaveMisalignment) {
			keys = append(slices.Clone(keys), climate.WaveMisalignment)
		}
		p, err := s.readRows(header, keys, columns)
		for column, text := range s.Row(header) {
			name := plain(text)
			role := roleOf(name)
			isRead := role == speedRole || slices.Contains(keys, role) || column == columns[weightRole][0]
			if !isRead && name != "" {
				repeats := role == weightRole || cumulativeName.MatchString(name) || otherPeriod.MatchString(name)
				unread.Add(s.path, text, "the rows are added up over it", !repeats && !unused.Harmless(text))
			}
		}
		return []part{p}, err
	}
	return nil, nil
}

func (s *sheet) readRows(header int, keys []string, columns map[string][]int) (p part, err error) {
	p = part{Table: Table{Keys: keys}, where: s.where(header), bySpeed: columns[speedRole] != nil}
	weights := columns[weightRole][0]
	if name := plain(s.Text(header, weights)); probabilityName.MatchString(name) {
		p.Unit = Probabilities
	} else if countName.MatchString(name) {
		p.Unit = Counts
	}
	s.FillMerged(header + 1)
	body, err := s.bodyRows(header, weights)
	if err != nil {
		return p, err
	}
	speeds := slices.Repeat([]Class{AllSpeeds}, len(body))
	if p.bySpeed {
		speeds, err = s.classColumn(header, body, columns[speedRole])
	} else {
		err = s.titleForAll(&p, header, speeds)
	}
	if err != nil {
		return p, err
	}
	for i, row := range body {
		weight, err := s.weight(row, weights)
		if err != nil {
			return p, err
		}
		p.Cells = append(p.Cells, Cell{Speeds: speeds[i], Weight: weight})
	}
	for _, key := range keys {
		classes, err := s.classColumn(header, body, columns[key])
		if err != nil {
			return p, err
		}
		values, err := centres(classes, key == climate.WaveMisalignment)
		if err != nil {
			return p, fmt.Errorf("%s: %s: %w", p.where, key, err)
		}
		for i, value := range values {
			p.Cells[i].Values = append(p.Cells[i].Values, value)
		}
	}
	return p, nil
}

// titleForAll gives all rows the wind speeds of the table's title, if it has any.
func (s *sheet) titleForAll(p *part, header int, speeds []Class) error {
	class, ok, err := s.titleSpeeds(0, header-1)
	if err != nil {
		return fmt.Errorf("%s: %w", p.where, err)
	}
	p.bySpeed, p.isTotal = ok, mentionsTotal.MatchString(plain(s.Sheet))
	for i := range speeds {
		speeds[i] = class
	}
	return nil
}

var hasDigit = regexp.MustCompile(`\d`)

// bodyRows lists the rows of data. It leaves out a row of units, totals, and notes.
func (s *sheet) bodyRows(header, weights int) (body []int, err error) {
	for row := header + 1; row < s.Rows(); row++ {
		line := s.line(row)
		_, isClass := s.class(line)
		isNote := len(s.filled(row)) <= 1 && !isClass && s.Text(row, weights) == ""
		switch {
		case row == header+1 && !hasDigit.MatchString(line):
			if err := checkUnits(line); err != nil {
				return nil, fmt.Errorf("%s: %w", s.where(row), err)
			}
		case isNote && mentionsSpeed.MatchString(line) && row < s.Rows()-1:
			return nil, fmt.Errorf("%s: wind speeds between the rows are not read: give them a column", s.where(row))
		case !isNote && !mentionsTotal.MatchString(line):
			body = append(body, row)
		}
	}
	return body, nil
}

// classColumn reads each row's class from one column, or from a lower and an upper one.
func (s *sheet) classColumn(header int, body, columns []int) ([]Class, error) {
	lower, upper, err := s.edgeColumns(header, columns)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.where(header), err)
	}
	classes := make([]Class, len(body))
	for i, row := range body {
		low, okLow := s.class(s.Text(row, lower))
		high, okHigh := s.class(s.Text(row, upper))
		if text := plain(s.Text(row, upper)); upper != lower && (text == "" || text == "inf" || text == "∞") {
			high.High, okHigh = math.Inf(1), true
		}
		if !okLow || !okHigh {
			column := lower
			if okLow {
				column = upper
			}
			return nil, fmt.Errorf("%s: %s: %q is neither a number nor a range such as 1-1.5",
				s.where(row), s.Text(header, column), s.Text(row, column))
		}
		classes[i] = Class{low.Low, high.High}
	}
	return classes, nil
}

// edgeColumns chooses among the columns of one quantity. If one holds the classes, it is returned twice.
func (s *sheet) edgeColumns(header int, columns []int) (lower, upper int, err error) {
	lower, upper = -1, -1
	for _, column := range columns {
		name := plain(s.Text(header, column))
		if err := checkUnits(name); err != nil {
			return 0, 0, err
		}
		switch {
		case roleOf(name) == speedRole && lowWind.MatchString(name):
			return 0, 0, errLowWind
		case lowerName.MatchString(name) && lower < 0:
			lower = column
		case upperName.MatchString(name) && upper < 0:
			upper = column
		}
	}
	switch {
	case lower >= 0 && upper >= 0 && len(columns) <= 3: // the third is the centre
		return lower, upper, nil
	case len(columns) > 1:
		return 0, 0, fmt.Errorf("the columns %q and %q hold the same quantity: keep one, or call them from and to",
			s.Text(header, columns[0]), s.Text(header, columns[1]))
	case lower >= 0 || upper >= 0:
		return 0, 0, fmt.Errorf("the column %q has only one edge of each class: add the other, or give the centres",
			s.Text(header, columns[0]))
	}
	return columns[0], columns[0], nil
}
