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

// The parameters are the logarithms of the features' scales, then that of the nugget, which is the noise's variance
// as a share of the kernel's, and then those of the trend. Their priors decide what a few dozen rows cannot. The
// values were chosen on the load index benchmark.
const (
	priorLogScale       = -1.8
	stepLogScale        = -0.8 // for a step in wind speed
	alternativeLogScale = -3.3 // for an input's second feature
	logScaleDeviation   = 0.7
	minLogScale         = -7.0

	priorLogNugget     = -1
	logNuggetDeviation = 2
	minLogNugget       = -19.0
	maxLogNugget       = 5.0

	maxTrendParameter = 12.0
	// A prior is normal up to this many standard deviations, and then exponential, so that data can overrule it.
	normalRange = 2
	// usualVariance is that of a kernel, for responses of variance 1.
	usualVariance = 0.05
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
	maxTrendStep     = 2
)

// A likelihood is the marginal likelihood of some responses, with the kernel's variance profiled out.
type likelihood struct {
	z linalg.Matrix
	// relativeNoise is the noise at each point, relative to the nugget.
	responses, relativeNoise []float64
	// Several seeds at one point show the noise directly. replicateSquares sums their squared differences from
	// their means, each over its relative noise, and replicateFreedom is its degrees of freedom.
	replicateSquares, replicateFreedom float64
	// maxLogScales bound the logarithms of the scales.
	maxLogScales []float64
	trend        *fit.Trend
	terms        linalg.Matrix // the trend's, at the points
	// trendPrior's first row follows from the parameters. Any others are fixed.
	trendPrior surface.TrendPrior

	// These hold for the parameters that were last given to value.
	kernel   linalg.Matrix
	basis    linalg.Matrix   // the trend's
	factor   linalg.Cholesky // of the whole covariance C
	alpha    []float64       // C⁻¹ responses
	variance float64         // of the kernel

	// Workspace for the factor and the inverse.
	storage, root linalg.Matrix
}

// newLikelihood takes the trend's features at some points. The kernel has the first, one for each of maxLogScales.
func newLikelihood(trend *fit.Trend, z linalg.Matrix, maxLogScales []float64) *likelihood {
	n := z.Cols
	return &likelihood{
		z:            z.Slice(0, len(maxLogScales), 0, n),
		maxLogScales: maxLogScales,
		trend:        trend,
		terms:        surface.Monomials(trend.Terms, z),
		trendPrior:   surface.TrendPrior{Matrix: linalg.New(1, len(trend.Terms))},
		variance:     usualVariance,
		kernel:       linalg.New(n, n),
		storage:      padded(n),
		root:         padded(n),
	}
}

// padded returns a square matrix whose rows do not fall into the same cache sets.
func padded(n int) linalg.Matrix { return linalg.New(n, n/16*16+24).Slice(0, n, 0, n) }

func (l *likelihood) scales(parameters []float64) []float64 {
	scales := make([]float64, l.z.Rows)
	kernel.Exp(scales, parameters[:l.z.Rows])
	return scales
}

// usualLogScale returns the prior mean of the logarithm of feature j's scale.
func usualLogScale(e surface.Encoding, j int) float64 {
	switch {
	case e[j].Squash:
		return stepLogScale
	case fit.IsAlternative(e, j):
		return alternativeLogScale
	}
	return priorLogScale
}

// penalty returns minus the log prior of parameter j at the value v, its derivative, and a curvature for Newton's step.
func (l *likelihood) penalty(j int, v float64) (value, slope, curvature float64) {
	var mean, deviation float64
	switch {
	case j < l.z.Rows:
		mean, deviation = usualLogScale(l.trend.Encoding, j), logScaleDeviation
	case j == l.z.Rows:
		mean, deviation = priorLogNugget, logNuggetDeviation
	default:
		deviation = l.trend.Deviation(j - l.z.Rows - 1)
	}
	root := math.Hypot(1, (v-mean)/deviation/normalRange)
	curvature = 1 / (deviation * deviation * root)
	return normalRange * normalRange * (root - 1), curvature * (v - mean), curvature
}

