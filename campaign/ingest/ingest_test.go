package ingest

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/load-response/lrm/campaign/design"
	"github.com/load-response/lrm/internal/sharedtest"
	"github.com/load-response/lrm/internal/table"
)

// wave returns a run of the given seconds, in which M makes one cycle a second
// about 100, so that its 1 Hz DEL is its range whatever the exponent.
func wave(unit string, size float64, seconds int) string {
	text := "Time Wind1VelX M Spare\n(s) (m/s) (" + unit + ") (-)\n"
	for i := range 2*seconds + 1 {
		text += fmt.Sprintf("%g %d %g NaN\n", float64(i)/2, 9+i%2*2, 100+size*(float64(i%2)-0.5))
	}
	return text
}

// write makes files in a new working folder, from names and contents in turn.
func write(t testing.TB, pairs ...string) (files []File) {
	t.Chdir(t.TempDir())
	for pair := range slices.Chunk(pairs, 2) {
		if err := errors.Join(os.MkdirAll(filepath.Dir(pair[0]), 0o777),
			os.WriteFile(pair[0], []byte(pair[1]), 0o666)); err != nil {
			t.Fatal(err)
		}
		files = append(files, File{Path: pair[0]})
	}
	return files
}

func loadM() []Load { return []Load{{Channel: "M", Wohler: 4}} }

// expect compares a catalogue with its text, in which numbers have six digits.
func expect(t *testing.T, spec Spec, files []File, runs *design.Table, want string) *Catalogue {
	t.Helper()
	c, err := spec.Ingest(t.Context(), files, Options{Design: runs})
	if err != nil {
		t.Fatal(err)
	}
	header, rows := c.Cells()
	got := strings.Join(header, ",")
	for _, row := range rows {
		var cells []string
		for _, cell := range row {
			if number, ok := cell.(float64); ok {
				cell = fmt.Sprintf("%.6g", number)
			}
			cells = append(cells, fmt.Sprint(cell))
		}
		got += "\n" + strings.Join(cells, ",")
	}
	if got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}
	return c
}

func TestNaNInGuessedWind(t *testing.T) {
	files := write(t, "a.out", strings.Replace(wave("kNm", 10, 10), "\n0 9 ", "\n0 NaN ", 1))
	c := expect(t, Spec{Loads: loadM()}, files, nil, "Run,U [m/s],Sigma [m/s],M DEL m=4 [kNm]\na,10,1,10")
	if len(c.Warnings) != 1 || !strings.Contains(c.Warnings[0], "a.out: the wind speed leaves out") {
		t.Errorf("warnings %q", c.Warnings)
	}
}

func TestUnitsOfADivergedFirstFile(t *testing.T) {
	files := write(t, "a.out", wave("kNm", 10, 10)+"10.5 9 NaN 0\n", "b.out", wave("Nm", 5000, 10))
	expect(t, Spec{Loads: loadM(), Settings: Settings{WindChannel: NoWind}}, files, nil, "Run,M DEL m=4 [kNm]\nb,5")
}

func TestTableCutInsideItsLastNumber(t *testing.T) {
	const above = "Time,M [kNm]\n0,1.0e+03\n0.5,1.1e+03\n"
	files := write(t, "whole.csv", above+"1,1.0e+03", "cut.csv", above+"1,1.0e+0", "plain.csv",
		"Time,M [kNm]\n0,1e+03\n0.5,1100\n1,1000")
	expect(t, Spec{
		Loads:    loadM(),
		Settings: Settings{WindChannel: NoWind},
	}, files, nil, "Run,M DEL m=4 [kNm]\nwhole,100\nplain,100")
}

func readDesign(t *testing.T, path string) *design.Table {
	runs, err := design.ReadTable(table.Options{}, path)
	if err != nil {
		t.Fatal(err)
	}
	return runs
}

func TestUnitsAreThoseOfTheFirstFile(t *testing.T) {
	files := write(t, "a.out", wave("kN-m", 10, 20), "b.out", wave("N*m", 4000, 20))
	spec := Spec{Loads: loadM(), Means: []string{"M"}, Extremes: []string{"M"}, Settings: Settings{WindChannel: NoWind}}
	expect(t, spec, files, nil,
		"Run,M DEL m=4 [kNm],M mean [kNm],M max [kNm],M min [kNm]\na,10,99.878,105,95\nb,4,0.0512195,2.1,-1.9")
	spec = Spec{
		Loads:    loadM(),
		Rename:   map[string]string{"m": "Tower"},
		Settings: Settings{Units: []string{"MW", "MNm"}, Frequency: 16},
	}
	// 21 samples of 9 and 20 of 11.
	expect(t, spec, files, nil,
		"Run,U [m/s],Sigma [m/s],Tower DEL m=4 f=16Hz [MNm]\na,9.97561,0.999703,0.005\nb,9.97561,0.999703,0.002")
}

