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
	"github.com/load-response/lrm/internal/surface"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/surrogate/internal/fit"
)

// A Result is a trained model with what its user should know.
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
	options Options
	whole   task
	methods []method
	folds   folds
	entries []entry
	choices []choice // by output
	step    func()
}

const (
	defaultFolds = 5
	fewestPoints = 3
)

// Train fits a model to the data.
func Train(ctx context.Context, data Data, options Options) (*Result, error) {
	t, err := newTraining(ctx, data, options)
	if err != nil {
		return nil, err
	}
	if err := t.compare(ctx); err != nil {
		return nil, err
	}
	mean, details, err := t.fitChosen(ctx)
	if err != nil {
		return nil, err
	}
	evidence, err := t.evidence(mean)
	if err != nil {
		return nil, err
	}
	spread, variation, err := t.spread(ctx, t.whole, evidence)
	if err != nil {
		return nil, err
	}
	t.step()

	info := t.describe(details, variation)
	domain, narrowed := t.domain()
	content := lrmfile.Content[models.Info, features.Domain]{Info: info, Domain: domain, Mean: mean, Spread: spread}
	// Going through the file's bytes makes the model the same as one that is loaded.
	file, err := content.Encode()
	if err != nil {
		return nil, fmt.Errorf("the model cannot be stored: %w", err)
	}
	result := &Result{Warnings: slices.Concat(narrowed, t.warnings(info, evidence, variation))}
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
	rows, err := data.rows()
	if err != nil {
		return nil, err
	}
	options.Method, options.Folds = cmp.Or(options.Method, Auto), cmp.Or(options.Folds, defaultFolds)
	data.Info.Convention.Frequency = cmp.Or(data.Info.Convention.Frequency, 1)
	t := &training{catalogue: gather(&data, rows, options.Seed), options: options}
	t.whole = t.task(ctx, t.allPoints(), false)
	if t.methods, err = options.applicable(t.whole); err != nil {
		return nil, err
	}
	needed := fewestPoints
	if options.Method != Auto {
		needed = 2
	}
	if t.x.Rows < needed {
		return nil, fmt.Errorf("the %d rows have only %d different sets of inputs, and training needs %d: add runs, or check the inputs and the filter", rows, t.x.Rows, needed)
	}
	for o, r := range t.outputs {
		if present := len((&fit.Target{Count: r.count}).Present()); present < needed {
			return nil, fmt.Errorf("output %s has values for only %d different sets of inputs, and needs %d: fill it in or leave it out", data.Info.Outputs[o].Name, present, needed)
		}
	}
	switch {
	case options.Folds != NoFolds:
		if t.folds = t.split(options.Folds); t.folds.count < 2 {
			return nil, errors.New("the groups link all rows into one, which leaves none to hold out: group by another column, or name a method and use --folds 0")
		}
	case options.Method == Table:
		// A table meets its own rows exactly, so only folds show its error. They cost it nothing.
		t.Groups = nil
		t.folds = t.split(defaultFolds)
	}
	t.step = counter(options.Progress, t.folds.count*(len(t.methods)+2)+len(t.methods)+1)
	return t, nil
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

// compare cross-validates the methods and chooses for each output.
func (t *training) compare(ctx context.Context) (err error) {
	if t.folds.count == 0 {
		t.choices = slices.Repeat([]choice{{name: t.methods[0].name, weights: []float64{1}}}, len(t.outputs))
		return nil
	}
	if t.entries, err = t.crossValidate(ctx, t.methods, t.folds, t.step); err != nil {
		return err
	}
	variance := t.whole.VarianceModel()
	t.choices = make([]choice, len(t.outputs))
	return parallel.For(ctx, len(t.outputs), func(o int) error {
		t.choices[o] = t.choose(o, t.methods, t.entries, t.folds, variance)
		return nil
	})
}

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
		details = append(details, cmp.Or(choice.describe(t.methods, func(m int) string { return results[m].Details[o] }), "constant"))
	}
	return mean, details, nil
}

func (t *training) evidence(mean surface.Blend) ([]evidence, error) {
	fitted, err := mean.Predict(t.x, len(t.outputs))
	all := make([]evidence, len(t.outputs))
	for o, choice := range t.choices {
		all[o] = evidence{fitted: entry{y: fitted}.column(o), heldOut: choice.heldOut}
		for _, e := range t.entries {
			all[o].rivals = append(all[o].rivals, e.column(o))
		}
		if choice.blended != nil {
			all[o].rivals = append(all[o].rivals, choice.blended)
		}
	}
	return all, err
}

// describe completes the data's Info with how each output was fitted.
func (t *training) describe(details []string, variation [][]float64) models.Info {
	info := t.Info
	info.Provenance.Rows, info.Provenance.Method, info.Provenance.Seed = len(t.pointOf), t.options.Method, t.options.Seed
	info.Fits = make([]models.Fit, len(t.outputs))
	for o, choice := range t.choices {
		f := &info.Fits[o]
		*f = models.Fit{Method: choice.name, Detail: details[o], Rows: int(floats.Sum(t.outputs[o].count))}
		if t.options.Folds == NoFolds {
			continue
		}
		info.Provenance.Folds = t.folds.count
		for _, e := range t.entries {
			f.Scores = append(f.Scores, t.scorePoints(e.name, o, e.column(o), variation[o]))
		}
		if choice.blended != nil {
			f.Scores = append(f.Scores, t.scorePoints(blendName, o, choice.blended, variation[o]))
		}
		slices.SortStableFunc(f.Scores, func(a, b models.Score) int { return cmp.Compare(a.NRMSE, b.NRMSE) })
	}
	return info
}
