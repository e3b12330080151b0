package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/report/internal/chart"
	"github.com/load-response/lrm/report/internal/content"
	"github.com/load-response/lrm/site"
)

// Widths of charts, in pixels, that fill a part of the page's.
const (
	whole = 984
	half  = whole / 2
	third = whole / 3
)

// layoutMap colours the turbines by load index, or without any by what wakes add.
func layoutMap(turbines []site.TurbineResult, worst string) chart.Drawing {
	m := chart.Layout{Title: "Wake effect by position", Value: chart.Axis{Label: "Largest rise of a DEL", Percent: true, Include: []float64{0}}, Width: 560, Height: 430}
	indexed := slices.ContainsFunc(turbines, func(t site.TurbineResult) bool { return t.Suitability != nil })
	if indexed {
		m.Title, m.Value, m.Limit = "Load index by position", chart.Axis{Label: "Load index"}, 1
	}
	for _, t := range turbines {
		mark := chart.Turbine{Name: t.Name, X: t.X, Y: t.Y, Value: math.NaN(), Ringed: t.Name == worst}
		switch {
		case !indexed:
			mark.Value = content.MostWaked(&t).WakeIncrease
			mark.Tip = t.Name + ": wakes add up to " + content.Percent(mark.Value)
		case t.Suitability == nil:
			mark.Tip = t.Name + ": no design class"
		default:
			mark.Value, mark.Tip = t.LoadIndex, fmt.Sprintf("%s: %s at %s", t.Name, site.FormatIndex(t.LoadIndex), t.Governing)
			if t.Suitable {
				// An index above 1 by rounding alone must not be drawn as one that fails.
				mark.Value = min(mark.Value, 1)
			} else {
				m.Title = "Load index by position (◆ above 1)"
			}
		}
		m.Turbines = append(m.Turbines, mark)
	}
	return m.Draw()
}

// sensorBars shows each sensor's highest load index on any turbine, or without any the most that wakes add.
func sensorBars(ranked []site.TurbineResult) chart.Drawing {
	const mostBars = 24
	indexed := ranked[0].Suitability != nil
	b := chart.Bars{Title: "Largest wake effect by sensor", Axis: chart.Axis{Label: "Rise of the DEL", Percent: true}, Width: whole - 560}
	if indexed {
		b.Title, b.Axis, b.Limit = "Highest load index by sensor", chart.Axis{Label: "Load index"}, 1
	}
	if len(ranked) == 1 {
		b.Title, b.Width = "Load index by sensor", whole
	}
	for _, t := range ranked {
		for _, s := range t.Sensors {
			i := slices.IndexFunc(b.Rows, func(row chart.Bar) bool { return row.Label == s.Name })
			switch bar := sensorBar(s, indexed); {
			case indexed && s.Index == nil:
			case i < 0:
				b.Rows = append(b.Rows, bar)
			case bar.Value > b.Rows[i].Value:
				b.Rows[i] = bar
			}
		}
	}
	slices.SortStableFunc(b.Rows, func(a, b chart.Bar) int { return cmp.Compare(b.Value, a.Value) })
	if len(b.Rows) > mostBars {
		b.Title, b.Rows = fmt.Sprintf("%s (top %d of %d)", b.Title, mostBars, len(b.Rows)), b.Rows[:mostBars]
	}
	if slices.ContainsFunc(b.Rows, func(row chart.Bar) bool { return row.Low != row.High }) {
		b.Axis.Label += ", with its 90 % interval"
	}
	return b.Draw()
}

func sensorBar(s site.SensorResult, indexed bool) chart.Bar {
	if !indexed || s.Index == nil {
		return chart.Bar{Label: s.Name, Value: s.WakeIncrease, Text: content.Percent(s.WakeIncrease)}
	}
	bar := chart.Bar{Label: s.Name, Value: s.LoadIndex, Text: site.FormatIndex(s.LoadIndex), Alert: s.Exceeded()}
	if s.IndexInterval != nil {
		bar.Low, bar.High = s.IndexInterval.Low, s.IndexInterval.High
	}
	return bar
}
