package report_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"github.com/load-response/lrm/report"
	"github.com/load-response/lrm/site"
)

func ExampleSite() {
	s, err := site.Load("../examples/sites/class-ic.yaml")
	if err != nil {
		log.Fatal(err)
	}
	result, err := site.Assess(context.Background(), s, site.Options{SkipIntervals: true})
	if err != nil {
		log.Fatal(err)
	}
	// A program would write the page to a file, such as report.html.
	var page strings.Builder
	if err := report.Site(&page, result, ""); err != nil {
		log.Fatal(err)
	}
	fmt.Println(strings.Contains(page.String(), "Highest load index"))
	// Output: true
}
