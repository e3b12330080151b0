// Package neural fits ensembles of small tanh networks.
//
// Each net serves several outputs at once, since loads share their causes. Training minimises the squared errors,
// weighted by the noise that a pilot Kriging fit finds, plus a penalty on the weights. It uses L-BFGS, and on a
// large catalogue Adam before that. Training runs in single precision and prediction in double. Time grows as rows
// times weights times iterations, and memory with the rows alone.
package neural

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/kernel"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/parallel"
	"github.com/load-response/lrm/internal/surface"
	"github.com/load-response/lrm/surrogate/internal/fit"
)

// Fitter holds the options. Its zero value chooses them from the data.
type Fitter struct {
	// Hidden lists the sizes of the hidden layers. The default is two of 32.
	Hidden []int
	// Members is the number of nets that are averaged. The default is 8, and half that within a fold.
	Members int
	// Shared is the most outputs that one net serves. The default is 12.
	Shared int
	// Iterations bounds each net's passes over the rows. The default is 800.
	Iterations int
}

// The defaults, chosen by trial.
const (
	defaultUnits      = 32
	defaultMembers    = 8
	defaultShared     = 12
	defaultIterations = 800
)

// From adamPoints on, Adam takes seven eighths of the passes and L-BFGS only finishes.
// With that many points, steps on small batches get as far in a third of the time.
const adamPoints = 1500

func (f Fitter) withDefaults(p *fit.Problem) Fitter {
	if len(f.Hidden) == 0 {
		f.Hidden = []int{defaultUnits, defaultUnits}
	}
	if f.Members == 0 {
		f.Members = defaultMembers
		if p.Fold {
			f.Members /= 2
		}
	}
	f.Shared = cmp.Or(f.Shared, defaultShared)
	f.Iterations = cmp.Or(f.Iterations, defaultIterations)
	return f
}

// Fit fits every target of the problem.
func (f Fitter) Fit(ctx context.Context, p *fit.Problem) (fit.Result, error) {
	f = f.withDefaults(p)
	pilot, err := p.Pilot()
	if err != nil {
		return fit.Result{}, err
	}
	x := kernel.Rows(make([]float32, len(pilot.Z.Data)), pilot.Z.Cols, pilot.Z.Rows)
	for j := range x.Cols {
		for i, v := range pilot.Z.Row(j) {
			x.Row(i)[j] = float32(v)
		}
	}
	pilotErrors := make([]float64, len(p.Targets))
	for t := range pilotErrors {
		pilotErrors[t] = meanSquaredError(&p.Targets[t], &pilot.Targets[t])
	}
	groups := groupByAccuracy(pilotErrors, f.Shared)
	sets := make([]trainingSet, len(groups))
	weights := make([][]float64, len(groups)*f.Members)
	for g, group := range groups {
		sets[g] = newTrainingSet(x, fit.Pick(pilot.Targets, group), fit.Pick(pilotErrors, group))
	}
	epochs, iterations := 0, f.Iterations
	if p.X.Rows >= adamPoints {
		epochs = f.Iterations * 7 / 8
		iterations = max(1, f.Iterations/8)
	}
	err = parallel.For(ctx, len(weights), func(i int) (err error) {
		random := rand.New(rand.NewPCG(p.Seed, uint64(i)))
		weights[i], err = sets[i/f.Members].train(ctx, f.Hidden, epochs, iterations, random)
		return err
	})
	if err != nil {
		return fit.Result{}, err
	}

	result := fit.Result{Details: map[int]string{}}
	shape := strings.ReplaceAll(strings.Trim(fmt.Sprint(f.Hidden), "[]"), " ", " x ")
	for g, group := range groups {
		members := weights[g*f.Members : (g+1)*f.Members]
		nets := &surface.Nets{Hidden: f.Hidden, Members: f.Members, Weights: slices.Concat(members...)}
		part := surface.Part{Encoding: pilot.Encoding, Nets: nets}
		for _, t := range group {
			output, link := p.Targets[t].Output, pilot.Targets[t].Link
			part.Responses = append(part.Responses, surface.Response{Output: output, Weight: 1, Link: link})
			result.Details[output] = fmt.Sprintf("%d of %s%s", f.Members, shape, fit.DescribeLink(link))
		}
		result.Blend = append(result.Blend, part)
	}
	return result, nil
}

// meanSquaredError returns the pilot's mean squared left-out error.
func meanSquaredError(target *fit.Target, process *fit.Process) (mean float64) {
	present := target.Present()
	for _, i := range present {
		residual := process.Responses[i] - process.LeftOut[i]
		mean += residual * residual / float64(len(present))
	}
	const finest = 1e-5 // training in single precision cannot get closer
	return max(mean, finest)
}

// groupByAccuracy splits the targets into equal groups of at most the given size. Each group has targets of similar
// accuracy, so that a precise output does not dominate a noisy one.
func groupByAccuracy(pilotErrors []float64, most int) (groups [][]int) {
	order := numeric.Order(pilotErrors)
	count := (len(order) + most - 1) / most
	for g := range count {
		groups = append(groups, order[g*len(order)/count:(g+1)*len(order)/count])
	}
	return groups
}
