package structure

import (
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/load-response/lrm/internal/sharedtest"
	"github.com/load-response/lrm/structure/foundation"
	"github.com/load-response/lrm/structure/frame"
)

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s = %.9g, want %.9g within %g", what, got, want, tolerance)
	}
}

func load(t *testing.T, path string) *Structure {
	t.Helper()
	s, err := Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// mustEncode fails on a result that holds a NaN or an infinity.
func mustEncode(t *testing.T, r *Result) {
	t.Helper()
	if _, err := json.Marshal(r); err != nil {
		t.Fatal(err)
	}
}

func analyse(t *testing.T, path string, options Options) *Result {
	t.Helper()
	r, err := load(t, path).Analyse(t.Context(), options)
	if err != nil {
		t.Fatal(err)
	}
	mustEncode(t, r)
	return r
}

// The tower of Isaksson (2018), with values recomputed independently from its inputs.
func TestTowerOnSoil(t *testing.T) {
	for modulus, want := range map[float64][4]float64{
		0:    {0.3324, 2.2781, 5.055, 0.3513},
		20e6: {0.3168, 2.169, 4.716, 0.3851},
		2e6:  {0.2335, 1.752, 3.807, 0.6887},
	} {
		soil := foundation.Clamped()
		if modulus > 0 {
			soil, _ = foundation.GravityBase{
				Radius:       12.5,
				Eccentricity: 0.6,
				Soil:         foundation.Soil{ShearModulus: modulus, Poisson: 0.3},
			}.Foundation()
		}
		s, _ := load(t, "nrel5mw-gravity").At(Position{Foundation: soil})
		r, err := s.Analyse(t.Context(), Options{})
		if err != nil {
			t.Fatal(err)
		}
		var got []float64
		for _, mode := range r.Modes {
			if mode.Direction == frame.ForeAft {
				got = append(got, mode.Frequency)
			}
		}
		for i, v := range append(got[:3], r.Static.Point.Value[0]) {
			near(t, fmt.Sprintf("G = %g, value %d", modulus, i+1), v, want[i], 5e-4)
		}
	}
}

// OpenFAST gives this turbine a side-side peak at 0.177 Hz, and its definition states 0.17 Hz.
func TestBuiltInTurbine(t *testing.T) {
	r := analyse(t, "iea15mw", Options{})
	near(t, "side-side frequency", r.Frequencies[1], 0.177, 0.03)
	near(t, "stiffness of the pile", r.Reduction.Stiffness[0][0], 3.537284e8, 1e-4)
	if len(r.Warnings) > 0 || !r.Resonance.Passed {
		t.Error(r.Warnings, r.Resonance)
	}
}

func pileFile(t *testing.T, pile string) string {
	return sharedtest.File(t, "pile.yaml", `
element_length: 1
top: {mass: 3e5}
tower: [{z: [10, 80], diameter: [6, 4], thickness: 0.03}]
pile: `+pile)
}

func firstAt(t *testing.T, path string, depth float64) float64 {
	t.Helper()
	s, err := load(t, path).At(Position{WaterDepth: depth})
	if err != nil {
		t.Fatal(err)
	}
	bending, err := s.FirstBending(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return bending[0]
}

func TestWaterDepth(t *testing.T) {
	const upper = `{z: [-10, 10], diameter: [7, 6], thickness: 0.06}`
	drawn := pileFile(t, `[{z: [-30, -10], diameter: [8, 7], thickness: 0.07}, `+upper+`]`)
	for depth, same := range map[float64]string{
		42: `[{z: [-42, -30], diameter: 8, thickness: 0.07}, {z: [-30, -10], diameter: [8, 7], thickness: 0.07}, ` +
			upper + `]`,
		20: `[` + upper + `, {z: [-10, -20], diameter: [7, 7.5], thickness: 0.07}]`,
		10: `[` + upper + `]`,
		4:  `[{z: [-4, 10], diameter: [6.7, 6], thickness: 0.06}]`,
	} {
		near(t, fmt.Sprint("frequency at depth ", depth), firstAt(t, drawn, depth),
			firstAt(t, pileFile(t, same), 0), 1e-6)
	}

	portal, _ := filepath.Abs("testdata/portal.dat")
	s, err := load(t, sharedtest.File(t, "a.yaml", "top: {mass: 1e5}\nsubstructure: "+portal)).At(
		Position{WaterDepth: 26})
	if err != nil || len(s.Warnings()) != 1 || !strings.Contains(s.Warnings()[0], "as drawn, for 20 m") {
		t.Errorf("a jacket at another depth: %v, %q", err, s.Warnings())
	}
	if _, err := load(t, portal).FirstBending(t.Context()); err == nil {
		t.Error("a substructure alone was accepted as a turbine")
	}
}

// Under a heavy top mass a uniform tower bends as under a force, 1.5x² - 0.5x³, however its foot moves.
func TestElastoDyn(t *testing.T) {
	s := load(t, sharedtest.File(t, "a.yaml", `
beam: euler-bernoulli
top: {mass: 1e9}
pile: [{z: [-20, 10], diameter: 6, thickness: 0.06}]
tower: [{z: [10, 40], diameter: 5, thickness: 0.03}, {z: [40, 90], diameter: 5, thickness: 0.03}]
foundation: {lateral: 2.84e9, coupling: -1.56e10, rocking: 1.93e11}`))
	path := filepath.Join(t.TempDir(), "tower.dat")
	if err := s.WriteElastoDyn(t.Context(), path); err != nil {
		t.Fatal(err)
	}
	values := map[string]float64{}
	for line := range strings.Lines(readText(t, path)) {
		fields := strings.Fields(line)
		values[fields[1]], _ = strconv.ParseFloat(fields[0], 64)
	}
	for _, shape := range []string{"TwFAM1Sh", "TwSSM1Sh", "TwFAM2Sh", "TwSSM2Sh"} {
		sum := 0.0
		for p, want := range []float64{1.5, -0.5, 0, 0, 0} {
			got := values[fmt.Sprintf("%s(%d)", shape, p+2)]
			sum += got
			if strings.Contains(shape, "1") && math.Abs(got-want) > 1e-3 {
				t.Errorf("%s(%d) = %g, want %g", shape, p+2, got, want)
			}
		}
		near(t, shape+" at the top", sum, 1, 1e-6)
	}
	near(t, "stations", values["NTwInpSt"], 4, 0)
	near(t, "height of the station with the tube's mass", values[fmt.Sprintf("%.6e", 7850*math.Pi*4.97*0.03)], 1, 0)
}

func TestResonance(t *testing.T) {
	rotor := Rotor{MinRPM: 6, MaxRPM: 12} // 0.1 to 0.2 Hz, and 0.3 to 0.6 Hz
	for _, c := range []struct {
		bending   Bending
		clearance float64
		nearest   string
	}{
		{Bending{0.24, 0.25}, 1 - 0.25/0.3, "3P"}, {Bending{0.21, 0.22}, 0.05, "1P"}, {Bending{0.26, 0.28},
			1 - 0.28/0.3, "3P"},
		{Bending{0.19, 0.19}, -0.05, "1P"}, {Bending{0.08, 0.08}, 0.2, "1P"}, {Bending{0.9, 0.9}, 0.5, "3P"},
	} {
		got, err := rotor.Check(c.bending, 0.1)
		if err != nil || got.Nearest != c.nearest || got.Passed != (c.clearance > 0.1) {
			t.Fatalf("%v: %+v, %v", c.bending, got, err)
		}
		near(t, "clearance", got.Clearance, c.clearance, 1e-12)
	}
}

func TestFileErrors(t *testing.T) {
	const tower = "tower: [{z: [0, 80], diameter: 5, thickness: 0.03}]\n"
	for want, text := range map[string]string{
		"tower section 1 has zero length": "tower: [{z: [5, 5], diameter: 5, thickness: 0.03}]",
		"tower 1 ends at z = 40 m and tower 2 starts at 41 m": "tower: [{z: [0, 40], diameter: 5, thickness: " +
			"0.03}, {z: [41, 80], diameter: 5, thickness: 0.03}]",
		"member tower 1 has diameter 5 m and wall thickness 30": "tower: [{z: [0, 80], diameter: 5, thickness: 30}]",
		"unsupported member type":                               tower + "beam: cable",
		"give young and shear in Pa":                            tower + "material: {young: 210}",
		"not positive definite: the coupling term": tower + "foundation: {lateral: 1e9, coupling: " +
			"-2e10, rocking: 1e11}",
		"needs its coupling":         tower + "foundation: {lateral: 1e9, rocking: 1e11}",
		"exactly one of":             tower + "foundation: {file: a, clamped: true}",
		"six rows of six":            tower + "foundation: {matrix: [[1]]}",
		`unknown foundation "fixed"`: tower + "foundation: fixed",
		"a water depth needs a pile": tower + "water_depth: 30",
		"close the gap": tower + "pile: [{z: [-30, -2], diameter: 6, " +
			"thickness: 0.06}]",
		"more than 50000 elements":                tower + "element_length: 1e-300",
		"needs a tower, a pile or a substructure": "name: nothing",
		"thicknes": "tower: [{z: [0, 80], diameter: 5, thicknes: 0.03}]",
	} {
		if _, err := Load(sharedtest.File(t, "a.yaml", text)); err == nil || !strings.Contains(err.Error(), want) ||
			!strings.Contains(err.Error(), "a.yaml") {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestInputsAreNeverOverwritten(t *testing.T) {
	soil := sharedtest.File(t, "pile_soil.txt",
		"2.84e9 Kxx\n2.84e9 Kyy\n1.93e11 Ktxtx\n1.93e11 Ktyty\n-1.56e10 Kxty\n1.56e10 Kytx\n")
	path := pileFile(t, "[{z: [-20, 10], diameter: 6, thickness: 0.06}]\nfoundation: {file: "+soil+"}")
	s, before := load(t, path), readText(t, soil)+readText(t, path)
	_, besideErr := s.WriteSubDyn(filepath.Join(filepath.Dir(soil), "pile.dat"), SoilFile)
	_, ownErr := s.WriteSubDyn(path, TwoBeams)
	for i, err := range []error{s.WriteSoil(soil), s.WriteElastoDyn(t.Context(), path), besideErr, ownErr} {
		if err == nil || readText(t, soil)+readText(t, path) != before {
			t.Errorf("write %d went ahead", i)
		}
	}
	if warnings := s.Warnings(); len(warnings) != 1 ||
		!strings.Contains(warnings[0], "along z or about z, where the foundation is taken as rigid") {
		t.Errorf("warnings %q", warnings)
	}
}

func TestMassesInTonnesGiveAWarning(t *testing.T) {
	const tower = "tower: [{z: [0, 87.6], diameter: [6, 3.87], thickness: [0.027, 0.019]}]\n"
	for text, want := range map[string]string{
		"top: {mass: 350e3}":                            "",
		"top: {mass: 350}":                              "not in tonnes",
		"top: {mass: 350e3}\nmaterial: {density: 7.85}": "in kg/m3",
	} {
		got := strings.Join(load(t, sharedtest.File(t, "a.yaml", tower+text)).Warnings(), "\n")
		if !strings.Contains(got, want) || want == "" && got != "" {
			t.Errorf("%s: warnings %q, want %q", text, got, want)
		}
	}
}
