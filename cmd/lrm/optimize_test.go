package main

import (
	"encoding/json"
	"math"
	"os"
	"testing"

	"github.com/load-response/lrm/site"
	"github.com/load-response/lrm/site/optimize"
)

const siteInDegrees = `model: iea15mw
design_class: IB
wind: {sectors: [{direction: 90, frequency: 0.3, a: 9, k: 2}, {direction: 270, frequency: 0.7, a: 11, k: 2}]}
turbulence: {ti: 0.08, ti_std: 0.015}
conditions: {shear: 0.1}
energy: {wake_model: gaussian}
layout: {file: start.csv}
boundary: {file: lease.geojson}
`

func enterOptimizeExample(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"site.yaml": siteInDegrees,
		"start.csv": "name,longitude,latitude\nA,8.001,55.001\n=B,8.015,55.001\nC,8.029,55.001\n",
		"lease.geojson": `{"type": "Polygon",
"coordinates": [[[8, 55], [8.03, 55], [8.03, 55.02], [8, 55.02], [8, 55]]]}`,
	} {
		if err := os.WriteFile(name, []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
}

func TestPredictAgreesWithOptimize(t *testing.T) {
	enterOptimizeExample(t)
	var found optimize.Result
	var assessed site.Result
	const search = "optimize site.yaml -o best.csv --fixed A --evaluations 500 --format json --report best.html"
	if err := json.Unmarshal([]byte(runLine(t, 0, search)), &found); err != nil {
		t.Fatal(err)
	}
	printed := runLine(t, 0, "predict site.yaml --set layout.file=best.csv --format json")
	if err := json.Unmarshal([]byte(printed), &assessed); err != nil {
		t.Fatal(err)
	}
	if got, want := assessed.Verdict.LoadIndex, found.Best.Verdict.LoadIndex; math.Abs(got-want) > 1e-6 {
		t.Errorf("the written layout has the index %g, and not %g", got, want)
	}
	for i, turbine := range found.Best.Turbines {
		if d := turbine.Degrees; d[0] < 8 || d[0] > 8.03 || d[1] < 55 || d[1] > 55.02 ||
			assessed.Turbines[i].Name != turbine.Name {
			t.Errorf("%+v is outside, or is read as %s", turbine, assessed.Turbines[i].Name)
		}
	}
	fileHolds(t, "best.csv", "A,8.001,55.001,")
	fileHolds(t, "best.html", "Before: net energy", "After: load index", "Convergence")
}

func TestOptimizeSaysThatNoLayoutPasses(t *testing.T) {
	enterOptimizeExample(t)
	holds(t, runLine(t, exitUnsuitable, "optimize site.yaml -o best.csv --evaluations 200 --limit tower=0.3"),
		"No feasible layout was found", "limit of 0.3")
	runLine(t, exitUsage, "optimize site.yaml -o best.csv --limit towr=0.9")
	runLine(t, 1, "optimize site.yaml -o start.csv") // that is an input
}