// setTrend sets the trend's prior and its basis from the trend's parameters.
func (l *likelihood) setTrend(parameters []float64) {
	deviations := l.trendPrior.Row(0)
	copy(deviations, l.trend.Offsets)
	for h, v := range parameters {
		floats.AddScaled(deviations, v, l.trend.Loadings.Row(h))
	}
	floats.Scale(0.5, deviations)
	kernel.Exp(deviations, deviations)
	l.basis = l.trendPrior.Basis(l.terms)
}

// value returns minus the log posterior, or infinity where the covariance cannot be factored.
func (l *likelihood) value(parameters []float64) float64 {
	n := l.z.Cols
	nugget := math.Exp(parameters[l.z.Rows])
	distances := surface.NewDistances(l.z, l.scales(parameters))
	distances.Correlation(l.kernel.Data, l.z)
	for i := range n {
		copy(l.storage.Row(i)[i:], l.kernel.Row(i)[i:])
		l.storage.Row(i)[i] += nugget * l.relativeNoise[i]
	}
	l.setTrend(parameters[l.z.Rows+1:])
	linalg.AddGram(l.storage, 1, l.basis)
	var ok bool
	l.factor, ok = linalg.Factor(l.storage)
	if !ok {
		return math.Inf(1)
	}
	l.alpha = slices.Clone(l.responses)
	l.factor.Solve(l.alpha)
	observations := float64(n) + l.replicateFreedom
	l.variance = max(1e-30, (kernel.Dot(l.alpha, l.responses)+l.replicateSquares/nugget)/observations)
	value := (l.factor.LogDet() + l.replicateFreedom*math.Log(nugget) + observations*math.Log(l.variance)) / 2
	for j, v := range parameters {
		penalty, _, _ := l.penalty(j, v)
		value += penalty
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
	scaled := linalg.New(1+features, n)
	floats.AddConst(1, scaled.Row(0))
	for j, scale := range l.scales(parameters) {
		floats.ScaleTo(scaled.Row(1+j), scale, l.z.Row(j))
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

	gradient = make([]float64, len(parameters))
	u := linalg.New(len(parameters), n)
	l.trendDerivatives(gradient[features+1:], u.Slice(features+1, u.Rows, 0, n), inverse)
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
	// The replicates are further observations, whose covariance is the nugget alone.
	gradient[features] += l.replicateFreedom / 2
	along[features] += l.replicateSquares / nugget
	information.Row(features)[features] += l.replicateSquares / nugget
	for j := range gradient {
		_, slope, curvature := l.penalty(j, parameters[j])
		gradient[j] += slope - along[j]/(2*l.variance)
		row := information.Row(j)
		for k := range gradient {
			row[k] = (row[k] - along[j]*along[k]/((float64(n)+l.replicateFreedom)*l.variance)) / (2 * l.variance)
		}
		row[j] += curvature
	}
	return gradient, information
}

// trendDerivatives sets trace(C⁻¹C') / 2 and u for the trend's parameters. For a term whose row of the basis is b, C'
// by its log variance is bᵀb.
func (l *likelihood) trendDerivatives(traces []float64, u, inverse linalg.Matrix) {
	basis := l.basis.Slice(0, l.terms.Rows, 0, l.terms.Cols)
	solved := linalg.Mul(basis, inverse)
	halves := make([]float64, basis.Rows)
	for t := range halves {
		halves[t] = kernel.Dot(solved.Row(t), basis.Row(t)) / 2
		kernel.Scale(solved.Row(t), kernel.Dot(basis.Row(t), l.alpha), basis.Row(t))
	}
	for h := range traces {
		traces[h] = kernel.Dot(l.trend.Loadings.Row(h), halves)
	}
	linalg.MulAdd(u, 1, l.trend.Loadings, solved)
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
	switch {
	case j == l.z.Rows:
		return minLogNugget, maxLogNugget, maxLogNuggetStep
	case j > l.z.Rows:
		return -maxTrendParameter, maxTrendParameter, maxTrendStep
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
