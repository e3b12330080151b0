package solver

import (
	"fmt"
	"slices"
	"strings"

	"github.com/load-response/lrm/campaign/internal/rows"
	"github.com/load-response/lrm/campaign/series"
	"github.com/load-response/lrm/internal/header"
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
	record, err := o.timeline(t)
	if err != nil {
		return nil, err
	}
	available := make([]series.Channel, len(t.Columns))
	for c, column := range t.Columns {
		available[c] = series.Channel{Number: c + 1, Name: column.Name, Unit: column.PlainUnit()}
		// So "TwrBsMyt" finds the channel "TwrBsMyt_kNm".
		if column.Unit == "" && available[c].Unit != "" {
			available[c].Description = header.WithoutUnit(column.Name)
		}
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
		if err := checkMarks(t, c, record.Channels[k].Values); err != nil {
			return nil, err
		}
		if unknown := t.Columns[c].Says().Unknown; len(unknown) > 0 {
			record.Warnings = append(record.Warnings, fmt.Sprintf("%q in the name %s is not understood, "+
				"and the values are taken as they are", suggest.List(unknown), t.Columns[c].Name))
		}
	}
	for _, warning := range t.Warnings {
		warning = strings.NewReplacer(t.Name()+":", "line ", t.Name(), "it").Replace(warning)
		record.Warnings = append(record.Warnings, warning)
	}
	return record, nil
}

// checkMarks fails for a mark of no data, which would count as the largest cycle of the record.
func checkMarks(t *table.Table, column int, values []float64) error {
	marks := table.NoDataMarks(values)
	if marks == nil || slices.Min(values) == slices.Max(values) {
		return nil
	}
	return series.Damagedf("%w", t.Errorf(slices.Index(values, marks[0]), column,
		"%g looks like a mark for no data: fill the gap, or delete those rows", marks[0]))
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
