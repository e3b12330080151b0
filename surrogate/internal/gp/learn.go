// Package gp fits Gaussian processes with the kernel 1 / (1 + r²), a linear
// trend, and noise that varies with the conditions.
package gp

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/internal/linalg"
	"github.com/load-response/lrm/internal/parallel"
	"github.com/load-response/lrm/internal/surface"
	"github.com/load-response/lrm/surrogate/internal/fit"
)

var errUnfactorable = errors.New("the Kriging covariance cannot be factored")

const (
	// exactPoints is the most points that a pilot takes in full.
	exactPoints = 640
	// Past that, it learns from a sample and puts kernels on some of the points.
	pilotSample, pilotCentres = 400, 400
)

// Pilot fits every target of a problem, quickly.
func Pilot(ctx context.Context, p *fit.Problem) (*fit.Pilot, error) {
	pilot := &fit.Pilot{Encoding: p.Rich(), Targets: make([]fit.Process, len(p.Targets))}
	pilot.Z = pilot.Encoding.Apply(p.X)
	sample, centres := pilotSample, pilotCentres
	if p.X.Rows <= exactPoints {
		sample, centres = p.X.Rows, p.X.Rows
	}
	variance := p.VarianceModel()
	err := parallel.For(ctx, len(p.Targets), func(t int) error {
		l := newLearner(p, pilot, t, sample)
		if err := l.learn(ctx, variance); err != nil {
			return err
		}
		l.store(&pilot.Targets[t])
		return nil
	})
	if err != nil {
		return nil, err
	}
	pilot.Centres = chooseCentres(pilot, centres)
	if sample == p.X.Rows {
		return pilot, nil
	}
	return pilot, parallel.For(ctx, len(p.Targets), func(t int) error {
		process, target := &pilot.Targets[t], &p.Targets[t]
		if err := solveSparse(ctx, pilot, process, true); err != nil {
			return err
		}
		// All the points show the noise better than the sample did.
		process.Responses = target.Responses(process.Link)
		residuals, shares := make([]float64, p.X.Rows), make([]float64, p.X.Rows)
		for i := range residuals {
			residuals[i], shares[i] = process.Responses[i]-process.LeftOut[i], 1-process.Leverage[i]
		}
		noise := variance.Noise(target, residuals, shares)
		fit.Unbias(process.Responses, process.Link, process.LeftOut, noise)
		floor := 0.02 * floats.Sum(noise) / float64(len(noise))
		for _, i := range target.Present() {
			process.Noise[i] = max(noise[i], floor/target.Count[i], math.Exp(leastLogNugget)*process.Variance)
		}
		return nil
	})
}

// Refine improves on a pilot that took only some points: it tunes the length
// scales on a larger sample, and puts kernels on more centres. The result has no LeftOut.
func Refine(ctx context.Context, p *fit.Problem, pilot *fit.Pilot, sample, centres int) (*fit.Pilot, error) {
	refined := &fit.Pilot{Encoding: pilot.Encoding, Z: pilot.Z, Targets: slices.Clone(pilot.Targets)}
	refined.Centres = chooseCentres(pilot, centres)
	return refined, parallel.For(ctx, len(p.Targets), func(t int) error {
		process := &refined.Targets[t]
		l := newLearner(p, pilot, t, sample)
		l.resume(process)
		if err := l.maximise(ctx, l.parameters, 3); err != nil {
			return err
		}
		l.store(process)
		if len(refined.Centres) == p.X.Rows {
			return solveExact(p, refined, t)
		}
		return solveSparse(ctx, refined, process, false)
	})
}

// A learner tunes one target's process on a sample of its points.
type learner struct {
	*likelihood
	target     *fit.Target
	points     []int
	parameters []float64
	link       surface.Link
	// At every point of the problem: the responses, and their noise relative to the nugget.
	allResponses, allShape []float64
	// At the sample, from the last leave-one-out.
	leftOut, noiseShares []float64
}

func newLearner(p *fit.Problem, pilot *fit.Pilot, t, sample int) *learner {
	l := &learner{target: &p.Targets[t], points: p.Targets[t].Present()}
	l.points = l.points[:min(sample, len(l.points))]
	ceilings := make([]float64, len(pilot.Encoding))
	for j, f := range pilot.Encoding {
		// Nothing is known of a length below the step of a grid.
		ceilings[j] = math.Log(min(10, float64(len(p.Levels(f.Input)))/4))
		l.parameters = append(l.parameters, min(ceilings[j], usualLogScale))
	}
	l.parameters = append(l.parameters, usualLogNugget)
	l.likelihood = newLikelihood(fit.PickColumns(pilot.Z, l.points), ceilings)
	return l
}

// use sets the link, and the responses and their relative noise at every point.
func (l *learner) use(link surface.Link, responses, shape []float64) {
	l.link, l.allResponses, l.allShape = link, responses, shape
	l.responses, l.shape = fit.Pick(responses, l.points), fit.Pick(shape, l.points)
}

