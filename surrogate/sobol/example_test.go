package sobol_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/load-response/lrm/models/reference"
	"github.com/load-response/lrm/surrogate/sobol"
)

func ExampleIndices() {
	m, err := reference.Open("iea15mw")
	if err != nil {
		log.Fatal(err)
	}
	r, err := sobol.Indices(context.Background(), m, sobol.Options{Samples: 512, Speed: 12})
	if err != nil {
		log.Fatal(err)
	}
	for o, out := range m.Outputs() {
		if out.Name == "TwrBsMfa" {
			strongest := slices.Index(r.Total[o], slices.Max(r.Total[o]))
			fmt.Println("At 12 m/s, the tower's fore-aft load depends most on", m.Inputs()[strongest].Name)
		}
	}
	// Output: At 12 m/s, the tower's fore-aft load depends most on TI
}
