package main

import (
	"encoding/csv"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

func holds(t *testing.T, text string, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if !strings.Contains(text, want) {
			t.Errorf("no %q in %.2000s", want, text)
		}
	}
}

func fileHolds(t *testing.T, path string, wanted ...string) {
	t.Helper()
	data, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	holds(t, string(data), wanted...)
}

func TestPredictWritesItsReportEvenIfTheCheckFails(t *testing.T) {
	t.Chdir(filepath.Dir(twoTurbines(t)))
	runLine(t, exitUnsuitable,
		"predict site.yaml --set design_class=IC --set design.ti=0.01 --check --report pages/r.html")
	fileHolds(t, "pages/r.html", "Not suitable", "For tests only.")

	runLine(t, exitError, "predict site.yaml --report site.yaml")
	runLine(t, exitUsage, "predict site.yaml --report loads.csv")
	fileHolds(t, "site.yaml", "model: ti.lrm")
}

func TestCompareGivesTheFrandsenIncrease(t *testing.T) {
	t.Chdir(filepath.Dir(twoTurbines(t)))
	var r struct {
		Sensors []struct {
			Load float64 `json:"load_change"`
		}
	}
	var stdout, stderr strings.Builder
	const line = "compare site.yaml --between wakes=none,direction --format json --plot c.svg --report c.html"
	run(t.Context(), strings.Fields(line), &stdout, &stderr)
	if err := json.Unmarshal([]byte(stdout.String()), &r); err != nil {
		t.Fatal(err, &stderr)
	}
	// A neighbour at 5 D raises an ambient 0.10 to these effective intensities.
	for i, effective := range []float64{0.1159595, 0.1474918} {
		if got := r.Sensors[i].Load; math.Abs(got-(effective/0.1-1)) > 1e-5 {
			t.Errorf("sensor %d changes by %g", i, got)
		}
	}
	fileHolds(t, "c.svg", "<svg", "+47.5 %")
	fileHolds(t, "c.html", "wakes=none (A) to wakes=direction (B)")
}

func TestCompareSweepsAndUsageErrors(t *testing.T) {
	t.Chdir(filepath.Dir(twoTurbines(t)))
	holds(t, runLine(t, 0, "compare site.yaml --set wakes=none --sweep ti=5%:15%:5%"), "-50.0 %  0.0 %  +50.0 %",
		"For tests only.")
	holds(t, runLine(t, 0, "compare site.yaml --sweep ti=0.1,0.2 --format csv"),
		"damage_change,ti,turbine_a", ",0,0,0.1,'=A1")
	holds(t, runLine(t, 0, "compare site.yaml site.yaml --model ti.lrm --model ./ti.lrm"), "B: site.yaml, ./ti.lrm",
		"Every load changes by 0.0 %")
	for _, flags := range []string{
		"", "--between ti=0.1", "--between ti=0.1,0.2 --sweep ti=0.1,0.2", "--sweep ti=0:1:0",
		"--sweep ti=0.1 --plot a.png", "--between availability=0,1",
	} {
		runLine(t, exitUsage, "compare site.yaml "+flags)
	}
}

func TestInspect(t *testing.T) {
	t.Chdir(filepath.Dir(twoTurbines(t)))
	holds(t, runLine(t, 0, "inspect ti.lrm"), "For tests only.", "wind_speed", "not cross-validated",
		"Total Sobol indices", "tower   0.000  1.000")
	holds(t, runLine(t, 0, "inspect ti.lrm --format json --speed 12"), `"max": 60`, `"first": [`, "U held at 12")

	rows, err := csv.NewReader(strings.NewReader(runLine(t, 0, "inspect ti.lrm --format csv --seed 3"))).ReadAll()
	if err != nil || len(rows) != 1+3*2 {
		t.Fatalf("want a row for each output and input, got %q, %v", rows, err)
	}
	if total, _ := strconv.ParseFloat(rows[2][len(rows[2])-1], 64); math.Abs(total-1) > 0.005 {
		t.Errorf("the turbulence alone drives the tower, but its row is %q", rows[2])
	}
	runLine(t, exitUsage, "inspect ti.lrm --samples 1")
	runLine(t, exitError, "inspect ti.lrm --speed 70")
}

func TestTrainWritesItsReport(t *testing.T) {
	t.Chdir(t.TempDir())
	catalogue := "U [m/s],Load [kNm]\n"
	for u := range 40 {
		catalogue += fmt.Sprintf("%d,%d\n", u+1, 100+u*u+u%3)
	}
	if err := os.WriteFile("runs.csv", []byte(catalogue), 0o644); err != nil {
		t.Fatal(err)
	}
	runLine(t, exitError, "train runs.csv --inputs U --report runs.csv")
	runLine(t, exitUsage, "train runs.csv --inputs U -o r.html --report ./r.html")
	holds(t, runLine(t, 0, "train runs.csv --inputs U --wohler 4 --method quadratic --report r.html"), "Wrote r.html")
	fileHolds(t, "r.html", "40 rows", "Predicted against simulated", "More simulations would gain little")
	holds(t, runLine(t, 0, "inspect model.lrm --leaderboard"), "Leaderboard", "runs.csv, SHA-256", "quadratic")
}
