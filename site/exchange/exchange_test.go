package exchange

import (
	"fmt"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/load-response/lrm/internal/sharedtest"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

const small = `{"Meta Data": {"Number of wind direction sectors": 2, "Wind speed bin width": 5,
  "Wind turbine IDs": ["10", "9"]},
"Turbine Layout Summary": {
 "9": {"Easting or Longitude": 500, "Northing or Latitude": 0, "Model": "M", "Hub Height": 90,
  "Data Source": "10", "Weibull Scale Parameter": 9, "Weibull Shape Parameter ": 2},
 "10": {"Easting or Longitude": 0, "Northing or Latitude": 0, "Model": "M", "Hub Height": 80,
  "Air Density": 1.2, "CCT": 1.5, "COV": null}},
"WS frequency": {"10": {"WS frequency": [[5, 10, 10], [0, 25, 50]]}},
"WS Weibull": {"10": {"WS Weibull scale parameter all directions": 8, "WS Weibull scale parameter": [7, 9],
  "WS Weibull shape parameter": [2, 3], "WS Weibull frequency": [25, 75]}},
"Ambient Mean TI": {"10": {"Ambient mean TI all directions": [120, 20, 10],
  "Ambient mean TI": [[120, 25, 0], [NaN, "15", 10]]}},
"Shear": {"10": {"Shear all directions": 0.2, "Directional shear": [0.1, 0.3]}}}`

func ExampleParse() {
	p, err := Parse("form.json", []byte(small), Options{})
	if err != nil {
		panic(err)
	}
	for _, turbine := range p.Turbines {
		fmt.Println(turbine.Name, turbine.Type, len(turbine.Climate.Sectors), turbine.Climate.Conditions["ti"].Value)
	}
	// Output:
	// 10 M 2 [1.2 0.25 0.1 1.2 0.15 0.1]
	// 9 M D0 H90 1 [1.2 0.25 0.1 1.2 0.15 0.1]
}

func TestJSON(t *testing.T) {
	const table = `"WS frequency": {"10": {"WS frequency": [[5, 10, 10], [0, 25, 50]]}},`
	for _, c := range []struct {
		swaps []string
		opts  Options
		want  string
	}{
		{nil, Options{}, "[0 2.5 7.5 12.5] [0.2 0.4 0.4]"},
		{nil, Options{ApplyCCT: true}, "0.375"},
		{nil, Options{Location: "11"}, "no location"},
		{[]string{table, ""}, Options{}, "{0 0.25 7 2 [] []} {180 0.75 9 3 [] []}"},
		{[]string{"[7, 9]", "[8, 7]"}, Options{}, "shifted by one place"},
		{[]string{"[7, 9]", "[8, 7]", table, ""}, Options{}, "correct the array"},
		{[]string{"25, 50]", "25, 20]"}, Options{}, "sum to 70"},
		{[]string{"[0, 25, 50]", "[25, 50]"}, Options{}, "rows of 3 and of 2 values"},
		{[]string{`sectors": 2`, `sectors": 3`}, Options{}, "has 2 sectors, and the form has 3"},
		{[]string{`"10", "9"]`, `"10", "9", "8"]`}, Options{}, "lists 8"},
		{[]string{`"COV": null}`, `"COV": null,}`}, Options{}, "f:7: "},
		{[]string{": 500,", ": 37.7,", `Longitude": 0`, `Longitude": 37.71`, `Latitude": 0`, `Latitude": -102.6`},
			Options{}, "latitudes are swapped"},
	} {
		p, err := Parse("f", []byte(strings.NewReplacer(c.swaps...).Replace(small)), c.opts)
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(p.Turbines[0].Climate, p.Warnings)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%q: %s", c.swaps, got)
		}
	}
}

func TestOfficialExample(t *testing.T) {
	read := func(name string, opts Options) *plant.Plant {
		data, _ := os.ReadFile(sharedtest.Path(t, "data/sites/def/"+name))
		p, err := Parse(name, data, opts)
		if err != nil {
			t.Fatal(err)
		}
		return p
	}
	const v17 = "site_suitability_input_conditions_form_v17_20250215_with_example_data"
	p := read(v17+".json", Options{})
	warnings := strings.Join(p.Warnings, "\n")
	for _, trap := range []string{"shifted by one", "says UTM", "swapped"} {
		if !strings.Contains(warnings, trap) {
			t.Errorf("no warning of %q in %s", trap, warnings)
		}
	}
	// The mean is from an independent reader.
	if first := p.Turbines[0]; len(p.Turbines) != 10 || !p.Geographic || first.Name != "97" ||
		math.Abs(windstat.MeanSpeed(first.Climate.Sectors)-8.5116) > 2e-4 {
		t.Errorf("%d turbines, the first %+v", len(p.Turbines), first)
	}
	if c := p.Turbines[0].Climate; c.CCT != 1.05 || math.Abs(c.ExtremeTI.At(0, 15)-0.375) > 5e-4 {
		t.Error(c.CCT, c.ExtremeTI)
	}
	// The workbook's own Weibull scales for this mast are 8.8717 at 0° and 9.6234 at 330°.
	mast := read(v17+".json", Options{Location: "Gobblers Knob West"}).Climate.Sectors
	if math.Abs(mast[0].A/8.8717-1) > 0.03 || math.Abs(mast[11].A/9.6234-1) > 0.03 {
		t.Errorf("scales %g and %g", mast[0].A, mast[11].A)
	}
	flat := func(p *plant.Plant) (values []float64) {
		for _, turbine := range p.Turbines {
			c := turbine.Climate
			values = append(values, turbine.X, turbine.Y, c.V50, c.Height, p.Types[turbine.Type].Diameter)
			values = append(append(values, c.CCT), c.ExtremeTI.Value...)
			for _, sector := range c.Sectors {
				values = append(append(values, sector.Direction, sector.Frequency), sector.Shares...)
			}
			for _, key := range []string{"ti", plant.TIStd, "shear", "inflow_angle", "air_density"} {
				values = append(values, c.Conditions[key].Value...)
			}
		}
		return values
	}
	want := flat(p)
	for _, name := range []string{v17 + ".xlsx",
		"older/site_suitability_input_conditions_form_v16_20240305_with_example_data.json"} {
		other := read(name, Options{})
		if bearing(p)+bearing(other) != "" || other.Caveats != nil || other.Doubts != nil {
			t.Error(name, bearing(p), bearing(other), other.Caveats, other.Doubts)
		}
		got := flat(other)
		for i := range want {
			if len(got) != len(want) || math.Abs(got[i]-want[i]) > 1e-9 {
				t.Fatalf("%s differs in value %d of %d: %g, not %g", name, i, len(got), got[i], want[i])
			}
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add([]byte(small))
	f.Fuzz(func(t *testing.T, data []byte) {
		if _, err := Parse("f", []byte(string(data)), Options{}); err != nil && !strings.HasPrefix(err.Error(), "f") {
			t.Fatalf("the error names no file: %v", err)
		}
	})
}
