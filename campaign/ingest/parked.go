package ingest

import (
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/suggest"
)

// An Operation is what the turbine does in a run, by its power, rotor speed and pitch.
type Operation int

// The operations.
const (
	// UnknownOperation is that of a run without any of those channels.
	UnknownOperation Operation = iota
	Producing
	// Parked includes idling.
	Parked
	StartsOrStops
)

const (
	// featheredPitch, in degrees, lies far above the pitch of production at cut-out.
	featheredPitch = 60
	// idlingRPM is a rotor speed that an idling rotor stays below. The largest rotors also produce below it.
	idlingRPM = 3
	// standingRPM is a rotor speed at which no turbine produces.
	standingRPM = 1
	// noPower is a share of the highest power of any run. At cut-in a turbine gives some times more.
	noPower = 0.001
	// littlePower is such a share that an idling rotor's own power or the noise of a meter can reach.
	littlePower = 0.02
	// slowRotor and slowPowerlessRotor are shares of the highest rotor speed. Production needs a quarter or more.
	slowRotor, slowPowerlessRotor = 0.15, 0.3
)

// findOperations sets the operation of each row.
func (c *Catalogue) findOperations() {
	var power, rpm float64
	for _, row := range c.Rows {
		// A comparison passes over the NaN of a missing channel.
		if row.realised.power > power {
			power = row.realised.power
		}
		if row.realised.meanRPM > rpm {
			rpm = row.realised.meanRPM
		}
	}
	for i, row := range c.Rows {
		c.Rows[i].Operation = row.realised.operation(power, rpm)
	}
}

// operation judges a run, given the highest mean power and rotor speed of all runs.
func (r realised) operation(topPower, topRPM float64) Operation {
	hasPower, hasRPM := !math.IsNaN(r.power), !math.IsNaN(r.meanRPM)
	powerless := r.power <= noPower*topPower
	switch {
	case r.minPitch >= featheredPitch:
		return Parked
	// A rotor at full speed without power is one whose generator is not modelled, or one just at cut-in.
	case powerless && (!hasRPM || r.meanRPM < max(idlingRPM, slowPowerlessRotor*topRPM)):
		return Parked
	case !(r.power > littlePower*topPower) && r.meanRPM < max(standingRPM, slowRotor*topRPM):
		return Parked
	case r.maxPitch >= featheredPitch, r.maxRPM > idlingRPM && r.minRPM < slowRotor*r.maxRPM:
		return StartsOrStops
	case hasPower || hasRPM:
		return Producing
	}
	return UnknownOperation
}

// findParked names the parked runs that training would take for production.
func (c *Catalogue) findParked() {
	const sameSpeed = 0.75 // m/s
	speed := func(row Row) float64 {
		if asked := (designRow{c.Inputs, row.Values}).value(features.WindSpeed); !math.IsNaN(asked) {
			return asked
		}
		return row.realised.speed
	}
	lowest := math.Inf(1) // of the runs that are not parked
	for _, row := range c.Rows {
		if row.Operation != Parked {
			lowest = min(lowest, speed(row))
		}
	}
	separate := c.categoryOfParked()
	var findings []finding
	var beyond []string
	for i, row := range c.Rows {
		if row.Operation != Parked {
			continue
		}
		// Where no run produces, the check of production knows better whether one should.
		c.Rows[i].stopped = !math.IsInf(lowest, 1)
		if separate || speed(row) < lowest-sameSpeed || math.IsInf(lowest, 1) {
			beyond = append(beyond, row.Name)
		} else {
			findings = append(findings, finding{row: i, text: row.realised.describeOperation()})
		}
	}
	c.report(findings, "parked", "the turbine is parked or idling in %s",
		"They are kept, and a model would take them for production: ingest them separately, for an idling model")
	if beyond != nil {
		c.notef("the turbine is parked or idling in %d of %d runs: %s", len(beyond), len(c.Rows), suggest.List(beyond))
	}
}

// categoryOfParked reports whether an input such as "State" tells the parked runs from the others.
func (c *Catalogue) categoryOfParked() bool {
	for k := range c.Inputs {
		parked := map[string]bool{}
		mixes := func(row Row) bool {
			level, isCategory := row.Values[k].(string)
			was, seen := parked[level]
			parked[level] = row.Operation == Parked
			return !isCategory || seen && was != parked[level]
		}
		if !slices.ContainsFunc(c.Rows, mixes) && len(parked) < len(c.Rows) {
			return true
		}
	}
	return false
}

func (r realised) describeOperation() string {
	switch {
	case r.minPitch >= featheredPitch:
		return fmt.Sprintf("pitch %.3g deg", r.minPitch)
	case !math.IsNaN(r.meanRPM):
		return fmt.Sprintf("%.3g rpm", r.meanRPM)
	}
	return fmt.Sprintf("%.3g MW", r.power)
}
