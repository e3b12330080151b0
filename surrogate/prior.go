package surrogate

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/kernel"
	"github.com/load-response/lrm/internal/linalg"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/surrogate/internal/fit"
)

// A prior is another model's prediction of the catalogue's outputs.
type prior struct {
	*transfer
	// x fills the region of the catalogue's points.
	x linalg.Matrix
	// targets is nil for an output that has no prior, or whose prior was dropped.
	targets []*fit.Prior
	// tests is nil for an output that has no prior.
	tests []*models.PriorTest
}

// adoptPrior starts each output from the prior, if left-out points are then predicted better.
func (t *training) adoptPrior(ctx context.Context) error {
	transfer, err := newTransfer(t.options.Prior, t.Info)
	if err != nil {
		return err
	}
	outputs := len(t.outputs)
	p := &prior{transfer: transfer, x: t.fillRegion(), tests: make([]*models.PriorTest, outputs)}
	all, err := transfer.predict(slices.Concat(p.x.Data, t.x.Data))
	if err != nil {
		return err
	}
	for o, theirs := range transfer.outputs {
		y := kernel.Rows(all, len(all)/outputs, outputs).Col(o)
		if p.targets = append(p.targets, nil); theirs >= 0 {
			p.targets[o] = &fit.Prior{Y: y[:p.x.Rows], AtPoints: y[p.x.Rows:]}
		}
	}
	without, err := t.task(ctx, t.allPoints(), true).leftOut()
	if err != nil {
		return err
	}
	t.prior = p
	with, err := t.task(ctx, t.allPoints(), true).leftOut()
	if err != nil {
		return err
	}
	noScatter := make([]float64, t.x.Rows)
	for o, target := range p.targets {
		if target != nil && with[o] != nil {
			test := &models.PriorTest{
				With:    t.scoreRows("", o, with[o], noScatter).NRMSE,
				Without: t.scoreRows("", o, without[o], noScatter).NRMSE,
			}
			test.Used = test.With < test.Without
			p.tests[o] = test
		}
		if p.tests[o] == nil || !p.tests[o].Used {
			p.targets[o] = nil
		}
	}
	return nil
}

// fillRegion returns points that are spread like the catalogue's, but many more than a small one has. Each takes
// every input from between two rows of similar wind speed.
func (c *catalogue) fillRegion() linalg.Matrix {
	const (
		count       = 800  // several for each term of the trend
		speedWindow = 0.15 // the share of the rows, on either side, that count as similar
		overshoot   = 0.25 // of the distance between the two rows, so that the edges are not left empty
		stream      = 0x51ed270b
	)
	order := c.allPoints()
	speed := features.SpeedIndex(c.Info.Inputs)
	reach := len(order)
	if speed >= 0 {
		slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(c.x.Row(a)[speed], c.x.Row(b)[speed]) })
		reach = 1 + int(speedWindow*float64(len(order)))
	}
	random := rand.New(rand.NewPCG(c.seed, stream))
	x := linalg.New(count, c.x.Cols)
	for i, in := range c.Info.Inputs {
		values := c.x.Col(i)
		least, most := slices.Min(values), slices.Max(values)
		for p := range count {
			centre := p * len(order) / count
			near := order[max(0, centre-reach):min(len(order), centre+reach+1)]
			v, other := values[near[random.IntN(len(near))]], values[near[random.IntN(len(near))]]
			if !in.Categorical() {
				v += (other - v) * (random.Float64()*(1+2*overshoot) - overshoot)
			}
			x.Row(p)[i] = max(least, min(most, v))
		}
	}
	return x
}

// describePrior records the prior, and what became of it for each output.
func (t *training) describePrior(info *models.Info) {
	info.Provenance.Prior = &models.Source{
		Name:   t.options.Prior.Info().Name,
		SHA256: fmt.Sprintf("%x", sha256.Sum256(t.options.Prior.Encode())),
	}
	for o, test := range t.prior.tests {
		if test != nil && !t.usesKriging(o) {
			test.Used = false
		}
		info.Fits[o].Prior = test
	}
}

func (t *training) priorWarnings() (warnings []string) {
	if t.prior == nil {
		return nil
	}
	var unmatched []string
	for o, theirs := range t.prior.outputs {
		if theirs < 0 {
			unmatched = append(unmatched, t.Info.Outputs[o].Name)
		}
	}
	if len(unmatched) > 0 {
		warnings = append(warnings, "the prior has no output of the same name for "+strings.Join(unmatched, ", "))
	}
	if t.prior.speedRatio == 0 && features.SpeedIndex(t.Info.Inputs) >= 0 {
		warnings = append(warnings, "the prior is not scaled to this turbine's rated wind speed, because one of the "+
			"two is unknown: state rated_speed under turbine")
	}
	return warnings
}
