package surrogate

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/surrogate/internal/fit"
)

// Limits beyond which a fit gets a warning. They were chosen by trial.
const (
	// maxErrorOverMean is the share of the mean baseline's error that a method must stay below.
	maxErrorOverMean = 0.97
	// minOwnR2 is the least R² on its own rows for a fit that was not cross-validated.
	minOwnR2 = 0.1
	// Too little damage must be below both of these, because a tenth power turns
	// a few percent of load into a quarter of the damage.
	minDamageBias = -0.25
	minLoadRatio  = 0.95
	// maxDamageFactor is the most that seed scatter may raise a DEL before its lognormal form matters too much.
	maxDamageFactor = 1.5
)

// warnings lists the reasons to distrust the model.
func (t *training) warnings(info models.Info, predicted []predictions, variation [][]float64) []string {
	return slices.Concat(
		t.catalogueWarnings(),
		t.priorWarnings(),
		t.realisedWarnings(),
		t.fitWarnings(info, predicted, variation),
		t.coarseSpeeds(),
		t.coarseInputs(),
		t.outlierWarnings(predicted))
}

func (t *training) catalogueWarnings() (warnings []string) {
	add := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	if t.copies > 0 {
		add("%d rows repeat another in every input and output, and count once: a copy is not another seed", t.copies)
	}
	var varying int
	for i, in := range t.Info.Inputs {
		if in.Period() > 0 && in.Unit == "" && in.Quantity == "" {
			add("input %s is taken as an angle in degrees, which repeats after 360: state its unit", in.Name)
		}
		if len(t.whole.Levels(i)) > 1 {
			varying++
		} else {
			add("input %s is constant, so the model cannot learn its effect; any other value lies outside its domain",
				in.Name)
		}
	}
	if terms := (varying + 1) * (varying + 2) / 2; t.x.Rows < terms {
		add("%d different points are few for %d inputs, whose quadratic alone has %d terms: "+
			"the fit is simplified and its scores are rough", t.x.Rows, varying, terms)
	}
	if t.options.Folds > t.folds.count {
		add("there are only %d groups of rows, so cross-validation has %[1]d folds instead of %d",
			t.folds.count, t.options.Folds)
	}
	return warnings
}

func (t *training) fitWarnings(info models.Info, predicted []predictions, variation [][]float64) (warnings []string) {
	// warnIf adds one warning that names all the outputs for which the test holds.
	warnIf := func(test func(o int) bool, format string) {
		var names []string
		for o, out := range info.Outputs {
			if test(o) {
				names = append(names, out.Name)
			}
		}
		if len(names) > 0 {
			warnings = append(warnings, fmt.Sprintf(format, strings.Join(names, ", ")))
		}
	}
	chosen := func(o int) models.Score {
		score, _ := info.Fits[o].Score(info.Fits[o].Method)
		return score
	}

	constant := func(o int) bool { return info.Fits[o].Detail == constantDetail }
	warnIf(constant, "constant in the catalogue, and so in the model: %s")

	unexplained := func(o int) bool {
		mean, scored := info.Fits[o].Score(meanName)
		return scored && !constant(o) && chosen(o).NRMSE > maxErrorOverMean*mean.NRMSE
	}
	warnIf(unexplained, "no method beats the mean for %s: "+
		"the inputs do not explain it, or the rows are too few or too noisy")

	flat := func(o int) bool {
		r := t.outputs[o]
		unscored := info.Fits[o].Scores == nil
		return unscored && !constant(o) && stat.RSquaredFrom(predicted[o].fitted, r.mean, r.count) < minOwnR2
	}
	warnIf(flat, "the fit of %s is almost flat, and does not follow even its own rows: "+
		"look for outliers, or try another method")

	unsafe := func(o int) bool {
		out := info.Outputs[o]
		limit := min(minDamageBias, math.Pow(minLoadRatio, out.Wohler)-1)
		return out.Kind == features.DEL && chosen(o).DamageBias < limit
	}
	warnIf(unsafe, "held-out rows get over a quarter too little damage for %s, which is unsafe: "+
		"look for outliers, or add runs where its loads are highest")

	scattered := func(o int) bool {
		return damageFactor(slices.Max(variation[o]), info.Outputs[o], info.Convention) > maxDamageFactor
	}
	warnIf(scattered, "the seed scatter of %s raises some DELs by more than half, "+
		"where its lognormal form may not hold: look for outliers or a missing input")
	return warnings
}

// coarseSpeeds warns of a grid whose steps in wind speed can hide the peak of the loads near rated.
func (t *training) coarseSpeeds() []string {
	const widestStep = 3.01 // m/s; a little over 3, so that rounding cannot fail a grid of 3 m/s
	speed := t.whole.Speed()
	if speed < 0 || t.Groups != nil {
		return nil
	}
	in := t.Info.Inputs[speed]
	levels := t.whole.Levels(speed)
	factor, err := in.Factor()
	step := (levels[len(levels)-1] - levels[0]) / float64(len(levels)-1) * factor
	if err != nil || step <= widestStep || 2*len(levels) > t.x.Rows {
		return nil
	}
	return []string{fmt.Sprintf("the catalogue has only %d wind speeds, %.3g m/s apart, "+
		"and the scores and intervals hold at those speeds: --group %q tests the model between them",
		len(levels), step, in.Name)}
}

// coarseInputs warns of the inputs that have too few values to show a curve. Loads follow the turbulence almost
// linearly, so two levels of that are enough.
func (t *training) coarseInputs() []string {
	const mostLevels = 3
	var names []string
	for i, in := range t.Info.Inputs {
		levels := len(t.whole.Levels(i))
		exempt := in.Categorical() || in.Quantity == features.WindSpeed || fit.IsTurbulence(in)
		if levels > 1 && levels <= mostLevels && !exempt {
			names = append(names, in.Name)
		}
	}
	if names == nil {
		return nil
	}
	return []string{"only two or three values were run of " + strings.Join(names, ", ") +
		": the scores and intervals hold at those, and cannot show a peak or a dip between them"}
}
