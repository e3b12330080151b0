package surrogate

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/load-response/lrm/internal/kernel"
	"github.com/load-response/lrm/internal/linalg"
)

// A catalogue is the data with all rows that have the same inputs joined into one point. The points are in a seeded
// random order.
type catalogue struct {
	*Data
	seed    uint64
	x       linalg.Matrix // a row per point
	pointOf []int         // by row
	outputs []replicates
	// copies counts the rows that repeat another in every number.
	copies int
	// prior is nil without one.
	prior *prior
	// seedEffects has a row for each output, with the logarithm of the factor by which each run's realised wind moved
	// it. The points are free of those factors, and Y is not. It is empty without realised statistics.
	seedEffects linalg.Matrix
	// usualInputs are those on which the usual values of the statistics were fitted.
	usualInputs []int
}

// replicates summarise one output's rows at each point.
type replicates struct {
	mean, count []float64
	// squares is the sum of squared differences from the mean.
	squares []float64
}

// sameInput is the share of an input's range within which two values count as equal.
const sameInput = 1e-7

// shuffleStream is an arbitrary second seed. Changing it changes every trained model.
const shuffleStream = 0x9e3779b9

func groupRows(d *Data, rows int, seed uint64) *catalogue {
	inputs, outputs := len(d.Info.Inputs), len(d.Info.Outputs)
	x := kernel.Rows(mergeNearlyEqual(d.X, inputs), rows, inputs)
	y := kernel.Rows(d.Y, rows, outputs)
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
	random := rand.New(rand.NewPCG(seed, shuffleStream))
	n := len(points)
	random.Shuffle(n, func(i, j int) { points[i], points[j] = points[j], points[i] })

	c := &catalogue{
		Data:    d,
		seed:    seed,
		x:       linalg.New(n, inputs),
		pointOf: make([]int, rows),
		outputs: make([]replicates, outputs),
	}
	for o := range c.outputs {
		c.outputs[o] = replicates{mean: make([]float64, n), count: make([]float64, n), squares: make([]float64, n)}
	}
	for p, members := range points {
		copy(c.x.Row(p), x.Row(members[0]))
		for i, r := range members {
			c.pointOf[r] = p
			// A copied row is not another seed. Counting it would hide the scatter.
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

// add includes a value by Welford's update, unless it is missing.
func (r *replicates) add(point int, v float64) {
	if math.IsNaN(v) {
		return
	}
	r.count[point]++
	step := v - r.mean[point]
	r.mean[point] += step / r.count[point]
	r.squares[point] += step * (v - r.mean[point])
}

// mergeNearlyEqual returns x with each column's nearly equal values made equal.
func mergeNearlyEqual(x []float64, width int) []float64 {
	merged := slices.Clone(x)
	order := make([]int, len(x)/width)
	for i := range width {
		for r := range order {
			order[r] = r*width + i
		}
		slices.SortFunc(order, func(a, b int) int { return cmp.Compare(x[a], x[b]) })
		least, most := x[order[0]], x[order[len(order)-1]]
		level := least
		tolerance := max(sameInput*(most-least), 1e-12*math.Abs(most))
		for _, at := range order {
			if x[at]-level > tolerance {
				level = x[at]
			}
			merged[at] = level
		}
	}
	return merged
}
