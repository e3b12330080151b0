package models_test

import (
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/models/modeltest"
)

// line is U - 5 in a DEL and in a mean, plus 1 for the second level, with 10 % scatter.
func line() *models.Model {
	info := models.Info{
		Inputs: []features.Input{{Name: "U"}, {Name: "box", Levels: []string{"Kaimal", "Mann"}}},
		Outputs: []features.Output{
			{Name: "load", Kind: features.DEL, Wohler: 10},
			{Name: "power", Kind: features.Mean},
		},
	}
	return modeltest.Polynomial(info, []float64{6, 0}, []float64{20, 1}, 0.1, func(x, y []float64) {
		y[0], y[1] = x[0]-5+x[1], x[0]-5+x[1]
	})
}

func near(got []float64, want ...float64) bool {
	for i := range want {
		if !(math.Abs(got[i]-want[i]) < 1e-9) {
			return false
		}
	}
	return true
}

func TestDamageIsTheLognormalPowerMean(t *testing.T) {
	m := line()
	y := make([]float64, 2)
	s2 := math.Log(1 + 0.1*0.1)
	if err := m.Damage(y, []float64{14, 1}); err != nil || !near(y, 10*math.Exp(9*s2/2), 10) {
		t.Errorf("damage is %v (error %v)", y, err)
	}
	if err := m.Scatter(y, []float64{14, 1}); err != nil || !near(y, 1, 1) {
		t.Errorf("scatter is %v (error %v)", y, err)
	}
}

func TestADELIsNeverNegativeButAMeanMayBe(t *testing.T) {
	y, jac := make([]float64, 2), make([]float64, 4)
	err := line().Gradient(y, jac, []float64{2, 0})
	if err != nil || !near(y, 0, -3) || !near([]float64{jac[0], jac[2]}, 0, 1) {
		t.Errorf("got %v with gradient %v (error %v)", y, jac, err)
	}
}

func TestBadCallsGiveErrors(t *testing.T) {
	m := line()
	two := make([]float64, 2)
	four := make([]float64, 4)
	for want, err := range map[string]error{
		"x has length 4, but needs 2":          m.Predict(four, []float64{9, 0, 9, 0}),
		"not a whole number of points":         m.PredictBatch(two, []float64{9, 0, 9}),
		"the result has length 2, but needs 4": m.Damage(two, []float64{9, 0, 9, 0}),
		"jac has length 0":                     m.Gradient(two, nil, []float64{9, 0}),
		"point 1: input U is NaN":              m.Std(four, []float64{9, 0, math.NaN(), 0}),
		"input U is +Inf":                      m.Predict(two, []float64{math.Inf(1), 0}),
		"input box is 2":                       m.Predict(two, []float64{9, 2}),
		"input box is 0.5":                     m.Scatter(two, []float64{9, 0.5}),
		"overflows":                            m.Predict(two, []float64{1e200, 0}),
		"weights has length 4":                 m.SumStd(two, []float64{9, 0}, four),
		"weights must be finite":               m.SumStd(two, []float64{9, 0}, []float64{1, math.NaN()}),
		"no output 2":                          m.Covariance(two, 2, nil, nil),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if err := m.PredictBatch(nil, nil); err != nil {
		t.Errorf("no points: %v", err)
	}
}

func TestSumStdIsTheQuadraticFormOfTheCovariance(t *testing.T) {
	m, err := models.Load("testdata/v1/quadratic.lrm")
	if err != nil {
		t.Fatal(err)
	}
	const n, power = 230, 1
	x := make([]float64, 3*n)
	weights := make([]float64, 2*n)
	covariance := make([]float64, n*n)
	for p := range n {
		x[3*p] = 4 + float64(p)/12
		x[3*p+1] = 10 + float64(p%7)
		x[3*p+2] = float64(p % 2)
		weights[2*p+power] = math.Cos(float64(p) / 40)
	}
	got := make([]float64, 2)
	if err := errors.Join(m.SumStd(got, x, weights), m.Covariance(covariance, power, x, x)); err != nil {
		t.Fatal(err)
	}
	var variance float64
	for k, c := range covariance {
		variance += weights[2*(k/n)+power] * c * weights[2*(k%n)+power]
	}
	if got[0] != 0 || math.Abs(got[power]/math.Sqrt(variance)-1) > 1e-6 {
		t.Errorf("got %v, want 0 and %v", got, math.Sqrt(variance))
	}
}

func TestInfoIsACopy(t *testing.T) {
	m := line()
	m.Info().Inputs[1].Levels[0] = "changed"
	if m.Inputs()[1].Levels[0] != "Kaimal" {
		t.Error("the model changed with its Info")
	}
}
