// Package pce fits sparse adaptive polynomial chaos expansions.
//
// The candidates start as a hyperbolic set of Legendre products, and grow
// around the terms that prove useful. Orthogonal matching pursuit picks from
// them, and the corrected leave-one-out error says where to stop. Each
// candidate is orthogonalised against the chosen terms on the training points
// themselves, so the fit needs no distribution for the inputs and is sound where they
// are dependent. All outputs share one Gram matrix: for n rows and P
// candidates a round takes n P² time and P² memory.
package pce

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/internal/kernel"
	"github.com/load-response/lrm/internal/linalg"
	"github.com/load-response/lrm/internal/parallel"
	"github.com/load-response/lrm/internal/surface"
	"github.com/load-response/lrm/surrogate/internal/fit"
	"github.com/load-response/lrm/surrogate/quadratic"
)

// Fitter holds the options. Its zero value chooses them from the data.
type Fitter struct {
	// MaxDegree bounds a term's hyperbolic norm. The default is 14.
	MaxDegree int
}

// HighestDegree bounds MaxDegree. Past it the monomials that predictions use lose too many digits.
const HighestDegree = 20

// Constants of the search, chosen by trial.
const (
	defaultDegree = 14
	// maxRounds is how often the candidates may grow.
	maxRounds = 6
	// Fewer than minPoints cannot choose among terms, and get a quadratic.
	minPoints = 12
	// An expansion replaces the best so far only if its score is below this share of the other's.
	improvement = 0.99
	// Plain inputs need higher degrees, and the exponential of a log link magnifies them. Either way the polynomial
	// oscillates more at the edges, where few left-out points test it. So such an expansion's score rises by half
	// of this share at degree 3, and by all of it above.
	oscillationPenalty = 0.4
)

// An expansion is one target's sparse polynomial.
type expansion struct {
	fit.LeastSquares
	space *space
	// score is the corrected leave-one-out mean square, in physical units.
	score float64
}

func (e *expansion) degree() int { return len(slices.MaxFunc(e.Basis.Terms, surface.CompareTerms)) }

// correctedLeftOut enlarges the left-out errors by the correction, since the same points chose the terms.
func (e *expansion) correctedLeftOut(target *fit.Target) []float64 {
	values := e.PhysicalLeftOut()
	widen := math.Sqrt(correction(len(e.Basis.Terms), len(target.Present())))
	for i, y := range target.Y {
		values[i] = y + widen*(values[i]-y)
	}
	return values
}

// A space is one encoding of the inputs.
type space struct {
	truncation
	plain bool
	z     linalg.Matrix
	part  fit.PolynomialPart
}

// A trial is a target under one link.
type trial struct {
	target int
	link   surface.Link
}

// Fit fits every target of the problem.
func (f Fitter) Fit(ctx context.Context, p *fit.Problem) (fit.Result, error) {
	if p.X.Rows < minPoints {
		return quadratic.Fitter{Pieces: 1}.Fit(ctx, p)
	}
	// The plain inputs come first, and keep a true polynomial exact.
	encodings := slices.CompactFunc([]surface.Encoding{p.Plain(), p.Warped()}, slices.Equal)
	spaces := make([]*space, len(encodings))
	for s, e := range encodings {
		spaces[s] = &space{
			truncation: newTruncation(p, e, f.MaxDegree),
			plain:      s == 0,
			z:          e.Apply(p.X),
			part:       fit.PolynomialPart{Encoding: e},
		}
	}
	best := make([]expansion, len(p.Targets))
	for _, group := range p.GroupByCounts() {
		if err := adapt(ctx, p, spaces, group, best); err != nil {
			return fit.Result{}, err
		}
	}

	variance := p.VarianceModel()
	coefficients := make([][]float64, len(best))
	err := parallel.For(ctx, len(best), func(t int) (err error) {
		coefficients[t], err = best[t].Coefficients(ctx, best[t].space.z, &p.Targets[t], variance)
		return err
	})
	if err != nil {
		return fit.Result{}, err
	}
	result := fit.Result{Details: map[int]string{}, LeftOut: map[int][]float64{}}
	for t, e := range best {
		output, terms := p.Targets[t].Output, e.Basis.Terms
		e.space.part.Add(output, e.Link, e.Basis, coefficients[t])
		result.LeftOut[output] = e.correctedLeftOut(&p.Targets[t])
		result.Details[output] = fmt.Sprintf("%d terms to degree %d%s",
			len(terms), e.degree(), fit.DescribeLink(e.Link))
	}
	for _, s := range spaces {
		result.Blend = append(result.Blend, s.part.Blend()...)
	}
	return result, nil
}

// adapt finds expansions for a group of targets with the same counts. A first
// round chooses each one's encoding and link; later ones widen its candidates
// for as long as that lowers its error.
func adapt(ctx context.Context, p *fit.Problem, spaces []*space, group []int, best []expansion) error {
	var trials []trial
	for _, t := range group {
		for _, link := range p.Targets[t].Links() {
			trials = append(trials, trial{t, link})
		}
	}
	for _, s := range spaces {
		if _, err := s.improve(ctx, p, s.first(), trials, best); err != nil {
			return err
		}
	}
	for _, s := range spaces {
		trials = nil
		for _, t := range group {
			if best[t].space == s {
				trials = append(trials, trial{t, best[t].Link})
			}
		}
		for round := 0; round < maxRounds && len(trials) > 0; round++ {
			var active []surface.Term
			for _, trial := range trials {
				active = append(active, best[trial.target].Basis.Terms...)
			}
			var err error
			if trials, err = s.improve(ctx, p, s.around(active), trials, best); err != nil {
				return err
			}
		}
	}
	return nil
}

// improve fits each trial with the candidates. If a fit beats its target's expansion in best, it replaces that. It
// returns the trials that did so.
func (s *space) improve(ctx context.Context, p *fit.Problem, candidates []surface.Term, trials []trial,
	best []expansion,
) (improved []trial, err error) {
	basis := fit.Basis{Terms: candidates, Legendre: true}
	counts := p.Targets[trials[0].target].Count
	series := make([][]float64, len(trials))
	for i, trial := range trials {
		series[i] = p.Targets[trial.target].Responses(trial.link)
	}
	gram, products, err := basis.Normal(ctx, s.z, counts, series)
	if err != nil {
		return nil, err
	}
	precisions := s.precisions(candidates)
	found := make([]expansion, len(trials))
	err = parallel.For(ctx, len(trials), func(i int) (err error) {
		target := &p.Targets[trials[i].target]
		// A first path finds the noise, which sets how far the second shrinks its terms.
		ridges := make([]float64, len(candidates))
		path := pursue(gram, ridges, products[i], series[i], target)
		kernel.Scale(ridges, path.noise, precisions)
		path = pursue(gram, ridges, products[i], series[i], target)
		found[i], err = path.prune(ctx, candidates, s.z, series[i], target, trials[i].link)
		found[i].space = s
		if err == nil && (s.plain || trials[i].link.Power == 0) {
			found[i].score *= 1 + oscillationPenalty*min(1, float64(max(0, found[i].degree()-2))/2)
		}
		return err
	})
	for i, trial := range trials {
		current := &best[trial.target]
		rounding := 1e-9 * current.Link.Slope(math.Abs(p.Targets[trial.target].Y[0]))
		if current.space == nil || found[i].score < improvement*current.score-rounding*rounding {
			*current = found[i]
			improved = append(improved, trial)
		}
	}
	return improved, err
}
