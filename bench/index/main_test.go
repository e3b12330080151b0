package main

import (
	"math"
	"testing"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/surrogate"
)

// The load is U, at m = 2. Each climate has two equal bins, so its DEL is the root mean square of their speeds.
func TestScoreFindsAKnownError(t *testing.T) {
	bins := func(a, b float64) climate { return climate{X: [][]float64{{a}, {b}}, Weights: []float64{0.5, 0.5}} }
	c := &benchCase{
		Info: models.Info{
			Inputs:  []features.Input{{Name: "U", Quantity: features.WindSpeed}},
			Outputs: []features.Output{{Name: "M", Kind: features.DEL, Wohler: 2}},
		},
		Sites: []climate{bins(5, 5), bins(7, 17)},
		// The site's DEL is 13, and this truth is too high by 0.02.
		Splits: []split{{Truth: [][]float64{{math.Log(5)}, {math.Log(13) + 0.02}}, Error: [][]float64{{0}, {0}}}},
	}
	for u := 4.0; u < 20; u++ {
		c.Splits[0].X = append(c.Splits[0].X, []float64{u})
		c.Splits[0].Y = append(c.Splits[0].Y, []float64{u})
	}
	got, err := settings{method: surrogate.Quadratic, draws: 2}.measure(t.Context(), c, 12)
	if err != nil || got.index.count != 2 || got.index.covered != 0 ||
		math.Abs(got.harsh.percent(got.harsh.signed)+2) > 0.01 || math.Abs(got.del.percent(got.del.size)-2) > 0.01 {
		t.Errorf("got %+v, %v", got, err)
	}
}
