package site

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/load-response/lrm/internal/wind"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/models/reference"
)

func towerBase(r *Result) SensorResult {
	sensors := r.Turbines[0].Sensors
	return sensors[slices.IndexFunc(sensors, func(s SensorResult) bool { return s.Name == "TwrBsMfa" })]
}

func lacks(t testing.TB, lines []string, unwanted string) {
	t.Helper()
	if strings.Contains(strings.Join(lines, "\n"), unwanted) {
		t.Errorf("%q is mentioned in %q", unwanted, lines)
	}
}

func TestTheMonopileBringsItsIdlingModel(t *testing.T) {
	s := loadSea(t, "")
	r := loadsOf(t, s)
	if len(r.Models) != 2 || r.Models[1].Name != "iea15mw-monopile-idling" || r.Verdict.Extrapolated {
		t.Fatalf("got %+v and %q", r.Models, r.Warnings)
	}
	lacks(t, r.Warnings, "idling")
	always := loadsOf(t, set(t, s, "availability", "1"))
	stopped := loadsOf(t, loadSea(t, "sector_management: [{directions: [0, 36], mode: stop}]", "availability", "1"))
	if towerBase(r).DEL <= towerBase(always).DEL {
		t.Error("downtime does not raise the tower's load")
	}
	allNear(t, "a tenth stopped against a tenth unavailable", allDELs(stopped), allDELs(r), 1e-9)
	allNear(t, "the evaluator", values(t, prepare(t, s, false), DEL, []float64{0, 0}), allDELs(r), 1e-9)

	// A copy of the model, as from a saved file, brings it too.
	builtIn, _ := reference.Open("iea15mw-monopile")
	copied := s.Clone()
	copied.Model = Source{}
	copied.Model.Model, _ = models.Decode(builtIn.Encode())
	allNear(t, "a copy", allDELs(loadsOf(t, copied)), allDELs(r), 0)

	without := loadsOf(t, set(t, s, "idling_model", "none"))
	mentions(t, without.Verdict.Caveats, "downtime and stops are taken as harmless")
	if towerBase(without).DesignDEL >= towerBase(r).DesignDEL {
		t.Error("the design loads hold no idling")
	}
	// With the production model in its place, downtime changes nothing.
	own := set(t, s, "idling_model", "iea15mw-monopile")
	allNear(t, "the site's own", allDELs(loadsOf(t, own)), allDELs(loadsOf(t, set(t, own, "availability", "1"))), 1e-9)
}

func TestTheMonopilesDesignClimateHasAnIndexOfOne(t *testing.T) {
	s, err := Load(writeFiles(t, "site.yaml", "model: iea15mw-monopile\nstructure: iea15mw\nfoundation: clamped\n"+
		"wind: {weibull: {a: 11.28379167, k: 2}}\nturbulence: {iref: 0.14}\nconditions: {shear: 0.14}"))
	if err != nil {
		t.Fatal(err)
	}
	r := loadsOf(t, s)
	for _, sensor := range r.Turbines[0].Sensors {
		near(t, sensor.Name, sensor.LoadIndex, 1, 5e-3)
	}
	if r.Verdict.Extrapolated {
		t.Errorf("got %q", r.Warnings)
	}
	mentions(t, loadsOf(t, set(t, s, "wave_misalignment", "30")).Verdict.Caveats, "has the waves along the wind")
}

func TestDowntimeOffshoreIsNoSilentBenefit(t *testing.T) {
	const caveat = "downtime and stops are taken as harmless"
	s := loadSea(t, "", "model", "iea15mw")
	mentions(t, loadsOf(t, s).Verdict.Caveats, "such as iea15mw-monopile")
	mentions(t, prepare(t, s, false).Warnings(), caveat)
	stopped := loadSea(t, "sector_management: [{directions: [0, 36], mode: stop}]",
		"model", "iea15mw", "availability", "1")
	mentions(t, loadsOf(t, stopped).Verdict.Caveats, caveat)
	lacks(t, loadsOf(t, set(t, s, "availability", "1")).Warnings, caveat)
	lacks(t, loadsOf(t, set(t, s, "model", "iea3.4mw")).Warnings, caveat)
}

