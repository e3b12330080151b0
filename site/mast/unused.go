package mast

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/header"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/site/plant"
)

func (r *reader) use(column int) { r.used[column] = true }

// reject records the first reason against using a column.
func (r *reader) reject(column int, reason string) {
	r.rejected[column] = cmp.Or(r.rejected[column], reason)
}

// unusedColumns lists the columns that did not go into the climate.
func (r *reader) unusedColumns(c *plant.Climate, base level) (list []plant.Unused) {
	for _, ch := range r.channels {
		column := r.Columns[ch.column]
		if unknown := column.Says().Unknown; r.used[ch.column] && len(unknown) > 0 {
			r.log.Caveat("%q in the name %s is not understood, and the values are taken as they are",
				suggest.List(unknown), column.Name)
		}
		if r.used[ch.column] || column.Name == "" && r.Empty(ch.column) {
			continue
		}
		reason, bears := r.whyUnused(ch, c, base)
		list = append(list, plant.Unused{
			File:         filepath.Base(r.Path),
			Name:         cmp.Or(column.Name, fmt.Sprintf("column %d", ch.column+1)),
			Reason:       cmp.Or(r.rejected[ch.column], reason),
			BearsOnLoads: bears && !r.Empty(ch.column),
		})
	}
	return list
}

// whyUnused gives the reason that a column is not used, and says whether it could have changed the loads.
func (r *reader) whyUnused(ch channel, c *plant.Climate, base level) (reason string, bearsOnLoads bool) {
	lacks := func(q features.Quantity) bool { return c.Conditions[string(q)].IsZero() }
	// Most roles matter only if no other column gave their quantity.
	insteadOf := func(q features.Quantity, reason string) (string, bool) {
		if lacks(q) {
			return reason, true
		}
		return fmt.Sprintf("the %s comes from another column", q), false
	}
	const tooFew = "it has no valid value while the wind blows"
	if slices.ContainsFunc(r.anemometers, func(a anemometer) bool { return a.mean == ch.column }) {
		return "other levels are nearer to the hub, or more complete", false
	}
	switch ch.role {
	case meanSpeed:
		if r.opts.Speeds != nil {
			return "it is not listed under speeds", false
		}
		mayBeVoltage := r.mentions(ch.column, "v", "u") && r.statedSpeedUnit(ch.column) == 0
		return "its name gives no height", !mayBeVoltage
	case speedStd, turbulence:
		if lacks(features.TI) {
			return "it does not belong to " + base.name, true
		}
		return "the turbulence comes from another column", false
	case direction:
		return "the direction comes from another column", c.Series.Direction == nil
	case directionStd:
		return "it serves only to find a stuck vane", false
	case temperature, density:
		return insteadOf(features.AirDensity, tooFew)
	case pressure:
		return insteadOf(features.AirDensity, "the air density also needs a temperature")
	case verticalSpeed, inflowAngle:
		return insteadOf(features.InflowAngle, tooFew)
	case shearExponent:
		return insteadOf(features.Shear, "its values are not exponents of the power law")
	case waveHeight:
		return insteadOf(features.WaveHeight, tooFew)
	case wavePeriod:
		return insteadOf(features.WavePeriod, tooFew)
	}
	return r.whyUnknown(ch, c, base)
}

// whyUnknown is whyUnused for a column that has no role.
func (r *reader) whyUnknown(ch channel, c *plant.Climate, base level) (reason string, bearsOnLoads bool) {
	column := r.Columns[ch.column]
	has := func(list ...string) bool { return hasWord(header.Words(column.Name), list) }
	const notKnown = "its name does not say what it measures"
	switch {
	case has(qualityWords...) || r.isMark(ch.column):
		isAtBase := ch.height == 0 || ch.height == base.height
		return "lrm does not read a logger's own marks of quality: empty the records that they reject",
			isAtBase && !has("battery", "batt") && r.countValues(ch.column, 2) > 1
	case slices.ContainsFunc(header.Words(column.Name), isMisspelt):
		r.doubts = append(r.doubts, plant.Doubt{
			Finding: fmt.Sprintf("the column %s looks misspelt, and is not read", column.Name),
			Remedy:  "correct the column's name, or remove it",
		})
		return notKnown, true
	case has(extremeWords...):
		return "loads follow from means and deviations", false
	case has(waveWords...) && has(directionWords...):
		return "lrm does not derive the misalignment of the waves", true
	case has(waveWords...) && r.Numeric(ch.column):
		lacksWaves := c.Conditions[string(features.WaveHeight)].IsZero() ||
			c.Conditions[string(features.WavePeriod)].IsZero()
		return "only the significant wave height and the peak period are read", lacksWaves && !has(stdWords...)
	case has("veer", "yaw", "misalignment"):
		return "lrm does not read it from a series", !has(stdWords...)
	case has(otherWords...) || has(verticalWords...):
		return "", false
	case r.statedSpeedUnit(ch.column) > 0 && has(stdWords...):
		return notKnown, c.Conditions[string(features.TI)].IsZero()
	case r.statedSpeedUnit(ch.column) > 0:
		return notKnown, r.opts.Speeds == nil
	case converts(column.Unit, "deg") || has("bearing", "richtung", "windrichtung", "azimuth"):
		return notKnown, c.Series.Direction == nil
	}
	return "", false
}

// isMisspelt reports whether a word is nearly, but not quite, that for a condition.
func isMisspelt(word string) bool {
	meant := suggest.Closest(word, []string{"density", "inflow", "turbulence", "direction"})
	return meant != "" && meant != word
}

// isMark reports whether a column such as Spd80m_qc holds a few codes, and not a sensor's checked values.
func (r *reader) isMark(column int) bool {
	const mostCodes = 8
	return hasWord(header.Words(r.Columns[column].Name), markWords) && r.countValues(column, mostCodes+1) <= mostCodes
}

// countValues counts a column's different values, up to a limit.
func (r *reader) countValues(column, limit int) int {
	var seen []string
	for row := 0; row < r.Rows() && len(seen) < limit; row++ {
		if text := r.Text(row, column); !slices.Contains(seen, text) {
			seen = append(seen, text)
		}
	}
	return len(seen)
}
