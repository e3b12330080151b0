// Package farm prepares a site for summing. It checks the user's description,
// opens the models, and sorts the turbines into groups that can share one sum.
// An assessment and an evaluator both start from a [Farm].
package farm

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/layout"
	"github.com/load-response/lrm/site/internal/lifetime"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/internal/support"
	"github.com/load-response/lrm/site/internal/wake"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// A Farm is a checked site, with a value for every input of its models.
type Farm struct {
	// Spec is the site that the farm was prepared from.
	Spec *Spec
	// Log holds what the preparation assumed, and its warnings.
	Log notes.Log
	// Options have their defaults filled in.
	Options lifetime.Options
	// Layout holds the Turbines, and then the Neighbours.
	Layout     wake.Layout
	Turbines   []Turbine
	Neighbours []Neighbour
	Groups     []*Group
	// Models lists each model once, in the order of first use.
	Models []*inputs.Model

	// LayoutWithWakes returns the layout as it would be if the site had switched off neither wakes nor large farms.
	LayoutWithWakes func() wake.Layout
	// Unused lists what the site's files hold and lrm does not use.
	Unused []plant.Unused
	// Doubts are those that the preparation found, besides the readers'.
	Doubts []plant.Doubt
	// Energy prepares the net energy on its first call.
	Energy func() (*Energy, error)

	machines []*Machine
	modes    []*mode
	// speedCuts is nil without sector management.
	speedCuts []float64
	opened    map[inputs.Source]*inputs.Model
}

// A Turbine is one position of the farm. Its name and its climate are always set.
type Turbine struct {
	plant.Turbine
	Machine *Machine
	Group   *Group
	// Support is nil unless the turbine has a structure or a stated frequency.
	Support *support.Support
	// SupportRemedies say what would settle a doubt about the support. The doubts are among the log's caveats.
	SupportRemedies []string

	// ownWind is true if the site's climate does not apply to this turbine.
	ownWind bool
}

