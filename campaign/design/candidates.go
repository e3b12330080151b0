package design

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/campaign/internal/formula"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/table"
)

// poolSize limits the candidates. There are this many spread across the design's bounds, and at most as
// many again at the points within the bounds that are nearest to the goal's conditions.
const poolSize = 256

// A pool holds the points that may be proposed.
type pool struct {
	axes space
	cube [][]float64 // the coordinates of each point
	// x has a row of the model's inputs for each point.
	x []float64
}

// candidates returns the points from which a proposal is chosen.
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
	column := func(dimension int) []float64 { return sobolColumn(dimension, 0, poolSize, s.Seed) }
	if p.cube, err = fillCube(axes, poolSize, column); err != nil {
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
		scales[i] = 1
		if !in.Categorical() {
			low, high := goal.Model.Domain().Range(i)
			scales[i] = cmp.Or(high-low, 1)
		}
	}
	for _, target := range conditions {
		distance := func(u []float64) (squares float64) {
			x, err := locate(u)
			if err != nil {
				return math.Inf(1)
			}
			for i := range x {
				offset := (x[i] - target[i]) / scales[i]
				squares += offset * offset
			}
			return squares
		}
		p.cube = append(p.cube, nearest(axes, p.cube[:poolSize], distance))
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

// poolOf makes the conditions themselves the candidates. Their coordinates are the inputs' values.
func poolOf(inputs []features.Input, conditions [][]float64) *pool {
	p := &pool{cube: conditions, x: slices.Concat(conditions...)}
	for _, in := range inputs {
		p.axes = append(p.axes, axis{
			Input: Input{Name: in.Name, Unit: in.Unit, Levels: in.Levels},
			value: func(u float64, _ []float64) (float64, error) { return roundValue(u), nil },
		})
	}
	return p
}

// nearest returns the point of the unit cube with the least distance. From the best of the
// starts, it searches along one coordinate after another, in ever shorter steps.
func nearest(axes space, starts [][]float64, distance func(u []float64) float64) []float64 {
	var u []float64
	least := math.Inf(1)
	for _, start := range starts {
		if d := distance(start); d < least || u == nil {
			u = slices.Clone(start)
			least = d
		}
	}
	const (
		edge = 1e-9 // keeps a coordinate off 0 and 1, where a quantile may be infinite
		// The steps were chosen by trial.
		firstStep, lastStep, shrink = 0.5, 1e-8, 0.75
	)
	for step := firstStep; step > lastStep; step *= shrink {
		for i, a := range axes {
			if !a.free() || a.PerSeed {
				continue
			}
			for _, move := range []float64{step, -step} {
				previous := u[i]
				u[i] = min(max(previous+move, edge), 1-edge)
				if d := distance(u); d < least {
					least = d
				} else {
					u[i] = previous
				}
			}
		}
	}
	return u
}

// locator returns a function that converts a point of the unit cube to a model's inputs.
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
		return nil, errors.New("the design has no such input: add it, " +
			"or give no inputs at all to propose runs at the site's own conditions")
	}
	a := s[i]
	if in.Categorical() != (a.Levels != nil) {
		return nil, errors.New("it is a category in only one of the model and the design")
	}
	if a.Levels != nil {
		indices := make([]float64, len(a.Levels))
		for k, level := range a.Levels {
			indices[k] = float64(table.FindLevel(in.Levels, level))
			if indices[k] < 0 {
				return nil, fmt.Errorf("the model has no level %q", level)
			}
		}
		return func(values []float64) float64 { return indices[int(values[i])] }, nil
	}
	factor, err := features.Convert(cmp.Or(a.Unit, in.Unit), cmp.Or(in.Unit, a.Unit))
	return func(values []float64) float64 { return values[i] * factor }, err
}
