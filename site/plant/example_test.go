package plant_test

import (
	"fmt"

	"github.com/load-response/lrm/site/plant"
)

func ExampleField_At() {
	waves := plant.Field{
		Direction: []float64{90, 270},
		Speed:     []float64{4, 24},
		Value:     []float64{0.5, 2.5, 1, 5}, // a row for each direction
	}
	fmt.Println(waves.At(80, 14), waves.At(300, 14), waves.At(300, 30))
	// Output: 1.5 3 5
}
