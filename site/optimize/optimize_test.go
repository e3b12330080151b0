package optimize

import (
	"context"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/site"
)

// withLoads has a prevailing wind, and a boundary in the shape of an L.
const withLoads = `model: iea15mw
design_class: IB
wind:
  sectors:
    - {direction: 0, frequency: 0.15, a: 9, k: 2.2}
    - {direction: 90, frequency: 0.15, a: 9, k: 2.2}
    - {direction: 180, frequency: 0.2, a: 10, k: 2.2}
    - {direction: 270, frequency: 0.5, a: 12, k: 2.2}
turbulence: {ti: 0.08, ti_std: 0.015}
conditions: {shear: 0.1, air_density: 1.225, inflow_angle: 0, yaw_error: 0, wave_height: 2, wave_period: 8}
layout: {grid: {rows: 2, columns: 3, spacing: 3.5D}}
boundary:
  polygon: [[0, 0], [2600, 0], [2600, 1200], [1200, 1200], [1200, 2600], [0, 2600]]
  exclusions: [{circle: {x: 2600, y: 0, radius: 300}}]
`

const modelless = `turbine: {diameter: 100, hub_height: 100, cut_in: 4, cut_out: 25, ct: 0.8,
  power: {rated: 3, rated_speed: 11}}
wind: {constant_speed: 9, sectors: [{direction: 270, frequency: 1}]}
`

func load(t testing.TB, text string) *site.Site {
	t.Helper()
	path := filepath.Join(t.TempDir(), "site.yaml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	s, err := site.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func run(t testing.TB, s *site.Site, options Options) *Result {
	t.Helper()
	r, err := Run(t.Context(), s, options)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func closest(l Layout) float64 {
	least := math.Inf(1)
	for i, a := range l.Turbines {
		for _, b := range l.Turbines[:i] {
			least = min(least, math.Hypot(a.X-b.X, a.Y-b.Y))
		}
	}
	return least
}

func indexOf(l Layout, component features.Component) float64 {
	for _, c := range l.Components {
		if c.Component == component {
			return c.LoadIndex
		}
	}
	return math.NaN()
}

// studyEnergy is that of IEA Wind Task 37's first case study, from the formulas of Baker and others (2019).
func studyEnergy(l Layout) (energy float64) {
	shares := []float64{25, 24, 29, 36, 63, 65, 100, 122, 63, 38, 39, 83, 213, 46, 32, 22}
	for d, share := range shares {
		sin, cos := math.Sincos(float64(d) * math.Pi / 8)
		for _, to := range l.Turbines {
			squares := 0.0
			for _, from := range l.Turbines {
				dx, dy := from.X-to.X, from.Y-to.Y
				if x, y := dx*sin+dy*cos, dx*cos-dy*sin; x > 0 {
					sigma := 0.0324555*x + 130/math.Sqrt(8)
					squares += math.Pow((1-math.Sqrt(1-130*130/(9*sigma*sigma)))*math.Exp(-y*y/(2*sigma*sigma)), 2)
				}
			}
			energy += 8.76 * share * 3.35 * math.Pow((9.8*(1-math.Sqrt(squares))-4)/5.8, 3)
		}
	}
	return energy
}

// beatStudy fails unless a search beats the study's best entry, and returns the ratio of their energies.
func beatStudy(t testing.TB, name string, options Options) float64 {
	study := map[string]struct{ radius, best float64 }{
		"16": {1300, 418924.41}, "36": {2000, 882383.30}, "64": {3000, 1526474.80},
	}[name]
	s, err := site.Load("../../examples/iea37/" + name + ".yaml")
	if err != nil {
		t.Fatal(err)
	}
	best := run(t, s, options).Best
	energy := studyEnergy(best)
	if !best.Feasible || energy < study.best || math.Abs(best.NetEnergy/energy-1) > 1e-7 || closest(best) < 260 {
		t.Errorf("%g MWh, said to be %g, and %g m apart", energy, best.NetEnergy, closest(best))
	}
	for _, turbine := range best.Turbines {
		if math.Hypot(turbine.X, turbine.Y) > study.radius {
			t.Errorf("%+v is outside", turbine)
		}
	}
	return energy / study.best
}

func TestBeatsTheStudy(t *testing.T) { beatStudy(t, "16", Options{Evaluations: 40_000}) }

func BenchmarkStudy(b *testing.B) {
	for _, name := range []string{"16", "36", "64"} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				b.ReportMetric(100*(beatStudy(b, name, Options{})-1), "%above-best")
			}
		})
	}
}

func TestSameOnAnyNumberOfCores(t *testing.T) {
	s, options := load(t, withLoads), Options{Evaluations: 400, Seed: 3}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := run(t, s, options)
	runtime.GOMAXPROCS(5)
	if many := run(t, s, options); !reflect.DeepEqual(one.Best.Turbines, many.Best.Turbines) {
		t.Errorf("%v, then %v", one.Best.Turbines, many.Best.Turbines)
	}
}

