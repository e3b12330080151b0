package dataset

import (
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/header"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/internal/units"
)

// emptyMarks empties the cells of an output that hold a mark for no data, such as -999.
func (l *loader) emptyMarks(c *column, values []float64) {
	for _, mark := range table.NoDataMarks(values) {
		l.warnf("%s loses %s with the value %g, which is taken to mean no data, first at %s", c.Name,
			rowCount(countIf(values, func(v float64) bool { return v == mark })), mark,
			l.where(c, slices.Index(values, mark)))
		for row, v := range values {
			if v == mark {
				values[row] = math.NaN()
			}
		}
	}
}

// checkMarks fails for a mark of no data in an input. In an input of unknown range, it may be meant.
func (l *loader) checkMarks(c *column, q features.Quantity, values []float64) error {
	marks := table.NoDataMarks(values)
	if marks == nil {
		return nil
	}
	finding := fmt.Sprintf("%s: column %s: %g looks like a mark for no data",
		l.where(c, slices.Index(values, marks[0])), c.Name, marks[0])
	if marks[0] > 0 && (q == "" || q == features.Spacing) {
		l.warnf("%s, but is read as a value", finding)
		return nil
	}
	err := fmt.Errorf("%s: give the value, or leave out those rows with the filter \"%s != %g\"",
		finding, c.Name, marks[0])
	return withOptions(err, "filter")
}

var rotorSpeedKey = regexp.MustCompile(`^((gen|generator|rot|rotor)(speed|spd|rpm)|omega|rpm)$`)

// production returns the column that shows whether the turbine ran, and the share of its highest value below which
// it did not. Both shares are our own choice.
func (l *loader) production() (c *column, idleShare float64) {
	ignored, _ := l.findAll(l.spec.Ignore, "")
	isPower := func(c *column) bool { return units.Measures(c.unit(), "W") && !c.isOtherStatistic() && !c.isSetting }
	isOnlyPower := func(c *column) bool { return isPower(c) && countIf(l.columns, isPower) == 1 }
	for _, own := range l.columns {
		if own.isOtherStatistic() || own.namesFatigue || slices.Contains(ignored, own) || !l.isNumeric(own) {
			continue
		}
		if q := guessQuantity(own.Column); q == features.Power || isOnlyPower(own) {
			return own, 0.005
		}
		if c == nil && rotorSpeedKey.MatchString(table.Key(own.says.Subject)) {
			c = own
		}
	}
	return c, 0.2
}

// dropParkedRuns leaves out the runs in which the turbine stood still, at wind speeds at which it ran in others.
// They stay if an input, such as a load case, tells them from the others.
func (l *loader) dropParkedRuns(inputs []*column) {
	c, idleShare := l.production()
	wind := slices.IndexFunc(inputs, func(in *column) bool { return in.quantity() == features.WindSpeed })
	if c == nil || wind < 0 || slices.Contains(inputs, c) {
		return
	}
	signal, _, errSignal := l.numbers(c, "", false)
	speeds, _, errSpeeds := l.numbers(inputs[wind], features.WindSpeed, false)
	if errSignal != nil || errSpeeds != nil {
		return // reading the column for its role reports this
	}
	marks := table.NoDataMarks(signal)
	known := slices.DeleteFunc(numeric.WithoutNaN(signal), func(v float64) bool { return slices.Contains(marks, v) })
	if len(known) == 0 || slices.Max(known) <= 0 {
		return
	}
	// Near cut-in a running turbine makes next to no power too.
	highest := slices.Max(known)
	surelyRunning := math.Sqrt(idleShare) * highest
	lowSpeed, highSpeed := math.Inf(1), math.Inf(-1)
	for row, v := range signal {
		if v > surelyRunning && v <= highest {
			lowSpeed, highSpeed = min(lowSpeed, speeds[row]), max(highSpeed, speeds[row])
		}
	}
	var parked, beyond []int
	for row, v := range signal {
		switch isIdle := v <= idleShare*highest && !slices.Contains(marks, v); {
		case isIdle && speeds[row] > highSpeed:
			beyond = append(beyond, row)
		case isIdle && speeds[row] >= lowSpeed:
			parked = append(parked, row)
		}
	}
	if beyond != nil && !l.isExplained(beyond, inputs, wind) {
		l.warnf("%s shows a turbine at rest in %s with more wind than any in which it runs, first at %s. The model "+
			"smooths over that step: leave them out with a filter", c.Name, rowCount(len(beyond)),
			l.where(c, beyond[0]))
	}
	if parked == nil || l.isExplained(parked, inputs, wind) {
		return
	}
	keep := slices.Repeat([]bool{true}, l.rows())
	var places []string
	for _, row := range parked {
		keep[row] = false
		places = append(places, l.where(c, row))
	}
	const mostPlaces = 3
	l.warnf("left out %s in which %s shows a parked turbine, at wind speeds at which it runs in others, first at %s. "+
		"Train an idling model on them, or keep them by ignoring that column",
		rowCount(len(parked)), c.Name, suggest.List(places[:min(len(places), mostPlaces)]))
	l.keep(keep)
}

// isExplained reports whether an input other than the wind speed sets some rows apart from most of the others.
func (l *loader) isExplained(rows []int, inputs []*column, wind int) bool {
	return slices.ContainsFunc(inputs, func(in *column) bool {
		if in == inputs[wind] {
			return false
		}
		cells := l.texts(in)
		own := map[string]bool{}
		for _, row := range rows {
			own[cells[row]] = true
		}
		// The rows with those values may include some below cut-in or above cut-out, which are not listed.
		alike := countIf(cells, func(cell string) bool { return own[cell] })
		return 2*len(own) <= len(rows) && 2*alike <= 3*len(rows) && alike < len(cells)
	})
}

var alongWind = regexp.MustCompile(`(?i)^(wind\d*(?:hub)?v(?:el)?)x(i?)$`)

// toHorizontal adds the lateral component to a mean wind speed that is only the one along x.
func (l *loader) toHorizontal(c *column, speeds []float64) error {
	match := alongWind.FindStringSubmatch(c.says.Subject)
	i := slices.IndexFunc(l.columns, func(o *column) bool {
		isMean := o.says.Statistic == "" || o.says.Statistic == header.Mean
		return match != nil && isMean && !o.namesFatigue &&
			table.Key(o.says.Subject) == table.Key(match[1]+"y"+match[2])
	})
	if i < 0 {
		return nil
	}
	lateral, _, err := l.numbers(l.columns[i], "", true)
	if err != nil {
		return err
	}
	l.notef("%s is combined with %s into the horizontal speed", c.Name, l.columns[i].Name)
	const negligible = 0.03 // of the speed, which it then changes by less than 0.05 %
	isTurned := false
	for row, v := range lateral {
		isTurned = isTurned || math.Abs(v) > negligible*math.Abs(speeds[row])
		speeds[row] = math.Hypot(speeds[row], v)
	}
	if isTurned {
		l.warnf("the wind is not along x, so a deviation of %s alone is not that along the wind", c.says.Subject)
	}
	return nil
}