func (l *learner) resume(process *fit.Process) {
	shape := slices.Clone(process.Noise)
	mean := floats.Sum(fit.Pick(shape, l.points)) / float64(len(l.points))
	floats.Scale(1/mean, shape)
	l.use(process.Link, process.Responses, shape)
	for j, scale := range process.Scales {
		l.parameters[j] = math.Log(scale)
	}
	l.parameters[len(process.Scales)] = math.Log(mean / process.Variance)
}

// tune takes some Newton steps and then leaves each point out.
func (l *learner) tune(ctx context.Context, steps int) error {
	if err := l.maximise(ctx, l.parameters, steps); err != nil {
		return err
	}
	l.leftOut, l.noiseShares = l.leaveOneOut(l.parameters)
	floats.SubTo(l.leftOut, l.responses, l.leftOut)
	return nil
}

// learn alternates between the kernel and the noise, and tries each link on the way.
func (l *learner) learn(ctx context.Context, variance *fit.VarianceModel) error {
	links := l.target.Links()
	// Loads scatter in rough proportion to their root, which is also safe to square back.
	start := links[min(1, len(links)-1)]
	even := make([]float64, len(l.target.Count))
	for i, count := range l.target.Count {
		even[i] = 1 / max(1, count)
	}
	l.use(start, l.target.Responses(start), even)
	if err := l.tune(ctx, 3); err != nil {
		return err
	}
	if err := l.chooseLink(ctx, links, variance); err != nil {
		return err
	}
	if err := l.tune(ctx, 3); err != nil {
		return err
	}
	l.relink(l.link, variance)
	return l.tune(ctx, 8)
}

// chooseLink keeps the present link unless another predicts left-out points clearly better.
func (l *learner) chooseLink(ctx context.Context, links []surface.Link, variance *fit.VarianceModel) error {
	first, best, bestScore := *l, *l, math.Inf(1)
	for _, link := range links {
		*l = first
		l.relink(link, variance)
		if err := l.tune(ctx, 0); err != nil {
			return err
		}
		values := slices.Clone(l.leftOut)
		link.Restore(values)
		var score float64
		for i, at := range l.points {
			miss := values[i] - l.target.Y[at]
			score += l.target.Count[at] * (miss * miss)
		}
		if link == first.link {
			score *= 0.95
		}
		if score < bestScore {
			best, bestScore = *l, score
		}
	}
	*l = best
	l.use(l.link, l.allResponses, l.allShape)
	return nil
}

// relink carries the last left-out predictions over to a link, and fits the noise to their residuals there.
func (l *learner) relink(link surface.Link, variance *fit.VarianceModel) {
	n := len(l.target.Y)
	values := slices.Clone(l.leftOut)
	l.link.Restore(values)
	least := slices.Min(fit.Pick(l.target.Y, l.points))
	responses := l.target.Responses(link)
	mean, residuals, shares := slices.Clone(responses), make([]float64, n), make([]float64, n)
	sampled := fit.Target{Count: make([]float64, n)}
	for i, at := range l.points {
		if link.Power != 1 {
			values[i] = max(values[i], least/2)
		}
		mean[at] = (link.Transform(values[i]) - link.Centre) / link.Scale
		residuals[at], shares[at], sampled.Count[at] = responses[at]-mean[at], l.noiseShares[i], l.target.Count[at]
	}
	noise := variance.Noise(&sampled, residuals, shares)
	for i, count := range l.target.Count {
		noise[i] *= max(1, sampled.Count[i]) / max(1, count)
	}
	fit.Unbias(responses, link, mean, noise)
	// No point may count for much more than the average one.
	average := 1e-200 + floats.Sum(fit.Pick(noise, l.points))/float64(len(l.points))
	for i, count := range l.target.Count {
		noise[i] = max(noise[i]/average, 0.02/max(1, count))
	}
	l.use(link, responses, noise)
}

// store describes the process as last evaluated. Where the sample holds every point, that is its solution.
func (l *learner) store(process *fit.Process) {
	n, nugget := len(l.target.Y), math.Exp(l.parameters[l.z.Rows])
	*process = fit.Process{
		Link: l.link, Scales: scalesOf(l.parameters), Variance: l.variance, Responses: l.allResponses,
		Noise: slices.Repeat([]float64{math.Inf(1)}, n), LeftOut: make([]float64, n), Leverage: make([]float64, n), Weights: make([]float64, n),
	}
	for _, i := range l.target.Present() {
		process.Noise[i] = l.variance * nugget * l.allShape[i]
	}
	for i, at := range l.points {
		process.Weights[at] = l.alpha[i]
		if l.leftOut != nil {
			process.LeftOut[at], process.Leverage[at] = l.leftOut[i], 1-l.noiseShares[i]
		}
	}
	process.Trend = linalg.Mul(surface.WithConstant(l.z), linalg.Column(l.alpha)).Data
	floats.Scale(surface.TrendVariance, process.Trend)
}

// solveExact puts a kernel on every point of a target.
func solveExact(p *fit.Problem, pilot *fit.Pilot, t int) error {
	l := newLearner(p, pilot, t, p.X.Rows)
	l.resume(&pilot.Targets[t])
	if _, err := l.settle(l.parameters); err != nil {
		return err
	}
	l.store(&pilot.Targets[t])
	return nil
}
