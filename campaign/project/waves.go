package project

// hasMisalignment reports whether the waves' direction is an input. It is taken over half a circle, which covers
// all directions only on a fixed and symmetric foundation. WAMIT's files often hold few directions.
func (m *model) hasMisalignment() bool {
	return m.waves != nil && !m.floating() && m.hydroDyn.Number("PotMod") == 0 && m.waves.Has("WaveDir")
}

func (m *model) setWaves() {
	if m.waves == nil {
		return
	}
	const purpose = "irregular waves"
	m.need(purpose, m.waves, "WaveMod", "2")
	m.need(purpose, m.waves, "WaveHs", "{{Hs}}")
	m.need(purpose, m.waves, "WaveTp", "{{Tp}}")
	// The offset keeps the waves' random numbers apart from the wind's.
	m.need(purpose, m.waves, "WaveSeed(1)", "{{mod(Seed + 1000000000, 2147483646) + 1:%d}}")
	m.set(purpose, m.waves, "WaveTMax", m.period())
	m.set(purpose, m.waves, "WaveNDAmp", "False")
	m.set(purpose, m.waves, "ConstWaveMod", "0")
	m.widenSpectrum(purpose)
	if m.hydroDyn.Number("PotMod") == 1 && m.hydroDyn.Number("ExctnMod") == 0 {
		m.set(purpose, m.hydroDyn, "ExctnMod", "1")
	}
	if m.hasMisalignment() {
		m.set(purpose, m.waves, "WaveDir", "{{Wave misalignment}}")
	} else {
		m.set(purpose, m.waves, "WaveDir", "0")
		m.assumef("The waves come from the wind's direction. Side-side loads from crossing waves are not covered.")
	}
	if m.waves.Number("CurrMod") != 0 {
		m.assumef("The model's current (CurrMod) acts in every run.")
	}
	m.assumef("Sea states: took those of the IEA 15 MW turbine, for the runs and as the design climate. " +
		"Change them in design.yaml and train.yaml.")
}

// widenSpectrum moves cut-offs that suit only the sea state with which the model was saved.
func (m *model) widenSpectrum(purpose string) {
	// The design's peak periods of 4.5 to 14 s need these frequencies, in rad/s, and this step in seconds.
	const lowest, highest, step = 0.3, 3, 0.25
	if m.waves.Number("WvLowCOff") > lowest {
		m.set(purpose, m.waves, "WvLowCOff", number(lowest))
	}
	if m.waves.Number("WvHiCOff") < highest {
		m.set(purpose, m.waves, "WvHiCOff", number(highest))
	}
	if m.waves.Number("WaveDT") > 2*step {
		m.set(purpose, m.waves, "WaveDT", number(step))
	}
	if shape := m.waves.Number("WavePkShp"); shape != 0 {
		m.assumef("The wave spectrum keeps its peak shape (WavePkShp) of %g in every sea state.", shape)
	}
}
