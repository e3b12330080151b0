package ingest

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/load-response/lrm/campaign/design"
	"github.com/load-response/lrm/features"
)

// A sineRun has sines for its wind and waves, whose standard deviation is their amplitude over √2.
type sineRun struct{ speed, ti, inflow, yaw, hs, tp, rpm, peakRPM float64 }

var soundRun = sineRun{speed: 16, ti: 12, inflow: 10, yaw: -8, hs: 2, tp: 8, rpm: 10, peakRPM: 11.9}

func (r sineRun) text() string {
	var text strings.Builder
	text.WriteString("Time [s],M [kNm],Wind1VelX [m/s],Wind1VelZ [m/s],NacYaw [deg],Wave1Elev [m],RotSpeed [rad/s]\n")
	for step := range 1201 {
		time := float64(step) / 2
		sine := func(period float64) float64 { return math.Sin(2*math.Pi*time/period + 0.1) }
		along := r.speed * (1 + r.ti/100*math.Sqrt2*sine(20))
		up, ahead := math.Sincos(r.inflow * math.Pi / 180)
		fmt.Fprintf(&text, "%g,%g,%g,%g,%g,%g,%g\n", time, sine(4), along*ahead, along*up, r.yaw,
			r.hs/4*math.Sqrt2*sine(r.tp), (r.rpm+(r.peakRPM-r.rpm)*sine(60))*math.Pi/30)
	}
	return text.String()
}