func TestDamagedRunsAreNamedAndLeftOut(t *testing.T) {
	good := wave("kNm", 10, 20)
	files := write(t,
		"cut.out", good[:len(good)-7], "a.out", good, "empty.outb", "", "short.out", wave("kNm", 10, 15),
		"nan.out", strings.Replace(good, "\n10 9 95", "\n10 9 NaN", 1), "huge.out", strings.Replace(good, "\n10 9 95",
			"\n10 9 1E+30", 1),
		"large.out", wave("kNm", 1e7, 20), "transient.out", strings.Replace(good, "\n1 9 95", "\n1 9 NaN", 1),
		"b.out", good)
	c := expect(t, Spec{
		Loads:    loadM(),
		Settings: Settings{Skip: 5, Duration: 20, WindChannel: NoWind},
	}, files, nil, "Run,M DEL m=4 [kNm]\na,10\ntransient,10\nb,10")
	want := []string{
		"cut.out: truncated", "empty.outb: truncated", "short.out: truncated: it ends at 15 s of 20 s",
		"nan.out: diverged: M is NaN at 10 s", "huge.out: diverged", "large.out: diverged",
	}
	if !slices.EqualFunc(c.LeftOut, want, func(r Rejection, want string) bool {
		return strings.HasPrefix(r.Reason.Error(), want)
	}) {
		t.Errorf("left out %v", c.LeftOut)
	}
	if _, err := (&Spec{Loads: loadM()}).Ingest(t.Context(), files[:1], Options{}); !errors.Is(err, ErrNoRuns) {
		t.Errorf("no usable run gave %v", err)
	}
	c = expect(t, Spec{
		Loads:    loadM(),
		Settings: Settings{WindChannel: NoWind},
	}, []File{files[1], files[3]}, nil, "Run,M DEL m=4 [kNm]\na,10\nshort,10")
	if len(c.Warnings) != 1 || !strings.Contains(c.Warnings[0], "short.out") {
		t.Errorf("warnings %q", c.Warnings)
	}
}

func TestInputsFromNames(t *testing.T) {
	files := write(t, "Mann/ws08.5_y-10_s1.out", wave("kNm", 1, 10), "Mann/ws08.5_y-10_s2.out", wave("kNm", 3, 10),
		"Kaimal/ws12_y0_s1.out", wave("kNm", 2, 10))
	spec := Spec{
		Loads:    loadM(),
		Extremes: []string{"M"},
		Settings: Settings{Pattern: "{Model}/ws{U [m/s]}_y{Yaw}_s{Seed}"},
	}
	const outputs = "M DEL m=4 [kNm],M max [kNm],M min [kNm]\n"
	expect(t, spec, files, nil, "Run,Seed,Model,U [m/s],Yaw,"+outputs+
		"ws08.5_y-10_s1,1,Mann,8.5,-10,1,100.5,99.5\nws08.5_y-10_s2,2,Mann,8.5,-10,3,101.5,98.5\n"+
		"ws12_y0_s1,1,Kaimal,12,0,2,101,99")
	spec.Aggregate = true // ((1 + 81)/2)^(1/4), where the plain mean would be 2
	expect(t, spec, files, nil,
		"Run,Seeds,Model,U [m/s],Yaw,"+outputs+"ws08.5_y-10,2,Mann,8.5,-10,2.53044,101.5,98.5\n"+
			"ws12_y0,1,Kaimal,12,0,2,101,99")
}

func TestInputsFromDesign(t *testing.T) {
	files := write(t, "runs/B/main.out", wave("kNm", 1, 10), "007.out", wave("kNm", 2, 10), "c.out", wave("kNm", 3, 10),
		"design.csv", "Case,Seed,WaveSeed,U [m/s],Shear,TMax\n7,11,1,4,0.1,10\nb,12,2,6,0.2,10\nc.out,13,3,8,0.1,60\n"+
			"lost,14,4,10,0.1,10\n")
	runs := readDesign(t, "design.csv")
	c := expect(t, Spec{Loads: loadM()}, files[:3], runs,
		"Run,Seed,U [m/s],Shear,M DEL m=4 [kNm]\nb,12,6,0.2,1\n7,11,4,0.1,2")
	if len(c.LeftOut) != 1 || len(c.Warnings) != 1 || !strings.Contains(c.Warnings[0], "lost") {
		t.Errorf("left out %v, warnings %q", c.LeftOut, c.Warnings)
	}
	expect(t, Spec{Loads: loadM(), Settings: Settings{WindChannel: "Wind1VelX"}}, files[:1], runs,
		"Run,Seed,U [m/s],Sigma [m/s],Shear,M DEL m=4 [kNm]\nb,12,9.95238,0.998866,0.2,1")
}

