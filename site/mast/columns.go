package mast

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/internal/units"
)

// A role is what a column measures.
type role int

const (
	unused role = iota
	meanSpeed
	speedStd
	turbulence
	direction
	temperature
	pressure
)

// A channel is a column as its name describes it.
type channel struct {
	column int
	role   role
	// height is 0 where the name gives none.
	height float64
	// sensor is the name without its statistic, so that a mean and its deviation share it.
	sensor string
}

var (
	// caseChange finds the word breaks in Spd80mNStd and WSStd.
	caseChange = regexp.MustCompile(`([a-z])([A-Z])|([A-Z])([A-Z][a-z])`)
	word       = regexp.MustCompile(`\d+(?:\.\d+)?|\pL+`)
	gluedToM   = regexp.MustCompile(`(\d)m(std|sd|avg|mean|max|min)`)
)

func words(name string) []string {
	name = caseChange.ReplaceAllString(caseChange.ReplaceAllString(name, "$1$3 $2$4"), "$1$3 $2$4")
	return word.FindAllString(gluedToM.ReplaceAllString(strings.ToLower(name), "$1 m $2"), -1)
}

var (
	speedWords = strings.Fields("spd speed ws wsp wspd windspeed windspd v u " +
		"vel velocity anem anemometer ff uwind")
	directionWords = strings.Fields("dir direction wd wdir winddir winddirection vane dd")
	stdWords       = strings.Fields("std sd stdev stddev stdv dev deviation standard sigma dispersion σ")
	meanWords      = strings.Fields("avg mean average av wvt")
	otherWords     = strings.Fields("max min maximum minimum gust vspd vertical vert z w cnr snr avail availability " +
		"count samples packets quality flag status logger internal cpu battery batt " +
		"rotor generator gen wave current water sea dew shear veer")
)

// describe reads a column's role and height from its name, as loggers and analysis programs write them.
func describe(index int, column table.Column) channel {
	parts := words(column.Name)
	sensor := slices.DeleteFunc(slices.Clone(parts), func(part string) bool {
		return part == "wind" || slices.Contains(slices.Concat(stdWords, meanWords, speedWords), part)
	})
	return channel{
		column: index,
		role:   roleOf(parts, sensor, column.Unit),
		height: heightOf(parts),
		sensor: strings.Join(sensor, " "),
	}
}

func isNumber(part string) bool { return part[0] <= '9' }

// heightOf returns the first number that has a unit of length, or else the last that could be a height, or else 0.
func heightOf(parts []string) (height float64) {
	const (
		leastBare = 10   // a smaller number without a unit is a channel's
		most      = 2000 // a larger one is a serial number or a year
	)
	for i, part := range parts {
		v, err := strconv.ParseFloat(part, 64)
		if err != nil || !isNumber(part) || v > most {
			continue
		}
		next := ""
		if i+1 < len(parts) {
			next = parts[i+1]
		}
		switch {
		case next == "m":
			return v
		case next == "ft":
			return units.Foot * v
		case v >= leastBare && next != "min":
			height = v
		}
	}
	return height
}

// roleOf finds what a column measures. sensor holds the parts of its name that are not about speed or statistics.
func roleOf(parts, sensor []string, unit string) role {
	has := func(list ...string) bool {
		return slices.ContainsFunc(parts, func(part string) bool { return slices.Contains(list, part) })
	}
	isStd, isSpeed := has(stdWords...), has(speedWords...)
	// Only the mean of these is of use.
	mean := func(r role) role {
		if isStd {
			return unused
		}
		return r
	}
	onlyHeight := !slices.ContainsFunc(sensor, func(part string) bool { return part != "m" && !isNumber(part) })
	switch {
	case namesSomethingElse(parts):
		return unused
	case has(directionWords...):
		return mean(direction)
	case has("ti", "turbulence"):
		return mean(turbulence)
	case has("t", "temp", "tmp", "temperature", "tair") && !isSpeed:
		return mean(temperature)
	case has("p", "pres", "press", "prs", "pressure", "bp", "baro") && !isSpeed:
		return mean(pressure)
	case isStd && (isSpeed || onlyHeight):
		return speedStd
	case isSpeed && !strings.EqualFold(unit, "V") && !strings.EqualFold(unit, "volts"):
		return meanSpeed
	}
	return unused
}

// namesSomethingElse reports whether a name has one of the otherWords.
func namesSomethingElse(parts []string) bool {
	for i, part := range parts {
		westBoom := part == "w" && i > 0 && (parts[i-1] == "m" || isNumber(parts[i-1]))
		tenMinutes := part == "min" && i > 0 && parts[i-1] == "10"
		if slices.Contains(otherWords, part) && !westBoom && !tenMinutes {
			return true
		}
	}
	return false
}
