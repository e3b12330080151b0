package mast

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// readTimes puts the table in order of time, without the rows that have none or that repeat one.
func (r *reader) readTimes() ([]time.Time, error) {
	column, err := r.timeColumn()
	if err != nil {
		return nil, err
	}
	times, err := r.Times(column)
	if err != nil {
		return nil, err
	}
	// The time of day may have a column of its own.
	if clock := slices.IndexFunc(r.channels, func(c channel) bool { _, ok := table.Clock(r.Text(0, c.column)); return ok }); clock >= 0 {
		for row := range times {
			if since, ok := table.Clock(r.Text(row, clock)); ok && !times[row].IsZero() {
				times[row] = times[row].Truncate(24 * time.Hour).Add(since)
			} else {
				times[row] = time.Time{}
			}
		}
	}
	var rows []int
	for row, at := range times {
		if !at.IsZero() {
			rows = append(rows, row)
		}
	}
	dated := len(rows)
	slices.SortStableFunc(rows, func(a, b int) int { return times[a].Compare(times[b]) })
	rows = slices.CompactFunc(rows, func(a, b int) bool { return times[a].Equal(times[b]) })
	if 2*len(rows) < dated || dated == 0 {
		return nil, fmt.Errorf("%s: the column %s has %d different times in %d rows: each record needs its date and time of day", r.Name(), r.Columns[column].Name, len(rows), len(times))
	}
	r.drop(len(times)-dated, "with no time")
	r.drop(dated-len(rows), "that repeat a time")
	r.Select(rows)
	ordered := make([]time.Time, len(rows))
	for i, row := range rows {
		ordered[i] = times[row]
	}
	if len(ordered) > 1 && windstat.Step(ordered) == 0 {
		return nil, fmt.Errorf("%s: the records are less than a second apart: average them to ten minutes first", r.Name())
	}
	return ordered, nil
}

func (r *reader) timeColumn() (int, error) {
	if r.opts.Time != "" {
		return r.Need(r.opts.Time)
	}
	for _, part := range []string{"stamp", "date", "datum", "time", "zeit", ""} {
		for i, column := range r.Columns {
			_, isClock := table.Clock(r.Text(0, i))
			if strings.Contains(table.Key(column.Name), part) && !isClock && (part != "" || !r.Numeric(i)) {
				return i, nil
			}
		}
	}
	return 0, fmt.Errorf("%s has no column of times: head one Timestamp", r.Name())
}

// values reads a column in the given unit, with NaN for what lies outside the bounds, such as a logger's -999.
func (r *reader) values(column int, unit string, low, high float64) ([]float64, error) {
	values, err := r.Numbers(column)
	own := r.Columns[column].Unit
	for _, part := range words(r.Columns[column].Name) {
		if own == "" && slices.Contains([]string{"mph", "kmh", "kph", "kt", "kts", "knots"}, part) {
			own = part
		}
	}
	factor := 1.0
	if converted, errUnit := features.Convert(own, unit); errUnit == nil {
		factor = converted
	} else if features.KnownUnit(own) && own != "-" && unit != "" {
		return nil, fmt.Errorf("%s: column %s: %w", r.Name(), r.Columns[column].Name, errUnit)
	}
	for i, v := range values {
		if values[i] = v * factor; values[i] < low || values[i] > high {
			values[i] = math.NaN()
		}
	}
	return values, err
}

// A level is the speeds at one height, from all its sensors.
type level struct {
	name   string
	height float64
	// sigma is nil where no sensor has a standard deviation.
	speed, sigma []float64
	// valid counts the speeds, and stuck the records lost to a stuck sensor.
	valid, stuck int
}

