package site

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/site/plant"
	"github.com/load-response/lrm/structure"
)

// A machine is a type of turbine, with everything settled that the site and its models say of it.
type machine struct {
	index int
	plant.Type
	production, idling *response
	// idlingColumns finds the production model's outputs in the idling model.
	idlingColumns []column
	// basis is nil without a design class.
	basis     *basis
	structure *structure.Structure
}

func (p *plan) open(source Source) (*response, error) {
	if r, known := p.opened[source]; known {
		return r, nil
	}
	r, err := openResponse(source)
	if err != nil {
		return nil, err
	}
	p.opened[source], p.responses = r, append(p.responses, r)
	return r, nil
}

func (p *plan) newMachine(typeName string) (*machine, error) {
	s := p.site
	own, hasMachine := s.Machines[typeName]
	kind, hasType := s.Types[typeName]
	if typeName != "" && !hasMachine && !hasType {
		known := slices.Concat(slices.Collect(maps.Keys(s.Machines)), slices.Collect(maps.Keys(s.Types)))
		slices.Sort(known)
		known = slices.DeleteFunc(slices.Compact(known), func(name string) bool { return name == "" })
		if len(known) > 0 {
			return nil, fmt.Errorf("the type %q is not under types: %s", typeName, suggest.Hint(typeName, "types", known))
		}
		p.assume("The layout names turbine types and the site defines none, so all are taken to be the same turbine.")
	}
	if !own.Model.given() {
		own.Model = s.Model
		if !own.Idling.given() {
			own.Idling = s.Idling
		}
	}
	if !own.Model.given() {
		return nil, errors.New("the site names no model: add model to the site file, or give one as in --model iea15mw")
	}
	m := &machine{index: len(p.machines), Type: overlay(kind, s.Types[""]), structure: cmp.Or(own.Structure, s.Structure)}
	var err error
	if m.production, err = p.open(own.Model); err != nil {
		return nil, err
	}
	if err := m.settleTurbine(&p.journal); err != nil {
		return nil, err
	}
	if own.Idling.given() {
		if m.idling, err = p.open(own.Idling); err != nil {
			return nil, err
		}
		if err := m.matchIdling(&p.journal); err != nil {
			return nil, err
		}
	}
	m.basis, err = newBasis(m.production, s.Design, own.Design)
	return m, err
}

// overlay fills what a type leaves unknown from another.
func overlay(t, under plant.Type) plant.Type {
	t.Diameter, t.HubHeight = cmp.Or(t.Diameter, under.Diameter), cmp.Or(t.HubHeight, under.HubHeight)
	t.CutIn, t.CutOut = cmp.Or(t.CutIn, under.CutIn), cmp.Or(t.CutOut, under.CutOut)
	if t.CT.IsZero() {
		t.CT = under.CT
	}
	return t
}

func fieldOf(c models.Condition) plant.Field {
	return plant.Field{Speed: c.Speed, Value: c.Value, Level: c.Level}
}

func differs(a, b float64) bool { return a > 0 && b > 0 && math.Abs(a-b) > 0.005*b }

func (m *machine) settleTurbine(j *journal) error {
	r, simulated := m.production, m.production.Turbine
	if differs(m.Diameter, simulated.Diameter) {
		j.caveat("the site's rotor diameter is %g m, but %s was made for %g m: wake distances use the site's, and the loads are those of the model's turbine",
			m.Diameter, r.name, simulated.Diameter)
	}
	m.Type = overlay(m.Type, plant.Type{Diameter: simulated.Diameter, CutIn: simulated.CutIn, CutOut: simulated.CutOut, CT: fieldOf(simulated.CT)})
	if m.CutIn == 0 || m.CutOut == 0 {
		lo, hi := r.trained(features.WindSpeed)
		m.CutIn, m.CutOut = cmp.Or(m.CutIn, lo), cmp.Or(m.CutOut, hi)
		j.warn("neither the site nor %s states both cut-in and cut-out, so the range of the training data stands in: %.4g to %.4g m/s; give turbine: {cut_in, cut_out}",
			r.name, m.CutIn, m.CutOut)
	}
	switch {
	case !(m.CutIn >= 0 && m.CutIn < m.CutOut && m.CutOut <= 100):
		return fmt.Errorf("turbine: cut_in (%g) must lie below cut_out (%g), both from 0 to 100 m/s", m.CutIn, m.CutOut)
	case !(m.Diameter >= 0 && m.Diameter <= 1000 && m.HubHeight >= 0 && m.HubHeight <= 1000):
		return fmt.Errorf("turbine: diameter (%g) and hub_height (%g) are in metres, from 0 to 1000", m.Diameter, m.HubHeight)
	case len(m.CT.Direction) > 0:
		return errors.New("turbine: ct is a number or a table over speed, and does not vary with direction")
	case !m.CT.IsZero():
		if err := checkCondition(keyCT, m.CT); err != nil {
			return fmt.Errorf("turbine: ct: %w", err)
		}
	}
	return nil
}

func (m *machine) matchIdling(j *journal) error {
	var without []string
	matched := false
	for _, out := range m.production.Outputs {
		c := column{index: slices.IndexFunc(m.idling.Outputs, func(other features.Output) bool { return other.Name == out.Name })}
		if c.index >= 0 {
			other := m.idling.Outputs[c.index]
			if other.Kind != out.Kind || other.Wohler != out.Wohler {
				return fmt.Errorf("%s has the Wöhler exponent %g in %s and %g in the idling model: damage adds up only at one exponent", out.Name, out.Wohler, m.production.name, other.Wohler)
			}
			var err error
			if c.factor, err = features.Convert(other.Unit, out.Unit); err != nil {
				return fmt.Errorf("%s of the idling model: %w", out.Name, err)
			}
			matched = true
		} else if out.Kind == features.DEL {
			without = append(without, out.Name)
		}
		m.idlingColumns = append(m.idlingColumns, c)
	}
	if !matched {
		return fmt.Errorf("the idling model %s has none of the outputs of %s: they are matched by name", m.idling.name, m.production.name)
	}
	if len(without) > 0 {
		j.warn("the idling model lacks %s, so standstill does no damage there", some(without))
	}
	return nil
}
