package optimize

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/site"
	"github.com/load-response/lrm/site/internal/layout"
	"github.com/load-response/lrm/site/plant"
)

// A Result is the best layout that a search found. Energies are in MWh a year.
type Result struct {
	Name string `json:"name,omitempty"`
	// Summary says in words whether Best is feasible, and what it gains or by how much it misses.
	Summary string `json:"summary"`
	Best    Layout `json:"best"`
	// Start is the site's own layout.
	Start Layout `json:"start"`
	// GrossEnergy is free of wake losses, and at full availability.
	GrossEnergy float64 `json:"gross_energy_mwh"`
	// Trace is empty unless it was asked for. It runs from the tightest limit to energy alone.
	Trace  []TracePoint       `json:"trace,omitempty"`
	Traced features.Component `json:"traced_component,omitempty"`
	// History has a step for each time that the best layout changed.
	History     []Step `json:"history"`
	Evaluations int    `json:"evaluations"`
	Starts      int    `json:"starts"`
	// Exempt names the fixed turbines that miss the boundary or the spacing. They do not make a layout infeasible.
	Exempt []string `json:"exempt,omitempty"`
	// Interrupted and OutOfTime say why the budget was not spent.
	Interrupted bool `json:"interrupted"`
	OutOfTime   bool `json:"out_of_time"`
	// Areas and Exclusions hold the outlines of the boundary, and Neighbours the positions of another farm, in metres.
	Areas      [][][2]float64 `json:"-"`
	Exclusions [][][2]float64 `json:"-"`
	Neighbours [][2]float64   `json:"-"`

	Assumptions []string `json:"assumptions"`
	Warnings    []string `json:"warnings"`
}

// A Layout is a set of positions as the sharp wake and the full verdict judge it.
type Layout struct {
	// Feasible is true if it keeps the boundary and the spacing, and no load index is above its limit.
	Feasible  bool    `json:"feasible"`
	NetEnergy float64 `json:"net_energy_mwh"`
	// Shortfall is the most by which it misses the boundary or the spacing, in metres. Up to 1 mm counts as 0.
	Shortfall float64 `json:"shortfall_m"`
	// Components and Verdict are nil without a load model and a design class.
	Components []Component   `json:"components,omitempty"`
	Verdict    *site.Verdict `json:"verdict,omitempty"`
	Turbines   []Turbine     `json:"turbines"`
	// CRS is empty if the site states no coordinate system.
	CRS string `json:"crs,omitempty"`
	// Assessment is nil without a load model.
	Assessment *site.Result `json:"-"`
}

// A Component holds the highest load index of any of its sensors, on any turbine.
type Component struct {
	site.ComponentIndex
	// Limit is 0 if there is none.
	Limit float64 `json:"limit,omitempty"`
}

// Excess is above 0 if the load index is above its limit.
func (c Component) Excess() float64 {
	if c.Limit == 0 {
		return 0
	}
	return c.LoadIndex - c.Limit
}

// A Turbine is one position of a layout.
type Turbine struct {
	Name string `json:"name"`
	Type string `json:"type,omitempty"`
	// X and Y are in metres. A site in degrees is projected about the centre of its own layout.
	X float64 `json:"x"`
	Y float64 `json:"y"`
	// Mapped holds the same position in the layout's CRS, which may be in degrees or in feet.
	Mapped    [2]float64 `json:"mapped"`
	Fixed     bool       `json:"fixed"`
	NetEnergy float64    `json:"net_energy_mwh"`
}

// A TracePoint is the best layout for one limit.
type TracePoint struct {
	// Limit is 0 for energy alone.
	Limit float64 `json:"limit"`
	// LoadIndex is the highest of the traced component.
	LoadIndex float64 `json:"load_index"`
	Layout
}

// A Step is the best layout after some evaluations.
type Step struct {
	Evaluations int     `json:"evaluations"`
	Energy      float64 `json:"net_energy_mwh"`
	Feasible    bool    `json:"feasible"`
}

