package compare

import (
	"context"
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/sharedtest"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/models/modeltest"
	"github.com/load-response/lrm/site"
)

var (
	tower = features.Output{Name: "Tower", Unit: "MNm", Kind: features.DEL, Wohler: 4}
	blade = features.Output{Name: "Blade", Unit: "MNm", Kind: features.DEL, Wohler: 10}
)

// model gives its first output the load sigma, 20 % more in a Mann box, and the others 1 + shear, all times scale.
func model(scale float64, outputs ...features.Output) *models.Model {
	info := models.Info{Outputs: outputs, Turbine: models.Turbine{Diameter: 100, CutIn: 4, CutOut: 24},
		Inputs: []features.Input{
			{Name: "U", Unit: "m/s", Quantity: features.WindSpeed},
			{Name: "Sigma", Unit: "m/s", Quantity: features.Sigma},
			{Name: "Shear", Quantity: features.Shear},
			{Name: "Box", Levels: []string{"Kaimal", "Mann"}},
		}}
	return modeltest.Polynomial(info, []float64{4, 0, 0, 0}, []float64{24, 9, 0.3, 1}, 0, func(x, y []float64) {
		for o := range y {
			y[o] = scale * (1 + x[2])
		}
		y[0] = scale * x[1] * (1 + 0.2*x[3])
	})
}

func testCase(t *testing.T, more string, settings ...string) Case {
	t.Helper()
	s, err := site.Load(sharedtest.File(t, "site.yaml",
		"design_class: IB\nwind: {weibull: {a: 10, k: 2}}\nturbulence: {iref: 0.12}\n"+
			"conditions: {shear: 0.1, Box: Kaimal}\n"+more))
	if err != nil {
		t.Fatal(err)
	}
	s.Model = site.Source{Name: "test", Model: model(1, tower, blade)}
	for _, setting := range settings {
		key, value, _ := strings.Cut(setting, "=")
		if err := s.Set(key, value); err != nil {
			t.Fatal(err)
		}
	}
	return Case{"case", s}
}

func compared(t *testing.T, a, b Case, options Options) *Result {
	t.Helper()
	r, err := Cases(t.Context(), a, b, options)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func near(t *testing.T, name string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) < 1e-6) {
		t.Errorf("%s: got %.8f, want %.8f", name, got, want)
	}
}

func warned(t *testing.T, r *Result, starts ...string) {
	t.Helper()
	for _, start := range starts {
		if !slices.ContainsFunc(r.Warnings, func(warning string) bool { return strings.HasPrefix(warning, start) }) {
			t.Errorf("no warning starts with %q: %q", start, r.Warnings)
		}
	}
}

func TestLevelsOfACategory(t *testing.T) {
	a := testCase(t, "")
	r := compared(t, a, testCase(t, "", "Box=Mann"), Options{})
	near(t, "tower load", r.Sensors[0].Load, 0.2)
	near(t, "tower damage", r.Sensors[0].Damage, 1.0736)
	near(t, "blade load", r.Sensors[1].Load, 0)
	if a.Site.Design.Class != "IB" {
		t.Errorf("the site's class became %q", a.Site.Design.Class)
	}
	warned(t, compared(t, a, a, Options{}), "the two cases have the same loads")
}

func TestTurbulenceDistributionAgainstItsMoments(t *testing.T) {
	var p90, distributed float64
	for u := 4.0005; u < 24; u += 0.001 {
		density := u * math.Exp(-u*u/100)
		p90 += density * math.Pow(0.75*u+5.6, 4)
		distributed += density * math.Pow(0.75*u+3.3, 4) * math.Gamma(1+4/(0.27*u+1.4))
	}
	r := compared(t, testCase(t, ""), testCase(t, "", "turbulence.model=weibull"), Options{})
	near(t, "damage", r.Sensors[0].Damage, distributed/p90-1)
}

func TestUnitsAndCyclesAreConverted(t *testing.T) {
	b := testCase(t, "lifetime: {n_eq: 600}")
	b.Site.Model.Model = model(1100, features.Output{Name: "TOWER", Unit: "kNm", Kind: features.DEL, Wohler: 4})
	r := compared(t, testCase(t, ""), b, Options{})
	near(t, "load", r.Sensors[0].Load, 0.1)
	warned(t, r, "left out, because only case A has them: Blade", "the DELs of case B are converted")

	r = compared(t, testCase(t, ""), testCase(t, "lifetime: {years: 30}"), Options{})
	near(t, "damage of a longer life", r.Sensors[1].Damage, 0.5)
	warned(t, r, "case A lasts 20 years and case B 30")
}

