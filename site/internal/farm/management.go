package farm

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/lifetime"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/internal/wake"
	"github.com/load-response/lrm/site/plant"
)

// A SectorRule is one line of sector management. Its fields are those of site.SectorRule.
type SectorRule struct {
	Turbines           []string
	Directions, Speeds [2]float64
	Model              inputs.Source
	Conditions         climate.Conditions
	CT                 plant.Field
	Power              plant.PowerCurve
}

func (r SectorRule) stops() bool {
	return !r.Model.Given() && len(r.Conditions) == 0 && r.CT.IsZero() && r.Power.IsZero()
}

// A mode is one rule's way of running, for one machine.
type mode struct {
	machine    *Machine
	rule       int
	model      *inputs.Model
	columns    []lifetime.Column
	conditions climate.Conditions
	// turbine has the mode's thrust curve, or none if that comes from the model.
	turbine plant.Type
}

// over returns the layers of conditions with the mode's on top.
func (m *mode) over(layers []climate.Conditions) []climate.Conditions {
	return append(slices.Clone(layers), m.conditions)
}

// addRestrictions applies each rule of the sector management to its turbines.
func (f *Farm) addRestrictions() error {
	if len(f.Spec.SectorManagement) == 0 {
		return nil
	}
	f.Layout.Restrictions = make([][]wake.Restriction, len(f.Turbines))
	for i := range f.Spec.SectorManagement {
		if err := f.addRule(i); err != nil {
			return fmt.Errorf("sector_management: rule %d: %w", i+1, err)
		}
	}
	slices.Sort(f.speedCuts)
	return nil
}

func (f *Farm) addRule(index int) error {
	rule := f.Spec.SectorManagement[index]
	r, err := rule.restriction()
	if err != nil {
		return err
	}
	f.speedCuts = append(f.speedCuts, r.Low, r.High)
	var names []string
	for t, turbine := range f.Turbines {
		names = append(names, turbine.Name)
		if len(rule.Turbines) > 0 && !slices.Contains(rule.Turbines, turbine.Name) {
			continue
		}
		if r.Low >= turbine.Machine.CutOut || r.High <= turbine.Machine.CutIn {
			f.Log.Warn("sector_management: rule %d has no effect where the turbine runs from %g to %g m/s",
				index+1, turbine.Machine.CutIn, turbine.Machine.CutOut)
		}
		if !rule.stops() {
			if r.Mode, err = f.modeOf(turbine.Machine, index); err != nil {
				return err
			}
		}
		f.Layout.Restrictions[t] = append(f.Layout.Restrictions[t], r)
	}
	for _, name := range rule.Turbines {
		if !slices.Contains(names, name) {
			return fmt.Errorf("the layout has no turbine %q: %s", name, suggest.Hint(name, "turbines", names))
		}
	}
	return nil
}

// restriction returns the rule's ranges, as a stop.
func (r SectorRule) restriction() (wake.Restriction, error) {
	from, to := r.Directions[0], r.Directions[1]
	ranges := wake.Restriction{From: climate.Compass(from), Width: climate.Compass(to - from), Mode: wake.Stopped}
	ranges.Low, ranges.High = r.Speeds[0], cmp.Or(r.Speeds[1], climate.MaxSpeed)
	switch {
	case !(math.Abs(from) <= 360 && math.Abs(to) <= 360) || from == to && from != 0:
		return ranges, fmt.Errorf("directions takes two different ones in degrees, not %g and %g", from, to)
	case !(ranges.Low >= 0 && ranges.Low < ranges.High && ranges.High <= climate.MaxSpeed):
		return ranges, fmt.Errorf("speeds takes a lower and a higher one in m/s, not %g and %g",
			ranges.Low, ranges.High)
	case ranges.Width == 0:
		ranges.Width = 360
	}
	return ranges, nil
}

// modeOf returns the mode that a rule gives a machine.
func (f *Farm) modeOf(machine *Machine, rule int) (wake.Mode, error) {
	i := slices.IndexFunc(f.modes, func(m *mode) bool { return m.machine == machine && m.rule == rule })
	if i < 0 {
		m, err := f.newMode(machine, rule)
		if err != nil {
			return 0, fmt.Errorf("mode: %w", err)
		}
		i, f.modes = len(f.modes), append(f.modes, m)
	}
	return wake.Mode(len(f.machines) + i), nil
}

func (f *Farm) newMode(machine *Machine, index int) (m *mode, err error) {
	rule := f.Spec.SectorManagement[index]
	m = &mode{machine: machine, rule: index, conditions: rule.Conditions}
	m.model, m.turbine = machine.Production, machine.Type
	if machine.Production.IsNone() {
		return m, m.withoutModel(rule, &f.Log)
	}
	if rule.Model.Given() {
		if m.model, err = f.open(rule.Model); err != nil {
			return nil, err
		}
	}
	if m.columns, err = matchOutputs(machine.Production, m.model, "the mode's model"); err != nil {
		return nil, err
	}
	missing := missingSensors(m.columns)
	if o := machine.Production.Output(features.Power); o >= 0 && m.columns[o].Index < 0 {
		missing = append(missing, m.columns[o].Name)
	}
	switch {
	case missing != nil:
		return nil, fmt.Errorf("%s lacks %s: a mode needs every sensor, and the power",
			m.model.Label, notes.JoinNames(missing))
	case m.model != machine.Production && (!m.model.AddsWakes() || !machine.Production.AddsWakes()):
		return nil, errors.New("a mode can have its own model only if both take turbulence, and neither contains wakes")
	}
	for _, name := range slices.Sorted(maps.Keys(rule.Conditions)) {
		if key, _, err := m.model.ResolveOne(name, rule.Conditions[name]); err == nil && !m.model.Takes(key) {
			return nil, fmt.Errorf("%s has no input for %s, so the loads would not change: give the mode its own model",
				m.model.Label, name)
		}
	}
	switch {
	case !rule.CT.IsZero():
		m.turbine.CT = rule.CT
	case m.model != machine.Production && len(m.model.Turbine.CT.Value) > 0:
		m.turbine.CT = inputs.FieldOf(m.model.Turbine.CT)
	case m.model.Output(features.Thrust) >= 0:
		m.turbine.CT = plant.Field{}
	default:
		f.Log.Assume("The mode of rule %d has no thrust curve, so its wake is that of normal running.", index+1)
	}
	return m, checkType(m.turbine)
}

// bindModes ties the modes of a group's machine to its site.
func (f *Farm) bindModes(g *Group) error {
	g.Site.SpeedCuts = f.speedCuts
	for i, m := range f.modes {
		if m.machine != g.Machine {
			continue
		}
		b, err := f.bindSite(g, m.model, m.over(g.layers), f.hasWakes())
		if err != nil {
			return fmt.Errorf("sector_management: rule %d: %w", m.rule+1, err)
		}
		id := wake.Mode(len(f.machines) + i)
		g.Site.Modes = append(g.Site.Modes, lifetime.Mode{ID: id, Binding: b, Columns: m.columns})
	}
	return nil
}

// ModeSets reports whether some mode has its own value of the condition with that key.
func (f *Farm) ModeSets(key string) bool {
	return slices.ContainsFunc(f.modes, func(m *mode) bool {
		resolved, _ := m.model.Resolve(m.conditions) // the mode has been checked
		for own := range resolved {
			if climate.ConflictKey(own) == climate.ConflictKey(key) {
				return true
			}
		}
		return false
	})
}
