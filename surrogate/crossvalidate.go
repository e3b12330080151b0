package surrogate

import (
	"context"
	"fmt"
	"slices"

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

// A heldOutTable is what one method predicts at each point without having seen that point's fold.
type heldOutTable struct {
	name string
	y    linalg.Matrix // a row per point, and a column per output
}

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
		// An extreme extrapolation must give a bad score, not an overflow.
		y.Data[at] = max(-maxMagnitude, min(maxMagnitude, v))
	}
	return y, err
}

// crossValidate returns a table for each method, and then one for each baseline: the tree and the mean.
func (c *catalogue) crossValidate(ctx context.Context, methods []method, f folds, step func(),
) ([]heldOutTable, error) {
	var validated []heldOutTable
	for _, m := range slices.Concat(methods, []method{{name: treeName}, {name: meanName}}) {
		validated = append(validated, heldOutTable{name: m.name, y: linalg.New(c.x.Rows, len(c.outputs))})
	}
	return validated, parallel.For(ctx, f.count, func(k int) error {
		training, held := f.part(k)
		t := c.task(ctx, training, true)
		x := c.rowsOf(held)
		store := func(e int, y linalg.Matrix) {
			for i, p := range held {
				copy(validated[e].y.Row(p), y.Row(i))
			}
			step()
		}
		for e, m := range methods {
			y, err := c.predict(ctx, t, m, x)
			if err != nil {
				return err
			}
			store(e, y)
		}
		y, err := t.constants.Blend().Predict(x, len(c.outputs))
		if err != nil {
			return err
		}
		if err := tree.Predict(ctx, y, t.Problem, x); err != nil {
			return err
		}
		store(len(methods), y)
		for _, target := range t.Targets {
			mean := meanOf(target)
			for i := range held {
				y.Row(i)[target.Output] = mean
			}
		}
		store(len(methods)+1, y)
		return nil
	})
}
