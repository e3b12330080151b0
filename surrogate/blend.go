package surrogate

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/internal/linalg"
)

// blend finds the best weighted mean of the smooth methods, which are all but the table. Each fold's held-out
// values use weights that were fitted on the other folds alone. It reports false if a single method is best.
func (c *catalogue) blend(o int, options []choice, pointWeights []float64, f folds) (choice, bool) {
	r := c.outputs[o]
	n := len(options)
	// The products of each two methods' errors, summed over each fold and over all points.
	products := make([]linalg.Matrix, f.count)
	total := linalg.New(n, n)
	for k := range products {
		products[k] = linalg.New(n, n)
	}
	for p, fold := range f.of {
		for i := range n {
			for j := range n {
				product := pointWeights[p] * (options[i].heldOut[p] - r.mean[p]) * (options[j].heldOut[p] - r.mean[p])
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
	// The plain mean of the two best methods needs no fitting, and often beats fitted weights.
	even := choice{name: blendName, weights: evenWeights(total, options), heldOut: make([]float64, len(f.of))}
	for i, w := range even.weights {
		floats.AddScaled(even.heldOut, w, options[i].heldOut)
	}
	singleMethod := slices.Max(blend.weights) == 1
	totalError := func(ch choice) float64 { return floats.Sum(weightedSquares(ch, r, pointWeights)) }
	if floats.Sum(even.weights) == 1 && (singleMethod || totalError(even) < totalError(blend)) {
		return even, true
	}
	return blend, !singleMethod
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

// bestWeights tries every split in tenths, and returns the one with the least squared error. A method gets nothing
// or at least two tenths, since a smaller share is not worth its time in every prediction.
func bestWeights(products linalg.Matrix, options []choice) []float64 {
	weights := make([]float64, len(options))
	best := unitWeights(0, len(options))
	least := math.Inf(1)
	var try func(i, left int)
	try = func(i, left int) {
		if i < len(options) {
			for tenths := left; tenths >= 0; tenths-- {
				weights[i] = float64(tenths) / 10
				if tenths == 0 || tenths > 1 && options[i].name != Table {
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
			least = squares
			best = slices.Clone(weights)
		}
	}
	try(0, 10)
	return best
}
