package site

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/models/modeltest"
	"github.com/load-response/lrm/site/plant"
)

// managed returns a row of turbines 5 D apart from west to east, with rules.
func managed(turbines int, rules ...SectorRule) *Site {
	s := pair(5)
	s.Turbines, s.SectorManagement = Grid(1, turbines, 5*testDiameter, 0, 0), rules
	return s
}

// fourth returns the mean fourth power of the intensity that gives a turbine's first DEL.
func fourth(r TurbineResult) float64 { return math.Pow(steady(r.Sensors[0]), 4) }

// behind returns the fourth power of the intensity in a wake.
func behind(spacing, ct float64) float64 {
	return math.Pow(math.Hypot(0.1, 1/(1.5+0.8*spacing/math.Sqrt(ct))), 4)
}

func TestAStopChangesItsTurbineAndItsWake(t *testing.T) {
	// T2 stops in the west wind, from 255° to 285°. T3 then stands in the wake of T1.
	stop := SectorRule{Turbines: []string{"T2"}, Directions: [2]float64{255, 285}}
	for _, method := range []string{"direction", "effective"} {
		r := assess(t, set(t, managed(3, stop), "wakes", method))
		near(t, "T1", fourth(r.Turbines[0]), 0.06*behind(5, 0.8)+0.94e-4, 1e-5)
		near(t, "T2", fourth(r.Turbines[1]), 0.06*behind(5, 0.8)+(0.94-30.0/360)*1e-4, 1e-5)
		near(t, "T3", fourth(r.Turbines[2]), 0.06*behind(10, 0.8)+0.94e-4, 1e-5)
		near(t, "the time stopped", r.Turbines[1].Management.Stopped, moment(10, 2, 0, 3, 25)/12, 1e-9)
		mentions(t, r.Warnings, "starts, stops")
	}

	// Across north, and from 8.5 to 12 m/s only, with an idling model whose DELs are 2.
	s := managed(1, SectorRule{Directions: [2]float64{350, 26}, Speeds: [2]float64{8.5, 12}})
	s.Idling.Model = simple(testInfo(sigmaInput), 0, 20, func(_, _ float64) float64 { return 2 })
	running := 1e-4 * (moment(10, 2, 0, 3, 25) - moment(10, 2, 0, 8.5, 12)/10)
	idling := 16 * (1 - moment(10, 2, 0, 3, 25) + moment(10, 2, 0, 8.5, 12)/10)
	near(t, "with idling", assess(t, s).Turbines[0].Sensors[0].DEL, lifetimeDEL(running+idling, 4), 1e-5)
}

// deratedModel has DELs of the intensity times a setting, and a power of U times that setting.
func deratedModel() *models.Model {
	info := testInfo(tiInput, features.Input{Name: "Setting"})
	info.Outputs = append(info.Outputs,
		features.Output{Name: "Power", Unit: "MW", Kind: features.Mean, Quantity: features.Power})
	return modeltest.Polynomial(info, []float64{3, 0, 0}, []float64{25, 60, 1}, 0, func(x, y []float64) {
		y[0], y[1], y[2] = x[1]*x[2]/100, x[1]*x[2]/100, x[0]*x[2]
	})
}

func TestAModeChangesLoadsWakeAndEnergy(t *testing.T) {
	west := SectorRule{Turbines: []string{"T1"}, Directions: [2]float64{180, 360}, CT: plant.Constant(0.4)}
	byCondition, byModel := west, west
	byCondition.Conditions = constant("Setting", 0.5)
	byModel.Model.Model = simple(testInfo(tiInput), 0, 60, func(_, ti float64) float64 { return ti / 200 })
	gross := 8760 * moment(10, 2, 1, 3, 25)
	s := managed(2, byCondition)
	s.Model.Model, s.Conditions["Setting"] = deratedModel(), plant.Constant(1)
	r := assess(t, s)
	near(t, "T1", fourth(r.Turbines[0]), 0.06*behind(5, 0.8)+0.44e-4+0.5e-4/16, 1e-5)
	near(t, "T2", fourth(r.Turbines[1]), 0.06*behind(5, 0.4)+0.94e-4, 1e-5)
	near(t, "the energy", r.Turbines[0].GrossEnergy, 0.75*gross, 1e-6)
	near(t, "the loss", r.Turbines[0].Management.EnergyLoss, 0.25*gross, 1e-6)
	near(t, "T1 with a model", fourth(assess(t, managed(2, byModel)).Turbines[0]), fourth(r.Turbines[0]), 1e-5)
	s.SectorManagement = []SectorRule{byModel}
	refused(t, s, "lacks Power")
}

func TestRecordsFollowSectorManagement(t *testing.T) {
	s := managed(1, SectorRule{Directions: [2]float64{0, 90}, Speeds: [2]float64{0, 12}})
	start := time.Date(2030, 1, 1, 0, 0, 0, 0, time.UTC)
	s.Climate.Series = &plant.Series{
		Step: 10 * time.Minute, Time: []time.Time{start, start.Add(10 * time.Minute), start.Add(20 * time.Minute)},
		Speed: []float64{10, 20, 10}, Direction: []float64{45, 45, 100},
	}
	near(t, "the DEL", assess(t, s).Turbines[0].Records.Sensors[0].LifetimeDEL, lifetimeDEL(2e-4/3, 4), 1e-9)
}

