package ingest

import (
	"fmt"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
)

// overspeedRatio is the share of rated rotor speed at which a safety system commonly stops a turbine.
const overspeedRatio = 1.2

// findOverspeed names the runs whose rotor went faster than a real turbine's would.
func (c *Catalogue) findOverspeed(spec *Spec) {
	rated, source := spec.RatedRPM, "rated"
	if rated == 0 {
		rated, source = c.ratedRPM(), "usual"
	}
	var findings []finding
	for i, row := range c.Rows {
		if rpm := row.realised.maxRPM; rated > 0 && rpm > overspeedRatio*rated {
			findings = append(findings, finding{i, rpm, fmt.Sprintf("%.3g rpm", rpm)})
		}
	}
	c.report(findings, "overspeed",
		fmt.Sprintf("the rotor overspeeds, beyond %g times its %s %.3g rpm, in %%s", overspeedRatio, source, rated),
		"A real turbine would probably shut down there, with other loads")
}

// inStrongWind reports whether a run's wind is above the rated speed of nearly any turbine.
func (c *Catalogue) inStrongWind(row Row) bool {
	const aboveRated = 14 // m/s
	return designRow{c.Inputs, row.Values}.value(features.WindSpeed) >= aboveRated || row.realised.speed >= aboveRated
}

// ratedRPM returns the median rotor speed in strong wind, or 0 if the runs do not show it.
func (c *Catalogue) ratedRPM() float64 {
	var speeds []float64
	for _, row := range c.Rows {
		if c.inStrongWind(row) && row.realised.meanRPM > idlingRPM {
			speeds = append(speeds, row.realised.meanRPM)
		}
	}
	// An idling rotor can turn in a gust.
	if 2*len(speeds) < c.countInStrongWind() || speeds == nil {
		return 0
	}
	return numeric.Median(speeds)
}

func (c *Catalogue) countInStrongWind() (runs int) {
	for _, row := range c.Rows {
		if c.inStrongWind(row) {
			runs++
		}
	}
	return runs
}

// findStopped names the runs in strong wind that have no more than half the rated power or rotor speed.
func (c *Catalogue) findStopped(spec *Spec) {
	rated := spec.RatedPower
	for _, row := range c.Rows {
		if spec.RatedPower == 0 && row.realised.power > rated {
			rated = row.realised.power
		}
	}
	// Without any of these, the runs may be meant to idle.
	producing := rated > 0 || spec.RatedRPM > 0 || slices.ContainsFunc(spec.Means, func(name string) bool {
		return features.Guess(name, "") == features.Power
	})
	var findings []finding
	for i, row := range c.Rows {
		switch r := row.realised; {
		case !producing || !c.inStrongWind(row) || row.stopped:
			continue
		case r.power <= rated/2:
			findings = append(findings, finding{i, rated - r.power, fmt.Sprintf("%.3g MW", r.power)})
		case r.meanRPM < spec.RatedRPM/2:
			findings = append(findings, finding{i, 0, fmt.Sprintf("%.3g rpm", r.meanRPM)})
		default:
			continue
		}
		c.Rows[i].stopped = true
	}
	c.report(findings, "not producing", "the turbine is not in normal production, though the wind is strong, in %s",
		"Unless that is intended, the controller has stopped it or does not suit its settings, and the loads are wrong")
}
