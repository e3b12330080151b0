package surrogate

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/load-response/lrm/internal/linalg"
)

// A choice is the method, or the blend of methods, for one output.
type choice struct {
	name    string
	weights []float64 // by method
	// heldOut is its prediction at each point, and blended that of the best blend, if there is one.
	heldOut, blended []float64
}

func only(m, methods int) []float64 {
	weights := make([]float64, methods)
	weights[m] = 1
	return weights
}

// choose takes the first of the methods, which run from the cheapest, whose
// error is within noise of the best. A blend comes last.
func (c *catalogue) choose(o int, methods []method, entries []entry, f folds) choice {
	var options []choice
	for m, method := range methods {
		options = append(options, choice{name: method.name, weights: only(m, len(methods)), heldOut: entries[m].column(o)})
	}
	blend, blended := c.blend(o, options, f)
	if blended {
		options = append(options, blend)
	}
	r := c.outputs[o]
	squares, totals := make([][]float64, len(options)), make([]float64, len(options))
	for i, option := range options {
		squares[i] = make([]float64, len(r.mean))
		for p, y := range option.heldOut {
			squares[i][p] = r.count[p] * (y - r.mean[p]) * (y - r.mean[p])
		}
		totals[i] = floats.Sum(squares[i])
	}
	best, points := floats.MinIdx(totals), float64(len(r.mean))
	rounding := 1e-12 * floats.Dot(r.mean, r.mean)
	for i, option := range options {
		differences := floats.SubTo(make([]float64, len(r.mean)), squares[i], squares[best])
		// One wild miss is as large as its own standard error, hence the second bound.
		noise := min(stat.StdDev(differences, nil)*math.Sqrt(points), 0.08*totals[best])
		if i == best || totals[i] <= totals[best]+noise+rounding {
			option.blended = blend.heldOut
			return option
		}
	}
	return options[best]
}

// blend finds the best convex combination of the smooth methods. Each fold's
// held-out values take their weights from the other folds alone.
func (c *catalogue) blend(o int, options []choice, f folds) (choice, bool) {
	r, n := c.outputs[o], len(options)
	products, total := make([]linalg.Matrix, f.count), linalg.New(n, n)
	for k := range products {
		products[k] = linalg.New(n, n)
	}
	for p, fold := range f.of {
		for i := range n {
			for j := range n {
				product := r.count[p] * (options[i].heldOut[p] - r.mean[p]) * (options[j].heldOut[p] - r.mean[p])
				products[fold].Row(i)[j] += product
				total.Row(i)[j] += product
			}
		}
	}
	blend := choice{name: blendName, weights: bestWeights(total, options), heldOut: make([]float64, len(f.of))}
	for k := range products {
		floats.SubTo(products[k].Data, total.Data, products[k].Data)
		weights := bestWeights(products[k], options)
		_, held := f.part(k)
		for _, p := range held {
			for i, w := range weights {
				blend.heldOut[p] += w * options[i].heldOut[p]
			}
		}
	}
	return blend, slices.Max(blend.weights) < 1
}

// bestWeights tries every split in tenths. A method gets nothing or at least
// two tenths, since a smaller share is not worth its time in every prediction.
func bestWeights(products linalg.Matrix, options []choice) []float64 {
	weights, best, least := make([]float64, len(options)), only(0, len(options)), math.Inf(1)
	var try func(i, left int)
	try = func(i, left int) {
		if i < len(options) {
			for tenths := left; tenths >= 0; tenths-- {
				if weights[i] = float64(tenths) / 10; tenths == 0 || tenths > 1 && options[i].name != Table {
					try(i+1, left-tenths)
				}
			}
			return
		}
		if left > 0 {
			return
		}
		var squares float64
		for j, w := range weights {
			squares += w * floats.Dot(products.Row(j), weights)
		}
		if squares < least {
			least, best = squares, slices.Clone(weights)
		}
	}
	try(0, 10)
	return best
}

// describe says what was fitted, from each method's own words.
func (ch choice) describe(methods []method, details func(m int) string) string {
	if ch.name != blendName {
		return details(floats.MaxIdx(ch.weights))
	}
	var parts []string
	for m, w := range ch.weights {
		if w > 0 {
			parts = append(parts, fmt.Sprintf("%.1f %s", w, methods[m].name))
		}
	}
	return strings.Join(parts, " + ")
}
