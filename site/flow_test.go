package site

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/load-response/lrm/models/modeltest"
	"github.com/load-response/lrm/site/plant"
)

// newFlow tabulates a function of the turbine and the free wind, at the centres of steps in direction.
func newFlow(turbines int, step float64, wind func(t int, direction, free float64) (speed, ti float64)) *Flow {
	w := &Flow{Speed: make([][][]float64, turbines), TI: make([][][]float64, turbines)}
	for speed := 2.0; speed <= 30; speed++ {
		w.Speeds = append(w.Speeds, speed)
	}
	for k := 0.5; k*step < 360; k++ {
		w.Directions = append(w.Directions, k*step)
		for t := range turbines {
			speeds, intensities := make([]float64, len(w.Speeds)), make([]float64, len(w.Speeds))
			for s, free := range w.Speeds {
				speeds[s], intensities[s] = wind(t, k*step, free)
			}
			w.Speed[t], w.TI[t] = append(w.Speed[t], speeds), append(w.TI[t], intensities)
		}
	}
	return w
}

// frandsenPair is the flow at two turbines 5 D apart from west to east, with a thrust coefficient of 0.8.
func frandsenPair(ambient float64) *Flow {
	return newFlow(2, 1.2, func(t int, direction, free float64) (float64, float64) {
		if math.Abs(direction-[]float64{90, 270}[t]) < 10.8 {
			return free, math.Hypot(ambient, 1/(1.5+0.8*5/math.Sqrt(0.8)))
		}
		return free, ambient
	})
}

// flowSite has everything that a flow must not lose: a deviation, C_CT, a rose, downtime and an idling model.
func flowSite(t *testing.T) *Site {
	given := maps.Clone(richConditions)
	given["ti"] = plant.Constant(0.1)
	s := set(t, randomFarm(richModel(), given, 2, 7),
		"design_class", "IA", "terrain.c_ct", "1.1", "availability", "0.9", "turbine.ct", "0.8")
	s.Turbines, s.Idling.Model = Grid(1, 2, 5*testDiameter, 0, 0), sigmaModel()
	return s
}

func withFlow(s *Site, w *Flow) *Site {
	s = s.Clone()
	s.Flow = w
	return s
}

func TestFlowOfTheFreeWindGivesTheLoadsWithoutWakes(t *testing.T) {
	s := flowSite(t)
	r := assess(t, withFlow(s, newFlow(2, 5, func(_ int, _, free float64) (float64, float64) { return free, 0.1 })))
	allNear(t, "DELs", allDELs(r), allDELs(assess(t, set(t, s, "wakes", "none"))), 1e-12)
	mentions(t, r.Verdict.Caveats, "no turbulence from wakes")
	if r.Verdict.Status == Suitable {
		t.Error("a flow without wakes proves the site")
	}
}

func TestFlowOfFrandsenGivesLrmsOwnResult(t *testing.T) {
	stated, p90 := frandsenPair(0.2), frandsenPair(1.1*(0.1+1.28*0.015))
	stated.AmbientTI = newFlow(2, 1.2, func(int, float64, float64) (float64, float64) { return 0, 0.2 }).TI
	p90.P90 = true
	speedOnly := frandsenPair(0.1)
	speedOnly.TI = nil
	noRose, managed := flowSite(t), flowSite(t)
	noRose.Climate = &plant.Climate{Sectors: []plant.Sector{{Frequency: 1, A: 7, K: 2}}}
	managed.SectorManagement = []SectorRule{{Turbines: []string{"T2"}, Directions: [2]float64{265, 300},
		Speeds: [2]float64{8, 15}}}
	for _, s := range []*Site{flowSite(t), noRose, managed} {
		want := assess(t, s)
		for name, w := range map[string]*Flow{
			"mean": frandsenPair(0.1), "calmer": frandsenPair(0.06), "stated": stated, "p90": p90, "speed": speedOnly,
		} {
			got := assess(t, withFlow(s, w))
			allNear(t, name, allDELs(got), allDELs(want), 1e-4)
			a, b := got.Turbines[1], want.Turbines[1]
			allNear(t, name+": TI", a.Turbulence.Effective[2].TI, b.Turbulence.Effective[2].TI, 1e-9)
			allNear(t, name+": directions", a.Sensors[1].ByDirection, b.Sensors[1].ByDirection, 1e-3)
			allNear(t, name+": speeds", a.Sensors[1].BySpeed, b.Sensors[1].BySpeed, 1e-3)
			near(t, name+": stressed", a.Sensors[1].Stressed, b.Sensors[1].Stressed, 1e-3)
			if a.Status != b.Status && name != "speed" || !slices.Equal(checkDetails(a), checkDetails(b)) {
				t.Errorf("%s: %s with %v, want %s with %v", name, a.Status, a.Checks, b.Status, b.Checks)
			}
		}
	}
	// Without being told, lrm takes the excess over the site's mean for a wake, and says so.
	r := assess(t, withFlow(flowSite(t), frandsenPair(0.14)))
	mentions(t, r.Verdict.Caveats, "the excess counts as wakes")
}

