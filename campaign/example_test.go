package campaign_test

import (
	"context"
	"fmt"
	"log"
	"path/filepath"

	"github.com/load-response/lrm/campaign"
)

// Opening a campaign checks it and writes nothing. Run would then perform the
// pending runs, and Collect would turn their output into a catalogue.
func ExampleOpen() {
	c, err := campaign.Open("testdata/campaign.yaml")
	if err != nil {
		log.Fatal(err)
	}
	states, err := c.States(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	for i, state := range states {
		fmt.Println(filepath.Base(c.Folder(i)), state.Status)
	}
	// Output:
	// low pending
	// high pending
}

func ExampleCampaign_Run() {
	c, err := campaign.Open("campaign.yaml")
	if err != nil {
		log.Fatal(err)
	}
	if err := c.Run(context.Background(), campaign.Options{Jobs: 4}); err != nil {
		log.Fatal(err)
	}
	catalogue, err := c.Collect(context.Background(), nil)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(catalogue.Rows), "rows")
}
