package surrogate

import (
	"context"
	"fmt"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/linalg"
	"github.com/load-response/lrm/internal/parallel"
	"github.com/load-response/lrm/surrogate/internal/fit"
	"github.com/load-response/lrm/surrogate/internal/tree"
)

// A method is a fitter by name.
type method struct {
	name   string
	fitter fit.Fitter
}

// The baselines and the blend, which are scored beside the methods.
const (
	treeName  = "tree"
	meanName  = "mean"
	blendName = "blend"
)

// An entry is what one method predicts at each point without having seen it.
type entry struct {
	name string
	y    linalg.Matrix // a row per point
}

func (e entry) column(o int) []float64 { return linalg.Clone(e.y.Slice(0, e.y.Rows, o, o+1)).Data }

// predict fits a method to a task and evaluates it at the points x.
func (c *catalogue) predict(ctx context.Context, t task, m method, x linalg.Matrix) (linalg.Matrix, error) {
	result, err := t.fit(ctx, m.fitter)
	if err != nil {
		return linalg.Matrix{}, fmt.Errorf("%s: %w", m.name, err)
	}
	y, err := result.Blend.Predict(x, len(c.outputs))
	for at, v := range y.Data {
		if c.Info.Outputs[at%y.Cols].Kind == features.DEL {
			v = max(v, 0)
		}
		// A wild extrapolation must lose, not overflow the scores.
		y.Data[at] = max(-largest, min(largest, v))
	}
	return y, err
}

// crossValidate returns an entry for each method, then for the tree and the mean.
func (c *catalogue) crossValidate(ctx context.Context, methods []method, f folds, step func()) ([]entry, error) {
	var entries []entry
	for _, m := range append(methods[:len(methods):len(methods)], method{name: treeName}, method{name: meanName}) {
		entries = append(entries, entry{m.name, linalg.New(c.x.Rows, len(c.outputs))})
	}
	return entries, parallel.For(ctx, f.count, func(k int) error {
		training, held := f.part(k)
		t, x := c.task(ctx, training, true), c.rowsOf(held)
		keep := func(e int, y linalg.Matrix) {
			for i, p := range held {
				copy(entries[e].y.Row(p), y.Row(i))
			}
			step()
		}
		for e, m := range methods {
			y, err := c.predict(ctx, t, m, x)
			if err != nil {
				return err
			}
			keep(e, y)
		}
		y, err := t.constants.Blend().Predict(x, len(c.outputs))
		if err != nil {
			return err
		}
		if err := tree.Predict(ctx, y, t.Problem, x); err != nil {
			return err
		}
		keep(len(methods), y)
		for _, target := range t.Targets {
			mean := meanOf(target)
			for i := range held {
				y.Row(i)[target.Output] = mean
			}
		}
		keep(len(methods)+1, y)
		return nil
	})
}