func TestALimitBindsAndCostsEnergy(t *testing.T) {
	s := load(t, withLoads)
	alone := run(t, s, Options{Evaluations: 1500, EnergyOnly: true}).Best
	limit := indexOf(alone, features.Tower) - 0.002
	s.Optimize.Limits = map[features.Component]float64{features.Tower: limit}
	r := run(t, s, Options{Evaluations: 1500, Traced: features.Tower, Trace: []float64{0.2, limit}})

	var xy []float64
	for _, p := range r.Best.Turbines {
		xy = append(xy, p.X, p.Y)
		if min(p.X, p.Y) < 0 || max(p.X, p.Y) > 2600 || min(p.X, p.Y) > 1200 || math.Hypot(p.X-2600, p.Y) < 300 {
			t.Errorf("%+v is outside", p)
		}
	}
	if err := s.SetLayout(xy); err != nil {
		t.Fatal(err)
	}
	assessed, err := site.Assess(t.Context(), s, site.Options{})
	if err != nil || !r.Best.Feasible || closest(r.Best) < 720 {
		t.Fatal(r.Summary, closest(r.Best), err)
	}
	for _, turbine := range assessed.Turbines {
		for _, sensor := range turbine.Sensors {
			if sensor.Component == features.Tower && sensor.LoadIndex > limit {
				t.Errorf("%s of %s has %g, above %g", sensor.Name, turbine.Name, sensor.LoadIndex, limit)
			}
		}
	}
	impossible, bound, free := r.Trace[0], r.Trace[1], r.Trace[2]
	if impossible.Feasible || !strings.Contains(impossible.Misses(), "above its limit of 0.2") ||
		bound.NetEnergy != r.Best.NetEnergy || bound.NetEnergy > free.NetEnergy {
		t.Errorf("%s; %g, %g and %g MWh", impossible.Misses(), r.Best.NetEnergy, bound.NetEnergy, free.NetEnergy)
	}
}

// With wind from one direction, turbines that stand abreast lose nothing.
func TestFixedTurbinesAndNeighbours(t *testing.T) {
	r := run(t, load(t, modelless+`layout: [{name: A, x: 0, y: 0}, {name: B, x: 400, y: 0}, {name: C, x: 800, y: 0}]
neighbours: [{name: N, x: -500, y: 1000}]
boundary: {polygon: [[0, -10], [900, -10], [900, 1600], [0, 1600]]}
optimize: {fixed: [B]}`), Options{Evaluations: 3000})
	b := r.Best.Turbines[1]
	want := 3 * 8760 * 3 * 125.0 / 343
	if b.X != 400 || b.Y != 0 || !b.Fixed || len(r.Best.Turbines) != 3 || math.Abs(r.Best.NetEnergy/want-1) > 1e-5 {
		t.Errorf("%+v, want %g MWh", r.Best, want)
	}
}

func TestAnExclusionThatOverhangsACorner(t *testing.T) {
	r := run(t, load(t, modelless+`layout: [{name: A, x: 1, y: 1}, {name: B, x: 300, y: 2}, {name: C, x: -900, y: 0}]
boundary:
  polygon: [[0, 0], [3000, 0], [3000, 200], [200, 200], [200, 3000], [0, 3000]]
  exclusions: [{polygon: [[-10, -10], [900, -10], [900, 500], [-10, 500]]}]
optimize: {fixed: [C]}`), Options{Evaluations: 1})
	if !r.Best.Feasible || !strings.Contains(r.Summary, "are exempt: C") {
		t.Error(r.Summary)
	}
}

func TestNoRoom(t *testing.T) {
	r := run(t, load(t, modelless+`layout: [{name: A, x: 0, y: 0}, {name: B, x: 0, y: 500}]
boundary: {circle: {x: 0, y: 0, radius: 100}}`), Options{Evaluations: 1000})
	// The pair needs 300 m and has 200 m, and the boundary and the spacing share that.
	if r.Best.Feasible || r.Best.Shortfall < 33.333 || r.Best.Shortfall > 101 ||
		!strings.HasPrefix(r.Summary, "No feas") {
		t.Error(r.Summary)
	}
}

func TestInterruptionKeepsTheBest(t *testing.T) {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var seen float64
	r, err := Run(ctx, load(t, withLoads), Options{Evaluations: 1e9, Progress: func(done, _ int, energy float64) {
		if seen = energy; done > 300 && energy > 0 {
			stop()
		}
	}})
	if err != nil || !r.Interrupted || !r.Best.Feasible || r.Best.NetEnergy != seen || seen <= r.Start.NetEnergy {
		t.Fatal(r, seen, err)
	}
}

func TestRefusals(t *testing.T) {
	const pair = "layout: [{name: A, x: 0, y: 0}, {name: B, x: 0, y: 500}]\n"
	const bounded = pair + "boundary: {circle: {x: 0, y: 0, radius: 900}}\n"
	for text, want := range map[string]string{
		modelless + pair: "no boundary",
		modelless + bounded + "optimize: {fixed: [Z]}":              `no turbine "Z"`,
		modelless + bounded + "optimize: {limit: 0.9}":              "needs a load model",
		strings.Replace(withLoads, "radius: 300", "radius: 9e3", 1): "no room",
	} {
		if _, err := Run(t.Context(), load(t, text), Options{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
