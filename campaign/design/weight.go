package design

import (
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/header"
)

// IsWeight reports whether an input says how often its run occurs, as a probability, a share or a number of hours.
// Such a column is no condition of the run.
func (t *Table) IsWeight(input int) bool {
	in := t.Inputs[input]
	if !t.mayBeWeight(input) {
		return false
	}
	if header.MayBeWeight(in.Name) {
		return in.Unit == "%" || strings.HasPrefix(in.Unit, "h/") || t.SumsToWhole(input)
	}
	return header.IsWeight(in.Name)
}

// mayBeWeight reports whether an input holds numbers in a unit that a weight can have. "Weight [kg]" does not.
func (t *Table) mayBeWeight(input int) bool {
	unit := t.Inputs[input].Unit
	_, notRatio := features.Convert(unit, "-")
	_, notTime := features.Convert(unit, "h")
	if features.KnownUnit(unit) && notRatio != nil && notTime != nil {
		return false
	}
	return !slices.ContainsFunc(t.Runs, func(run Run) bool {
		_, isNumber := run.Values[input].(float64)
		return !isNumber
	})
}

// SumsToWhole reports whether an input of no known quantity adds up to 1 or 100, as probabilities do: over all runs,
// or at each wind speed.
func (t *Table) SumsToWhole(input int) bool {
	if in := t.Inputs[input]; !t.mayBeWeight(input) || features.Guess(in.Name, in.Unit) != "" {
		return false
	}
	speed := slices.IndexFunc(t.Inputs, func(in features.Input) bool {
		return features.Guess(in.Name, in.Unit) == features.WindSpeed
	})
	total, bySpeed := 0.0, map[any]float64{}
	isSwitch := true // a column of 0 and 1
	for _, run := range t.Runs {
		value := run.Values[input].(float64)
		if value < 0 {
			return false
		}
		isSwitch = isSwitch && (value == 0 || value == 1)
		total += value
		if speed >= 0 {
			bySpeed[run.Values[speed]] += value
		}
	}
	eachSpeed := len(bySpeed) > 1
	for _, sum := range bySpeed {
		eachSpeed = eachSpeed && isWhole(sum)
	}
	return !isSwitch && (eachSpeed || isWhole(total))
}

func isWhole(sum float64) bool {
	const rounding = 0.005
	return math.Abs(sum-1) <= rounding || math.Abs(sum/100-1) <= rounding
}
