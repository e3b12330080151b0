package design

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/parallel"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/models"
)

// maxProposed bounds the points of one proposal. Long before it, training again gives better ones.
const maxProposed = 1000

// A Goal is the lifetime loads that new runs should make more certain.
type Goal struct {
	Model *models.Model
	// X holds a row of the model's inputs for each condition that the turbine
	// meets, and Probability each condition's share of the time.
	X, Probability []float64
	// Sensors names the DELs that matter; none means all.
	Sensors []string
}

// A Proposal is new runs, and what they are expected to gain.
type Proposal struct {
	*Table
	Gains []Gain
}

// A Gain is the standard deviation of a sensor's lifetime DEL, as a fraction
// of it, from the model's error in the mean: now, and with the new runs.
type Gain struct {
	Sensor        string
	Before, After float64
}

// Propose returns the Points that most reduce the sum, over the sensors, of the
// relative variance of the goal's lifetime DELs.
//
// It chooses one point after another, each given those before. A point whose
// error has the covariance b with a lifetime DEL, the variance v and the seed
// scatter s removes b²/(v + s²) from that DEL's variance. A point may be
// chosen again, with new seeds.
//
// If the spec has inputs, the runs keep to their bounds. If it has none, they
// are made at the goal's own conditions.
func (s *Spec) Propose(ctx context.Context, goal Goal, earlier ...*Table) (*Proposal, error) {
	first := nextPoint(proposedPrefix, earlier)
	if err := s.checkSize(first, s.Points); err != nil {
		return nil, err
	}
	if s.Points > maxProposed {
		return nil, fmt.Errorf("propose at most %d points at a time, and train again between", maxProposed)
	}
	if len(goal.X) == 0 || len(goal.X) != len(goal.Probability)*len(goal.Model.Inputs()) {
		return nil, errors.New("the goal needs a row of inputs for each probability")
	}
	pool, err := s.candidates(goal)
	if err != nil {
		return nil, err
	}
	beliefs, err := goal.beliefs(ctx, pool.x, max(s.Seeds, 1))
	if err != nil {
		return nil, err
	}
	proposal := &Proposal{}
	for _, b := range beliefs {
		proposal.Gains = append(proposal.Gains, Gain{Sensor: b.sensor, Before: math.Sqrt(b.variance)})
	}
	chosen := make([][]float64, s.Points)
	for p := range chosen {
		best := bestCandidate(beliefs)
		if best < 0 {
			return nil, errors.New("the model sees no uncertainty that a run could reduce: train it with the method kriging")
		}
		chosen[p] = slices.Clone(pool.cube[best])
		if err := parallel.For(ctx, len(beliefs), func(o int) error { beliefs[o].observe(best); return nil }); err != nil {
			return nil, err
		}
	}
	for o, b := range beliefs {
		proposal.Gains[o].After = math.Sqrt(max(b.variance, 0))
	}
	proposal.Table, err = s.table(pool.axes, proposedPrefix, first, chosen)
	return proposal, err
}

// A belief is the joint error of one lifetime DEL and of the model at the candidates.
type belief struct {
	sensor string
	// variance is that of the logarithm of the lifetime DEL.
	variance float64
	// link is its covariance with each candidate.
	link []float64
	// covariance is that among the candidates, and noise the variance of a new result at each.
	covariance, noise []float64
}

func (g Goal) outputs() (outputs []int, err error) {
	var names []string
	for o, out := range g.Model.Outputs() {
		if out.Kind != features.DEL {
			continue
		}
		if names = append(names, out.Name); len(g.Sensors) == 0 || slices.Contains(g.Sensors, out.Name) {
			outputs = append(outputs, o)
		}
	}
	for _, sensor := range g.Sensors {
		if !slices.Contains(names, sensor) {
			return nil, fmt.Errorf("the model has no DEL %q; %s", sensor, suggest.Hint(sensor, "DELs", names))
		}
	}
	if outputs == nil {
		return nil, errors.New("the model has no DEL, so there is no lifetime load to improve")
	}
	return outputs, nil
}

