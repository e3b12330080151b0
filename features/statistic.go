package features

// A Statistic is a positive measure of the wind that each run of a catalogue really had. It is no input of a model.
type Statistic struct {
	Name string
	// Values has a number for each run, in any unit. NaN or 0 is a missing value.
	Values []float64
}

// Gusts is the name of the Statistic that an ingest records: the root mean square change of the wind speed at the
// hub within one second, in m/s.
const Gusts = "Realised gusts"
