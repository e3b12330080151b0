package dataset_test

import (
	"fmt"
	"log"

	"github.com/load-response/lrm/dataset"
)

func ExampleLoad() {
	spec := dataset.Spec{Files: dataset.Files("testdata/loads.csv"), Filter: "U <= 20"}
	spec.AddRules(dataset.Rule{Pattern: "Bld*", Wohler: 10}, dataset.Rule{Wohler: 4})
	c, err := dataset.Load(spec)
	if err != nil {
		log.Fatal(err)
	}
	for _, note := range c.Notes {
		fmt.Println(note)
	}
	fmt.Println(c.X())
	// Output:
	// the filter keeps 2 of 3 rows
	// not used: Run, Seed
	// input U [m/s]: wind_speed
	// input Ref. TI [%]: iref
	// taken as plain means, not as DELs: Power; --wohler 'Power=M' overrides this
	// DELs with m = 10: BldRtMflp [MNm]
	// DELs with m = 4: TwrBsMfa [MNm]
	// plain means: Power [MW]
	// [8 12 16 14]
}
