package models

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
)

// Info is everything that a model knows besides how to predict.
type Info struct {
	Name string `json:"name,omitempty"`
	// Notice states the model's limits. Results that rest on the model repeat it.
	Notice     string            `json:"notice,omitempty"`
	Inputs     []features.Input  `json:"inputs"`
	Outputs    []features.Output `json:"outputs"`
	Convention Convention        `json:"convention"`
	Turbine    Turbine           `json:"turbine,omitzero"`
	Design     Design            `json:"design,omitzero"`
	// Fits records how each output was fitted and how well, in the order of Outputs.
	Fits       []Fit      `json:"fits,omitempty"`
	Provenance Provenance `json:"provenance,omitzero"`
}

// Convention says what the rows of the training catalogue stand for.
type Convention struct {
	// Frequency is the DELs' equivalent cycle rate in Hz: N_eq over the record's length.
	Frequency float64 `json:"frequency"`
	// Aggregated is true if each row is already the m-th power mean over
	// seeds, and false if each is a single seed.
	Aggregated bool `json:"aggregated,omitempty"`
	// Distribution is true if every row already sums over the IEC turbulence distribution.
	Distribution bool `json:"distribution,omitempty"`
	// Wakes is true if the rows were simulated with wakes in them.
	Wakes bool `json:"wakes,omitempty"`
	// Turbulence says which turbulence the rows state. It is empty if that is unknown.
	Turbulence TurbulenceBasis `json:"turbulence,omitempty"`
}

// A TurbulenceBasis says what a catalogue's turbulence intensity or sigma stands for.
type TurbulenceBasis string

const (
	// Realised turbulence is that of the simulated wind at the hub, which is what a mast measures.
	Realised TurbulenceBasis = "realised"
	// Nominal turbulence is the wind generator's target. A short record lacks the
	// longest eddies, so its realised turbulence is lower on average.
	Nominal TurbulenceBasis = "nominal"
)

// Limits returns the model's notice, and what its kind of turbulence means for a result.
// docs/methods/validation.md has the method behind the figures.
func (info Info) Limits() string {
	if info.Convention.Turbulence != Nominal {
		return info.Notice
	}
	return strings.TrimSpace(info.Notice + " Its TI is nominal, and its simulated wind was calmer than that. " +
		"So for a measured TI its loads are on the low side (those of iea15mw by up to 9 %), " +
		"while load indices hardly change.")
}

// Turbine describes the simulated machine. A zero field is unknown.
type Turbine struct {
	Name       string  `json:"name,omitempty"`
	Diameter   float64 `json:"diameter,omitempty"`    // m
	HubHeight  float64 `json:"hub_height,omitempty"`  // m
	CutIn      float64 `json:"cut_in,omitempty"`      // m/s
	RatedSpeed float64 `json:"rated_speed,omitempty"` // m/s
	CutOut     float64 `json:"cut_out,omitempty"`     // m/s
	RatedPower float64 `json:"rated_power,omitempty"` // MW
	MinRPM     float64 `json:"min_rpm,omitempty"`
	MaxRPM     float64 `json:"max_rpm,omitempty"`
	// CT is the thrust coefficient.
	CT Condition `json:"ct,omitzero"`
	// NaturalFrequency is the first bending frequency, in Hz, of the simulated support structure.
	NaturalFrequency float64 `json:"natural_frequency,omitempty"`
	WaterDepth       float64 `json:"water_depth,omitempty"` // m
	// Frequencies turn a first frequency from package structure into that of the simulations.
	Frequencies FrequencyPairs `json:"frequencies,omitzero"`
}

// FrequencyPairs hold the first frequencies, in Hz, of the same supports in two programs.
type FrequencyPairs struct {
	// Structure holds those of package structure, in ascending order. Simulated holds those of the model's solver.
	Structure []float64 `json:"structure"`
	Simulated []float64 `json:"simulated"`
}

