package models

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/kernel"
	"github.com/load-response/lrm/internal/linalg"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/surface"
)

// The model's error in an output is the sum of two independent parts: that of
// a Gaussian process which has seen the training points, and the lack of fit
// that held-out rows showed. Both are correlated between nearby points.
// A model that used the realised wind also has the error that its seeds have in common.

// errorTerms holds, for some points, what scales the two parts.
type errorTerms struct {
	z            linalg.Matrix // a column per point
	mean, misfit []float64     // a row per point
	untested     []float64     // a share of the level for each point
}

func (m *Model) errorTerms(x []float64) (errorTerms, error) {
	n, err := m.countPoints(x)
	if err != nil {
		return errorTerms{}, err
	}
	t := errorTerms{mean: make([]float64, n*len(m.outputs)), misfit: make([]float64, n*len(m.outputs))}
	if err := m.evaluate(mean, t.mean, nil, x); err != nil {
		return t, err
	}
	spread := &m.content.Spread
	t.z = spread.Encoding.Apply(kernel.Rows(m.wrapped(x), n, len(m.inputs)))
	for point := range slices.Chunk(x, len(m.inputs)) {
		t.untested = append(t.untested, m.UntestedError(point))
	}
	return t, m.shares(t.misfit, spread.Misfit, x)
}

// shares sets dst to one of the spread's blends at checked points.
func (m *Model) shares(dst []float64, blend surface.Blend, x []float64) error {
	return m.eachBlock(dst, nil, x, func(b workspace, w int) { blend.Eval(b.y, nil, b.x, w, b.work) })
}

// deviations returns, point by point, the standard deviations that scale the two parts in output o.
func (m *Model) deviations(t errorTerms, o int) (process, misfit []float64) {
	spread := &m.content.Spread.Outputs[o]
	for at := o; at < len(t.mean); at += len(m.outputs) {
		level := spread.Level(t.mean[at])
		process = append(process, spread.Link.Slope(level))
		misfit = append(misfit, math.Hypot(t.misfit[at]*level, m.untestedStd(t, at)))
	}
	return process, misfit
}

// untestedStd returns the untested error of one value. It is a share of at least the output's mean, since a prediction
// that is far too low would otherwise also be sure of itself.
func (m *Model) untestedStd(t errorTerms, at int) float64 {
	spread := &m.content.Spread.Outputs[at%len(m.outputs)]
	return t.untested[at/len(m.outputs)] * max(spread.Level(t.mean[at]), spread.MeanSize())
}

// seedErrors returns the effects of the errors that all seeds have in common on output o: a row for each such error,
// and a column for each point.
func (m *Model) seedErrors(t errorTerms, o int) linalg.Matrix {
	spread := &m.content.Spread
	errs := linalg.New(1+len(spread.SeedFeatures), t.z.Cols)
	for p := range t.z.Cols {
		errs.Row(0)[p] = spread.Outputs[o].SeedError * spread.Outputs[o].Level(t.mean[p*len(m.outputs)+o])
	}
	for k, j := range spread.SeedFeatures {
		kernel.Mul(errs.Row(1+k), errs.Row(0), t.z.Row(j))
	}
	return errs
}

// Std sets dst, for any number of points, to the model's own uncertainty: the
// standard deviation of its error in the mean. A new simulation falls within
// 1.645 sqrt(Std² + Scatter²) of the prediction nine times in ten.
func (m *Model) Std(dst, x []float64) error {
	if err := m.checkCall(dst, x); err != nil {
		return err
	}
	inputs := len(m.inputs)
	outputs := len(m.outputs)
	n := len(x) / len(m.inputs)
	const step = 4 * surface.BlockWidth // points at a time, which bounds the memory
	for from := 0; from < n; from += step {
		terms, err := m.errorTerms(x[from*inputs : min(from+step, n)*inputs])
		if err != nil {
			return err
		}
		for o := range outputs {
			posterior, err := m.posteriors[o]()
			if err != nil {
				return err
			}
			process, misfit := m.deviations(terms, o)
			kept := math.Sqrt(1 - m.content.Spread.Outputs[o].VarianceReduction)
			bySeeds := linalg.ColumnSquares(m.seedErrors(terms, o))
			for p, variance := range posterior.Variances(terms.z) {
				std := kept * math.Hypot(process[p]*math.Sqrt(variance), misfit[p])
				// Held-out rows cannot reduce the error where there are none.
				std = max(std, m.untestedStd(terms, p*outputs+o))
				dst[(from+p)*outputs+o] = math.Hypot(std, math.Sqrt(bySeeds[p]))
			}
		}
	}
	return checkFinite(dst)
}

