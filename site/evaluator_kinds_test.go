package site

import (
	"math"
	"slices"
	"testing"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/models/modeltest"
	"github.com/load-response/lrm/site/plant"
)

// angleModel was trained on wakes up to an angle to either side.
func angleModel(widest float64) *models.Model {
	info := testInfo(spacingInput, features.Input{Name: "Angle", Unit: "deg", Quantity: features.WakeDirection})
	return modeltest.Polynomial(info, []float64{3, 3, -widest}, []float64{25, 10, widest}, 0, func(x, y []float64) {
		y[0], y[1] = x[0]+(11-x[1])*(1.1-x[2]*x[2]/widest/widest), 100-x[1]+10*x[2]/widest
	})
}

// otherKinds varies two sites of [evaluatorSites] in the wake method, the model and the operation.
func otherKinds(t testing.TB, plain, mixed *Site) map[string]*Site {
	managed := plain.Clone()
	managed.Idling.Model = sigmaModel()
	managed.SectorManagement = []SectorRule{
		{Turbines: []string{"T1", "T4", "T6"}, Directions: [2]float64{310.3, 100.6}, Speeds: [2]float64{6, 14}},
		{Turbines: []string{"T2", "T4", "T7"}, Directions: [2]float64{60.2, 250.5}, Speeds: [2]float64{9.5, 0},
			Conditions: constant("Stiffness", 1.2e9), CT: plant.Constant(0.4)},
	}
	angle := set(t, randomFarm(angleModel(30), nil, 6, 8), "design_class", "IA", "wind.bin_width", "4")
	wide := angle.Clone()
	wide.Model.Model = angleModel(90)
	wide.SectorManagement = []SectorRule{{Turbines: []string{"T2"}, Directions: [2]float64{20.4, 200.3}}}
	beside := plain.Clone()
	beside.Turbines, beside.Neighbours = beside.Turbines[:5], beside.Turbines[5:]
	return map[string]*Site{
		"effective":         set(t, plain, "wakes", "effective"),
		"effective, mixed":  set(t, mixed, "wakes", "effective"),
		"effective, always": set(t, plain, "wakes", "effective", "large_farm", "on"),
		"managed":           managed,
		"managed, always":   set(t, managed, "large_farm", "on"),
		"effective managed": set(t, managed, "wakes", "effective"),
		"angle":             angle,
		"wide angle":        wide,
		"neighbours":        beside,
	}
}

func TestEvaluatorJoinsTheSensorsOfAllTypes(t *testing.T) {
	s := evaluatorSites(t)["plain"]
	s.Machines, s.Turbines[0].Type = map[string]Machine{"small": {Model: Source{Model: sigmaModel()}}}, "small"
	e := prepare(t, s, false)
	if sensors := e.Sensors(); len(sensors) != 3 || sensors[2].Name != "shaft" {
		t.Fatal(sensors)
	}
	got := slices.Repeat([]float64{-1}, e.size())
	if err := e.Values(got, DEL, e.Layout()); err != nil {
		t.Fatal(err)
	}
	allNear(t, "DELs", got, slices.Insert(allDELs(assess(t, s)), 2, 0), 1e-5)
	checkLayoutGradients(t, "two models", e)
}

func TestEvaluatorFindsWhatWakesTakeOutsideTheDomain(t *testing.T) {
	for _, method := range []string{"direction", "effective"} {
		// Frandsen's wake at 5 D takes the intensity from 10 to 19.5 %, and the effective ones are 11.6 and 14.7 %.
		s := set(t, pair(5), "wakes", method)
		s.Model.Model = simple(testInfo(tiInput), 0, 13, second)
		e, got := prepare(t, s, false), make([]float64, 4)
		want := []float64{0, 1}
		if method == "direction" {
			for i, m := range []float64{4, 10} {
				waked := 0.06 * math.Pow(1.9503, m)
				want[i] = waked / (waked + 0.94)
			}
		}
		if err := e.Outside(got, e.Layout()); err != nil {
			t.Fatal(err)
		}
		allNear(t, method, got[:2], want, 2e-3)
		if err := e.Outside(got, []float64{0, 0, 1500, 0}); err != nil || slices.Max(got) != 0 {
			t.Errorf("%s: far apart the shares are %v, %v", method, got, err)
		}
	}
}

func TestEvaluatorIsFiniteAtCoincidentTurbines(t *testing.T) {
	for name, s := range evaluatorSites(t) {
		for _, smooth := range []bool{false, true} {
			e := prepare(t, s, smooth)
			pair := e.Layout()
			copy(pair, pair[2:4])
			for _, xy := range [][]float64{pair, make([]float64, len(pair))} {
				dst, jac := make([]float64, e.size()), make([]float64, e.size()*len(xy))
				err := e.Jacobian(dst, jac, LoadIndex, xy)
				if err != nil || !numeric.AllFinite(append(dst, jac...)...) {
					t.Errorf("%s, smooth %v: %v, %v", name, smooth, err, dst)
				}
			}
		}
	}
}
