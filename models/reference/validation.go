package reference

import (
	_ "embed"
	"encoding/json"
	"math"
)

// directRuns are simulations of one site that no model is trained on.
type directRuns struct {
	// table is their file, in the model's folder under examples. site describes them in a few words.
	table, site string
	// meanSpeed, in m/s, is that of the Rayleigh distribution that weights their wind speeds.
	meanSpeed float64
	// idling is true if they test the idling model.
	idling bool
}

// A Validation compares a model's lifetime DELs, for 20 years and 1e7 cycles, with those of direct simulations.
type Validation struct {
	// Model is the built-in model, or its idling model.
	Model string `json:"model"`
	Site  string `json:"site"`
	// Table is the path of the runs in lrm's repository.
	Table   string            `json:"table"`
	Runs    int               `json:"runs"`
	Sensors []ValidatedSensor `json:"sensors"`
}

// A ValidatedSensor is one sensor of a [Validation].
type ValidatedSensor struct {
	Name      string  `json:"name"`
	Unit      string  `json:"unit"`
	Simulated float64 `json:"simulated"`
	// StandardError is that of Simulated, from the scatter of its seeds, as a fraction.
	StandardError float64 `json:"standard_error"`
	// Error is the model's DEL over Simulated, minus 1. A negative one is unsafe.
	Error float64 `json:"error"`
}

// MeanError returns the mean size of the sensors' errors.
func (v Validation) MeanError() (mean float64) {
	for _, s := range v.Sensors {
		mean += math.Abs(s.Error) / float64(len(v.Sensors))
	}
	return mean
}

//go:embed validation.json
var validationFile []byte

// Validations returns those of the model, and then those of its idling model.
func (b BuiltIn) Validations() []Validation {
	var all map[string][]Validation
	// The test that writes the file also checks it.
	_ = json.Unmarshal(validationFile, &all)
	return all[b.Name]
}
