package surrogate

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
)

// warnings lists what makes the model less than it may seem.
func (t *training) warnings(info models.Info, evidence []evidence, variation [][]float64) (warnings []string) {
	add := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	// names adds one warning for all the outputs that test holds for.
	names := func(format string, test func(o int) bool) {
		var found []string
		for o, out := range info.Outputs {
			if test(o) {
				found = append(found, out.Name)
			}
		}
		if len(found) > 0 {
			add(format, strings.Join(found, ", "))
		}
	}
	if t.copies > 0 {
		add("%d rows repeat another in every input and output, and count once: a copy is no further seed", t.copies)
	}
	var varying int
	for i, in := range info.Inputs {
		if len(t.whole.Levels(i)) > 1 {
			varying++
		} else {
			add("input %s is constant, so the model cannot tell what it does; any other value lies outside its domain", in.Name)
		}
	}
	if terms := (varying + 1) * (varying + 2) / 2; t.x.Rows < terms {
		add("%d different points are few for %d inputs, whose quadratic alone has %d terms: the fit is simplified and its scores are rough", t.x.Rows, varying, terms)
	}
	if t.options.Folds > t.folds.count {
		add("there are only %d groups of rows, so cross-validation has %[1]d folds in place of %d", t.folds.count, t.options.Folds)
	}
	constant := func(o int) bool { return info.Fits[o].Detail == "constant" }
	names("constant in the catalogue, and so in the model: %s", constant)
	names("no method beats the mean for %s: the inputs do not explain it, or the rows are too few or too noisy", func(o int) bool {
		mean, scored := info.Fits[o].Score(meanName)
		chosen, _ := info.Fits[o].Score(info.Fits[o].Method)
		return scored && !constant(o) && chosen.NRMSE > 0.97*mean.NRMSE
	})
	names("the fit of %s is all but flat, and does not follow even its own rows: look for outliers, or try another method", func(o int) bool {
		r := t.outputs[o]
		return info.Fits[o].Scores == nil && !constant(o) && stat.RSquaredFrom(evidence[o].fitted, r.mean, r.count) < 0.1
	})
	names("held-out rows get over a quarter too little damage for %s, which is unsafe: look for outliers, or add runs where its loads are highest", func(o int) bool {
		chosen, _ := info.Fits[o].Score(info.Fits[o].Method)
		// A tenth power turns a few percent of load into a quarter of damage.
		return info.Outputs[o].Kind == features.DEL && chosen.DamageBias < min(-0.25, math.Pow(0.95, info.Outputs[o].Wohler)-1)
	})
	names("the seed scatter of %s raises some DELs by more than half, where its lognormal form is doubtful: look for outliers or a missing input", func(o int) bool {
		return damageFactor(slices.Max(variation[o]), info.Outputs[o], info.Convention) > 1.5
	})
	return slices.Concat(warnings, t.coarseSpeeds(), t.outliers(evidence))
}

// coarseSpeeds warns of a grid whose steps in wind speed can hide the peak of the loads near rated.
func (t *training) coarseSpeeds() []string {
	const widestStep = 3.01 // m/s
	speed := t.whole.Speed()
	if speed < 0 || t.Groups != nil {
		return nil
	}
	in, levels := t.Info.Inputs[speed], t.whole.Levels(speed)
	factor, err := in.Factor()
	step := (levels[len(levels)-1] - levels[0]) / float64(len(levels)-1) * factor
	if err != nil || step <= widestStep || 2*len(levels) > t.x.Rows {
		return nil
	}
	return []string{fmt.Sprintf("the catalogue has only %d wind speeds, %.3g m/s apart, and the scores and intervals hold at those speeds: "+
		"--group %q tests the model between them", len(levels), step, in.Name)}
}