func TestFlowTakesEveryWayOfSumming(t *testing.T) {
	w := frandsenPair(0.1)
	w.AmbientTI = newFlow(2, 1.2, func(int, float64, float64) (float64, float64) { return 0, 0.1 }).TI
	distributed := set(t, flowSite(t), "turbulence.model", "weibull", "wind.bin_width", "2")
	delete(distributed.Conditions, "ti")
	delete(distributed.Conditions, "ti_std")
	distributed.Conditions["iref"] = plant.Constant(0.12)
	mode := flowSite(t)
	mode.SectorManagement = []SectorRule{{Directions: [2]float64{80, 275}, Speeds: [2]float64{10, 0},
		Conditions: constant("Stiffness", 1.2e9), CT: plant.Constant(0.8)}}
	seas := set(t, flowSite(t), "wave_height", "{value: [1, 2, 5], probability: [0.5, 0.4, 0.1]}")
	for name, s := range map[string]*Site{"the distribution": distributed, "a mode": mode, "sea states": seas} {
		allNear(t, name, allDELs(assess(t, withFlow(s, w))), allDELs(assess(t, s)), 1e-4)
	}
}

// The model is evaluated here at every direction and speed of the flow, without lrm's sums.
func TestFlowAgreesWithASumByHand(t *testing.T) {
	wind := func(_ int, direction, free float64) (speed, ti float64) {
		inWake := math.Exp(-(direction - 200) * (direction - 200) / 1600)
		return free * (1 - inWake*(0.45-0.015*free)), math.Hypot(0.1, 0.2*inWake)
	}
	load := func(speed, ti float64) float64 { return speed * (30 - speed + ti) }
	s := weibullSite(simple(testInfo(tiInput), 0, 60, load), 9, 2, constant("ti", 0.1))
	s.Conditions["ti_std"], s.Flow = plant.Constant(0.02), newFlow(1, 5, wind)
	for _, sensor := range assess(t, s).Turbines[0].Sensors {
		const step = 0.005
		var mean float64
		for _, direction := range s.Flow.Directions {
			for free := 2 + step/2; free < 30; free += step {
				if speed, ti := wind(0, direction, free); speed >= 3 && speed <= 25 {
					sigma := free * math.Sqrt(ti*ti-0.1*0.1+0.1256*0.1256)
					time := 2 * free / 81 * math.Exp(-free*free/81) * step / 72
					mean += time * math.Pow(load(speed, 100*sigma/speed), sensor.Wohler)
				}
			}
		}
		near(t, sensor.Name, sensor.DEL, lifetimeDEL(mean, sensor.Wohler), 2e-4)
	}
}

func checkDetails(r TurbineResult) []string {
	return convertItems(r.Checks, func(c Check) string { return c.Detail })
}

// A wind that is everywhere 0.8 times as fast is a Weibull distribution with 0.8 times the scale.
func TestFlowRunsTheTurbineByItsEffectiveSpeed(t *testing.T) {
	model := simple(testInfo(tiInput), 0, 60, func(speed, ti float64) float64 { return speed * (5 + ti) })
	for ratio, ti := range map[float64]float64{0.8: 0.1 / 0.8, 1.15: 0.1} {
		s, same := weibullSite(model, 13, 2, constant("ti", 0.1)), weibullSite(model, 13*ratio, 2, constant("ti", ti))
		s.Flow = newFlow(1, 5, func(_ int, _, free float64) (float64, float64) { return ratio * free, 0.1 })
		allNear(t, fmt.Sprint("at ", ratio), allDELs(assess(t, s)), allDELs(assess(t, same)), 2e-3)
	}
}

func TestFlowLeavesTheWavesToTheFreeWind(t *testing.T) {
	waves := conditions{"wave_height": {Speed: []float64{0, 50}, Value: []float64{0, 10}}, "ti": plant.Constant(0.1)}
	model := modeltest.Polynomial(testInfo(waveInput, tiInput), []float64{3, 0, 0}, []float64{25, 10, 60}, 0,
		func(x, y []float64) { y[0], y[1] = x[1], x[1] })
	s := weibullSite(model, 8, 2, waves)
	s.Idling.Model = s.Model.Model
	want := allDELs(assess(t, s))
	// Production and idling have the same loads here, so it cannot matter which the slower wind chooses.
	s.Flow = newFlow(1, 5, func(_ int, _, free float64) (float64, float64) {
		if free < 12 {
			return 0.4 * free, 0.1
		}
		return free, 0.1
	})
	allNear(t, "DELs", allDELs(assess(t, s)), want, 1e-9)
}