// readLevels returns the levels from the lowest up.
func (r *reader) readLevels(anemometers []anemometer) ([]level, error) {
	slices.SortStableFunc(anemometers, func(a, b anemometer) int {
		return cmp.Or(cmp.Compare(a.height, b.height), strings.Compare(r.Columns[a.mean].Name, r.Columns[b.mean].Name))
	})
	var levels []level
	for _, a := range anemometers {
		l, err := r.readSensor(a)
		if err != nil {
			return nil, err
		}
		if n := len(levels); n > 0 && levels[n-1].height == l.height {
			levels[n-1].merge(l)
		} else {
			levels = append(levels, l)
		}
	}
	for i := range levels {
		levels[i].valid = len(levels[i].speed) - countNaN(levels[i].speed)
		levels[i].stuck = min(levels[i].stuck, len(levels[i].speed)-levels[i].valid)
	}
	return levels, nil
}

func countNaN(values []float64) (n int) {
	for _, v := range values {
		if math.IsNaN(v) {
			n++
		}
	}
	return n
}

const (
	// maxSigma is beyond any true standard deviation, in m/s.
	maxSigma = 15
	// working is the speed, in m/s, from which the wind turns a turbine and a cup reads true.
	working = 3
)

func (r *reader) readSensor(a anemometer) (l level, err error) {
	l = level{name: r.Columns[a.mean].Name, height: a.height}
	if l.speed, err = r.values(a.mean, "m/s", 0, windstat.MaxSpeed); err != nil {
		return l, err
	}
	if a.std >= 0 {
		l.sigma, err = r.values(a.std, "m/s", 0, maxSigma)
	} else if a.ti >= 0 {
		l.sigma, err = r.values(a.ti, "", 0, 500)
		scale := 1.0
		if numeric.Median(l.sigma) > 1 {
			scale = 0.01
		}
		for i, ti := range l.sigma {
			if l.sigma[i] = scale * ti * l.speed[i]; l.sigma[i] > maxSigma {
				l.sigma[i] = math.NaN()
			}
		}
	}
	if err != nil {
		return l, err
	}
	if !slices.ContainsFunc(l.sigma, func(sigma float64) bool { return sigma > 0 }) {
		l.sigma = nil
	}
	l.dropStuck()
	for i, sigma := range l.sigma {
		// No real wind is perfectly steady, or varies by more than its mean.
		if l.speed[i] >= working && (sigma == 0 || sigma > l.speed[i]) {
			l.sigma[i] = math.NaN()
		}
	}
	return l, nil
}

// dropStuck empties the runs in which a sensor repeats one speed with no
// deviation, as an iced one does: from an hour on, or from six in a calm,
// which can be true.
func (l *level) dropStuck() {
	const hour = 6
	for start := 0; start < len(l.speed); {
		end := start
		for end < len(l.speed) && l.speed[end] == l.speed[start] && (l.sigma == nil || l.sigma[end] == 0) {
			end++
		}
		long := hour
		if l.speed[start] < 1 || l.sigma == nil {
			long = 6 * hour
		}
		if n := end - start; n >= long && (l.sigma != nil || 2*n < len(l.speed)) {
			copy(l.speed[start:end], slices.Repeat([]float64{math.NaN()}, n))
			l.stuck += n
		}
		start = max(end, start+1)
	}
}

// merge averages another boom in. Where the two differ by more than 5 % the
// slower stands in the mast's lee, and the faster alone counts.
func (l *level) merge(other level) {
	l.name += " and " + other.name
	l.stuck = min(l.stuck, other.stuck)
	if l.sigma == nil && other.sigma != nil {
		l.sigma = slices.Repeat([]float64{math.NaN()}, len(l.speed))
	}
	for i, theirs := range other.speed {
		share := 0.5
		switch ours := l.speed[i]; {
		case math.IsNaN(theirs) || theirs < 0.95*ours:
			share = 0
		case math.IsNaN(ours) || ours < 0.95*theirs:
			share = 1
		}
		l.speed[i] = mix(l.speed[i], theirs, share)
		if other.sigma != nil && !math.IsNaN(theirs) {
			l.sigma[i] = mix(l.sigma[i], other.sigma[i], share)
		}
	}
}

