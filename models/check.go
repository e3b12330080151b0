package models

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
)

// The most inputs and outputs that a model may have.
const (
	MaxInputs  = 100
	MaxOutputs = 2000
)

func (info *Info) check() error {
	if n := len(info.Inputs); n == 0 || n > MaxInputs {
		return fmt.Errorf("it has %d inputs", n)
	}
	if n := len(info.Outputs); n == 0 || n > MaxOutputs || len(info.Fits) != 0 && len(info.Fits) != n {
		return fmt.Errorf("it has %d outputs and %d fits", n, len(info.Fits))
	}
	if !(info.Convention.Frequency > 0) {
		return errors.New("it has no DEL frequency")
	}
	for _, in := range info.Inputs {
		if in.Default != nil && !validValue(len(in.Levels), *in.Default) {
			return fmt.Errorf("the default of %s is not one of its levels", in.Name)
		}
		c := in.DefaultCurve
		if c == nil {
			continue
		}
		if in.Categorical() || len(c.Speed) == 0 || len(c.Speed) != len(c.Value) || !slices.IsSorted(c.Speed) {
			return fmt.Errorf("the default of %s is not a table over wind speed", in.Name)
		}
	}
	for _, out := range info.Outputs {
		if out.DamageOver != 0 && (out.Wohler != 1 || out.DamageOver < 0 || math.IsInf(out.DamageOver, 0)) {
			return fmt.Errorf("output %s is a damage over %g s with exponent %g", out.Name, out.DamageOver, out.Wohler)
		}
		if (out.Kind == features.DEL) != (out.Wohler > 0) {
			return fmt.Errorf("output %s has kind %q and exponent %g", out.Name, out.Kind, out.Wohler)
		}
	}
	conditions := slices.AppendSeq([]Condition{info.Turbine.CT}, maps.Values(info.Design.Conditions))
	for _, c := range conditions {
		isNumber := len(c.Speed) == 0 && len(c.Value) == 1
		if len(c.Speed) != len(c.Value) && !isNumber || !slices.IsSorted(c.Speed) {
			return errors.New("a table over wind speed is malformed")
		}
	}
	return info.Turbine.Frequencies.Check()
}

// validValue reports whether an input with this number of levels, which is 0 for a numeric one, can take the value v.
func validValue(levels int, v float64) bool {
	if levels == 0 {
		return math.Abs(v) <= math.MaxFloat64
	}
	return v >= 0 && v < float64(levels) && v == math.Trunc(v)
}

// countPoints checks the points x and returns how many there are.
func (m *Model) countPoints(x []float64) (int, error) {
	inputs := len(m.inputs)
	if len(x)%inputs != 0 {
		return 0, fmt.Errorf("x has length %d, which is not a whole number of points of %d inputs", len(x), inputs)
	}
	for i := range m.inputs {
		levels := len(m.inputs[i].Levels)
		for at := i; at < len(x); at += inputs {
			if !validValue(levels, x[at]) {
				return 0, m.badValue(at/inputs, i, x[at])
			}
		}
	}
	return len(x) / inputs, nil
}

// checkCall checks the points x, and that dst has the length of their results.
func (m *Model) checkCall(dst, x []float64) error {
	n, err := m.countPoints(x)
	if err != nil {
		return err
	}
	return checkLength("the result", dst, n*len(m.outputs), "one for each point and output")
}

func (m *Model) badValue(point, input int, v float64) error {
	in := m.inputs[input]
	if in.Categorical() {
		return fmt.Errorf("point %d: input %s is %v, but must be the index of one of its levels %q",
			point, in.Name, v, in.Levels)
	}
	return fmt.Errorf("point %d: input %s is %v, but must be a finite number", point, in.Name, v)
}

func (m *Model) checkOnePoint(x []float64) error {
	return checkLength("x", x, len(m.inputs), "one for each input")
}

func checkLength[T any](name string, v []T, want int, why string) error {
	if len(v) != want {
		return fmt.Errorf("%s has length %d, but needs %d: %s", name, len(v), want, why)
	}
	return nil
}

var errOverflow = errors.New("the model overflows at a point far outside its training data: check the inputs' units")
