package models_test

import (
	"fmt"
	"log"

	"github.com/load-response/lrm/models"
)

func Example() {
	m, err := models.Load("testdata/v1/kriging.lrm")
	if err != nil {
		log.Fatal(err)
	}
	x := []float64{12, 14, 1} // U in m/s, TI in %, and the second level of Box
	y := make([]float64, len(m.Outputs()))
	if err := m.Predict(y, x); err != nil {
		log.Fatal(err)
	}
	for o, out := range m.Outputs() {
		fmt.Printf("%s = %.0f\n", out.Header(), y[o])
	}
	fmt.Println("extrapolated:", m.Domain().Outside(make([]bool, len(x)), x))
	// Output:
	// Flap [MNm] = 30
	// Power [MW] = 14
	// extrapolated: false
}

func ExampleModel_Gradient() {
	m, err := models.Load("testdata/v1/kriging.lrm")
	if err != nil {
		log.Fatal(err)
	}
	inputs, outputs := len(m.Inputs()), len(m.Outputs())
	y := make([]float64, outputs)
	jac := make([]float64, outputs*inputs)
	if err := m.Gradient(y, jac, []float64{12, 14, 1}); err != nil {
		log.Fatal(err)
	}
	const flap, ti = 0, 1
	fmt.Printf("%.0f MNm for each point of TI\n", jac[flap*inputs+ti])
	// Output: 1 MNm for each point of TI
}
