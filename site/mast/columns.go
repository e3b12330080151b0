package mast

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/load-response/lrm/internal/header"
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
	density
	directionStd
	verticalSpeed
	inflowAngle
	shearExponent
	waveHeight
	wavePeriod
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
	speedWords = strings.Fields("spd speed ws wsp wspd windspeed windspd v u " +
		"vel velocity anem anemometer ff uwind")
	directionWords = strings.Fields("dir direction wd wdir winddir winddirection vane dd")
	stdWords       = strings.Fields("std sd stdev stddev stdv dev deviation standard sigma dispersion σ")
	meanWords      = strings.Fields("avg mean average av wvt")
	verticalWords  = strings.Fields("vspd vertical vert z w")
	waveWords      = strings.Fields("wave waves hs hm swh tp tz")
	extremeWords   = strings.Fields("max min maximum minimum gust")
	qualityWords   = strings.Fields("avail availability quality flag status")
	// markWords can name a column of flags, or the checked values of a sensor.
	markWords  = strings.Fields("flags qc valid icing ice")
	otherWords = strings.Fields("cnr snr count samples packets logger internal cpu battery batt " +
		"rotor generator gen current water sea dew veer int dopp wiper")
)

// describe reads a column's role and height from its name, as loggers and analysis programs write them.
func describe(index int, column table.Column) channel {
	parts := header.Words(column.Name + " " + column.Detail)
	says := column.Says()
	sensor := slices.DeleteFunc(slices.Clone(parts), func(part string) bool {
		return part == "wind" || slices.Contains(slices.Concat(stdWords, meanWords, speedWords), part)
	})
	c := channel{column: index, sensor: strings.Join(sensor, " "), height: cmp.Or(says.Height, bareHeight(parts))}
	if c.role = roleOf(parts, sensor, column.Unit); slices.Contains(parts, "analog") {
		c.role = analogRole(says)
	}
	return c
}

// analogRole finds what a channel of an NRG logger measures, whose name gives only its unit.
func analogRole(h header.Header) role {
	switch {
	case h.Statistic != header.Mean:
		return unused
	case converts(h.Unit, "hPa"):
		return pressure
	case slices.Contains([]string{"C", "F", "K"}, h.Subject[strings.LastIndexAny(h.Subject, " _")+1:]),
		converts(h.Unit, "degC"):
		return temperature
	}
	return unused
}

func isNumber(part string) bool { return part[0] <= '9' }

// bareHeight returns the last number without a unit that could be a height, as in "WS100", or 0.
func bareHeight(parts []string) (height float64) {
	// A smaller number is a channel's, and a larger one a serial number or a year.
	const least, most = 10, 2000
	for i, part := range parts {
		v, err := strconv.ParseFloat(part, 64)
		isChannel := i > 0 && (parts[i-1] == "ch" || parts[i-1] == "channel")
		isMinutes := i+1 < len(parts) && parts[i+1] == "min"
		if err == nil && v >= least && v <= most && !isChannel && !isMinutes {
			height = v
		}
	}
	return height
}

// roleOf finds what a column measures. sensor holds the parts of its name that are not about speed or statistics.
func roleOf(parts, sensor []string, unit string) role {
	has := func(list ...string) bool { return hasWord(parts, list) }
	isStd, isSpeed := has(stdWords...), has(speedWords...)
	// Only the mean of these is of use.
	mean := func(r role) role {
		if isStd {
			return unused
		}
		return r
	}
	// only reports whether the sensor's name is no more than a height and some words.
	only := func(list ...string) bool {
		return !slices.ContainsFunc(sensor, func(part string) bool {
			return part != "m" && !isNumber(part) && !slices.Contains(list, part)
		})
	}
	switch {
	case has(extremeWords...) || has(qualityWords...):
		return unused
	case has("wave", "waves") || has(waveWords...) && !isSpeed && !has(directionWords...):
		return mean(waveRole(parts))
	case has(otherWords...):
		return unused
	case has("density", "dens", "rho", "ρ", "airdensity", "luftdichte") && !has("power", "energy"),
		converts(unit, "kg/m3") && !has("humidity", "hum", "vapour", "vapor"):
		return mean(density)
	case has("inflow", "upflow", "inflowangle") || has("flow", "vertical") && has("angle", "inclination"):
		return mean(inflowAngle)
	case has("shear") || has("alpha", "α") && !isSpeed && only("alpha", "α", "exponent"):
		if has(directionWords...) || unit != "" && !units.IsOne(unit) {
			return unused
		}
		return mean(shearExponent)
	case has(verticalWords...):
		isVertical := has("vspd") || has("vertical", "vert") && isSpeed || has("w") && only("w") && !converts(unit, "W")
		if !isVertical && (!has("z") || !has("wind")) || has("ti", "turbulence") {
			return unused
		}
		return mean(verticalSpeed)
	case has(directionWords...) && isStd:
		return directionStd
	case has(directionWords...):
		return direction
	case has("ti", "turbulence"):
		return mean(turbulence)
	case has("t", "ta", "temp", "tmp", "temperature", "temperatur", "tair", "airtemp", "tc") && !isSpeed:
		return mean(temperature)
	case has("p", "pres", "press", "prs", "pressure", "bp", "baro", "barom", "barometer", "pair", "luftdruck") &&
		!isSpeed:
		if converts(unit, "W") {
			return unused
		}
		return mean(pressure)
	case isStd && (isSpeed || only()):
		return speedStd
	case isSpeed && !strings.EqualFold(unit, "V") && !strings.EqualFold(unit, "volts"):
		return meanSpeed
	}
	return unused
}

// waveRole tells the significant wave height and the peak period from the other statistics of waves.
func waveRole(parts []string) role {
	has := func(list ...string) bool { return hasWord(parts, list) }
	switch {
	case has(directionWords...) || has("swell", "zero", "crossing", "tz", "tm"):
		return unused
	case has("hs", "hm", "swh", "height"):
		return waveHeight
	case has("tp", "peak") || has("period") && !has(meanWords...):
		return wavePeriod
	}
	return unused
}

// hasWord reports whether a name has one of the words. The W of a west boom and the min of "10 min" are no words.
func hasWord(parts, list []string) bool {
	for i, part := range parts {
		westBoom := part == "w" && i > 0 && (parts[i-1] == "m" || isNumber(parts[i-1]))
		tenMinutes := part == "min" && i > 0 && parts[i-1] == "10"
		if slices.Contains(list, part) && !westBoom && !tenMinutes {
			return true
		}
	}
	return false
}

func converts(from, to string) bool {
	_, err := units.Convert(from, to)
	return err == nil
}
