// Package gp fits Gaussian processes with the kernel 1 / (1 + r²), a polynomial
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

var errNotFactorable = errors.New("the Kriging covariance cannot be factored")

// Constants of the fit, chosen by trial.
const (
	// exactPoints is the most points that a pilot takes in full.
	exactPoints = 640
	// Past that, it learns from a sample and puts kernels on some of the points.
	pilotSample  = 400
	pilotCentres = 400

	// Newton steps while the link and the noise still change, and at the end.
	roughSteps = 3
	finalSteps = 8

	// minNoiseShare of the mean noise is the least that a point has, so that no point gets too much weight.
	minNoiseShare = 0.02

	// The levels of a grid say nothing about lengths below their spacing. So a feature's
	// inverse length scale is at most its number of levels over levelsPerScale, and at most maxScale.
	levelsPerScale = 4
	maxScale       = 10

	// minPriorVariance keeps the covariance factorable where a prior model fits exactly.
	minPriorVariance = 1e-4
)

// Pilot fits every target of a problem, quickly.
func Pilot(ctx context.Context, p *fit.Problem) (*fit.Pilot, error) {
	pilot := &fit.Pilot{Encoding: p.AllFeatures(), Targets: make([]fit.Process, len(p.Targets))}
	pilot.Z = pilot.Encoding.Apply(p.X)
	pilot.Trend = p.NewTrend(pilot.Encoding)
	var priors *projection
	if slices.ContainsFunc(p.Targets, func(t fit.Target) bool { return t.Prior != nil }) {
		var err error
		if priors, err = newProjection(p, pilot.Trend); err != nil {
			return nil, err
		}
	}
	sample, centres := pilotSample, pilotCentres
	if p.X.Rows <= exactPoints {
		sample, centres = p.X.Rows, p.X.Rows
	}
	variance := p.VarianceModel()
	err := parallel.For(ctx, len(p.Targets), func(t int) error {
		l := newLearner(p, pilot, t, sample)
		l.priors, l.inputs = priors, len(p.Inputs)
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
		if err := solveSparse(ctx, pilot, &pilot.Targets[t], true); err != nil {
			return err
		}
		refitNoise(&pilot.Targets[t], &p.Targets[t], variance)
		return nil
	})
}

// refitNoise estimates the noise again from all the points, which show it better than the sample did.
func refitNoise(process *fit.Process, target *fit.Target, variance *fit.VarianceModel) {
	process.Responses = target.Responses(process.Link)
	n := len(process.Responses)
	residuals, shares := make([]float64, n), make([]float64, n)
	for i := range residuals {
		residuals[i] = process.Responses[i] - process.LeftOut[i]
		shares[i] = 1 - process.Leverage[i]
	}
	noise := variance.Noise(target, residuals, shares)
	fit.Unbias(process.Responses, process.Link, process.LeftOut, noise)
	floor := minNoiseShare * floats.Sum(noise) / float64(len(noise))
	for _, i := range target.Present() {
		process.Noise[i] = max(noise[i], floor/target.Count[i], math.Exp(minLogNugget)*process.Variance)
	}
}

