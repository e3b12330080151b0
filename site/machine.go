package site

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/load-response/lrm/fatigue"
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

// thrustStep is the spacing, in m/s, of a thrust curve that is derived rather than given.
const thrustStep = 0.25

// derivesThrust reports whether the thrust coefficient comes from the model's own thrust.
func (m *machine) derivesThrust() bool {
	return m.CT.IsZero() && m.production.output(features.Thrust) >= 0
}

// A thrustCurve is a machine's thrust coefficient. Where it comes from the
// model's thrust, it also keeps the points that the model was asked about.
type thrustCurve struct {
	plant.Field
	binding   *binding
	direction float64
	x         []float64
	// perThrust takes the model's output to the coefficient, at each speed.
	perThrust []float64
}

// thrustCurve returns the machine's thrust coefficient under the conditions of the wind from a direction.
func (m *machine) thrustCurve(layers []conditions, direction float64, j *journal) (thrustCurve, error) {
	r := m.production
	if !m.CT.IsZero() {
		return thrustCurve{Field: m.CT}, nil
	}
	curve := thrustCurve{direction: direction, Field: plant.Field{Speed: binEdges(max(m.CutIn, thrustStep), max(m.CutOut, 2*thrustStep), thrustStep)}}
	if !m.derivesThrust() {
		j.warn("there is no thrust curve for %s, so its wakes use the generic C_T = 7 / U; give turbine: {ct: ...}", r.name)
		for _, speed := range curve.Speed {
			curve.Value = append(curve.Value, 7/speed)
		}
		return curve, nil
	}
	thrust := r.output(features.Thrust)
	newtons, err := r.Outputs[thrust].Factor()
	if err != nil {
		return curve, fmt.Errorf("%s: %w; or give turbine: {ct: ...}", r.name, err)
	}
	resolved, err := r.resolve(layers...)
	if err != nil {
		return curve, err
	}
	if curve.binding, err = bind(r, resolved, true, j); err != nil {
		return curve, err
	}
	j.assume("The thrust coefficient of %s comes from its own output %s, in the free wind from the prevailing direction.", r.name, r.Outputs[thrust].Name)
	// The thrust is that of the simulated rotor, whatever diameter the site states.
	diameter := cmp.Or(r.Turbine.Diameter, m.Diameter)
	x, y := make([]float64, len(r.Inputs)), make([]float64, len(r.Outputs))
	for _, speed := range curve.Speed {
		curve.binding.fill(x, direction, speed, curve.binding.turbulence.sigma(direction, speed), wake{})
		if err := r.model.Predict(y, x); err != nil {
			return curve, fmt.Errorf("%s: %w", r.name, err)
		}
		density := standardDensity
		if i := r.input(features.AirDensity); i >= 0 {
			density = x[i] * r.factors[i]
		}
		per := newtons / (density * speed * speed * math.Pi * diameter * diameter / 8)
		curve.x, curve.perThrust, curve.Value = append(curve.x, x...), append(curve.perThrust, per), append(curve.Value, max(per*y[thrust], 0))
	}
	if peak := slices.Max(curve.Value); peak < 0.1 || curve.At(0, 8) > 2 {
		return curve, fmt.Errorf("the output %s gives a thrust coefficient of %.3g at 8 m/s, which cannot be: check its unit and the rotor diameter, or give turbine: {ct: ...}",
			r.Outputs[thrust].Header(), curve.At(0, 8))
	}
	return curve, nil
}

// checkDetails makes sure that each section belongs to a sensor whose DEL can give its damage.
func (p *plan) checkDetails() error {
	for _, name := range slices.Sorted(maps.Keys(p.site.Details)) {
		var known []string
		for _, m := range p.machines {
			for _, out := range m.production.Outputs {
				if out.Kind != features.DEL {
					continue
				}
				if known = append(known, out.Name); out.Name == name {
					if _, err := p.site.Details[name].fatigue(out, 1, p.lifetime); err != nil {
						return fmt.Errorf("sensors: %s: %w", name, err)
					}
				}
			}
		}
		if !slices.Contains(known, name) {
			return fmt.Errorf("sensors: the model has no DEL named %q: %s", name, suggest.Hint(name, "sensors", known))
		}
	}
	return nil
}

func (d Detail) fatigue(out features.Output, del float64, lifetime fatigue.Lifetime) (*Fatigue, error) {
	newtonMetres, err := fatigue.MomentFactor(out.Unit)
	if err != nil {
		return nil, err
	}
	stress := d.Section.Stress(del * newtonMetres)
	damage, err := fatigue.DamageFromDEL(d.Curve, stress, out.Wohler, lifetime.Cycles)
	if err == nil && !finite(damage) {
		err = errors.New("the section and the S-N curve give no finite damage")
	}
	return &Fatigue{Stress: stress, Damage: damage, Life: min(lifetime.Years/damage, MaxLife)}, err
}