// mix blends two readings, or takes the one that is there.
func mix(a, b, share float64) float64 {
	switch {
	case math.IsNaN(a):
		return b
	case math.IsNaN(b):
		return a
	}
	return a + share*(b-a)
}

// readDirections takes the vane nearest to a height, and fills its gaps from the others. It returns nil without a vane.
func (r *reader) readDirections(height float64) (directions []float64, err error) {
	vanes := r.withRole(direction)
	if r.opts.Direction != "" {
		column, err := r.Need(r.opts.Direction)
		if err != nil {
			return nil, err
		}
		vanes = []channel{{column: column}}
	}
	slices.SortStableFunc(vanes, func(a, b channel) int {
		return cmp.Or(cmp.Compare(math.Abs(a.height-height), math.Abs(b.height-height)), strings.Compare(a.sensor, b.sensor))
	})
	for _, vane := range vanes {
		values, err := r.values(vane.column, "deg", -180, 360)
		if err != nil {
			return nil, err
		}
		// Negative directions are true only on a scale from -180 to 180: elsewhere -99 marks a gap.
		signed := !slices.ContainsFunc(values, func(v float64) bool { return v > 180 })
		if directions == nil {
			if countNaN(values) == len(values) {
				continue
			}
			directions = slices.Repeat([]float64{math.NaN()}, len(values))
			r.note("Directions are from %s.", r.Columns[vane.column].Name)
		}
		for i, v := range values {
			if math.IsNaN(directions[i]) && (v >= 0 || signed) {
				directions[i] = math.Mod(v+360, 360)
			}
		}
		if countNaN(directions) == 0 {
			break
		}
	}
	if directions == nil {
		r.warn("the series has no wind direction, so the wind is taken to come from all directions alike")
	}
	return directions, nil
}

// addDensity gives the climate the mean density of dry air at its height, where temperature and pressure were measured.
func (r *reader) addDensity(c *plant.Climate) error {
	thermometers, barometers := r.withRole(temperature), r.withRole(pressure)
	if len(thermometers) == 0 || len(barometers) == 0 || !r.Numeric(thermometers[0].column) || !r.Numeric(barometers[0].column) {
		return nil
	}
	thermometer, barometer := thermometers[0], barometers[0]
	temperatures, errT := r.Numbers(thermometer.column)
	pressures, errP := r.Numbers(barometer.column)
	if err := cmp.Or(errT, errP); err != nil {
		return err
	}
	// Loggers label these units loosely, but hPa, kPa and Pa, or kelvin and Celsius, lie far apart.
	toPascal := math.Pow(10, math.Round(math.Log10(9e4/numeric.Median(pressures))))
	toKelvin := func(t float64) float64 { return t + 273.15 }
	if unit := r.Columns[thermometer.column].Unit; numeric.Median(temperatures) > 200 {
		toKelvin = func(t float64) float64 { return t }
	} else if strings.HasSuffix(unit, "F") || strings.EqualFold(unit, "fahrenheit") {
		toKelvin = func(t float64) float64 { return (t + 459.67) / 1.8 }
	}
	const gasConstant, gravity, lapseRate = 287.05, 9.80665, 0.0065
	var sum, n float64
	for i, t := range temperatures {
		kelvin, pascal := toKelvin(t), toPascal*pressures[i]
		if kelvin > 210 && kelvin < 335 && pascal > 5e4 && pascal < 1.1e5 {
			pascal *= math.Exp(-gravity * (c.Height - barometer.height) / (gasConstant * kelvin))
			sum, n = sum+pascal/(gasConstant*(kelvin-lapseRate*(c.Height-thermometer.height))), n+1
		}
	}
	if 2*n > float64(len(temperatures)) {
		c.Conditions[string(features.AirDensity)] = plant.Constant(sum / n)
		r.note("The air density at hub height is %.3f kg/m3, from %s and %s.", sum/n, r.Columns[thermometer.column].Name, r.Columns[barometer.column].Name)
	}
	return nil
}
