package lifetime

import (
	"math"
	"slices"

	"github.com/load-response/lrm/campaign/ingest"
	"github.com/load-response/lrm/internal/suggest"
)

// withoutParked returns the production runs that count. A parked run among the wind speeds of producing ones would
// dilute their loads. Beyond those speeds it is all that is known, so it stays.
func (s *Spec) withoutParked(r *Result, runs []int) []int {
	lowest, highest := math.Inf(1), math.Inf(-1)
	for _, i := range runs {
		if run := r.Runs[i]; run.Operation != ingest.Parked {
			lowest, highest = min(lowest, run.Speed), max(highest, run.Speed)
		}
	}
	var leftOut, kept, changing []string
	runs = slices.DeleteFunc(runs, func(i int) bool {
		run := &r.Runs[i]
		switch {
		case s.Turbine.excludes(run.Speed): // the bins name it
		case run.Operation == ingest.StartsOrStops:
			changing = append(changing, run.Name)
		case run.Operation != ingest.Parked:
		case s.Wind.Weibull == nil:
			run.State = parked
		case run.Speed >= lowest-sameSpeed && run.Speed <= highest+sameSpeed:
			run.State = parked
			leftOut = append(leftOut, run.Name)
			return true
		default:
			kept = append(kept, run.Name)
		}
		return false
	})
	if leftOut != nil {
		r.warnf("the turbine is parked or idling in %d of the production runs, which do not count: %s. "+
			"To count them, give them as idling runs, with the availability", len(leftOut), suggest.List(leftOut))
	}
	if kept != nil {
		r.warnf("the turbine is parked or idling in %d of the production runs: %s. They count, since no run produces "+
			"at their wind speeds. If the turbine should produce there, the lifetime loads are wrong; "+
			"if not, give cut-in and cut-out, and give them as idling runs", len(kept), suggest.List(kept))
	}
	if changing != nil {
		r.warnf("the turbine starts or stops during %d of the production runs, which count all the same: %s. "+
			"Skip a transient, and give a start or a stop as an event", len(changing), suggest.List(changing))
	}
	return runs
}

// checkIdling warns about idling runs in which the turbine produces.
func (r *Result) checkIdling(runs []int) {
	var producing []string
	for _, i := range runs {
		if r.Runs[i].Operation == ingest.Producing {
			producing = append(producing, r.Runs[i].Name)
		}
	}
	if producing != nil {
		r.warnf("the turbine seems to produce in %d of the idling runs, which count as idling all the same: %s",
			len(producing), suggest.List(producing))
	}
}
