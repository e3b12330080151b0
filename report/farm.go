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

// Sizes of charts, in pixels. fullWidth is that of the page's content in page.css.
const (
	fullWidth  = 984
	halfWidth  = fullWidth / 2
	thirdWidth = fullWidth / 3

	mapWidth  = 560
	mapHeight = 430
)

// layoutMap colours the turbines by their headline index, or by the wake effect if there is no design class.
func layoutMap(turbines []site.TurbineResult, neighbours []site.Neighbour, worst string) chart.Drawing {
	m := chart.Layout{
		Title:  "Wake effect by position",
		Value:  chart.Axis{Label: "Largest rise of a DEL", Percent: true, Include: []float64{0}},
		Width:  mapWidth,
		Height: mapHeight,
	}
	hasIndices := slices.ContainsFunc(turbines, func(t site.TurbineResult) bool { return t.Suitability != nil })
	if hasIndices {
		m.Title = "Site-driven load index by position"
		m.Value = chart.Axis{Label: "Load index"}
		m.Limit = 1
	}
	for _, t := range turbines {
		mark := chart.Turbine{Name: t.Name, X: t.X, Y: t.Y, Value: math.NaN(), Ringed: t.Name == worst}
		switch {
		case !hasIndices:
			mark.Value = content.MostWaked(&t).WakeIncrease
			mark.Tip = t.Name + ": wakes add up to " + content.Percent(mark.Value)
		case t.Suitability == nil:
			mark.Tip = t.Name + ": no design class"
		default:
			_, mark.Value = content.Headline(&t)
			mark.Tip = t.Name + ": " + describeStatus(&t)
			if t.Suitable {
				// An index above 1 by rounding alone must not be drawn as one that fails.
				mark.Value = min(mark.Value, 1)
			} else {
				m.Title = "Site-driven load index by position (◆ any index above 1)"
			}
		}
		m.Turbines = append(m.Turbines, mark)
	}
	for _, n := range neighbours {
		m.Turbines = append(m.Turbines, chart.Turbine{
			Name: n.Name, X: n.X, Y: n.Y, Value: math.NaN(), Other: true,
			Tip: n.Name + ": another farm's, not assessed",
		})
	}
	return m.Draw()
}

func describeStatus(t *site.TurbineResult) string {
	sensor, index := content.Headline(t)
	return fmt.Sprintf("%s, load index %s at %s", content.StatusWords(t.Status), site.FormatIndex(index), sensor)
}

// sensorBars shows each sensor's highest load index on any turbine, or its largest wake effect if there is no
// design class.
func sensorBars(ranked []site.TurbineResult) chart.Drawing {
	const maxBars = 24
	hasIndices := ranked[0].Suitability != nil
	b := chart.Bars{
		Title: "Largest wake effect by sensor",
		Axis:  chart.Axis{Label: "Rise of the DEL", Percent: true},
		Width: fullWidth - mapWidth,
	}
	if hasIndices {
		b.Title = "Highest load index by sensor"
		b.Axis = chart.Axis{Label: "Load index"}
		b.Limit = 1
	}
	if len(ranked) == 1 {
		b.Title, b.Width = "Load index by sensor", fullWidth
	}
	for _, t := range ranked {
		for _, s := range t.Sensors {
			if hasIndices && s.Index == nil {
				continue
			}
			bar := sensorBar(s, hasIndices)
			i := slices.IndexFunc(b.Rows, func(row chart.Bar) bool { return row.Label == s.Name })
			switch {
			case i < 0:
				b.Rows = append(b.Rows, bar)
			case bar.Value > b.Rows[i].Value:
				b.Rows[i] = bar
			}
		}
	}
	slices.SortStableFunc(b.Rows, func(a, b chart.Bar) int { return cmp.Compare(b.Value, a.Value) })
	if len(b.Rows) > maxBars {
		b.Title = fmt.Sprintf("%s (top %d of %d)", b.Title, maxBars, len(b.Rows))
		b.Rows = b.Rows[:maxBars]
	}
	if slices.ContainsFunc(b.Rows, func(row chart.Bar) bool { return row.Low != row.High }) {
		b.Axis.Label += ", with its 90 % interval"
	}
	return b.Draw()
}

func sensorBar(s site.SensorResult, hasIndices bool) chart.Bar {
	if !hasIndices || s.Index == nil {
		return chart.Bar{Label: s.Name, Value: s.WakeIncrease, Text: content.Percent(s.WakeIncrease)}
	}
	bar := chart.Bar{Label: s.Name, Value: s.LoadIndex, Text: site.FormatIndex(s.LoadIndex), Alert: s.Exceeded()}
	if s.IndexInterval != nil {
		bar.Low, bar.High = s.IndexInterval.Low, s.IndexInterval.High
	}
	return bar
}
