package design

import (
	"fmt"
	"log"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/load-response/lrm/internal/sharedtest"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/internal/yamlfile"
)

func ExampleSpec_Generate() {
	spec := Spec{Method: Grid, Inputs: []Input{
		{Name: "U", Unit: "m/s", Values: []float64{8, 16}},
		{Name: "TI", Unit: "%", From: Term{Formula: "4"}, To: Term{Formula: "12 + 80/U"}, Count: 2},
	}}
	runs, err := spec.Generate()
	if err != nil {
		log.Fatal(err)
	}
	for _, run := range runs.Runs {
		fmt.Println(run.Name, run.Values)
	}
	// Output:
	// p00000-s01 [8 4]
	// p00001-s01 [8 22]
	// p00002-s01 [16 4]
	// p00003-s01 [16 17]
}

func fromYAML(text string, earlier ...*Table) (*Table, error) {
	var spec Spec
	if err := yamlfile.Unmarshal("design.yaml", []byte(text), &spec); err != nil {
		return nil, err
	}
	return spec.Generate(earlier...)
}

func generate(t *testing.T, text string, earlier ...*Table) *Table {
	t.Helper()
	runs, err := fromYAML(text, earlier...)
	if err != nil {
		t.Fatal(err)
	}
	return runs
}

func column(t *Table, i int) (values []float64) {
	for _, run := range t.Runs {
		values = append(values, run.Values[i].(float64))
	}
	return values
}

func TestSobolAgreesWithSciPy(t *testing.T) {
	// Point 1000 of scipy.stats.qmc.Sobol(32, scramble=False), times 1024.
	want := []uint32{
		225, 99, 531, 693, 287, 929, 47, 921, 513, 71, 87, 261, 165, 393, 147, 379, 737, 353, 1015, 743, 535, 563, 973,
		553, 597, 929, 41, 1003, 61, 349, 151, 149,
	}
	for d := range want {
		if got := newSobol(d).at(1000); got != want[d]<<22 {
			t.Errorf("dimension %d: got %d, want %d", d, got>>22, want[d])
		}
	}
}

func TestEveryStratumHasOnePoint(t *testing.T) {
	for method, n := range map[Method]int{Sobol: 64, Latin: 50} {
		runs := generate(t,
			fmt.Sprintf("{method: %s, points: %d, seed: 3, inputs: [{name: A, from: 0, to: %[2]d}, {name: B, from: "+
				"0, to: %[2]d}]}", method, n))
		for i := range 2 {
			for k, v := range slices.Sorted(slices.Values(column(runs, i))) {
				if int(v) != k {
					t.Fatalf("%s: stratum %d holds %v", method, k, v)
				}
			}
		}
		if r := stat.Correlation(column(runs, 0), column(runs, 1), nil); math.Abs(r) > 0.4 {
			t.Errorf("%s: correlation %v", method, r)
		}
	}
}

func TestExtendingKeepsEarlierRuns(t *testing.T) {
	const spec = "{preset: offshore, seeds: %d, points: %d}"
	whole := generate(t, fmt.Sprintf(spec, 3, 40))
	first := generate(t, fmt.Sprintf(spec, 3, 25))
	if rest := generate(t, fmt.Sprintf(spec, 3, 15), first); !reflect.DeepEqual(whole.Runs,
		slices.Concat(first.Runs, rest.Runs)) {
		t.Error("25 points and 15 more are not the 40")
	}
	if fewer := generate(t, fmt.Sprintf(spec, 1, 40)); !reflect.DeepEqual(fewer.Runs[7], whole.Runs[21]) {
		t.Error("more seeds changed the first")
	}
	seeds := map[any]bool{}
	for _, run := range whole.Runs {
		if seed := run.Seed.(int64); seeds[seed] || seed < 1 || seed >= math.MaxInt32 {
			t.Errorf("%s has the seed %d", run.Name, seed)
		}
		seeds[run.Seed] = true
	}
}

func TestBoundsFollowTheWindSpeed(t *testing.T) {
	runs := generate(t,
		"{preset: offshore, points: 256, inputs: [{name: shear, value: 0.1}, {name: Model, levels: [Kaimal, Mann]}]}")
	mann := 0
	for _, run := range runs.Runs {
		u := run.Values[0].(float64)
		hs := run.Values[4].(float64)
		tp := run.Values[5].(float64)
		sigma := run.Values[1].(float64) * u / 100
		if sigma < 0.05+0.02*u || sigma > min(0.5*u, 1.36+0.15*u) || tp < 3.6*math.Sqrt(hs) || run.Values[2] != 0.1 ||
			u < 4 && hs > 1.6*1.102 || u > 24 && hs < 0.4*4.516 {
			t.Errorf("%v", run)
		}
		if run.Values[8] == "Mann" {
			mann++
		}
	}
	if mann != 128 {
		t.Errorf("%d of 256 runs have the second level", mann)
	}
}

