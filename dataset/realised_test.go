package dataset_test

import (
	"testing"

	"github.com/load-response/lrm/dataset"
)

func TestGustsAreNeitherAnInputNorAnOutput(t *testing.T) {
	const (
		with    = "U [m/s],M DEL m=4 [kNm],Realised gusts [m/s],Other / 4,1,0.5,7 / 8,2,,8 / 12,3,0.9,9"
		without = "U [m/s],M DEL m=4 [kNm],Other / 6,1.5,7"
	)
	load := func(spec dataset.Spec, texts ...string) string {
		spec.Files, spec.Inputs = files(t, texts...), []string{"U"}
		return describe(dataset.Load(spec))
	}
	other := []string{"Other"}
	wantAll(t, load(dataset.Spec{Ignore: other}, with), "out: M [kNm]=del4;", "seed scatter: Realised gusts")
	wantAll(t, load(dataset.Spec{Realised: other}, with), "out: M [kNm]=del4;", "seed scatter: Other")
	wantAll(t, load(dataset.Spec{Ignore: other}, with, without), "4 rows", "not every file has it")
	wantAll(t, load(dataset.Spec{Realised: other}, without+" / 8,2,-1"), "Other is -1", "cannot be negative")
}
