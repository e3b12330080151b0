package surrogate_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/surrogate"
)

// gusty returns runs whose seeds scale the gusts by a lognormal factor of deviation 0.12. The loads follow that factor,
// and scatter by 0.03 besides.
func gusty(seed uint64, rows int) (data surrogate.Data, totalNoise float64) {
	const luck, rest = 0.12, 0.03
	data = bumpy.sample(seed, rows, rest)
	random := rand.New(rand.NewPCG(seed, 3))
	gusts := features.Statistic{Name: "gusts"}
	for r := range rows {
		factor := math.Exp(luck*random.NormFloat64() - luck*luck/2)
		data.Y[2*r] *= factor
		data.Y[2*r+1] *= factor
		u, intensity := data.X[2*r], data.X[2*r+1]
		gusts.Values = append(gusts.Values, factor*u*intensity*math.Cbrt(u))
	}
	data.Realised = []features.Statistic{gusts}
	return data, math.Hypot(luck, rest)
}

func towerLifetimeError(t *testing.T, m *models.Model, intensity, noise float64) float64 {
	x, dels := bins(bumpy, 1, intensity, noise)
	want, _ := lifetime(4, dels)
	got, _ := lifetime(4, column(evaluate(t, m, (*models.Model).Damage, x), 1))
	return math.Log(got / want)
}

func TestRealisedWindSharpensTheLoadIndex(t *testing.T) {
	var errors [2]float64
	for seed := range uint64(20) {
		data, noise := gusty(seed, 60)
		for i := range errors {
			m := train(t, data, withPrior(nil)).Model
			errors[i] += math.Abs(towerLifetimeError(t, m, 9, noise) - towerLifetimeError(t, m, 17, noise))
			data.Realised = nil
		}
	}
	if errors[0] > 0.6*errors[1] {
		t.Errorf("the mean error is %.4f with the gusts and %.4f without", errors[0]/20, errors[1]/20)
	}
}

// Without the explained scatter, the lifetime DEL at m = 10 would be 6.5 % low.
func TestExplainedScatterStillDoesDamage(t *testing.T) {
	data, noise := gusty(1, 600)
	data.Realised[0].Values[7] = math.NaN()
	m := train(t, data, withPrior(nil)).Model
	x, dels := bins(bumpy, 0, 12, noise)
	want, _ := lifetime(10, dels)
	got, _ := lifetime(10, column(evaluate(t, m, (*models.Model).Damage, x), 0))
	if share := m.Info().Fits[0].Realised; math.Abs(got/want-1) > 0.02 || math.Abs(share-0.94) > 0.03 {
		t.Errorf("the lifetime DEL is %.4g, want %.4g; the explained share is %.2f, want 0.94", got, want, share)
	}
}

func TestUselessStatisticsDoNoHarm(t *testing.T) {
	data := bumpy.sample(1, 100, 0.05)
	plain := train(t, data, withPrior(nil)).Model
	unrelated, _ := gusty(2, 100)
	for name, values := range map[string][]float64{
		"constant":  slices.Repeat([]float64{2}, 100),
		"an input":  column(data.X, 0),
		"unrelated": unrelated.Realised[0].Values,
		"empty":     make([]float64, 100),
	} {
		data.Realised = []features.Statistic{{Name: name, Values: values}}
		result := train(t, data, withPrior(nil))
		change := towerLifetimeError(t, result.Model, 12, 0) - towerLifetimeError(t, plain, 12, 0)
		if math.Abs(change) > 0.005 || warned(result, "is not used") != (name == "empty") {
			t.Errorf("%s changes the lifetime DEL by %.4f, with the warnings %q", name, change, result.Warnings)
		}
	}
	data.Realised[0].Values[3] = -1
	if _, err := surrogate.Train(t.Context(), data, withPrior(nil)); err == nil {
		t.Error("a negative statistic is taken")
	}
}

// Here each further input really makes the wind gustier, and the loads higher.
func TestEffectOfAnInputOnTheGustsIsNotTakenForLuck(t *testing.T) {
	for _, in := range []features.Input{
		{Name: "Iref", Quantity: features.IRef},
		{Name: "L", Quantity: features.MannLength},
		{Name: "Shear", Quantity: features.Shear},
		{Name: "Class", Levels: []string{"C", "B", "A"}},
	} {
		random := rand.New(rand.NewPCG(1, 1))
		data := surrogate.Data{Info: models.Info{Inputs: []features.Input{speed, in}, Outputs: bumpy.outputs[1:]}}
		data.Realised = []features.Statistic{{Name: "gusts"}}
		value := func(level int) float64 {
			if in.Categorical() {
				return float64(level)
			}
			return 0.12 + 0.02*float64(level)
		}
		for r := range 180 {
			u, level := float64(4+2*(r%10)), r/10%3
			gusts := (6 + float64(level)) * (u + 7) * math.Exp(0.1*random.NormFloat64())
			data.X = append(data.X, u, value(level))
			data.Y = append(data.Y, gusts*math.Exp(0.02*random.NormFloat64()))
			data.Realised[0].Values = append(data.Realised[0].Values, gusts)
		}
		m := train(t, data, withPrior(nil)).Model
		y := evaluate(t, m, (*models.Model).PredictBatch, []float64{14, value(0), 14, value(2)})
		if ratio := y[1] / y[0]; math.Abs(ratio/(8.0/6)-1) > 0.05 {
			t.Errorf("%s raises the load by the factor %.3f, want 1.333", in.Name, ratio)
		}
	}
}

func TestIntervalKeepsTheLuckThatAllSeedsShare(t *testing.T) {
	const repeats = 60
	var covered int
	for seed := range uint64(repeats) {
		data, noise := gusty(seed, 100)
		m := train(t, data, withPrior(nil)).Model
		x, _ := bins(bumpy, 1, 12, noise)
		total, slopes := lifetime(4, column(evaluate(t, m, (*models.Model).Damage, x), 1))
		weights, std := make([]float64, len(x)), make([]float64, 2)
		for p, slope := range slopes {
			weights[2*p+1] = slope / total
		}
		if err := m.SumStd(std, x, weights); err != nil {
			t.Fatal(err)
		}
		if math.Abs(towerLifetimeError(t, m, 12, noise)) <= 1.645*std[1] {
			covered++
		}
	}
	if covered < 48 {
		t.Errorf("the 90 %% interval holds the truth in %d of %d catalogues", covered, repeats)
	}
}