func TestFaultyFlowsAreRefused(t *testing.T) {
	keep := func(w *Flow, directions, speeds int) {
		w.Directions, w.Speeds, w.Speed = w.Directions[:directions], w.Speeds[:speeds], nil
		for t := range w.TI {
			w.TI[t] = w.TI[t][:directions]
			for d := range w.TI[t] {
				w.TI[t][d] = w.TI[t][d][:speeds]
			}
		}
	}
	for want, change := range map[string]func(s *Site){
		"no direction between":  func(s *Site) { keep(s.Flow, 200, 29) },
		"from 2 to 16 m/s":      func(s *Site) { keep(s.Flow, 300, 15) },
		"must have the shape":   func(s *Site) { s.Flow.TI[1] = s.Flow.TI[1][1:] },
		"give a fraction":       func(s *Site) { s.Flow.TI[1][3][4] = 10 },
		"is NaN":                func(s *Site) { s.Flow.Speed[1][3][4] = math.NaN() },
		"comes twice":           func(s *Site) { s.Flow.Speeds[1] = 2 },
		"it lacks T2":           func(s *Site) { s.Flow.Turbines = []string{"T1", "B"} },
		"the site has 3":        func(s *Site) { s.Turbines = Grid(1, 3, 500, 0, 0) },
		"another layout":        func(s *Site) { s.Flow.XY = []float64{1000, 0, 1600, 0} },
		"not a deficit":         func(s *Site) { s.Flow.Speed = s.Flow.TI },
		"remove wakes":          func(s *Site) { s.Wakes = Effective },
		"not trained on wakes":  func(s *Site) { s.Model.Model = spacingModel() },
		"keep one":              func(s *Site) { s.Energy = EnergyOptions{WakeModel: "jensen", WakedLoads: true} },
		"needs directions, spe": func(s *Site) { s.Flow = new(Flow) },
	} {
		s := withFlow(pair(5), frandsenPair(0.1))
		change(s)
		refused(t, s, want)
	}
}

func TestSuspectFlowsLeaveTheSiteUnproven(t *testing.T) {
	s := set(t, pair(5), "design_class", "IA", "ti_std", "0")
	swapped := frandsenPair(0.1)
	swapped.Turbines = []string{"1", "0"}
	coarse := newFlow(2, 30, func(_ int, _, free float64) (float64, float64) { return free, 0.15 })
	for want, w := range map[string]*Flow{"no wake of the nearest": swapped, "can fall between": coarse} {
		r := assess(t, withFlow(s, w))
		mentions(t, r.Verdict.Caveats, want)
		if r.Verdict.Status == Suitable {
			t.Errorf("%s: the site is suitable", want)
		}
	}
}

func TestFlowIsStressedForALargeFarm(t *testing.T) {
	s := set(t, pair(5), "design_class", "IA", "ti_std", "0")
	s.Turbines = Grid(3, 8, 1100, 1100, 0)
	own := assess(t, s).Turbines[8]
	s.Flow = newFlow(24, 5, func(_ int, _, free float64) (float64, float64) { return free, 0.1 })
	tests := assess(t, s).Turbines[8].StressTests
	i := slices.IndexFunc(tests, func(test StressTest) bool { return strings.Contains(test.Name, "large farm") })
	if i < 0 {
		t.Fatal(tests)
	}
	near(t, "the stressed index", tests[i].LoadIndex, own.Sensors[1].LoadIndex, 1e-4)
}

