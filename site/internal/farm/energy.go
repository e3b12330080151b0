package farm

import (
	"context"
	"maps"
	"slices"

	"github.com/load-response/lrm/internal/parallel"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/flow"
	"github.com/load-response/lrm/site/internal/lifetime"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/internal/wake"
	"github.com/load-response/lrm/site/plant"
)

// Energy is a farm prepared for its net energy.
type Energy struct {
	// Options have their defaults filled in.
	Options EnergyOptions
	Solver  *flow.Solver
	// Gross holds that of each of the farm's turbines.
	Gross []Gross
	// Fixed holds the neighbours' coordinates, which follow the turbines' own in the solver's layout.
	Fixed []float64
	// Log holds what the energy assumes, and its warnings.
	Log notes.Log
}

// Gross is the MWh a year of a turbine that stands alone and is always available, with and without sector management.
type Gross struct{ Managed, Unmanaged float64 }

// newEnergy takes from the flow only the share of its energy that a turbine keeps in the wakes.
// So a turbine that stands alone has exactly its gross energy, which is summed more finely.
func (f *Farm) newEnergy() (*Energy, error) {
	e := &Energy{Gross: make([]Gross, len(f.Turbines))}
	b, err := f.newFlowBuilder(true, &e.Log)
	if err != nil {
		return nil, err
	}
	built, err := b.build()
	if err != nil {
		return nil, err
	}
	err = parallel.For(context.Background(), len(f.Groups), func(i int) error {
		return f.sumGross(e.Gross, f.Groups[i], b.curves[f.Groups[i]])
	})
	if err != nil {
		return nil, err
	}
	for t, gross := range e.Gross {
		built.Turbines[t].Factor = f.Options.Availability
		if unwaked := built.Unwaked(t); unwaked > 0 {
			built.Turbines[t].Factor *= gross.Managed / unwaked
		}
	}
	e.Options, e.Solver = b.options, flow.NewSolver(built)
	e.Fixed = f.Layout.XY[2*len(f.Turbines):]
	b.noteEnergy()
	return e, nil
}

// StatedGross returns the gross energy of the turbines whose power curve the site itself states,
// or of all if that is to go with their net energy.
func (f *Farm) StatedGross(withNet bool) (map[int]Gross, error) {
	if withNet {
		e, err := f.Energy()
		if err != nil {
			return nil, err
		}
		return maps.Collect(slices.All(e.Gross)), nil
	}
	stated, all := map[int]Gross{}, make([]Gross, len(f.Turbines))
	for _, g := range f.Groups {
		if power := g.Machine.Power; (power.IsZero() || power.File != nil) && !f.statesModePower(g) {
			continue
		}
		c, err := f.newCurves(g, needs{power: true}, &f.Log)
		if err == nil {
			err = f.sumGross(all, g, c)
		}
		if err != nil {
			return nil, f.inType(g, err)
		}
		for _, t := range g.Turbines {
			stated[t] = all[t]
		}
	}
	return stated, nil
}

// statesModePower reports whether a mode of the group's machine has its own power curve.
func (f *Farm) statesModePower(g *Group) bool {
	return slices.ContainsFunc(f.modes, func(m *mode) bool {
		return m.machine == g.Machine && !f.Spec.SectorManagement[m.rule].Power.IsZero()
	})
}

// sumGross sets the entries of a group's turbines.
func (f *Farm) sumGross(dst []Gross, g *Group, c curves) error {
	var sum func([]wake.Restriction) (float64, error)
	switch {
	case g.Climate.Constant:
		sum = func(r []wake.Restriction) (float64, error) { return g.constantGross(c, r), nil }
	case g.Machine.Power.IsZero() && !f.statesModePower(g):
		sum = g.modelGross()
	default:
		grid := f.grossGrid(g, c)
		sum = func(r []wake.Restriction) (float64, error) { return g.curveGross(grid, c, r), nil }
	}
	unmanaged, err := sum(nil)
	for _, t := range g.Turbines {
		dst[t] = Gross{unmanaged, unmanaged}
		if restrictions := f.Layout.RestrictionsOf(t); restrictions != nil && err == nil {
			dst[t].Managed, err = sum(restrictions)
		}
	}
	return err
}

