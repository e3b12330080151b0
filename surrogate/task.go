package surrogate

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/load-response/lrm/internal/linalg"
	"github.com/load-response/lrm/internal/surface"
	"github.com/load-response/lrm/surrogate/internal/fit"
	"github.com/load-response/lrm/surrogate/internal/gp"
)

// roundingError is the relative difference below which two values of an output count as equal.
const roundingError = 1e-13

// A task is a problem on some of the points, with the outputs that are constant there set aside.
type task struct {
	*fit.Problem
	constants fit.PolynomialPart
}

func (c *catalogue) rowsOf(points []int) linalg.Matrix {
	x := linalg.New(len(points), c.x.Cols)
	for i, p := range points {
		copy(x.Row(i), c.x.Row(p))
	}
	return x
}

// task returns the problem on the given points. fold is true if the fit only serves to score a method.
func (c *catalogue) task(ctx context.Context, points []int, fold bool) task {
	p := &fit.Problem{
		Inputs:     c.Info.Inputs,
		X:          c.rowsOf(points),
		RatedSpeed: c.Info.Turbine.RatedSpeed,
		Seed:       c.seed,
		Fold:       fold,
	}
	p.Pilot = sync.OnceValues(func() (*fit.Pilot, error) { return gp.Pilot(ctx, p) })
	constants := fit.PolynomialPart{Encoding: surface.Encoding{{}}}
	for o, r := range c.outputs {
		target := fit.Target{Output: o, Y: fit.Pick(r.mean, points), Count: fit.Pick(r.count, points)}
		target.Squares = fit.Pick(r.squares, points)
		if c.prior != nil && c.prior.targets[o] != nil {
			p.PriorX = c.prior.x
			target.Prior = &fit.Prior{Y: c.prior.targets[o].Y, AtPoints: fit.Pick(c.prior.targets[o].AtPoints, points)}
		}
		values := fit.Pick(target.Y, target.Present())
		if len(values) == 0 {
			continue
		}
		least, most := slices.Min(values), slices.Max(values)
		if most-least > max(1/maxMagnitude, roundingError*math.Abs(most)) {
			p.Targets = append(p.Targets, target)
		} else {
			constants.Add(o, surface.Link{Power: 1, Centre: least}, fit.Basis{}, nil)
		}
	}
	return task{Problem: p, constants: constants}
}

// fit runs a fitter and adds the constant outputs.
func (t task) fit(ctx context.Context, fitter fit.Fitter) (result fit.Result, err error) {
	if len(t.Targets) > 0 {
		result, err = fitter.Fit(ctx, t.Problem)
	}
	result.Blend = append(result.Blend, t.constants.Blend()...)
	return result, err
}

// leftOut returns, by output, the pilot's prediction of each point from the others. A constant output has none.
func (t task) leftOut() (map[int][]float64, error) {
	pilot, err := t.Pilot()
	if err != nil {
		return nil, err
	}
	predicted := map[int][]float64{}
	for i, process := range pilot.Targets {
		values := slices.Clone(process.LeftOut)
		process.Link.Restore(values)
		predicted[t.Targets[i].Output] = values
	}
	return predicted, nil
}

func (c *catalogue) allPoints() []int {
	points := make([]int, c.x.Rows)
	for p := range points {
		points[p] = p
	}
	return points
}
