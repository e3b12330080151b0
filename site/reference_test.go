package site

import (
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/internal/sharedtest"
	"github.com/load-response/lrm/models/reference"
	"github.com/load-response/lrm/site/plant"
)

func loadShared(t testing.TB, name string) *Site {
	t.Helper()
	s, err := LoadFor(sharedtest.Path(t, name), "iea15mw")
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func TestExampleSites(t *testing.T) {
	paths, _ := filepath.Glob("../examples/sites/*.yaml")
	if len(paths) == 0 {
		t.Fatal("there are no examples")
	}
	for _, path := range paths {
		s, err := Load(path)
		if err != nil {
			t.Fatal(err)
		}
		if r := assess(t, s); r.Verdict == nil || len(r.Turbines[0].Sensors) != 18 {
			t.Errorf("%s gives no verdict on 18 sensors", path)
		}
	}
}

// Run with -v for the figures in docs/methods/sites.md.
func TestDistributionLowersTheBuiltInModelsLoads(t *testing.T) {
	s, err := Load("../examples/sites/class-ic.yaml")
	if err != nil {
		t.Fatal(err)
	}
	p90, summed := assess(t, s).Turbines[0].Sensors, assess(t,
		set(t, s, "turbulence.model", "weibull")).Turbines[0].Sensors
	for i, sensor := range p90 {
		change := summed[i].DEL/sensor.DEL - 1
		t.Logf("%-10s %+5.1f %%", sensor.Name, 100*change)
		if change >= 0 || change > -0.03 && (sensor.Name == "BldRtMflp" || sensor.Name == "TwrBsMfa") {
			t.Errorf("the distribution changes %s by %+.1f %%", sensor.Name, 100*change)
		}
	}
}

func TestExchangeFormatJSONAndWorkbookAgree(t *testing.T) {
	const name = "data/sites/def/site_suitability_input_conditions_form_v17_20250215_with_example_data"
	var dels [][]float64
	for _, extension := range []string{".json", ".xlsx"} {
		r, err := Assess(t.Context(), loadShared(t, name+extension), Options{SkipIntervals: true})
		if err != nil || len(r.Turbines) != 10 {
			t.Fatal(err)
		}
		mentions(t, r.Warnings, "rotor diameter")
		dels = append(dels, allDELs(r))
	}
	allNear(t, "the DEL", dels[0], dels[1], 1e-4)
}

func TestHornsRev(t *testing.T) {
	coordinates, err := os.ReadFile(sharedtest.Path(t, "data/sites/farms/fusedwake/HR_coordinates.dat"))
	if err != nil {
		t.Fatal(err)
	}
	r := assessText(t, plainSite+"turbine: {diameter: 80}\nlayout: {file: HR_coordinates.dat}",
		"HR_coordinates.dat", string(coordinates))
	if len(r.Turbines) != 80 || slices.ContainsFunc(r.Turbines, func(t TurbineResult) bool {
		return math.Abs(t.Spacing-7) > 0.05
	}) {
		t.Errorf("got %d turbines, not 80 at 7 D", len(r.Turbines))
	}
}

// Run with -v for the figure in docs/methods/sites.md.
func TestInterpolatedIntervalsAreCloseToTheirOwn(t *testing.T) {
	s, err := Load("../examples/sites/farm.yaml")
	if err != nil {
		t.Fatal(err)
	}
	s.BinWidth, s.Turbines = 2, scattered(30)
	shared := assess(t, s)
	for i := range s.Turbines {
		s.Turbines[i].Climate = new(*s.Climate)
	}
	var worst float64
	for i, turbine := range assess(t, s).Turbines {
		for o, own := range turbine.Sensors {
			got := shared.Turbines[i].Sensors[o]
			worst = max(worst, largestGap([]float64{got.DELInterval.High, got.IndexInterval.High},
				[]float64{own.DELInterval.High, own.IndexInterval.High}))
		}
	}
	if t.Logf("the ends of the intervals differ by up to %.2f %%", 100*worst); worst > 0.01 {
		t.Error("that is more than 1 %")
	}
}

// scattered returns turbines at random, at least 2.6 diameters apart, in diameters.
func scattered(n int) []plant.Turbine {
	turbines := randomFarm(nil, nil, n, 1).Turbines
	for i, t := range turbines {
		turbines[i].X, turbines[i].Y = 1.3*t.X/testDiameter, 1.3*t.Y/testDiameter
	}
	return turbines
}

// borssele returns the farm for the built-in model in steps of 1 m/s, and the same by brute force in steps of 1°.
// Both leave out the turbulence of a large farm.
func borssele(t testing.TB) (s *Site, brute func() []float64) {
	s = set(t, loadShared(t, "data/sites/iea740_borssele/ROWP_Regular_System.yaml"),
		"wind.bin_width", "1", "turbine.cut_in", "3", "turbine.cut_out", "25",
		"shear", "0.08", "air_density", "1.225", "wave_height", "2", "wave_period", "8",
		"yaw_error", "0", "inflow_angle", "0", "large_farm", "off")
	model, err := reference.Open("iea15mw")
	if err != nil {
		t.Fatal(err)
	}
	kind, ti := s.Types[s.Turbines[0].Type], s.Climate.Conditions["ti"]
	return s, func() []float64 {
		return bruteForce(t, s, model, kind.Diameter, func(u float64) float64 {
			return kind.CT.At(0, u)
		}, func(x []float64, _, u, added float64) {
			copy(x, []float64{u, 100 * math.Hypot(u*ti.At(0, u), added) / u, 0.08, 1.225, 2, 8, 0, 0})
		})
	}
}

func TestBorssele(t *testing.T) {
	for _, layout := range []string{"Regular", "Irregular"} {
		r, err := Assess(t.Context(), loadShared(t, "data/sites/iea740_borssele/ROWP_"+layout+"_System.yaml"),
			Options{SkipIntervals: true})
		if err != nil || len(r.Turbines) != 74 || r.Turbines[0].Diameter != 198 {
			t.Fatal(layout, err)
		}
		mentions(t, r.Verdict.Caveats, "198 m")
		mentions(t, r.Verdict.Caveats, "119 m")
	}
}

// inDegrees returns the site with a sector for every degree.
func inDegrees(s *Site) *Site {
	s = s.Clone()
	changeClimate(s, func(c *plant.Climate) {
		coarse := c.Sectors
		c.Sectors = nil
		for direction := 0.5; direction < 360; direction++ {
			sector := coarse[int(math.Round(direction/30))%12]
			sector.Direction, sector.Frequency = direction, sector.Frequency/30
			c.Sectors = append(c.Sectors, sector)
		}
	})
	return s
}

func largestGap(got, want []float64) (gap float64) {
	for i := range got {
		gap = max(gap, math.Abs(got[i]/want[i]-1))
	}
	return gap
}

// Run with -cpu 1, since the brute force uses one core.
func BenchmarkBorssele(b *testing.B) {
	s, brute := borssele(b)
	var want []float64
	var slow float64
	b.Run("brute force", func(b *testing.B) {
		for b.Loop() {
			want = brute()
		}
		slow = b.Elapsed().Seconds() / float64(b.N)
	})
	loadsOnly := Options{SkipIntervals: true, loadsOnly: true}
	for name, farm := range map[string]*Site{"12 sectors": s, "360 sectors": inDegrees(s)} {
		b.Run(name, func(b *testing.B) {
			r, seconds := timeAssess(b, farm, loadsOnly)
			if want != nil {
				b.ReportMetric(100*largestGap(allDELs(r), want), "%-worst-gap")
				b.ReportMetric(slow/seconds, "times-as-fast")
			}
		})
	}
}

func timeAssess(b *testing.B, s *Site, options Options) (r *Result, seconds float64) {
	for b.Loop() {
		var err error
		if r, err = Assess(b.Context(), s, options); err != nil {
			b.Fatal(err)
		}
	}
	return r, b.Elapsed().Seconds() / float64(b.N)
}

// BenchmarkVerdict compares the whole verdict with the loads and their intervals alone, at Borssele.
// The second site states only what its files do, so that it needs every stress test.
func BenchmarkVerdict(b *testing.B) {
	described, _ := borssele(b)
	open := described.Clone()
	open.Overrides = nil
	var base float64
	b.Run("loads and intervals", func(b *testing.B) { _, base = timeAssess(b, described, Options{loadsOnly: true}) })
	for _, name := range []string{"described", "open"} {
		b.Run(name, func(b *testing.B) {
			s := set(b, map[string]*Site{"described": described, "open": open}[name], "large_farm", "auto")
			r, seconds := timeAssess(b, s, Options{})
			b.ReportMetric(float64(len(r.Turbines[0].StressTests)), "tests")
			b.ReportMetric(float64(len(r.Turbines)-r.Verdict.Unsuitable), "turbines-tested")
			if base > 0 {
				b.ReportMetric(seconds/base, "times-as-long")
			}
		})
	}
}

func BenchmarkTurbines(b *testing.B) {
	s, err := Load("../examples/sites/farm.yaml")
	if err != nil {
		b.Fatal(err)
	}
	for _, turbines := range []int{10, 100, 1000} {
		s.Turbines = scattered(turbines)
		for _, name := range []string{"without", "with"} {
			b.Run(fmt.Sprint(turbines, " ", name, " intervals"), func(b *testing.B) {
				b.ReportAllocs()
				for b.Loop() {
					if _, err := Assess(b.Context(), s, Options{SkipIntervals: name == "without"}); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

func BenchmarkEvaluator(b *testing.B) {
	s, _ := borssele(b)
	for _, rule := range []string{"off", "auto"} {
		b.Run("large farm "+rule, func(b *testing.B) { benchmarkEvaluator(b, set(b, s, "large_farm", rule)) })
	}
}

func benchmarkEvaluator(b *testing.B, s *Site) {
	sharp := prepare(b, s, false)
	b.Run("prepare", func(b *testing.B) {
		for b.Loop() {
			prepare(b, s, true)
		}
	})
	for _, wake := range []string{"sharp", "smooth"} {
		e := prepare(b, s, wake == "smooth")
		xy, dst := e.Layout(), make([]float64, e.size())
		grad, jac := make([]float64, len(xy)), make([]float64, len(dst)*len(xy))
		slopes := make([]float64, len(dst)*len(e.conditions))
		few := make([]float64, len(dst))
		for t := 0; t < len(xy)/2; t += 15 {
			few[t*len(e.sensors)] = 1
		}
		for _, call := range []struct {
			name string
			run  func() error
		}{
			{"values", func() error { return e.Values(dst, LoadIndex, xy) }},
			{"worst with gradient", func() error { _, err := e.Worst(grad, xy, 100); return err }},
			{"gradient of five turbines", func() error { return e.Gradient(nil, grad, LoadIndex, xy, few) }},
			{"values, then that gradient", func() error {
				return errors.Join(e.Values(dst, LoadIndex, xy), e.Gradient(nil, grad, LoadIndex, xy, few))
			}},
			{"whole jacobian", func() error { return e.Jacobian(dst, jac, LoadIndex, xy) }},
			{"condition jacobian", func() error { return e.ConditionJacobian(dst, slopes, LoadIndex, xy) }},
		} {
			b.Run(wake+"/"+call.name, func(b *testing.B) {
				if err := call.run(); err != nil {
					b.Fatal(err)
				}
				b.ReportAllocs()
				for b.Loop() {
					xy[0] = math.Nextafter(xy[0], math.Inf(1)) // an evaluator remembers its last layout
					_ = call.run()
				}
				if wake == "smooth" && call.name == "values" {
					want := values(b, sharp, LoadIndex, xy)
					b.ReportMetric(100*largestGap(dst, want), "%-worst-gap-to-sharp")
					b.ReportMetric(100*floats.Distance(dst, want, 1)/floats.Sum(want), "%-mean-gap-to-sharp")
				}
			})
		}
	}
}
