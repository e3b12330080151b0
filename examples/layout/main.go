// Layout moves the turbines of a farm inside its boundary, keeping a minimum
// spacing, so that the worst load index falls. It optimises on the smooth wake
// with exact gradients, checks the result with the IEC's sharp wake, and draws
// the farm before and after.
//
//	go run ./examples/layout examples/layout/site.yaml layout.svg
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"

	"github.com/load-response/lrm/site"
)

// farmLimits is the area that site.yaml's turbines must stay in, and how close they may stand.
var farmLimits = limits{
	boundary: []point{{-100, -100}, {4300, -500}, {5400, 2400}, {3900, 4500}, {-400, 3800}},
	spacing:  4 * 240,
}

func main() {
	if len(os.Args) != 3 {
		fmt.Fprintln(os.Stderr, "usage: layout SITE.yaml PICTURE.svg")
		os.Exit(2)
	}
	if _, _, err := run(context.Background(), os.Args[1], os.Args[2], os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "layout:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, sitePath, picturePath string, out io.Writer) (before, after *site.Result, err error) {
	farm, err := site.Load(sitePath)
	if err != nil {
		return nil, nil, err
	}
	evaluator, err := site.NewEvaluator(farm, site.EvaluatorOptions{Smooth: true})
	if err != nil {
		return nil, nil, err
	}
	xy, evaluations, err := minimise(evaluator, farmLimits)
	if err != nil {
		return nil, nil, err
	}

	// The verdict comes from the sharp wake, which the optimiser never saw.
	if before, err = assess(ctx, farm, evaluator.Layout()); err != nil {
		return nil, nil, err
	}
	if after, err = assess(ctx, farm, xy); err != nil {
		return nil, nil, err
	}
	fmt.Fprintf(out, "Before: %s\nAfter:  %s\n", before.Verdict.Summary, after.Verdict.Summary)
	fmt.Fprintf(out, "That took %d evaluations with gradients.\n", evaluations)
	for _, caveat := range after.Verdict.Caveats {
		fmt.Fprintln(out, "Caveat:", caveat)
	}
	return before, after, os.WriteFile(picturePath, draw(farmLimits, before, after), 0o644)
}

// minimise lowers the smooth maximum of the load indices, with the limits as a
// penalty. Each round makes the maximum sharper and the penalty stiffer.
func minimise(evaluator *site.Evaluator, l limits) (xy []float64, evaluations int, err error) {
	// The optimiser works in minimum spacings, so that a step of 1 is a sensible one.
	scaled := evaluator.Layout()
	floats.Scale(1/l.spacing, scaled)
	xy = make([]float64, len(scaled))
	// The rounds were chosen by trial.
	rounds := []struct{ sharpness, stiffness float64 }{{30, 0.1}, {100, 1}, {300, 10}, {1000, 1000}}
	for _, round := range rounds {
		objective := func(grad, scaled []float64) float64 {
			floats.ScaleTo(xy, l.spacing, scaled)
			worst, failure := evaluator.Worst(grad, xy, round.sharpness)
			err = errors.Join(err, failure)
			value := worst + l.penalty(grad, xy, round.stiffness)
			floats.Scale(l.spacing, grad)
			return value
		}
		problem := optimize.Problem{
			Func: func(scaled []float64) float64 { return objective(nil, scaled) },
			Grad: func(grad, scaled []float64) { objective(grad, scaled) },
		}
		// A line search that finds nothing lower ends a round, and is not a failure.
		result, stopped := optimize.Minimize(problem, scaled,
			&optimize.Settings{MajorIterations: 300}, &optimize.LBFGS{})
		if err != nil || result == nil {
			return nil, 0, errors.Join(err, stopped)
		}
		scaled = result.X
		evaluations += result.GradEvaluations
	}
	floats.ScaleTo(xy, l.spacing, scaled)
	if !l.satisfiedBy(xy) {
		return nil, 0, errors.New("found no layout within the boundary and the spacing")
	}
	return xy, evaluations, nil
}

func assess(ctx context.Context, farm *site.Site, xy []float64) (*site.Result, error) {
	farm = farm.Clone()
	if err := farm.SetLayout(xy); err != nil {
		return nil, err
	}
	return site.Assess(ctx, farm, site.Options{})
}