// The soils and OpenFAST's frequencies on them are those of examples/iea15mw-monopile/CATALOGUE.md.
func TestSoilGivesTheModelTheFrequencyThatOpenFASTFinds(t *testing.T) {
	onSoil := func(flexibility float64) *Result {
		s := loadSea(t, fmt.Sprintf("structure: iea15mw\nfoundation: {lateral: %g, coupling: %g, rocking: %g}",
			2e9/flexibility, -2.6e10/flexibility, 5.5e11/flexibility), "design.natural_frequency", "0.14")
		delete(s.Conditions, "natural_frequency")
		return assess(t, s)
	}
	for flexibility, frequency := range map[float64]string{1.833: "0.14001", 1.183: "0.14995", 0.0065: "0.1735"} {
		r := onSoil(flexibility)
		allNear(t, frequency, allDELs(r), allDELs(loadsOf(t, loadSea(t, "", "natural_frequency", frequency))), 2e-3)
		lacks(t, r.Warnings, "beyond the load model's range")
	}
	r := onSoil(2.4)
	mentions(t, r.Verdict.Caveats, "beyond the load model's range")
	if r.Verdict.Status == Suitable || !r.Verdict.Extrapolated {
		t.Errorf("got %+v", r.Verdict)
	}
	stiff := assess(t, loadSea(t, "", "natural_frequency", "0.19", "availability", "1"))
	if stiff.Verdict.Status != Unproven {
		t.Errorf("got %+v", stiff.Verdict)
	}
}

func TestAFarTurbineIsToldTheNearestModel(t *testing.T) {
	s := loadSea(t, "", "model", "iea15mw")
	small := loadsOf(t, set(t, s, "turbine.diameter", "120", "turbine.hub_height", "100")).Verdict.Caveats
	mentions(t, small, "the nearest built-in model is iea3.4mw")
	mentions(t, small, "lrm init DIR --openfast MAIN.fst")
	mentions(t, loadsOf(t, set(t, s, "turbine.diameter", "284")).Warnings, "no built-in model is nearer")
	mentions(t, loadsOf(t, set(t, s, "model", "iea3.4mw", "turbine.diameter", "220")).Warnings, "model is iea15mw,")
	lacks(t, loadsOf(t, set(t, s, "turbine.diameter", "236")).Warnings, "lrm init")
}

// The realised sigma of iea15mw's runs was these shares of the nominal one. A site that is measured
// as class IC needs that much more nominal turbulence. Run with -v for docs/methods/validation.md.
func TestWhatNominalTurbulenceMeansForTheLoads(t *testing.T) {
	realised := wind.Curve{Speed: []float64{5, 11.5, 20.5}, Value: []float64{0.86, 0.93, 0.95}}
	raised := func(iref float64) string {
		var speeds, values []string
		for speed := 3.0; speed <= 25; speed++ {
			speeds, values = append(speeds, fmt.Sprint(speed)), append(values, fmt.Sprint(iref/realised.At(speed)))
		}
		return fmt.Sprintf("{speed: [%s], value: [%s]}", strings.Join(speeds, ", "), strings.Join(values, ", "))
	}
	s, err := Load("../examples/sites/class-ic.yaml")
	if err != nil {
		t.Fatal(err)
	}
	r := loadsOf(t, s)
	if r.Models[0].Turbulence != models.Nominal || !strings.Contains(r.Models[0].Notice, "by up to 9 %") {
		t.Errorf("got %+v", r.Models)
	}
	var most float64
	for o, after := range loadsOf(t, set(t, s, "iref", raised(0.12), "design.iref", raised(0.14))).Turbines[0].Sensors {
		before := r.Turbines[0].Sensors[o]
		load, index := after.DEL/before.DEL-1, after.LoadIndex/before.LoadIndex-1
		t.Logf("%-10s DEL %+.1f %%, index %+.1f %%", after.Name, 100*load, 100*index)
		if most = max(most, load); load < 0 || math.Abs(index) > 0.01 {
			t.Errorf("%s changes by %.3f, and its index by %.3f", after.Name, load, index)
		}
	}
	near(t, "the largest rise", most, 0.09, 0.05)
}
