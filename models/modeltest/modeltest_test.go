package modeltest

import (
	"math"
	"testing"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
)

func TestPolynomialIsExact(t *testing.T) {
	info := models.Info{
		Inputs:  []features.Input{{Name: "a"}, {Name: "b"}},
		Outputs: []features.Output{{Name: "y", Kind: features.DEL, Wohler: 4}},
	}
	m := Polynomial(info, []float64{0, 0}, []float64{5, 1}, 0.1, func(x, y []float64) { y[0] = 1 + x[0]*x[0]*x[1] })
	y, jac := make([]float64, 1), make([]float64, 2)
	if err := m.DamageGradient(y, jac, []float64{3, 0.5}); err != nil {
		t.Fatal(err)
	}
	factor := math.Pow(1.01, 1.5)
	if math.Abs(y[0]-5.5*factor)+math.Abs(jac[0]-3*factor)+math.Abs(jac[1]-9*factor) > 1e-10 {
		t.Errorf("got %v with gradient %v", y, jac)
	}
}
