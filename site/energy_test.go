package site

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/load-response/lrm/site/plant"
)

func energyEvaluator(t testing.TB, s *Site) *EnergyEvaluator {
	t.Helper()
	e, err := NewEnergyEvaluator(s)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func loadFiles(t testing.TB, pairs ...string) *Site {
	t.Helper()
	s, err := Load(writeFiles(t, pairs...))
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func netEnergies(r *Result) (net []float64) {
	for _, turbine := range r.Turbines {
		net = append(net, *turbine.NetEnergy)
	}
	return net
}

// In these sites the power in MW is the speed, and the wind blows from the west at 10 m/s. Jensen's wake is
// twice as wide as the rotor after 500 m, so its deficit is (1 - sqrt(1 - 0.75)) / 4 = 1/8.
const (
	linearTurbine = "turbine: {diameter: 100, ct: 0.75, cut_in: 3, cut_out: 25, " +
		"power: {speed: [0, 25], value: [0, 25]}}\n"
	jensen   = "energy: {wake_model: jensen, expansion: 0.1}\n"
	westWind = "wind: {constant_speed: 10, sectors: [{direction: 270, frequency: 1}]}\n"
	rowOfTwo = "layout: [{name: A, x: 0, y: 0}, {name: B, x: 500, y: 0}]\n"
	twoInRow = linearTurbine + jensen + westWind + rowOfTwo
	hours    = 8760.0
)

func TestNetEnergyInClosedForm(t *testing.T) {
	const types = "types: {low: {turbine: {hub_height: 100}}, high: {turbine: {hub_height: %d}}}\n" +
		"layout: [{x: 0, y: 0, type: low}, {x: 500, y: 0, type: high}]\n" + linearTurbine + jensen
	sheared := strings.Replace(westWind, "{", "{measurement_height: 100, ", 1) + "conditions: {shear: 0.2}\n"
	for name, c := range map[string]struct {
		text      string
		megawatts []float64
	}{
		"a wake":                 {twoInRow, []float64{10, 8.75}},
		"availability":           {twoInRow + "availability: 0.5", []float64{5, 4.375}},
		"no wakes for the loads": {twoInRow + "wakes: none", []float64{10, 8.75}},
		"a stop":                 {twoInRow + "sector_management: [{turbines: [A], mode: stop}]", []float64{0, 10}},
		"a stop elsewhere": {
			twoInRow + "sector_management: [{directions: [0, 180], mode: stop}, {speeds: [11, 20], mode: stop}]",
			[]float64{10, 8.75},
		},
		"less thrust": {twoInRow + "sector_management: [{turbines: [A], mode: {ct: 0.36}}]", []float64{10, 9.5}},
		"less power": {
			twoInRow + "sector_management: [{mode: {power: {speed: [0, 25], value: [0, 5]}}}]", []float64{2, 1.75},
		},
		"a neighbour": {
			linearTurbine + jensen + westWind + "layout: [{x: 500, y: 0}]\nneighbours: [{x: 0, y: 0}]", []float64{8.75},
		},
		"a hub within the wake": {fmt.Sprintf(types, 140) + sheared, []float64{10, 8.75 * math.Pow(1.4, 0.2)}},
		"a hub above the wake":  {fmt.Sprintf(types, 250) + sheared, []float64{10, 10 * math.Pow(2.5, 0.2)}},
	} {
		t.Run(name, func(t *testing.T) {
			r := assess(t, loadFiles(t, "site.yaml", c.text))
			for i, net := range netEnergies(r) {
				near(t, "the net energy", net, hours*c.megawatts[i], 1e-8)
			}
			e := r.Energy
			near(t, "the farm's net energy", e.Net, e.Gross*(1-e.WakeLoss)*e.Availability, 1e-12)
		})
	}
	r := assess(t, loadFiles(t, "site.yaml", fmt.Sprintf(types, 140)+westWind))
	mentions(t, r.Warnings, "all hubs have the same free speed")
}

// The mean of a Weibull distribution is a Γ(1 + 1/k), and these winds hardly leave the range from cut-in to cut-out.
func TestEachTurbineKeepsItsOwnWind(t *testing.T) {
	const rose = "sectors: [{direction: 270, frequency: 1, a: %g, k: 12}, {direction: 268, frequency: 0}]"
	s := loadFiles(t, "site.yaml", linearTurbine+jensen+fmt.Sprintf(
		"layout: [{x: 0, y: 0, wind: {"+rose+"}}, {x: 500, y: 0, wind: {"+rose+"}}]", 12.0, 14.0))
	mean := hours * math.Gamma(1+1.0/12)
	allNear(t, "the net energy", netEnergies(assess(t, s)), []float64{12 * mean, 14 * mean * 7 / 8}, 1e-5)
}

func TestStopsTakeTheirShareOfAnEvenRose(t *testing.T) {
	s := loadFiles(t, "site.yaml", linearTurbine+jensen+"wind: {weibull: {a: 12, k: 12}}\n"+
		"sector_management: [{directions: [350.5, 26.5], mode: stop}]")
	turbine := assess(t, s).Turbines[0]
	near(t, "the gross energy", turbine.GrossEnergy, 0.9*hours*12*math.Gamma(1+1.0/12), 1e-6)
	near(t, "the net energy", *turbine.NetEnergy, turbine.GrossEnergy, 1e-12)
}

func TestNetEnergyFromAModel(t *testing.T) {
	s, err := Load("../examples/sites/farm.yaml")
	if err != nil {
		t.Fatal(err)
	}
	s = set(t, s, "design_class", "none")
	s.Turbines = s.Turbines[:2]
	s.SectorManagement = []SectorRule{{Directions: [2]float64{100, 120.3}, Speeds: [2]float64{7.2, 13}}}
	before := assess(t, s)
	if before.Energy != nil || before.Turbines[0].NetEnergy != nil {
		t.Error("there is a net energy that nobody asked for")
	}
	s = set(t, s, "energy.wake_model", "gaussian")
	r := assess(t, s)
	allNear(t, "the DELs", allDELs(r), allDELs(before), 0)
	near(t, "the gross energy", r.Turbines[0].GrossEnergy, before.Turbines[0].GrossEnergy, 1e-12)

	s.SectorManagement = nil
	loads, err := NewEvaluator(s, EvaluatorOptions{})
	if err != nil {
		t.Fatal(err)
	}
	net, err := loads.Energy(nil, nil, loads.Layout())
	if err != nil {
		t.Fatal(err)
	}
	near(t, "the evaluator's energy", net, assess(t, s).Energy.Net, 1e-12)

	s.Turbines = nil
	lone := assess(t, s).Turbines[0]
	near(t, "a lone turbine's energy", *lone.NetEnergy, 0.97*lone.GrossEnergy, 1e-12)
}

func TestAModeScalesThePower(t *testing.T) {
	s := weibullSite(deratedModel(), 12, 12, conditions{"ti": plant.Constant(0.1), "Setting": plant.Constant(1)})
	s.SectorManagement = []SectorRule{{Directions: [2]float64{0, 180}, Conditions: constant("Setting", 0.8)}}
	s.Energy.WakeModel = "gaussian"
	near(t, "the model's energy", assess(t, s).Energy.Net, 0.9*hours*12*math.Gamma(1+1.0/12), 1e-4)
	s = set(t, s, "turbine.power", "{speed: [3, 25], value: [2, 2]}")
	near(t, "the stated energy", assess(t, s).Energy.Net, 0.9*hours*2, 1e-4)

	s.Energy = EnergyOptions{}
	turbine := assess(t, s).Turbines[0]
	near(t, "the gross energy alone", turbine.GrossEnergy, 0.9*hours*2, 1e-4)
	near(t, "the cost of the mode", turbine.Management.EnergyLoss, 0.1*hours*2, 1e-4)
}

func TestPowerCurvesOfTurbineFiles(t *testing.T) {
	const windIO = "rotor_diameter: 100\nperformance: {cutin_wind_speed: 4, cutout_wind_speed: 25, %s}"
	for text, megawatts := range map[string]float64{
		fmt.Sprintf(windIO, "power_curve: {power_wind_speeds: [4, 12, 25], power_values: [0, 4e6, 4e6]}"): 3,
		fmt.Sprintf(windIO, "rated_power: 8e6, rated_wind_speed: 16"):                                     1,
		fmt.Sprintf(windIO, "generator_efficiency: 0.9, Cp_curve: {Cp_wind_speeds: [4, 10, 25], "+
			"Cp_values: [0, 0.4, 0.03]}"): 0.9 * 0.4 * 1.225 / 2 * math.Pi * 2500 * 1000 / 1e6,
		`<WindTurbineGenerator RotorDiameter="100"><PerformanceTable AirDensity="1.225">
		<StartStopStrategy LowSpeedCutIn="4" HighSpeedCutOut="24"/><DataTable>
		<DataPoint WindSpeed="4" PowerOutput="0" ThrustCoEfficient="0.8"/>
		<DataPoint WindSpeed="24" PowerOutput="5000000" ThrustCoEfficient="0.1"/>
		</DataTable></PerformanceTable></WindTurbineGenerator>`: 1.5,
	} {
		name := "turbine.yaml"
		if text[0] == '<' {
			name = "turbine.wtg"
		}
		s := loadFiles(t, "site.yaml", "turbine: {file: "+name+"}\n"+westWind, name, text)
		refused(t, s, "names no model")
		r := assess(t, set(t, s, "energy.wake_model", "jensen"))
		near(t, "the energy", r.Energy.Net, hours*megawatts, 1e-9)
		if len(r.Unused) > 0 {
			t.Errorf("%v count as unused", r.Unused)
		}

		// Unless net energy is asked for, the gross energy is the model's.
		s.Model.Model = deratedModel()
		s.Conditions = conditions{"ti": plant.Constant(0.1), "Setting": plant.Constant(1)}
		near(t, "the model's energy", assess(t, s).Turbines[0].GrossEnergy, hours*10, 1e-4)
	}
	s := loadFiles(t, "site.yaml", "turbine: {file: t.yaml}\n"+westWind+jensen,
		"t.yaml", fmt.Sprintf(windIO, "power_curve: {power_wind_speeds: [4, 12], power_values: [0, 4000]}"))
	refused(t, s, "the power curve of t.yaml: its highest value is 0.004 MW")
}

func TestMistakesInEnergy(t *testing.T) {
	const table = "{speed: [0, 25], value: [0, 25]}"
	for _, c := range [][3]string{
		{"jensen", "park", `unknown wake_model "park"`},
		{"wake_model: jensen, ", "", "needs a wake_model"},
		{"0.1}", "4}", "at most 0.5"},
		{"0.1}", "-1}", "above 0"},
		{table, "15", "takes a curve in MW"},
		{table, "{speed: [0, 25], value: [0, 15000]}", "check the unit"},
		{table, "{speed: [25, 0], value: [0, 1]}", "must rise"},
		{table, "{speed: [0, 25], value: [0]}", "a value for each speed"},
		{table, "{speed: [0, 25], value: [0, 0]}", "some must be above 0"},
		{table, "{speed: [30, 90], value: [1, 2]}", "must reach into the range"},
		{table, "{rated: 3}", "rated_speed"},
		{table, "{rated: 3, rated_speed: 2}", "above cut_in"},
		{", power: " + table, "", "needs a power curve"},
		{"ct: 0.75, ", "", "give turbine: {ct"},
		{"diameter: 100, ", "", "give turbine: {diameter"},
		{"frequency: 1", "frequency: 1, a: 9", "takes no a or k"},
		{"constant_speed: 10", "constant_speed: 300", "is in m/s"},
		{"constant_speed: 10", "constant_speed: 10, measurement_height: -3", "measurement_height"},
		{"layout:", "design_class: IB\nlayout:", "names no model"},
		{"x: 500,", "wind: {weibull: {a: 9, k: 2}}, x: 500,", "for all turbines, or for none"},
	} {
		s, err := Load(writeFiles(t, "site.yaml", strings.Replace(twoInRow, c[0], c[1], 1)))
		if err == nil {
			_, err = Assess(t.Context(), s, Options{})
		}
		if err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("with %q in place of %q, got the error %v, want one about %q", c[1], c[0], err, c[2])
		}
	}
}

func TestEnergyNeedsAModelWithPower(t *testing.T) {
	s := weibullSite(sigmaModel(), 10, 2, constant("ti", 0.1))
	refused(t, set(t, s, "energy.wake_model", "jensen"), "has no power output")
}

func TestEnergyWarnsOfWhatItAssumes(t *testing.T) {
	for _, c := range [][3]string{
		{jensen, "", "the Gaussian one is used"},
		{"[0, 25], value: [0, 25]", "[0, 12], value: [0, 12]", "its last value is kept"},
		{"[0, 25], value: [0, 25]", "[5, 25], value: [5, 25]", "no power below its start"},
		{"cut_out: 25", "cut_out: 20", "counts only from cut-in to cut-out"},
		{"cut_out: 25, ", "", "the range of the power curve is used"},
		{westWind, "wind: {weibull: {a: 9, k: 2}}\n", "no wind rose"},
		{westWind, "wind: {weibull: {a: 2, k: 9}}\n", "look swapped"},
		{westWind, westWind + "conditions: {air_density: 1.1}\n", "not corrected"},
		{westWind, westWind + "sector_management: [{mode: {ct: 0.3}}]\n", "give the mode its power"},
	} {
		s := loadFiles(t, "site.yaml", strings.Replace(twoInRow, c[0], c[1], 1))
		mentions(t, energyEvaluator(t, s).Warnings(), c[2])
		mentions(t, assess(t, s).Warnings, c[2])
	}
}

func TestEnergyEvaluator(t *testing.T) {
	// B stands beside the wake, until that is three times as wide.
	e := energyEvaluator(t, loadFiles(t, "site.yaml", twoInRow+"neighbours: [{x: 900, y: 0}]"))
	beside := []float64{0, 0, 500, 200}
	for factor, want := range map[float64]float64{1: 20, 3: 18.75} {
		got, err := e.Widened(2).Widened(factor).Energy(nil, make([]float64, 4), beside)
		if err != nil {
			t.Fatal(err)
		}
		near(t, "the energy", got, hours*want, 1e-12)
	}
	for name, call := range map[string]func() (float64, error){
		"a short layout":   func() (float64, error) { return e.Energy(nil, nil, beside[:2]) },
		"a short gradient": func() (float64, error) { return e.Energy(nil, beside[:2], beside) },
		"long energies":    func() (float64, error) { return e.Energy(beside, nil, beside) },
		"NaN":              func() (float64, error) { return e.Energy(nil, nil, []float64{0, 0, math.NaN(), 0}) },
		"a bad factor":     func() (float64, error) { return e.Widened(math.NaN()).Energy(nil, nil, beside) },
	} {
		if _, err := call(); err == nil {
			t.Errorf("%s is accepted", name)
		}
	}
}

func TestEnergyEvaluatorIsSafeToShare(t *testing.T) {
	e := energyEvaluator(t, pyWakeSite(t, "gaussian"))
	xy := e.Layout()
	grads := make([][]float64, 4)
	var group sync.WaitGroup
	for i := range grads {
		grads[i] = make([]float64, len(xy))
		group.Go(func() { _, _ = e.Energy(nil, grads[i], xy) })
	}
	group.Wait()
	if grads[0][0] == 0 || slices.ContainsFunc(grads, func(g []float64) bool { return !slices.Equal(g, grads[0]) }) {
		t.Errorf("the gradients differ: %v", grads)
	}
	// The race detector makes a pool drop some of its workspaces, so one call without allocations must do.
	for range 50 {
		if testing.AllocsPerRun(1, func() { _, _ = e.Energy(nil, grads[0], xy) }) == 0 {
			return
		}
	}
	t.Error("every call allocates")
}
