package farm

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/load-response/lrm/fatigue"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/iec"
	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/lifetime"
	"github.com/load-response/lrm/site/internal/support"
	"github.com/load-response/lrm/site/plant"
)

// A Group is the turbines that have the same machine, climate and conditions. They differ only in their neighbours.
type Group struct {
	Machine *Machine
	Climate *plant.Climate
	// Turbines holds indices into the farm's.
	Turbines []int
	// Site is the case to sum. Design is that of the design climate, and nil without a design class.
	Site, Design *lifetime.Case
	// Borrowed lists the conditions that the design climate takes from the site.
	Borrowed []string
	// DesignLoads sums Design. It returns nil without a design class.
	DesignLoads func() (*lifetime.DesignLoads, error)
	// ClimateTurbulence is true if nothing in the site overrules the turbulence of the climate.
	ClimateTurbulence bool
}

// SumsRecords reports whether the group's measured series is also summed record by record.
func (g *Group) SumsRecords() bool {
	series := g.Climate.Series
	return series != nil && len(series.Speed) > 0 && !g.Site.SkipRecords && !g.Site.Production.HasDistribution
}

func (f *Farm) groupTurbines() error {
	type identity struct {
		machine    *Machine
		climate    *plant.Climate
		conditions string
	}
	groups := map[identity]*Group{}
	for i := range f.Turbines {
		t := &f.Turbines[i]
		id := identity{t.Machine, t.Climate, fmt.Sprint(f.relevant(t.Conditions))}
		if groups[id] == nil {
			g, err := f.newGroup(*t)
			if err != nil {
				if len(f.Turbines) > 1 && (t.ownWind || len(t.Conditions) > 0) {
					err = fmt.Errorf("turbine %s: %w", t.Name, err)
				}
				return err
			}
			groups[id] = g
			f.Groups = append(f.Groups, g)
		}
		t.Group = groups[id]
		t.Group.Turbines = append(t.Group.Turbines, i)
		if t.Support != nil && t.Support.WavePeriod == nil {
			// Only now is the model's default known.
			waves := t.Group.Site.Production.Conditions[climate.WavePeriod]
			t.Support.WavePeriod = support.OperatingRange(waves, t.Machine.Type)
		}
	}
	f.shareDesignLoads()
	return nil
}

// relevant leaves out the quantities that no model and no check reads. Then an
// unused water depth for each turbine does not put each in a group of its own.
func (f *Farm) relevant(given climate.Conditions) climate.Conditions {
	given = maps.Clone(given)
	maps.DeleteFunc(given, func(name string, _ plant.Field) bool {
		key, isQuantity := climate.QuantityKey(name)
		if !isQuantity || climate.IsTurbulence(key) || slices.Contains(iec.CheckedKeys, key) {
			return false
		}
		return !slices.ContainsFunc(f.Models, func(m *inputs.Model) bool { return m.Takes(key) || m.Named(name) >= 0 })
	})
	return given
}

// newGroup returns the group of a turbine, with no members yet.
func (f *Farm) newGroup(t Turbine) (*Group, error) {
	m, layers := t.Machine, f.layers(t)
	rose, err := climate.NewRose(f.sectors(t.Climate), &f.Log)
	if err != nil {
		return nil, err
	}
	site := lifetime.Case{
		Options:       f.Options,
		Rose:          rose,
		CutIn:         m.CutIn,
		CutOut:        m.CutOut,
		IdlingColumns: m.idlingColumns,
	}
	design := site
	g := &Group{Machine: m, Climate: t.Climate, Site: &site}
	if site.Production, design.Production, err = f.bind(g, m.Production, layers, f.hasWakes()); err != nil {
		return nil, err
	}
	if m.idling != nil {
		if site.Idling, design.Idling, err = f.bind(g, m.idling, layers, false); err != nil {
			return nil, fmt.Errorf("idling: %w", err)
		}
	}
	if m.Basis != nil {
		design.Rose = rose.WithSpeeds(m.Basis.Wind())
		design.Options = lifetime.Options{
			Lifetime: fatigue.Lifetime{Years: m.Basis.Years, Cycles: f.Options.Lifetime.Cycles},
			BinWidth: f.Options.BinWidth,
		}.WithDefaults()
		g.Design = &design
	}
	if err := site.CheckSize(); err != nil {
		return nil, err
	}
	overruling, err := m.Production.Resolve(layers[1:]...)
	if err != nil {
		return nil, err
	}
	g.ClimateTurbulence = !climate.TurbulenceOf(overruling).Given()
	if f.hasWakes() && m.Production.HasTurbulence() && !m.Production.SimulatesWakes() {
		site.Thrust, err = f.thrustCurves(layers, rose.Prevailing())
	}
	return g, err
}

