package project

import "fmt"

// setIdling turns the template of production into that of a turbine that stands feathered, with its rotor free.
func (m *model) setIdling() {
	const purpose = "idling"
	ed, sd := m.elastoDyn, m.servoDyn
	for blade := 1; blade <= 3; blade++ {
		m.set(purpose, ed, fmt.Sprintf("BlPitch(%d)", blade), "90")
		m.set(purpose, sd, fmt.Sprintf("PitNeut(%d)", blade), "90")
	}
	m.set(purpose, ed, "RotSpeed", "0")
	m.set(purpose, ed, "GenDOF", "True")
	// The rotor hardly turns, so a blade's loads depend on where it starts.
	m.set(purpose, ed, "Azimuth", "{{mod(Seed, 360):%d}}")
	for _, mode := range controlModes {
		m.set(purpose, sd, mode, "0")
	}
	// The generator never starts. Model 3 is the one whose parameters OpenFAST does not check.
	m.set(purpose, sd, "GenModel", "3")
	m.set(purpose, sd, "TimGenOn", fmt.Sprint(never))
	// Momentum theory fails on a standing rotor. Unsteady airfoils stay on: without them, feathered blades flutter.
	m.set(purpose, m.aeroDyn, "WakeMod", "0")
	m.set(purpose, m.aeroDyn, "Wake_Mod", "0")
}
