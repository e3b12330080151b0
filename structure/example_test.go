package structure_test

import (
	"context"
	"fmt"
	"log"

	"github.com/load-response/lrm/structure"
	"github.com/load-response/lrm/structure/foundation"
)

func ExampleStructure_At() {
	s, err := structure.Load("iea15mw")
	if err != nil {
		log.Fatal(err)
	}
	soil, err := foundation.Pile{Lateral: 4e9, Coupling: -4e10, Rocking: 8e11}.Foundation()
	if err != nil {
		log.Fatal(err)
	}
	if s, err = s.At(structure.Position{WaterDepth: 45, Foundation: soil}); err != nil {
		log.Fatal(err)
	}
	bending, err := s.FirstBending(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	check, err := s.Rotor.Check(bending, structure.DefaultMargin)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(check.Passed, check.Summary)
	// Output:
	// true 0.1462 Hz is 16.0 % above the 1P band of 0.083 to 0.126 Hz (margin 10 %)
}
