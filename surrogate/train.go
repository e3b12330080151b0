// Package surrogate trains load response models: it cross-validates the fitters
// of its subpackages, chooses among them for each output, and estimates the
// seed scatter and the model's uncertainty.
//
// The same data and seed give the same model file, bit for bit, on any number
// of cores.
package surrogate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/lrmfile"
	"github.com/load-response/lrm/internal/parallel"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/surface"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/surrogate/internal/fit"
)

// A Result is a trained model with its warnings.
type Result struct {
	Model    *models.Model
	Warnings []string
	// HeldOut, laid out like Data.Y, is each row as predicted by its output's
	// method without that row's fold. It is nil without cross-validation.
	HeldOut []float64
}

// A training is the state of one call of Train.
type training struct {
	*catalogue
	options   Options
	covered   *features.Domain // by all rows
	whole     task             // on all points
	methods   []method
	folds     folds
	validated []heldOutTable // by method, then the baselines
	choices   []choice       // by output
	step      func()         // reports progress
}

const (
	defaultFolds = 5
	// A line needs two points, and the choice among methods needs one more to hold out.
	minPoints     = 2
	minAutoPoints = 3
)

// Train fits a model to the data.
func Train(ctx context.Context, data Data, options Options) (*Result, error) {
	t, err := newTraining(ctx, data, options)
	if err != nil {
		return nil, err
	}
	if err := t.chooseMethods(ctx); err != nil {
		return nil, err
	}
	mean, details, err := t.fitChosen(ctx)
	if err != nil {
		return nil, err
	}
	predicted, err := t.predictions(mean)
	if err != nil {
		return nil, err
	}
	spread, variation, err := t.spread(ctx, t.whole, predicted)
	if err != nil {
		return nil, err
	}
	t.step()

	info := t.describe(details, variation)
	domain, narrowed := t.domain(t.covered)
	closeCircles(mean, t.covered)
	content := lrmfile.Content[models.Info, features.Domain]{Info: info, Domain: domain, Mean: mean, Spread: spread}
	// Going through the file's bytes makes the model the same as one that is loaded.
	file, err := content.Encode()
	if err != nil {
		return nil, fmt.Errorf("the model cannot be stored: %w", err)
	}
	result := &Result{Warnings: slices.Concat(narrowed, t.warnings(info, predicted, variation))}
	if result.Model, err = models.Decode(file); err != nil {
		return nil, err
	}
	if t.options.Folds != NoFolds {
		for _, p := range t.pointOf {
			for _, choice := range t.choices {
				result.HeldOut = append(result.HeldOut, choice.heldOut[p])
			}
		}
	}
	return result, nil
}

func newTraining(ctx context.Context, data Data, options Options) (*training, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	rows, err := data.check()
	if err != nil {
		return nil, err
	}
	options.Method = cmp.Or(options.Method, Auto)
	options.Folds = cmp.Or(options.Folds, defaultFolds)
	data.Info.Convention.Frequency = cmp.Or(data.Info.Convention.Frequency, 1)
	t := &training{options: options, covered: features.NewDomain(data.Info.Inputs, data.X)}
	data.X = t.covered.Wrapped(data.X)
	if t.catalogue, err = removeSeedEffects(ctx, &data, rows, options.Seed); err != nil {
		return nil, err
	}
	if err := t.checkSize(); err != nil {
		return nil, err
	}
	if options.Prior != nil {
		if err := t.adoptPrior(ctx); err != nil {
			return nil, err
		}
	}
	t.whole = t.task(ctx, t.allPoints(), false)
	if t.methods, err = options.applicable(t.whole); err != nil {
		return nil, err
	}
	switch {
	case options.Folds != NoFolds:
		t.folds = t.split(options.Folds)
		if t.folds.count < 2 {
			return nil, suggest.WithOptions(errOneGroup, suggest.Option{Name: "folds", Value: "0"})
		}
	case options.Method == Table:
		// A table reproduces its own rows exactly, so only folds can show its error. They cost almost nothing.
		t.Groups = nil
		t.folds = t.split(defaultFolds)
	}
	// Each fold has a step for each method and the two baselines. Then come the final fits and the spread.
	t.step = counter(options.Progress, t.folds.count*(len(t.methods)+2)+len(t.methods)+1)
	return t, nil
}

var errOneGroup = errors.New("the groups link all rows into one, which leaves none to hold out: " +
	"group by another column, or name a method and use 0 folds")

// checkSize returns an error if the catalogue, or one of its outputs, has too few points.
func (t *training) checkSize() error {
	needed := minPoints
	if t.options.Method == Auto {
		needed = minAutoPoints
	}
	if t.x.Rows < needed {
		return fmt.Errorf("the %d rows have only %d different sets of inputs, and training needs %d: "+
			"add runs, or check the inputs and the filter", len(t.pointOf), t.x.Rows, needed)
	}
	for o, r := range t.outputs {
		if present := len((&fit.Target{Count: r.count}).Present()); present < needed {
			return fmt.Errorf("output %s has values for only %d different sets of inputs, and needs %d: "+
				"fill it in or leave it out", t.Info.Outputs[o].Name, present, needed)
		}
	}
	return nil
}

