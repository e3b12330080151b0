package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/load-response/lrm/internal/sharedtest"
)

func TestTrainWithAPriorAndTheRealisedWind(t *testing.T) {
	example := filepath.Join(sharedtest.Root(t), "examples", "iea3.4mw")
	t.Chdir(t.TempDir())
	write := func(path, text string) {
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	catalogue, err := os.ReadFile(filepath.Join(example, "catalogue.csv"))
	if err != nil {
		t.Fatal(err)
	}
	// Under ingest's name, the column needs no setting.
	lines := strings.SplitAfter(strings.Replace(string(catalogue), "Scaling factor", "Realised gusts", 1), "\n")
	write("mine/runs.csv", strings.Join(lines[:33], ""))
	const settings = "catalogue: runs.csv\noutputs: {TwrTpMfa: 4, BldRtMflp: 10}\nmethod: kriging\n" +
		"turbine: {rated_speed: 9.8}\n"
	write("mine/train.yaml", settings)
	holds(t, runLine(t, 0, "train mine/train.yaml --prior iea3.4mw -o mine/first.lrm"),
		"The prior iea3.4mw is used for", "The realised wind (Realised gusts) explains")

	// A prior's path is relative to the file, and the new model does not need it.
	write("mine/train.yaml", settings+"prior: first.lrm\n")
	runLine(t, 0, "train mine/train.yaml -o second.lrm")
	runLine(t, 1, "train mine/train.yaml -o mine/first.lrm")
	if err := os.Remove("mine/first.lrm"); err != nil {
		t.Fatal(err)
	}
	holds(t, runLine(t, 0, "inspect second.lrm --no-sobol"), "The prior is used for")
	runLine(t, 1, "train mine/train.yaml")
	runLine(t, 2, "train mine/train.yaml --prior iea15mw --method pce")
	runLine(t, 1, "train mine/train.yaml --prior iea15mw --realised TwrTpMfa")
}
