package windio

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/mast"
	"github.com/load-response/lrm/site/plant"
)

// records are a resource's variables in time at one place. Each is nil if the resource lacks it, and NaN in its gaps.
type records struct {
	speed, direction, intensity []float64
}

// series derives the climate of a series in time. Its speeds are multiplied by the factor, and are then at the height.
func (r *reader) series(res *resource, p point, factor, height float64) (c *plant.Climate, err error) {
	row := func(name string) (values []float64) {
		if res.variables[name] != nil {
			values, _ = res.row(name, p, byTime) // a series may have gaps
		}
		return values
	}
	given := records{speed: row(bySpeed), intensity: row(intensity)}
	means := map[features.Quantity][]float64{features.AirDensity: row(density), features.Shear: row(alpha)}
	// Directions cannot be averaged across north.
	for _, dim := range []string{"x", "y", byHeight} {
		p[dim] = p[dim].Nearest()
	}
	if given.direction = row(byDirection); given.speed == nil || given.direction == nil {
		return nil, errors.New("a series in time needs wind_speed and wind_direction")
	}
	numeric.Scale(given.speed, factor)
	if !slices.ContainsFunc(given.speed, isSpeed) {
		return nil, errors.New("no record has a speed")
	}
	// windIO's own example has a series in percent. No wind has a typical intensity above 1.
	inPercent := len(numeric.WithoutNaN(given.intensity)) > 0 && numeric.Median(given.intensity) > 1
	if inPercent {
		numeric.Scale(given.intensity, 0.01)
	}
	// One intensity for all records is a mean. As a series it would claim that the turbulence has no deviation.
	if known := numeric.WithoutNaN(given.intensity); len(known) > 0 && slices.Min(known) == slices.Max(known) {
		means[features.TI], given.intensity = known[:1], nil
	}
	if times := res.parseTimes(); times != nil {
		c, err = r.measured(res, given, times, height)
	} else {
		c = r.undated(given)
	}
	if err != nil {
		return nil, err
	}
	if inPercent {
		c.Doubts = append(c.Doubts, plant.Doubt{
			Finding: "the resource's " + intensity + " is too large for a fraction, and is read as percent",
			Remedy:  "give it as a fraction",
		})
	}
	for q, values := range means {
		if values = numeric.WithoutNaN(values); len(values) > 0 {
			field := plant.Constant(numeric.Sum(values) / float64(len(values)))
			if slices.Min(values) != slices.Max(values) {
				field.Source = plant.Source{Origin: plant.Derived, Note: "the mean over the series"}
			}
			c.Conditions[string(q)] = field
		}
	}
	return c, nil
}

func isSpeed(v float64) bool { return v >= 0 && v <= windstat.MaxSpeed }

// parseTimes returns the resource's times, or nil unless they are two or more dates that rise by a second or more.
func (res *resource) parseTimes() []time.Time {
	var times []time.Time
	for i, text := range res.times {
		at, ok := table.ParseTime(text)
		if !ok || i > 0 && at.Sub(times[i-1]) < time.Second {
			return nil
		}
		times = append(times, at)
	}
	if len(times) < 2 {
		return nil
	}
	return times
}

// measured hands the records to the reader of masts as a table, so that they get the same quality control.
func (r *reader) measured(res *resource, given records, times []time.Time, height float64) (*plant.Climate, error) {
	text := []byte("time," + bySpeed + "," + byDirection)
	if given.intensity != nil {
		text = append(text, ","+sigmaColumn...)
	}
	for i, at := range times {
		text = at.UTC().AppendFormat(append(text, '\n'), time.RFC3339)
		values := []float64{given.speed[i], given.direction[i]}
		if values[1] < 0 && values[1] >= -360 {
			values[1] += 360
		}
		if given.intensity != nil {
			values = append(values, given.intensity[i]*given.speed[i])
		}
		for _, v := range values {
			text = strconv.AppendFloat(append(text, ','), v, 'g', -1, 64)
		}
	}
	cup := mast.Anemometer{Column: bySpeed, Height: height}
	if given.intensity != nil {
		cup.Std = sigmaColumn
	}
	if height == 0 {
		cup.Height = 1 // the wind is at the hub, however high that is, and so needs no scaling
	}
	opts := mast.Options{Time: "time", Speeds: []mast.Anemometer{cup}, Direction: byDirection}
	opts.Decimal = "point"
	read, err := mast.Parse("the series", text, opts)
	if err != nil {
		return nil, err
	}
	// The turbines' series differ only in their figures, so one of them speaks for all.
	if !res.described {
		res.described = true
		for _, note := range read.Notes {
			if height > 0 || !strings.Contains(strings.ToLower(note), "at 1 m") {
				r.log.Assume("%s", note)
			}
		}
		for _, caveat := range read.Caveats {
			r.caveat("%s", caveat)
		}
	}
	for _, entry := range read.Unused {
		res.tree.skip(strings.Replace(entry.Name, sigmaColumn, intensity, 1), entry.Reason, entry.BearsOnLoads)
	}
	return read.Climate, nil
}

// sigmaColumn is what the findings call the standard deviation of the speed.
const sigmaColumn = intensity + " times " + bySpeed

// undated derives the climate of records whose times say nothing about the seasons that they cover.
func (r *reader) undated(given records) *plant.Climate {
	series := new(plant.Series)
	for i, speed := range given.speed {
		if !isSpeed(speed) {
			continue
		}
		direction := math.NaN()
		if math.Abs(given.direction[i]) <= 360 {
			direction = math.Mod(given.direction[i]+360, 360)
		}
		series.Speed = append(series.Speed, speed)
		series.Direction = append(series.Direction, direction)
		if given.intensity != nil {
			series.Sigma = append(series.Sigma, cmp.Or(max(given.intensity[i], 0)*speed, math.NaN()))
		}
	}
	c := windstat.FromSeries(series, windstat.DefaultSectors)
	c.Series = nil
	source := plant.Source{Origin: plant.Measured, Coverage: float64(len(series.Speed)) / float64(len(given.speed))}
	c.SpeedSource, c.RoseSource = source, source
	for key, field := range c.Conditions {
		field.Source = source
		c.Conditions[key] = field
	}
	r.log.Assume("The climate is derived from %d of the resource's %d records in time, with equal weights.",
		len(series.Speed), len(given.speed))
	c.Doubts = append(c.Doubts, plant.Doubt{
		Finding: "the resource's times are not rising dates, so its records cannot be shown to cover a year",
		Remedy:  "give each record's date and time, in order, or give a long-term climate",
	})
	return c
}
