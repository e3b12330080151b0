package quadratic_test

import (
	"context"
	"fmt"
	"log"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/surrogate"
	"github.com/load-response/lrm/surrogate/quadratic"
)

// A fitter is used through surrogate.Train.
func Example() {
	data := surrogate.Data{Info: models.Info{
		Inputs:  []features.Input{{Name: "U", Unit: "m/s", Quantity: features.WindSpeed}},
		Outputs: []features.Output{{Name: "Flap", Unit: "MNm", Kind: features.DEL, Wohler: 10}},
	}}
	for u := 4.0; u <= 24; u++ {
		data.X = append(data.X, u)
		data.Y = append(data.Y, 5+u*u/10)
	}
	result, err := surrogate.Train(context.Background(), data, surrogate.Options{
		Method:    surrogate.Quadratic,
		Folds:     surrogate.NoFolds,
		Quadratic: quadratic.Fitter{Pieces: 1},
	})
	if err != nil {
		log.Fatal(err)
	}
	y := make([]float64, 1)
	if err := result.Model.Predict(y, []float64{10.5}); err != nil {
		log.Fatal(err)
	}
	// The true value is 5 + 10.5² / 10 = 16.025.
	fmt.Printf("%.0f\n", y[0])
	// Output: 16
}
