package structures_test

import (
	"fmt"
	"io/fs"
	"log"

	"github.com/load-response/lrm/examples/structures"
)

func Example() {
	names, err := fs.Glob(structures.Files, "*.yaml")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(names)
	// Output: [iea15mw.yaml nrel5mw-gravity.yaml nrel5mw-monopile.yaml]
}
