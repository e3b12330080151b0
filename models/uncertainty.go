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
		misfit = append(misfit, math.Hypot(t.misfit[at], t.untested[at/len(m.outputs)])*level)
	}
	return process, misfit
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
			for p, variance := range posterior.Variances(terms.z) {
				dst[(from+p)*outputs+o] = kept * math.Hypot(process[p]*math.Sqrt(variance), misfit[p])
				// Held-out rows cannot reduce the error where there are none.
				untested := terms.untested[p] * m.content.Spread.Outputs[o].Level(terms.mean[p*outputs+o])
				dst[(from+p)*outputs+o] = max(dst[(from+p)*outputs+o], untested)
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
		for p := range process {
			at := p*outputs + o
			c2 := scatter[at] * scatter[at]
			weight := weights[at] * math.Pow(1+c2, power)
			process[p] *= weight
			misfit[p] *= weight
			byScatter += weight * terms.mean[at] * power * c2 / (1 + c2)
		}
		posterior, err := m.posteriors[o]()
		if err != nil {
			return err
		}
		byMean := math.Sqrt(posterior.SumVariance(terms.z, process, misfit))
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
	for i := range processA {
		for j := range processB {
			dst[i*len(processB)+j] = processA[i]*processB[j]*processCovariance.Row(i)[j] +
				misfitA[i]*misfitB[j]*misfitCorrelation.Row(i)[j]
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
