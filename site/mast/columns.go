package mast

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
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
	speedWords     = strings.Fields("spd speed ws wsp wspd windspeed windspd v u vel velocity anem anemometer ff uwind")
	directionWords = strings.Fields("dir direction wd wdir winddir winddirection vane dd")
	stdWords       = strings.Fields("std sd stdev stddev stdv dev deviation standard sigma dispersion σ")
	meanWords      = strings.Fields("avg mean average av wvt")
	otherWords     = strings.Fields("max min maximum minimum gust vspd vertical vert z w cnr snr avail availability count samples packets quality flag status " +
		"logger internal cpu battery batt rotor generator gen wave current water sea dew shear veer")
)

// describe reads a column's role and height from its name, as loggers and analysis programs write them.
func describe(index int, column table.Column) channel {
	c := channel{column: index}
	parts := words(column.Name)
	has := func(list ...string) bool {
		return slices.ContainsFunc(parts, func(part string) bool { return slices.Contains(list, part) })
	}
	var sensor []string
	marked := false
	for i, part := range parts {
		if !slices.Contains(stdWords, part) && !slices.Contains(meanWords, part) && !slices.Contains(speedWords, part) && part != "wind" {
			sensor = append(sensor, part)
		}
		v, err := strconv.ParseFloat(part, 64)
		if err != nil || part[0] > '9' || marked || v > 2000 {
			continue
		}
		switch next := strings.Join(parts[i+1:min(i+2, len(parts))], ""); {
		case next == "m":
			c.height, marked = v, true
		case next == "ft":
			c.height, marked = 0.3048*v, true
		case v >= 10 && next != "min":
			c.height = v // smaller bare numbers count channels
		}
	}
	c.sensor = strings.Join(sensor, " ")
	// A W after the height is the boom that points west, and "10 min" is no minimum.
	excluded := false
	for i, part := range parts {
		if slices.Contains(otherWords, part) && (part != "w" || i == 0 || parts[i-1] != "m" && parts[i-1][0] > '9') && (part != "min" || i == 0 || parts[i-1] != "10") {
			excluded = true
		}
	}
	switch isStd := has(stdWords...); {
	case excluded:
	case has(directionWords...):
		if !isStd {
			c.role = direction
		}
	case has("ti", "turbulence"):
		if !isStd {
			c.role = turbulence
		}
	case has("t", "temp", "tmp", "temperature", "tair") && !has(speedWords...):
		if !isStd {
			c.role = temperature
		}
	case has("p", "pres", "press", "prs", "pressure", "bp", "baro") && !has(speedWords...):
		if !isStd {
			c.role = pressure
		}
	case isStd && (has(speedWords...) || !slices.ContainsFunc(sensor, func(part string) bool { return part != "m" && part[0] > '9' })):
		c.role = speedStd
	case has(speedWords...) && !strings.EqualFold(column.Unit, "V") && !strings.EqualFold(column.Unit, "volts"):
		c.role = meanSpeed
	}
	return c
}

// An anemometer is the columns of one speed sensor. A column that it lacks is -1.
type anemometer struct {
	height        float64
	mean, std, ti int
}

// findAnemometers returns the speed sensors that the options name, or else those that the headers show.
func (r *reader) findAnemometers() ([]anemometer, error) {
	var found []anemometer
	for _, given := range r.opts.Speeds {
		a := anemometer{std: -1, ti: -1}
		var err error
		if a.mean, err = r.Need(given.Column); err != nil {
			return nil, err
		}
		if given.Std != "" {
			if a.std, err = r.Need(given.Std); err != nil {
				return nil, err
			}
		}
		if a.height = cmp.Or(given.Height, r.channels[a.mean].height); a.height < 0 {
			return nil, fmt.Errorf("the height of %s cannot be negative", given.Column)
		}
		found = append(found, a)
	}
	if found == nil {
		for _, c := range r.withRole(meanSpeed) {
			found = append(found, anemometer{height: c.height, mean: c.column, std: -1, ti: -1})
		}
	}
	if found == nil {
		return nil, fmt.Errorf("%s: no column is known as a wind speed from its name: head it like Spd_80m, or name it in a site.yaml with wind: {file, speeds: [{column, height, std}]}; the columns are %s",
			r.Name(), suggest.List(table.Names(r.Columns)))
	}
	// Beside sensors of known height, one without is something else, such as a battery's V.
	if slices.ContainsFunc(found, func(a anemometer) bool { return a.height > 0 }) {
		if i := slices.IndexFunc(found, func(a anemometer) bool { return a.height == 0 }); i >= 0 && r.opts.Speeds != nil {
			return nil, fmt.Errorf("speeds: %s needs a height, as the others have", r.Columns[found[i].mean].Name)
		}
		found = slices.DeleteFunc(found, func(a anemometer) bool { return a.height == 0 })
	} else if len(found) > 1 {
		return nil, fmt.Errorf("%s has several wind speeds, %s and %s among them, and their names give no heights: head them like Spd_80m, or list them under speeds in a site.yaml",
			r.Name(), r.Columns[found[0].mean].Name, r.Columns[found[1].mean].Name)
	}
	if len(found) > maxAnemometers {
		return nil, fmt.Errorf("%s has more than the limit of %d wind speeds", r.Name(), maxAnemometers)
	}
	for i := range found {
		if a := &found[i]; a.std < 0 {
			a.std, a.ti = r.partner(*a, speedStd, found), r.partner(*a, turbulence, found)
		}
	}
	return found, nil
}

// partner returns the column of a role that belongs to an anemometer, or -1.
func (r *reader) partner(a anemometer, wanted role, all []anemometer) int {
	candidates := r.withRole(wanted)
	alone := !slices.ContainsFunc(all, func(other anemometer) bool { return other.mean != a.mean && other.height == a.height })
	for _, fits := range []func(channel) bool{
		func(c channel) bool { return c.sensor == r.channels[a.mean].sensor },
		func(c channel) bool { return c.height == a.height && (alone || wanted == turbulence) },
		func(c channel) bool { return c.height == 0 && len(all) == 1 },
	} {
		if i := slices.IndexFunc(candidates, fits); i >= 0 {
			return candidates[i].column
		}
	}
	return -1
}

func (r *reader) withRole(wanted role) []channel {
	return slices.DeleteFunc(slices.Clone(r.channels), func(c channel) bool { return c.role != wanted })
}