// Check returns an error unless the pairs are empty, or complete and plausible.
func (p FrequencyPairs) Check() error {
	const mostDifference = 0.2 // our own choice: beyond it, the two are not the same mode of the same support
	if len(p.Structure) != len(p.Simulated) || !slices.IsSorted(p.Structure) {
		return errors.New("frequencies needs as many values under simulated as under structure, in rising order")
	}
	for i, f := range p.Structure {
		if !(f > 0 && math.Abs(p.Simulated[i]/f-1) <= mostDifference) {
			return fmt.Errorf("frequencies: %g and %g Hz are too far apart to be those of one support",
				f, p.Simulated[i])
		}
	}
	return nil
}

// Design is the climate that the turbine was designed for. A zero field is not given.
type Design struct {
	Class    string  `json:"class,omitempty"` // such as "IB"
	Years    float64 `json:"years,omitempty"`
	Offshore bool    `json:"offshore,omitempty"`
	// Conditions holds values for the conditions that the class does not define, by quantity or by input name.
	Conditions map[string]Condition `json:"conditions,omitempty"`
}

// A Condition is a number (one Value and no Speed), a table over wind speed
// in m/s, or the Level of a category.
type Condition struct {
	Speed []float64 `json:"speed,omitempty"`
	Value []float64 `json:"value,omitempty"`
	Level string    `json:"level,omitempty"`
}

// Fit records the method chosen for one output.
type Fit struct {
	Method string `json:"method"`
	Detail string `json:"detail,omitempty"`
	// Rows counts the training rows that had a value for the output.
	Rows int `json:"rows"`
	// Scores are the cross-validated results of every method tried, best first.
	Scores []Score `json:"scores,omitempty"`
	// Prior is nil unless training was given a prior that has this output.
	Prior *PriorTest `json:"prior,omitempty"`
	// Realised is the share of the seed scatter's variance that the runs' realised wind explained.
	Realised float64 `json:"realised,omitempty"`
}

// A PriorTest says whether an output was started from a prior model.
type PriorTest struct {
	Used bool `json:"used"`
	// With and Without are Kriging's leave-one-out NRMSE with the prior and without it.
	With    float64 `json:"nrmse_with"`
	Without float64 `json:"nrmse_without"`
}

// Score measures predictions against simulations that the fit did not see.
type Score struct {
	Method string `json:"method,omitempty"`
	// NRMSE is the root mean square error over the mean magnitude, as a fraction.
	NRMSE float64 `json:"nrmse"`
	R2    float64 `json:"r2"`
	// Worst is the largest error over the mean magnitude, as a fraction.
	Worst float64 `json:"worst"`
	// DamageBias is predicted damage / simulated damage - 1, so a negative value is unsafe. For an output that is
	// not a DEL, it is the relative bias of the mean.
	DamageBias float64 `json:"damage_bias"`
}

// Provenance records what a model was made from. It holds no time of day and
// no path, so that the same data and seed give the same file.
type Provenance struct {
	Program string   `json:"program,omitempty"`
	Sources []Source `json:"sources,omitempty"`
	Filter  string   `json:"filter,omitempty"`
	Rows    int      `json:"rows,omitempty"`
	Method  string   `json:"method,omitempty"`
	Folds   int      `json:"folds,omitempty"`
	Seed    uint64   `json:"seed"`
	// Prior is the model that training started from, if any. Realised names the statistics of the wind that it used.
	Prior    *Source  `json:"prior,omitempty"`
	Realised []string `json:"realised,omitempty"`
}

// Source names one catalogue file, or a prior model.
type Source struct {
	Name   string `json:"name"`
	SHA256 string `json:"sha256"`
}

// Score returns the cross-validated score of a method, and whether there is one.
func (f Fit) Score(method string) (Score, bool) {
	for _, s := range f.Scores {
		if s.Method == method {
			return s, true
		}
	}
	return Score{}, false
}
