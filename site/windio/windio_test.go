package windio

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/load-response/lrm/internal/sharedtest"
)

const farm = `
wind_farm:
  layouts: [{coordinates: {x: [0, 750], y: [0, 0]}, turbine_types: [0, 1]}]
  turbine_types:
    0: {rotor_diameter: 100, hub_height: 100, performance: {Ct_curve: {Ct_values: [0.8, 0.2], Ct_wind_speeds: [4, 25]}}}
    1: {rotor_diameter: 120, hub_height: 400}
site:
  bathymetry: !include depths.nc
  energy_resource:
    wind_resource:
      `

const weibull = "{wind_direction: [0, 180], sector_probability: {data: [0.25, 0.75], dims: [wind_direction]}, " +
	"weibull_k: {data: 2, dims: []}, "

var resources = []struct{ text, want string }{
	{weibull + "weibull_a: {data: [8, 10], dims: [wind_direction]}, shear: {alpha: 0.5, h_ref: 100}}",
		"T2 400 [{0 0.25 16 2 [] []} {180 0.75 20 2 [] []}]"},
	{weibull + "weibull_a: {data: [[8, 9], [10, 11]], dims: [wind_direction, wind_turbine]}}",
		"T2 400 [{0 0.25 9 2 [] []} {180 0.75 11 2 [] []}]"},
	{weibull + "x: [0, 1000], y: [0, 10], weibull_a: {data: [[8, 1], [12, 1]], dims: [x, y]}}",
		"T2 400 [{0 0.25 11 2"},
	{weibull + "height: [100, 1600], weibull_a: {data: [8, 12], dims: [height]}}",
		"T2 400 [{0 0.25 10 2"},
	{weibull + "x: [0, 500], weibull_a: {data: [8, 12], dims: [x]}}",
		"turbine T2: it stands at (750, 0), outside the resource, which is a grid"},
	{weibull + "weibull_a: {data: [8, 9, 10], dims: [wind_direction]}}",
		"weibull_a has 3 values over wind_direction, which has 2"},
	{weibull + "weibull_a: {data: 8}, reference_height: 50}",
		"T2 50 [{0 0.25 8 2"},
	{weibull + "weibull_a: {data: 8}, reference_height: 100, shear: {alpha: 0.5, h_ref: 1}}",
		"T2 400 [{0 0.25 16 2"},
	{weibull + "wind_turbine: [T2, T1], weibull_a: {data: [8, 9], dims: [wind_turbine]}}",
		"T2 400 [{0 0.25 8 2"},
	{"{wind_direction: [0, 180], wind_speed: [4, 8], " +
		"probability: {data: [[0.125, 0.25], [0.375, 0.25]], dims: [wind_speed, wind_direction]}}",
		"[2 6 10] [0.25 0.75]}"},
	{"{time: ['2024-01-01T00:00:00Z', '2024-01-01T00:10:00Z'], wind_speed: [5, 6], wind_direction: [0, 359]}",
		"2 of its 2 records are used"},
	{"{time: [a, b], wind_speed: [5, 6], wind_direction: [0, null]}", "derived from 2 of the resource's 2 records"},
}

func TestResources(t *testing.T) {
	for _, resource := range resources {
		p, err := Parse("f", []byte(farm+resource.text), Options{})
		got := fmt.Sprint(err)
		if err == nil {
			second := p.Turbines[1]
			got = fmt.Sprint(second.Name, " ", second.Climate.Height, second.Climate.Sectors, p.Notes, p.Warnings)
		}
		if !strings.Contains(got, resource.want) {
			t.Errorf("%s\ngives %s", resource.text, got)
		}
	}
}

func ExampleParse() {
	p, err := Parse("system.yaml", []byte(farm+"!include wind.nc"), Options{LayoutOnly: true})
	if err != nil {
		panic(err)
	}
	for _, turbine := range p.Turbines {
		fmt.Println(turbine.Name, turbine.X, p.Types[turbine.Type].Diameter)
	}
	// Output:
	// T1 0 100
	// T2 750 120
}

func TestPublicFiles(t *testing.T) {
	for name, want := range map[string]string{
		"iea740_borssele/ROWP_Regular_System.yaml":                                      "74 T1 198 119 12 0.06 0.08",
		"iea740_borssele/ROWP_Irregular_System.yaml":                                    "74 T1 198 119 12 0.06 0.08",
		"windio/examples/wind_energy_system/IEA37_case_study_4_wind_energy_system.yaml": "81 T1 198 119 360 0.075",
		"windio/examples/wind_energy_system/flow_example_weibull_pdf.yaml":              "25 ",
		"windio/examples/plant_wind_farm/multiple_types.yaml":                           "25 WT01 240 150",
	} {
		path := sharedtest.Path(t, "data/sites/"+name)
		data, _ := os.ReadFile(path)
		p, err := Parse(path, data, Options{})
		if err != nil || !Is(data) {
			t.Fatal(name, err)
		}
		kind := p.Types[p.Turbines[0].Type]
		got := fmt.Sprint(len(p.Turbines), " ", p.Turbines[0].Name, " ", kind.Diameter, kind.HubHeight)
		if c := p.Climate; c != nil {
			got += fmt.Sprintf(" %d %.3g %s", len(c.Sectors), c.Conditions["ti"].At(0, 15),
				strings.Trim(fmt.Sprint(c.Conditions["shear"].Value), "[]"))
		}
		if !strings.HasPrefix(got, want) {
			t.Errorf("%s: %s", name, got)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, resource := range resources {
		f.Add(farm + resource.text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		// Without includes the fuzzer reads no file of this machine.
		if _, err := Parse("f", []byte(strings.ReplaceAll(text, "!", "")), Options{}); err != nil &&
			!strings.HasPrefix(err.Error(), "f") {
			t.Fatalf("the error names no file: %v", err)
		}
	})
}
