package design

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/interp"

	"github.com/load-response/lrm/campaign/internal/formula"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/wind"
)

// A space maps the unit cube, with a coordinate for each input, to operating conditions.
type space []axis

// An axis is one input of a space.
type axis struct {
	Input
	// count is the number of values of a discrete input, and 0 for a continuous one.
	count int
	// value maps a coordinate to the input's value, given those before it. A category's value is its level's index.
	value func(u float64, before []float64) (float64, error)
}

// free reports whether the input has a coordinate of its own, rather than following from others.
func (a axis) free() bool { return !a.Value.given() }

const maxInputs = 200

func (s *Spec) space() (space, error) {
	inputs, err := s.allInputs()
	if err != nil {
		return nil, err
	}
	if len(inputs) > maxInputs {
		return nil, fmt.Errorf("%d inputs are more than the limit of %d", len(inputs), maxInputs)
	}
	var axes space
	for _, in := range inputs {
		key := formula.Key(in.Name)
		if key == "" || roleOf(in.Name) != inputColumn {
			return nil, fmt.Errorf("an input cannot be named %q: the design has its own columns for the run, "+
				"its seed and its duration", in.Name)
		}
		if slices.ContainsFunc(axes, func(a axis) bool { return formula.Key(a.Name) == key }) {
			return nil, fmt.Errorf("two inputs are named %s", in.Name)
		}
		a, err := axes.compile(in)
		if err != nil {
			return nil, fmt.Errorf("input %s: %w", in.Name, err)
		}
		axes = append(axes, a)
	}
	return axes, nil
}

// compile makes the axis of an input that follows those of the space.
func (s space) compile(in Input) (a axis, err error) {
	isRange := in.From.given() || in.To.given()
	kinds := 0
	for _, given := range []bool{isRange, len(in.Values) > 0, len(in.Levels) > 0, in.Value.given(), in.IEC.given()} {
		if given {
			kinds++
		}
	}
	switch {
	case kinds != 1 || in.From.given() != in.To.given():
		return a, errors.New("give exactly one of: from with to, values, levels, value, iec")
	case in.Step != 0 && (!isRange || in.Count != 0):
		return a, errors.New("step needs from and to, and cannot be combined with count")
	case in.Count != 0 && !isRange && !in.IEC.given():
		return a, errors.New("count needs from and to, or iec")
	case in.Count < 0 || in.Count > MaxRuns || isRange && in.Count == 1:
		return a, fmt.Errorf("count must lie between 2 and %d", MaxRuns)
	}
	a = axis{Input: in, count: in.Count}
	switch {
	case in.Step != 0:
		if in.Values, err = steps(in); err != nil {
			return a, err
		}
		fallthrough
	case len(in.Values) > 0:
		a.count = len(in.Values)
		a.value = func(u float64, _ []float64) (float64, error) { return in.Values[stratum(u, len(in.Values))], nil }
	case len(in.Levels) > 0:
		if slices.Contains(in.Levels, "") {
			return a, errors.New("a level is empty")
		}
		a.count = len(in.Levels)
		a.value = func(u float64, _ []float64) (float64, error) { return float64(stratum(u, len(in.Levels))), nil }
	case isRange:
		a.value, err = s.uniform(in)
	case in.IEC.given():
		a.value, err = s.turbulence(in)
	default:
		var f formula.Formula
		f, err = s.term(in.Value)
		a.value = func(_ float64, before []float64) (float64, error) { return roundValue(f(before)), nil }
	}
	return a, err
}

// stratum returns which of n equal intervals a coordinate lies in.
func stratum(u float64, n int) int { return min(int(u*float64(n)), n-1) }

// roundValue keeps six digits, so that a design is short to read and the same on every processor.
func roundValue(v float64) float64 {
	v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 6, 64), 64)
	return v + 0 // turns -0 into 0
}

// steps lists the values of an input that is given by from, step and to.
func steps(in Input) ([]float64, error) {
	const tolerance = 1e-9 // of a step: keeps the last value, and makes a value next to zero exactly zero
	from, fromErr := space(nil).term(in.From)
	to, toErr := space(nil).term(in.To)
	if fromErr != nil || toErr != nil {
		return nil, errors.New("step needs plain numbers in from and to: with other bounds, give count")
	}
	first := from(nil)
	n := math.Floor((to(nil)-first)/in.Step + tolerance)
	if !(in.Step > 0 && n >= 0 && n < MaxRuns) {
		return nil, fmt.Errorf("steps of %g from %g to %g do not give 1 to %d values", in.Step, first, to(nil), MaxRuns)
	}
	values := make([]float64, int(n)+1)
	for i := range values {
		if v := first + float64(i)*in.Step; math.Abs(v) > tolerance*in.Step {
			values[i] = roundValue(v)
		}
	}
	return values, nil
}

