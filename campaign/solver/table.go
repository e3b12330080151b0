package solver

import (
	"github.com/load-response/lrm/campaign/internal/rows"
	"github.com/load-response/lrm/campaign/series"
	"github.com/load-response/lrm/internal/safefile"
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
	record, err := o.timeline(t)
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
	record.Channels = series.Subset(available, selected)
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