func TestOneSiteServesModelsWithOtherInputs(t *testing.T) {
	info := model(1, tower).Info()
	info.Inputs = info.Inputs[:2]
	b := testCase(t, "")
	b.Site.Model.Model = modeltest.Polynomial(info, []float64{4, 0}, []float64{24, 9}, 0, func(x, y []float64) {
		y[0] = 0.9 * x[1]
	})
	r := compared(t, testCase(t, ""), b, Options{})
	near(t, "load", r.Sensors[0].Load, -0.1)
	warned(t, r, "case B: the model has no input Box")
	if _, err := Cases(t.Context(), b, b, Options{}); err == nil {
		t.Error("a condition that neither model has was accepted")
	}
}

func TestUnlikeSensorsAreNotCompared(t *testing.T) {
	b := testCase(t, "")
	b.Site.Model.Model = model(1, features.Output{Name: "Tower", Unit: "kN", Kind: features.DEL, Wohler: 4},
		features.Output{Name: "Blade", Unit: "MNm", Kind: features.DEL, Wohler: 12})
	_, err := Cases(t.Context(), testCase(t, ""), b, Options{})
	if err == nil || !strings.Contains(err.Error(), "cannot convert [kN] to [MNm]") ||
		!strings.Contains(err.Error(), "10 in case A and 12 in case B") {
		t.Errorf("got %v", err)
	}
}

func TestFarmTakesTheHighestLoadOrOneTurbine(t *testing.T) {
	const row = "turbine: {ct: 0.8}\nlayout: [{name: far, x: -9000, y: 0}, {name: west, x: 0, y: 0}, " +
		"{name: middle, x: 500, y: 0}, {name: east, x: 1000, y: 0}]"
	alone, farm := testCase(t, ""), testCase(t, row)
	if c := compared(t, alone, farm, Options{}).Sensors[0]; c.TurbineA != "" || c.TurbineB != "middle" ||
		c.Load < 0.01 {
		t.Errorf("the highest load: %+v", c)
	}
	near(t, "beyond the wakes", compared(t, alone, farm, Options{Turbine: "far"}).Sensors[0].Load, 0)
	if _, err := Cases(t.Context(), alone, alone, Options{Turbine: "far"}); err == nil {
		t.Error("a turbine that neither case has was accepted")
	}
	if _, err := Cases(t.Context(), alone, farm, Options{Turbine: "midle"}); err == nil ||
		!strings.Contains(err.Error(), `did you mean "middle"`) {
		t.Errorf("got %v", err)
	}
}

func TestSweep(t *testing.T) {
	a, sweep := testCase(t, ""), Sweep{"shear", []string{"0.1", "0.21", "0.65"}}
	held := compared(t, a, a, Options{Sweep: sweep, HoldFirst: true})
	both := compared(t, a, testCase(t, "", "Box=Mann"), Options{Sweep: sweep})
	for i, want := range []float64{0, 0.1, 0.5} {
		near(t, "against the site as it is", held.Steps[i].Sensors[1].Load, want)
		near(t, "with both swept", both.Steps[i].Sensors[1].Load, 0)
		near(t, "its load", both.Steps[i].Sensors[1].A/held.Steps[i].Sensors[1].A-1, want)
	}
	warned(t, held, "case B at shear=0.65: extrapolation")
	warned(t, both, "at shear=0.65: extrapolation")

	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Cases(ctx, a, a, Options{Sweep: sweep}); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}

var sweeps = map[string]string{
	"shear=-0.3:0.1:0.1":      "-0.3 -0.2 -0.1 0 0.1",
	"ti = 14% : 9% : -2%":     "14% 12% 10%",
	"Box=Kaimal, Mann":        "Kaimal Mann",
	`model=C:\a.lrm,D:\b.lrm`: `C:\a.lrm D:\b.lrm`,
	"shear":                   "",
	"=1,2":                    "",
	"shear=0.1,,0.2":          "",
	"shear=0:1":               "",
	"shear=0:1:0":             "",
	"shear=1:0:0.1":           "",
	"ti=5%:10%:1":             "",
	"shear=0:1:1e-300":        "",
	"shear=0:NaN:1":           "",
}

func TestParseSweep(t *testing.T) {
	for text, want := range sweeps {
		if s, err := ParseSweep(text); (err != nil) != (want == "") ||
			err == nil && strings.Join(s.Values, " ") != want {
			t.Errorf("%s: got %q, %v; want %q", text, s.Values, err, want)
		}
	}
}

func FuzzParseSweep(f *testing.F) {
	for text := range sweeps {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if s, err := ParseSweep(text); err == nil &&
			(s.Key == "" || len(s.Values) == 0 || len(s.Values) > maxSteps || slices.Contains(s.Values, "")) {
			t.Errorf("%q gives %+v", text, s)
		}
	})
}
