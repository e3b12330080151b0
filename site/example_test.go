package site_test

import (
	"context"
	"fmt"
	"log"

	"github.com/load-response/lrm/site"
	"github.com/load-response/lrm/site/plant"
)

func ExampleAssess() {
	farm, err := site.Load("../examples/sites/farm.yaml")
	if err != nil {
		log.Fatal(err)
	}
	// What if the site were much rougher?
	if err := farm.Set("iref", "16%"); err != nil {
		log.Fatal(err)
	}
	result, err := site.Assess(context.Background(), farm, site.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Verdict.Unsuitable, "of", len(result.Turbines), "turbines exceed their design loads")
	// Output: 9 of 9 turbines exceed their design loads
}

func ExampleSite() {
	// A turbine in the very climate of its class has a load index of 1.
	s := &site.Site{Conditions: map[string]plant.Field{"iref": plant.Constant(0.14), "shear": plant.Constant(0.14)}}
	s.Model.Name, s.Design.Class = "iea15mw", "IB"
	s.Climate = &plant.Climate{Sectors: []plant.Sector{{A: 11.2838, K: 2}}}
	result, err := site.Assess(context.Background(), s, site.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.3f\n", result.Verdict.LoadIndex)
	// Output: 1.000
}

func ExampleEvaluator() {
	farm, err := site.Load("../examples/sites/farm.yaml")
	if err != nil {
		log.Fatal(err)
	}
	evaluator, err := site.NewEvaluator(farm, site.EvaluatorOptions{Smooth: true})
	if err != nil {
		log.Fatal(err)
	}
	xy := evaluator.Layout()
	grad := make([]float64, len(xy))
	before, err := evaluator.Worst(grad, xy, 100)
	if err != nil {
		log.Fatal(err)
	}
	for i := range xy {
		xy[i] -= 1e5 * grad[i]
	}
	after, err := evaluator.Worst(nil, xy, 100)
	fmt.Println("a step against the gradient lowers the worst index:", after < before, err)
	// Output: a step against the gradient lowers the worst index: true <nil>
}
