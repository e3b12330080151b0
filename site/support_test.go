package site

import (
	"math"
	"strings"
	"testing"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
)

// mast is a weightless tube under a point mass, which has a closed form.
const mast = `
beam: euler-bernoulli
material: {young: 2e11, density: 0}
top: {mass: 4e5}
tower: [{z: [10, 80], diameter: 5, thickness: 0.05}]
pile: [{z: [-20, 10], diameter: 5, thickness: 0.05}]
`

func mastFrequency(depth, rocking float64) float64 {
	l, rigidity := 80+depth, 2e11*math.Pi/64*(math.Pow(5, 4)-math.Pow(4.9, 4))
	return 1 / (2 * math.Pi * math.Sqrt(4e5*(l*l*l/(3*rigidity)+l*l/rocking)))
}

const supportedFarm = `
structure: mast.yaml
wind: {weibull: {a: 10, k: 2}}
wakes: none
turbulence: {sigma: 1}
conditions: {wave_period: {speed: [0, 10, 40], value: [5, 6, 12]}}
foundations: {soft: {lateral: 1e18, coupling: 0, rocking: 2e10}}
`

const listedLayout = `layout:
  - {name: A, x: 0, y: 0}
  - {name: B, x: 900, y: 0, water_depth: 35}
  - {name: C, x: 1800, y: 0, water_depth: 35, foundation: {lateral: 1e18, coupling: 0, rocking: 2e10}}
`

func supported(t *testing.T, layout string, model *models.Model) *Site {
	t.Helper()
	s, err := Load(writeFiles(t, "site.yaml", supportedFarm+layout, "mast.yaml", mast,
		"layout.csv", "name,x,y,Water depth [m],Foundation\nA,0,0,,\nB,900,0,35,clamped\nC,1800,0,35,soft\n"))
	if err != nil {
		t.Fatal(err)
	}
	s.Model.Model = model
	return s
}

func TestFrequencyReachesTheModel(t *testing.T) {
	info := testInfo(features.Input{Name: "f1", Unit: "Hz", Quantity: features.NaturalFrequency})
	info.Turbine.MinRPM, info.Turbine.MaxRPM = 6, 11
	frequencies := []float64{mastFrequency(20, math.Inf(1)), mastFrequency(35, math.Inf(1)), mastFrequency(35, 2e10)}
	for _, layout := range []string{listedLayout, "layout: {file: layout.csv}"} {
		s := supported(t, layout, simple(info, 0.1, 0.4, second))
		s.BinWidth = 22 // one bin, so that the DEL is in proportion to the model's output
		r := assess(t, s)
		for i, want := range frequencies {
			turbine := r.Turbines[i]
			near(t, "frequency", turbine.Support.Frequency, want, 1e-6)
			near(t, "DEL", turbine.Sensors[0].DEL/r.Turbines[0].Sensors[0].DEL, want/frequencies[0], 1e-6)
			allNear(t, "wave period", turbine.Support.WavePeriod[:], []float64{5.3, 9}, 1e-12)
			// 1P reaches 0.183 Hz and 3P starts at 0.3 Hz; the masts have 0.301, 0.243 and 0.192 Hz.
			if turbine.Support.Resonance.Passed != (i == 1) {
				t.Errorf("%s: %+v", turbine.Name, turbine.Support.Resonance)
			}
		}
		mentions(t, r.Warnings, "risk of resonance with the rotor at A and C")
		mentions(t, s.Inputs(), "mast.yaml")
		if text := strings.Join(r.Warnings, " "); strings.Contains(text, "differs") {
			t.Error(text)
		}
		softer := assess(t, set(t, s, "water_depth", "35", "foundation", "soft"))
		near(t, "frequency after --set", softer.Turbines[0].Support.Frequency, frequencies[2], 1e-6)
		stated := assess(t, set(t, s, "natural_frequency", "0.22"))
		near(t, "stated frequency", stated.Turbines[2].Support.Frequency, 0.22, 0)
	}
}

func TestModelWithoutFrequencySaysSo(t *testing.T) {
	info := testInfo(sigmaInput)
	info.Turbine.NaturalFrequency, info.Turbine.WaterDepth = 0.3, 20
	s := supported(t, listedLayout, simple(info, 0, 20, second))
	warnings := assess(t, s).Warnings
	mentions(t, warnings, "frequency differs from the load model's at B and C: at C, it is 0.192 Hz")
	mentions(t, warnings, "water depth differs from the load model's at B and C")
	mentions(t, warnings, "bands are not checked")

	refused(t, set(t, s, "foundation", "sotf"), `the foundation "sotf" is not under foundations`)
	refused(t, set(t, s, "water_depth", "-35"), "give a positive depth")
	refused(t, set(t, s, "water_depth", "0"), "the water depth is 0")
	s.Structure = nil
	refused(t, s, "turbine C: a foundation needs a structure")
}
