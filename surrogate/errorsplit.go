package surrogate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/surface"
	"github.com/load-response/lrm/surrogate/internal/fit"
)

// Constants of the split. Those without a derivation were chosen by trial.
const (
	// A point's level is its left-out prediction, which is independent of the point's own noise. In case that
	// prediction is far too low, the level is at least these shares of the fitted and the simulated value.
	minLevelOfFitted    = 0.7
	minLevelOfSimulated = 0.3

	// foldErrorFactor is how much larger a fit's own error variance is when it lacks a fold.
	// It equals the ratio of all points to the training points with five folds.
	foldErrorFactor = 1.25

	// A process takes its length scales and prior variances as known, and so understates its error. Its variance is
	// multiplied by parameterFactor + parameterPoints / n, for n points. These were chosen on the load index benchmark.
	parameterFactor, parameterPoints = 1.15, 5

	// distanceShare of a method's squared distance from the process counts as misfit. The rest changes sign from
	// point to point, and cancels in a sum. It was chosen on the study of lifetime intervals.
	distanceShare = 0.3

	// chanceShare of the standard error of Kriging's held-out error does not count as misfit. With more, the
	// intervals of the load index benchmark are too narrow, and with none too wide.
	chanceShare = 0.4

	// minReplicateFreedom is how many degrees of freedom the replicates need to give the scatter on their own.
	minReplicateFreedom = 10

	// minMisfitShare of the squared error must be unexplained before it counts as misfit.
	minMisfitShare = 0.02
	// The misfit's shape over the points is smoothed with these shares of the local and the mean squared error.
	localErrorShare = 0.1
	meanErrorShare  = 0.05

	// negligibleVariance is a relative variance that is only rounding error.
	negligibleVariance = 1e-20
)

// An errorSplit divides one output's errors into three parts: the seed scatter, the error that any good fit to
// this many points would have, and this model's misfit beyond that. Its variances and squared errors are relative
// to the output's level.
type errorSplit struct {
	surface.OutputSpread
	// scatter and misfit are nil where there is none.
	scatter, misfit *fit.Variance

	replicates
	model *fit.VarianceModel

	// The rest have a value for each point.
	present  []float64 // 1 where the output has a value, and 0 elsewhere
	levels   []float64
	leverage []float64 // the share of a left-out squared error that is the model's own, and not noise
	// best is the predictor with the least error, and bestSquares are its squared errors.
	best, bestSquares []float64
}

// splitErrors estimates one output's scatter and uncertainty. The process is nil for an output that is constant.
func splitErrors(r replicates, e predictions, process *fit.Process, model *fit.VarianceModel) *errorSplit {
	n := len(r.mean)
	s := &errorSplit{
		replicates: r,
		model:      model,
		present:    make([]float64, n),
		levels:     make([]float64, n),
		leverage:   make([]float64, n),
	}
	s.Link = surface.Link{Power: 1}
	s.Signed = slices.Min(r.mean) < 0
	for p, count := range r.count {
		s.Floor += count * math.Abs(r.mean[p])
		s.present[p] = min(count, 1)
	}
	s.Floor /= floats.Sum(r.count)
	if !s.Signed {
		s.Floor *= surface.FloorShare
	}
	if s.Floor == 0 {
		return s
	}
	pilot := e.fitted
	if process != nil {
		pilot = slices.Clone(process.LeftOut)
		s.leverage = process.Leverage
		process.Link.Restore(pilot)
	}
	for p := range s.levels {
		s.levels[p] = s.Level(max(pilot[p], minLevelOfFitted*e.fitted[p], minLevelOfSimulated*r.mean[p]))
	}
	s.best = pilot
	s.bestSquares = s.squaredErrors(pilot, r.mean)
	pilotTotal := floats.Sum(s.bestSquares)
	if process != nil {
		// The left-out points helped to tune the pilot, so its errors are optimistic. This is Akaike's correction.
		parameters := float64(len(process.Scales) + 2)
		floats.Scale(1+min(1, 2*parameters/floats.Sum(s.present)), s.bestSquares)
	}
	for _, other := range e.others {
		if squares := s.squaredErrors(other, r.mean); floats.Sum(squares) < floats.Sum(s.bestSquares) {
			s.best, s.bestSquares = other, squares
		}
	}
	s.fitScatter()
	own := make([]float64, n)
	if process != nil {
		s.adoptProcess(own, process, pilotTotal)
	}
	s.fitMisfit(e)
	s.calibrate(e, own)
	return s
}

// adoptProcess takes the size of the model's own error from the pilot's process, and sets own to its variance at
// each point when that point is left out. pilotTotal is the sum of the pilot's squared errors.
func (s *errorSplit) adoptProcess(own []float64, process *fit.Process, pilotTotal float64) {
	// A predictor with smaller errors than the pilot also has less error of its own.
	share := floats.Sum(s.bestSquares) / max(pilotTotal, fit.Tiny)
	share *= parameterFactor + parameterPoints/floats.Sum(s.present)
	s.Link = surface.Link{Power: process.Link.Power, Scale: process.Link.Scale * math.Sqrt(process.Variance*share)}
	for p, h := range s.leverage {
		if h > 0 {
			relative := math.Pow(s.Link.Slope(s.levels[p])/s.levels[p], 2)
			own[p] = relative * process.Noise[p] / process.Variance * h / max(1-h, 1e-12)
		}
	}
}