func TestErrorsThatStopAnIngest(t *testing.T) {
	files := write(t, "a1.out", wave("kNm", 1, 10), "b.out", wave("kN", 1, 10), "c.out", wave("INVALID", 0, 10))
	for want, c := range map[string]struct {
		spec  Spec
		files []File
	}{
		"b.out: M: cannot convert": {Spec{Loads: loadM()}, files[:2]},
		"marks M as invalid":       {Spec{Loads: loadM()}, files[2:]},
		`no channel "Mx"`:          {Spec{Loads: []Load{{Channel: "Mx", Wohler: 4}}}, files[:1]},
		"two columns":              {Spec{Loads: append(loadM(), loadM()...)}, files[:1]},
		"b.out does not fit":       {Spec{Loads: loadM(), Settings: Settings{Pattern: "a{U}"}}, files[:2]},
		"aggregating needs":        {Spec{Loads: loadM(), Aggregate: true}, files[:1]},
		"reaches the ultimate": {Spec{
			Loads: []Load{{Channel: "M", Wohler: 4, Goodman: true, Ultimate: 50}},
		}, files[:1]},
	} {
		if _, err := c.spec.Ingest(t.Context(), c.files, Options{}); err == nil ||
			!strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestGoodmanAndRose(t *testing.T) {
	files := write(t, "a.out", wave("kNm", 10, 10))
	spec := Spec{Damage: true, Settings: Settings{WindChannel: NoWind}, Loads: []Load{
		{Rose: []string{"M", "M"}, Wohler: 4, Directions: 3, Name: "Base"},
		{Channel: "M", Wohler: 1, Goodman: true, Ultimate: 300},
	}}
	// 10·|cos + sin| at 0, 60 and 120 degrees; 10·300/200; and ten cycles of amplitude 7.5 out of 300.
	expect(t, spec, files, nil, "Run,Base@0 DEL m=4 [kNm],Base@60 DEL m=4 [kNm],Base@120 DEL m=4 [kNm],M DEL m=1 "+
		"[kNm],M damage [-]\na,10,13.6603,3.66025,15,0.25")
}

func TestKnownDELs(t *testing.T) {
	files, err := Files(filepath.Join(sharedtest.Path(t, "data/timeseries/openfast/pcrunch"), "Test?.outb"))
	if err != nil {
		t.Fatal(err)
	}
	c, err := (&Spec{Loads: []Load{{Channel: "RootMyc1", Wohler: 10}, {Channel: "TwrBsMyt", Wohler: 4}}}).Ingest(
		t.Context(), files, Options{})
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range [][3]float64{
		{7.99974, 4717.565, 27156.014},
		{11.99873, 6058.797, 32148.380},
		{17.99907, 5915.406, 39456.824},
	} {
		for k, got := range append([]float64{c.Rows[i].Values[0].(float64)}, c.Rows[i].Results...) {
			if math.Abs(got/want[k]-1) > 1e-6 {
				t.Errorf("%s: got %v, want %v", c.Rows[i].Name, got, want[k])
			}
		}
	}
}

// iea15mw returns the raw runs of the built-in catalogue, and the spec that gives its outputs in order.
func iea15mw(t testing.TB) ([]File, Spec) {
	files, err := Files(filepath.Join(sharedtest.Path(t, "iea15mw/runs"), "*.outb"))
	if err != nil {
		t.Fatal(err)
	}
	spec := Spec{Means: []string{"GenPwr", "RtFldFxh"}, Settings: Settings{Units: []string{"MNm", "MW", "MN"}}}
	for i, name := range strings.Fields(
		`RootMxb1 RootMyb1 Spn1MLxb1 Spn1MLyb1 Spn2MLxb1 Spn2MLyb1 TwrBsMxt TwrBsMyt TwrBsMzt
		TwHt1MLxt TwHt1MLyt TwHt1MLzt YawBrMxp YawBrMyp YawBrMzp M2N1MKxe M2N1MKye LSSGagMya`) {
		spec.Loads = append(spec.Loads, Load{Channel: name, Wohler: 4})
		if i < 6 {
			spec.Loads[i].Wohler = 10
		}
	}
	return files, spec
}

func TestRawRunsGiveTheirCatalogueRows(t *testing.T) {
	files, spec := iea15mw(t)
	c, err := spec.Ingest(t.Context(), files, Options{
		Design: readDesign(t, sharedtest.Path(t, "iea15mw/catalogue.csv")),
	})
	if err != nil || len(c.Rows) != 3 {
		t.Fatal(err)
	}
	for _, row := range c.Rows {
		// As a design, the catalogue has its 8 inputs and then its outputs, printed to six digits.
		for o, got := range row.Results {
			if want := row.Values[8+o].(float64); math.Abs(got/want-1) > 5e-6 {
				t.Errorf("%s, %s: got %v, want %v", row.Name, c.Outputs[o].Name, got, want)
			}
		}
	}
}

func FuzzPattern(f *testing.F) {
	f.Add("{Model}/ws{U [m/s]}_*s{Seed}", "Mann/ws8_s1.out")
	f.Fuzz(func(t *testing.T, text, path string) {
		if p, err := parsePattern(text); err == nil && p != nil {
			if values, err := p.match(path); err == nil && len(values) != len(p.fields) {
				t.Fatalf("%d values for %d fields", len(values), len(p.fields))
			}
		}
	})
}
