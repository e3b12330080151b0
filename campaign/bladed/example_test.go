package bladed_test

import (
	"fmt"
	"log"

	"github.com/load-response/lrm/campaign/bladed"
	"github.com/load-response/lrm/campaign/series"
)

func ExampleRead() {
	record, err := bladed.Read("testdata/run.$PJ", series.All)
	if err != nil {
		log.Fatal(err)
	}
	for _, channel := range record.Channels {
		fmt.Println(channel.Name, channel.Unit, channel.Values)
	}
	// Output:
	// MYT@0 Nm [100 250 50]
	// MYT@80 Nm [10 25 5]
}
