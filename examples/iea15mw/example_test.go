package iea15mw_test

import (
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/load-response/lrm/examples/iea15mw"
)

func ExampleWrite() {
	folder, err := os.MkdirTemp("", "project")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(folder)
	paths, err := iea15mw.Write(folder)
	for _, path := range paths {
		fmt.Println(filepath.Base(path))
	}
	fmt.Println(err)
	// Output:
	// CATALOGUE.md
	// catalogue.csv
	// site.yaml
	// train.yaml
	// <nil>
}