// counter returns a function that reports one more of total steps as done.
func counter(progress func(done, total int), total int) func() {
	var done atomic.Int64
	return func() {
		if progress != nil {
			progress(int(done.Add(1)), total)
		}
	}
}

// chooseMethods cross-validates the methods and chooses for each output.
func (t *training) chooseMethods(ctx context.Context) (err error) {
	if t.folds.count == 0 {
		t.choices = slices.Repeat([]choice{{name: t.methods[0].name, weights: []float64{1}}}, len(t.outputs))
		return nil
	}
	if t.validated, err = t.crossValidate(ctx, t.methods, t.folds, t.step); err != nil {
		return err
	}
	variance := t.whole.VarianceModel()
	t.choices = make([]choice, len(t.outputs))
	return parallel.For(ctx, len(t.outputs), func(o int) error {
		t.choices[o] = t.choose(o, t.methods, t.validated, t.folds, variance)
		return nil
	})
}

// constantDetail is the Fit.Detail of an output that has the same value in every row.
const constantDetail = "constant"

// fitChosen fits, to all the points, each method that some output chose.
func (t *training) fitChosen(ctx context.Context) (mean surface.Blend, details []string, err error) {
	results := make([]fit.Result, len(t.methods))
	weights := make([][]float64, len(t.methods))
	// The last job starts the pilot, which the spread needs in any case.
	err = parallel.For(ctx, len(t.methods)+1, func(m int) (err error) {
		if m == len(t.methods) {
			_, err = t.whole.Pilot()
			return err
		}
		defer t.step()
		for _, choice := range t.choices {
			weights[m] = append(weights[m], choice.weights[m])
		}
		if floats.Sum(weights[m]) > 0 {
			results[m], err = t.whole.fit(ctx, t.methods[m].fitter)
		}
		return err
	})
	if err != nil {
		return nil, nil, err
	}
	for m, result := range results {
		for _, part := range result.Blend {
			if weighted, used := part.Weighted(weights[m]); used {
				mean = append(mean, weighted)
			}
		}
	}
	for o, choice := range t.choices {
		if choice.heldOut == nil {
			t.choices[o].heldOut = results[0].LeftOut[o]
		}
		detail := choice.describe(t.methods, func(m int) string { return results[m].Details[o] })
		details = append(details, cmp.Or(detail, constantDetail))
	}
	return mean, details, nil
}

func (t *training) predictions(mean surface.Blend) ([]predictions, error) {
	fitted, err := mean.Predict(t.x, len(t.outputs))
	all := make([]predictions, len(t.outputs))
	for o, choice := range t.choices {
		all[o] = predictions{fitted: fitted.Col(o), heldOut: choice.heldOut, withKriging: t.usesKriging(o)}
		for _, e := range t.validated {
			all[o].others = append(all[o].others, e.y.Col(o))
		}
		if choice.blended != nil {
			all[o].others = append(all[o].others, choice.blended)
		}
	}
	return all, err
}

func (t *training) usesKriging(o int) bool {
	kriging := slices.IndexFunc(t.methods, func(m method) bool { return m.name == Kriging })
	return kriging >= 0 && t.choices[o].weights[kriging] > 0
}

// describe completes the data's Info with how each output was fitted.
func (t *training) describe(details []string, variation [][]float64) models.Info {
	info := t.Info
	info.Provenance.Rows = len(t.pointOf)
	info.Provenance.Method = t.options.Method
	info.Provenance.Seed = t.options.Seed
	info.Fits = make([]models.Fit, len(t.outputs))
	for o, choice := range t.choices {
		f := &info.Fits[o]
		*f = models.Fit{Method: choice.name, Detail: details[o], Rows: int(floats.Sum(t.outputs[o].count))}
		f.Realised = t.explainedShare(o, variation[o])
		if t.options.Folds == NoFolds {
			continue
		}
		info.Provenance.Folds = t.folds.count
		for _, e := range t.validated {
			f.Scores = append(f.Scores, t.scoreRows(e.name, o, e.y.Col(o), variation[o]))
		}
		if choice.blended != nil {
			f.Scores = append(f.Scores, t.scoreRows(blendName, o, choice.blended, variation[o]))
		}
		slices.SortStableFunc(f.Scores, func(a, b models.Score) int { return cmp.Compare(a.NRMSE, b.NRMSE) })
	}
	info.Provenance.Prior = nil
	if t.prior != nil {
		t.describePrior(&info)
	}
	return info
}
