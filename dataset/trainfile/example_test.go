package trainfile_test

import (
	"fmt"
	"log"

	"github.com/load-response/lrm/dataset"
	"github.com/load-response/lrm/dataset/trainfile"
)

func Example() {
	// The file gives all DELs the exponent 4.
	job, err := trainfile.Open([]string{"testdata/train.yaml"})
	if err != nil {
		log.Fatal(err)
	}
	if err := job.Override(trainfile.Flags{Wohler: []string{"Bld*=10"}}); err != nil {
		log.Fatal(err)
	}
	catalogue, err := dataset.Load(job.Spec)
	if err != nil {
		log.Fatal(err)
	}
	info, err := job.Info(catalogue)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(info.Name)
	for _, out := range info.Outputs {
		fmt.Println(out.Name, out.Kind, out.Wohler)
	}
	// Output:
	// Example turbine
	// BldRtMflp del 10
	// TwrBsMfa del 4
	// Power mean 0
}
