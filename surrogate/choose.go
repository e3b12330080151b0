package surrogate

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/load-response/lrm/surrogate/internal/fit"
)

// A choice is the method, or the blend of methods, for one output.
type choice struct {
	name    string
	weights []float64 // by method
	// heldOut is its cross-validated prediction at each point.
	heldOut []float64
	// blended is that of the best blend, even if the blend was not chosen. It is nil if there is no blend.
	blended []float64
}

// A faster method is chosen if its squared error exceeds the best by less than one standard error. A single very
// large error is as large as its own standard error, so the allowance is also limited to a share of the best:
// the larger of allowedShare and allowedPoints / n, for n points. These values were chosen by trial.
const (
	allowedShare  = 0.01
	allowedPoints = 6
	// The quadratic's allowance is larger, because it is the easiest to check and the safest to extrapolate.
	quadraticAllowance = 2
)

// Below fewPoints, the held-out errors rank the methods mostly by chance, and Kriging's priors make it the most
// accurate. So it is chosen unless it is worse than the best by krigingAllowance standard errors.
const (
	fewPoints        = 200
	krigingAllowance = 2
)

// unitWeights gives all the weight to method m.
func unitWeights(m, methods int) []float64 {
	weights := make([]float64, methods)
	weights[m] = 1
	return weights
}

// choose picks the method for output o: the first whose error is within noise of the best. The methods are in order
// of prediction speed, the fastest first, and the blend comes last.
func (c *catalogue) choose(o int, methods []method, validated []heldOutTable, f folds,
	variance *fit.VarianceModel,
) choice {
	var options []choice
	for m, method := range methods {
		options = append(options, choice{
			name:    method.name,
			weights: unitWeights(m, len(methods)),
			heldOut: validated[m].y.Col(o),
		})
	}
	r := c.outputs[o]
	weights := pointWeights(r, options, variance)
	blend, hasBlend := c.blend(o, options, weights, f)
	if hasBlend {
		options = append(options, blend)
	} else {
		blend.heldOut = nil
	}
	squares := make([][]float64, len(options))
	totals := make([]float64, len(options))
	for i, option := range options {
		squares[i] = weightedSquares(option, r, weights)
		totals[i] = floats.Sum(squares[i])
	}
	best := floats.MinIdx(totals)
	points := float64(len(r.mean))
	// An exact fit has only rounding errors, which must not decide.
	rounding := 1e-12 * floats.Dot(r.mean, r.mean) * floats.Sum(weights) / points
	standardError := func(i int) float64 {
		differences := floats.SubTo(make([]float64, len(r.mean)), squares[i], squares[best])
		return stat.StdDev(differences, nil) * math.Sqrt(points)
	}
	kriging := slices.IndexFunc(options, func(ch choice) bool { return ch.name == Kriging })
	if kriging >= 0 && points < fewPoints && totals[best] > rounding &&
		totals[kriging] <= totals[best]+krigingAllowance*standardError(kriging) {
		options[kriging].blended = blend.heldOut
		return options[kriging]
	}
	for i, option := range options {
		allowance := min(standardError(i), max(allowedShare, allowedPoints/points)*totals[best])
		if option.name == Quadratic {
			allowance *= quadraticAllowance
		}
		if i == best || totals[i] <= totals[best]+allowance+rounding {
			option.blended = blend.heldOut
			return option
		}
	}
	return options[best]
}

// pointWeights gives a point more weight for more rows, and less where all methods have large errors. Otherwise the
// few noisiest points would decide the choice, by chance.
func pointWeights(r replicates, options []choice, variance *fit.VarianceModel) []float64 {
	medianErrors := make([]float64, len(r.mean))
	for p := range medianErrors {
		each := make([]float64, len(options))
		for i, option := range options {
			each[i] = math.Abs(option.heldOut[p] - r.mean[p])
		}
		slices.Sort(each)
		medianErrors[p] = each[(len(each)-1)/2]
	}
	weights := variance.Noise(&fit.Target{Count: r.count}, medianErrors, nil)
	typical := fit.Tiny + floats.Sum(weights)/float64(len(weights))
	for p, noise := range weights {
		weights[p] = min(1, r.count[p]) * typical / (noise + typical/max(1, r.count[p]))
	}
	return weights
}

func weightedSquares(ch choice, r replicates, weights []float64) []float64 {
	squares := make([]float64, len(r.mean))
	for p, y := range ch.heldOut {
		squares[p] = weights[p] * (y - r.mean[p]) * (y - r.mean[p])
	}
	return squares
}

// describe returns the details of the chosen method's fit, or the weights of a blend.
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
