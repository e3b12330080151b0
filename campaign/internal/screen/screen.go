// Package screen looks through the results of many runs for a run that lies far from its neighbours, and for an
// input on which no result depends.
//
// It works in two steps. A robust regression finds suspects: it takes milliseconds, and a wrong run cannot bend it,
// but it is too coarse to judge by. A Kriging model that leaves the suspects out then confirms or clears them.
package screen

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
)

// An Input has a value for each run. For a category, that is the index of its level.
type Input struct {
	features.Input
	Values []float64
}

// An Output has a value for each run.
type Output struct {
	features.Output
	Values []float64
}

// An Outlier is a result far from what the other runs suggest.
type Outlier struct {
	Run, Output int
	Expected    float64
	// Deviations is the difference in standard deviations.
	Deviations float64
}

// A Result lists what was found.
type Result struct {
	// Outliers has at most one output for each run, in the order of the runs.
	Outliers []Outlier
	// NoEffect lists the inputs that vary on their own, and on which no output depends measurably.
	NoEffect []int
}

// The limits were chosen by trial, on the project's catalogues with and without planted faults.
const (
	// A suspect and an outlier differ by this many standard deviations, and both by this logarithm.
	suspectDeviations, outlierDeviations = 3, 5
	outlierSize                          = 0.35
	// spareRuns is the least number of runs beyond the regression's terms.
	spareRuns = 10
	// falseEffect is the chance that an input without effect seems to have one.
	falseEffect = 0.02
	// runsForEffect, for each input, are needed before an effect shows above the seed scatter.
	runsForEffect = 6
	// maxRuns are the most that Kriging is fitted to, which keeps it to seconds.
	maxRuns = 500
)

// runs holds the results, and what both steps need.
type runs struct {
	inputs  []Input
	outputs []Output
	scales  []scale
	// speed is the input that matters most, and order sorts the runs by it.
	speed int
	order []int
	basis basis
}

// Runs screens the outputs. The result is empty if there are too few runs. The only error is the context's.
func Runs(ctx context.Context, inputs []Input, outputs []Output) (result Result, err error) {
	r := runs{inputs: inputs, outputs: outputs}
	r.speed = slices.IndexFunc(inputs, func(in Input) bool { return in.Quantity == features.WindSpeed })
	if r.speed < 0 {
		r.speed = slices.IndexFunc(inputs, func(in Input) bool { return !in.Categorical() })
	}
	if r.speed < 0 || len(inputs[r.speed].Values) < spareRuns {
		return result, nil
	}
	speeds := inputs[r.speed].Values
	r.basis = newBasis(inputs, r.speed)
	if _, terms := r.basis.matrix.Dims(); len(speeds) < terms+spareRuns {
		return result, nil
	}
	for i := range speeds {
		r.order = append(r.order, i)
	}
	slices.SortStableFunc(r.order, func(a, b int) int { return cmp.Compare(speeds[a], speeds[b]) })

	var suspects []Outlier
	hasEffect := make([]bool, len(inputs))
	for o, output := range outputs {
		r.scales = append(r.scales, newScale(output))
		f, ok := robustFit(r.basis.matrix, r.scales[o].applyAll(output.Values), r.order)
		if !ok || ctx.Err() != nil {
			return result, ctx.Err()
		}
		for i, deviations := range f.deviations {
			if deviations > suspectDeviations && math.Abs(f.residuals[i]) > outlierSize {
				suspects = append(suspects, Outlier{Run: i, Output: o})
			}
		}
		r.basis.markEffects(hasEffect, f, len(outputs))
	}
	result.Outliers = r.confirmOutliers(ctx, suspects)
	var unsure []int
	for k := range inputs {
		if !hasEffect[k] && len(speeds) >= runsForEffect*len(inputs) && r.basis.variesAlone(k) {
			unsure = append(unsure, k)
		}
	}
	result.NoEffect = r.confirmNoEffect(ctx, unsure, result.Outliers)
	return result, ctx.Err()
}
