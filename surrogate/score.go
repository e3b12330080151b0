package surrogate

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
)

// A sample is one row's value of an output: as simulated, as its mean is
// predicted, and as its damage-equivalent value is.
type sample struct{ simulated, mean, damage float64 }

// score compares predictions with simulations, of which it skips the missing.
func score(samples []sample, out features.Output) (s models.Score, rows int) {
	var simulated, misses, damage []float64
	for _, sample := range samples {
		if !math.IsNaN(sample.simulated) {
			simulated, misses, damage = append(simulated, sample.simulated), append(misses, sample.mean-sample.simulated), append(damage, sample.damage)
		}
	}
	if len(simulated) == 0 {
		return s, 0
	}
	n := float64(len(simulated))
	size, mean, rmse := floats.Norm(simulated, 1)/n, floats.Sum(simulated)/n, floats.Norm(misses, 2)/math.Sqrt(n)
	s.NRMSE, s.Worst = ratio(rmse, size), ratio(floats.Norm(misses, math.Inf(1)), size)
	s.DamageBias = ratio(floats.Sum(misses)/n, size)
	if out.Kind == features.DEL && size > 0 {
		s.DamageBias = min(math.Pow(floats.Norm(scaled(damage, simulated), out.Wohler)/floats.Norm(scaled(simulated, simulated), out.Wohler), out.Wohler), worstRatio) - 1
	}
	floats.AddConst(-mean, simulated)
	if s.R2 = 1; s.NRMSE > 1e-13 {
		s.R2 -= math.Pow(ratio(rmse, floats.Norm(simulated, 2)/math.Sqrt(n)), 2)
	}
	return s, len(simulated)
}

// worstRatio stands for any larger one, so that every score is a finite number.
const worstRatio = 1e6

func ratio(a, b float64) float64 {
	if a == 0 {
		return 0
	}
	return max(-worstRatio, min(worstRatio, a/b))
}

// scaled returns values over the largest of reference, so that their powers do not overflow.
func scaled(values, reference []float64) []float64 {
	return floats.ScaleTo(make([]float64, len(values)), 1/floats.Max(reference), values)
}

// damageFactor carries a mean DEL to the m-th power mean, for lognormal scatter with this squared coefficient of variation.
func damageFactor(variation float64, out features.Output, convention models.Convention) float64 {
	if out.Kind != features.DEL || convention.Aggregated {
		return 1
	}
	return math.Pow(1+variation, (out.Wohler-1)/2)
}

// scorePoints scores predictions at the points against every row of an output.
func (c *catalogue) scorePoints(name string, o int, predicted, variation []float64) models.Score {
	samples, out := make([]sample, len(c.pointOf)), c.Info.Outputs[o]
	for r, p := range c.pointOf {
		samples[r] = sample{c.Y[r*len(c.outputs)+o], predicted[p], predicted[p] * damageFactor(variation[p], out, c.Info.Convention)}
	}
	s, _ := score(samples, out)
	s.Method = name
	return s
}
