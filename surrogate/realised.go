package surrogate

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/linalg"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/surface"
	"github.com/load-response/lrm/surrogate/internal/fit"
)

// A seed that gave unusually gusty wind also gave unusually high loads. Where a statistic of each run's wind is known,
// that part of the scatter is divided out before the fit, and added back to the seed scatter afterwards.

const (
	// minRealisedRows is how many rows a statistic needs before its usual value can be told.
	minRealisedRows = 12
	// maxRealisedPoints are enough to find the sensitivities. More would only take time.
	maxRealisedPoints = 300
	// A sensitivity is the power of a statistic to which a DEL is proportional. This is its prior standard deviation.
	sensitivityDeviation = 0.7
)

// removeSeedEffects returns the catalogue whose points are free of the effects of the realised wind.
func removeSeedEffects(ctx context.Context, data *Data, rows int, seed uint64) (*catalogue, error) {
	data.Info.Provenance.Realised = nil
	c := groupRows(data, rows, seed)
	var excesses [][]float64
	var names []string
	var inputs []int
	for _, statistic := range data.Realised {
		if excess, ok := data.excess(statistic.Values); ok {
			excesses = append(excesses, excess.values)
			inputs = append(inputs, excess.inputs...)
			names = append(names, statistic.Name)
		}
	}
	if len(excesses) == 0 || c.x.Rows < minRealisedRows {
		return c, nil
	}
	leftOut, err := c.task(ctx, c.allPoints()[:min(c.x.Rows, maxRealisedPoints)], true).leftOut()
	if err != nil {
		return nil, err
	}
	outputs := len(data.Info.Outputs)
	effects := linalg.New(outputs, rows)
	adjusted := *data
	adjusted.Y = slices.Clone(data.Y)
	for o, out := range data.Info.Outputs {
		if out.Kind == features.DEL && leftOut[o] != nil {
			c.fitSeedEffect(effects.Row(o), o, leftOut[o], excesses)
		}
		for r, effect := range effects.Row(o) {
			adjusted.Y[r*outputs+o] *= math.Exp(-effect)
		}
	}
	data.Info.Provenance.Realised = names
	c = groupRows(&adjusted, rows, seed)
	c.Data, c.seedEffects, c.usualInputs = data, effects, inputs
	return c, nil
}

// fitSeedEffect sets each row's effect, which is the logarithm of the factor by which its wind moved output o. It
// regresses the left-out errors of the leading points on the statistics' excesses. The factors' mean is 1.
func (c *catalogue) fitSeedEffect(effect []float64, o int, leftOut []float64, excesses [][]float64) {
	const (
		maxError = 0.7 // in the logarithm; a larger error is the fit's own
		rounds   = 3   // of Cauchy weights, with which a few large errors do not decide
		cauchy   = 2.4 // standard deviations; the usual constant, for 95 % efficiency
	)
	var rows []int
	var errs []float64
	for r, p := range c.pointOf {
		if y := c.Y[r*len(c.outputs)+o]; p < len(leftOut) && y > 0 && leftOut[p] > 0 {
			rows = append(rows, r)
			errs = append(errs, max(-maxError, min(maxError, math.Log(y/leftOut[p]))))
		}
	}
	clear(effect)
	if len(rows) < minRealisedRows {
		return
	}
	statistics := len(excesses)
	for range rounds {
		left := floats.SubTo(make([]float64, len(rows)), errs, fit.Pick(effect, rows))
		variance := fit.Tiny + floats.Dot(left, left)/float64(len(left))
		ridge := variance / (sensitivityDeviation * sensitivityDeviation)
		normal := mat.NewSymDense(statistics, nil)
		for s := range statistics {
			normal.SetSym(s, s, ridge)
		}
		products := mat.NewVecDense(statistics, nil)
		at := mat.NewVecDense(statistics, nil)
		for i, r := range rows {
			for s, excess := range excesses {
				at.SetVec(s, excess[r])
			}
			weight := 1 / (1 + left[i]*left[i]/(cauchy*cauchy*variance))
			normal.SymRankOne(normal, weight, at)
			products.AddScaledVec(products, weight*errs[i], at)
		}
		clear(effect)
		if at.SolveVec(normal, products) != nil {
			return
		}
		for s, excess := range excesses {
			floats.AddScaled(effect, at.AtVec(s), excess)
		}
	}
	floats.AddConst(math.Log(float64(len(effect)))-floats.LogSumExp(effect), effect)
}

// seedVariance returns the mean square of the seed effects on output o at each point, or nil if there are none.
func (c *catalogue) seedVariance(o int) []float64 {
	if c.seedEffects.Rows == 0 || floats.Norm(c.seedEffects.Row(o), 2) == 0 {
		return nil
	}
	squares, counts := make([]float64, c.x.Rows), make([]float64, c.x.Rows)
	for r, effect := range c.seedEffects.Row(o) {
		squares[c.pointOf[r]] += effect * effect
		counts[c.pointOf[r]]++
	}
	floats.Div(squares, counts)
	return squares
}

// addSeedErrors records the luck that the seeds have in common. It went into the statistics' usual value, so it stays
// in the model, though the points no longer show it as noise. Its mean, and its slope with each input of that value,
// have the variance of the seed effects over the number of rows.
func (c *catalogue) addSeedErrors(s *surface.Spread, kernel surface.Encoding) {
	for j, f := range kernel {
		if slices.Contains(c.usualInputs, f.Input) && !f.Squash && !fit.IsAlternative(kernel, j) {
			s.SeedFeatures = append(s.SeedFeatures, j)
		}
	}
	for o := range c.seedEffects.Rows {
		s.Outputs[o].SeedError = floats.Norm(c.seedEffects.Row(o), 2) / float64(c.seedEffects.Cols)
	}
}

// explainedShare returns the share of the scatter's variance, which has a value at each point, that the seed effects
// on output o make up.
func (c *catalogue) explainedShare(o int, variation []float64) float64 {
	return min(1, numeric.Ratio(floats.Sum(c.seedVariance(o)), floats.Sum(variation)))
}

func (c *catalogue) realisedWarnings() (warnings []string) {
	for _, statistic := range c.Realised {
		if !slices.Contains(c.Info.Provenance.Realised, statistic.Name) {
			warnings = append(warnings, fmt.Sprintf("%s is not used: it needs a value above 0 at %d or more points, "+
				"and at %d for each input or level that may change the wind",
				statistic.Name, minRealisedRows, rowsPerTerm))
		}
	}
	return warnings
}
