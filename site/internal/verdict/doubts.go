package verdict

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/farm"
	"github.com/load-response/lrm/site/internal/iec"
	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/lifetime"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/internal/wake"
	"github.com/load-response/lrm/site/plant"
)

// Beyond these shares a turbine is unproven.
const (
	mostOutside   = 0.1  // of a sensor's damage, from outside the training domain
	mostUntrusted = 0.1  // of the time, in gaps of the training domain, or with a DEL clamped at zero
	mostStorm     = 0.05 // of the time, above cut-out without an idling model
	mostStopped   = 0.5  // of the time, stopped by sector management without an idling model
)

// leastOperating is the share of the time between cut-in and cut-out below which a unit or a parameter must be wrong.
const leastOperating = 0.3

func newDoubt(kind string, size float64, remedy, format string, args ...any) Doubt {
	return Doubt{Kind: kind, Size: size, Finding: fmt.Sprintf(format, args...), Remedies: []string{remedy}}
}

// GroupDoubts returns the doubts that all turbines of a group share: those of the readers, and those about its climate.
func GroupDoubts(f *farm.Farm, g *farm.Group) (doubts []Doubt) {
	for _, d := range slices.Concat(f.Spec.Doubts, f.Doubts, g.Climate.Doubts) {
		doubts = append(doubts, newDoubt(d.Finding, 0, d.Remedy, "%s", d.Finding))
	}
	c := g.Site
	why := cmp.Or(c.Rose.Unreal(), unrealDirections(g.Climate), unrealConditions(c), unrealV50(g))
	if share := c.Rose.Between(c.CutIn, c.CutOut); why == "" && share < leastOperating {
		why = fmt.Sprintf("the wind lies between cut-in and cut-out for only %s of the time", notes.Percent(share))
	}
	if why != "" {
		doubts = append(doubts, newDoubt("unreal", 0, "check the climate and its units",
			"the climate cannot be real, because %s", why))
	}
	// A rotor that makes power has a thrust coefficient of about 0.8 below rated speed.
	const leastPeakThrust = 0.3
	if ct := g.Machine.CT.Value; c.Thrust != nil && len(ct) > 0 && slices.Max(ct) < leastPeakThrust {
		doubts = append(doubts, newDoubt("thrust", 0, "check ct",
			"the thrust coefficient is at most %.2g, which no running turbine has", slices.Max(ct)))
	}
	if share := c.StormShare(); share > mostStorm && c.Idling == nil {
		doubts = append(doubts, newDoubt("storm", share, "give an idling model",
			"the wind is above cut-out for %s of the time, and that standstill is taken as harmless",
			notes.Percent(share)))
	}
	return doubts
}

// StopDoubts returns a doubt if sector management stops a turbine for most of the time, and there is no idling model.
func StopDoubts(g *farm.Group, stopped float64) []Doubt {
	if stopped <= mostStopped || g.Site.Idling != nil {
		return nil
	}
	return []Doubt{newDoubt("stopped", stopped, "give an idling model",
		"sector management stops the turbine for %s of the time, which is taken as harmless", notes.Percent(stopped))}
}

func unrealDirections(c *plant.Climate) string {
	const fewest = 4 // two or three close sectors may be meant, for a wind from one side
	var directions []float64
	for _, sector := range c.Sectors {
		directions = append(directions, sector.Direction)
	}
	if len(directions) < fewest || !climate.NotDegrees(directions) {
		return ""
	}
	return fmt.Sprintf("its directions all lie from 0 to %.3g, like radians or the numbers of sectors",
		slices.Max(directions))
}

func unrealV50(g *farm.Group) string {
	const leastPerMean = 2 // the standard classes have 5
	if v50, mean := g.Climate.V50, g.Site.Rose.MeanSpeed(); v50 > 0 && v50 < leastPerMean*mean {
		return fmt.Sprintf("its V50 is only %.3g m/s, at a mean speed of %.3g m/s", v50, mean)
	}
	return ""
}

// realRanges hold the mean of a condition at any real site. They are our own choice, and wide.
var realRanges = []struct {
	key    string
	lo, hi float64
}{
	{climate.AirDensity, 0.7, 1.6},
	{climate.Shear, -0.3, 0.9},
}

// unrealConditions says why no site has the conditions of a case, or returns the empty string.
func unrealConditions(c *lifetime.Case) string {
	const leastIntensity = 0.02 // the calmest sea has about 0.04
	grid := climate.NewGrid(c.Rose, c.Rose.Bins(c.CutIn, c.CutOut, 1), climate.GridOptions{})
	b := c.Production
	for _, r := range realRanges {
		if mean, ok := grid.EnergyMean(b.Conditions[r.key]); ok && (mean < r.lo || mean > r.hi) {
			return fmt.Sprintf("its %s is %.3g", r.key, mean)
		}
	}
	speed := max(c.Rose.MeanSpeed(), c.CutIn)
	if ti := b.Turbulence.Sigma(c.Rose.Prevailing(), speed) / speed; b.Turbulence.Given() && ti < leastIntensity {
		return fmt.Sprintf("its turbulence intensity is only %.2g %%", 100*ti)
	}
	return ""
}

