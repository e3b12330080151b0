package project

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/campaign/internal/fastinput"
	"github.com/load-response/lrm/campaign/internal/rosco"
	"github.com/load-response/lrm/internal/wind"
	"github.com/load-response/lrm/models"
)

// A turbine is what the model's files say of the machine.
type turbine struct {
	models.Turbine
	// reach is the distance in metres from the tower's axis to a blade's tip, at any yaw.
	reach float64
	// startPitch and startRPM are near the steady values. startPitch is empty for a rotor that does not pitch,
	// and startRPM for one at a fixed speed.
	startPitch, startRPM wind.Curve
}

// Values of a usual turbine, for a model that does not give its own.
const (
	usualCutIn    = 3.0  // m/s
	usualRated    = 11.0 // m/s
	usualCutOut   = 25.0 // m/s
	usualTipSpeed = 80.0 // m/s
)

const rpmPerRadian = 30 / math.Pi

func (m *model) describeTurbine() {
	if m.err != nil {
		return
	}
	ed, t := m.elastoDyn, &m.turbine
	for _, parameter := range []string{"TipRad", "TowerHt"} {
		if !ed.Has(parameter) {
			m.failMissing(ed, parameter)
		}
		const largest = 1000 // m
		if size := ed.Number(parameter); size <= 0 || size > largest {
			m.failf("%s: %s is %s, and should be a length in metres",
				ed.Place(parameter), parameter, ed.Value(parameter))
		}
	}
	radius := ed.Number("TipRad")
	t.Name = strings.TrimSuffix(baseName(m.main.Path), ".fst")
	t.Diameter = 2 * radius
	t.HubHeight = ed.Number("TowerHt") + ed.Number("Twr2Shft") +
		ed.Number("OverHang")*math.Sin(ed.Number("ShftTilt")*math.Pi/180)
	t.reach = math.Hypot(radius, ed.Number("OverHang"))
	if m.err == nil && t.HubHeight <= radius {
		m.failf("%s: the hub is %.4g m high, and the blades are %.4g m long", ed.Place("TowerHt"), t.HubHeight, radius)
	}
	if m.err != nil {
		return
	}
	if m.waves != nil {
		t.WaterDepth = cmp.Or(m.waves.Number("WtrDpth"), m.main.Number("WtrDpth"))
	}
	if m.rosco != nil {
		m.describeFromROSCO()
	} else {
		m.describeFromServoDyn()
	}
	if t.CutIn == 0 {
		t.CutIn, t.CutOut = usualCutIn, usualCutOut
		m.assumef("Cut-in and cut-out: took %g and %g m/s. Change them in design.yaml and train.yaml.",
			t.CutIn, t.CutOut)
	}
	if t.startPitch.Value == nil {
		m.estimateStart()
	}
	if m.servoDyn.Number("PCMode") == 0 {
		t.startPitch = wind.Curve{}
		m.assumef("PCMode is 0, so the blades keep their pitch of %s degrees in production. "+
			"The idling runs feather them all the same.",
			ed.Value("BlPitch(1)"))
	}
	if m.servoDyn.Number("VSContrl") == 0 {
		t.startRPM = wind.Curve{}
		m.assumef("VSContrl is 0, so the rotor starts at %s rpm at every wind speed.", ed.Value("RotSpeed"))
	}
	m.summarise()
}

func (m *model) gearboxRatio() float64 { return cmp.Or(math.Abs(m.elastoDyn.Number("GBRatio")), 1) }

// startSpeeds are the wind speeds in m/s of the tables of starting values.
func (t *turbine) startSpeeds() (speeds []float64) {
	const highest = 40 // which keeps the table short enough for a placeholder
	for speed := 3.0; speed < min(cmp.Or(t.CutOut, usualCutOut)+1, highest); speed++ {
		speeds = append(speeds, speed)
	}
	return speeds
}

func (m *model) describeFromROSCO() {
	t, radius := &m.turbine, m.turbine.Diameter/2
	c := rosco.Read(m.rosco.File, m.gearboxRatio(), cmp.Or(m.elastoDyn.Number("GBoxEff"), 100)/100)
	t.RatedPower = max(c.RatedPower, 0) / 1e6
	t.MaxRPM = max(c.RatedRPM, 0)
	t.MinRPM = min(max(c.MinRPM, 0), t.MaxRPM)
	t.CutIn, t.CutOut = c.CutIn, c.CutOut
	if t.CutIn != 0 {
		m.assumef("Cut-in and cut-out: took %s and %s m/s, the range of the controller's tables. "+
			"Change them in design.yaml and train.yaml.", number(t.CutIn), number(t.CutOut))
	}
	path := m.search(m.rosco, "PerfFileName", m.rosco.Value("PerfFileName"))
	table, err := fastinput.Read(path)
	if err != nil || t.MaxRPM == 0 {
		return
	}
	rotor, err := rosco.ReadRotor(table, radius)
	if err != nil {
		m.assumef("The controller's table %s was not used: %v.", path, err)
		return
	}
	t.RatedSpeed = c.RatedSpeed(rotor)
	t.startPitch.Speed = t.startSpeeds()
	t.startRPM.Speed = t.startSpeeds()
	for _, speed := range t.startSpeeds() {
		t.startPitch.Value = append(t.startPitch.Value, c.Pitch(rotor, speed))
		t.startRPM.Value = append(t.startRPM.Value, c.RPM(speed, radius))
	}
}

