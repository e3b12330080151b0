package hawc2_test

import (
	"fmt"
	"log"

	"github.com/load-response/lrm/campaign/hawc2"
	"github.com/load-response/lrm/campaign/series"
)

func ExampleRead() {
	// HAWC2 repeats names, so a channel is best found by its description.
	record, err := series.Reader(hawc2.Read).Named("testdata/run.sel", "tower top")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(record.Duration(), record.Channels[0].Unit, record.Channels[0].Values)
	// Output: 1.5 kNm [10 25 5]
}
