// Embed is the smallest program that predicts loads: it imports only
// models. It evaluates a .lrm file in the middle of its training domain.
package main

import (
	"fmt"
	"log"
	"math"
	"os"

	"github.com/load-response/lrm/models"
)

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: embed MODEL.lrm")
	}
	model, err := models.Load(os.Args[1])
	if err != nil {
		log.Fatal(err)
	}
	inputs := model.Inputs()
	outputs := model.Outputs()
	x := make([]float64, len(inputs))
	for i, input := range inputs {
		low, high := model.Domain().Range(i)
		x[i] = (low + high) / 2
		if input.Categorical() {
			x[i] = math.Round(x[i])
		}
	}
	y := make([]float64, len(outputs))
	jacobian := make([]float64, len(outputs)*len(inputs))
	if err := model.Gradient(y, jacobian, x); err != nil {
		log.Fatal(err)
	}
	for o, output := range outputs {
		fmt.Printf("%-12s %8.4g %-4s %+.3g per unit of %s\n",
			output.Name, y[o], output.Unit, jacobian[o*len(inputs)], inputs[0].Header())
	}
}
