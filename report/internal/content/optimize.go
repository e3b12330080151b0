package content

import (
	"cmp"
	"fmt"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/site/optimize"
)

// BeforeAndAfter sets the site's own layout beside the optimized one.
func BeforeAndAfter(r *optimize.Result) *output.Table {
	t := output.Named("Before and after", "", "Before", "After", "Limit")
	both := func(name string, value func(optimize.Layout) string, limit string) {
		t.Add(name, value(r.Start), value(r.Best), limit)
	}
	both("Net energy [MWh a year]", func(l optimize.Layout) string { return fmt.Sprintf("%.0f", l.NetEnergy) }, "")
	both("Net over gross",
		func(l optimize.Layout) string { return fmt.Sprintf("%.2f %%", 100*l.NetEnergy/r.GrossEnergy) }, "")
	for i, c := range r.Best.Components {
		limit := ""
		if c.Limit > 0 {
			limit = output.Exact(c.Limit)
		}
		both("Load index, "+string(c.Component), func(l optimize.Layout) string {
			if i >= len(l.Components) {
				return ""
			}
			return fmt.Sprintf("%.4f", l.Components[i].LoadIndex)
		}, limit)
	}
	both("Boundary and spacing", func(l optimize.Layout) string {
		if l.Shortfall > 0 {
			return fmt.Sprintf("missed by %.3g m", l.Shortfall)
		}
		if r.Exempt != nil {
			return "kept, but for fixed turbines"
		}
		return "kept"
	}, "")
	if r.Best.Verdict != nil {
		both("Status", statusOf, "")
	}
	return t
}

func statusOf(l optimize.Layout) string {
	if l.Verdict == nil {
		return ""
	}
	return StatusWords(l.Verdict.Status)
}

// TracedName says whose limit a trace varies.
func TracedName(r *optimize.Result) string { return cmp.Or(string(r.Traced), "all components") }

// Trace has a row for each limit, with what it costs against energy alone.
func Trace(r *optimize.Result) *output.Table {
	t := &output.Table{Name: "Energy against the load limit of " + TracedName(r), Columns: []output.Column{
		{Header: "Limit"}, {Header: "Highest index", Verb: "%.4f"}, {Header: "Net energy [MWh]", Verb: "%.0f"},
		{Header: "Cost [%]", Verb: "%.3f"}, {Header: "Feasible"}, {Header: "Status"},
	}}
	for _, p := range r.Trace {
		limit, feasible := "none", "yes"
		if p.Limit > 0 {
			limit = output.Exact(p.Limit)
		}
		if !p.Feasible {
			feasible = "no"
		}
		alone := r.Trace[len(r.Trace)-1].NetEnergy
		t.Add(limit, p.LoadIndex, p.NetEnergy, 100*(1-p.NetEnergy/alone), feasible, statusOf(p.Layout))
	}
	return t
}

// Effort says how much a search did.
func Effort(r *optimize.Result) string {
	return fmt.Sprintf("The search tried %s with %s of the energy. It cannot prove that no layout is better.",
		Count(r.Starts, "start"), Count(r.Evaluations, "evaluation"))
}
