package report

import (
	"cmp"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/internal/units"
	"github.com/load-response/lrm/report/internal/chart"
	"github.com/load-response/lrm/report/internal/content"
	"github.com/load-response/lrm/report/internal/page"
	"github.com/load-response/lrm/site/compare"
)

// Comparison writes the page of a comparison.
func Comparison(w io.Writer, r *compare.Result) error {
	p := page.New("Comparison of lifetime loads", content.ComparisonHeading(r))
	p.Banner(page.Neutral, comparisonTitle(r), content.ComparisonSummary(r), r.Warnings)
	p.Notes(content.Notices(r.Models)...)
	p.Section("Changes", "Change by sensor")
	p.Charts(changeCharts(r)...)
	content.WriteChanges(p, r)
	p.Section("Assumptions", "Assumptions")
	p.List("", r.Assumptions)
	return p.Write(w)
}

// ComparisonPlot writes the charts of a comparison as one SVG file.
func ComparisonPlot(w io.Writer, r *compare.Result) error {
	const columns = 3
	drawing := chart.Grid(columns, changeCharts(r)...).Titled(comparisonTitle(r))
	_, err := io.WriteString(w, drawing.SVG()+"\n")
	return err
}

// changeCharts returns a bar chart, or for a sweep a small plot of each sensor, all on the same scale.
func changeCharts(r *compare.Result) (charts []chart.Drawing) {
	y := chart.Axis{Label: "Change in lifetime DEL", Percent: true, Include: []float64{0}}
	if r.Swept == "" {
		bars := chart.Bars{Title: "Change in load from A to B", Axis: y, Width: fullWidth}
		for _, c := range r.Sensors {
			bars.Rows = append(bars.Rows, chart.Bar{Label: c.Name, Value: c.Load, Text: output.Signed(c.Load)})
		}
		return []chart.Drawing{bars.Draw()}
	}
	steps, x, xs := sweepAxis(r)
	changes := make([][]float64, len(steps[0].Sensors))
	for _, step := range steps {
		for i, c := range step.Sensors {
			changes[i] = append(changes[i], c.Load)
			y.Include = append(y.Include, c.Load)
		}
	}
	const maxMarkedSteps = 25 // more dots would run together
	style := chart.Marked
	if x.Levels != nil {
		style = chart.Dots
	} else if len(steps) > maxMarkedSteps {
		style = chart.Line
	}
	for i, c := range steps[0].Sensors {
		zero := chart.Series{
			Style:  chart.Dashed,
			Colour: chart.Grey,
			X:      []float64{slices.Min(xs), slices.Max(xs)},
			Y:      []float64{0, 0},
		}
		change := chart.Series{Style: style, Colour: chart.Blue, X: xs, Y: changes[i]}
		plot := chart.Plot{Title: c.Name, X: x, Y: y, Width: thirdWidth, Height: 220}
		plot.Series = []chart.Series{zero, change}
		charts = append(charts, plot.Draw())
	}
	return charts
}

// sweepAxis places the steps at their values in ascending order, or side by side if any is not a number.
func sweepAxis(r *compare.Result) (steps []compare.Step, axis chart.Axis, xs []float64) {
	steps = slices.Clone(r.Steps)
	axis = chart.Axis{Label: r.Swept, Percent: strings.HasSuffix(r.Steps[0].Value, "%")}
	if quantity, err := features.ParseQuantity(r.Swept); err == nil && !axis.Percent {
		axis.Label = units.Header(r.Swept, quantity.Unit())
	}
	number := func(step compare.Step) float64 {
		if v, ok := content.StepValue(step).(float64); ok {
			return v
		}
		return math.NaN()
	}
	named := slices.ContainsFunc(steps, func(step compare.Step) bool { return math.IsNaN(number(step)) })
	if !named {
		slices.SortFunc(steps, func(a, b compare.Step) int { return cmp.Compare(number(a), number(b)) })
	}
	for i, step := range steps {
		if named {
			xs = append(xs, float64(i))
			axis.Levels = append(axis.Levels, step.Value)
		} else {
			xs = append(xs, number(step))
		}
	}
	return steps, axis, xs
}

func comparisonTitle(r *compare.Result) string { return "From " + r.A + " (A) to " + r.B + " (B)" }
