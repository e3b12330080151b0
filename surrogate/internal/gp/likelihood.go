package gp

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/internal/kernel"
	"github.com/load-response/lrm/internal/linalg"
	"github.com/load-response/lrm/internal/surface"
	"github.com/load-response/lrm/surrogate/internal/fit"
)

// The parameters are the logarithms of the features' scales, and then that of the nugget, which is the noise's
// variance as a share of the kernel's. Weak normal priors keep those that the data do not determine from drifting
// to extremes. The values were chosen by trial.
const (
	priorLogScale     = -1.8
	logScaleDeviation = 1.5
	minLogScale       = -7.0

	priorLogNugget     = -5.5
	logNuggetDeviation = 4.0
	minLogNugget       = -19.0
	maxLogNugget       = 5
)

// Constants of the damped Newton search, chosen by trial.
const (
	// The search ends when a step gains less log likelihood than this.
	minGain = 0.3
	// The damping grows by dampingFactor until a step succeeds.
	firstDamping  = 0.3
	dampingFactor = 12
	maxDamping    = 1e4
	// The longest steps in the parameters.
	maxLogScaleStep  = 1.5
	maxLogNuggetStep = 4
)

// A likelihood is the marginal likelihood of some responses, with the kernel's variance profiled out.
type likelihood struct {
	z linalg.Matrix
	// relativeNoise is the noise at each point, relative to the nugget.
	responses, relativeNoise []float64
	// maxLogScales bound the logarithms of the scales.
	maxLogScales []float64

	// These hold for the parameters that were last given to value.
	kernel   linalg.Matrix
	factor   linalg.Cholesky // of the whole covariance C
	alpha    []float64       // C⁻¹ responses
	variance float64         // of the kernel

	// Workspace for the factor and the inverse.
	storage, root linalg.Matrix
}

func newLikelihood(z linalg.Matrix, maxLogScales []float64) *likelihood {
	n := z.Cols
	return &likelihood{z: z, maxLogScales: maxLogScales, kernel: linalg.New(n, n), storage: padded(n), root: padded(n)}
}

// padded returns a square matrix whose rows do not fall into the same cache sets.
func padded(n int) linalg.Matrix { return linalg.New(n, n/16*16+24).Slice(0, n, 0, n) }

func scalesOf(parameters []float64) []float64 {
	scales := make([]float64, len(parameters)-1)
	kernel.Exp(scales, parameters)
	return scales
}

func prior(i, features int) (mean, precision float64) {
	if i == features {
		return priorLogNugget, 1 / (logNuggetDeviation * logNuggetDeviation)
	}
	return priorLogScale, 1 / (logScaleDeviation * logScaleDeviation)
}

// value returns minus the log posterior, or infinity where the covariance cannot be factored.
func (l *likelihood) value(parameters []float64) float64 {
	n := l.z.Cols
	nugget := math.Exp(parameters[l.z.Rows])
	distances := surface.NewDistances(l.z, scalesOf(parameters))
	distances.Correlation(l.kernel.Data, l.z)
	for i := range n {
		copy(l.storage.Row(i)[i:], l.kernel.Row(i)[i:])
		l.storage.Row(i)[i] += nugget * l.relativeNoise[i]
	}
	linalg.AddGram(l.storage, surface.TrendVariance, surface.WithConstant(l.z))
	var ok bool
	l.factor, ok = linalg.Factor(l.storage)
	if !ok {
		return math.Inf(1)
	}
	l.alpha = slices.Clone(l.responses)
	l.factor.Solve(l.alpha)
	l.variance = max(1e-30, kernel.Dot(l.alpha, l.responses)/float64(n))
	value := l.factor.LogDet()/2 + float64(n)/2*math.Log(l.variance)
	for i, v := range parameters {
		mean, precision := prior(i, l.z.Rows)
		value += precision * (v - mean) * (v - mean) / 2
	}
	return value
}