func TestIECTurbulence(t *testing.T) {
	// The distribution is made so that its 90 % value is the normal turbulence model's, within a per cent or so.
	for _, text := range []string{
		"{points: 1000, inputs: [{name: U, value: 15}, {name: 'TI [%]', iec: 0.14}]}",
		"{points: 1, seeds: 1000, inputs: [{name: U, value: 15}, {name: TI, unit: '%', iec: 0.14, per_seed: true}]}",
		"{method: grid, inputs: [{name: U, value: 15}, {name: TI, unit: '%', iec: 0.14, count: 1000}]}",
	} {
		ti := slices.Sorted(slices.Values(column(generate(t, text), 1)))
		mean, p90 := 14*(0.75*15+3.3)/15*math.Gamma(1+1/5.45), 14*(0.75*15+5.6)/15
		if math.Abs(stat.Mean(ti, nil)/mean-1) > 2e-3 || math.Abs(ti[900]/p90-1) > 0.015 {
			t.Errorf("%s: mean %v and 90 %% value %v, want %v and %v", text, stat.Mean(ti, nil), ti[900], mean, p90)
		}
	}
}

func TestShortFormOnAGrid(t *testing.T) {
	spec := Spec{Method: Grid}
	for _, text := range []string{
		"U [m/s]=4:2:24", "Yaw=-0.3:0.1:0", "Shear=0.1, 0.2", "Model=Kaimal,Mann", "Tp [s]=max(5, U/2)",
	} {
		in, err := ParseInput(text)
		if err != nil {
			t.Fatal(err)
		}
		spec.Set(in)
	}
	runs, err := spec.Generate()
	if err != nil {
		t.Fatal(err)
	}
	if last := runs.Runs[len(runs.Runs)-1]; len(runs.Runs) != 11*4*2*2 ||
		!reflect.DeepEqual(last.Values, []any{24.0, 0.0, 0.2, "Mann", 12.0}) {
		t.Errorf("%d runs, the last %v", len(runs.Runs), last)
	}
}

func TestRefusedDesigns(t *testing.T) {
	inputs := func(list string) string { return "{points: 4, inputs: [" + list + "]}" }
	const hugeGrid = "{method: grid, inputs: [" +
		"{name: A, from: 0, to: 1, count: 9999}, {name: B, from: 0, to: 1, count: 9999}]}"
	for _, c := range []struct{ text, want string }{
		{"{preset: offshore}", "number of points"},
		{"{preset: offshore, points: 2000000}", "limit"},
		{"{preset: offshore, method: grid}", "a grid needs"},
		{inputs("{name: U, from: 3}"), "exactly one"},
		{inputs("{name: Seed, from: 3, to: 4}"), "cannot be named"},
		{inputs("{name: U, from: 3, to: 25}, {name: A, value: 2*B}"), "B is not a number"},
		{"{points: 8, inputs: [{name: U, from: 3, to: 25}, {name: A, from: U, to: 9}]}", "lies above to (9), at U ="},
		{inputs("{name: A, value: {speed: [1, 2], value: [1, 2]}}"), "must come before"},
		{inputs("{name: U, value: 9}, {name: TI, iec: 14}"), "as a fraction"},
		{inputs("{name: U, value: 0}, {name: A, value: 1/U}"), "+Inf"},
		{hugeGrid, "limit"},
	} {
		if _, err := fromYAML(c.text); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.text, err, c.want)
		}
	}
}

func TestReadTableJoinsFiles(t *testing.T) {
	first := sharedtest.File(t, "a.csv", "Run,Seed,U [m/s],Model,Duration [min]\na,1,4.5,Mann,11\n")
	second := sharedtest.File(t, "b.csv", "Model;U [m/s];case;Remarks\r\nKaimal;6,5;b;\r\n")
	runs, err := ReadTable(table.Options{}, first, second)
	want := []Run{{"a", int64(1), 660, []any{4.5, "Mann"}}, {"b", nil, 0, []any{6.5, "Kaimal"}}}
	if err != nil || !reflect.DeepEqual(runs.Runs, want) {
		t.Errorf("got %v, %v", runs, err)
	}
	if _, err := ReadTable(table.Options{}, first, first); err == nil {
		t.Error("a run was taken twice")
	}
}

func FuzzSpec(f *testing.F) {
	f.Add("{preset: offshore, points: 2, inputs: [{name: Sigma, iec: 0.1, per_seed: true}]}", "A=1:2:5")
	f.Add("{method: grid, inputs: [{name: U, from: 1, to: 3, count: 2}, {name: H, value: {speed: [1, 2], "+
		"value: [1, 2]}}]}", "M=a,b")
	f.Fuzz(func(t *testing.T, text, input string) {
		var spec Spec
		if yamlfile.Unmarshal("design.yaml", []byte(text), &spec) != nil {
			return
		}
		if in, err := ParseInput(input); err == nil {
			spec.Set(in)
		}
		axes, err := spec.space()
		if err != nil {
			return
		}
		if values, err := axes.at(slices.Repeat([]float64{0.7}, len(axes))); err == nil &&
			len(axes.cells(values)) != len(axes.columns()) {
			t.Fatal("the cells do not fit the columns")
		}
	})
}
