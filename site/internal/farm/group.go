package farm

import (
	"cmp"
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
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/internal/support"
	"github.com/load-response/lrm/site/plant"
)

// A Group is the turbines that have the same machine, climate and conditions. They differ only in their neighbours.
type Group struct {
	Machine *Machine
	// Climate is the one at the hub.
	Climate *plant.Climate
	// HasRose is false if the wind's directions are not known.
	HasRose bool
	// HasOwnMean is true if the speeds are scaled to a mean that the layout gives.
	HasOwnMean bool
	// Carried is the hub height divided by the height for which the wind is given, and Shear the exponent between
	// them. Carried is 1 if the wind is given at the hub.
	Carried float64
	Shear   plant.Field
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

	layers    []climate.Conditions
	cctSource plant.Source
}

// SumsRecords reports whether the group's measured series is also summed record by record.
func (g *Group) SumsRecords() bool {
	series := g.Climate.Series
	return series != nil && len(series.Speed) > 0 && !g.Site.SkipRecords && !g.Site.Production.HasDistribution &&
		!g.Site.InFlow
}

// DesignValue returns the design's own value of a condition, or nil if it has none or borrows the site's.
func (g *Group) DesignValue(key string) *plant.Field {
	if g.Design == nil || slices.Contains(g.Borrowed, key) || g.Design.Production.Conditions[key].IsZero() {
		return nil
	}
	return new(g.Design.Production.Conditions[key])
}

// CheckedSite returns what the climate checks read of a group with a design class.
func (f *Farm) CheckedSite(g *Group, grid *climate.Grid) iec.Site {
	return iec.Site{
		Edition:          f.Spec.Edition,
		Basis:            g.Machine.Basis,
		Grid:             grid,
		Conditions:       g.Site.Production.Conditions,
		DesignConditions: g.Design.Production.Conditions,
		Turbulence:       g.Site.Production.Turbulence,
		V50:              g.Climate.V50,
		RatedSpeed:       g.Machine.Production.Turbine.RatedSpeed,
		CCT:              g.Climate.CCT,
		ExtremeTI:        g.Climate.ExtremeTI,
		Offshore:         g.Machine.Offshore(),
	}
}

func (f *Farm) groupTurbines() error {
	type identity struct {
		machine             *Machine
		climate             *plant.Climate
		conditions          string
		meanSpeed, v50, cct float64
	}
	groups := map[identity]*Group{}
	for i := range f.Turbines {
		t := &f.Turbines[i]
		id := identity{t.Machine, t.Climate, fmt.Sprint(f.relevant(t.Conditions), t.Blank), t.MeanSpeed, t.V50, t.CCT}
		if groups[id] == nil {
			g, err := f.newGroup(*t)
			if err != nil {
				if len(f.Turbines) > 1 && (t.ownWind || len(t.Conditions) > 0 || t.MeanSpeed+t.V50+t.CCT != 0) {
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
	m := t.Machine
	site := lifetime.Case{
		Options:       f.Options,
		CutIn:         m.CutIn,
		CutOut:        m.CutOut,
		IdlingColumns: m.idlingColumns,
		Type:          slices.Index(f.machines, m),
	}
	design := site
	site.InFlow = f.hasFlow()
	g := &Group{Machine: m, Site: &site, layers: f.layers(t)}
	err := f.setWind(g, t)
	if err != nil {
		return nil, err
	}
	if site.Production, design.Production, err = f.bind(g, m.Production, f.hasWakes()); err != nil {
		return nil, err
	}
	if m.idling != nil {
		if site.Idling, design.Idling, err = f.bind(g, m.idling, false); err != nil {
			return nil, fmt.Errorf("idling: %w", err)
		}
		site.Idling.HoldIdling(m.CutIn, site.Rose)
	}
	if err := f.bindModes(g); err != nil {
		return nil, err
	}
	if m.Basis != nil {
		design.Rose = site.Rose.WithSpeeds(m.Basis.Wind())
		design.Options = lifetime.Options{
			Lifetime: fatigue.Lifetime{Years: m.Basis.Years, Cycles: f.Options.Lifetime.Cycles},
			BinWidth: f.Options.BinWidth,
		}.WithDefaults()
		if design.Idling != nil {
			design.Idling.HoldIdling(m.CutIn, design.Rose)
		}
		g.Design = &design
	}
	if err := site.CheckSize(); err != nil {
		return nil, err
	}
	overruling, err := m.Production.Resolve(g.layers[1:]...)
	if err != nil {
		return nil, err
	}
	g.ClimateTurbulence = !climate.TurbulenceOf(overruling).Given()
	replaced := f.FlowAddsTurbulence() && f.Options.LargeFarm != lifetime.LargeFarmOn
	if f.hasWakes() && m.Production.AddsWakes() && !replaced {
		site.Thrust, err = f.ThrustCurves(g, &f.Log)
	}
	return g, err
}

// bind ties one of the group's models to the site, and to the design climate if there is one.
func (f *Farm) bind(g *Group, m *inputs.Model, useLayout bool) (site, design *inputs.Binding, err error) {
	if site, err = f.bindSite(g, m, g.layers, useLayout); err != nil || g.Machine.Basis == nil {
		return site, nil, err
	}
	design, borrowed, err := g.Machine.Basis.Bind(site, &f.Log)
	g.Borrowed = append(g.Borrowed, borrowed...)
	return site, design, err
}

func (f *Farm) bindSite(
	g *Group, m *inputs.Model, layers []climate.Conditions, useLayout bool,
) (site *inputs.Binding, err error) {
	resolved, err := m.Resolve(layers...)
	if err != nil {
		return nil, err
	}
	m.WarnOfFractions(layers, &f.Log)
	if site, err = m.Bind(resolved, useLayout, &f.Log); err != nil {
		return nil, err
	}
	switch {
	case f.Options.Distribution && site.HasDistribution:
		return nil, fmt.Errorf("the rows of %s already contain the distribution of turbulence, "+
			"and model: weibull would apply it twice: use model: p90", m.Label)
	case f.Options.Distribution && site.Turbulence.Key != climate.IRef:
		return nil, errors.New("turbulence: the IEC distribution (model: weibull) follows from iref, " +
			"so give iref in place of ti or sigma")
	}
	site.Turbulence.Correction = cmp.Or(g.Climate.CCT, 1)
	return site, nil
}

// ThrustCurves returns the curve of each machine that may stand upwind of a group, and then of each mode.
func (f *Farm) ThrustCurves(g *Group, log *notes.Log) (curves []inputs.ThrustCurve, err error) {
	direction := g.Site.Rose.Prevailing()
	for _, m := range f.machines {
		curve, err := m.Production.ThrustCurve(m.Type, g.layers, direction, log)
		if err != nil {
			return nil, err
		}
		curves = append(curves, curve)
	}
	for _, m := range f.modes {
		curve, err := m.model.ThrustCurve(m.turbine, m.over(g.layers), direction, log)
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