// describeFromServoDyn takes the rating from the simple controller, or from the values that ServoDyn hands to a
// library. Elsewhere these parameters are unused, and often hold 9999.9.
func (m *model) describeFromServoDyn() {
	sd, t := m.servoDyn, &m.turbine
	generatorRPM, power := sd.Number("GenSpd_Dem"), sd.Number("GenPwr_Dem")
	if sd.Number("VSContrl") == 1 {
		generatorRPM = sd.Number("VS_RtGnSp")
		power = generatorRPM / rpmPerRadian * sd.Number("VS_RtTq") * sd.Number("GenEff") / 100
	}
	if rpm := generatorRPM / m.gearboxRatio(); t.isRatedRPM(rpm) {
		t.MaxRPM = rpm
		t.RatedPower = max(power, 0) / 1e6
	}
}

// isRatedRPM reports whether a rotor speed gives a tip speed that turbines have at their rating.
func (t *turbine) isRatedRPM(rpm float64) bool {
	tipSpeed := rpm / rpmPerRadian * t.Diameter / 2
	return tipSpeed > 55 && tipSpeed < 120
}

// estimateStart gives starting values to a turbine whose steady operation is unknown. The pitch curve is a fit to
// the NREL 5 MW and IEA 15 MW turbines.
func (m *model) estimateStart() {
	t := &m.turbine
	rpm := t.MaxRPM
	if rpm == 0 && t.isRatedRPM(m.elastoDyn.Number("RotSpeed")) {
		rpm = m.elastoDyn.Number("RotSpeed")
	}
	rpm = cmp.Or(rpm, usualTipSpeed/(t.Diameter/2)*rpmPerRadian)
	t.startPitch.Speed = t.startSpeeds()
	t.startRPM.Speed = t.startSpeeds()
	for _, speed := range t.startSpeeds() {
		above := max(speed-usualRated, 0) / (usualCutOut - usualRated)
		t.startPitch.Value = append(t.startPitch.Value, 23.5*math.Pow(above, 0.65))
		t.startRPM.Value = append(t.startRPM.Value, rpm*min(max(speed/usualRated, 0.6), 1))
	}
	m.assumef("Steady operation: the runs start like a usual turbine that is rated at %g m/s and %.3g rpm. "+
		"See BlPitch and RotSpeed in template/ElastoDyn.dat.", usualRated, rpm)
}

// summarise says what was found, and which of the turbine's data were not.
func (m *model) summarise() {
	t := &m.turbine
	place := "onshore"
	if m.waves != nil {
		place = fmt.Sprintf("fixed in %s m of water", number(t.WaterDepth))
	}
	if m.main.Number("CompSub") == 2 && m.waves == nil {
		place = "on a superelement"
	}
	if m.floating() {
		place = "floating"
	}
	m.Found = append(m.Found, fmt.Sprintf("A model for OpenFAST %s, %s, with a rotor of %s m and a hub at %s m.",
		m.versionName(), place, number(t.Diameter), number(t.HubHeight)))
	var known, unknown []string
	for _, rating := range []struct {
		key, unit string
		value     float64
	}{{"rated_power", "MW", t.RatedPower}, {"rated_speed", "m/s", t.RatedSpeed}, {"max_rpm", "rpm", t.MaxRPM}} {
		if rating.value > 0 {
			known = append(known, fmt.Sprintf("%.3g %s", rating.value, rating.unit))
		} else {
			unknown = append(unknown, rating.key)
		}
	}
	if known != nil {
		m.Found = append(m.Found, "Its rating is "+strings.Join(known, ", ")+".")
	}
	unknown = slices.Concat(unknown, []string{"natural_frequency"})
	m.assumef("Left out of train.yaml, under turbine: %s.", strings.Join(unknown, ", "))
	m.assumef("Design class: site.yaml has %s, the lowest. Give the turbine's own there, or in train.yaml.",
		lowestClass)
}

func (m *model) versionName() string {
	if m.version != "3" {
		return m.version
	}
	if m.inflowWind.Has("VelInterpCubic") {
		return "3.5"
	}
	m.assumef("InflowWind's file has no VelInterpCubic, so the model seems older than OpenFAST 3.5, which is untested.")
	return "3"
}