// WakeDoubts returns a doubt if a neighbour stands at a spacing within reach, and the model cannot count its wake.
func WakeDoubts(f *farm.Farm, g *farm.Group, spacing float64) []Doubt {
	const roundedSpacing = 1.02
	m := g.Site.Production
	given := m.Conditions[string(features.Spacing)]
	switch {
	case f.Positions() < 2 || spacing > wake.Reach*wake.SpacingTolerance || g.Site.Thrust != nil:
	case !m.HasTurbulence() && !m.SimulatesWakes():
		return []Doubt{{Kind: "no wakes", Remedies: []string{"use a model that takes turbulence"}}}
	case f.Options.Wakes == lifetime.NoWakes && (m.SimulatesWakes() || slices.Contains(f.Layout.Diameters, 0)):
		// Otherwise a stress test switches them on.
		return []Doubt{{Kind: "wakes off", Remedies: []string{"switch the wakes on"}}}
	case len(given.Value) > 0 && m.Input(features.Spacing) >= 0 && slices.Max(given.Value) > spacing*roundedSpacing:
		return []Doubt{{Kind: "spacing", Remedies: []string{"remove the spacing, so that the layout's is used"}}}
	}
	return nil
}

// CheckDoubts returns a doubt for each failed check that the load indices do not answer. A
// failure that rests on lrm's own estimate is no doubt, and is returned as a remark.
func CheckDoubts(outcomes []iec.Outcome, m *inputs.Model) (doubts, remarks []Doubt) {
	for _, o := range outcomes {
		size := numeric.Ratio(o.Value, o.Limit)
		switch {
		case o.Passed || o.Needs != "":
		case o.Estimated:
			remarks = append(remarks, newDoubt(o.Name, size, "check the extreme loads",
				"the %s may exceed the design's (%s)", o.Name, o.Detail))
		case o.Extreme:
			doubts = append(doubts, newDoubt(o.Name, size, "check the extreme loads",
				"the %s exceeds the design's (%s), and lrm assesses only fatigue", o.Name, o.Detail))
		case o.Key != "" && !m.Takes(o.Key):
			doubts = append(doubts, newDoubt(o.Name, size, "use a model that takes "+o.Key,
				"the check of the %s fails (%s), and %s cannot respond to that", o.Name, o.Detail, m.Label))
		}
	}
	return doubts, remarks
}

// NoteNotAssessed logs what the checks that were not made lacked.
func NoteNotAssessed(outcomes []iec.Outcome, log *notes.Log) {
	var names, needs []string
	for _, o := range outcomes {
		if o.Needs != "" {
			names, needs = append(names, o.Name), appendNew(needs, o.Needs)
		}
	}
	if names != nil {
		log.Assume("Not assessed: %s. That needs %s.", notes.JoinNames(names), notes.JoinNames(needs))
	}
}

// OutsideDoubts returns the doubts about loads that rest too much on points outside the training
// domain. where is empty for the site, and else says where, as in " in the design climate".
func OutsideDoubts(outputs []features.Output, outside lifetime.Outside, where string) (doubts []Doubt) {
	const remedy = "extend the catalogue to these conditions"
	// The shares of damage are the model's own, and too low where it is too low. So long times count as well.
	if sensor, share := largestShare(outputs, outside.Shares); share > mostOutside {
		doubts = append(doubts, newDoubt("outside"+where, share, remedy,
			"%s of the damage at %s comes from outside the training domain%s", notes.Percent(share), sensor, where))
	} else if outside.InGaps > mostUntrusted {
		doubts = append(doubts, newDoubt("gaps"+where, outside.InGaps, remedy,
			"for %s of the time the conditions%s lie in a gap of the catalogue", notes.Percent(outside.InGaps), where))
	}
	if sensor, share := largestShare(outputs, outside.Clamped); share > mostUntrusted {
		doubts = append(doubts, newDoubt("clamped"+where, share, remedy,
			"the model gives no load at %s for %s of the time%s", sensor, notes.Percent(share), where))
	}
	return doubts
}

// largestShare returns the DEL output that has the largest of the shares.
func largestShare(outputs []features.Output, shares []float64) (sensor string, most float64) {
	for o, share := range shares {
		if outputs[o].Kind == features.DEL && share > most {
			sensor, most = outputs[o].Name, share
		}
	}
	return sensor, most
}
