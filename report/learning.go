package report

import (
	"fmt"
	"math"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/report/internal/chart"
	"github.com/load-response/lrm/report/internal/content"
	"github.com/load-response/lrm/report/internal/page"
)

// An outlook extends one output's learning curve. Its errors are NRMSEs.
type outlook struct {
	// half and now are measured, with half of the rows and with all. doubled is expected with twice as many.
	half, now, doubled float64
	// removable is the part of now that more rows can remove, and left what twice the rows leave of it.
	removable, left float64
}

// worthwhile is the fall in removable error that makes twice the rows pay.
const worthwhile = 0.005

func (o outlook) pays() bool { return o.removable-o.left >= worthwhile }

// extend takes the errors at two or more sizes, each twice the last. It sees
// the squared error as a floor of seed scatter, plus a part that each doubling
// halves. What is left of that part thus equals its last fall, and half the fall before.
func extend(errors []float64) outlook {
	// Few rows make a steep curve, from which it must not follow that there is no floor.
	const mostRemovable = 0.8
	n := len(errors)
	o := outlook{half: errors[n-2], now: errors[n-1]}
	fall := func(to int) float64 { return errors[to-1]*errors[to-1] - errors[to]*errors[to] }
	part := fall(n - 1)
	if n > 2 {
		part = (part + fall(n-2)/2) / 2
	}
	o.removable = min(math.Sqrt(max(part, 0)), mostRemovable*o.now)
	o.left = o.removable / math.Sqrt2
	o.doubled = math.Sqrt(o.now*o.now - o.left*o.left)
	return o
}

// outlooks has one for each output, or none where the curve is a single point.
func (t *Training) outlooks() (all []outlook) {
	for o := 0; o < len(t.info.Outputs) && len(t.learning.Rows) > 1; o++ {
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

func advice(outlooks []outlook) string {
	paying := 0
	for _, o := range outlooks {
		if o.pays() {
			paying++
		}
	}
	switch {
	case len(outlooks) == 0:
		return "There are too few rows to tell how the error falls, so more simulations are needed."
	case paying == 0:
		return "More simulations would gain little: they can remove only a small error."
	case paying == len(outlooks):
		return "More simulations would pay: the error is still falling."
	}
	return fmt.Sprintf("More simulations would pay for %d of the %d outputs, and gain little for the others.", paying, len(outlooks))
}

func (t *Training) learningSection(p *page.Page) {
	if t.learning == nil {
		p.Paragraph("There is no learning curve: " + t.noLearning.Error() + ".")
		return
	}
	outlooks, rows := t.outlooks(), t.learning.Rows
	if len(outlooks) == 0 {
		p.Paragraph(advice(nil))
		return
	}
	order := descending(len(outlooks), func(o int) float64 { return outlooks[o].removable - outlooks[o].left })
	top, last := outlooks[order[0]], rows[len(rows)-1]
	text := advice(outlooks)
	if top.pays() {
		text += fmt.Sprintf(" %s has most to gain. Its error went from %s at %d rows to %s at %d, and twice as many should bring it to about %s. "+
			"The part of it that rows can remove would go from about %s to %s.",
			t.info.Outputs[order[0]].Name, content.Percent(top.half), rows[len(rows)-2], content.Percent(top.now), last, content.Percent(top.doubled), content.Percent(top.removable), content.Percent(top.left))
	}
	p.Paragraph(text, "This holds for more rows like the present ones. It cannot tell what a wider range would give, or a finer grid.")
	p.Charts(t.learningPlot("Learning curves of the outputs with most to gain", whole, order[:min(len(order), 6)]))

	table := output.New("Output", fmt.Sprintf("Error at %d rows", rows[len(rows)-2]), fmt.Sprint("at ", last), fmt.Sprint("expected at ", 2*last),
		"Removable now", "with twice the rows", "More would pay")
	for _, o := range order {
		l := outlooks[o]
		table.Add(t.info.Outputs[o].Name, output.Percent(l.half), output.Percent(l.now), output.Percent(l.doubled), output.Percent(l.removable), output.Percent(l.left), l.pays())
	}
	p.Fold("The outlook for every output", false, func() { p.Table("", table) })
	p.Notes(fmt.Sprintf("The curves are those of the method %s, fitted to parts of the catalogue and scored on held-out rows. The dashed end is an estimate. "+
		"Rows cannot remove the seed scatter, nor what that method is too stiff to follow. "+
		"More rows are said to pay where twice as many would lower the removable error by %s of the mean value or more. "+
		"lrm design --model proposes where to run them.", t.learning.Method, content.Percent(worthwhile)))
}

func (t *Training) learningPlot(title string, width float64, outputs []int) chart.Drawing {
	plot := chart.Plot{Title: title, Width: width, Height: smallHeight,
		X: chart.Axis{Label: "Training rows", Log: true}, Y: chart.Axis{Label: "Error on held-out rows", Percent: true, Include: []float64{0}}}
	var rows []float64
	for _, n := range t.learning.Rows {
		rows = append(rows, float64(n))
	}
	for k, o := range outputs {
		measured := chart.Series{Style: chart.Marked, Colour: chart.Nth(k), X: rows, Y: t.learningErrors(o)}
		if width == whole {
			measured.Name, plot.Height = t.info.Outputs[o].Name, 300
		}
		if plot.Series = append(plot.Series, measured); len(rows) > 1 {
			l, last := extend(measured.Y), rows[len(rows)-1]
			plot.Series = append(plot.Series, chart.Series{Style: chart.Dashed, Colour: measured.Colour, X: []float64{last, 2 * last}, Y: []float64{l.now, l.doubled}})
		}
	}
	return plot.Draw()
}
