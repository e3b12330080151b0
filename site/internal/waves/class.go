package waves

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strings"

	"github.com/load-response/lrm/internal/table"
)

// A Class is a range of values. Its ends are equal if only its centre is known, and one is infinite if it is open.
type Class struct{ Low, High float64 }

// AllSpeeds is the class of a table that holds at every wind speed.
var AllSpeeds = Class{0, math.Inf(1)}

// String describes a class of wind speeds.
func (c Class) String() string {
	switch {
	case c.Low == c.High:
		return fmt.Sprintf("around %g m/s", c.Low)
	case math.IsInf(c.Low, -1):
		return fmt.Sprintf("up to %g m/s", c.High)
	case math.IsInf(c.High, 1):
		return fmt.Sprintf("from %g m/s", c.Low)
	}
	return fmt.Sprintf("from %g to %g m/s", c.Low, c.High)
}

func compareClasses(a, b Class) int {
	// An open class stands at its one end.
	place := func(c Class) float64 {
		if math.IsInf(c.Low, -1) {
			return math.Nextafter(c.High, c.Low)
		}
		return c.Low
	}
	return cmp.Or(cmp.Compare(place(a), place(b)), cmp.Compare(a.High, b.High))
}

// closed returns the ends of a class. An open one reaches to the next end among all classes, as in <1, <2, <3.
// Where there is none, it is as wide as the step on its other side.
func (c Class) closed(all []Class) (low, high float64) {
	if !math.IsInf(c.Low, 0) && !math.IsInf(c.High, 0) {
		return c.Low, c.High
	}
	end := c.Low
	if math.IsInf(end, 0) {
		end = c.High
	}
	below, above := math.Inf(1), math.Inf(1)
	for _, other := range all {
		for _, step := range []float64{other.Low - end, other.High - end} {
			if step > 0 {
				above = min(above, step)
			} else if step < 0 {
				below = min(below, -step)
			}
		}
	}
	orElse := func(step, other float64) float64 {
		for _, v := range []float64{step, other} {
			if !math.IsInf(v, 0) {
				return v
			}
		}
		return 0
	}
	if end == c.High {
		return end - orElse(below, above), end
	}
	return end, end + orElse(above, below)
}

// centres returns the middle of each class. A range of angles may pass through north, as 345 to 15 does.
func centres(classes []Class, areAngles bool) ([]float64, error) {
	known := map[Class]float64{}
	values := make([]float64, len(classes))
	for i, c := range classes {
		if _, ok := known[c]; !ok {
			low, high := c.closed(classes)
			switch {
			case low == high && c.Low != c.High:
				return nil, fmt.Errorf("no other class shows how wide the open one at %g is: give both its edges", low)
			case areAngles && high < low:
				high += 360
			case high < low:
				return nil, fmt.Errorf("the class from %g to %g does not rise", low, high)
			case !areAngles && math.IsInf(c.Low, -1):
				low = max(low, 0)
			}
			known[c] = (low + high) / 2
		}
		if len(known) > maxStates {
			return nil, fmt.Errorf("it has more than %d classes: give wider ones", maxStates)
		}
		values[i] = known[c]
	}
	return values, nil
}

// The forms of a class. A unit after a number is checked with the table's other text.
const (
	number     = `[-+]?(?:\d+(?:[.,]\d+)?|\.\d+)`
	withUnit   = `(` + number + `) ?(?:m/?s|mps|m|s|°|deg)?`
	between    = withUnit + ` ?(?:-|to|\.\.+|;|, |<=? ?[a-z]\w* ?<=?|- ?<=?) ?` + withUnit
	belowWords = `<=?|under|below|up to`
	aboveWords = `>=?|over|above`
)

var (
	rangeClass = regexp.MustCompile(`^[\[(\]]? ?` + between + ` ?[\])\[]?$`)
	otherClass = regexp.MustCompile(
		`^(?:(?:(?:hs|tp) ?)?(?:(` + belowWords + `)|(` + aboveWords + `)))? ?` + withUnit + ` ?(\+)?$`)
	plainSigns = strings.NewReplacer("–", "-", "—", "-", "−", "-", "≤", "<=", "≥", ">=")
)

// plain returns a cell in lower case, with ASCII signs.
func plain(text string) string { return strings.ToLower(plainSigns.Replace(table.Clean(text))) }

// class reads a label such as 1.25, 1-1.5, [1, 1.5), <0.5 or 10+.
func (s *sheet) class(text string) (c Class, ok bool) {
	if v, err := s.number(text); err == nil {
		return Class{v, v}, true
	}
	text = plain(text)
	if m := rangeClass.FindStringSubmatch(text); m != nil {
		low, errLow := s.number(m[1])
		high, errHigh := s.number(m[2])
		return Class{low, high}, errLow == nil && errHigh == nil
	}
	m := otherClass.FindStringSubmatch(text)
	if m == nil {
		return c, false
	}
	v, err := s.number(m[3])
	switch {
	case m[1] != "":
		return Class{math.Inf(-1), v}, err == nil
	case m[2] != "" || m[4] != "":
		return Class{v, math.Inf(1)}, err == nil
	}
	return Class{v, v}, err == nil
}
