package dataset

import (
	"math"
	"regexp"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/header"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/internal/units"
)

var (
	yawKey = regexp.MustCompile(`^(nacelle)?yaw(angle|ang|pos|position|set|setpoint|mis|misalign)?$`)
	// settingKey matches what a run is set to, where lrm knows no quantity for it.
	settingKey = regexp.MustCompile(`^(.*(derat|curtail|downreg|setpoint).*|p(rat|rated|set|ref|dem|lim)|` +
		`power(set|ref|reference|limit|level|demand|rating|ratio|fraction)|rated?power|rating|hflowang|` +
		`(wind|wave)(dir|direction|heading)|propagationdir|dist(ance)?(between.*|to.*)?|spacing|hubheight|dlc)$`)
	// memberKey matches a column that numbers the turbines or the blades of a run.
	memberKey = regexp.MustCompile(`^(turbine|wtg|wt|blade)(no|nr|num|number|index)?$`)
)

// A rounded load also has few values, so a setting of unknown name needs this many rows for each.
// Both limits are our own choice.
const maxSettingLevels, minRowsPerSetting = 12, 8

// isBookkeeping reports whether a column says how the runs were made or are weighted, and so is no input or output.
func (l *loader) isBookkeeping(c *column) bool {
	key := table.Key(c.says.Subject)
	return !c.isLoad() && c.rule == nil && c.says.Statistic == "" &&
		(l.isWeight(c) || cyclesKey.MatchString(key) || durationKey.MatchString(key) || key == "tmax" ||
			cyclesFor.MatchString(c.Name) || l.parts[0].isExponent(c.index))
}

// isWeight reports whether a column says how often each run's conditions occur.
func (l *loader) isWeight(c *column) bool {
	if header.MayBeWeight(c.Name) && l.rows() > 1 {
		const rounding = 0.005
		sum := numeric.Sum(l.plainNumbers(c))
		return math.Abs(sum-1) <= rounding || c.unit() == "%" && sum <= 100*(1+rounding)
	}
	return header.IsWeight(c.Name) && !units.Measures(c.unit(), "kg")
}

// isMember reports whether a column numbers the turbines or the blades.
func (l *loader) isMember(c *column) bool {
	if !memberKey.MatchString(table.Key(c.Name)) || c.unit() != "" || c.rule != nil {
		return false
	}
	levels, filled := l.countLevels(c)
	return 2*levels <= filled &&
		!slices.ContainsFunc(l.plainNumbers(c), func(v float64) bool { return v != math.Round(v) || v > maxLevels })
}

// findSettings marks the columns that hold a setting of the run, by their names and values.
func (l *loader) findSettings() {
	for _, c := range l.columns {
		key := table.Key(c.says.Subject)
		if c.guessed != "" || c.isLoad() || c.isOtherStatistic() || l.ingested && c.tag.channel != "" {
			continue
		}
		if !yawKey.MatchString(key) {
			c.isSetting = settingKey.MatchString(key)
			c.stated.Category = c.stated.Category || key == "dlc" && !slices.Contains(l.spec.Inputs, c.Name)
			continue
		}
		values := l.plainNumbers(c)
		degrees, err := features.Convert(c.unit(), "deg")
		if len(values) == 0 || err != nil && c.unit() != "" {
			continue
		}
		largest := max(slices.Max(values), -slices.Min(values)) * max(degrees, 1)
		levels, _ := l.countLevels(c)
		// Without a unit, "Yaw" may also be the DEL of the yaw moment. That is above 0, and differs in every run.
		c.isSetting = c.unit() != "" || largest <= 360 && (slices.Min(values) <= 0 || levels <= maxSettingLevels)
		if c.isSetting && largest <= 90 {
			c.guessed = features.YawError
		} else if !c.isSetting && largest <= 90 && c.rule == nil {
			l.warnf("%s is taken as a load, since it is always above 0: if it is the yaw error, name it %q",
				c.Name, c.Name+" [deg]")
		}
	}
}

// hasFewSettings reports whether a column takes a few values again and again, and not as a result of one input.
func (l *loader) hasFewSettings(c *column, inputs []*column) bool {
	levels, _ := l.countLevels(c)
	if levels < 2 || levels > maxSettingLevels || minRowsPerSetting*levels > l.rows() || l.isSignal(c) ||
		(features.Output{Name: c.Name}).Part() != features.Other {
		return false
	}
	own := l.texts(c)
	if !isBalanced(own) {
		return false
	}
	return !slices.ContainsFunc(inputs, func(in *column) bool { return l.followsFrom(own, in) })
}

// isBalanced reports whether each value comes about equally often, as a setting's do and a rounded result's do not.
func isBalanced(cells []string) bool {
	const mostRatio = 3 // our own choice
	numbers, levels := numberKeys(cells)
	counts := make([]int, levels)
	for _, n := range numbers {
		counts[n]++
	}
	return levels == 0 || slices.Max(counts) <= mostRatio*slices.Min(counts)
}

// followsFrom reports whether some cells seldom change along an input, as a result of it would.
func (l *loader) followsFrom(cells []string, in *column) bool {
	if !l.isNumeric(in) {
		return false
	}
	x, _, err := l.numbers(in, in.quantity(), false)
	if err != nil {
		return true
	}
	order := numeric.Order(x)
	changes := 0
	for i := 1; i < len(order); i++ {
		if cells[order[i]] != cells[order[i-1]] {
			changes++
		}
	}
	_, levels := numberKeys(cells)
	return changes < 2*levels
}
