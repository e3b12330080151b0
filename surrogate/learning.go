package surrogate

import (
	"context"
	"math"
	"slices"

	"github.com/load-response/lrm/internal/parallel"
)

// A Learning shows how the error on held-out rows falls as a catalogue grows.
type Learning struct {
	// Method is the one that was fitted. Kriging replaces auto, and also table, which needs its whole grid.
	Method string
	// Rows are the sizes that were trained on, ascending.
	Rows []int
	// NRMSE has, for each size, a fraction for each output.
	NRMSE [][]float64
}

// LearningCurve fits a method to an eighth, a quarter, a half and all of each
// fold's training points, and scores it on the fold. A large catalogue uses
// only as many folds as give it 1,500 points to score.
func LearningCurve(ctx context.Context, data Data, options Options) (*Learning, error) {
	if options.Method == "" || options.Method == Auto || options.Method == Table {
		options.Method = Kriging
	}
	options.Folds = defaultFolds
	t, err := newTraining(ctx, data, options)
	if err != nil {
		return nil, err
	}
	const (
		enoughScored = 1500 // points; more folds would only take more time
		minTraining  = 8    // points; smaller parts are left out of the curve
	)
	training, held := t.folds.part(0)
	used := min(t.folds.count, 1+enoughScored/len(held))
	divisors := slices.DeleteFunc([]int{8, 4, 2, 1}, func(d int) bool { return d > 1 && len(training)/d < minTraining })
	predicted := make([][]float64, len(divisors))
	for s := range predicted {
		predicted[s] = slices.Repeat([]float64{math.NaN()}, t.x.Rows*len(t.outputs))
	}
	step := counter(options.Progress, used*len(divisors))
	err = parallel.For(ctx, used*len(divisors), func(job int) error {
		defer step()
		training, held := t.folds.part(job % used)
		s := len(divisors) - 1 - job/used
		part := t.task(ctx, training[:len(training)/divisors[s]], true)
		y, err := t.predict(ctx, part, t.methods[0], t.rowsOf(held))
		if err != nil {
			return err
		}
		for i, p := range held {
			copy(predicted[s][p*y.Cols:], y.Row(i))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}

	curve := &Learning{Method: options.Method}
	for s, divisor := range divisors {
		var errors []float64
		for o, out := range t.Info.Outputs {
			var samples []sample
			for r, p := range t.pointOf {
				if y := predicted[s][p*len(t.outputs)+o]; !math.IsNaN(y) {
					samples = append(samples, sample{simulated: t.Y[r*len(t.outputs)+o], mean: y, damage: y})
				}
			}
			result, _ := score(samples, out)
			errors = append(errors, result.NRMSE)
		}
		curve.Rows = append(curve.Rows, len(training)/divisor*len(t.pointOf)/t.x.Rows)
		curve.NRMSE = append(curve.NRMSE, errors)
	}
	return curve, nil
}