// uniform returns the value function of an input that is spread evenly between two bounds.
func (s space) uniform(in Input) (func(float64, []float64) (float64, error), error) {
	from, err := s.term(in.From)
	if err != nil {
		return nil, err
	}
	to, err := s.term(in.To)
	return func(u float64, before []float64) (float64, error) {
		low := from(before)
		high := to(before)
		if low > high {
			return 0, fmt.Errorf("from (%.6g) lies above to (%.6g)", low, high)
		}
		if in.Count > 0 {
			u = float64(stratum(u, in.Count)) / float64(in.Count-1)
		}
		v := low*(1-u) + high*u
		const zeroTolerance = 1e-6 // of the range: a rounding error around zero is written as 0
		if math.Abs(v) < zeroTolerance*(high-low) {
			return 0, nil
		}
		return roundValue(v), nil
	}, err
}

// turbulence returns the quantile function of the IEC distribution of turbulence.
func (s space) turbulence(in Input) (func(float64, []float64) (float64, error), error) {
	column := features.Input{Name: in.Name, Unit: in.Unit, Quantity: features.Guess(in.Name, in.Unit)}
	if column.Quantity != features.TI && column.Quantity != features.Sigma {
		return nil, errors.New("iec draws turbulence: name the input TI or Sigma")
	}
	factor, err := column.Factor()
	if err != nil {
		return nil, err
	}
	windSpeed, err := s.windSpeed()
	if err != nil {
		return nil, err
	}
	reference, err := s.term(in.IEC)
	return func(u float64, before []float64) (float64, error) {
		speed := windSpeed(before)
		iref := reference(before)
		if !(iref > 0 && iref < 1) {
			return 0, fmt.Errorf("iec takes the reference intensity as a fraction, such as 0.14, not %g", iref)
		}
		if in.Count > 0 {
			u = (float64(stratum(u, in.Count)) + 0.5) / float64(in.Count)
		}
		value := wind.SigmaDistribution(iref, speed).Quantile(u)
		if column.Quantity == features.TI {
			value /= speed
		}
		return roundValue(value / factor), nil
	}, err
}

func (s space) windSpeed() (formula.Formula, error) {
	for i, a := range s {
		if features.Guess(a.Name, a.Unit) == features.WindSpeed && a.Levels == nil {
			factor, err := features.Input{Name: a.Name, Unit: a.Unit, Quantity: features.WindSpeed}.Factor()
			return func(values []float64) float64 { return values[i] * factor }, err
		}
	}
	return nil, errors.New("it depends on the wind speed, so an input named U or WindSpeed must come before it")
}

// term compiles a formula, or a table over wind speed, in the inputs of the space.
func (s space) term(t Term) (formula.Formula, error) {
	if t.Formula != "" {
		names := make([]string, len(s))
		for i, a := range s {
			if a.Levels == nil {
				names[i] = a.Name
			}
		}
		if strings.HasSuffix(t.Formula, "%") {
			return nil, fmt.Errorf("write %q as a plain number in the input's own unit, or for iec as a fraction",
				t.Formula)
		}
		return formula.Parse(t.Formula, names)
	}
	rising := len(t.Speed) >= 2 && len(t.Speed) == len(t.Value)
	for i := 1; rising && i < len(t.Speed); i++ {
		rising = t.Speed[i] > t.Speed[i-1]
	}
	if !rising {
		return nil, errors.New("a table needs two or more rising speeds, and a value for each")
	}
	// This rounds differently from wind.Curve, and a changed design row would mark its finished run as changed.
	var table interp.PiecewiseLinear
	if err := table.Fit(t.Speed, t.Value); err != nil {
		return nil, err
	}
	speed, err := s.windSpeed()
	return func(values []float64) float64 { return table.Predict(speed(values)) }, err
}

// at returns the values of all inputs at a point of the unit cube.
func (s space) at(u []float64) ([]float64, error) {
	values := make([]float64, len(s))
	for i, a := range s {
		value, err := a.value(u[i], values)
		if err == nil && !numeric.Finite(value) {
			err = fmt.Errorf("the value is %v", value)
		}
		if err != nil {
			const maxShown = 4 // earlier inputs that locate the point in the message
			for k := range min(i, maxShown) {
				err = fmt.Errorf("%w, at %s = %v", err, s[k].Name, s[k].cell(values[k]))
			}
			return nil, fmt.Errorf("input %s: %w", a.Name, err)
		}
		values[i] = value
	}
	return values, nil
}

func (a axis) cell(value float64) any {
	if a.Levels != nil {
		return a.Levels[int(value)]
	}
	return value
}

// columns returns the inputs that are written.
func (s space) columns() (columns []features.Input) {
	for _, a := range s {
		if !a.Hidden {
			columns = append(columns, features.Input{Name: a.Name, Unit: a.Unit})
		}
	}
	return columns
}

// cells returns the values of a point that are written.
func (s space) cells(values []float64) (cells []any) {
	for i, a := range s {
		if !a.Hidden {
			cells = append(cells, a.cell(values[i]))
		}
	}
	return cells
}
