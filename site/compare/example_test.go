package compare_test

import (
	"context"
	"fmt"
	"log"

	"github.com/load-response/lrm/site"
	"github.com/load-response/lrm/site/compare"
)

func ExampleCases() {
	planned, err := site.Load("../../examples/sites/class-ic.yaml")
	if err != nil {
		log.Fatal(err)
	}
	extended := planned.Clone()
	planned.Lifetime.Years, extended.Lifetime.Years = 20, 30

	r, err := compare.Cases(context.Background(), compare.Case{Name: "planned", Site: planned},
		compare.Case{Name: "extended", Site: extended}, compare.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, c := range r.Sensors {
		if c.Name == "BldRtMflp" || c.Name == "TwrBsMfa" {
			fmt.Printf("%s: load %+.1f %%, damage %+.0f %%\n", c.Name, 100*c.Load, 100*c.Damage)
		}
	}
	// Output:
	// BldRtMflp: load +4.1 %, damage +50 %
	// TwrBsMfa: load +10.7 %, damage +50 %
}
