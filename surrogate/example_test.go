package surrogate_test

import (
	"context"
	"fmt"
	"log"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/surrogate"
)

func ExampleTrain() {
	data := surrogate.Data{Info: models.Info{
		Inputs:  []features.Input{{Name: "U", Unit: "m/s", Quantity: features.WindSpeed}},
		Outputs: []features.Output{{Name: "Flap", Unit: "MNm", Kind: features.DEL, Wohler: 10}},
	}}
	for u := 4.0; u <= 24; u++ {
		data.X = append(data.X, u)
		data.Y = append(data.Y, 5+u*u/10)
	}
	result, err := surrogate.Train(context.Background(), data, surrogate.Options{})
	if err != nil {
		log.Fatal(err)
	}
	y := make([]float64, 1)
	if err := result.Model.Predict(y, []float64{10.5}); err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s gives %.3f\n", result.Model.Info().Fits[0].Method, y[0])
	// Output: quadratic gives 16.025
}