// derivatives returns the gradient at the parameters last given to value, and
// the average information: the mean of the observed and the expected Hessian,
// whose costly traces cancel. It overwrites the kernel and the factor.
//
// With C' the derivative of C by a parameter and u = C' alpha, the gradient is
// (trace(C⁻¹C') - alpha·u / variance) / 2, and the information uᵀC⁻¹u / (2 variance).
// By a log scale, C' is -2 kernel² (difference in the scaled feature)².
func (l *likelihood) derivatives(parameters []float64) (gradient []float64, information linalg.Matrix) {
	features := l.z.Rows
	n := l.z.Cols
	nugget := math.Exp(parameters[l.z.Rows])
	scaled := surface.WithConstant(l.z)
	for j, scale := range scalesOf(parameters) {
		floats.Scale(scale, scaled.Row(1+j))
	}
	// Expanding the squared differences turns the sums over pairs into matrix products.
	moments := linalg.New(1+2*features, n)
	copy(moments.Row(0), l.alpha)
	for j := range features {
		kernel.Mul(moments.Row(1+j), l.alpha, scaled.Row(1+j))
		kernel.Mul(moments.Row(1+features+j), moments.Row(1+j), scaled.Row(1+j))
	}
	kernel.Mul(l.kernel.Data, l.kernel.Data, l.kernel.Data)
	moments = linalg.Mul(moments, l.kernel)
	inverse := l.storage
	l.factor.Inverse(inverse, l.root)
	for i := range n {
		kernel.Mul(l.kernel.Row(i), l.kernel.Row(i), inverse.Row(i))
	}
	traces := linalg.Mul(scaled, l.kernel)

	gradient = make([]float64, features+1)
	u := linalg.New(features+1, n)
	for j := range features {
		zeroth := moments.Row(0)
		first := moments.Row(1 + j)
		second := moments.Row(1 + features + j)
		for i, v := range scaled.Row(1 + j) {
			u.Row(j)[i] = -2 * (v*v*zeroth[i] - 2*v*first[i] + second[i])
			gradient[j] -= 2 * v * (v*traces.Row(0)[i] - traces.Row(1 + j)[i])
		}
	}
	for i, relativeNoise := range l.relativeNoise {
		u.Row(features)[i] = nugget * relativeNoise * l.alpha[i]
		gradient[features] += nugget * relativeNoise * inverse.Row(i)[i] / 2
	}
	information = linalg.Mul(linalg.Mul(u, inverse), u.T())
	along := linalg.Mul(u, linalg.Column(l.alpha)).Data
	for j := range gradient {
		mean, precision := prior(j, features)
		gradient[j] += precision*(parameters[j]-mean) - along[j]/(2*l.variance)
		row := information.Row(j)
		for k := range gradient {
			row[k] = (row[k] - along[j]*along[k]/(float64(n)*l.variance)) / (2 * l.variance)
		}
		row[j] += precision
	}
	return gradient, information
}

// maximise improves the parameters by at most the given number of Newton steps.
// It leaves the likelihood evaluated at them.
func (l *likelihood) maximise(ctx context.Context, parameters []float64, steps int) error {
	value, err := l.stableValue(parameters)
	if err != nil {
		return err
	}
	trial := make([]float64, len(parameters))
	for gain := math.Inf(1); steps > 0 && gain > minGain && ctx.Err() == nil; steps-- {
		gradient, information := l.derivatives(parameters)
		gain = 0
		for damping := firstDamping; damping < maxDamping && gain == 0; damping *= dampingFactor {
			l.step(trial, parameters, gradient, information, damping)
			if next := l.value(trial); next < value {
				gain = value - next
				value = next
				copy(parameters, trial)
			}
		}
		if gain == 0 {
			l.value(parameters)
		}
	}
	return ctx.Err()
}

// stableValue evaluates the likelihood, raising the nugget until the covariance can be factored.
func (l *likelihood) stableValue(parameters []float64) (float64, error) {
	const logStep, giveUpAt = 2, 10
	for nugget := &parameters[l.z.Rows]; *nugget < giveUpAt; *nugget += logStep {
		if value := l.value(parameters); value < math.Inf(1) {
			return value, nil
		}
	}
	return 0, errNotFactorable
}

func (l *likelihood) bounds(j int) (low, high, maxStep float64) {
	if j == l.z.Rows {
		return minLogNugget, maxLogNugget, maxLogNuggetStep
	}
	return minLogScale, l.maxLogScales[j], maxLogScaleStep
}

// step sets trial to a damped Newton step from the parameters, within their bounds.
func (l *likelihood) step(trial, parameters, gradient []float64, information linalg.Matrix, damping float64) {
	damped := linalg.Clone(information)
	copy(trial, gradient)
	for j, v := range parameters {
		damped.Row(j)[j] += damping
		if low, high, _ := l.bounds(j); v <= low && gradient[j] > 0 || v >= high && gradient[j] < 0 {
			damped.Row(j)[j] += 1e12 // a huge curvature holds the parameter at its bound
		}
	}
	if factor, ok := linalg.FactorNearby(damped, 1e-9); ok {
		factor.Solve(trial)
	}
	shrink := 1.0
	for j, move := range trial {
		_, _, maxStep := l.bounds(j)
		shrink = min(shrink, maxStep/(fit.Tiny+math.Abs(move)))
	}
	for j, v := range parameters {
		low, high, _ := l.bounds(j)
		trial[j] = max(low, min(high, v-shrink*trial[j]))
	}
}

// leaveOneOut returns, at the parameters last given to value, each response's
// residual when predicted from the others, and the share of its variance that is noise.
func (l *likelihood) leaveOneOut(parameters []float64) (residuals, shares []float64) {
	l.factor.Root(l.root)
	nugget := math.Exp(parameters[l.z.Rows])
	residuals = make([]float64, l.z.Cols)
	shares = linalg.ColumnSquares(l.root)
	for i, precision := range shares {
		residuals[i] = l.alpha[i] / precision
		shares[i] = min(1, nugget*l.relativeNoise[i]*precision)
	}
	return residuals, shares
}
