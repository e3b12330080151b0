package wind

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
	"pgregory.net/rapid"
)

func TestWeibullAgreesWithGonum(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		w := Weibull{A: rapid.Float64Range(2, 20).Draw(t, "a"), K: rapid.Float64Range(1, 4).Draw(t, "k")}
		p := rapid.Float64Range(0.01, 0.99).Draw(t, "p")
		peer := distuv.Weibull{Lambda: w.A, K: w.K}
		x := peer.Quantile(p)
		for name, pair := range map[string][2]float64{
			"mean":          {w.Mean(), peer.Mean()},
			"scale":         {WeibullWithMean(peer.Mean(), w.K).A, w.A},
			"quantile":      {w.Quantile(p), x},
			"exceedance":    {w.Exceedance(x), 1 - p},
			"between":       {w.Between(x, x+1), peer.CDF(x+1) - p},
			"empty range":   {w.Between(x+1, x), 0},
			"density ratio": {w.LogDensityRatio(x, x+1), peer.LogProb(x+1) - peer.LogProb(x)},
		} {
			if !(math.Abs(pair[0]-pair[1]) < 1e-10) {
				t.Errorf("%s is %g, want %g", name, pair[0], pair[1])
			}
		}
	})
}

// IEC 61400-1 chose the distribution so that its 90 % quantile is close to the normal turbulence model.
func TestTheTwoTurbulenceModelsAgreeAtNinetyPercent(t *testing.T) {
	if got := NormalSigma(0.16, 15); math.Abs(got-2.696) > 1e-12 {
		t.Errorf("class A at 15 m/s has sigma %g, want 2.696", got)
	}
	for speed := 4.0; speed <= 25; speed++ {
		if ratio := SigmaDistribution(0.14, speed).Quantile(0.9) / NormalSigma(0.14, speed); math.Abs(ratio-1) > 0.03 {
			t.Errorf("at %g m/s the quantile is %g times the normal model", speed, ratio)
		}
	}
}

func TestCurve(t *testing.T) {
	c := Curve{Speed: []float64{4, 8, 10}, Value: []float64{1, 3, 2}}
	for speed, want := range map[float64]float64{0: 1, 4: 1, 5: 1.5, 8: 3, 9: 2.5, 30: 2} {
		if got := c.At(speed); got != want {
			t.Errorf("At(%g) = %g, want %g", speed, got, want)
		}
	}
	if got := (Curve{Value: []float64{7}}).At(12); got != 7 {
		t.Errorf("the constant 7 is %g", got)
	}
	if err := c.Check(); err != nil {
		t.Error(err)
	}
	for _, bad := range []Curve{{}, {c.Speed, c.Value[1:]}, {c.Value, c.Speed}} {
		if bad.Check() == nil {
			t.Errorf("%v passes", bad)
		}
	}
}
