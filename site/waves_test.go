package site

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/plant"
)

// seaSite has the built-in monopile, and everything but its waves.
const seaSite = `model: iea15mw-monopile
availability: 0.9
wind: {weibull: {a: 10.5, k: 2.2}}
turbulence: {ti: 0.07, ti_std: 0.015}
conditions:
  shear: 0.1
  air_density: 1.225
  yaw_error: 0
  inflow_angle: 0
  natural_frequency: 0.16
`

const (
	scatter      = "{wave_height: [1, 2.5], wave_period: [6, 8, 10], count: [[5, 3, 0], [0, 1, 1]]}"
	misalignment = "{value: [0, 60, 150], probability: [0.5, 0.3, 0.2]}"
	threeInARow  = "layout: [{x: 0, y: 0}, {x: 800, y: 0}, {x: 2000, y: 300}]\n"
)

func loadSea(t testing.TB, more string, pairs ...string) *Site {
	t.Helper()
	s, err := Load(writeFiles(t, "site.yaml", seaSite+more))
	if err != nil {
		t.Fatal(err)
	}
	return set(t, s, pairs...)
}

func loadsOf(t testing.TB, s *Site) *Result {
	t.Helper()
	r, err := Assess(t.Context(), s, Options{SkipIntervals: true, loadsOnly: true})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// A handSum adds up the damage of results that each have a single sea state.
type handSum struct{ damage, wohler []float64 }

func (h *handSum) add(share float64, r *Result) {
	dels := allDELs(r)
	if h.damage == nil {
		h.damage = make([]float64, len(dels))
		for _, turbine := range r.Turbines {
			for _, sensor := range turbine.Sensors {
				h.wohler = append(h.wohler, sensor.Wohler)
			}
		}
	}
	for i, del := range dels {
		h.damage[i] += share * math.Pow(del, h.wohler[i])
	}
}

func (h *handSum) dels() (dels []float64) {
	for i, damage := range h.damage {
		dels = append(dels, math.Pow(damage, 1/h.wohler[i]))
	}
	return dels
}

// eachSea visits the states of scatter and misalignment, in which 150° is written as -30°.
func eachSea(t testing.TB, s *Site, visit func(share float64, r *Result)) {
	for _, cell := range [][3]float64{{1, 6, 0.5}, {1, 8, 0.3}, {2.5, 8, 0.1}, {2.5, 10, 0.1}} {
		for _, angle := range [][2]float64{{0, 0.5}, {60, 0.3}, {-30, 0.2}} {
			visit(cell[2]*angle[1], loadsOf(t, set(t, s, "wave_height", fmt.Sprint(cell[0]),
				"wave_period", fmt.Sprint(cell[1]), "wave_misalignment", fmt.Sprint(angle[0]))))
		}
	}
}

// Run with -v for the figures in docs/methods/sites.md.
func TestScatterEqualsTheSumOfItsCells(t *testing.T) {
	for _, c := range []struct {
		name, more string
		pairs      []string
		tolerance  float64
	}{
		{"alone", "", nil, 1e-12},
		{"stops", "sector_management: [{directions: [0, 90], speeds: [8, 14.5], mode: stop}]", nil, 1e-12},
		{"wakes", threeInARow, []string{"turbine.ct", "0.8"}, 1e-3},
		{"wakes with the model's thrust", threeInARow, nil, 2e-3},
		{"effective wakes", threeInARow, []string{"turbine.ct", "0.8", "wakes", "effective"}, 1e-3},
		{"weibull turbulence", "", []string{"iref", "0.1", "turbulence.model", "weibull", "wind.bin_width", "2"}, 1e-3},
	} {
		s := set(t, loadSea(t, c.more, c.pairs...), "design_class", "none")
		var want handSum
		eachSea(t, s, want.add)
		got := allDELs(loadsOf(t, set(t, s, "wave_scatter", scatter, "wave_misalignment", misalignment)))
		t.Logf("%s: up to %.3f %%", c.name, 100*largestGap(got, want.dels()))
		allNear(t, c.name, got, want.dels(), c.tolerance)
	}
}

func TestWavesBySpeedEqualTheSumOfTheirRanges(t *testing.T) {
	// The edge at 9.3 m/s lies inside a bin of the sum.
	for edge, tolerance := range map[string]float64{"10": 1e-12, "9.3": 1e-3} {
		s := loadSea(t, "", "idling_model", "none", "design_class", "none", "wave_misalignment", "40")
		var want handSum
		below, above := set(t, s, "turbine.cut_out", edge), set(t, s, "turbine.cut_in", edge)
		want.add(0.25, loadsOf(t, set(t, below, "wave_height", "0.8", "wave_period", "6")))
		want.add(0.75, loadsOf(t, set(t, below, "wave_height", "1.5", "wave_period", "6")))
		want.add(1, loadsOf(t, set(t, above, "wave_height", "2.4", "wave_period", "9")))
		tables := fmt.Sprintf("[{speeds: [0, %s], wave_height: [0.8, 1.5], wave_period: 6, count: [10, 30]}, "+
			"{speeds: [%[1]s, 30], wave_height: 2.4, wave_period: 9, count: 7}]", edge)
		allNear(t, edge, allDELs(loadsOf(t, set(t, s, "wave_scatter", tables))), want.dels(), tolerance)
	}
}

func TestSharesOutsideTheDomainAddUpOverTheCells(t *testing.T) {
	s := loadSea(t, "", "design_class", "none")
	const mud = 16
	var damage, outside, time float64
	eachSea(t, s, func(share float64, r *Result) {
		sensor := r.Turbines[0].Sensors[mud]
		damage += share * math.Pow(sensor.DEL, 4)
		outside += share * math.Pow(sensor.DEL, 4) * sensor.Outside
		for _, e := range r.Turbines[0].Outside {
			if e.Input == "Hs" {
				time += share * e.Time
			}
		}
	})
	r := assess(t, set(t, s, "wave_scatter", scatter, "wave_misalignment", misalignment))
	turbine := r.Turbines[0]
	near(t, "the share of damage", turbine.Sensors[mud].Outside, outside/damage, 1e-9)
	i := slices.IndexFunc(turbine.Outside, func(e Extrapolation) bool { return e.Input == "Hs" })
	if i < 0 || time == 0 {
		t.Fatalf("got %+v", turbine.Outside)
	}
	near(t, "the share of time", turbine.Outside[i].Time, time, 1e-9)
	mentions(t, r.Warnings, "Hs lies outside the training domain")
}

func TestEvaluatorSumsTheWavesAsAssessDoes(t *testing.T) {
	site := func(height, angle float64) *Site {
		return loadSea(t, threeInARow, "wind.bin_width", "2", "turbine.ct", "0.8",
			"wave_scatter", fmt.Sprintf("{wave_height: [%v, %v], wave_period: 7, count: [3, 1]}", 1+height, 2+height),
			"wave_misalignment", fmt.Sprintf("{value: [%v, %v], count: [1, 1]}", angle, 150+angle))
	}
	s := site(0, 0)
	e := prepare(t, s, false)
	xy, n := e.Layout(), len(e.conditions)
	allNear(t, "the DEL", values(t, e, DEL, xy), allDELs(loadsOf(t, s)), 1e-5)

	jac := make([]float64, e.size()*n)
	if err := e.ConditionJacobian(nil, jac, DEL, xy); err != nil {
		t.Fatal(err)
	}
	const step = 1e-4
	for key, changed := range map[string]func(by float64) *Site{
		"wave_height":       func(by float64) *Site { return site(by, 0) },
		"wave_misalignment": func(by float64) *Site { return site(0, by) },
		"natural_frequency": func(by float64) *Site { return set(t, s, "natural_frequency", fmt.Sprint(0.16+by)) },
		"ti":                func(by float64) *Site { return set(t, s, "ti", fmt.Sprint(0.07+by)) },
	} {
		want := values(t, prepare(t, changed(step), false), DEL, xy)
		numeric.AddScaled(want, -1, values(t, prepare(t, changed(-step), false), DEL, xy))
		numeric.Scale(want, 0.5/step)
		size := max(slices.Max(want), -slices.Min(want))
		for i := range want {
			if got := jac[i*n+slices.Index(e.conditions, key)]; !(math.Abs(got-want[i]) < 5e-3*size) {
				t.Errorf("the derivative of value %d by %s is %g, want %g", i, key, got, want[i])
			}
		}
	}
}

// The operating points hold every cell, so they give the DEL and its interval without any merging.
// Run with -v for the figure in docs/methods/sites.md.
func TestPointsAndIntervalsFollowTheCells(t *testing.T) {
	s := loadSea(t, "", "idling_model", "none", "design_class", "none", "wind.bin_width", "2",
		"wave_scatter", scatter, "wave_misalignment", misalignment)
	points, err := Points(t.Context(), s)
	if err != nil {
		t.Fatal(err)
	}
	outputs := len(points.Model.Outputs())
	y := make([]float64, len(points.Probability)*outputs)
	weights, std := make([]float64, len(y)), make([]float64, outputs)
	if err := points.Model.Damage(y, points.X); err != nil {
		t.Fatal(err)
	}
	sensors := assess(t, s).Turbines[0].Sensors
	for o, sensor := range sensors {
		var mean float64
		for i, p := range points.Probability {
			mean += p * math.Pow(y[i*outputs+o], sensor.Wohler)
		}
		near(t, sensor.Name, sensor.DEL, lifetimeDEL(mean, sensor.Wohler), 1e-9)
		for i, p := range points.Probability {
			weights[i*outputs+o] = p * math.Pow(y[i*outputs+o], sensor.Wohler-1) / mean
		}
	}
	if err := points.Model.SumStd(std, points.X, weights); err != nil {
		t.Fatal(err)
	}
	// Merging takes the errors of a group's cells as one, so it errs mostly on the wide side.
	for o, sensor := range sensors {
		ratio := math.Log(sensor.DELInterval.High/sensor.DEL) / numeric.Z90 / std[o]
		t.Logf("%s: the interval is %.2f times the exact one", sensor.Name, ratio)
		if ratio < 0.85 || ratio > 1.6 {
			t.Fail()
		}
	}
}

func TestRecordsTakeEachCellForItsShare(t *testing.T) {
	s := loadSea(t, "", "design_class", "none", "availability", "1")
	series := &plant.Series{Step: 10 * time.Minute}
	random := rand.New(rand.NewPCG(1, 2))
	for i := range 4000 {
		series.Time = append(series.Time, time.Unix(600*int64(i), 0))
		series.Speed = append(series.Speed, 2+14*random.Float64())
	}
	changeClimate(s, func(c *plant.Climate) { c.Series = series })
	lifetimeDELs := func(r *Result) *Result {
		for o, sensor := range r.Turbines[0].Records.Sensors {
			r.Turbines[0].Sensors[o].DEL = sensor.LifetimeDEL
		}
		return r
	}
	var want handSum
	eachSea(t, s, func(share float64, r *Result) { want.add(share, lifetimeDELs(r)) })
	got := lifetimeDELs(loadsOf(t, set(t, s, "wave_scatter", scatter, "wave_misalignment", misalignment)))
	allNear(t, "the DEL", allDELs(got), want.dels(), 0.03)
}

func TestWavesAreStressedOnlyWhereTheirTableEnds(t *testing.T) {
	s := loadSea(t, "", "design.natural_frequency", "0.14", "design.wave_misalignment", "45", "wave_misalignment", "0")
	table := "{speeds: [0, %d], wave_height: [1, 1.5], wave_period: [7, 8], count: [[1, 1], [1, 1]]}"
	for top, isOpen := range map[int]bool{12: true, 25: true, 60: false} {
		turbine := assess(t, set(t, s, "wave_scatter", fmt.Sprintf(table, top))).Turbines[0]
		i := slices.IndexFunc(turbine.StressTests, func(test StressTest) bool {
			return test.Name == "the waves at some speeds" && test.Rise > 0
		})
		isHeight := func(o Origin) bool { return o.Name == "wave_height" }
		origin := turbine.Origins[slices.IndexFunc(turbine.Origins, isHeight)]
		if (i >= 0) != isOpen || (origin.Origin == plant.Extrapolated) != (top == 12) ||
			!strings.Contains(origin.Note, "4 cells") {
			t.Errorf("up to %d m/s: got %+v and %+v", top, turbine.StressTests, origin)
		}
	}
	// A table of one cell is stressed as a table over speed is.
	rise := func(pairs ...string) float64 {
		for _, test := range assess(t, set(t, s, pairs...)).Turbines[0].StressTests {
			if test.Name == "the waves at some speeds" {
				return test.Rise
			}
		}
		return 0
	}
	near(t, "the rise", rise("wave_scatter", "{speeds: [0, 12], wave_height: 1.2, wave_period: 7, count: 1}"),
		rise("wave_height", "{speed: [0, 11], value: [1.2, 1.2]}", "wave_period", "{speed: [0, 11], value: [7, 7]}"),
		0.02)
}

func TestMisalignmentIsFoldedIntoTheModelsRange(t *testing.T) {
	s := loadSea(t, "", "design_class", "none", "wind.bin_width", "2")
	at := func(angle string) *Result { return loadsOf(t, set(t, s, "wave_misalignment", angle)) }
	for given, same := range map[string]string{
		"240": "60", "-120": "60", "420": "60", "120": "-60", "300": "-60", "180": "0", "-3600": "0",
		"{speed: [4, 24], value: [340, 20]}":     "{speed: [4, 24], value: [-20, 20]}",
		"{direction: [0, 180], value: [200, 0]}": "{direction: [0, 180], value: [20, 0]}",
	} {
		allNear(t, given, allDELs(at(given)), allDELs(at(same)), 1e-9)
	}
	if largestGap(allDELs(at("60")), allDELs(at("-60"))) < 0.01 {
		t.Error("the sign is lost")
	}
	mentions(t, at("120").Assumptions, "turned by 180°")
	for _, angle := range []string{"90", "-90", "270"} {
		if outside := at(angle).Turbines[0].Outside; slices.ContainsFunc(outside, func(e Extrapolation) bool {
			return strings.Contains(e.Input, "misalignment")
		}) {
			t.Errorf("%s° gives %+v", angle, outside)
		}
	}
}

func TestWaveFilesAndTablesInPlaceAgree(t *testing.T) {
	want := loadsOf(t, loadSea(t, "", "wave_scatter", scatter, "wave_misalignment", misalignment))
	s, err := Load(writeFiles(t,
		"site.yaml", seaSite+"  wave_scatter: seas.csv\n  wave_misalignment: {file: angles.txt, decimal: comma}\n",
		"seas.csv", "Hs/Tp,5-7,7-9,9-11\n0.5-1.5,50,30,\n2-3,,10,10\n",
		"angles.txt", "Misalignment [deg];Probability [%]\n345-15;50,000\n45-75;30,000\n135-165;20,000\n"))
	if err != nil {
		t.Fatal(err)
	}
	r := loadsOf(t, s)
	allNear(t, "the DEL", allDELs(r), allDELs(want), 1e-12)
	mentions(t, s.Inputs(), "angles.txt")
	mentions(t, r.Assumptions, "4 cells of seas.csv, for all wind speeds")
}

func TestFaultyWavesAreRefused(t *testing.T) {
	const cells = "wave_height: [1, 2], wave_period: [6, 8], "
	const upTo9, from8 = "{speeds: [0, 9], value: 1, count: 1}", "{speeds: [8, 30], value: 2, count: 1}"
	for given, want := range map[string]string{
		"wave_scatter: 3": "give a file",
		"wave_scatter: {" + cells + "count: [[1, 2, 3], [4]]}":                    "each of the 2 wave heights",
		"wave_scatter: {" + cells + "count: [[0, 0], [0, 0]]}":                    "no cell",
		"wave_scatter: {" + cells + "count: [[1, -1], [1, 1]]}":                   "negative",
		"wave_scatter: {wave_height: 8, wave_period: 2, count: 1}":                "swapped",
		"wave_scatter: " + scatter + "\n  wave_height: 2":                         "keep one",
		"wave_scatter: [" + scatter + ", " + scatter + "]":                        "needs its wind speeds",
		"wave_scatter: missing.csv":                                               "missing.csv",
		"veer: {value: [1, 2], count: [1, 1]}":                                    "only wave_scatter",
		"wave_misalignment: {speed: [4, 8], value: [0, 30], count: [1, 1]}":       "is a list",
		"wave_misalignment: {value: [0, 30], count: [1, 1], probability: [1, 0]}": "either",
		"wave_height: [" + upTo9 + ", " + from8 + "]":                             "overlap",
	} {
		_, err := Load(writeFiles(t, "site.yaml", seaSite+"  "+given))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", given, err, want)
		}
	}
	s := loadSea(t, "", "wave_misalignment", "{value: [0, 30], probability: [0.5, 0.3]}")
	mentions(t, loadsOf(t, s).Verdict.Caveats, "sum to 0.8")
	s.Conditions["shear"] = s.Overrides["wave_misalignment"]
	refused(t, s, "can have a distribution")
}

// BenchmarkWaves has 192 cells of height and period at every speed, and 7 angles.
func BenchmarkWaves(b *testing.B) {
	table := fmt.Sprintf("{wave_height: [%s], wave_period: [%s], count: [%s]}",
		"0.25, 0.75, 1.25, 1.75, 2.25, 2.75, 3.25, 3.75, 4.25, 4.75, 5.25, 5.75, 6.25, 6.75, 7.25, 7.75",
		"4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15",
		strings.Repeat("["+strings.Repeat("1, ", 12)+"], ", 16))
	angles := "{value: [-90, -60, -30, 0, 30, 60, 90], count: [1, 1, 1, 1, 1, 1, 1]}"
	for name, layout := range map[string]string{"1": "", "100": "layout: {grid: {rows: 10, columns: 10, spacing: 6}}"} {
		s := loadSea(b, layout, "wave_scatter", table, "wave_misalignment", angles)
		b.Run(name, func(b *testing.B) { timeAssess(b, s, Options{}) })
	}
}
