package gp

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/internal/linalg"
	"github.com/load-response/lrm/internal/surface"
	"github.com/load-response/lrm/surrogate/internal/fit"
)

// How far a turbine may differ from its prior model. Each is the standard deviation of a factor whose mean is 1. They
// were chosen on the load index benchmark.
const (
	wholeDeviation  = 0.3 // on all of the prior's variation
	effectDeviation = 0.3 // on one input's effect
	// projectionError is the misfit, in standard deviations of the response, that the trend may leave in the prior.
	projectionError = 0.05
)

// A projection finds the trend that is closest to a prior model.
type projection struct {
	terms  linalg.Matrix // at the prior's points
	factor linalg.Cholesky
}

func newProjection(p *fit.Problem, trend *fit.Trend) (*projection, error) {
	terms := surface.Monomials(trend.Terms, trend.Encoding.Apply(p.PriorX))
	normal := linalg.New(terms.Rows, terms.Rows)
	linalg.AddGram(normal, 1, terms.T())
	for t, offset := range trend.Offsets {
		normal.Row(t)[t] += projectionError * projectionError / (usualVariance * math.Exp(offset))
	}
	factor, ok := linalg.FactorNearby(normal, 1e-14)
	if !ok {
		return nil, errNotFactorable
	}
	return &projection{terms: terms, factor: factor}, nil
}

// coefficients returns the trend of a target's prior, scaled to the size of the target, as a response of the link.
func (p *projection) coefficients(target *fit.Target, link surface.Link) []float64 {
	present := target.Present()
	values := fit.Pick(target.Y, present)
	scale := floats.Norm(values, 1) / (fit.Tiny + floats.Norm(fit.Pick(target.Prior.AtPoints, present), 1))
	least := slices.Min(values) / 2
	responses := make([]float64, len(target.Prior.Y))
	for i, y := range target.Prior.Y {
		y *= scale
		if link.Power != 1 {
			y = max(y, least) // a root or a logarithm needs a positive value
		}
		responses[i] = (link.Transform(y) - link.Centre) / link.Scale
	}
	coefficients := linalg.Mul(p.terms, linalg.Column(responses)).Data
	p.factor.Solve(coefficients)
	return coefficients
}

// priorDirections returns the ways in which a trend is likely to differ from the prior's coefficients: as a whole,
// and in the effect of each input. Each is a row, of the size of one standard deviation.
func priorDirections(trend *fit.Trend, inputs int, coefficients []float64) linalg.Matrix {
	directions := linalg.New(1+inputs, len(coefficients))
	for t, owner := range trend.Owners {
		if owner >= 0 {
			directions.Row(0)[t] = wholeDeviation * coefficients[t]
			directions.Row(1 + owner)[t] = effectDeviation * coefficients[t]
		}
	}
	return directions
}
