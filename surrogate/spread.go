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

// predictions are the values of one output at each point, from which the model's errors are estimated.
type predictions struct {
	// fitted is the final model's value.
	fitted []float64
	// heldOut is the value by the same method without the point. It may be nil without cross-validation.
	heldOut []float64
	// others are the cross-validated values of all methods. They are nil without cross-validation.
	others [][]float64
	// withKriging is true if the model is Kriging, or a blend with it.
	withKriging bool
	// exact is the pilot's value, if the pilot has a kernel on every point.
	exact []float64
}

// spread estimates the seed scatter and the model's uncertainty. It also
// returns each output's squared coefficient of variation at each point.
func (c *catalogue) spread(ctx context.Context, t task, predicted []predictions,
) (surface.Spread, [][]float64, error) {
	pilot, err := t.Pilot()
	if err != nil {
		return surface.Spread{}, nil, err
	}
	outputs := len(c.outputs)
	features := len(pilot.Encoding)
	centres := len(pilot.Centres)
	s := surface.Spread{
		Outputs:  make([]surface.OutputSpread, outputs),
		Encoding: pilot.Trend.Encoding,
		Terms:    pilot.Trend.Terms,
		Points:   fit.PickColumns(pilot.Trend.Z, pilot.Centres).Data,
		Scales:   make([]float64, outputs*features),
		Nuggets:  slices.Repeat([]float64{1}, outputs*centres),
	}
	trendSize := len(s.Terms)
	for _, process := range pilot.Targets {
		trendSize = max(trendSize, len(process.TrendPrior.Data))
	}
	s.Trends = make([]float64, outputs*trendSize)
	processes := make([]*fit.Process, outputs)
	nuggets := gp.PooledNuggets(pilot)
	for i, target := range t.Targets {
		processes[target.Output] = &pilot.Targets[i]
		copy(s.Scales[target.Output*features:], pilot.Targets[i].Scales)
		copy(s.Trends[target.Output*trendSize:], pilot.Targets[i].TrendPrior.Data)
		copy(s.Nuggets[target.Output*centres:], nuggets.Row(i))
	}
	model := t.VarianceModel()
	fits := make([]*errorSplit, outputs)
	err = parallel.For(ctx, outputs, func(o int) (err error) {
		if processes[o] != nil && centres == c.x.Rows {
			predicted[o].exact = processes[o].Fitted()
		}
		fits[o] = splitErrors(c.outputs[o], predicted[o], processes[o], model)
		fits[o].addSeedVariance(c.seedVariance(o))
		s.Outputs[o] = fits[o].OutputSpread
		if processes[o] != nil && centres < c.x.Rows {
			err = matchVariance(&s, o, pilot, processes[o])
		}
		return err
	})
	if err != nil {
		return s, nil, err
	}

	c.addSeedErrors(&s, pilot.Encoding)

	scatter := fit.PolynomialPart{Encoding: model.Encoding}
	misfit := fit.PolynomialPart{Encoding: model.Encoding}
	variation := make([][]float64, outputs)
	for o, f := range fits {
		// The variance model gives ln(variance). The scale 0.5 turns that into ln(standard deviation).
		deviation := surface.Link{Scale: 0.5}
		basis := fit.Basis{Terms: model.Terms}
		variation[o] = make([]float64, c.x.Rows)
		if f.scatter != nil {
			scatter.Add(o, deviation, basis, f.scatter.Coefficients)
			variation[o] = f.scatter.At
		}
		if f.misfit != nil {
			misfit.Add(o, deviation, basis, f.misfit.Coefficients)
		}
	}
	s.Scatter = scatter.Blend()
	s.Misfit = misfit.Blend()
	return s, variation, nil
}

// matchVariance corrects an output's process when it has fewer centres than points. Such a process is too uncertain
// between its centres, where the other points do give information. So the kernel's variance is lowered, at constant
// noise, until the mean posterior variance matches what the pilot's leverages imply.
func matchVariance(s *surface.Spread, o int, pilot *fit.Pilot, process *fit.Process) error {
	// These were chosen by trial.
	const (
		maxSample = 192 // points at which the variances are compared
		maxRounds = 3
		tolerance = 1.2  // the variance may stay too large by this factor
		minShare  = 0.03 // of the kernel's variance
	)
	// The centres are drawn from the first points, so the last ones are seldom centres.
	n := pilot.Z.Cols
	centres := len(pilot.Centres)
	sample := pilot.Trend.Z.Slice(0, len(s.Encoding), n-min(n/4, maxSample), n)
	var wanted float64
	for p := n - sample.Cols; p < n; p++ {
		if h := process.Leverage[p]; h > 0 {
			wanted += process.Noise[p] / process.Variance * h / (1 - h)
		}
	}
	share := 1.0
	for range maxRounds {
		posterior, err := s.Posterior(o)
		if err != nil {
			return err
		}
		over := share * floats.Sum(posterior.Variances(sample)) / wanted
		if !(over > tolerance) {
			break
		}
		step := max(minShare/share, 1/over)
		share *= step
		floats.Scale(1/step, s.Nuggets[o*centres:][:centres])
	}
	s.Outputs[o].Link.Scale *= math.Sqrt(share)
	return nil
}