// Refine improves on a pilot that took only some points: it tunes the length
// scales on a larger sample, and puts kernels on more centres. The result has no LeftOut.
func Refine(ctx context.Context, p *fit.Problem, pilot *fit.Pilot, sample, centres int) (*fit.Pilot, error) {
	refined := &fit.Pilot{Encoding: pilot.Encoding, Z: pilot.Z, Trend: pilot.Trend}
	refined.Targets = slices.Clone(pilot.Targets)
	refined.Centres = chooseCentres(pilot, centres)
	return refined, parallel.For(ctx, len(p.Targets), func(t int) error {
		process := &refined.Targets[t]
		l := newLearner(p, pilot, t, sample)
		l.resume(process)
		if err := l.maximise(ctx, l.parameters, roughSteps); err != nil {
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
	// priors and inputs give a target's prior its trend, trendMean. The likelihood fits what that leaves.
	priors    *projection
	inputs    int
	trendMean []float64
	// At every point of the problem: the responses, and their noise relative to the nugget.
	allResponses, allRelativeNoise []float64
	// At the sample, from the last leave-one-out.
	leftOut, noiseShares []float64
}

func newLearner(p *fit.Problem, pilot *fit.Pilot, t, sample int) *learner {
	l := &learner{target: &p.Targets[t], points: p.Targets[t].Present()}
	l.points = l.points[:min(sample, len(l.points))]
	maxLogScales := make([]float64, len(pilot.Encoding))
	for j, f := range pilot.Encoding {
		maxLogScales[j] = math.Log(min(maxScale, float64(len(p.Levels(f.Input)))/levelsPerScale))
		l.parameters = append(l.parameters, min(maxLogScales[j], usualLogScale(pilot.Encoding, j)))
	}
	l.parameters = append(l.parameters, priorLogNugget)
	l.parameters = append(l.parameters, make([]float64, pilot.Trend.Loadings.Rows)...)
	l.likelihood = newLikelihood(pilot.Trend, fit.PickColumns(pilot.Trend.Z, l.points), maxLogScales)
	l.trendMean = make([]float64, len(pilot.Trend.Terms))
	return l
}

// use sets the link, and the responses and their relative noise at every point.
func (l *learner) use(link surface.Link, responses, relativeNoise []float64) {
	l.link = link
	l.allResponses = responses
	l.allRelativeNoise = relativeNoise
	l.responses = fit.Pick(responses, l.points)
	l.relativeNoise = fit.Pick(relativeNoise, l.points)
	l.replicateSquares, l.replicateFreedom = 0, 0
	for _, at := range l.points {
		if count, slope := l.target.Count[at], link.Slope(l.target.Y[at]); count > 1 && slope > 0 {
			l.replicateSquares += l.target.Squares[at] / slope / slope / (count * relativeNoise[at])
			l.replicateFreedom += count - 1
		}
	}
	if l.priors != nil && l.target.Prior != nil {
		l.trendMean = l.priors.coefficients(l.target, link)
		directions := priorDirections(l.trend, l.inputs, l.trendMean)
		// The directions have a size of their own, and the likelihood measures all in the kernel's.
		perKernel := 1 / math.Sqrt(max(l.variance, minPriorVariance))
		l.trendPrior.Matrix = linalg.New(1+directions.Rows, directions.Cols)
		floats.ScaleTo(l.trendPrior.Data[directions.Cols:], perKernel, directions.Data)
	}
	floats.Sub(l.responses, linalg.Mul(l.terms.T(), linalg.Column(l.trendMean)).Data)
}

// resume starts from the parameters of an earlier fit.
func (l *learner) resume(process *fit.Process) {
	relativeNoise := slices.Clone(process.Noise)
	mean := floats.Sum(fit.Pick(relativeNoise, l.points)) / float64(len(l.points))
	floats.Scale(1/mean, relativeNoise)
	l.trendMean = process.TrendMean
	l.trendPrior.Matrix = linalg.Clone(process.TrendPrior.Matrix)
	l.use(process.Link, process.Responses, relativeNoise)
	copy(l.parameters[len(process.Scales)+1:], process.TrendParameters)
	for j, scale := range process.Scales {
		l.parameters[j] = math.Log(scale)
	}
	l.parameters[len(process.Scales)] = math.Log(mean / process.Variance)
}

// tune takes some Newton steps and then predicts each point from the others.
func (l *learner) tune(ctx context.Context, steps int) error {
	if err := l.maximise(ctx, l.parameters, steps); err != nil {
		return err
	}
	l.leftOut, l.noiseShares = l.leaveOneOut(l.parameters)
	floats.SubTo(l.leftOut, fit.Pick(l.allResponses, l.points), l.leftOut)
	return nil
}

// learn alternates between the kernel and the noise, and tries each link on the way.
func (l *learner) learn(ctx context.Context, variance *fit.VarianceModel) error {
	links := l.target.Links()
	// Start from the square root if the values allow it. The scatter of loads grows roughly with their square root,
	// and squaring a prediction back cannot overflow.
	start := links[min(1, len(links)-1)]
	even := make([]float64, len(l.target.Count))
	for i, count := range l.target.Count {
		even[i] = 1 / max(1, count)
	}
	l.use(start, l.target.Responses(start), even)
	if err := l.tune(ctx, roughSteps); err != nil {
		return err
	}
	if err := l.chooseLink(ctx, links, variance); err != nil {
		return err
	}
	if err := l.tune(ctx, roughSteps); err != nil {
		return err
	}
	l.switchLink(l.link, variance)
	return l.tune(ctx, finalSteps)
}

// chooseLink takes the link that predicts left-out points best.
func (l *learner) chooseLink(ctx context.Context, links []surface.Link, variance *fit.VarianceModel) error {
	steps := 0
	if len(l.points) < fit.VeryFewPoints {
		// The parameters would favour the link that they were tuned for.
		steps = finalSteps
	}
	first := *l
	best := *l
	bestScore := math.Inf(1)
	for _, link := range links {
		*l = first
		l.parameters = slices.Clone(first.parameters)
		l.switchLink(link, variance)
		if err := l.tune(ctx, steps); err != nil {
			return err
		}
		values := slices.Clone(l.leftOut)
		link.Restore(values)
		var score float64
		for i, at := range l.points {
			residual := values[i] - l.target.Y[at]
			score += l.target.Count[at] * (residual * residual)
		}
		if score < bestScore {
			best = *l
			bestScore = score
		}
	}
	*l = best
	l.use(l.link, l.allResponses, l.allRelativeNoise)
	return nil
}

// switchLink transforms the last left-out predictions by a link, and fits the noise to their residuals under it.
func (l *learner) switchLink(link surface.Link, variance *fit.VarianceModel) {
	n := len(l.target.Y)
	values := slices.Clone(l.leftOut)
	l.link.Restore(values)
	least := slices.Min(fit.Pick(l.target.Y, l.points))
	responses := l.target.Responses(link)
	mean := slices.Clone(responses)
	residuals := make([]float64, n)
	shares := make([]float64, n)
	sampled := fit.Target{Count: make([]float64, n)}
	for i, at := range l.points {
		if link.Power != 1 {
			// A root or a logarithm needs a positive value.
			values[i] = max(values[i], least/2)
		}
		mean[at] = (link.Transform(values[i]) - link.Centre) / link.Scale
		residuals[at] = responses[at] - mean[at]
		shares[at] = l.noiseShares[i]
		sampled.Count[at] = l.target.Count[at]
	}
	noise := variance.Noise(&sampled, residuals, shares)
	for i, count := range l.target.Count {
		noise[i] *= max(1, sampled.Count[i]) / max(1, count)
	}
	fit.Unbias(responses, link, mean, noise)
	const zeroGuard = 1e-200 // for an exact fit, which has no noise
	average := zeroGuard + floats.Sum(fit.Pick(noise, l.points))/float64(len(l.points))
	for i, count := range l.target.Count {
		noise[i] = max(noise[i]/average, minNoiseShare/max(1, count))
	}
	l.use(link, responses, noise)
}

// store copies the last evaluation into a process. If the sample holds every point, the process is then solved.
func (l *learner) store(process *fit.Process) {
	n := len(l.target.Y)
	nugget := math.Exp(l.parameters[l.z.Rows])
	*process = fit.Process{
		Link:      l.link,
		Scales:    l.scales(l.parameters),
		Variance:  l.variance,
		Responses: l.allResponses,
		Noise:     slices.Repeat([]float64{math.Inf(1)}, n),
		LeftOut:   make([]float64, n),
		Leverage:  make([]float64, n),
		Weights:   make([]float64, n),

		TrendParameters: l.parameters[l.z.Rows+1:],
		TrendMean:       l.trendMean,
		TrendPrior:      l.trendPrior,
	}
	for _, i := range l.target.Present() {
		process.Noise[i] = l.variance * nugget * l.allRelativeNoise[i]
	}
	for i, at := range l.points {
		process.Weights[at] = l.alpha[i]
		if l.leftOut != nil {
			process.LeftOut[at] = l.leftOut[i]
			process.Leverage[at] = 1 - l.noiseShares[i]
		}
	}
	process.Trend = l.trendPrior.Coefficients(linalg.Mul(l.basis, linalg.Column(l.alpha)).Data)
	floats.Add(process.Trend, l.trendMean)
}

// solveExact puts a kernel on every point of a target.
func solveExact(p *fit.Problem, pilot *fit.Pilot, t int) error {
	l := newLearner(p, pilot, t, p.X.Rows)
	l.resume(&pilot.Targets[t])
	if _, err := l.stableValue(l.parameters); err != nil {
		return err
	}
	l.store(&pilot.Targets[t])
	return nil
}
