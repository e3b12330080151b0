package surrogate

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/internal/parallel"
	"github.com/load-response/lrm/internal/surface"
	"github.com/load-response/lrm/surrogate/internal/fit"
	"github.com/load-response/lrm/surrogate/internal/gp"
)

// evidence is what is known of a model's errors in one output, point by point.
type evidence struct {
	// fitted is the final model's value. heldOut is its method's without the
	// point, and rivals are other methods'; either may be nil without cross-validation.
	fitted, heldOut []float64
	rivals          [][]float64
}

// spread estimates the seed scatter and the model's uncertainty. It also
// returns each output's squared coefficient of variation at each point.
func (c *catalogue) spread(ctx context.Context, t task, evidence []evidence) (surface.Spread, [][]float64, error) {
	pilot, err := t.Pilot()
	if err != nil {
		return surface.Spread{}, nil, err
	}
	outputs, features, centres := len(c.outputs), len(pilot.Encoding), len(pilot.Centres)
	s := surface.Spread{
		Outputs: make([]surface.OutputSpread, outputs), Encoding: pilot.Encoding, Points: fit.PickColumns(pilot.Z, pilot.Centres).Data,
		Scales: make([]float64, outputs*features), Nuggets: slices.Repeat([]float64{1}, outputs*centres),
	}
	processes, nuggets := make([]*fit.Process, outputs), gp.PooledNuggets(pilot)
	for i, target := range t.Targets {
		processes[target.Output] = &pilot.Targets[i]
		copy(s.Scales[target.Output*features:], pilot.Targets[i].Scales)
		copy(s.Nuggets[target.Output*centres:], nuggets.Row(i))
	}
	model, fits := t.VarianceModel(), make([]*errorSplit, outputs)
	err = parallel.For(ctx, outputs, func(o int) (err error) {
		fits[o] = splitErrors(c.outputs[o], evidence[o], processes[o], model)
		if s.Outputs[o] = fits[o].OutputSpread; processes[o] != nil && centres < c.x.Rows {
			err = matchVariance(&s, o, pilot, processes[o])
		}
		return err
	})
	if err != nil {
		return s, nil, err
	}

	scatter, misfit := fit.PolynomialPart{Encoding: model.Encoding}, fit.PolynomialPart{Encoding: model.Encoding}
	variation := make([][]float64, outputs)
	for o, f := range fits {
		// Half the logarithm of a variance is that of a deviation.
		deviation, basis := surface.Link{Scale: 0.5}, fit.Basis{Terms: model.Terms}
		if variation[o] = make([]float64, c.x.Rows); f.scatter != nil {
			scatter.Add(o, deviation, basis, f.scatter.Coefficients)
			variation[o] = f.scatter.At
		}
		if f.misfit != nil {
			misfit.Add(o, deviation, basis, f.misfit.Coefficients)
		}
	}
	s.Scatter, s.Misfit = scatter.Blend(), misfit.Blend()
	return s, variation, nil
}

// matchVariance mends an output's process where centres stand in for the points.
// Between centres it would count as unknown what all the points do show. So its
// kernel's variance is lowered, with the noise held, until it is on average as
// unsure as the pilot's own leverages say.
func matchVariance(s *surface.Spread, o int, pilot *fit.Pilot, process *fit.Process) error {
	// The last points are no centres, or seldom.
	n, centres := pilot.Z.Cols, len(pilot.Centres)
	sample := pilot.Z.Slice(0, pilot.Z.Rows, n-min(n/4, 192), n)
	var wanted float64
	for p := n - sample.Cols; p < n; p++ {
		if h := process.Leverage[p]; h > 0 {
			wanted += process.Noise[p] / process.Variance * h / (1 - h)
		}
	}
	share := 1.0
	for range 3 {
		posterior, err := s.Posterior(o)
		if err != nil {
			return err
		}
		over := share * floats.Sum(posterior.Variances(sample)) / wanted
		if !(over > 1.2) {
			break
		}
		step := max(0.03/share, 1/over)
		share *= step
		floats.Scale(1/step, s.Nuggets[o*centres:][:centres])
	}
	s.Outputs[o].Link.Scale *= math.Sqrt(share)
	return nil
}