func TestFaultyRulesAreRefused(t *testing.T) {
	for rule, want := range map[string]string{
		"{turbines: [T9], mode: stop}":            `no turbine "T9"`,
		"{directions: [10, 20]}":                  "needs a mode",
		"{directions: [10], mode: stop}":          "two different",
		"{directions: [10, 900], mode: stop}":     "in degrees",
		"{speeds: [14, 8], mode: stop}":           "a lower and a higher",
		"{mode: slow}":                            "takes stop",
		"{mode: {}}":                              "takes stop",
		"{turbines: [], mode: stop}":              "turbines is empty",
		"{mode: {conditions: {yaw_error: 10}}}":   "no input for yaw_error",
		"{mode: {conditions: {Derating: 0.8}}}":   "Derating",
		"{mode: {conditions: {ti: 0.1}, ct: 80}}": "thrust coefficient",
	} {
		s, err := Load(writeFiles(t, "site.yaml", plainSite+"sector_management: ["+rule+"]"))
		if err == nil {
			s.Model.Model = sigmaModel()
			_, err = Assess(t.Context(), s, Options{})
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives the error %v, want one about %q", rule, err, want)
		}
	}
}

func TestProposedStopsPassAndAreNearlyTheCheapest(t *testing.T) {
	s := managed(2)
	s.Model.Model, s.Conditions["Setting"] = deratedModel(), plant.Constant(1)
	s.Climate.Sectors = []plant.Sector{{Direction: 270, Frequency: 0.9, A: 10, K: 2},
		{Direction: 90, Frequency: 0.1, A: 5, K: 2},
		{Direction: 0}, {Direction: 180}}
	s = set(t, s, "design_class", "S", "design.v_ave", "10", "design.ti", "0.165", "design.Setting", "1")
	before := assess(t, s)
	p, err := ProposeStops(t.Context(), s, nil)
	if err != nil || before.Verdict.Unsuitable != 1 || !p.Verdict.Suitable {
		t.Fatalf("before: %s\nproposed: %+v, %v", before.Verdict.Summary, p, err)
	}
	s.SectorManagement = p.Stops
	near(t, "the energy lost", p.EnergyLoss, assess(t, s).Turbines[1].Management.EnergyLoss, 1e-6)
	near(t, "its share", p.EnergyShare, p.EnergyLoss/(2*before.Turbines[0].GrossEnergy), 1e-6)

	// Try every range of whole speeds in the wake.
	cheapest := math.Inf(1)
	for low := 3.0; low < 25; low++ {
		for high := low + 1; high <= 25; high++ {
			s.SectorManagement = []SectorRule{{Turbines: []string{"T2"}, Directions: [2]float64{259, 281},
				Speeds: [2]float64{low, high}}}
			if r, err := Assess(t.Context(), s, Options{SkipIntervals: true, loadsOnly: true}); err == nil &&
				r.Verdict.Suitable {
				cheapest = min(cheapest, r.Turbines[1].Management.EnergyLoss)
			}
		}
	}
	t.Logf("%+v cost %.1f MWh, and the cheapest single stop %.1f", p.Stops, p.EnergyLoss, cheapest)
	if math.IsInf(cheapest, 1) || p.EnergyLoss > 1.001*cheapest {
		t.Fail()
	}
	if p, err := ProposeStops(t.Context(), mildSite(t), nil); p != nil || err != nil {
		t.Errorf("a suitable site gets %+v, %v", p, err)
	}
}

func TestProposedStopsMakeRandomFarmsPass(t *testing.T) {
	for seed := range uint64(4) {
		s := set(t, randomFarm(richModel(), richConditions, 8, seed), "design_class", "IIC", "ti", "0.12",
			"design.Stiffness", "2e9", "design.wave_height", "3", "wakes", []string{"direction", "effective"}[seed%2])
		p, err := ProposeStops(t.Context(), s, nil)
		if err != nil || p == nil {
			t.Fatal(p, err)
		}
		if !p.Verdict.Suitable || p.Verdict.LoadIndex < 0.99 {
			t.Fatalf("seed %d: %s", seed, p.Verdict.Summary)
		}
	}
}

func TestAStopDoesNotChangeTheIntervalsOfFarTurbines(t *testing.T) {
	s := builtInSite(t)
	s.Turbines = Grid(1, 10, 7000, 0, 0)
	want := assess(t, s).Turbines[5].Sensors[1].IndexInterval.High
	s.SectorManagement = []SectorRule{{Turbines: []string{"T1"}, Speeds: [2]float64{12, 25}}}
	near(t, "the interval", assess(t, s).Turbines[5].Sensors[1].IndexInterval.High, want, 1e-3)
}
