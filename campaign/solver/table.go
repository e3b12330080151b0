package solver

import (
	"cmp"
	"fmt"

	"github.com/load-response/lrm/campaign/internal/rows"
	"github.com/load-response/lrm/campaign/series"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
)

func (o Options) readTable(path string, pick series.Selection) (*series.Record, error) {
	data, err := safefile.Read(path, table.MaxBytes)
	if err != nil {
		return nil, err
	}
	t, err := table.ParseOne(path, data, o.Table)
	if err != nil {
		return nil, series.Damagedf("%w (truncated, or not a time series)", err)
	}
	if last := data[len(data)-1]; last > ' ' && endsInsideNumber(t) {
		return nil, series.Damagedf("%s: truncated: the file ends in the middle of a number", t.Where(t.Rows()-1))
	}
	times, err := o.times(t)
	if err != nil {
		return nil, err
	}
	available := make([]series.Channel, len(t.Columns))
	for c, column := range t.Columns {
		available[c] = series.Channel{Number: c + 1, Name: column.Name, Unit: column.Unit}
	}
	selected, err := pick(available)
	if err != nil {
		return nil, rows.InFile(path, err)
	}
	record := &series.Record{Start: times[0], Time: times, Channels: series.Subset(available, selected)}
	for k, c := range selected {
		if record.Channels[k].Values, err = t.Numbers(c); err != nil {
			return nil, series.Damagedf("%w", err)
		}
	}
	return record, nil
}

// endsInsideNumber reports whether the last cell lacks some of the exponent that all those above it have.
func endsInsideNumber(t *table.Table) bool {
	last := t.Rows() - 1
	c := len(t.Columns) - 1
	for row := range last {
		if !rows.CutShort([]byte(t.Text(last, c)), []byte(t.Text(row, c))) {
			return false
		}
	}
	return last > 1 && t.Numeric(c)
}

// times returns the time of each row in seconds.
func (o Options) times(t *table.Table) ([]float64, error) {
	c, err := t.Find("Time", "t", "time_s", "seconds", "elapsed time")
	switch {
	case err != nil:
		return nil, err
	case c < 0 && o.Step > 0:
		return rows.Times(0, o.Step, t.Rows())
	case c < 0:
		err := fmt.Errorf("%s is not a time series: it has no column named Time (if its rows are samples, "+
			"set the option step)", t.Name())
		return nil, suggest.WithOptions(err, suggest.Option{Name: "step"})
	}
	seconds, err := features.Convert(cmp.Or(t.Columns[c].Unit, "s"), "s")
	if err != nil {
		return nil, fmt.Errorf("%s: %s: %w", t.Name(), t.Columns[c].Name, err)
	}
	times, err := t.Required(c)
	if err != nil {
		return nil, series.Damagedf("%w", err)
	}
	numeric.Scale(times, seconds)
	return times, rows.InFile(t.Name(), rows.CheckTimes(times))
}
