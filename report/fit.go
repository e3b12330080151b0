package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/units"
	"github.com/load-response/lrm/report/internal/chart"
)

// smallHeight is that of the charts of one output, in pixels.
const smallHeight = 260

// outputCharts returns up to three rows of charts: the fit, and then the inputs that matter most.
func (t *Training) outputCharts(o int) []chart.Drawing {
	const maxBars, maxCurves = 10, 5
	charts := t.fitPlots(o)
	if t.learning != nil {
		charts = append(charts, t.learningPlot("Learning curve", thirdWidth, []int{o}))
	}
	order := descending(len(t.info.Inputs), func(i int) float64 { return t.indices.Total[o][i] })
	bars := chart.Bars{
		Title:    "Sobol indices",
		Name:     "Total",
		PartName: "First order",
		Axis:     chart.Axis{Label: "Share of the variance", Include: []float64{1}},
		Width:    thirdWidth,
	}
	for _, i := range order[:min(len(order), maxBars)] {
		total := t.indices.Total[o][i]
		bars.Rows = append(bars.Rows, chart.Bar{
			Label: t.info.Inputs[i].Name,
			Value: total,
			Part:  t.indices.First[o][i],
			Text:  fmt.Sprintf("%.2f", total),
		})
	}
	charts = append(charts, bars.Draw())

	// The curves share their scale, so that a weak input looks weak.
	order = order[:min(len(order), maxCurves)]
	y := chart.Axis{Label: t.info.Outputs[o].Header()}
	for _, i := range order {
		outer := t.responses[i].series(o)[0]
		y.Include = slices.Concat(y.Include, outer.Low, outer.High)
	}
	for _, i := range order {
		r := t.responses[i]
		plot := chart.Plot{Title: r.title, X: r.axis, Y: y, Series: r.series(o), Width: thirdWidth, Height: smallHeight}
		charts = append(charts, plot.Draw())
	}
	return charts
}

// fitPlots plots the predictions against the simulations, and their errors against the wind speed.
// Without a wind speed, the errors are plotted against the predictions.
func (t *Training) fitPlots(o int) []chart.Drawing {
	out := t.info.Outputs[o]
	speed := features.SpeedIndex(t.info.Inputs)
	inputs, outputs := len(t.info.Inputs), len(t.info.Outputs)
	var simulated, predicted, xs []float64
	for r := range len(t.data.Y) / outputs {
		y, p := t.data.Y[r*outputs+o], t.predicted[r*outputs+o]
		if math.IsNaN(y) || math.IsNaN(p) {
			continue
		}
		simulated = append(simulated, y)
		predicted = append(predicted, p)
		if speed >= 0 {
			xs = append(xs, t.data.X[r*inputs+speed])
		} else {
			xs = append(xs, p)
		}
	}
	if len(simulated) == 0 {
		return nil
	}
	residuals := floats.SubTo(make([]float64, len(simulated)), predicted, simulated)
	floats.Scale(float64(len(simulated))/cmp.Or(floats.Norm(simulated, 1), 1), residuals)

	ends := []float64{
		min(slices.Min(simulated), slices.Min(predicted)), max(slices.Max(simulated), slices.Max(predicted)),
	}
	parity := chart.Plot{Title: "Predicted against simulated", Width: thirdWidth, Height: smallHeight,
		X: chart.Axis{Label: units.Header("Simulated", out.Unit)},
		Y: chart.Axis{Label: units.Header("Predicted", out.Unit)},
		Series: []chart.Series{
			{Style: chart.Cloud, X: simulated, Y: predicted},
			{Style: chart.Dashed, Colour: chart.Ink, X: ends, Y: ends},
		}}
	errors := chart.Plot{Title: "Residuals: predicted − simulated", Width: thirdWidth, Height: smallHeight,
		X: parity.Y, Y: chart.Axis{Label: "Share of the mean value", Percent: true, Include: []float64{-0.001, 0.001}},
		Series: []chart.Series{{Style: chart.Cloud, X: xs, Y: residuals}, binnedMean(xs, residuals)}}
	if speed >= 0 {
		errors.X.Label = t.info.Inputs[speed].Header()
	}
	return []chart.Drawing{parity.Draw(), errors.Draw()}
}

// binnedMean joins the means of y in equal bins of x, to show a bias that the scatter hides.
func binnedMean(xs, ys []float64) chart.Series {
	const pointsPerBin, minBins, maxBins = 25, 2, 11 // chosen by trial
	bins := min(max(len(xs)/pointsPerBin, minBins), maxBins)
	low, high := slices.Min(xs), slices.Max(xs)
	sums := make([]struct{ x, y, n float64 }, bins)
	for i, x := range xs {
		sum := &sums[min(int(float64(bins)*(x-low)/cmp.Or(high-low, 1)), bins-1)]
		sum.x += x
		sum.y += ys[i]
		sum.n++
	}
	s := chart.Series{Name: "Mean", Style: chart.Marked, Colour: chart.Orange}
	for _, sum := range sums {
		if sum.n > 0 {
			s.X = append(s.X, sum.x/sum.n)
			s.Y = append(s.Y, sum.y/sum.n)
		}
	}
	return s
}
