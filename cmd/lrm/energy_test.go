package main

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/load-response/lrm/internal/sharedtest"
)

// The study's starting layout gives 366,941.57 MWh a year, of 16 × 3.35 MW × 8760 h.
func TestPredictGivesEnergyWithoutAModel(t *testing.T) {
	path := filepath.Join(sharedtest.Root(t), "examples/iea37/16.yaml")
	t.Chdir(t.TempDir())
	stdout, stderr := runPredict(t, 0, path, "-o", "e.json", "-o", "e.csv", "-o", "e.xlsx", "--report", "e.html")
	holds(t, stdout, "Net annual energy 366.9 GWh", "469536", "21.9 %")
	holds(t, stderr, "no load model")
	fileHolds(t, "e.json", `"net_mwh": 366941.57`, `"net_energy_mwh"`)
	fileHolds(t, "e.csv", "net_energy [MWh/year],wake_loss_share", "\nT16,")
	fileHolds(t, "e.html", "366.9 GWh", "Wake loss by position")
	if _, err := os.Stat("e.xlsx"); err != nil {
		t.Error(err)
	}
	_, stderr = runPredict(t, exitError, path, "--check")
	holds(t, stderr, "names no load model")
}

func TestPredictShowsEnergyBesideTheLoads(t *testing.T) {
	t.Chdir(filepath.Dir(twoTurbines(t)))
	stdout, _ := runPredict(t, 0, "site.yaml", "--set", "energy.wake_model=jensen",
		"--set", "turbine.power={rated: 3, rated_speed: 11}", "-o", "e.csv", "--report", "e.html")
	holds(t, stdout, "Net [MWh]", "Jensen wakes, expansion 0.04")
	fileHolds(t, "e.csv", "turbine_net_energy [MWh/year]")
	fileHolds(t, "e.html", "Annual energy", "Wake loss by position")
}
