package design

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/campaign/internal/formula"
	"github.com/load-response/lrm/features"
)

// The candidates are this many points across the design's bounds, and those
// within the bounds that are nearest to at most as many of the goal's conditions.
const poolSize = 256

// A pool holds the points that may be proposed.
type pool struct {
	axes space
	cube [][]float64
	// x has a row of the model's inputs for each point.
	x []float64
}

func (s *Spec) candidates(goal Goal) (*pool, error) {
	inputs := goal.Model.Inputs()
	conditions := slices.Collect(slices.Chunk(goal.X, len(inputs)))
	if n := len(conditions); n > poolSize {
		for i := range poolSize {
			conditions[i] = conditions[i*n/poolSize]
		}
		conditions = conditions[:poolSize]
	}
	if s.Preset == "" && len(s.Inputs) == 0 {
		return poolOf(inputs, conditions), nil
	}
	axes, err := s.space()
	if err != nil {
		return nil, err
	}
	locate, err := axes.locator(inputs)
	if err != nil {
		return nil, err
	}
	p := &pool{axes: axes}
	if p.cube, err = spread(axes, poolSize, func(dimension int) []float64 { return sobolColumn(dimension, 0, poolSize, s.Seed) }); err != nil {
		return nil, err
	}
	for _, u := range p.cube {
		for i, a := range axes {
			if a.PerSeed {
				u[i] = 0.5
			}
		}
	}
	scales := make([]float64, len(inputs))
	for i, in := range inputs {
		if scales[i] = 1; !in.Categorical() {
			low, high := goal.Model.Domain().Range(i)
			scales[i] = cmp.Or(high-low, 1)
		}
	}
	for _, target := range conditions {
		p.cube = append(p.cube, nearest(axes, p.cube[:poolSize], func(u []float64) (distance float64) {
			x, err := locate(u)
			if err != nil {
				return math.Inf(1)
			}
			for i := range x {
				offset := (x[i] - target[i]) / scales[i]
				distance += offset * offset
			}
			return distance
		}))
	}
	for _, u := range p.cube {
		x, err := locate(u)
		if err != nil {
			return nil, err
		}
		p.x = append(p.x, x...)
	}
	return p, nil
}

// poolOf offers the conditions themselves. Its coordinates are the inputs' values.
func poolOf(inputs []features.Input, conditions [][]float64) *pool {
	p := &pool{cube: conditions, x: slices.Concat(conditions...)}
	for _, in := range inputs {
		p.axes = append(p.axes, axis{
			Input: Input{Name: in.Name, Unit: in.Unit, Levels: in.Levels},
			value: func(u float64, _ []float64) (float64, error) { return round(u), nil },
		})
	}
	return p
}

// nearest searches along one coordinate after another, in ever shorter steps, from the best of the starts.
func nearest(axes space, starts [][]float64, distance func(u []float64) float64) []float64 {
	var u []float64
	least := math.Inf(1)
	for _, start := range starts {
		if d := distance(start); d < least || u == nil {
			u, least = slices.Clone(start), d
		}
	}
	const edge = 1e-9
	for step := 0.5; step > 1e-8; step *= 0.75 {
		for i, a := range axes {
			for _, move := range []float64{step, -step} {
				if !a.free() || a.PerSeed {
					break
				}
				was := u[i]
				u[i] = min(max(was+move, edge), 1-edge)
				if d := distance(u); d < least {
					least = d
				} else {
					u[i] = was
				}
			}
		}
	}
	return u
}

// locator returns the function that gives a point of the unit cube as a model's inputs.
func (s space) locator(inputs []features.Input) (func(u []float64) ([]float64, error), error) {
	sources := make([]formula.Formula, len(inputs))
	for i, in := range inputs {
		var err error
		if sources[i], err = s.source(in); err != nil {
			return nil, fmt.Errorf("the model's input %s: %w", in.Header(), err)
		}
	}
	return func(u []float64) ([]float64, error) {
		values, err := s.at(u)
		if err != nil {
			return nil, err
		}
		x := make([]float64, len(sources))
		for i, source := range sources {
			x[i] = source(values)
		}
		return x, nil
	}, nil
}

// source finds a model's input among the design's by its name, or else by its quantity.
func (s space) source(in features.Input) (formula.Formula, error) {
	i := slices.IndexFunc(s, func(a axis) bool { return formula.Key(a.Name) == formula.Key(in.Name) })
	if i < 0 && in.Quantity != "" {
		i = slices.IndexFunc(s, func(a axis) bool { return features.Guess(a.Name, a.Unit) == in.Quantity })
	}
	if i < 0 {
		return nil, errors.New("the design has no such input: add it, or give no inputs at all to propose runs at the site's own conditions")
	}
	a := s[i]
	if in.Categorical() != (a.Levels != nil) {
		return nil, errors.New("it is a category in only one of the model and the design")
	}
	if a.Levels != nil {
		indices := make([]float64, len(a.Levels))
		for k, level := range a.Levels {
			if indices[k] = float64(slices.Index(in.Levels, level)); indices[k] < 0 {
				return nil, fmt.Errorf("the model has no level %q", level)
			}
		}
		return func(values []float64) float64 { return indices[int(values[i])] }, nil
	}
	factor, err := features.Convert(cmp.Or(a.Unit, in.Unit), cmp.Or(in.Unit, a.Unit))
	return func(values []float64) float64 { return values[i] * factor }, err
}
