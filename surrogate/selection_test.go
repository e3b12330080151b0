package surrogate_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/surrogate"
)

func TestPolynomialsAreReproduced(t *testing.T) {
	p := turbine
	p.outputs = []features.Output{del("y", 4)}
	for method, truth := range map[string]func(x []float64) []float64{
		surrogate.Quadratic: func(x []float64) []float64 {
			return []float64{9 + x[0]*x[1]/10 + (1+x[4])*x[0]*x[0]/50 + x[2]*x[3]}
		},
		surrogate.PCE: func(x []float64) []float64 {
			return []float64{9 + math.Pow(x[0]/10, 4) + x[0]*x[1]*x[2]*1e7 + x[4]}
		},
	} {
		p.truth = truth
		got := worstError(t, train(t, p.sample(1, 200, 0), quick(method, surrogate.NoFolds)).Model, p.sample(2, 50, 0))
		if got > 1e-6 {
			t.Errorf("%s misses by %g", method, got)
		}
	}
}

func TestPiecewiseQuadraticFollowsAKink(t *testing.T) {
	p := plane
	p.truth = func(x []float64) []float64 {
		return []float64{math.Pow(min(x[0], 11), 3), x[1] * (20 - math.Abs(x[0]-11))}
	}
	options := quick(surrogate.Quadratic, surrogate.NoFolds)
	piecewise := worstError(t, train(t, p.sample(1, 300, 0), options).Model, p.sample(2, 200, 0))
	options.Quadratic.Pieces = 1
	global := worstError(t, train(t, p.sample(1, 300, 0), options).Model, p.sample(2, 200, 0))
	if piecewise > global/4 {
		t.Errorf("pieces miss by %.4f, and one quadratic by %.4f", piecewise, global)
	}
}

func TestPCEFitsTheIshigamiFunction(t *testing.T) {
	p := problem{
		inputs:  []features.Input{{Name: "a"}, {Name: "b"}, {Name: "c"}},
		outputs: []features.Output{{Name: "y", Kind: features.Mean}},
		draw: func(r *rand.Rand) []float64 {
			return []float64{
				uniform(r, -math.Pi, math.Pi), uniform(r, -math.Pi, math.Pi), uniform(r, -math.Pi, math.Pi),
			}
		},
		truth: func(x []float64) []float64 {
			return []float64{math.Sin(x[0])*(1+0.1*math.Pow(x[2], 4)) + 7*math.Pow(math.Sin(x[1]), 2)}
		},
	}
	got := worstError(t, train(t, p.sample(1, 250, 0), quick(surrogate.PCE, surrogate.NoFolds)).Model,
		p.sample(2, 200, 0))
	if got > 0.002 {
		t.Errorf("NRMSE is %.4f", got)
	}
}

func TestTableInterpolatesAndExtrapolatesLinearly(t *testing.T) {
	p := plane
	p.truth = func(x []float64) []float64 { return []float64{x[0] * x[0], x[0] * x[1]} }
	m := train(t, p.grid([]float64{4, 8, 10}, []float64{5, 10}), quick(surrogate.Table, 3)).Model
	y, jac := make([]float64, 6), make([]float64, 12)
	if err := m.GradientBatch(y, jac, []float64{6, 7, 8, 10, 12, 20}); err != nil {
		t.Fatal(err)
	}
	// On the node at 8 the slope is the mean of 12 and 18.
	for k, want := range []float64{40, 42, 64, 80, 136, 240, 12, 0, 7, 6, 15, 0, 10, 8, 18, 0, 20, 12} {
		if got := append(y, jac...)[k]; math.Abs(got-want) > 1e-12 {
			t.Errorf("number %d is %v, want %v", k, got, want)
		}
	}
}

func TestAutoPrefersTheFasterMethodWithinNoise(t *testing.T) {
	p := plane
	p.truth = func(x []float64) []float64 { return []float64{plane.truth(x)[0], 3 + math.Sin(x[0])*math.Cos(x[1]/3)} }
	fits := train(t, p.sample(1, 200, 0.02), quick(surrogate.Auto, 4)).Model.Info().Fits
	if fits[0].Method != surrogate.Quadratic || fits[1].Method == surrogate.Quadratic {
		t.Errorf("a plane got %s, and a wave %s", fits[0].Method, fits[1].Method)
	}
	for _, name := range append(smoothMethods, "tree", "mean") {
		if _, ok := fits[0].Score(name); !ok {
			t.Errorf("the leaderboard lacks %s", name)
		}
	}
	// What remains is the noise: 2 % of each value, whose root mean square is 1.03 times their mean.
	if s, _ := fits[0].Score(surrogate.Quadratic); math.Abs(s.NRMSE-0.0206) > 0.003 || math.Abs(s.DamageBias) > 0.1 {
		t.Errorf("the plane's score is %+v", s)
	}
}

// Rows that share a fold cannot predict each other, so pure noise stays unexplained.
func TestNoiseIsNotLearntThroughRelatedRows(t *testing.T) {
	for _, shift := range []float64{0, 1e-9, 1e-3} {
		random := rand.New(rand.NewPCG(5, 5))
		data := surrogate.Data{Info: models.Info{Inputs: plane.inputs, Outputs: plane.outputs[:1]}}
		for group := range 60 {
			x := plane.draw(random)
			y := 10 + random.NormFloat64()
			for k := range 3 {
				data.X = append(data.X, x[0]+float64(k)*shift, x[1])
				data.Y = append(data.Y, y+0.01*random.NormFloat64())
				if shift > 1e-6 {
					data.Groups = append(data.Groups, group)
				}
			}
		}
		result := train(t, data, quick(surrogate.Kriging, 5))
		s, _ := result.Model.Info().Fits[0].Score(surrogate.Kriging)
		if s.R2 > 0.1 || !warned(result, "no method beats the mean") {
			t.Errorf("rows %g apart: R² is %.2f, with warnings %q", shift, s.R2, result.Warnings)
		}
	}
}

func TestLearningCurveFalls(t *testing.T) {
	curve, err := surrogate.LearningCurve(t.Context(), turbine.sample(1, 160, 0.01), surrogate.Options{})
	if err != nil {
		t.Fatal(err)
	}
	last := len(curve.Rows) - 1
	if curve.Rows[0] != 16 || curve.Rows[last] != 128 || curve.NRMSE[last][0] > curve.NRMSE[0][0]/2 {
		t.Errorf("got %+v", curve)
	}
}
