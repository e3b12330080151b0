// Package ingest turns the output of many simulations into the rows of a load catalogue.
package ingest

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/load-response/lrm/campaign/solver"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
)

// A Spec says what to take from each run.
type Spec struct {
	// Loads give a DEL each.
	Loads []Load `yaml:"channels"`
	// Means and Extremes name channels whose mean, or whose maximum and minimum, are wanted.
	Means    []string `yaml:"means"`
	Extremes []string `yaml:"extremes"`
	// Rename gives channels other names in the catalogue.
	Rename map[string]string `yaml:"rename"`
	// Inputs, if not empty, are the only inputs kept of a design or a pattern.
	Inputs []string `yaml:"inputs"`
	// Aggregate joins the seeds of each operating condition into one row.
	Aggregate bool `yaml:"aggregate"`
	// Gusts adds the column [features.Gusts], with which training explains part of the seed scatter.
	Gusts bool `yaml:"gusts"`
	// RatedRPM is the rated rotor speed, for the check of overspeed; 0 means the mean speed in strong wind.
	RatedRPM float64 `yaml:"rated_rpm"`
	// RatedPower, in MW, is for the check that the turbine produces; 0 means the highest mean of any run.
	RatedPower float64 `yaml:"rated_power"`
	// Damage adds Miner's sum for each load that has a strength. A catalogue for training does not need it.
	Damage   bool `yaml:"-"`
	Settings `yaml:",inline"`
}

// Settings say how to read and count a run.
type Settings struct {
	// Skip is the length in seconds of the transient at the start of each record.
	Skip float64 `yaml:"skip"`
	// Duration is the time in seconds that a run must reach, where its design row gives none.
	Duration float64 `yaml:"duration"`
	// Frequency is the DELs' equivalent cycle rate in Hz; 0 means 1.
	Frequency float64 `yaml:"frequency"`
	// HalfCycle is the count of a half cycle; nil means 0.5.
	HalfCycle *float64 `yaml:"half_cycle"`
	// Units, such as MNm, each apply to every channel of their kind. Other channels keep
	// the unit that they have in the first file.
	Units []string `yaml:"units"`
	// Pattern takes inputs from file names, as in "ws{U [m/s]}_s{Seed}".
	Pattern string `yaml:"pattern"`
	// WindChannel gives each run's wind speed and sigma. With no other source
	// of inputs it defaults to the hub's wind speed; "none" prevents that.
	WindChannel    string `yaml:"wind_channel"`
	solver.Options `yaml:",inline"`
}

// Check returns an error if the spec cannot be right, whatever the files hold.
func (s *Spec) Check() error {
	if len(s.Loads)+len(s.Means)+len(s.Extremes) == 0 {
		return errors.New("name at least one channel with its Wöhler exponent, like RootMyc1=10")
	}
	if s.Gusts && s.Aggregate {
		return errors.New("gusts describe single seeds, so they cannot be aggregated: leave out one of the two")
	}
	for _, load := range s.Loads {
		if err := load.check(); err != nil {
			return fmt.Errorf("%s: %w", strings.Join(load.channels(), " and "), err)
		}
		if load.Curve != nil && !s.Damage {
			return errors.New("a catalogue holds DELs, not damage: " +
				"give the section and the curve in a site file or a fatigue file")
		}
	}
	for _, value := range []float64{s.Skip, s.Duration, s.Frequency, s.Step} {
		if !(value >= 0) || math.IsInf(value, 0) {
			return fmt.Errorf("skip, duration, frequency and step cannot be %g", value)
		}
	}
	for _, value := range []float64{s.RatedRPM, s.RatedPower} {
		if value != 0 && !numeric.Positive(value) {
			return fmt.Errorf("the rated rotor speed and power cannot be %g", value)
		}
	}
	if w := s.HalfCycle; w != nil && !(*w >= 0 && *w <= 1) {
		return fmt.Errorf("a half cycle must count between 0 and 1, not %g", *w)
	}
	for _, unit := range s.Units {
		if !features.KnownUnit(unit) {
			return fmt.Errorf("unknown unit %q: write it like MNm, kN or MW", unit)
		}
	}
	_, err := parsePattern(s.Pattern)
	return cmp.Or(err, s.Table.Check())
}

func (s *Settings) frequency() float64 { return cmp.Or(s.Frequency, 1) }
