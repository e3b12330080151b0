package series_test

import (
	"fmt"
	"log"

	"github.com/load-response/lrm/campaign/openfast"
	"github.com/load-response/lrm/campaign/series"
)

func ExampleRecord_Skip() {
	record, err := series.Reader(openfast.ReadText).Named("../solver/testdata/run.out", "twrbsmyt")
	if err != nil {
		log.Fatal(err)
	}
	record.Skip(0.5)
	fmt.Println(record.Duration(), record.Channels[0].Values)
	// Output: 0.5 [250 50]
}
