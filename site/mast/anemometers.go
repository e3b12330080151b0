package mast

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
)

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
		a.height = cmp.Or(given.Height, r.channels[a.mean].height)
		if a.height < 0 {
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
		return nil, fmt.Errorf("%s: no column is known as a wind speed from its name: give it a header like Spd_80m, "+
			"or name it in a site.yaml with wind: {file, speeds: [{column, height, std}]}; the columns are %s",
			r.Name(), suggest.List(table.Names(r.Columns)))
	}
	// Beside sensors of known height, one without is something else, such as a battery's V.
	if slices.ContainsFunc(found, func(a anemometer) bool { return a.height > 0 }) {
		i := slices.IndexFunc(found, func(a anemometer) bool { return a.height == 0 })
		if i >= 0 && r.opts.Speeds != nil {
			return nil, fmt.Errorf("speeds: %s needs a height, as the others have", r.Columns[found[i].mean].Name)
		}
		found = slices.DeleteFunc(found, func(a anemometer) bool { return a.height == 0 })
	} else if len(found) > 1 {
		return nil, fmt.Errorf("%s has several wind speeds, %s and %s among them, and their names give no heights: "+
			"give them headers like Spd_80m, or list them under speeds in a site.yaml",
			r.Name(), r.Columns[found[0].mean].Name, r.Columns[found[1].mean].Name)
	}
	if given := r.opts.MeasurementHeight; given > 0 {
		if stated := found[0].height; stated > 0 && (stated != given || len(found) > 1) {
			return nil, fmt.Errorf("%s: measurement_height is for a series that states no height, but %s is at %g m: "+
				"remove it, or give the sensors' heights under speeds",
				r.Name(), r.Columns[found[0].mean].Name, stated)
		}
		found[0].height = given
	} else if found[0].height == 0 {
		found[0].height = r.heightAbove()
	}
	if len(found) > maxAnemometers {
		return nil, fmt.Errorf("%s has more than the limit of %d wind speeds", r.Name(), maxAnemometers)
	}
	for i := range found {
		if a := &found[i]; a.std < 0 {
			a.std = r.matchingColumn(*a, speedStd, found)
			a.ti = r.matchingColumn(*a, turbulence, found)
		}
	}
	return found, nil
}

// matchingColumn returns the column of a role that belongs to an anemometer, or -1.
func (r *reader) matchingColumn(a anemometer, wanted role, all []anemometer) int {
	candidates := r.withRole(wanted)
	alone := !slices.ContainsFunc(all, func(other anemometer) bool {
		return other.mean != a.mean && other.height == a.height
	})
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
