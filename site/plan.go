package site

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/load-response/lrm/fatigue"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// A plan is a site that has been checked, with its models opened and every
// condition settled. Assess and the Evaluator both start from one.
type plan struct {
	journal
	site         *Site
	lifetime     fatigue.Lifetime
	availability float64
	// wakes is true where there are neighbours, and the site counts them.
	wakes bool

	opened    map[Source]*response
	responses []*response
	machines  []*machine
	settings  []*setting
	turbines  []placed
	// xy holds each turbine's x and y in turn, in metres.
	xy, diameters []float64
}

// A placed turbine stands in a setting.
type placed struct {
	plant.Turbine
	setting *setting
	support *Support
}

func newPlan(s *Site) (*plan, error) {
	p := &plan{site: s, lifetime: s.Lifetime.WithDefaults(), availability: cmp.Or(s.Availability, 1), opened: map[Source]*response{}}
	for _, note := range s.Notes {
		p.assume("%s", note)
	}
	for _, warning := range s.Warnings {
		p.warn("%s", warning)
	}
	for _, step := range []func() error{p.checkOptions, p.placeTurbines, p.checkConditions, p.checkLayout, p.standTurbines, p.settle, p.checkDetails} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	p.stateAssumptions()
	return p, nil
}

func (p *plan) checkOptions() error {
	switch s := p.site; {
	case !positive(p.lifetime.Years) || !positive(p.lifetime.Cycles):
		return errors.New("lifetime: years and n_eq must be above 0")
	case p.availability > 1:
		return fmt.Errorf(`availability: %g looks like percent where a fraction belongs: write 0.97 or "97%%"`, p.availability)
	case !(p.availability > 0):
		return fmt.Errorf("availability lies above 0 and up to 1, and cannot be %g", p.availability)
	case s.BinWidth != 0 && !(s.BinWidth >= 0.01 && s.BinWidth <= 100):
		return fmt.Errorf("bin_width is in m/s, from 0.01 to 100, and cannot be %g", s.BinWidth)
	case !slices.Contains([]WakeMethod{"", ByDirection, Effective, NoWakes}, s.Wakes):
		return fmt.Errorf("wakes: %q is no method: use direction, effective or none", s.Wakes)
	}
	return nil
}

// placeTurbines names the turbines and finds each its machine. The settings are bare until settle.
func (p *plan) placeTurbines() error {
	turbines := p.site.Turbines
	if len(turbines) == 0 {
		turbines = []plant.Turbine{{}}
		if len(p.site.Types) == 1 {
			turbines[0].Type = slices.Collect(maps.Keys(p.site.Types))[0]
		}
	}
	if len(turbines) > windstat.MaxTurbines {
		return fmt.Errorf("%d turbines are more than the limit of %d", len(turbines), windstat.MaxTurbines)
	}
	machines := map[string]*machine{}
	for i, t := range turbines {
		t.Name = cmp.Or(t.Name, fmt.Sprintf("T%d", i+1))
		m := machines[t.Type]
		if m == nil {
			var err error
			if m, err = p.newMachine(t.Type); err != nil {
				if t.Type != "" && len(p.site.Machines)+len(p.site.Types) > 1 {
					err = fmt.Errorf("turbine %s: %w", t.Name, err)
				}
				return err
			}
			machines[t.Type], p.machines = m, append(p.machines, m)
		}
		p.turbines = append(p.turbines, placed{Turbine: t, setting: &setting{plan: p, machine: m, climate: cmp.Or(t.Climate, p.site.Climate, &plant.Climate{})}})
		p.xy, p.diameters = append(p.xy, t.X, t.Y), append(p.diameters, m.Diameter)
	}
	p.wakes = len(turbines) > 1 && p.site.Wakes != NoWakes
	return nil
}

func (p *plan) checkConditions() error {
	all := []conditions{p.site.Conditions, p.site.Overrides, p.site.Design.Conditions}
	for _, name := range slices.Sorted(maps.Keys(p.site.Machines)) {
		all = append(all, p.site.Machines[name].Design.Conditions)
	}
	seen := map[*plant.Climate]bool{}
	for _, t := range p.turbines {
		if all = append(all, t.Conditions); !seen[t.setting.climate] {
			all, seen[t.setting.climate] = append(all, t.setting.climate.Conditions), true
		}
	}
	for _, given := range all {
		if err := checkKeys(given, p.responses); err != nil {
			return err
		}
	}
	return nil
}

// settle binds the models, once for all turbines that have the same machine, climate and conditions.
func (p *plan) settle() error {
	type identity struct {
		machine    *machine
		climate    *plant.Climate
		conditions string
	}
	known := map[identity]*setting{}
	for i, t := range p.turbines {
		s := t.setting
		id := identity{s.machine, s.climate, fmt.Sprint(p.relevant(t.Conditions))}
		if known[id] == nil {
			if err := s.settle(t.Conditions); err != nil {
				if len(p.turbines) > 1 && (t.Climate != nil || len(t.Conditions) > 0) {
					err = fmt.Errorf("turbine %s: %w", t.Name, err)
				}
				return err
			}
			known[id], p.settings = s, append(p.settings, s)
		}
		p.turbines[i].setting = known[id]
		known[id].turbines = append(known[id].turbines, i)
	}
	return nil
}

// relevant leaves out the quantities that no model and no check takes, so that
// a water depth for each turbine does not stop them from sharing their sums.
func (p *plan) relevant(given conditions) conditions {
	given = maps.Clone(given)
	maps.DeleteFunc(given, func(name string, _ plant.Field) bool {
		key, isQuantity := quantityKey(name)
		return isQuantity && !isTurbulence(key) && !slices.Contains(checkedKeys, key) &&
			!slices.ContainsFunc(p.responses, func(r *response) bool { return r.takes(key) || r.named(name) >= 0 })
	})
	return given
}

// takes reports whether a resolved condition reaches the model.
func (r *response) takes(key string) bool {
	for i := range r.Inputs {
		if r.key(i) == key {
			return true
		}
	}
	return isTurbulence(key) && r.hasTurbulence()
}
