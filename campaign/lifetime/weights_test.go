package lifetime_test

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/load-response/lrm/campaign/ingest"
	"github.com/load-response/lrm/campaign/lifetime"
	"github.com/load-response/lrm/internal/sharedtest"
)

func TestHandedOverCases(t *testing.T) {
	folder := sharedtest.Path(t, "cases/series")
	for want, spec := range map[float64]lifetime.Spec{
		16100: {
			Production: []string{folder + "/seas/*.out"},
			Design:     []string{folder + "/seas_design.csv"},
			Loads:      []ingest.Load{{Channel: "TwrBsMyt", Wohler: 4}},
		},
		16524: {Production: []string{folder + "/mixed/*.out"}, Loads: []ingest.Load{{Channel: "RootMyb1", Wohler: 4}}},
	} {
		spec.Wind.Weibull, spec.Turbine = &lifetime.Weibull{A: 10, K: 2}, lifetime.Turbine{CutIn: 3, CutOut: 25}
		if r, err := spec.Analyse(t.Context(), nil); err != nil || math.Round(r.Totals[0].DEL) != want {
			t.Errorf("got %v, %v, want %v", r, err, want)
		}
	}
}

// lifetimeDEL returns the DEL for m = 4 of a range whose fourth power has the given mean from 3 to 9 m/s.
func lifetimeDEL(mean float64) float64 {
	return math.Pow(20*365*86400*(above(3)-above(9))*mean/1e7, 0.25)
}

func TestWeights(t *testing.T) {
	// At each speed the calm sea has two seeds with the range 1, and the rough sea one with the range 3.
	rough := func(share float64) float64 { return lifetimeDEL(1 - share + 81*share) }
	same := func(cells string) [3]string { return [3]string{cells, cells, cells} }
	for _, c := range []struct {
		header string
		// cells has the values of the two calm runs and the rough run, for each speed.
		cells [3]string
		del   float64
		says  string
	}{
		{"Probability", same("0.9 0.9 0.1"), rough(0.1), "the seeds of one condition share its value"},
		{"Probability", same("0.45 0.45 0.1"), rough(0.1), "each run has its own value"},
		{"Occurrence [%]", same("90 90 10"), rough(0.1), "Occurrence weights"},
		{"Share", same("45% 45% 10%"), rough(0.1), "Share weights"},
		{"Weight", same("10 8 2"), rough(0.1), "each run has its own value"},
		{"Frequency", same("0.45 0.45 0.1"), rough(0.1), "Frequency weights"},
		{"Joint probability", [3]string{"0.27 0.27 0.03", "0.27 0.27 0.03", "0.36 0.36 0.04"}, rough(0.1), "share its"},
		{"Hours", [3]string{"3942 3942 438", "1971 1971 219", "1971 1971 219"}, rough(0.1), "at other speeds"},
		{"Probability", same("0.5 0.5 0"), rough(0), "do not count: p4c, p6c, p8c"},
		{"Probability", same("0 0 0"), rough(1.0 / 3), "weighted by their length"},
		{"Probability", [3]string{"0.9 0.9 0.1", "0.9 0.9 0.1", "0.45 0.45 0.05"}, rough(0.1), "0.5 at 7 to 9 m/s"},
		{"Weight [kg]", same("9 9 1"), rough(1.0 / 3), ""},
		{"Chance", same("0.45 0.45 0.1"), rough(1.0 / 3), "name it Probability"},
		{"Weight", same("4 4 1"), 0, "different numbers of seeds"},
		{"Weight", same("4 4 -1"), 0, "p4c has -1"},
		{"Probability", same("0.5 0.5 n/a"), 0, "design.csv:4: column Probability"},
		{"Probability,Hours", same("0.45,1 0.45,2 0.1,3"), 0, "weight the runs differently"},
		{"Wind probability,Probability", same("0.333,0.9 0.333,0.9 0.333,0.1"), rough(0.1), "Probability weights"},
	} {
		t.Chdir(t.TempDir())
		design := "Run,U [m/s],Hs [m],Wave seed," + c.header + "\n"
		for s, speed := range []float64{4, 6, 8} {
			for i, cell := range strings.Fields(c.cells[s]) {
				name, size := fmt.Sprintf("p%g%c", speed, 'a'+i), float64(1+i/2*2)
				writeRun(t, name, "MNm", speed, size, 10)
				design += fmt.Sprintf("%s,%g,%g,%d,%s\n", name, speed, size, i, cell)
			}
		}
		if err := os.WriteFile("design.csv", []byte(design), 0o666); err != nil {
			t.Fatal(err)
		}
		check := func(says string, del float64) {
			r, err := analyse(t, common+"design: design.csv\nwind: {weibull: {a: 10, k: 2}}\nchannels: [M=4]")
			said := fmt.Sprint(err)
			if err == nil {
				said = fmt.Sprint(r.Notes, r.Warnings)
			}
			if !strings.Contains(said, says) || (err == nil) != (del > 0) {
				t.Errorf("%s %v: got %s, want %q", c.header, c.cells, said, says)
			} else if err == nil && math.Abs(r.Totals[0].DEL/del-1) > 1e-12 {
				t.Errorf("%s %v: got %v, want %v", c.header, c.cells, r.Totals[0].DEL, del)
			}
		}
		check(c.says, c.del)
		if c.header == "Share" {
			// A lost seed leaves its weight to its twin. A lost sea state has none.
			_ = os.Remove("p6a.csv")
			check("have no file: p6a", c.del)
			for _, name := range []string{"p4c.csv", "p6c.csv", "p8c.csv"} {
				_ = os.Remove(name)
			}
			check("no run stands in for p4c, p6c, p8c", rough(0))
		}
	}
}

func TestParkedRunsAreNoProduction(t *testing.T) {
	for _, c := range []struct{ header, producing, parked string }{
		{"GenPwr [kW]", "500", "-12"},
		{"Rotor speed [rad/s]", "0.8", "0.05"},
		{"BldPitch1 [deg]", "0", "90"},
		{"GenPwr [kW],RotSpeed [rpm]", "0,9", "0,1.5"},
	} {
		t.Chdir(t.TempDir())
		write := func(name string, speed, size float64, cells string) {
			text := "Time,U [m/s],M [MNm]," + c.header + "\n"
			for i := range 21 {
				text += fmt.Sprintf("%g,%g,%g,%s\n", float64(i)/2, speed, size*float64(i%2), cells)
			}
			if err := os.WriteFile(name+".csv", []byte(text), 0o666); err != nil {
				t.Fatal(err)
			}
		}
		for _, speed := range []float64{4, 6, 8} {
			write(fmt.Sprint("p", speed), speed, 2, c.producing)
		}
		write("p6parked", 6, 1, c.parked)
		write("p30", 30, 1, c.parked)
		r, err := analyse(t, common+"wind: {weibull: {a: 10, k: 2}}\nchannels: [M=4]")
		if err != nil {
			t.Fatal(err)
		}
		if math.Abs(r.Totals[0].DEL/lifetimeDEL(16)-1) > 1e-12 ||
			!strings.Contains(fmt.Sprint(r.Warnings), "which do not count: p6parked.") {
			t.Errorf("%s: got %v and %q", c.header, r.Totals[0].DEL, r.Warnings)
		}
	}
}
