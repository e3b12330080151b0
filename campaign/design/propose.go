package design

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/parallel"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/models"
)

// maxProposed limits the points of one proposal. Training again after far fewer points gives better proposals.
const maxProposed = 1000

// A Goal describes the lifetime loads that new runs should make more certain.
type Goal struct {
	Model *models.Model
	// X holds a row of the model's inputs for each condition that the turbine
	// meets, and Probability each condition's share of the time.
	X, Probability []float64
	// Sensors names the DELs that matter; none means all.
	Sensors []string
}

// A Proposal holds new runs, and what they are expected to gain.
type Proposal struct {
	*Table
	Gains []Gain
}

// A Gain is the relative standard deviation of a sensor's lifetime DEL that comes from
// the model's error in the mean, before and after the new runs.
type Gain struct {
	Sensor        string
	Before, After float64
}

// Propose returns the runs at those Points that most reduce the relative variance of
// the goal's lifetime DELs, summed over the sensors.
//
// It chooses one point after another, each given the earlier ones. Let the model's error at a
// point have the variance v and the covariance b with a lifetime DEL, and let s be the seed
// scatter there. A run at that point reduces the DEL's variance by
//
//	b² / (v + s²)
//
// A point may be chosen again, with new seeds.
//
// If the spec has inputs, the runs stay within their bounds. Otherwise they lie at the goal's own conditions.
func (s *Spec) Propose(ctx context.Context, goal Goal, earlier ...*Table) (*Proposal, error) {
	first := nextPoint(proposedPrefix, earlier)
	if err := s.checkSize(first, s.Points); err != nil {
		return nil, err
	}
	if s.Points > maxProposed {
		return nil, fmt.Errorf("propose at most %d points at a time, and train again in between", maxProposed)
	}
	if len(goal.X) == 0 || len(goal.X) != len(goal.Probability)*len(goal.Model.Inputs()) {
		return nil, errors.New("the goal needs a row of inputs for each probability")
	}
	pool, err := s.candidates(goal)
	if err != nil {
		return nil, err
	}
	errorModels, err := goal.errorModels(ctx, pool.x, max(s.Seeds, 1))
	if err != nil {
		return nil, err
	}
	proposal := &Proposal{}
	for _, e := range errorModels {
		proposal.Gains = append(proposal.Gains, Gain{Sensor: e.sensor, Before: math.Sqrt(e.variance)})
	}
	chosen := make([][]float64, s.Points)
	for p := range chosen {
		best := bestCandidate(errorModels)
		if best < 0 {
			return nil, errors.New("the model sees no uncertainty that a run could reduce: " +
				"train it with the method kriging")
		}
		chosen[p] = slices.Clone(pool.cube[best])
		err := parallel.For(ctx, len(errorModels), func(o int) error {
			errorModels[o].observe(best)
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	for o, e := range errorModels {
		proposal.Gains[o].After = math.Sqrt(max(e.variance, 0))
	}
	proposal.Table, err = s.makeTable(pool.axes, proposedPrefix, first, chosen)
	return proposal, err
}

// outputs returns the indices of the model's DELs that the goal is about.
func (g Goal) outputs() (outputs []int, err error) {
	var names []string
	for o, out := range g.Model.Outputs() {
		if out.Kind != features.DEL {
			continue
		}
		names = append(names, out.Name)
		if len(g.Sensors) == 0 || slices.Contains(g.Sensors, out.Name) {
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
