package surrogate

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/load-response/lrm/internal/linalg"
	"github.com/load-response/lrm/surrogate/internal/fit"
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
func (c *catalogue) choose(o int, methods []method, entries []entry, f folds, variance *fit.VarianceModel) choice {
	var options []choice
	for m, method := range methods {
		options = append(options, choice{name: method.name, weights: only(m, len(methods)), heldOut: entries[m].column(o)})
	}
	r := c.outputs[o]
	weights := rowWeights(r, options, variance)
	blend, blended := c.blend(o, options, weights, f)
	if blended {
		options = append(options, blend)
	} else {
		blend.heldOut = nil
	}
	squares, totals := make([][]float64, len(options)), make([]float64, len(options))
	for i, option := range options {
		squares[i] = weightedSquares(option, r, weights)
		totals[i] = floats.Sum(squares[i])
	}
	best, points := floats.MinIdx(totals), float64(len(r.mean))
	rounding := 1e-12 * floats.Dot(r.mean, r.mean) * floats.Sum(weights) / points
	for i, option := range options {
		differences := floats.SubTo(make([]float64, len(r.mean)), squares[i], squares[best])
		// One wild miss is as large as its own standard error, hence the second bound.
		noise := min(stat.StdDev(differences, nil)*math.Sqrt(points), max(0.01, 6/points)*totals[best])
		if option.name == Quadratic {
			noise *= 2 // it is also the easiest to check, and the tamest outside the data
		}
		if i == best || totals[i] <= totals[best]+noise+rounding {
			option.blended = blend.heldOut
			return option
		}
	}
	return options[best]
}

// rowWeights lets each point count by its rows, and less where all methods miss
// by much. Otherwise the few noisiest points would decide, and so by chance.
func rowWeights(r replicates, options []choice, variance *fit.VarianceModel) []float64 {
	misses := make([]float64, len(r.mean))
	for p := range misses {
		each := make([]float64, len(options))
		for i, option := range options {
			each[i] = math.Abs(option.heldOut[p] - r.mean[p])
		}
		slices.Sort(each)
		misses[p] = each[(len(each)-1)/2]
	}
	weights := variance.Noise(&fit.Target{Count: r.count}, misses, nil)
	typical := 1e-300 + floats.Sum(weights)/float64(len(weights))
	for p, noise := range weights {
		weights[p] = min(1, r.count[p]) * typical / (noise + typical/max(1, r.count[p]))
	}
	return weights
}

// blend finds the best convex combination of the smooth methods. Each fold's
// held-out values take their weights from the other folds alone.
func (c *catalogue) blend(o int, options []choice, rows []float64, f folds) (choice, bool) {
	r, n := c.outputs[o], len(options)
	products, total := make([]linalg.Matrix, f.count), linalg.New(n, n)
	for k := range products {
		products[k] = linalg.New(n, n)
	}
	for p, fold := range f.of {
		for i := range n {
			for j := range n {
				product := rows[p] * (options[i].heldOut[p] - r.mean[p]) * (options[j].heldOut[p] - r.mean[p])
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
	// Halves of the two best need no fitting, and often beat weights that do.
	even := choice{name: blendName, weights: evenWeights(total, options), heldOut: make([]float64, len(f.of))}
	for i, w := range even.weights {
		floats.AddScaled(even.heldOut, w, options[i].heldOut)
	}
	if floats.Sum(even.weights) == 1 && (slices.Max(blend.weights) == 1 ||
		floats.Sum(weightedSquares(even, r, rows)) < floats.Sum(weightedSquares(blend, r, rows))) {
		return even, true
	}
	return blend, slices.Max(blend.weights) < 1
}

func weightedSquares(ch choice, r replicates, weights []float64) []float64 {
	squares := make([]float64, len(r.mean))
	for p, y := range ch.heldOut {
		squares[p] = weights[p] * (y - r.mean[p]) * (y - r.mean[p])
	}
	return squares
}

// evenWeights gives a half to each of the two smooth methods with the least error.
func evenWeights(products linalg.Matrix, options []choice) []float64 {
	var smooth []int
	for i, option := range options {
		if option.name != Table {
			smooth = append(smooth, i)
		}
	}
	slices.SortStableFunc(smooth, func(a, b int) int { return cmp.Compare(products.Row(a)[a], products.Row(b)[b]) })
	weights := make([]float64, len(options))
	for _, i := range smooth[:min(2, len(smooth))] {
		weights[i] = 0.5
	}
	return weights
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
