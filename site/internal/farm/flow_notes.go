package farm

import (
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/lifetime"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/internal/wake"
	"github.com/load-response/lrm/site/plant"
)

// doubt makes every turbine unproven, and says so even where there is no verdict.
func (f *Farm) doubt(remedy, format string, args ...any) {
	d := plant.Doubt{Finding: fmt.Sprintf(format, args...), Remedy: remedy}
	f.Doubts = append(f.Doubts, d)
	if !slices.ContainsFunc(f.Groups, func(g *Group) bool { return g.Design != nil }) {
		f.Log.Caveat("%s: %s", d.Finding, d.Remedy)
	}
}

func (f *Farm) noteFlow(w *Flow) {
	what := "speed and turbulence come"
	switch {
	case w.TI == nil:
		what = "speed comes"
	case w.Speed == nil:
		what = "turbulence comes"
	}
	f.Log.Caveat("in the wakes, the %s from %s, which lrm cannot verify", what, w.name())
	if w.Speed != nil {
		f.noteSlowerWind()
	}
	if w.TI != nil {
		f.Log.Assume("What wakes add to the ambient turbulence in %s is added in quadrature to the site's own, "+
			"which keeps its deviation and its C_CT.", w.name())
	}
	if f.speedCuts != nil {
		f.Log.Caveat("sector management stops each turbine's own loads, and does not change the wakes of %s",
			w.name())
	}
	hasOwnWind := func(t Turbine) bool { return t.ownWind || t.MeanSpeed != 0 }
	if w.Speed != nil && slices.ContainsFunc(f.Turbines, hasOwnWind) {
		f.Log.Caveat("turbines have their own wind, and the free speed of %s is taken as each one's own; "+
			"if its effective speed also holds the terrain's effect, that counts twice", w.name())
	}
	if len(f.Neighbours) > 0 && w.rows() < f.Positions() && w.TI != nil {
		f.doubt("include the neighbours in the flow model and in its table",
			"%s has no rows for the neighbours, so it may lack their wakes", w.name())
	}
	f.noteFarmTurbulenceInFlow(w)
}

func (f *Farm) noteSlowerWind() {
	f.Log.Caveat("the loads take the slower wind in the wakes, which IEC 61400-1 does not, and so may be lower " +
		"than the standard's")
	f.Log.Assume("A turbine runs while its effective speed lies between cut-in and cut-out. " +
		"The waves and all other conditions follow the free speed.")
}

func (f *Farm) noteFarmTurbulenceInFlow(w *Flow) {
	if w.TI == nil || f.Options.LargeFarm == lifetime.LargeFarmOn || !f.hasWakes() {
		return
	}
	large := f.NewLargeFarm(lifetime.Options{}, false)
	for t := range f.Turbines {
		if large.Applies(t) {
			f.Log.Caveat("IEC 61400-1 adds the turbulence of a large farm here, and only what %s has of that counts; "+
				"large_farm: on makes it the least in every direction without a near wake", w.name())
			return
		}
	}
}

// An ambientTally compares the ambient intensity of a flow with the site's.
type ambientTally struct{ flow, site, count float64 }

func (a *ambientTally) add(flow, site float64) {
	a.flow += flow
	a.site += site
	a.count++
}

func (a *ambientTally) note(w *Flow, log *notes.Log) {
	const same = 0.05 // relative; our own choice
	if math.Abs(a.flow-a.site) <= same*a.site {
		return
	}
	kind, outcome := "mean", "the site's counts, with what the wakes add to the flow model's"
	if w.P90 {
		kind = "90 % value"
	}
	if a.flow > a.site && w.AmbientTI == nil {
		outcome = "the excess counts as wakes; if it is none, give the flow's ambient TI, or flow: {turbulence: p90}"
	}
	log.Caveat("the ambient TI of %s averages %.1f %%, and the site's %s %.1f %%: %s",
		w.name(), 100*a.flow/a.count, kind, 100*a.site/a.count, outcome)
}

// doubtMissingWakes looks for each turbine's nearest neighbour in its flow. That finds
// another layout, another order of turbines, and directions that count in another way.
func (f *Farm) doubtMissingWakes(w *Flow) {
	// These are our own choice. The nearest wake should be among the strongest, unless a stop takes it away.
	const (
		near, inLine   = 8, 2.5 // diameters and degrees
		leastOfHighest = 0.4
		mostMissing    = 0.1
	)
	var tested int
	var missing []string
	isNear, adds := false, false
	for t, flow := range f.Layout.Flows {
		var strongest, toNearest float64
		for i := range flow.Sectors {
			s := &flow.Sectors[i]
			strongest, adds = max(strongest, s.Strength()), adds || s.Added != nil && slices.Max(s.Added) > 0
		}
		other, distance := f.Layout.Nearest(t)
		if other < 0 {
			continue
		}
		isNear = isNear || distance <= wake.Reach*f.Layout.Diameters[other]
		xy := f.Layout.XY
		bearing := climate.Compass(math.Atan2(xy[2*other]-xy[2*t], xy[2*other+1]-xy[2*t+1]) * climate.DegreesPerRadian)
		isInLine := func(direction float64) bool { return math.Abs(climate.SignedAngle(direction-bearing)) <= inLine }
		if distance > near*f.Layout.Diameters[other] || !slices.ContainsFunc(w.Directions, isInLine) {
			continue
		}
		flow.Within(bearing-inLine, bearing+inLine, func(s *wake.FlowSector, _, _ float64) {
			toNearest = max(toNearest, s.Strength())
		})
		if tested++; toNearest < max(leastOfHighest*strongest, wake.LeastStrength) {
			missing = append(missing, f.NameAt(t))
		}
	}
	if w.TI != nil && isNear && !adds {
		f.doubt("give the flow model a model of the wakes' turbulence, or leave out its TI",
			"%s has no turbulence from wakes, although turbines stand within %d D", w.name(), wake.Reach)
	} else if float64(len(missing)) > mostMissing*float64(tested) {
		f.doubt("check the flow's layout, its order of turbines, and that its directions are those the wind comes from",
			"%s shows no wake of the nearest turbine at %s", w.name(), notes.JoinNames(missing))
	}
}
