package report

import (
	"fmt"
	"math"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/report/internal/chart"
	"github.com/load-response/lrm/report/internal/content"
	"github.com/load-response/lrm/report/internal/page"
)

// A forecast extends one output's learning curve. Its errors are NRMSEs.
type forecast struct {
	// half and now are measured, with half of the rows and with all. doubled is expected with twice as many.
	half, now, doubled float64
	// removable is the part of now that more rows can remove. left is what remains of that with twice the rows.
	removable, left float64
}

// minGain is the fall in removable error that makes twice the rows worthwhile.
const minGain = 0.005

func (o forecast) worthMoreRows() bool { return o.removable-o.left >= minGain }

// extend takes the errors at two or more sizes, each twice the last. It assumes
//
//	error² = floor² + removable², with removable² ∝ 1 / rows
//
// So removable² equals the last fall in error², and also half of the fall before. It takes the mean of the two.
func extend(errors []float64) forecast {
	// With few rows the curve is steep, but there is still a floor of seed scatter. The share was chosen by trial.
	const maxRemovable = 0.8
	n := len(errors)
	o := forecast{half: errors[n-2], now: errors[n-1]}
	fall := func(to int) float64 { return errors[to-1]*errors[to-1] - errors[to]*errors[to] }
	part := fall(n - 1)
	if n > 2 {
		part = (part + fall(n-2)/2) / 2
	}
	o.removable = min(math.Sqrt(max(part, 0)), maxRemovable*o.now)
	o.left = o.removable / math.Sqrt2
	o.doubled = math.Sqrt(o.now*o.now - o.left*o.left)
	return o
}

// forecasts returns one for each output, or none if the curve is a single point.
func (t *Training) forecasts() (all []forecast) {
	if len(t.learning.Rows) < 2 {
		return nil
	}
	for o := range t.info.Outputs {
		all = append(all, extend(t.learningErrors(o)))
	}
	return all
}

func (t *Training) learningErrors(o int) (errors []float64) {
	for _, row := range t.learning.NRMSE {
		errors = append(errors, row[o])
	}
	return errors
}

func advice(forecasts []forecast) string {
	gaining := 0
	for _, o := range forecasts {
		if o.worthMoreRows() {
			gaining++
		}
	}
	switch {
	case len(forecasts) == 0:
		return "There are too few rows to see how the error falls, so more simulations are needed."
	case gaining == 0:
		return "More simulations would gain little: they can remove only a small error."
	case gaining == len(forecasts):
		return "More simulations would help: the error is still falling."
	}
	return fmt.Sprintf("More simulations would help %d of the %d outputs, and gain little for the others.",
		gaining, len(forecasts))
}

func (t *Training) learningSection(p *page.Page) {
	if t.learning == nil {
		p.Paragraph("There is no learning curve: " + t.noLearning.Error() + ".")
		return
	}
	forecasts := t.forecasts()
	rows := t.learning.Rows
	if len(forecasts) == 0 {
		p.Paragraph(advice(nil))
		return
	}
	order := descending(len(forecasts), func(o int) float64 { return forecasts[o].removable - forecasts[o].left })
	top, last := forecasts[order[0]], rows[len(rows)-1]
	text := advice(forecasts)
	if top.worthMoreRows() {
		text += fmt.Sprintf(" %s has most to gain. Its error went from %s at %d rows to %s at %d, "+
			"and twice as many should bring it to about %s. "+
			"The part of it that more rows can remove would go from about %s to %s.",
			t.info.Outputs[order[0]].Name, content.Percent(top.half), rows[len(rows)-2], content.Percent(top.now), last,
			content.Percent(top.doubled), content.Percent(top.removable), content.Percent(top.left))
	}
	p.Paragraph(text, "This holds for more rows like the present ones. "+
		"It does not predict the effect of a wider range or a finer grid.")
	const maxCurves = 6 // one for each colour of the palette
	shown := order[:min(len(order), maxCurves)]
	p.Charts(t.learningPlot("Learning curves of the outputs with most to gain", fullWidth, shown))

	table := output.New("Output", fmt.Sprintf("Error at %d rows", rows[len(rows)-2]), fmt.Sprint("at ", last),
		fmt.Sprint("expected at ", 2*last), "Removable now", "with twice the rows", "More would help")
	for _, o := range order {
		f := forecasts[o]
		table.Add(t.info.Outputs[o].Name, output.Percent(f.half), output.Percent(f.now), output.Percent(f.doubled),
			output.Percent(f.removable), output.Percent(f.left), f.worthMoreRows())
	}
	p.Fold("The forecast for every output", false, func() { p.Table("", table) })
	p.Notes(fmt.Sprintf("The curves are those of the method %s, fitted to parts of the catalogue and scored on "+
		"held-out rows. The dashed end is an estimate. More rows cannot remove the seed scatter, nor the error of "+
		"a method that is not flexible enough. More rows count as helpful if twice as many would lower the "+
		"removable error by %s of the mean value or more. lrm design --model proposes where to run them.",
		t.learning.Method, content.Percent(minGain)))
}

func (t *Training) learningPlot(title string, width float64, outputs []int) chart.Drawing {
	plot := chart.Plot{Title: title, Width: width, Height: smallHeight,
		X: chart.Axis{Label: "Training rows", Log: true},
		Y: chart.Axis{Label: "Error on held-out rows", Percent: true, Include: []float64{0}}}
	var rows []float64
	for _, n := range t.learning.Rows {
		rows = append(rows, float64(n))
	}
	for k, o := range outputs {
		measured := chart.Series{Style: chart.Marked, Colour: chart.Nth(k), X: rows, Y: t.learningErrors(o)}
		if width == fullWidth {
			measured.Name, plot.Height = t.info.Outputs[o].Name, 300
		}
		plot.Series = append(plot.Series, measured)
		if len(rows) > 1 {
			f := extend(measured.Y)
			last := rows[len(rows)-1]
			plot.Series = append(plot.Series, chart.Series{
				Style:  chart.Dashed,
				Colour: measured.Colour,
				X:      []float64{last, 2 * last},
				Y:      []float64{f.now, f.doubled},
			})
		}
	}
	return plot.Draw()
}
