package ingest_test

import (
	"context"
	"fmt"
	"log"

	"github.com/load-response/lrm/campaign/ingest"
)

func ExampleSpec_Ingest() {
	files, err := ingest.Files("../solver/testdata/*.out")
	if err != nil {
		log.Fatal(err)
	}
	spec := ingest.Spec{Loads: []ingest.Load{{Channel: "TwrBsMyt", Wohler: 4}}}
	catalogue, err := spec.Ingest(context.Background(), files, ingest.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%s: %.1f\n", catalogue.Outputs[0].Header(), catalogue.Rows[0].Results[0])
	// Output: TwrBsMyt DEL m=4 [kNm]: 180.1
}
