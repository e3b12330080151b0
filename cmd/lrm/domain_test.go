package main

import (
	"encoding/json"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/load-response/lrm/internal/sharedtest"
	"github.com/load-response/lrm/site"
)

// The catalogues in this folder were made from formulas, which give the true loads of the tests.
const domainCases = "testdata/domain/"

func trainOn(t *testing.T, catalogue, flags string) (model string) {
	t.Helper()
	model = filepath.Join(t.TempDir(), "model.lrm")
	runLine(t, 0, "train "+catalogue+" -o "+model+" "+flags)
	return model
}

func predictCase(t *testing.T, model string, settings ...string) (r site.Result) {
	t.Helper()
	args := []string{domainCases + "site.yaml", "--model", model, "--format", "json"}
	for _, setting := range settings {
		args = append(args, "--set", setting)
	}
	text, _ := runPredict(t, 0, args...)
	if err := json.Unmarshal([]byte(text), &r); err != nil {
		t.Fatal(err)
	}
	return r
}

func evalCase(t *testing.T, model, points string) (rows [][]string, warnings string) {
	t.Helper()
	var stdout, stderr strings.Builder
	if run(t.Context(), []string{"eval", model, points, "--std"}, &stdout, &stderr) != 0 {
		t.Fatal(stderr.String())
	}
	return readCSV(t, stdout.String()), stderr.String()
}

func TestGapsAreNamedAndTheirIntervalsHoldTheTruth(t *testing.T) {
	for _, c := range []struct {
		catalogue, flags, points, output string
		settings                         []string
		truth                            float64
		inputs, example, warning         string
	}{
		{"hole_jitter.csv", "--wohler 10", "hole_pts.csv", "Flap", nil, 13740,
			"U", "nearest trained value is 8.012 m/s", "2 of 2 points"},
		{"hs_tp.csv", "--wohler 4", "hs_tp_pts.csv", "Mud", []string{"wave_height=4", "wave_period=7"}, 19766,
			"HsTp", "Hs = 4 m with Tp = 7 s, where", "3 of 4 points"},
	} {
		model := trainOn(t, domainCases+c.catalogue, c.flags)
		turbine := predictCase(t, model, c.settings...).Turbines[0]
		var inputs string
		for _, e := range turbine.Outside {
			inputs += e.Input
			if !strings.Contains(e.Example, c.example) || e.Value == e.Nearest {
				t.Errorf("%s: got %+v", c.catalogue, e)
			}
		}
		if interval := turbine.Sensors[0].DELInterval; inputs != c.inputs || interval.High < c.truth {
			t.Errorf("%s: %q lie outside, and the interval is %v", c.catalogue, inputs, interval)
		}

		rows, warnings := evalCase(t, model, domainCases+c.points)
		for row := 1; row < len(rows); row++ {
			miss := cell(t, rows, row, "truth") - cell(t, rows, row, c.output+" [kNm]")
			if std := cell(t, rows, row, "std("+c.output+") [kNm]"); math.Abs(miss) > 1.645*std {
				t.Errorf("%s, row %d: off by %g, with a std of %g", c.points, row, miss, std)
			}
		}
		if !strings.Contains(warnings, c.warning) || !strings.Contains(warnings, "in a gap") {
			t.Errorf("%s: %s", c.points, warnings)
		}
	}
}

func TestAGapLeavesTheVerdictUnproven(t *testing.T) {
	model := trainOn(t, domainCases+"hole_jitter.csv", "--wohler 10")
	if text := runLine(t, 0, "inspect "+model); !strings.Contains(text, "gaps: U [m/s] from 8.0119 to 17.988") {
		t.Error(text)
	}
	v := predictCase(t, model, "design_class=IA", "ti=0.09", "ti_std=0.005").Verdict
	if v.Status != site.Unproven || !strings.Contains(v.Summary, "extend the catalogue") {
		t.Errorf("got %+v", v)
	}
}

func TestAMisalignmentWraps(t *testing.T) {
	model := trainOn(t, domainCases+"periodic.csv", "--wohler 4")
	for _, angle := range []string{"-90", "270"} {
		turbine := predictCase(t, model, "wave_misalignment="+angle).Turbines[0]
		if del := turbine.Sensors[0].DEL; math.Abs(del/29641-1) > 0.01 || len(turbine.Outside) > 0 {
			t.Errorf("at %s° the DEL is %g, with %v outside", angle, del, turbine.Outside)
		}
	}
}

func TestEvalSaysWhatWasClamped(t *testing.T) {
	catalogue := sharedtest.File(t, "line.csv", "U [m/s],M [kNm]\n6,10\n8,30\n10,50\n12,70\n14,90\n")
	model := trainOn(t, catalogue, "--inputs U --wohler 4 --method table")
	_, warnings := evalCase(t, model, sharedtest.File(t, "points.csv", "U [m/s]\n7\n4\n3\n"))
	if !strings.Contains(warnings, "clamped at zero, and are too low: M at 2 of 3 points (first at point 2)") {
		t.Error(warnings)
	}
}