func (g Goal) beliefs(ctx context.Context, candidates []float64, seeds int) ([]*belief, error) {
	outputs, err := g.outputs()
	if err != nil {
		return nil, err
	}
	m, points := g.Model, len(g.Probability)
	width, n := len(m.Outputs()), len(candidates)/len(m.Inputs())
	mean, damage, scatter := make([]float64, points*width), make([]float64, points*width), make([]float64, n*width)
	if err := errors.Join(m.PredictBatch(mean, g.X), m.Damage(damage, g.X), m.Scatter(scatter, candidates)); err != nil {
		return nil, err
	}
	if m.Info().Convention.Aggregated {
		seeds = 1 // the scatter is already that of a row of several seeds
	}
	beliefs := make([]*belief, len(outputs))
	return beliefs, parallel.For(ctx, len(outputs), func(k int) error {
		o := outputs[k]
		b := &belief{sensor: m.Outputs()[o].Name, link: make([]float64, n), covariance: make([]float64, n*n), noise: make([]float64, n)}
		x, weights := g.linearise(o, mean, damage)
		points := len(weights)
		own, cross := make([]float64, points*points), make([]float64, points*n)
		if err := errors.Join(m.Covariance(own, o, x, x), m.Covariance(cross, o, x, candidates), m.Covariance(b.covariance, o, candidates, candidates)); err != nil {
			return err
		}
		for p, w := range weights {
			b.variance += w * floats.Dot(weights, own[p*points:][:points])
			floats.AddScaled(b.link, w, cross[p*n:][:n])
		}
		for c := range b.noise {
			// The floor keeps a point that was observed without scatter from dividing zero by zero.
			b.noise[c] = scatter[c*width+o]*scatter[c*width+o]/float64(seeds) + 1e-6*b.covariance[c*n+c]
		}
		beliefs[k] = b
		return nil
	})
}

// maxConditions bounds the covariance matrix of a goal. A farm's can have thousands of conditions.
const maxConditions = 500

// linearise returns conditions, and how the logarithm of output o's lifetime
// DEL moves with the mean at each: by its share of the damage, over that mean.
// Of too many conditions it keeps one for each equal slice of the damage.
func (g Goal) linearise(o int, mean, damage []float64) (x, weights []float64) {
	inputs, width := len(g.Model.Inputs()), len(g.Model.Outputs())
	shares := make([]float64, len(g.Probability))
	for p, probability := range g.Probability {
		if at := p*width + o; mean[at] > 0 {
			shares[p] = probability * math.Pow(damage[at], g.Model.Outputs()[o].Wohler)
		}
	}
	total, reached := floats.Sum(shares), 0.0
	for p, share := range shares {
		if share /= total; len(shares) > maxConditions {
			before := math.Round(reached * maxConditions)
			reached += share
			share = (math.Round(reached*maxConditions) - before) / maxConditions
		}
		if share > 0 {
			x, weights = append(x, g.X[p*inputs:][:inputs]...), append(weights, share/mean[p*width+o])
		}
	}
	return x, weights
}

func (b *belief) spread(c int) float64 { return max(b.covariance[c*len(b.link)+c], 0) + b.noise[c] }

func bestCandidate(beliefs []*belief) int {
	best, most := -1, 0.0
	for c := range beliefs[0].link {
		gain := 0.0
		for _, b := range beliefs {
			if spread := b.spread(c); spread > 0 {
				gain += b.link[c] * b.link[c] / spread
			}
		}
		if gain > most {
			best, most = c, gain
		}
	}
	return best
}

// observe conditions the belief on a result at candidate c, whose value does not matter.
func (b *belief) observe(c int) {
	n, spread, link := len(b.link), b.spread(c), b.link[c]
	if spread <= 0 {
		return
	}
	column := slices.Clone(b.covariance[c*n:][:n])
	b.variance -= link * link / spread
	floats.AddScaled(b.link, -link/spread, column)
	for i, v := range column {
		floats.AddScaled(b.covariance[i*n:][:n], -v/spread, column)
	}
}
