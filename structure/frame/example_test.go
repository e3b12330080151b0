package frame_test

import (
	"context"
	"fmt"
	"log"

	"github.com/load-response/lrm/structure/frame"
)

func Example() {
	var f frame.Frame
	foot := f.AddJoint("foot", [3]float64{0, 0, 0})
	tip := f.AddJoint("tip", [3]float64{0, 0, 50})
	tube := frame.Section{Diameter: 2, Thickness: 0.04}
	f.Members = []frame.Member{{
		Name: "mast", From: foot, To: tip, Sections: [2]frame.Section{tube, tube}, Divisions: 20,
		Material: frame.Material{Young: 210e9, Shear: 80.8e9, Density: 7850}, Beam: frame.EulerBernoulli,
	}}
	f.Supports = []frame.Support{frame.Clamp(foot)}

	model, err := frame.New(&f)
	if err != nil {
		log.Fatal(err)
	}
	modes, err := model.Modes(context.Background(), 3)
	if err != nil {
		log.Fatal(err)
	}
	for _, mode := range modes {
		fmt.Printf("%.3f Hz %s\n", mode.Frequency, mode.Direction)
	}
	// Output:
	// 0.802 Hz fore-aft
	// 0.802 Hz side-side
	// 5.029 Hz fore-aft
}