// squaredErrors returns ((a - b) / level)² at each point that has a value, and 0 at the others.
func (s *errorSplit) squaredErrors(a, b []float64) []float64 {
	squares := make([]float64, len(a))
	for p, level := range s.levels {
		relative := (a[p] - b[p]) / level
		squares[p] = s.present[p] * relative * relative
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

// fitScatter estimates the seed scatter, which is a property of the catalogue and not of the model. It uses the
// replicates alone if most points have them. Otherwise it also uses the best predictor's errors, less the share
// that is the predictor's own.
func (s *errorSplit) fitScatter() {
	var replicated float64
	for _, count := range s.count {
		replicated += min(max(count-1, 0), 1)
	}
	points := floats.Sum(s.present)
	enough := 2*replicated >= points && floats.Sum(s.count)-points >= minReplicateFreedom
	squares := make([]float64, len(s.count))
	freedom := make([]float64, len(s.count))
	for p, count := range s.count {
		// A level that shares the seeds' noise would understate their relative scatter.
		sum := s.squares[p] / math.Pow(s.Level((s.mean[p]+s.levels[p])/2), 2)
		dof := max(0, count-1)
		if count > 0 && !enough {
			sum, dof = sum+count*s.bestSquares[p]*(1-s.leverage[p]), dof+1
		}
		squares[p] = sum / max(1, dof)
		freedom[p] = dof
	}
	if scatter := s.model.Fit(squares, freedom); slices.Max(scatter.At) > negligibleVariance {
		s.scatter, s.ScatterError = &scatter, scatter.Error
	}
}

// addSeedVariance adds back to the scatter what the realised wind explained, which has a mean square at each point.
func (s *errorSplit) addSeedVariance(squares []float64) {
	if squares == nil {
		return
	}
	explained := s.model.Fit(squares, s.count)
	total := slices.Clone(explained.At)
	var restError float64
	if s.scatter != nil {
		floats.Add(total, s.scatter.At)
		restError = s.scatter.Error
	}
	share := floats.Sum(explained.At) / floats.Sum(total)
	// Both parts are smooth already, so the fit only has to follow their sum.
	const exact = 100 // degrees of freedom
	sum := s.model.Fit(total, slices.Repeat([]float64{exact}, len(total)))
	s.scatter, s.ScatterError = &sum, math.Hypot(share*explained.Error, (1-share)*restError)
}

// fitMisfit estimates the part of the model's error that neither the scatter nor a good fit's own error explains.
func (s *errorSplit) fitMisfit(e predictions) {
	predicted := e.heldOut
	expected := foldErrorFactor * floats.Dot(s.bestSquares, s.leverage)
	if predicted == nil {
		// A fit's errors at its own points are too small by as much as those at new points are too large (Mallows).
		predicted = e.fitted
		expected = -floats.Dot(s.bestSquares, s.leverage)
	}
	for p := range s.present {
		expected += s.noise(p)
	}
	squares := s.squaredErrors(predicted, s.mean)
	total := floats.Sum(squares)
	excess := total - max(expected, 0)
	if e.withKriging {
		// The process already describes such a model, so a small excess is most likely chance.
		excess -= chanceShare * stat.StdDev(squares, s.present) * math.Sqrt(floats.Sum(s.present))
	}
	if excess <= minMisfitShare*total {
		excess = 0
	}
	if e.exact != nil && !e.withKriging {
		// The process gives the error about its own mean. Another method also errs by its distance from that mean,
		// which the noise hides from the held-out points.
		excess = max(excess, distanceShare*floats.Sum(s.squaredErrors(e.fitted, e.exact)))
	}
	if excess <= negligibleVariance {
		return
	}
	// The difference from the best predictor shows where this one is off, and is free of noise.
	shape := s.squaredErrors(predicted, s.best)
	floats.AddScaled(shape, localErrorShare, squares)
	floats.AddConst(meanErrorShare*total/floats.Sum(s.present), shape)
	floats.Scale(excess/floats.Dot(shape, s.present), shape)
	misfit := s.model.Fit(shape, s.present)
	s.misfit = &misfit
}

// calibrate scales the variance of the model's own error until the 90 % interval holds 90 % of the held-out
// points, to within the standard error of that share. Without it, a few very large errors would widen every
// interval. own is the process's variance at each point when that point is left out.
func (s *errorSplit) calibrate(e predictions, own []float64) {
	const (
		coverage = 0.9
		// The scale moves in steps of 5 % between these limits, which were chosen by trial.
		minScale, maxScale = 0.4, 3
		stepDown, stepUp   = 0.95, 1.05
		// roundingError lets an exact fit count as covered by an interval of no width.
		roundingError = 1e-24
	)
	crossValidated := e.others != nil
	squares := s.bestSquares
	if e.heldOut != nil {
		squares = s.squaredErrors(e.heldOut, s.mean)
	}
	if crossValidated {
		floats.Scale(foldErrorFactor, own)
	}
	if s.misfit != nil {
		floats.Add(own, s.misfit.At)
	}
	points := floats.Sum(s.present)
	excessCoverage := func(scale float64) float64 {
		var covered float64
		for p, square := range squares {
			if square <= numeric.Z90*numeric.Z90*(s.noise(p)+scale*own[p])+roundingError {
				covered += s.present[p] / points
			}
		}
		return covered - coverage
	}
	tolerance := math.Sqrt(coverage * (1 - coverage) / points)
	scale := 1.0
	// Leave-one-out errors are slightly optimistic, so only cross-validation may narrow the interval.
	for crossValidated && scale > minScale && excessCoverage(scale) > tolerance {
		scale *= stepDown
	}
	for scale < maxScale && excessCoverage(scale) < -tolerance {
		scale *= stepUp
	}
	if scale < 1 {
		s.VarianceReduction = 1 - scale
		return
	}
	s.Link.Scale *= math.Sqrt(scale)
	if s.misfit != nil {
		s.misfit.Coefficients[0] += math.Log(scale)
	}
}
