package project

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/wind"
)

// Times in seconds.
const (
	recordLength = 600
	// The transient at the start of a run is not written. A floating turbine takes longer to drift into place.
	fixedTransient    = 60
	floatingTransient = 200
	// outputStep resolves a blade's and a tower's first modes.
	outputStep = 0.05
	// never is how OpenFAST's files switch off an event.
	never = 9999.9
)

func (m *model) transient() int {
	if m.floating() {
		return floatingTransient
	}
	return fixedTransient
}

// recordStart is a formula for the end of the transient. A trial run is too short for the whole of it.
func (m *model) recordStart() string { return fmt.Sprintf("min(%d, Duration/2)", m.transient()) }

// period is a placeholder for the length of the record. Wind and waves repeat after it, so the record holds
// exactly the statistics that the design asks for.
func (m *model) period() string { return "{{Duration - " + m.recordStart() + ":%.2f}}" }

// setUpRuns makes each run one of normal production, in the conditions of its row of the design.
func (m *model) setUpRuns() {
	m.setTimes()
	m.setWind()
	m.setYaw()
	m.setWaves()
	m.setStart()
	m.setNormalProduction()
	m.setModes()
	m.setAerodynamics()
	m.setQuiet()
}

func (m *model) setTimes() {
	purpose := fmt.Sprintf("%d s of binary output after %d s", recordLength, m.transient())
	m.need(purpose, m.main, "TMax", "{{Duration}}")
	m.need(purpose, m.main, "TStart", "{{"+m.recordStart()+":%.2f}}")
	m.need(purpose, m.main, "OutFileFmt", "2")
	// The step of the output must be a multiple of the solver's.
	if step := m.main.Number("DT"); step > 0 {
		steps := max(math.Floor(outputStep/step+1e-6), 1)
		m.set(purpose, m.main, "DT_Out", fmt.Sprintf("%.10g", steps*step))
	}
}

func (m *model) setWind() {
	m.sizeGrid()
	purpose := fmt.Sprintf("wind from TurbSim, %d x %d points over %s m",
		m.grid.Points, m.grid.Points, number(m.grid.Size))
	m.need(purpose, m.inflowWind, "WindType", "3")
	m.need(purpose, m.inflowWind, "FileName_BTS", `"wind.bts"`)
	m.set(purpose, m.inflowWind, "PropagationDir", "0")
	m.need("inflow angle", m.inflowWind, "VFlowAng", "{{Inflow angle}}")
	m.need("air density", m.main, "AirDens", "{{Air density}}")
	// A number in AeroDyn's file overrules the main file's.
	m.set("air density", m.aeroDyn, "AirDens", `"default"`)
}

func (m *model) setYaw() {
	const purpose = "yaw error, without yaw control"
	m.need(purpose, m.elastoDyn, "NacYaw", "{{Yaw error}}")
	if isOn(m.elastoDyn, "YawDOF") {
		if m.servoDyn.Has("YawNeut") && m.servoDyn.Number("YawSpr") > 0 {
			// The yaw spring would otherwise turn the nacelle back.
			m.set(purpose, m.servoDyn, "YawNeut", "{{Yaw error}}")
		} else {
			m.set(purpose, m.elastoDyn, "YawDOF", "False")
		}
	}
	m.set(purpose, m.servoDyn, "YCMode", "0")
	m.set(purpose, m.rosco, "Y_ControlMode", "0")
}

func (m *model) setStart() {
	const purpose = "start near steady operation"
	if curve := m.turbine.startPitch; curve.Value != nil {
		m.setPitch(purpose, interpolation(curve))
	}
	if curve := m.turbine.startRPM; curve.Value != nil {
		m.need(purpose, m.elastoDyn, "RotSpeed", interpolation(curve))
	}
}

func (m *model) setPitch(purpose, value string) {
	for blade := 1; blade <= m.blades(); blade++ {
		m.need(purpose, m.elastoDyn, fmt.Sprintf("BlPitch(%d)", blade), value)
	}
}