// SumStd sets dst[o] to the standard deviation of the model's error in the sum,
// over the points p, of weights[p*outputs+o] times the Damage of output o. It
// allows for errors that are correlated between points, and for the error in
// the seed scatter. Its time grows with the square of the number of points.
func (m *Model) SumStd(dst, x, weights []float64) error {
	terms, err := m.errorTerms(x)
	if err != nil {
		return err
	}
	outputs := len(m.outputs)
	err = errors.Join(
		checkLength("the result", dst, outputs, "one for each output"),
		checkLength("weights", weights, len(terms.mean), "one for each point and output"))
	if err != nil {
		return err
	}
	if !numeric.AllFinite(weights...) {
		return errors.New("the weights must be finite numbers")
	}
	clear(dst)
	if len(x) == 0 {
		return nil
	}
	scatter := make([]float64, len(weights))
	if err := m.shares(scatter, m.content.Spread.Scatter, x); err != nil {
		return err
	}
	for o, out := range m.outputs {
		var power, byScatter float64
		if out.Kind == features.DEL && !m.content.Info.Convention.Aggregated {
			power = (out.Wohler - 1) / 2
		}
		process, misfit := m.deviations(terms, o)
		bySeeds := m.seedErrors(terms, o)
		perMean := make([]float64, len(process))
		for p := range process {
			at := p*outputs + o
			c2 := scatter[at] * scatter[at]
			weight := weights[at] * math.Pow(1+c2, power)
			process[p] *= weight
			misfit[p] *= weight
			perMean[p] = weight
			byScatter += weight * terms.mean[at] * power * c2 / (1 + c2)
		}
		posterior, err := m.posteriors[o]()
		if err != nil {
			return err
		}
		byMean := math.Sqrt(posterior.SumVariance(terms.z, process, misfit))
		for k := range bySeeds.Rows {
			byMean = math.Hypot(byMean, kernel.Dot(bySeeds.Row(k), perMean))
		}
		dst[o] = math.Hypot(byMean, byScatter*m.content.Spread.Outputs[o].ScatterError)
	}
	return checkFinite(dst)
}

// Covariance sets dst[a*nb+b], where xb holds nb points, to the covariance of
// the model's error in one output between point a of xa and point b of xb.
func (m *Model) Covariance(dst []float64, output int, xa, xb []float64) error {
	if output < 0 || output >= len(m.outputs) {
		return fmt.Errorf("there is no output %d: the model has %d", output, len(m.outputs))
	}
	a, errA := m.errorTerms(xa)
	b, errB := m.errorTerms(xb)
	posterior, err := m.posteriors[output]()
	if err := errors.Join(errA, errB, err); err != nil {
		return err
	}
	if err := checkLength("the result", dst, a.z.Cols*b.z.Cols, "one for each pair of points"); err != nil {
		return err
	}
	if len(dst) == 0 {
		return nil
	}
	processA, misfitA := m.deviations(a, output)
	processB, misfitB := m.deviations(b, output)
	processCovariance := posterior.Covariance(a.z, b.z)
	misfitCorrelation := posterior.MisfitCorrelation(a.z, b.z)
	bySeeds := linalg.Mul(m.seedErrors(a, output).T(), m.seedErrors(b, output))
	for i := range processA {
		for j := range processB {
			dst[i*len(processB)+j] = processA[i]*processB[j]*processCovariance.Row(i)[j] +
				misfitA[i]*misfitB[j]*misfitCorrelation.Row(i)[j] + bySeeds.Row(i)[j]
		}
	}
	return checkFinite(dst)
}

func checkFinite(values []float64) error {
	if !numeric.AllFinite(values...) {
		return errOverflow
	}
	return nil
}