// sectors returns those of a climate. A turbine's own wind that has no
// directions takes the site's, because an even rose would understate its worst wake.
func (f *Farm) sectors(own *plant.Climate) []plant.Sector {
	general := f.Spec.Climate
	if len(own.Sectors) != 1 || general == nil || len(general.Sectors) < 2 {
		return own.Sectors
	}
	f.Log.Assume("A turbine whose own wind has no sectors takes the frequencies of the site's rose, " +
		"with its own speeds in every sector.")
	sectors := slices.Repeat(own.Sectors, len(general.Sectors))
	for i, sector := range general.Sectors {
		sectors[i].Direction, sectors[i].Frequency = sector.Direction, sector.Frequency
	}
	return sectors
}

// bind ties one of the group's models to the site, and to the design climate if there is one.
func (f *Farm) bind(
	g *Group, m *inputs.Model, layers []climate.Conditions, useLayout bool,
) (site, design *inputs.Binding, err error) {
	resolved, err := m.Resolve(layers...)
	if err != nil {
		return nil, nil, err
	}
	m.WarnOfFractions(layers, &f.Log)
	if site, err = m.Bind(resolved, useLayout, &f.Log); err != nil {
		return nil, nil, err
	}
	switch {
	case f.Options.Distribution && site.HasDistribution:
		return nil, nil, fmt.Errorf("the rows of %s already contain the distribution of turbulence, "+
			"and model: weibull would apply it twice: use model: p90", m.Label)
	case f.Options.Distribution && site.Turbulence.Key != climate.IRef:
		return nil, nil, errors.New("turbulence: the IEC distribution (model: weibull) follows from iref, " +
			"so give iref in place of ti or sigma")
	case g.Machine.Basis == nil:
		return site, nil, nil
	}
	design, borrowed, err := g.Machine.Basis.Bind(site, &f.Log)
	g.Borrowed = append(g.Borrowed, borrowed...)
	return site, design, err
}

// thrustCurves returns the curve of each machine that may stand upwind.
func (f *Farm) thrustCurves(layers []climate.Conditions, direction float64) (curves []inputs.ThrustCurve, err error) {
	for _, m := range f.machines {
		curve, err := m.Production.ThrustCurve(m.Type, layers, direction, &f.Log)
		if err != nil {
			return nil, err
		}
		curves = append(curves, curve)
	}
	return curves, nil
}

// shareDesignLoads sets each group's DesignLoads. The groups of one machine sum
// them only once, unless they depend on the site's conditions or on its rose.
func (f *Farm) shareDesignLoads() {
	byMachine := map[*Machine]func() (*lifetime.DesignLoads, error){}
	for _, g := range f.Groups {
		own := func() (*lifetime.DesignLoads, error) { return lifetime.NewDesignLoads(g.Design) }
		switch {
		case g.Design == nil:
			g.DesignLoads = func() (*lifetime.DesignLoads, error) { return nil, nil }
		case len(g.Borrowed) > 0 || len(g.Design.Production.Directional()) > 0:
			g.DesignLoads = own
		default:
			if byMachine[g.Machine] == nil {
				byMachine[g.Machine] = sync.OnceValues(own)
			}
			g.DesignLoads = byMachine[g.Machine]
		}
	}
}
