package screen

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/surrogate"
)

// data returns all runs for training, without some inputs and some results.
func (r *runs) data(withoutInputs []int, without []Outlier) surrogate.Data {
	data := surrogate.Data{Info: models.Info{Convention: models.Convention{Frequency: 1}}}
	var kept []Input
	for k, in := range r.inputs {
		if r.basis.plain[k] != nil && !slices.Contains(withoutInputs, k) {
			kept = append(kept, in)
			data.Info.Inputs = append(data.Info.Inputs, in.Input)
		}
	}
	for _, out := range r.outputs {
		data.Info.Outputs = append(data.Info.Outputs, out.Output)
	}
	for i := range r.order {
		for _, in := range kept {
			data.X = append(data.X, in.Values[i])
		}
		for _, out := range r.outputs {
			data.Y = append(data.Y, out.Values[i])
		}
	}
	for _, o := range without {
		data.Y[o.Run*len(r.outputs)+o.Output] = math.NaN()
	}
	return data
}

// sample returns at most maxRuns rows of the data, spread over the wind speeds, and the run of each.
func (r *runs) sample(data surrogate.Data) (sample surrogate.Data, rows []int) {
	inputs, outputs := len(data.Info.Inputs), len(data.Info.Outputs)
	sample.Info = data.Info
	count := min(len(r.order), maxRuns)
	for k := range count {
		i := r.order[k*len(r.order)/count]
		rows = append(rows, i)
		sample.X = append(sample.X, data.X[i*inputs:(i+1)*inputs]...)
		sample.Y = append(sample.Y, data.Y[i*outputs:(i+1)*outputs]...)
	}
	return sample, rows
}

// confirmOutliers returns the suspects that lie far outside the prediction of a model without them.
func (r *runs) confirmOutliers(ctx context.Context, suspects []Outlier) (outliers []Outlier) {
	if suspects == nil {
		return nil
	}
	data := r.data(nil, suspects)
	sample, _ := r.sample(data)
	trained, err := surrogate.Train(ctx, sample, surrogate.Options{Method: surrogate.Kriging, Folds: surrogate.NoFolds})
	if err != nil {
		return nil
	}
	m, inputs := trained.Model, len(data.Info.Inputs)
	mean := make([]float64, len(r.outputs))
	scatter, std := slices.Clone(mean), slices.Clone(mean)
	for _, s := range suspects {
		x := data.X[s.Run*inputs : (s.Run+1)*inputs]
		if cmp.Or(m.Predict(mean, x), m.Scatter(scatter, x), m.Std(std, x)) != nil {
			continue
		}
		scale := r.scales[s.Output]
		s.Expected = mean[s.Output]
		difference := math.Abs(scale.apply(r.outputs[s.Output].Values[s.Run]) - scale.apply(s.Expected))
		s.Deviations = difference / scale.slope(s.Expected) / math.Hypot(scatter[s.Output], std[s.Output])
		if difference > outlierSize && s.Deviations > outlierDeviations {
			outliers = append(outliers, s)
		}
	}
	slices.SortStableFunc(outliers, func(a, b Outlier) int {
		return cmp.Or(cmp.Compare(a.Run, b.Run), cmp.Compare(b.Deviations, a.Deviations))
	})
	return slices.CompactFunc(outliers, func(a, b Outlier) bool { return a.Run == b.Run })
}

// confirmNoEffect returns the inputs that do not even explain the errors of a model without them.
func (r *runs) confirmNoEffect(ctx context.Context, unsure []int, outliers []Outlier) []int {
	if unsure == nil || slices.Contains(unsure, r.speed) {
		return unsure
	}
	sample, rows := r.sample(r.data(unsure, outliers))
	trained, err := surrogate.Train(ctx, sample, surrogate.Options{Method: surrogate.Kriging})
	if err != nil {
		return unsure
	}
	order := make([]int, len(rows))
	for k := range order {
		order[k] = k
	}
	// The model has taken out the other inputs' effects, so their terms would only cost degrees of freedom.
	errorBasis := r.basis.only(unsure, rows)
	hasEffect := make([]bool, len(r.inputs))
	var scatters []float64
	for o, scale := range r.scales {
		errs, sizes := make([]float64, len(rows)), make([]float64, len(rows))
		for k := range rows {
			at := k*len(r.outputs) + o
			if err := scale.apply(sample.Y[at]) - scale.apply(trained.HeldOut[at]); !math.IsNaN(err) {
				errs[k], sizes[k] = err, math.Abs(err)
			}
		}
		scatters = append(scatters, medianToDeviation*numeric.Median(sizes))
		if f, ok := robustFit(errorBasis.matrix, errs, order); ok {
			errorBasis.markEffects(hasEffect, f, len(r.outputs))
		}
	}
	resolution := numeric.Median(scatters) / math.Sqrt(float64(len(rows)))
	return slices.DeleteFunc(unsure, func(k int) bool {
		return hasEffect[k] || resolution > usualEffect(r.inputs[k].Quantity)
	})
}

// usualEffect returns the standard error, as a share of a load, below which an input's real effect would show.
// Runs that scatter more cannot tell that it has none.
func usualEffect(q features.Quantity) float64 {
	switch q {
	case features.TI, features.Sigma, features.IRef, features.WaveHeight:
		return 0.04
	case features.Shear, features.AirDensity:
		return 0.018
	}
	return 0.01
}