// interpolation returns the placeholder of a curve over wind speed, without the points at which it is level.
func interpolation(curve wind.Curve) string {
	values := make([]string, len(curve.Value))
	for i, value := range curve.Value {
		values[i] = number(math.Round(100*value) / 100)
	}
	var pairs []string
	for i, value := range values {
		level := values[max(i-1, 0)] == value && values[min(i+1, len(values)-1)] == value
		if !level || i == 0 {
			pairs = append(pairs, number(curve.Speed[i])+","+value)
		}
	}
	return "{{interp(U, " + strings.Join(pairs, ", ") + "):%.2f}}"
}

// setNormalProduction removes the events of a start, a stop or a fault, with which a model may have been saved.
func (m *model) setNormalProduction() {
	const purpose = "normal production"
	sd := m.servoDyn
	for _, event := range []string{"TPitManS(1)", "TPitManS(2)", "TPitManS(3)", "TYawManS", "TimGenOf", "THSSBrDp"} {
		if sd.Number(event) < never {
			m.set(purpose, sd, event, fmt.Sprint(never))
		}
	}
	m.set(purpose, sd, "TPCOn", "0")
	m.set(purpose, sd, "GenTiStr", "True")
	m.set(purpose, sd, "GenTiStp", "True")
	m.set(purpose, sd, "TimGenOn", "0")
	if sd.Number("VSContrl") != 0 {
		m.set(purpose, m.elastoDyn, "GenDOF", "True")
	}
	m.set(purpose, m.main, "Linearize", "False")
	m.set(purpose, m.main, "CalcSteady", "False")
	if m.main.Number("CompSub") == 2 {
		m.assumef("The support is a superelement. Any wave loads in its file are the same in every run, " +
			"and the model will not know the sea state.")
	}
	if m.main.Number("CompIce") != 0 {
		m.assumef("The model's ice loads (CompIce) act in every run.")
	}
}

// setModes frees the modes that carry fatigue loads.
func (m *model) setModes() {
	if m.beamDyn == nil {
		for _, mode := range []string{"FlapDOF1", "FlapDOF2", "EdgeDOF"} {
			m.set("blade modes on", m.elastoDyn, mode, "True")
		}
	}
	for _, mode := range []string{"TwFADOF1", "TwSSDOF1"} {
		m.set("tower modes on", m.elastoDyn, mode, "True")
	}
	if m.main.Number("CompSub") == 0 && m.waves == nil {
		return
	}
	held := slices.DeleteFunc([]string{"PtfmSgDOF", "PtfmSwDOF", "PtfmRDOF", "PtfmPDOF"}, func(mode string) bool {
		return isOn(m.elastoDyn, mode)
	})
	if len(held) > 0 {
		m.assumef("%s stay off, so the foundation cannot pass its motion or the waves' loads to the tower that way. "+
			"See template/ElastoDyn.dat.", strings.Join(held, ", "))
	}
}

// setAerodynamics switches on the induction, which a model of a parked turbine has off, and names what else is off.
func (m *model) setAerodynamics() {
	ad := m.aeroDyn
	for _, name := range []string{"WakeMod", "Wake_Mod"} {
		if ad.Number(name) == 0 {
			m.set("induction on", ad, name, "1")
		}
	}
	if ad.Value("AFAeroMod") == "1" || ad.Value("UA_Mod") == "0" {
		m.assumef("The airfoils stay steady, without dynamic stall. That changes the blades' loads, " +
			"and can make them flutter at idling. See template/AeroDyn.dat.")
	}
	if ad.Value("TwrPotent") == "0" && ad.Value("TwrShadow") == "0" {
		m.assumef("TwrPotent and TwrShadow stay 0, so the blades do not feel the tower.")
	}
}

// setQuiet turns off what hundreds of runs would write and nobody would read.
func (m *model) setQuiet() {
	const purpose = "no logs, summaries or pictures"
	for _, f := range m.inputs {
		if f == m.rosco {
			m.set(purpose, f, "LoggingLevel", "0")
			m.set(purpose, f, "Echo", "0")
			continue
		}
		for _, flag := range []string{"Echo", "SumPrint", "SDSum", "SSSum", "HDSum", "SeaStSum", "OutAll", "CompAA"} {
			m.set(purpose, f, flag, "False")
		}
		for _, count := range []string{"WrVTK", "OutCBModes", "OutFEMModes"} {
			m.set(purpose, f, count, "0")
		}
	}
	if m.main.Number("ChkptTime") < never {
		m.set(purpose, m.main, "ChkptTime", "99999")
	}
}
