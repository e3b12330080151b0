package solver

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/load-response/lrm/campaign/internal/rows"
	"github.com/load-response/lrm/campaign/series"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/header"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
)

var (
	timeNames  = []string{"Time", "t", "time_s", "seconds", "elapsed time"}
	stampNames = []string{"Timestamp", "Datetime", "Date/Time", "Date"}
)

const secondsADay = 86400

// timeline returns a record with the time of each row in seconds. Time stamps count from the first.
func (o Options) timeline(t *table.Table) (*series.Record, error) {
	c, err := t.Find(timeNames...)
	if err != nil {
		return nil, err
	}
	if c < 0 {
		c = slices.IndexFunc(t.Columns, func(column table.Column) bool {
			isTime := func(name string) bool { return table.Key(name) == table.Key(header.WithoutUnit(column.Name)) }
			return column.UnitOf("s") != "" && slices.ContainsFunc(timeNames, isTime)
		})
	}
	if c >= 0 && !isDate(t, c) && !isClock(t, c) && !holdsNumericStamps(t, c) {
		return elapsed(t, c)
	}
	date, clock, err := stampColumns(t, c)
	switch {
	case err != nil:
		return nil, err
	case date >= 0 || clock >= 0:
		return o.stamped(t, date, clock)
	case o.Step > 0:
		return o.evenSteps(t)
	}
	return nil, needsStep("%s is not a time series: it has no column named Time, and no time stamps "+
		"(if its rows are samples, set the option step)", t.Name())
}

func needsStep(format string, args ...any) error {
	return suggest.WithOptions(fmt.Errorf(format, args...), suggest.Option{Name: "step"})
}

func (o Options) evenSteps(t *table.Table) (*series.Record, error) {
	times, err := rows.Times(0, o.Step, t.Rows())
	return &series.Record{Time: times}, err
}

// elapsed reads a column of seconds, or of another unit of time.
func elapsed(t *table.Table, c int) (*series.Record, error) {
	unit := t.Columns[c].UnitOf("s")
	seconds, err := features.Convert(cmp.Or(unit, "s"), "s")
	if slices.Contains([]string{"d", "day", "days"}, table.Key(unit)) {
		seconds = secondsADay
	} else if err != nil {
		return nil, fmt.Errorf("%s: %s: %w", t.Name(), t.Columns[c].Name, err)
	}
	times, err := t.Required(c)
	if err != nil {
		return nil, series.Damagedf("%w", err)
	}
	numeric.Scale(times, seconds)
	return &series.Record{Start: times[0], Time: times}, rows.InFile(t.Name(), rows.CheckTimes(times))
}

func isDate(t *table.Table, c int) bool { return table.IsDate(t.Text(0, c)) }

func isClock(t *table.Table, c int) bool {
	_, ok := table.Clock(t.Text(0, c))
	return ok
}

// holdsNumericStamps reports whether a column without a unit holds Unix times, digits such as 20240131135000, or a
// spreadsheet's days.
func holdsNumericStamps(t *table.Table, c int) bool {
	// Read as seconds, days would be samples at over 5 kHz.
	const leastUnixTime, leastDay, mostDays, longestDayStep = 5e8, 20_000, 80_000, 2e-4
	values, err := t.Required(c)
	if err != nil || t.Columns[c].Unit != "" {
		return false
	}
	first, last := values[0], values[len(values)-1]
	if first >= leastUnixTime {
		return true
	}
	steps := differences(values)
	return first >= leastDay && last < mostDays && last > first && numeric.Median(steps) < longestDayStep
}

func differences(values []float64) []float64 {
	steps := make([]float64, len(values)-1)
	for i := range steps {
		steps[i] = values[i+1] - values[i]
	}
	return steps
}

// stampColumns returns the column of dates and the column of times of day. Either may be -1. named is the column that
// is named Time, or -1.
func stampColumns(t *table.Table, named int) (date, clock int, err error) {
	date, clock = named, -1
	if named >= 0 && isClock(t, named) {
		date, clock = -1, named
	}
	if date < 0 {
		if date, err = t.Find(stampNames...); err != nil {
			return 0, 0, err
		}
		if date >= 0 && isClock(t, date) {
			date = -1
		}
	}
	for c := range t.Columns {
		if date < 0 && isDate(t, c) {
			date = c
		} else if clock < 0 && isClock(t, c) {
			clock = c
		}
	}
	if date >= 0 && clock < 0 && !isDate(t, date) && !holdsNumericStamps(t, date) {
		date = -1
	}
	return date, clock, nil
}