// checked ingests runs whose design rows all ask for the sound run.
func checked(t *testing.T, spec Spec, edit func(string) string, runs ...sineRun) *Catalogue {
	t.Helper()
	table := &design.Table{}
	for _, header := range []string{"U [m/s]", "TI [%]", "Inflow angle [deg]", "Yaw error [rad]", "Hs [m]", "Tp [s]"} {
		name, unit := features.SplitHeader(header)
		table.Inputs = append(table.Inputs, features.Input{Name: name, Unit: unit})
	}
	var files []File
	for i, run := range runs {
		name := fmt.Sprint("run", i)
		files = append(files, File{Path: filepath.Join(t.TempDir(), "out.csv"), Run: name})
		if err := os.WriteFile(files[i].Path, []byte(edit(run.text())), 0o666); err != nil {
			t.Fatal(err)
		}
		values := []any{16.0, 12.0, 10.0, -8 * math.Pi / 180, 2.0, 8.0}
		table.Runs = append(table.Runs, design.Run{Name: name, Values: values})
	}
	spec.Loads = []Load{{Channel: "M", Wohler: 4}}
	c, err := spec.Ingest(t.Context(), files, Options{Design: table, Check: true})
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestRealisedConditions(t *testing.T) {
	c := checked(t, Spec{}, strings.Clone, soundRun)
	_, rows := c.Checks()
	for i, want := range []float64{16, 12, 10, -8, 2, 8, 11.9} {
		if got := rows[0][i+1].(float64); math.Abs(got/want-1) > 0.002 || c.Warnings != nil {
			t.Errorf("column %d is %g, want %g; warnings %q", i+1, got, want, c.Warnings)
		}
	}
	// The horizontal part of an inclined wind is no finding, and a broken channel costs no run.
	c = checked(t, Spec{}, strings.NewReplacer("Wind1VelZ", "Other", ",-8,", ",NaN,").Replace, soundRun)
	if header, _ := c.Checks(); c.Warnings != nil || len(header) != 7 {
		t.Errorf("got %q and %q", header, c.Warnings)
	}
}

func TestEachDeviationNamesItsRun(t *testing.T) {
	for want, change := range map[string]func(*sineRun){
		"wind speed is not the design's in 1 of 3 runs: run1 (15 m/s for 16)": func(r *sineRun) { r.speed = 15 },
		"TI is not the design's in 1 of 3 runs: run1 (11 % for 12)":           func(r *sineRun) { r.ti = 11 },
		"run1 (-10 deg for 10)":                  func(r *sineRun) { r.inflow = -10 },
		"run1 (0 deg for -8)":                    func(r *sineRun) { r.yaw = 0 },
		"run1 (4.52 m for 2)":                    func(r *sineRun) { r.hs = 4.52 },
		"run1 (12 s for 8)":                      func(r *sineRun) { r.tp = 12 },
		"usual 10 rpm, in 1 of 3 runs: run1 (15": func(r *sineRun) { r.peakRPM = 15.01 },
	} {
		wrong := soundRun
		change(&wrong)
		c := checked(t, Spec{}, strings.Clone, soundRun, wrong, soundRun)
		_, rows := c.Checks()
		if len(c.Warnings) != 1 || !strings.Contains(c.Warnings[0], want) || rows[1][8] == "" || rows[0][8] != "" {
			t.Errorf("got %q and the rows %v, want %q", c.Warnings, rows, want)
		}
	}
	c := checked(t, Spec{RatedRPM: 9}, strings.Clone, soundRun)
	if len(c.Warnings) != 1 || !strings.Contains(c.Warnings[0], "rated 9 rpm") {
		t.Errorf("got %q", c.Warnings)
	}
}

func TestAStoppedTurbineIsNamed(t *testing.T) {
	// The column of the yaw, which is constant, serves as the power.
	withPower := func(text string) string { return strings.Replace(text, "NacYaw [deg]", "GenPwr [kW]", 1) }
	power := func(kW float64) sineRun {
		run := soundRun
		run.yaw = kW
		return run
	}
	for _, c := range []struct {
		spec Spec
		runs []sineRun
		want string
	}{
		{Spec{}, []sineRun{power(5000), power(2000), power(4000)}, "1 of 3 runs: run1 (2 MW)"},
		{Spec{RatedPower: 5}, []sineRun{power(280)}, "1 of 1 runs: run0 (0.28 MW)"},
		{Spec{Means: []string{"GenPwr"}}, []sineRun{power(0)}, "run0 (0 MW)"},
		{Spec{RatedRPM: 25}, []sineRun{power(5000)}, "run0 (10 rpm)"},
		{Spec{}, []sineRun{power(0), power(0)}, ""},
	} {
		got := strings.Join(checked(t, c.spec, withPower, c.runs...).Warnings, "\n")
		if !strings.Contains(got, c.want) || (got == "") != (c.want == "") {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

func TestTwinsShowAnInputWithoutEffect(t *testing.T) {
	c := &Catalogue{
		Inputs:  []features.Input{{Name: "U", Unit: "m/s"}, {Name: "Mode"}},
		Outputs: []Output{{Name: "M", Statistic: DEL, Wohler: 4}},
	}
	for _, speed := range []float64{4, 8} {
		for _, mode := range []string{"quiet", "normal"} {
			c.Rows = append(c.Rows, Row{Run: design.Run{Values: []any{speed, mode}}, Results: []float64{2 * speed}})
		}
	}
	err := c.compareRuns(t.Context())
	if err != nil || len(c.Warnings) != 1 || !strings.HasPrefix(c.Warnings[0], "Mode changes nothing") {
		t.Errorf("got %q, %v", c.Warnings, err)
	}
}

// A sine of standard deviation sigma and period T changes within a second by 2 sigma sin(π / T), as a root mean square.
func TestGustsAreTheChangeWithinASecond(t *testing.T) {
	unchanged := func(text string) string { return text }
	header, rows := checked(t, Spec{Gusts: true}, unchanged, soundRun).Cells()
	last := len(header) - 1
	got, _ := rows[0][last].(float64)
	want := 2 * 16 * 0.12 * math.Sin(math.Pi/20)
	if header[last] != "Realised gusts [m/s]" || math.Abs(got/want-1) > 0.002 {
		t.Errorf("%s is %v, want %v", header[last], got, want)
	}
	withoutWind := func(text string) string { return strings.Replace(text, "Wind1VelX", "Other", 1) }
	c := checked(t, Spec{Gusts: true}, withoutWind, soundRun)
	if header, _ := c.Cells(); len(header) != last || !strings.Contains(strings.Join(c.Warnings, " "), "no gusts") {
		t.Errorf("without wind: %q, %q", header, c.Warnings)
	}
}
