package design

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/internal/parallel"
)

// An errorModel is the joint normal distribution of the errors of one lifetime DEL and of the model at the candidates.
type errorModel struct {
	sensor string
	// variance is that of the logarithm of the lifetime DEL.
	variance float64
	// crossCovariance is the covariance of that logarithm with each candidate.
	crossCovariance []float64
	// covariance is that among the candidates, and noise the variance of a new result at each.
	covariance, noise []float64
}

// errorModels returns one for each DEL of the goal. seeds is the number of runs at each new point.
func (g Goal) errorModels(ctx context.Context, candidates []float64, seeds int) ([]*errorModel, error) {
	outputs, err := g.outputs()
	if err != nil {
		return nil, err
	}
	m := g.Model
	points := len(g.Probability)
	width := len(m.Outputs())
	n := len(candidates) / len(m.Inputs())
	mean := make([]float64, points*width)
	damage := make([]float64, points*width)
	scatter := make([]float64, n*width)
	err = errors.Join(m.PredictBatch(mean, g.X), m.Damage(damage, g.X), m.Scatter(scatter, candidates))
	if err != nil {
		return nil, err
	}
	if m.Info().Convention.Aggregated {
		seeds = 1 // the scatter is already that of a row of several seeds
	}
	errorModels := make([]*errorModel, len(outputs))
	return errorModels, parallel.For(ctx, len(outputs), func(k int) error {
		o := outputs[k]
		e := &errorModel{
			sensor:          m.Outputs()[o].Name,
			crossCovariance: make([]float64, n),
			covariance:      make([]float64, n*n),
			noise:           make([]float64, n),
		}
		x, weights := g.linearise(o, mean, damage)
		points := len(weights)
		own := make([]float64, points*points)
		cross := make([]float64, points*n)
		err := errors.Join(
			m.Covariance(own, o, x, x),
			m.Covariance(cross, o, x, candidates),
			m.Covariance(e.covariance, o, candidates, candidates),
		)
		if err != nil {
			return err
		}
		for p, w := range weights {
			e.variance += w * floats.Dot(weights, own[p*points:][:points])
			floats.AddScaled(e.crossCovariance, w, cross[p*n:][:n])
		}
		for c := range e.noise {
			e.noise[c] = scatter[c*width+o]*scatter[c*width+o]/float64(seeds) + noiseFloor*e.covariance[c*n+c]
		}
		errorModels[k] = e
		return nil
	})
}

// noiseFloor is a share of a candidate's variance that is added to its noise.
// Without it, observing a point that has no scatter would lead to 0/0.
const noiseFloor = 1e-6

// maxConditions bounds the covariance matrix of a goal. A farm can have thousands of conditions.
const maxConditions = 500

// linearise returns the goal's conditions, and for each the derivative of ln(lifetime DEL) of output o with
// respect to the mean DEL there. That is the condition's share of the damage, divided by the mean. If there
// are too many conditions, it keeps one for each equal slice of the damage.
func (g Goal) linearise(o int, mean, damage []float64) (x, weights []float64) {
	inputs := len(g.Model.Inputs())
	width := len(g.Model.Outputs())
	shares := make([]float64, len(g.Probability))
	for p, probability := range g.Probability {
		if at := p*width + o; mean[at] > 0 {
			shares[p] = probability * math.Pow(damage[at], g.Model.Outputs()[o].Wohler)
		}
	}
	total := floats.Sum(shares)
	reached := 0.0
	for p, share := range shares {
		share /= total
		if len(shares) > maxConditions {
			before := math.Round(reached * maxConditions)
			reached += share
			share = (math.Round(reached*maxConditions) - before) / maxConditions
		}
		if share > 0 {
			x = append(x, g.X[p*inputs:][:inputs]...)
			weights = append(weights, share/mean[p*width+o])
		}
	}
	return x, weights
}

// resultVariance returns the variance of a new result at candidate c.
func (e *errorModel) resultVariance(c int) float64 {
	return max(e.covariance[c*len(e.crossCovariance)+c], 0) + e.noise[c]
}

// bestCandidate returns the candidate that removes the most variance, or -1 if none removes any.
func bestCandidate(errorModels []*errorModel) int {
	best, most := -1, 0.0
	for c := range errorModels[0].crossCovariance {
		gain := 0.0
		for _, e := range errorModels {
			if variance := e.resultVariance(c); variance > 0 {
				gain += e.crossCovariance[c] * e.crossCovariance[c] / variance
			}
		}
		if gain > most {
			best, most = c, gain
		}
	}
	return best
}

// observe updates the covariances for a result at candidate c. The update does not depend on the result's value.
func (e *errorModel) observe(c int) {
	n := len(e.crossCovariance)
	variance := e.resultVariance(c)
	cross := e.crossCovariance[c]
	if variance <= 0 {
		return
	}
	column := slices.Clone(e.covariance[c*n:][:n])
	e.variance -= cross * cross / variance
	floats.AddScaled(e.crossCovariance, -cross/variance, column)
	for i, v := range column {
		floats.AddScaled(e.covariance[i*n:][:n], -v/variance, column)
	}
}