// modelGross sums the model's power as an assessment does, over all of the site's conditions.
func (g *Group) modelGross() func([]wake.Restriction) (float64, error) {
	sum := lifetime.NewSum(g.Site)
	output, megawatts := g.Machine.Production.Power()
	return func(restrictions []wake.Restriction) (float64, error) {
		loads, err := sum.Loads(sum.AloneViews(restrictions), false)
		if err != nil {
			return 0, err
		}
		return loads.Running[output] * megawatts * hoursPerYear / g.Site.Availability, nil
	}
}

// grossGrid has bins within which the power is smooth, unless the site states their width.
func (f *Farm) grossGrid(g *Group, c curves) *climate.Grid {
	m, rose := g.Machine, g.Site.Rose
	cuts := slices.Clone(f.speedCuts)
	if width := f.Options.BinWidth; width > 0 {
		cuts = append(cuts, climate.BinEdges(m.CutIn, m.CutOut, width)...)
	} else {
		for _, curve := range c {
			cuts = append(cuts, curve.Corners()...)
		}
	}
	cuts = slices.DeleteFunc(cuts, func(speed float64) bool { return speed <= m.CutIn || speed >= m.CutOut })
	cuts = distinctEdges(append(cuts, m.CutIn, m.CutOut))
	var bins []climate.Bin
	for i, to := range cuts[1:] {
		bins = append(bins, rose.Bins(cuts[i], to, f.Options.BinWidth)...)
	}
	return climate.NewGrid(rose, bins, climate.GridOptions{})
}

func (g *Group) curveGross(grid *climate.Grid, c curves, restrictions []wake.Restriction) (gross float64) {
	alone := wake.Layout{Restrictions: [][]wake.Restriction{restrictions}}
	edges := directionEdges([]*Group{g}, restrictions)
	for i, to := range edges[1:] {
		middle := (edges[i] + to) / 2
		start := grid.Rose.At(middle).Start
		density := grid.Density[slices.IndexFunc(grid.Rose, func(s climate.Sector) bool { return s.Start == start })]
		for s, speed := range grid.Speeds {
			gross += hoursPerYear * density[s] * (to - edges[i]) * c[alone.ModeOf(0, middle, speed)].Power(speed)
		}
	}
	return gross
}

func (g *Group) constantGross(c curves, restrictions []wake.Restriction) (gross float64) {
	alone := wake.Layout{Restrictions: [][]wake.Restriction{restrictions}}
	for _, given := range g.Climate.Sectors {
		speed, hours := g.constantWind(given.Direction)
		gross += hours * c[alone.ModeOf(0, given.Direction, speed)].Power(speed)
	}
	return gross
}

// NoteEnergy takes the notes of the net energy into the farm's log, and its power curves off the list of what is
// unused. None of them is a caveat, since the verdict does not depend on them.
func (f *Farm) NoteEnergy(e *Energy) {
	for _, note := range e.Log.Assumptions {
		f.Log.Assume("%s", note)
	}
	for _, warning := range e.Log.Warnings {
		f.Log.Warn("%s", warning)
	}
	for _, g := range f.Groups {
		if file := g.Machine.Power.File; file != nil {
			f.Unused = slices.DeleteFunc(f.Unused, func(u plant.Unused) bool {
				return u.File == file.Name && slices.Contains(file.Keys, u.Name)
			})
		}
	}
}

func (b *flowBuilder) noteEnergy() {
	log := b.log
	log.Assume("Net energy counts the wakes, the sector management and an availability of %.4g %%. "+
		"It leaves out blockage, electrical losses and all others.", 100*b.Options.Availability)
	if len(b.groups) == 1 {
		return
	}
	name := map[string]string{"gaussian": "the Gaussian model", "jensen": "Jensen's model"}[b.options.WakeModel]
	log.Assume("For the energy, wakes slow the wind as in %s with an expansion of %g, and add in squares.",
		name, b.options.Expansion)
	if b.Options.Availability < 1 {
		log.Assume("A turbine that is not available still casts its wake on the energy of the others.")
	}
	if b.Options.Wakes == lifetime.NoWakes {
		log.Assume("The key wakes: none applies to the loads alone: the net energy still counts the wakes.")
	}
	if b.Spec.Flow != nil {
		log.Warn("the net energy comes from lrm's own wakes: the site's flow applies to the loads alone")
	}
	for _, g := range b.distinct {
		if !g.HasRose && !g.Climate.Constant {
			log.Warn("there is no wind rose, so the wake losses are those of wind from all directions alike")
		}
	}
}
