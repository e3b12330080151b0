package surrogate

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/load-response/lrm/internal/kernel"
	"github.com/load-response/lrm/internal/linalg"
	"github.com/load-response/lrm/internal/surface"
	"github.com/load-response/lrm/surrogate/internal/fit"
	"github.com/load-response/lrm/surrogate/internal/gp"
)

// A catalogue is the data with the rows of the same inputs gathered into one
// point. The points are in a seeded random order.
type catalogue struct {
	*Data
	seed    uint64
	x       linalg.Matrix // a row per point
	pointOf []int         // by row
	outputs []replicates
	// copies counts the rows that repeat another in every number.
	copies int
}

// replicates sum up one output's rows at each point.
type replicates struct {
	mean, count []float64
	// squares is the sum of squared differences from the mean.
	squares []float64
}

// Inputs closer than this share of their range are the same.
const sameInput = 1e-7

func gather(d *Data, rows int, seed uint64) *catalogue {
	inputs, outputs := len(d.Info.Inputs), len(d.Info.Outputs)
	x, y := kernel.Rows(snap(d.X, inputs), rows, inputs), kernel.Rows(d.Y, rows, outputs)
	order := make([]int, rows)
	for r := range order {
		order[r] = r
	}
	// Sorting first makes the result independent of the order of the rows.
	slices.SortFunc(order, func(a, b int) int {
		return cmp.Or(slices.Compare(x.Row(a), x.Row(b)), slices.Compare(y.Row(a), y.Row(b)))
	})
	var points [][]int
	for i, r := range order {
		if i == 0 || !slices.Equal(x.Row(r), x.Row(order[i-1])) {
			points = append(points, nil)
		}
		points[len(points)-1] = append(points[len(points)-1], r)
	}
	rand.New(rand.NewPCG(seed, 0x9e3779b9)).Shuffle(len(points), func(i, j int) { points[i], points[j] = points[j], points[i] })

	c := &catalogue{Data: d, seed: seed, x: linalg.New(len(points), inputs), pointOf: make([]int, rows), outputs: make([]replicates, outputs)}
	for o := range c.outputs {
		c.outputs[o] = replicates{make([]float64, len(points)), make([]float64, len(points)), make([]float64, len(points))}
	}
	for p, members := range points {
		copy(c.x.Row(p), x.Row(members[0]))
		for i, r := range members {
			c.pointOf[r] = p
			// A copy is no second seed: counting it would hide the scatter.
			if i > 0 && slices.EqualFunc(y.Row(r), y.Row(members[i-1]), sameValue) {
				c.copies++
				continue
			}
			for o, v := range y.Row(r) {
				c.outputs[o].add(p, v)
			}
		}
	}
	return c
}

func sameValue(a, b float64) bool {
	return math.IsNaN(a) && math.IsNaN(b) || math.Abs(a-b) <= sameInput*math.Abs(a)
}

func (r *replicates) add(point int, v float64) {
	if math.IsNaN(v) {
		return
	}
	r.count[point]++
	step := v - r.mean[point]
	r.mean[point] += step / r.count[point]
	r.squares[point] += step * (v - r.mean[point])
}

// snap returns x with each column's nearly equal values made equal.
func snap(x []float64, width int) []float64 {
	snapped, order := slices.Clone(x), make([]int, len(x)/width)
	for i := range width {
		for r := range order {
			order[r] = r*width + i
		}
		slices.SortFunc(order, func(a, b int) int { return cmp.Compare(x[a], x[b]) })
		least, most := x[order[0]], x[order[len(order)-1]]
		level, tolerance := least, max(sameInput*(most-least), 1e-12*math.Abs(most))
		for _, at := range order {
			if x[at]-level > tolerance {
				level = x[at]
			}
			snapped[at] = level
		}
	}
	return snapped
}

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

func (c *catalogue) task(ctx context.Context, points []int, fold bool) task {
	p := &fit.Problem{Inputs: c.Info.Inputs, X: c.rowsOf(points), RatedSpeed: c.Info.Turbine.RatedSpeed, Seed: c.seed, Fold: fold}
	p.Pilot = sync.OnceValues(func() (*fit.Pilot, error) { return gp.Pilot(ctx, p) })
	constants := fit.PolynomialPart{Encoding: surface.Encoding{{}}}
	for o, r := range c.outputs {
		target := fit.Target{Output: o, Y: fit.Pick(r.mean, points), Count: fit.Pick(r.count, points)}
		values := fit.Pick(target.Y, target.Present())
		if len(values) == 0 {
			continue
		}
		if least, most := slices.Min(values), slices.Max(values); most-least > max(1/largest, 1e-13*math.Abs(most)) {
			p.Targets = append(p.Targets, target)
		} else {
			constants.Add(o, surface.Link{Power: 1, Centre: least}, fit.Basis{}, nil)
		}
	}
	return task{p, constants}
}

// fit runs a fitter and adds the constant outputs.
func (t task) fit(ctx context.Context, fitter fit.Fitter) (result fit.Result, err error) {
	if len(t.Targets) > 0 {
		result, err = fitter.Fit(ctx, t.Problem)
	}
	result.Blend = append(result.Blend, t.constants.Blend()...)
	return result, err
}

func (c *catalogue) allPoints() []int {
	points := make([]int, c.x.Rows)
	for p := range points {
		points[p] = p
	}
	return points
}
