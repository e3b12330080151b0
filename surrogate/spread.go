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
	// point, and rivals are other methods'; both are nil without cross-validation.
	fitted, heldOut []float64
	rivals          [][]float64
}

// outputSpread is one output's scatter and misfit, as shares of its level.
type outputSpread struct{ scatter, misfit *fit.Variance }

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
	model, fits := t.VarianceModel(), make([]outputSpread, outputs)
	err = parallel.For(ctx, outputs, func(o int) error {
		s.Outputs[o], fits[o] = splitErrors(c.outputs[o], evidence[o], processes[o], model)
		return nil
	})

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
	return s, variation, err
}

// splitErrors parts one output's errors into seed scatter, the error that any
// good fit to so few points would have, and this model's misfit beyond that.
//
// The scatter belongs to the catalogue, not to the model. So it comes from
// replicates where most points have them, and otherwise from whichever
// predictor missed least, less the share of its misses that is its own.
func splitErrors(r replicates, e evidence, process *fit.Process, model *fit.VarianceModel) (surface.OutputSpread, outputSpread) {
	n, rows := len(r.mean), floats.Sum(r.count)
	var size, points, replicated float64
	spread := surface.OutputSpread{Link: surface.Link{Power: 1}}
	for p, count := range r.count {
		size += count * math.Abs(r.mean[p]) / rows
		points, replicated = points+min(count, 1), replicated+min(max(count-1, 0), 1)
		spread.Signed = spread.Signed || r.mean[p] < 0
	}
	if spread.Floor = 0.03 * size; spread.Signed {
		spread.Floor = size
	}
	if size == 0 {
		return spread, outputSpread{}
	}
	pilot, leverage := e.fitted, make([]float64, n)
	if process != nil {
		pilot, leverage = slices.Clone(process.LeftOut), process.Leverage
		process.Link.Restore(pilot)
	}
	// Misses are relative to a level that knows little of the point's own noise.
	levels := make([]float64, n)
	for p := range levels {
		levels[p] = spread.Level(max(pilot[p], 0.7*e.fitted[p], 0.3*r.mean[p]))
	}
	misses := func(a, b []float64) []float64 {
		squares := make([]float64, n)
		for p, count := range r.count {
			squares[p] = min(count, 1) * math.Pow((a[p]-b[p])/levels[p], 2)
		}
		return squares
	}
	best, bestMisses := pilot, misses(pilot, r.mean)
	pilotTotal := floats.Sum(bestMisses)
	for _, rival := range e.rivals {
		if squares := misses(rival, r.mean); floats.Sum(squares) < floats.Sum(bestMisses) {
			best, bestMisses = rival, squares
		}
	}

	squares, freedom := make([]float64, n), make([]float64, n)
	for p, count := range r.count {
		sum, dof := r.squares[p]/math.Pow(spread.Level(r.mean[p]), 2), max(0, count-1)
		if count > 0 && (2*replicated < points || rows-points < 10) {
			sum, dof = sum+count*bestMisses[p]*(1-leverage[p]), dof+1
		}
		squares[p], freedom[p] = sum/max(1, dof), dof
	}
	var fits outputSpread
	explained := floats.Dot(bestMisses, leverage)
	if scatter := model.Fit(squares, freedom); slices.Max(scatter.At) > 1e-20 {
		fits.scatter, spread.ScatterError = &scatter, scatter.Error
		for p, count := range r.count {
			explained += min(count, 1) * scatter.At[p] / max(count, 1)
		}
	}
	if process != nil {
		// A predictor that misses less than the pilot also has less error of its own.
		share := floats.Sum(bestMisses) / max(pilotTotal, 1e-300)
		spread.Link = surface.Link{Power: process.Link.Power, Scale: process.Link.Scale * math.Sqrt(process.Variance*share)}
	}

	own := e.heldOut
	if own == nil {
		own = e.fitted
	}
	ownMisses := misses(own, r.mean)
	total := floats.Sum(ownMisses)
	if e.heldOut == nil {
		// A fit misses its own points by less than new ones: by about twice its own error (Mallows).
		total += 2 * floats.Dot(bestMisses, leverage)
	}
	if excess := total - explained; excess > 0.02*total && excess > 1e-20 {
		// Where two predictors differ shows where the worse one is off, free of the noise.
		shape := misses(own, best)
		floats.AddScaled(shape, 0.1, ownMisses)
		floats.AddConst(0.05*total/points, shape)
		for p, count := range r.count {
			freedom[p] = min(count, 1)
		}
		floats.Scale(excess/floats.Dot(shape, freedom), shape)
		misfit := model.Fit(shape, freedom)
		fits.misfit = &misfit
	}
	return spread, fits
}