// stamped makes the times of a record from time stamps.
func (o Options) stamped(t *table.Table, date, clock int) (*series.Record, error) {
	stamps, err := readStamps(t, date, clock)
	if err != nil {
		return nil, err
	}
	record := &series.Record{Time: make([]float64, len(stamps))}
	column := max(date, clock)
	for row, at := range stamps {
		record.Time[row] = at.Sub(stamps[0]).Seconds()
		if row > 0 && at.Before(stamps[row-1]) {
			return nil, series.Damagedf("%w", t.Errorf(row, column, "time runs backwards by %v: sort the rows, "+
				"or if the clock changed from summer time, give the offsets from UTC", stamps[row-1].Sub(at)))
		}
	}
	if len(stamps) < 2 {
		return record, nil
	}
	// A clock such as 01:30 may count hours or minutes.
	vague := date < 0 && len(t.Text(0, clock)) <= len("01:30")
	if repeats := len(slices.Compact(slices.Clone(record.Time))); vague || 4*repeats < 3*len(stamps) {
		if o.Step > 0 {
			return o.evenSteps(t)
		}
		if vague || !spreadEvenly(record) {
			return nil, needsStep("%s: the time stamps, such as %q, are too coarse to show the time between "+
				"the rows: set the option step", t.Where(0), t.Text(0, column))
		}
	}
	closeGaps(record, t)
	const longestStep = 10 // s
	if step := record.Step(); step > longestStep {
		record.Warnings = append(record.Warnings, fmt.Sprintf("its rows are %.4g s apart, which is too long to "+
			"show a turbine's load cycles: the DELs are too low", step))
	}
	return record, nil
}

// readStamps joins the dates and the times of day.
func readStamps(t *table.Table, date, clock int) (stamps []time.Time, err error) {
	const day = secondsADay * time.Second
	stamps = make([]time.Time, t.Rows())
	if date >= 0 {
		if stamps, err = t.Instants(date, clock); err != nil {
			return nil, err
		}
		if row := slices.IndexFunc(stamps, time.Time.IsZero); row >= 0 {
			return nil, series.Damagedf("%w", t.Errorf(row, date, "the row has no time stamp"))
		}
		return stamps, nil
	}
	var midnight time.Time
	for row := range stamps {
		since, ok := table.Clock(t.Text(row, clock))
		if !ok {
			return nil, series.Damagedf("%w", t.Errorf(row, clock, "expected a time of day, such as 13:50:00.25"))
		}
		if row > 0 && stamps[row-1].Sub(midnight.Add(since)) > day/2 {
			midnight = midnight.Add(day)
		}
		stamps[row] = midnight.Add(since)
	}
	return stamps, nil
}

// gapSteps is the pause, in usual steps, from which time stamps show that the logger stood still.
const gapSteps = 5

// spreadEvenly gives even steps to rows that share their time stamps, as those of a fast logger with a clock of whole
// seconds do. It reports whether the stamps show the step.
func spreadEvenly(record *series.Record) bool {
	var ticks, counts []float64
	for row, at := range record.Time {
		if row == 0 || at != record.Time[row-1] {
			ticks, counts = append(ticks, at), append(counts, 0)
		}
		counts[len(counts)-1]++
	}
	intervals := differences(ticks)
	if len(intervals) < 2 {
		return false
	}
	// The ticks at the ends of the record, and beside a gap, are only partly filled.
	longest := 1.5 * numeric.Median(intervals)
	var seconds, samples float64
	for i := 1; i < len(intervals); i++ {
		if intervals[i-1] <= longest && intervals[i] <= longest {
			seconds, samples = seconds+intervals[i], samples+counts[i]
		}
	}
	if samples == 0 {
		return false
	}
	for row := range record.Time {
		record.Time[row] = float64(row) * seconds / samples
	}
	record.Warnings = append(record.Warnings, fmt.Sprintf("several rows share each time stamp, so they are taken "+
		"to be %.4g s apart throughout: if that is wrong, give the step", seconds/samples))
	return true
}

// closeGaps shortens each gap to one step. Time without samples would otherwise count as time without damage.
func closeGaps(record *series.Record, t *table.Table) {
	steps := differences(record.Time)
	usual := numeric.Median(steps)
	gaps, firstRow, lost := 0, 0, 0.0
	for i, step := range steps {
		if step > gapSteps*usual {
			gaps, firstRow, lost = gaps+1, cmp.Or(firstRow, i+1), lost+step-usual
		}
		record.Time[i+1] -= lost
	}
	if gaps > 0 {
		record.Warnings = append(record.Warnings, fmt.Sprintf("%.6g s are missing from its time stamps, and do not "+
			"count as part of the record (gaps: %d, the first before %s)", lost, gaps, t.Where(firstRow)))
	}
}