func (j *job) result(ctx context.Context, goals []*goal) (r *Result, err error) {
	r = &Result{Name: j.site.Name, GrossEnergy: j.evaluator.Gross(), Traced: j.Traced, History: goals[0].history}
	r.Exempt = j.exempt
	r.Areas, r.Exclusions = j.region.Outlines()
	for xy := range slices.Chunk(j.others, 2) {
		r.Neighbours = append(r.Neighbours, [2]float64(xy))
	}
	if r.Start, err = j.assess(ctx, j.start, j.limits); err != nil {
		return nil, err
	}
	for i, g := range goals {
		r.Evaluations, r.Starts = r.Evaluations+g.spent, r.Starts+g.starts
		best, err := j.confirm(ctx, g)
		if err != nil {
			return nil, err
		}
		if i == 0 {
			r.Best = best
		}
		if j.Trace != nil && (g.traced > 0 || g.limits == nil) {
			point := TracePoint{Limit: g.traced, Layout: best}
			for _, c := range best.Components {
				if j.Traced == "" || c.Component == j.Traced {
					point.LoadIndex = max(point.LoadIndex, c.LoadIndex)
				}
			}
			r.Trace = append(r.Trace, point)
		}
	}
	const noLimit = 1e300
	slices.SortFunc(r.Trace,
		func(a, b TracePoint) int { return cmp.Compare(cmp.Or(a.Limit, noLimit), cmp.Or(b.Limit, noLimit)) })
	r.Assumptions, r.Warnings = append([]string{}, j.notes...), append([]string{}, j.warnings...)
	if a := r.Best.Assessment; a != nil {
		// The evaluator's warnings are about the site's own layout, and these are the same for the new one.
		r.Warnings = slices.Concat(j.warnings[len(j.evaluator.Warnings()):], a.Warnings)
	}
	return r, nil
}

// confirm returns the best layout of a search that a full assessment finds feasible too, or else its best.
func (j *job) confirm(ctx context.Context, g *goal) (first Layout, err error) {
	const mostTries = 4
	for i, c := range g.pool[:min(len(g.pool), mostTries)] {
		l, err := j.assess(ctx, c.xy, g.limits)
		if err != nil || l.Feasible {
			return l, err
		}
		if i == 0 {
			first = l
		}
		if !c.isFeasible() {
			break
		}
	}
	return first, nil
}

func (j *job) assess(ctx context.Context, xy []float64, limits limits) (l Layout, err error) {
	energies := make([]float64, j.turbines())
	if l.NetEnergy, err = j.evaluator.Energy(energies, nil, xy); err != nil {
		return l, err
	}
	var positions []plant.Turbine
	for t, name := range j.evaluator.Turbines() {
		l.Turbines = append(l.Turbines, Turbine{
			Name: name, Type: j.site.Turbines[t].Type, X: xy[2*t], Y: xy[2*t+1], Fixed: !j.isFree[t],
			NetEnergy: energies[t],
		})
		positions = append(positions, plant.Turbine{X: xy[2*t], Y: xy[2*t+1]})
	}
	unit := layout.MetresPerUnit(j.site.CRS)
	if l.CRS = j.site.CRS; j.site.Geographic {
		l.CRS, unit, positions = "EPSG:4326", 1, layout.Unprojected(positions, j.site.Turbines)
	}
	for t, p := range positions {
		l.Turbines[t].Mapped = [2]float64{p.X / unit, p.Y / unit}
	}
	// Published layouts have rounded coordinates.
	const tolerance = 0.001 // m
	if shortfall := j.shortfall(xy); shortfall > tolerance {
		l.Shortfall = shortfall
	}
	l.Feasible = l.Shortfall == 0
	// Turbines that stand on top of each other cannot be assessed.
	if !j.hasModel || l.Shortfall > slices.Min(j.clearance)-1 && j.hasCoincident(xy) {
		return l, nil
	}
	moved := j.site.Clone()
	if !slices.Equal(xy, j.start) {
		moved.Doubts = append(moved.Doubts, layout.DoubtsOfMoving(moved.Turbines)...)
	}
	if err := moved.SetLayout(xy); err != nil {
		return l, err
	}
	if l.Assessment, err = site.Assess(ctx, moved, site.Options{SkipIntervals: true}); err != nil {
		return l, err
	}
	l.Verdict, l.Components = l.Assessment.Verdict, highestIndices(l.Assessment, limits)
	l.Feasible = l.Feasible && !slices.ContainsFunc(l.Components, func(c Component) bool { return c.Excess() > 0 })
	return l, nil
}

