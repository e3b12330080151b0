package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/load-response/lrm/dataset"
	"github.com/load-response/lrm/internal/sharedtest"
	"github.com/load-response/lrm/models/reference"
)

func TestModelsListsEachInEveryFormat(t *testing.T) {
	const screen = 30
	listed := runLine(t, 0, "models")
	if lines := strings.Count(listed, "\n"); lines > screen {
		t.Errorf("the list has %d lines", lines)
	}
	rows := readCSV(t, runLine(t, 0, "models --format csv"))
	var described []struct {
		Name       string
		Validation []reference.Validation
	}
	if err := json.Unmarshal([]byte(runLine(t, 0, "models --format json")), &described); err != nil {
		t.Fatal(err)
	}
	for i, b := range reference.List() {
		v := b.Validations()[0]
		figure := fmt.Sprintf("(%d runs): %.1f %% off", v.Runs, 100*v.MeanError())
		if !strings.Contains(listed, b.Name+": ") || !strings.Contains(listed, figure) ||
			!strings.Contains(runLine(t, 0, "models "+b.Name), v.Sensors[0].Name) {
			t.Errorf("%s or %q is missing in\n%s", b.Name, figure, listed)
		}
		if cell(t, rows, i+1, "mean_error") != v.MeanError() || described[i].Validation[0].Runs != v.Runs {
			t.Errorf("%s: got %q and %+v", b.Name, rows[i+1], described[i])
		}
	}
	runLine(t, 1, "models iea15")
}

// directSite is the site of the monopile's direct runs.
var directSite = []string{
	"../../examples/sites/class-ic.yaml", "--model", "iea15mw-monopile", "--set", "wind.bin_width=2",
	"--set", "natural_frequency=0.15", "--set", "wave_misalignment=60",
}

func monopileValidations(t *testing.T) (production, idling reference.Validation) {
	for _, b := range reference.List() {
		if b.Name == "iea15mw-monopile" {
			return b.Validations()[0], b.Validations()[1]
		}
	}
	t.Fatal("it is not built in")
	return production, idling
}

// Package reference checks the validations against the direct runs. This checks that a site gives the same.
func TestMonopileAgreesWithDirectSimulation(t *testing.T) {
	production, idling := monopileValidations(t)
	var signed float64
	for o, sensor := range lifetimeSensors(t, append(directSite, "--set", "idling_model=none")...) {
		want := production.Sensors[o]
		off := sensor.DEL/want.Simulated - 1
		// The manual names the one sensor that is more than 5 % low.
		lowest := -0.05
		if sensor.Name == "TwrTpMss" {
			lowest = -0.1
		}
		if signed += off; math.Abs(off-want.Error) > 1e-3 || off < lowest || off > 0.1 {
			t.Errorf("%s is %.4g, want %+v", sensor.Name, sensor.DEL, want)
		}
	}
	// All sensors share their seeds, so the mean error is no surer than a typical sensor's simulated value.
	var standardError float64
	for _, sensor := range production.Sensors {
		standardError += sensor.StandardError
	}
	if signed < -standardError {
		t.Error("the errors lean to the unsafe side")
	}

	always := lifetimeSensors(t, directSite...)
	for o, sensor := range lifetimeSensors(t, append(directSite, "--set", "availability=0.9")...) {
		if strings.HasSuffix(sensor.Name, "Mfa") && sensor.Name != "TwrTpMfa" && sensor.DEL <= always[o].DEL {
			t.Errorf("downtime lowers %s, whose simulated DEL is higher when idling", sensor.Name)
		}
	}
	// These are the figures in the idling model's notice.
	for _, sensor := range idling.Sensors {
		isTorsion := strings.HasSuffix(sensor.Name, "Tor")
		if sensor.Error < -0.04 || isTorsion && math.Abs(sensor.Error-1) > 0.2 || !isTorsion && sensor.Error > 0.155 {
			t.Errorf("idling: %+v", sensor)
		}
	}
}

// One case was run at full fidelity and coarsened, in the same wind and waves. A single run has the
// scatter of its seed. Run with -v for the figures in docs/methods/validation.md.
func TestMonopileAgainstFullFidelity(t *testing.T) {
	model, err := reference.Open("iea15mw-monopile")
	if err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(sharedtest.Root(t), "examples", "iea15mw-monopile", "fidelity.csv")
	runs, err := dataset.LoadFor(model.Info(), dataset.Spec{Files: dataset.Files(path)})
	if err != nil {
		t.Fatal(err)
	}
	n := len(model.Outputs())
	x, full, coarse := runs.X()[:len(model.Inputs())], runs.Y()[:n], runs.Y()[n:]
	mean, scatter := make([]float64, n), make([]float64, n)
	if err := errors.Join(model.Predict(mean, x), model.Scatter(scatter, x)); err != nil {
		t.Fatal(err)
	}
	for o, out := range model.Outputs() {
		t.Logf("| %s | %.4g | %+.1f %% | %+.1f %% | %.0f %% |", out.Name, full[o], 100*(coarse[o]/full[o]-1),
			100*(mean[o]/full[o]-1), 100*scatter[o]/mean[o])
		if out.Wohler > 0 && math.Abs(mean[o]-full[o]) > 3*scatter[o] {
			t.Errorf("%s is %.4g with a scatter of %.2g, and %.4g at full fidelity",
				out.Name, mean[o], scatter[o], full[o])
		}
	}
}
