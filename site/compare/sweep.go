package compare

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A Sweep is a key of [site.Site.Set] with the values that it takes in turn.
type Sweep struct {
	Key    string
	Values []string
}

// maxSteps limits a sweep, because each step costs two assessments.
const maxSteps = 200

// ParseSweep reads KEY=A,B,C or KEY=FROM:TO:STEP. A range includes TO if a step lands on it.
func ParseSweep(text string) (s Sweep, err error) {
	key, values, _ := strings.Cut(text, "=")
	s.Key = strings.TrimSpace(key)
	for value := range strings.SplitSeq(values, ",") {
		s.Values = append(s.Values, strings.TrimSpace(value))
	}
	if s.Key == "" || slices.Contains(s.Values, "") {
		return s, fmt.Errorf("%q is not KEY=A,B or KEY=FROM:TO:STEP, such as shear=0.1,0.2", text)
	}
	// A colon after a letter belongs to a level or a path.
	if strings.Contains(values, ":") && strings.ContainsAny(s.Values[0][:1], "+-.0123456789") {
		if s.Values, err = parseRange(values); err != nil {
			return s, fmt.Errorf("%q: %w", text, err)
		}
	}
	if len(s.Values) > maxSteps {
		return s, errTooMany
	}
	return s, nil
}

var errTooMany = fmt.Errorf("a sweep has at most %d values", maxSteps)

func parseRange(text string) (values []string, err error) {
	errRange := errors.New("a range is FROM:TO:STEP, such as 0.1:0.2:0.02 or 10%:20%:2%, " +
		"with a step that leads from FROM to TO")
	const rounding = 1e-9 // of a step
	suffix := ""
	if strings.Contains(text, "%") {
		suffix = "%"
	}
	var numbers []float64
	for part := range strings.SplitSeq(text, ":") {
		digits, marked := strings.CutSuffix(strings.TrimSpace(part), suffix)
		v, err := strconv.ParseFloat(strings.TrimSpace(digits), 64)
		if err != nil || !marked || !(math.Abs(v) < 1e100) {
			return nil, errRange
		}
		numbers = append(numbers, v)
	}
	if len(numbers) != 3 || numbers[2] == 0 {
		return nil, errRange
	}
	from, step := numbers[0], numbers[2]
	steps := math.Floor((numbers[1]-from)/step + rounding)
	if steps < 0 {
		return nil, errRange
	}
	if steps >= maxSteps {
		return nil, errTooMany
	}
	for i := range int(steps) + 1 {
		v := from + float64(i)*step
		if i > 0 && math.Abs(v/step) < rounding {
			v = 0
		}
		values = append(values, strconv.FormatFloat(v, 'g', 12, 64)+suffix)
	}
	return values, nil
}
