package openfast_test

import (
	"fmt"
	"log"

	"github.com/load-response/lrm/campaign/openfast"
	"github.com/load-response/lrm/campaign/series"
)

func ExampleReadText() {
	record, err := openfast.ReadText("../solver/testdata/run.out", series.All)
	if err != nil {
		log.Fatal(err)
	}
	for _, channel := range record.Channels {
		fmt.Println(channel.Name, channel.Unit, channel.Values)
	}
	// Output:
	// Wind1VelX m/s [8 9 10]
	// TwrBsMyt kN-m [100 250 50]
}