// New prepares a site, and does not change it. settings lists, in ascending order,
// the site's keys that are not conditions, for the hint about an unknown condition.
func New(spec *Spec, settings []string) (*Farm, error) {
	f := &Farm{Options: spec.Sum.WithDefaults(), Spec: spec, opened: map[inputs.Source]*inputs.Model{}}
	for _, note := range spec.Notes {
		f.Log.Assume("%s", note)
	}
	for _, caveat := range spec.Caveats {
		f.Log.Caveat("%s", caveat)
	}
	for _, warning := range spec.Warnings {
		f.Log.Warn("%s", warning)
	}
	for _, step := range []func() error{
		f.Options.Check,
		spec.Edition.Check,
		spec.Energy.Check,
		f.addTurbines,
		f.addNeighbours,
		f.addRestrictions,
		func() error { return f.checkConditionKeys(settings) },
		f.placeTurbines,
		f.addSupports,
		f.groupTurbines,
		f.checkDetails,
		f.addFlow,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	f.Layout.LargeFarm = f.NewLargeFarm(f.Options, false)
	f.LayoutWithWakes = sync.OnceValue(func() wake.Layout {
		l := f.Layout
		l.LargeFarm = f.NewLargeFarm(lifetime.Options{}, false)
		return l
	})
	f.Energy = sync.OnceValues(f.newEnergy)
	f.noteAssumptions()
	return f, nil
}

// hasWakes reports whether there are neighbours, and the site counts their wakes.
func (f *Farm) hasWakes() bool { return f.Positions() > 1 && f.Options.Wakes != lifetime.NoWakes }

// NewLargeFarm analyses the farm's layout for the turbulence of a large farm. It returns nil if the options leave
// that out, or if wakes add no turbulence.
func (f *Farm) NewLargeFarm(options lifetime.Options, smooth bool) *wake.LargeFarm {
	adds := func(g *Group) bool { return g.Machine.Production.AddsWakes() }
	if f.Positions() < 2 || options.Wakes == lifetime.NoWakes || options.LargeFarm == lifetime.LargeFarmOff ||
		!slices.ContainsFunc(f.Groups, adds) {
		return nil
	}
	large := new(wake.LargeFarm)
	large.Always, large.Smooth = options.LargeFarm == lifetime.LargeFarmOn, smooth
	// The sectors turn with the wind that most turbines have, so that north is no special direction.
	votes := map[float64]int{}
	for _, t := range f.Turbines {
		prevailing := math.NaN()
		if t.Group.HasRose {
			prevailing = t.Group.Site.Rose.Prevailing()
			votes[prevailing]++
		}
		large.Prevailing = append(large.Prevailing, prevailing)
	}
	large.Prevailing = append(large.Prevailing, slices.Repeat([]float64{math.NaN()}, len(f.Neighbours))...)
	for _, direction := range slices.Sorted(maps.Keys(votes)) {
		if votes[direction] > votes[large.Centre] {
			large.Centre = direction
		}
	}
	large.Update(f.Layout)
	return large
}

// addTurbines gives each turbine its name, its machine and its climate.
func (f *Farm) addTurbines() error {
	turbines := f.Spec.Turbines
	if len(turbines) == 0 {
		turbines = []plant.Turbine{{}}
		if len(f.Spec.Types) == 1 {
			turbines[0].Type = slices.Collect(maps.Keys(f.Spec.Types))[0]
		}
	}
	if len(turbines) > windstat.MaxTurbines {
		return fmt.Errorf("%d turbines are more than the limit of %d", len(turbines), windstat.MaxTurbines)
	}
	byType := map[string]*Machine{}
	completed := map[*plant.Climate]*plant.Climate{}
	for i, given := range turbines {
		t := Turbine{Turbine: given, Machine: byType[given.Type], ownWind: given.Climate != nil}
		t.Name = cmp.Or(t.Name, layout.DefaultName(i))
		if t.ownWind && completed[t.Climate] == nil {
			completed[t.Climate] = CompleteClimate(t.Climate, f.Spec.Climate, &f.Log)
		}
		t.Climate = cmp.Or(completed[t.Climate], f.Spec.Climate, &plant.Climate{})
		if t.Machine == nil {
			var err error
			if t.Machine, err = f.newMachine(t.Type); err != nil {
				if t.Type != "" && len(f.Spec.Machines)+len(f.Spec.Types) > 1 {
					err = fmt.Errorf("turbine %s: %w", t.Name, err)
				}
				return err
			}
			byType[t.Type] = t.Machine
			f.machines = append(f.machines, t.Machine)
		}
		f.Turbines = append(f.Turbines, t)
	}
	return nil
}

func (f *Farm) checkConditionKeys(settings []string) error {
	all := []climate.Conditions{f.Spec.Conditions, f.Spec.Overrides, f.Spec.Machine.Design.Conditions}
	for _, name := range slices.Sorted(maps.Keys(f.Spec.Machines)) {
		all = append(all, f.Spec.Machines[name].Design.Conditions)
	}
	for _, rule := range f.Spec.SectorManagement {
		all = append(all, rule.Conditions)
	}
	seen := map[*plant.Climate]bool{}
	for _, t := range f.Turbines {
		all = append(all, t.Conditions)
		if !seen[t.Climate] {
			seen[t.Climate] = true
			all = append(all, t.Climate.Conditions)
		}
	}
	for _, given := range all {
		if err := inputs.CheckKeys(given, f.Models, settings); err != nil {
			return err
		}
	}
	return nil
}

// placeTurbines sets the layout. A grid in diameters is only now scaled to
// metres, because the diameter may come from the model.
func (f *Farm) placeTurbines() (err error) {
	var positions []plant.Turbine
	all := slices.Clone(f.Turbines)
	for _, n := range f.Neighbours {
		all = append(all, Turbine{Turbine: n.Turbine, Machine: n.Machine})
	}
	for _, t := range all {
		if f.hasWakes() && t.Machine.Diameter == 0 {
			return fmt.Errorf("wakes need the rotor diameter, which %s does not state: give turbine: {diameter: ...}",
				t.Machine.Production.Label)
		}
		positions = append(positions, t.Turbine)
		f.Layout.Diameters = append(f.Layout.Diameters, t.Machine.Diameter)
		f.Layout.Types = append(f.Layout.Types, slices.Index(f.machines, t.Machine))
	}
	unit := layout.Unit{Diameters: f.Spec.InDiameters, Degrees: f.Spec.Geographic, Neighbours: len(f.Neighbours)}
	f.Layout.XY, err = layout.ToMetres(positions, unit, f.Layout.Diameters, &f.Log)
	return err
}

// layers returns a turbine's conditions, of which the later overrule the earlier. The first are its climate's.
func (f *Farm) layers(t Turbine) []climate.Conditions {
	return []climate.Conditions{t.Climate.Conditions, f.Spec.Conditions, t.Conditions, f.Spec.Overrides}
}

// addSupports gives each turbine its support, and adds its first frequency to its conditions.
func (f *Farm) addSupports() error {
	var turbines []support.Turbine
	for _, t := range f.Turbines {
		turbines = append(turbines, support.Turbine{
			Name:       t.Name,
			Foundation: t.Foundation,
			Structure:  t.Machine.structure,
			Type:       t.Machine.Type,
			Model:      t.Machine.Production,
			Layers:     f.layers(t),
		})
	}
	results, err := support.Analyse(turbines, f.Spec.Support, &f.Log)
	for i, r := range results {
		t := &f.Turbines[i]
		t.Support, t.SupportRemedies = r.Support, r.Remedies
		if r.Conditions != nil {
			maps.Copy(r.Conditions, t.Conditions)
			t.Conditions = r.Conditions
		}
	}
	return err
}
