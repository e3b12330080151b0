package modeltest_test

import (
	"fmt"
	"log"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/models/modeltest"
)

func ExamplePolynomial() {
	info := models.Info{
		Inputs:  []features.Input{{Name: "U", Unit: "m/s", Quantity: features.WindSpeed}},
		Outputs: []features.Output{{Name: "Flap", Unit: "MNm", Kind: features.DEL, Wohler: 10}},
	}
	flap := func(x, y []float64) { y[0] = 5 + x[0]*x[0]/10 }
	model := modeltest.Polynomial(info, []float64{3}, []float64{25}, 0, flap)

	y := make([]float64, 1)
	if err := model.Predict(y, []float64{10}); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.6f\n", y[0])
	// Output: 15.000000
}
