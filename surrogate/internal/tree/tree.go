// Package tree gives golearn's regression tree as a baseline for cross-validation.
package tree

import (
	"context"
	"errors"
	"slices"
	"strconv"

	"github.com/sjwhitworth/golearn/base"
	"github.com/sjwhitworth/golearn/trees"

	"github.com/load-response/lrm/internal/linalg"
	"github.com/load-response/lrm/internal/parallel"
	"github.com/load-response/lrm/surrogate/internal/fit"
)

// MaxPoints bounds the points that a tree learns from, since its time grows with their square.
const MaxPoints = 250

// maxDepth gives up to 128 leaves, which is about two points for each at MaxPoints.
const maxDepth = 7

// Predict fits a tree to each target and sets that output's column of y to its values at the points x.
func Predict(ctx context.Context, y linalg.Matrix, p *fit.Problem, x linalg.Matrix) error {
	return parallel.For(ctx, len(p.Targets), func(t int) error {
		target := &p.Targets[t]
		// A tree that finds no split predicts 0, so the responses are centred.
		link := target.Links()[0]
		points := target.Present()
		points = points[:min(len(points), MaxPoints)]
		inputs := fit.PickColumns(linalg.Clone(p.X.T()), points).T()
		training, err := instances(inputs, fit.Pick(target.Responses(link), points))
		if err != nil {
			return err
		}
		queries, err := instances(x, make([]float64, x.Rows))
		if err != nil {
			return err
		}
		tree := trees.NewDecisionTreeRegressor(trees.MSE, maxDepth)
		if err := tree.Fit(training); err != nil {
			return err
		}
		values := slices.Clone(tree.Predict(queries))
		link.Restore(values)
		for i, v := range values {
			y.Row(i)[target.Output] = v
		}
		return nil
	})
}

func instances(x linalg.Matrix, y []float64) (*base.DenseInstances, error) {
	grid := base.NewDenseInstances()
	specs := make([]base.AttributeSpec, x.Cols+1)
	for j := range specs {
		specs[j] = grid.AddAttribute(base.NewFloatAttribute(strconv.Itoa(j)))
	}
	if err := errors.Join(grid.AddClassAttribute(specs[x.Cols].GetAttribute()), grid.Extend(x.Rows)); err != nil {
		return nil, err
	}
	x = linalg.Clone(x)
	for i := range x.Rows {
		for j, v := range append(slices.Clip(x.Row(i)), y[i]) {
			grid.Set(specs[j], i, base.PackFloatToBytes(v))
		}
	}
	return grid, nil
}
