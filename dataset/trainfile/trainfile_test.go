package trainfile

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/load-response/lrm/dataset"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/sharedtest"
	"github.com/load-response/lrm/models"
)

const full = `
name: Test
catalogue: {file: "loads*.csv", set: {Controller: IBC}}
inputs:
  - Speed: wind_speed
  - TI: {quantity: iref, unit: "%", default: 12%}
  - Hs: {default: {speed: [4, 24], value: [1, 4]}}
  - Controller
outputs: {BldTip: 12, "Bld*": 10, Tower: , P: {quantity: power, unit: kW}}
wohler: 4
convention: {n_eq: 1e7, duration: 2e7, aggregated: true, turbulence: Realised}
turbine: {diameter: 240, cut_in: 3, cut_out: 25, ct: 0.8}
design: {class: ib, conditions: {wave_height: 2}}
folds: 0
model: out/test.lrm
`

func infoOf(t *testing.T, text string, flags Flags) (*Job, models.Info, error) {
	path := sharedtest.File(t, "train.yaml", text)
	if err := os.WriteFile(filepath.Join(filepath.Dir(path), "loads1.csv"),
		[]byte("Speed,TI,Hs,BldRoot,BldTip,Tower,P\n4,12,1,1,2,3,4\n8,14,2,5,6,7,8\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	job, err := Open([]string{path})
	if err == nil {
		err = job.Override(flags)
	}
	if err != nil {
		return nil, models.Info{}, err
	}
	c, err := dataset.Load(job.Spec)
	if err != nil {
		return nil, models.Info{}, err
	}
	info, err := job.Info(c)
	return job, info, err
}

func TestEveryKeyReachesTheModel(t *testing.T) {
	job, info, err := infoOf(t, full, Flags{})
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprintln(info.Name, info.Outputs, info.Convention, info.Inputs[1].Quantity, *info.Inputs[1].Default,
		*info.Inputs[2].DefaultCurve, info.Inputs[3].Levels,
		info.Turbine.Diameter, info.Turbine.CT.Value, info.Design.Class,
		info.Design.Conditions["wave_height"].Value, *job.Folds)
	want := "Test [{BldTip  del  12 0 } {BldRoot  del  10 0 } {Tower  del  4 0 } {P kW mean power 0 0 }] " +
		"{0.5 true false false realised} iref 12 {[4 24] [1 4]} [IBC] 240 [0.8] IB [2] 0\n"
	if got != want || job.Model != filepath.Join(filepath.Dir(job.Path), "out", "test.lrm") {
		t.Errorf("got  %swant %smodel %s", got, want, job.Model)
	}
}

func TestAComponentOverrulesTheName(t *testing.T) {
	const text = "catalogue: loads1.csv\nwohler: 4\noutputs: {'Bld*': , Tower: {component: Support}}\n"
	_, info, err := infoOf(t, text, Flags{})
	if err != nil || info.Outputs[0].Part() != features.Blades || info.Outputs[2].Part() != features.Support {
		t.Errorf("got %+v, %v", info.Outputs, err)
	}
	if _, _, err := infoOf(t, strings.Replace(text, "Support", "keel", 1), Flags{}); err == nil {
		t.Error("an unknown component is accepted")
	}
}

func TestFlagsOverride(t *testing.T) {
	_, info, err := infoOf(t, full, Flags{Inputs: []string{"TI", "Speed"}, Wohler: []string{"BldRoot=8", "B*=9", "3"}})
	if got := fmt.Sprintf("%d %s %v %v", len(info.Inputs), info.Inputs[0].Quantity, info.Outputs,
		err); !strings.HasPrefix(got, "2 iref [{BldTip  del  9 0 } {BldRoot  del  8 0 } {Tower  del  3 0 }") {
		t.Error(got)
	}
}

func TestErrorsNameTheirCause(t *testing.T) {
	for _, c := range [][3]string{
		{"wohler: 4", "woehler: 4", `train.yaml:10: unknown key "woehler": did you mean "wohler"?`},
		{"wohler: 4", "wohler: 0.25", "not between 1 and 50"},
		{"wind_speed", "speed", `unknown quantity "speed"`},
		{`unit: "%"`, "unit: m/s", "cannot convert [m/s] to [-]"},
		{"n_eq: 1e7, ", "frequency: 1, n_eq: 1e7, ", "both n_eq and the duration"},
		{"cut_in: 3", "cut_in: 30", "must rise"},
		{"class: ib", "class: 1B", "use I, II or III"},
		{"wave_height: 2", "wave_heigh: 2", `did you mean "wave_height"?`},
		{"wave_height: 2", "Hs: two", "not a number"},
		{"value: [1, 4]", "value: [1]", "2 speeds and 1 values"},
		{"BldTip: 12", "BldTip: {wohler: 12, mean: true}", "both a DEL and a mean"},
	} {
		if _, _, err := infoOf(t, strings.Replace(full, c[0], c[1], 1), Flags{}); err == nil ||
			!strings.Contains(err.Error(), c[2]) {
			t.Errorf("%s: %v", c[1], err)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(full))
	f.Add([]byte("catalogue: [a.csv]\ninputs: U, TI\noutputs: [a, {b: mean}]\nwohler: {'*': 4}\nmean: [P]"))
	f.Fuzz(func(t *testing.T, data []byte) {
		if _, err := parse("train.yaml", data); err != nil && !strings.HasPrefix(err.Error(), "train.yaml") {
			t.Fatalf("the error names no file: %v", err)
		}
	})
}
