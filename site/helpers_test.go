package site

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/models/modeltest"
	"github.com/load-response/lrm/site/plant"
)

type conditions = map[string]plant.Field

const (
	year         = 365 * 86400.0
	testDiameter = 100.0
)

var (
	speedInput = features.Input{Name: "U", Unit: "m/s", Quantity: features.WindSpeed}
	sigmaInput = features.Input{Name: "SigmaU", Unit: "m/s", Quantity: features.Sigma}
	tiInput    = features.Input{Name: "TI", Unit: "%", Quantity: features.TI}
	waveInput  = features.Input{Name: "Hs", Unit: "m", Quantity: features.WaveHeight}
	twoSensors = []features.Output{
		{Name: "tower", Unit: "kNm", Kind: features.DEL, Wohler: 4},
		{Name: "blade", Unit: "kNm", Kind: features.DEL, Wohler: 10},
	}
)

func testInfo(inputs ...features.Input) models.Info {
	return models.Info{
		Inputs: append([]features.Input{speedInput}, inputs...), Outputs: slices.Clone(twoSensors),
		Turbine: models.Turbine{Diameter: testDiameter, CutIn: 3, CutOut: 25,
			CT: models.Condition{Value: []float64{0.8}}},
	}
}

// simple returns a model whose two sensors both equal f of the wind speed and one more input.
func simple(info models.Info, lo, hi float64, f func(speed, second float64) float64) *models.Model {
	return modeltest.Polynomial(info, []float64{3, lo}, []float64{25, hi}, 0, func(x, y []float64) {
		y[0], y[1] = f(x[0], x[1]), f(x[0], x[1])
	})
}

func second(_, v float64) float64 { return v }

// sigmaModel has DELs equal to sigma.
func sigmaModel() *models.Model { return simple(testInfo(sigmaInput), 0, 20, second) }

// richModel has inputs of unlike scales, seed scatter, and a thrust in place of a thrust curve.
func richModel() *models.Model {
	info := testInfo(tiInput, waveInput,
		features.Input{Name: "rho", Unit: "kg/m3", Quantity: features.AirDensity},
		features.Input{Name: "Stiffness", Unit: "N/m"})
	info.Turbine.CT = models.Condition{}
	info.Outputs = append(info.Outputs,
		features.Output{Name: "Thrust", Unit: "kN", Kind: features.Mean, Quantity: features.Thrust},
		features.Output{Name: "shaft", Unit: "kNm", Kind: features.DEL, Wohler: 4.5})
	return modeltest.Polynomial(info, []float64{3, 1, 0, 1, 1e9}, []float64{25, 80, 8, 1.4, 3e9}, 0.1,
		func(x, y []float64) {
			u, ti, hs, rho, k := x[0], x[1], x[2], x[3], x[4]/1e9
			y[0] = 100 + rho*u*ti + 30*hs*k
			y[1] = 50 + 2*rho*u*ti + u*u
			y[2] = 3 * u * u * (1.2 - u/30 + 0.3*rho + ti/500)
			y[3] = 20 + u*ti/2 + 5*hs*hs
		})
}

var richConditions = conditions{
	"ti": {Speed: []float64{4, 12, 25}, Value: []float64{0.16, 0.1, 0.08}}, "ti_std": plant.Constant(0.015),
	"wave_height": {Direction: []float64{10, 100, 250}, Speed: []float64{4, 24}, Value: []float64{1, 3, 1, 2, 1.5, 5}},
	"air_density": plant.Constant(1.2), "Stiffness": plant.Constant(2e9),
}

func weibullSite(model *models.Model, a, k float64, given conditions) *Site {
	s := &Site{Conditions: given}
	s.Model.Model, s.Climate = model, &plant.Climate{Sectors: []plant.Sector{{Frequency: 1, A: a, K: k}}}
	return s
}

func constant(key string, v float64) conditions { return conditions{key: plant.Constant(v)} }

// randomFarm has an uneven rose, and turbines at least two diameters apart.
func randomFarm(model *models.Model, given conditions, turbines int, seed uint64) *Site {
	random := rand.New(rand.NewPCG(seed, 1))
	s := weibullSite(model, 10, 2, given)
	s.Climate.Sectors = nil
	for i := range 8 {
		s.Climate.Sectors = append(s.Climate.Sectors, plant.Sector{Direction: 45 * float64(i),
			Frequency: float64(i+1) / 36, A: 8 + 4*random.Float64(), K: 1.8 + random.Float64()})
	}
	for side := 5 * testDiameter * math.Sqrt(float64(turbines)); len(s.Turbines) < turbines; {
		t := plant.Turbine{X: side * random.Float64(), Y: side * random.Float64()}
		if !slices.ContainsFunc(s.Turbines, func(o plant.Turbine) bool {
			return math.Hypot(o.X-t.X, o.Y-t.Y) < 2*testDiameter
		}) {
			s.Turbines = append(s.Turbines, t)
		}
	}
	return s
}

func assess(t testing.TB, s *Site) *Result {
	t.Helper()
	r, err := Assess(t.Context(), s, Options{})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func set(t testing.TB, s *Site, pairs ...string) *Site {
	t.Helper()
	s = s.Clone()
	for pair := range slices.Chunk(pairs, 2) {
		if err := s.Set(pair[0], pair[1]); err != nil {
			t.Fatal(err)
		}
	}
	return s
}

// changeClimate changes a copy of the site's climate, which its clones share.
func changeClimate(s *Site, change func(*plant.Climate)) {
	s.Climate = new(*s.Climate)
	change(s.Climate)
}

// allDELs returns a row of sensors for each turbine.
func allDELs(r *Result) (dels []float64) {
	for _, turbine := range r.Turbines {
		for _, sensor := range turbine.Sensors {
			dels = append(dels, sensor.DEL)
		}
	}
	return dels
}

func near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s is %.10g, want %.10g (off by %.2g)", what, got, want, got/want-1)
	}
}

func allNear(t testing.TB, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) || len(got) == 0 {
		t.Fatalf("%s: %d values, want %d", what, len(got), len(want))
	}
	for i := range got {
		near(t, what, got[i], want[i], tolerance)
	}
}

func mentions(t testing.TB, lines []string, want string) {
	t.Helper()
	if !strings.Contains(strings.Join(lines, "\n"), want) {
		t.Errorf("nothing mentions %q in %q", want, lines)
	}
}

func refused(t testing.TB, s *Site, want string) {
	t.Helper()
	if _, err := Assess(t.Context(), s, Options{}); err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want one about %q", err, want)
	}
}

// lifetimeDEL is that of 20 years and 1e7 cycles, from the mean of a 1 Hz DEL^m.
func lifetimeDEL(mean, m float64) float64 { return math.Pow(20*year/1e7*mean, 1/m) }

// writeFiles writes pairs of name and content, and returns the path of the first.
func writeFiles(t testing.TB, pairs ...string) string {
	t.Helper()
	dir := t.TempDir()
	for pair := range slices.Chunk(pairs, 2) {
		if err := os.WriteFile(filepath.Join(dir, pair[0]), []byte(pair[1]), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return filepath.Join(dir, pairs[0])
}
