package main

import (
	"encoding/json"
	"math"
	"os"
	"strings"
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
		if d := turbine.Mapped; d[0] < 8 || d[0] > 8.03 || d[1] < 55 || d[1] > 55.02 ||
			assessed.Turbines[i].Name != turbine.Name {
			t.Errorf("%+v is outside, or is read as %s", turbine, assessed.Turbines[i].Name)
		}
	}
	fileHolds(t, "best.csv", "A,8.001,55.001,")
	fileHolds(t, "best.html", "Before: net energy", "After: load index", "Convergence")
}

// The second turbine's own turbulence is not in the written layout, and a name like a comment must stay a turbine.
func TestNewPositionsKeepTheTurbinesOwnData(t *testing.T) {
	enterOptimizeExample(t)
	inFeet, _, _ := strings.Cut(siteInDegrees, "layout:")
	inFeet += `crs: EPSG:2276
layout: [{name: "#1", x: 2000000, y: 7000000}, {name: B, x: 2004000, y: 7000000, turbulence: {ti: 0.2}}]
boundary: {polygon: [[1999000, 6999000], [2005000, 6999000], [2005000, 7005000]]}`
	if err := os.WriteFile("site.yaml", []byte(inFeet), 0o600); err != nil {
		t.Fatal(err)
	}
	var stdout, stderr strings.Builder
	run(t.Context(), strings.Fields("optimize site.yaml -o best.csv --energy-only --evaluations 100 --format json"),
		&stdout, &stderr)
	holds(t, stderr.String(), "must not replace", "--set layout.positions=best.csv")
	var found optimize.Result
	var assessed site.Result
	printed := runLine(t, 0, "predict site.yaml --set layout.positions=best.csv --format json")
	if json.Unmarshal([]byte(stdout.String()), &found) != nil || json.Unmarshal([]byte(printed), &assessed) != nil {
		t.Fatal(&stdout, printed)
	}
	if got, want := assessed.Verdict, found.Best.Verdict; want.Suitable || got.Status != want.Status ||
		math.Abs(got.LoadIndex-want.LoadIndex) > 1e-6 || found.Best.Turbines[0].Mapped[0] < 1999000 {
		t.Errorf("%s, and not %s; %+v", got.Summary, want.Summary, found.Best.Turbines)
	}
}

func TestOptimizeSaysThatNoLayoutPasses(t *testing.T) {
	enterOptimizeExample(t)
	holds(t, runLine(t, exitUnsuitable, "optimize site.yaml -o best.csv --evaluations 200 --limit tower=0.3"),
		"No feasible layout was found", "limit of 0.3")
	runLine(t, exitUsage, "optimize site.yaml -o best.csv --limit towr=0.9")
	runLine(t, 1, "optimize site.yaml -o start.csv") // that is an input
}
