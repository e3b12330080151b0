package mast

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/windstat"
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
	if clock := slices.IndexFunc(r.channels, func(c channel) bool { return r.isClock(c.column) }); clock >= 0 {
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
		return nil, fmt.Errorf("%s: the column %s has %d different times in %d rows: "+
			"each record needs its date and time of day", r.Name(), r.Columns[column].Name, len(rows), len(times))
	}
	r.drop(len(times)-dated, "with no time")
	r.drop(dated-len(rows), "that repeat a time")
	r.Select(rows)
	ordered := make([]time.Time, len(rows))
	for i, row := range rows {
		ordered[i] = times[row]
	}
	if len(ordered) > 1 && windstat.Step(ordered) == 0 {
		return nil, fmt.Errorf("%s: the records are less than a second apart: "+
			"average them to ten minutes first", r.Name())
	}
	return ordered, nil
}

// isClock reports whether a column holds times of day without a date.
func (r *reader) isClock(column int) bool {
	_, ok := table.Clock(r.Text(0, column))
	return ok
}

func (r *reader) timeColumn() (int, error) {
	if r.opts.Time != "" {
		return r.Need(r.opts.Time)
	}
	for _, part := range []string{"stamp", "date", "datum", "time", "zeit", ""} {
		for i, column := range r.Columns {
			if strings.Contains(table.Key(column.Name), part) && !r.isClock(i) && (part != "" || !r.Numeric(i)) {
				return i, nil
			}
		}
	}
	return 0, fmt.Errorf("%s has no column of times: give one the header Timestamp", r.Name())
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
		values[i] = v * factor
		if values[i] < low || values[i] > high {
			values[i] = math.NaN()
		}
	}
	return values, err
}
