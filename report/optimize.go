package report

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/load-response/lrm/report/internal/chart"
	"github.com/load-response/lrm/report/internal/content"
	"github.com/load-response/lrm/report/internal/page"
	"github.com/load-response/lrm/site"
	"github.com/load-response/lrm/site/optimize"
)

// Optimization writes the page of a search: the layouts before and after, the trace and the convergence.
func Optimization(w io.Writer, r *optimize.Result) error {
	p := page.New("Optimized layout", cmp.Or(r.Name, "Site")+": "+content.Count(len(r.Best.Turbines), "turbine"))
	tone, verdict, caveats := page.Neutral, "", []string(nil)
	if v := r.Best.Verdict; v != nil {
		tone, verdict, caveats = toneOf(v), v.Summary, v.Caveats
	}
	if !r.Best.Feasible {
		tone = page.Bad
	}
	p.Banner(tone, r.Summary, verdict, caveats)
	if a := r.Best.Assessment; a != nil {
		p.Notes(content.Notices(a.Models)...)
	}
	p.Section("Layouts", "Before and after")
	p.Charts(mapsOf(r, "net energy", chart.Axis{Label: "Net energy [GWh a year]"}, 0,
		func(l optimize.Layout, t int) float64 { return l.Turbines[t].NetEnergy / 1000 })...)
	if r.Best.Components != nil {
		p.Charts(loadMaps(r)...)
	}
	p.Table("", content.BeforeAndAfter(r))
	if r.Trace != nil {
		trace := content.Trace(r)
		p.Section("Trace", trace.Name)
		p.Charts(traceChart(r))
		p.Table("", trace)
	}
	p.Section("Search", "The search")
	p.Charts(convergenceChart(r))
	p.Paragraph(content.Effort(r))
	notes := slices.Concat(r.Warnings, r.Assumptions)
	if a := r.Best.Assessment; a != nil {
		notes = append(notes, a.Assumptions...)
	}
	p.Section("Assumptions", "Warnings and assumptions")
	p.List("", notes)
	return p.Write(w)
}

// mapsOf draws the site's own layout and the best one, with the same colours for the same values.
func mapsOf(
	r *optimize.Result, what string, axis chart.Axis, limit float64, value func(l optimize.Layout, t int) float64,
) (drawings []chart.Drawing) {
	layouts := []optimize.Layout{r.Start, r.Best}
	for _, l := range layouts {
		for t := range l.Turbines {
			axis.Include = append(axis.Include, value(l, t))
		}
	}
	axis.Include = slices.DeleteFunc(axis.Include, math.IsNaN)
	for i, l := range layouts {
		m := chart.Layout{Title: []string{"Before: ", "After: "}[i] + what, Value: axis, Limit: limit}
		m.Areas, m.Exclusions = r.Areas, r.Exclusions
		for t, turbine := range l.Turbines {
			tip := fmt.Sprintf("%s: %.4g", turbine.Name, value(l, t))
			if turbine.Fixed {
				tip += ", fixed"
			}
			m.Turbines = append(m.Turbines, chart.Turbine{
				Name: turbine.Name, X: turbine.X, Y: turbine.Y, Value: value(l, t), Tip: tip, Ringed: turbine.Fixed,
			})
		}
		for _, xy := range r.Neighbours {
			m.Turbines = append(m.Turbines,
				chart.Turbine{X: xy[0], Y: xy[1], Value: math.NaN(), Tip: "another farm's", Other: true})
		}
		drawings = append(drawings, m.Draw())
	}
	return drawings
}

// loadMaps shows the traced component, or else the one that comes nearest to its limit, of those that gravity does
// not drive.
func loadMaps(r *optimize.Result) []chart.Drawing {
	closeness := func(c optimize.Component) float64 {
		if c.Component == r.Traced {
			return math.Inf(1)
		}
		i := slices.IndexFunc(r.Best.Verdict.Components,
			func(o site.ComponentIndex) bool { return o.Component == c.Component })
		if i < 0 {
			return math.Inf(-1)
		}
		return r.Best.Verdict.Components[i].LoadIndex - cmp.Or(c.Limit, 1)
	}
	shown := slices.MaxFunc(r.Best.Components,
		func(a, b optimize.Component) int { return cmp.Compare(closeness(a), closeness(b)) })
	index := func(l optimize.Layout, t int) float64 {
		if l.Assessment != nil {
			for _, c := range l.Assessment.Turbines[t].Components {
				if c.Component == shown.Component {
					return c.LoadIndex
				}
			}
		}
		return math.NaN()
	}
	return mapsOf(r, "load index of the "+string(shown.Component), chart.Axis{Label: "Load index"},
		cmp.Or(shown.Limit, 1), index)
}

func traceChart(r *optimize.Result) chart.Drawing {
	series := []chart.Series{
		{Name: "feasible", Style: chart.Marked, Colour: chart.Blue},
		{Name: "nearest to a limit that was not met", Style: chart.Dots, Colour: chart.Orange},
		{Name: "energy alone", Style: chart.Dots, Colour: chart.Grey},
	}
	alone := r.Trace[len(r.Trace)-1].NetEnergy
	for _, p := range r.Trace {
		s, x := &series[0], p.Limit
		if p.Limit == 0 {
			s, x = &series[2], p.LoadIndex
		} else if !p.Feasible {
			s, x = &series[1], p.LoadIndex
		}
		s.X, s.Y = append(s.X, x), append(s.Y, p.NetEnergy/alone-1)
	}
	return chart.Plot{
		Title:  "What a limit costs",
		X:      chart.Axis{Label: "Limit on the load index of " + content.TracedName(r)},
		Y:      chart.Axis{Label: "Net energy against energy alone", Percent: true},
		Series: slices.DeleteFunc(series, func(s chart.Series) bool { return s.X == nil }),
	}.Draw()
}

func convergenceChart(r *optimize.Result) chart.Drawing {
	series := []chart.Series{
		{Name: "best feasible layout", Style: chart.Marked, Colour: chart.Blue},
		{Name: "nearest to feasible", Style: chart.Dots, Colour: chart.Orange},
	}
	for _, step := range r.History {
		s := &series[0]
		if !step.Feasible {
			s = &series[1]
		}
		s.X, s.Y = append(s.X, float64(step.Evaluations)), append(s.Y, step.Energy/1000)
	}
	return chart.Plot{
		Title:  "Convergence",
		X:      chart.Axis{Label: "Evaluations of the energy"},
		Y:      chart.Axis{Label: "Net energy [GWh a year]"},
		Series: slices.DeleteFunc(series, func(s chart.Series) bool { return s.X == nil }),
	}.Draw()
}
