package surrogate

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
)

// A sample is one row's value of an output: the simulated value, the predicted mean, and the predicted
// damage-equivalent value.
type sample struct{ simulated, mean, damage float64 }

// score compares predictions with simulations, and skips the rows whose simulated value is missing.
// models.Score defines the measures.
func score(samples []sample, out features.Output) (s models.Score, rows int) {
	var simulated, errors, damage []float64
	for _, sample := range samples {
		if !math.IsNaN(sample.simulated) {
			simulated = append(simulated, sample.simulated)
			errors = append(errors, sample.mean-sample.simulated)
			damage = append(damage, sample.damage)
		}
	}
	if len(simulated) == 0 {
		return s, 0
	}
	n := float64(len(simulated))
	size := floats.Norm(simulated, 1) / n
	mean := floats.Sum(simulated) / n
	rmse := floats.Norm(errors, 2) / math.Sqrt(n)
	s.NRMSE = boundedRatio(rmse, size)
	s.Worst = boundedRatio(floats.Norm(errors, math.Inf(1)), size)
	s.DamageBias = boundedRatio(floats.Sum(errors)/n, size)
	if out.Kind == features.DEL && size > 0 {
		m := out.Wohler
		loadRatio := floats.Norm(scaled(damage, simulated), m) / floats.Norm(scaled(simulated, simulated), m)
		s.DamageBias = min(math.Pow(loadRatio, m), maxRatio) - 1
	}
	s.R2 = 1
	if s.NRMSE > roundingError {
		floats.AddConst(-mean, simulated)
		s.R2 -= math.Pow(boundedRatio(rmse, floats.Norm(simulated, 2)/math.Sqrt(n)), 2)
	}
	return s, len(simulated)
}

// maxRatio replaces any larger ratio, so that every score is a finite number.
const maxRatio = 1e6

func boundedRatio(a, b float64) float64 {
	if a == 0 {
		return 0
	}
	return max(-maxRatio, min(maxRatio, a/b))
}

// scaled divides values by the largest reference value, so that their powers do not overflow.
func scaled(values, reference []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(values)), 1/floats.Max(reference), values)
}

// damageFactor returns the m-th power mean of a DEL over its plain mean, for lognormal seed scatter whose squared
// coefficient of variation is variation:
//
//	(1 + variation)^((m - 1) / 2)
func damageFactor(variation float64, out features.Output, convention models.Convention) float64 {
	if out.Kind != features.DEL || convention.Aggregated {
		return 1
	}
	return math.Pow(1+variation, (out.Wohler-1)/2)
}

// scoreRows scores predictions at the points against every row of an output.
func (c *catalogue) scoreRows(name string, o int, predicted, variation []float64) models.Score {
	samples := make([]sample, len(c.pointOf))
	out := c.Info.Outputs[o]
	for r, p := range c.pointOf {
		samples[r] = sample{
			simulated: c.Y[r*len(c.outputs)+o],
			mean:      predicted[p],
			damage:    predicted[p] * damageFactor(variation[p], out, c.Info.Convention),
		}
	}
	s, _ := score(samples, out)
	s.Method = name
	return s
}
