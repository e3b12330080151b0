package table_test

import (
	"context"
	"fmt"
	"log"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/surrogate"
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
		Method: surrogate.Table,
		Folds:  surrogate.NoFolds,
	})
	if err != nil {
		log.Fatal(err)
	}
	y := make([]float64, 1)
	if err := result.Model.Predict(y, []float64{10.5}); err != nil {
		log.Fatal(err)
	}
	// The table interpolates linearly between 15 at 10 m/s and 17.1 at 11 m/s.
	fmt.Printf("%.2f\n", y[0])
	// Output: 16.05
}