func TestFlowFromATable(t *testing.T) {
	const file = neighbourSite + "layout: [{x: 0, y: 0}, {x: 1200, y: 0}]\nflow: {file: flow.csv}\n"
	w := newFlow(2, 5, func(t int, direction, free float64) (float64, float64) {
		if math.Abs(direction-[]float64{90, 270}[t]) < 10 {
			return 0.75 * free, 0.25 + float64(t)/16
		}
		return free, 0.125
	})
	for _, form := range [][2]string{
		{"wt,wd,ws,WS_eff,TI_eff,WS,WD,x,y", "%[1]d,%[2]g,%[3]g,%[4]g,%[5]g,%[3]g,%[2]g,%[7]d,5"},
		{"state,turbine,tname,WD,AMB_WD,AMB_REWS,REWS,TI,AMB_TI", "0,%[1]d,T%[1]d,1,%[2]g,%[3]g,%[4]g,%[5]g,0.125"},
		{"Turbine;Wind direction [deg];Wind speed [m/s];Effective speed [m/s];Effective TI [%]",
			"%[1]d.0;%[2]g;%[3]g;%[4]g;%[6]g"},
	} {
		header, format := form[0], form[1]
		text := new(strings.Builder)
		for d, direction := range w.Directions {
			for s, free := range w.Speeds {
				for _, k := range []int{1, 0} {
					ti := w.TI[k][d][s]
					fmt.Fprintf(text, "\n"+format, k, direction, free, w.Speed[k][d][s], ti, 100*ti, 1200*k)
				}
			}
		}
		s, err := Load(writeFiles(t, "site.yaml", file, "flow.csv", header+text.String()))
		if err != nil {
			t.Fatal(err)
		}
		allNear(t, "speeds", slices.Concat(s.Flow.Speed[0]...), slices.Concat(w.Speed[1]...), 1e-12)
		allNear(t, "TI", slices.Concat(s.Flow.TI[0]...), slices.Concat(w.TI[1]...), 1e-12)
		r := assess(t, s)
		mentions(t, r.Verdict.Caveats, "come from flow.csv")
		if a, b := r.Turbines[0].Sensors[0].DEL, r.Turbines[1].Sensors[0].DEL; a >= b {
			t.Errorf("the second turbine has the rougher wake, and a DEL of %g against %g", b, a)
		}
	}
	for want, text := range map[string]string{
		"needs the columns":                 "wt,wd,WS_eff\n0,0,3\n",
		"name it TI_eff":                    "wt,wd,ws,TI\n0,0,3,0.1\n",
		"no row for turbine 1 at 0° and 4 ": "wt,wd,ws,WS_eff\n0,0,3,3\n0,0,4,4\n1,0,3,3\n",
		"flow.csv:3: turbine 0":             "wt,wd,ws,WS_eff\n0,0,3,3\n0,360,3,2\n",
		"flow.csv:2":                        "wt,wd,ws,WS_eff\n0,0,3,\n0,0,4,4\n",
	} {
		_, err := Load(writeFiles(t, "site.yaml", file, "flow.csv", text))
		mentions(t, []string{fmt.Sprint(err)}, want)
	}
}

// In Jensen's wake at 5 D, with C_T 0.8 and an expansion of 0.04, the wind is slower by (1 - √0.2) / 1.4².
func TestWakedLoadsTakeTheEnergysSpeed(t *testing.T) {
	s := pair(5)
	s.Model.Model = simple(testInfo(tiInput), 0, 60, func(speed, _ float64) float64 { return speed })
	s.Climate.Sectors = []plant.Sector{{Direction: 270, Frequency: 1, A: 10, K: 6}, {Direction: 272}}
	s = set(t, s, "energy.wake_model", "jensen", "turbine.power", "{rated: 5, rated_speed: 11}", "design_class", "IA")
	free := assess(t, s)
	near(t, "by default", free.Turbines[1].Sensors[1].DEL, free.Turbines[0].Sensors[1].DEL, 1e-9)
	s = set(t, s, "energy.waked_loads", "true")
	r := assess(t, s)
	near(t, "in front", r.Turbines[0].Sensors[1].DEL, free.Turbines[0].Sensors[1].DEL, 1e-9)
	near(t, "behind", r.Turbines[1].Sensors[1].DEL/r.Turbines[0].Sensors[1].DEL, 1-(1-math.Sqrt(0.2))/1.96, 1e-4)
	mentions(t, r.Verdict.Caveats, "slower wind in the wakes")
	if _, err := NewEvaluator(s, EvaluatorOptions{}); err == nil {
		t.Error("an evaluator ignores the option")
	}
}

// BenchmarkFlow assesses Borssele in Gaussian wakes at 360 directions, with intervals and the verdict.
func BenchmarkFlow(b *testing.B) {
	s, _ := borssele(b)
	s = set(b, s, "energy.wake_model", "gaussian", "energy.waked_loads", "true")
	for b.Loop() {
		assess(b, s)
	}
}

func TestTurbinesDoNotMoveAwayFromTheirFlow(t *testing.T) {
	s := withFlow(pair(5), frandsenPair(0.1))
	if s.SetLayout([]float64{0, 0, 500, 0}) != nil || s.SetLayout([]float64{0, 0, 300, 0}) == nil {
		t.Error("only the layout of the flow may be set")
	}
}