func (j *job) hasCoincident(xy []float64) (found bool) {
	const sameSpot = 1 // m
	j.breaches(xy, 0, func(b breach) { found = found || b.other >= 0 && b.shortfall > j.clearance[b.t]-sameSpot })
	return found
}

// highestIndices returns the highest load index of each component, with its limit.
func highestIndices(r *site.Result, limits limits) (components []Component) {
	for _, part := range features.Components() {
		var highest Component
		for _, t := range r.Turbines {
			for _, s := range t.Sensors {
				if s.Component == part && s.Index != nil && s.LoadIndex > highest.LoadIndex {
					highest.ComponentIndex = site.ComponentIndex{
						Component: part, Turbine: t.Name, Sensor: s.Name, LoadIndex: s.LoadIndex,
					}
				}
			}
		}
		if limits != nil {
			highest.Limit = limits.of(part)
		}
		if highest.Component != "" {
			components = append(components, highest)
		}
	}
	return components
}

// IsSameAs reports whether a site, with its own layout, has this one's energy and loads.
func (l Layout) IsSameAs(ctx context.Context, s *site.Site) bool {
	// A layout in degrees is projected about its own centre, which moves the results a little.
	isNear := func(a, b float64) bool { return math.Abs(a-b) <= 1e-4*math.Abs(b) }
	e, err := site.NewEnergyEvaluator(s)
	if err != nil {
		return false
	}
	if energy, err := e.Energy(nil, nil, e.Layout()); err != nil || !isNear(energy, l.NetEnergy) {
		return false
	}
	if l.Assessment == nil {
		return true
	}
	r, err := site.Assess(ctx, s, site.Options{SkipIntervals: true})
	if err != nil || l.Verdict != nil && (r.Verdict == nil || r.Verdict.Status != l.Verdict.Status) {
		return false
	}
	return slices.EqualFunc(r.Turbines, l.Assessment.Turbines, func(a, b site.TurbineResult) bool {
		return slices.EqualFunc(a.Sensors, b.Sensors, func(a, b site.SensorResult) bool {
			return isNear(a.DEL, b.DEL) && (a.Index == nil || b.Index != nil && isNear(a.LoadIndex, b.LoadIndex))
		})
	})
}

// Misses says by how much a layout is not feasible. It is empty for one that is.
func (l Layout) Misses() string {
	var misses []string
	if l.Shortfall > 0 {
		misses = append(misses, fmt.Sprintf("it misses the boundary or the spacing by %.3g m", l.Shortfall))
	}
	for _, c := range l.Components {
		if c.Excess() > 0 {
			misses = append(misses,
				fmt.Sprintf("the load index of %s at %s is %.4f, which is %.2g above its limit of %g",
					c.Sensor, c.Turbine, c.LoadIndex, c.Excess(), c.Limit))
		}
	}
	return strings.Join(misses, "; ")
}

func (r *Result) summary() string {
	best := r.Best
	energy := fmt.Sprintf("%.0f MWh a year, %+.2f %% against the site's own layout",
		best.NetEnergy, 100*(best.NetEnergy/r.Start.NetEnergy-1))
	if r.Start.NetEnergy == 0 {
		energy = fmt.Sprintf("%.0f MWh a year", best.NetEnergy)
	}
	text := "Feasible: " + energy + "."
	switch isLimited := len(best.Components) > 0 && best.Components[0].Limit > 0; {
	case !best.Feasible:
		text = "No feasible layout was found. In the nearest, " + best.Misses() + ". It gives " + energy + "."
	case !isLimited:
		text = "Within the boundary and the spacing, with no limit on the loads: " + energy + "."
	}
	if best.Verdict != nil {
		text += " Its status is " + strings.ReplaceAll(string(best.Verdict.Status), "_", " ") + "."
	}
	if r.Exempt != nil {
		text += " These fixed turbines miss the boundary or the spacing, and are exempt: " + suggest.List(r.Exempt) +
			"."
	}
	switch {
	case r.Interrupted:
		text += " The search was interrupted, and this is its best so far."
	case r.OutOfTime:
		text += " The search ended at its time limit."
	}
	return text
}
