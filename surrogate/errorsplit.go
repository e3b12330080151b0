package surrogate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/surface"
	"github.com/load-response/lrm/surrogate/internal/fit"
)

// An errorSplit parts one output's errors into seed scatter, the error that
// any good fit to so few points would have, and this model's misfit beyond
// that. Its variances and squared misses are relative to the output's level.
type errorSplit struct {
	surface.OutputSpread
	// Either is nil where there is none.
	scatter, misfit *fit.Variance

	replicates
	model *fit.VarianceModel
	// By point: 1 where it has a value; its level; and the share of a left-out miss that is no noise.
	present, levels, leverage []float64
	// best is the predictor that missed least, and bestMisses its squared misses.
	best, bestMisses []float64
}

// splitErrors takes a nil process for an output that is constant.
func splitErrors(r replicates, e evidence, process *fit.Process, model *fit.VarianceModel) *errorSplit {
	n := len(r.mean)
	s := &errorSplit{replicates: r, model: model, present: make([]float64, n), levels: make([]float64, n), leverage: make([]float64, n)}
	s.Link, s.Signed = surface.Link{Power: 1}, slices.Min(r.mean) < 0
	for p, count := range r.count {
		s.Floor += count * math.Abs(r.mean[p])
		s.present[p] = min(count, 1)
	}
	if s.Floor /= floats.Sum(r.count); !s.Signed {
		s.Floor *= 0.03 // so that a load near zero has a finite relative scatter
	}
	if s.Floor == 0 {
		return s
	}
	pilot := e.fitted
	if process != nil {
		pilot, s.leverage = slices.Clone(process.LeftOut), process.Leverage
		process.Link.Restore(pilot)
	}
	for p := range s.levels {
		// The left-out value knows nothing of the point's own noise; the others guard against a wild one.
		s.levels[p] = s.Level(max(pilot[p], 0.7*e.fitted[p], 0.3*r.mean[p]))
	}
	s.best, s.bestMisses = pilot, s.misses(pilot, r.mean)
	pilotTotal := floats.Sum(s.bestMisses)
	if process != nil {
		// The left-out points did help to tune the pilot, which flatters it (Akaike).
		floats.Scale(1+min(1, 2*float64(len(process.Scales)+2)/floats.Sum(s.present)), s.bestMisses)
	}
	for _, rival := range e.rivals {
		if misses := s.misses(rival, r.mean); floats.Sum(misses) < floats.Sum(s.bestMisses) {
			s.best, s.bestMisses = rival, misses
		}
	}
	s.fitScatter()
	own := make([]float64, n)
	if process != nil {
		// A predictor that misses less than the pilot also has less error of its own.
		share := floats.Sum(s.bestMisses) / max(pilotTotal, 1e-300)
		s.Link = surface.Link{Power: process.Link.Power, Scale: process.Link.Scale * math.Sqrt(process.Variance*share)}
		for p, h := range s.leverage {
			if h > 0 {
				own[p] = math.Pow(s.Link.Slope(s.levels[p])/s.levels[p], 2) * process.Noise[p] / process.Variance * h / max(1-h, 1e-12)
			}
		}
	}
	s.fitMisfit(e)
	s.calibrate(e, own)
	return s
}

func (s *errorSplit) misses(a, b []float64) []float64 {
	squares := make([]float64, len(a))
	for p, level := range s.levels {
		miss := (a[p] - b[p]) / level
		squares[p] = s.present[p] * miss * miss
	}
	return squares
}

// noise returns the variance of a point's mean.
func (s *errorSplit) noise(p int) float64 {
	if s.scatter == nil {
		return 0
	}
	return s.present[p] * s.scatter.At[p] / max(s.count[p], 1)
}

// fitScatter estimates the scatter, which belongs to the catalogue and not to
// the model. So it comes from replicates where most points have them, and
// otherwise also from the best predictor's misses, less its own share of them.
func (s *errorSplit) fitScatter() {
	var replicated float64
	for _, count := range s.count {
		replicated += min(max(count-1, 0), 1)
	}
	points := floats.Sum(s.present)
	enough := 2*replicated >= points && floats.Sum(s.count)-points >= 10
	squares, freedom := make([]float64, len(s.count)), make([]float64, len(s.count))
	for p, count := range s.count {
		// A level that shares the seeds' noise would understate their relative scatter.
		sum, dof := s.squares[p]/math.Pow(s.Level((s.mean[p]+s.levels[p])/2), 2), max(0, count-1)
		if count > 0 && !enough {
			sum, dof = sum+count*s.bestMisses[p]*(1-s.leverage[p]), dof+1
		}
		squares[p], freedom[p] = sum/max(1, dof), dof
	}
	if scatter := s.model.Fit(squares, freedom); slices.Max(scatter.At) > 1e-20 {
		s.scatter, s.ScatterError = &scatter, scatter.Error
	}
}

// foldHandicap is how much more error of its own a fit has when it lacks a fold.
const foldHandicap = 1.25

// fitMisfit takes as misfit what the model misses beyond the scatter and a good fit's error.
func (s *errorSplit) fitMisfit(e evidence) {
	predicted, expected := e.heldOut, foldHandicap*floats.Dot(s.bestMisses, s.leverage)
	if predicted == nil {
		// A fit draws near its own points by as much as it strays from new ones (Mallows).
		predicted, expected = e.fitted, -floats.Dot(s.bestMisses, s.leverage)
	}
	for p := range s.present {
		expected += s.noise(p)
	}
	misses := s.misses(predicted, s.mean)
	total := floats.Sum(misses)
	excess := total - max(expected, 0)
	if excess <= 0.02*total || excess <= 1e-20 {
		return
	}
	// Where two predictors differ shows where the worse one is off, free of the noise.
	shape := s.misses(predicted, s.best)
	floats.AddScaled(shape, 0.1, misses)
	floats.AddConst(0.05*total/floats.Sum(s.present), shape)
	floats.Scale(excess/floats.Dot(shape, s.present), shape)
	misfit := s.model.Fit(shape, s.present)
	s.misfit = &misfit
}

// calibrate scales the model's uncertainty until the 90 % interval holds 90 %
// of the held-out points, to within that share's standard error. A few wild
// misses would otherwise widen every interval. own is the process's variance
// at each point when that is left out.
func (s *errorSplit) calibrate(e evidence, own []float64) {
	misses, scale := s.bestMisses, 1.0
	if e.heldOut != nil {
		misses = s.misses(e.heldOut, s.mean)
	}
	if e.rivals != nil {
		floats.Scale(foldHandicap, own)
	}
	if s.misfit != nil {
		floats.Add(own, s.misfit.At)
	}
	points := floats.Sum(s.present)
	excess := func(scale float64) (covered float64) {
		for p, miss := range misses {
			if miss <= numeric.Z90*numeric.Z90*(s.noise(p)+scale*own[p])+1e-24 {
				covered += s.present[p] / points
			}
		}
		return covered - 0.9
	}
	tolerance := math.Sqrt(0.09 / points)
	// Only folds are held out in earnest, so only they may narrow the interval.
	for e.rivals != nil && scale > 0.4 && excess(scale) > tolerance {
		scale *= 0.95
	}
	for scale < 3 && excess(scale) < -tolerance {
		scale *= 1.05
	}
	if scale < 1 {
		s.Relief = 1 - scale
	} else if s.Link.Scale *= math.Sqrt(scale); s.misfit != nil {
		s.misfit.Coefficients[0] += math.Log(scale)
	}
}
