package farm

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/models/reference"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/iec"
	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/lifetime"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/plant"
	"github.com/load-response/lrm/structure"
)

// A Machine is a type of turbine, with everything that the site and its models say of it.
type Machine struct {
	plant.Type
	Production *inputs.Model
	// Basis is nil without a design class.
	Basis *iec.Basis

	// stated is what the site says of the type.
	stated plant.Type
	// idling is nil without a model for standstill.
	idling        *inputs.Model
	idlingColumns []lifetime.Column
	structure     *structure.Structure
}

func (f *Farm) newMachine(typeName string) (m *Machine, err error) {
	if err := f.checkTypeName(typeName); err != nil {
		return nil, err
	}
	own, general := f.Spec.Machines[typeName], f.Spec.Machine
	// The site's idling model goes with the site's model, and not with a type's own.
	if !own.Model.Given() {
		own.Model = general.Model
		if !own.Idling.Given() {
			own.Idling = general.Idling
		}
	}
	if !own.Model.Given() && f.Spec.energyOnly {
		return f.machineWithoutModel(typeName)
	}
	if !own.Model.Given() {
		builtIn := reference.Names()
		err := fmt.Errorf("the site names no model: give it a model file, or a built-in one (%s), as in model: %s",
			strings.Join(builtIn, ", "), builtIn[0])
		return nil, suggest.WithOptions(err, suggest.Option{Name: "model", Value: builtIn[0]})
	}
	m = &Machine{
		Type:      OverlayType(f.Spec.Types[typeName], f.Spec.Types[""]),
		structure: cmp.Or(own.Structure, general.Structure),
	}
	if m.Production, err = f.open(own.Model); err != nil {
		return nil, err
	}
	m.completeType(&f.Log)
	if err := checkType(m.Type); err != nil {
		return nil, fmt.Errorf("turbine: %w", err)
	}
	if err := f.addIdling(m, own.Idling); err != nil {
		return nil, err
	}
	m.Basis, err = iec.NewBasis(m.Production, general.Design, own.Design)
	return m, err
}

// Hub returns the hub height that the site or else the model states, or 0.
func (m *Machine) Hub() float64 { return cmp.Or(m.HubHeight, m.Production.Turbine.HubHeight) }

// Offshore reports whether the design or the model is for offshore.
func (m *Machine) Offshore() bool {
	model := m.Production
	return m.Basis != nil && m.Basis.Offshore() || model.Design.Offshore || model.Turbine.WaterDepth > 0 ||
		model.Takes(climate.WaveHeight) || model.Takes(climate.WaterDepth)
}

func (f *Farm) checkTypeName(name string) error {
	known := slices.Concat(slices.Collect(maps.Keys(f.Spec.Machines)), slices.Collect(maps.Keys(f.Spec.Types)))
	if name == "" || slices.Contains(known, name) {
		return nil
	}
	slices.Sort(known)
	known = slices.DeleteFunc(slices.Compact(known), func(name string) bool { return name == "" })
	if len(known) > 0 {
		return fmt.Errorf("the type %q is not under types: %s", name, suggest.Hint(name, "types", known))
	}
	f.Log.Assume("The layout names turbine types and the site defines none, so all are taken to be the same turbine.")
	return nil
}

// open opens each source once.
func (f *Farm) open(source inputs.Source) (*inputs.Model, error) {
	if m, known := f.opened[source]; known {
		return m, nil
	}
	m, err := inputs.Open(source)
	if err != nil {
		return nil, err
	}
	f.opened[source] = m
	f.Models = append(f.Models, m)
	return m, nil
}

// lengthTolerance is the relative difference between two lengths that counts as rounding.
const lengthTolerance = 0.005

// differs reports whether two lengths are both known, and differ by more than rounding.
func differs(a, b float64) bool { return a > 0 && b > 0 && math.Abs(a-b) > lengthTolerance*b }

// completeType takes from the model what the site does not say of the turbine.
func (m *Machine) completeType(log *notes.Log) {
	model, simulated := m.Production, m.Production.Turbine
	if differs(m.Diameter, simulated.Diameter) {
		log.Caveat("the site's rotor diameter is %g m, but %s was made for %g m: "+
			"wake distances use the site's, and the loads are those of the model's turbine",
			m.Diameter, model.Label, simulated.Diameter)
	}
	if differs(m.HubHeight, simulated.HubHeight) {
		log.Caveat("the site's hub height is %g m, but %s was made for %g m: "+
			"the wind is that at the site's hub, and the loads are those of the model's turbine",
			m.HubHeight, model.Label, simulated.HubHeight)
	}
	m.proposeModel(log)
	m.stated = m.Type
	m.Type = OverlayType(m.Type, plant.Type{
		Diameter: simulated.Diameter,
		CutIn:    simulated.CutIn,
		CutOut:   simulated.CutOut,
		CT:       inputs.FieldOf(simulated.CT),
	})
	if m.CutIn == 0 || m.CutOut == 0 {
		lo, hi := model.TrainedRange(features.WindSpeed)
		m.CutIn, m.CutOut = cmp.Or(m.CutIn, lo), cmp.Or(m.CutOut, hi)
		log.Warn("neither the site nor %s states both cut-in and cut-out, so the range of the training data is used: "+
			"%.4g to %.4g m/s; give turbine: {cut_in, cut_out}", model.Label, m.CutIn, m.CutOut)
	}
}

// farShare is the relative difference in rotor or hub from which a turbine counts as another. It is our own choice.
const farShare = 0.1

// proposeModel says where to get a better model, if the site's turbine is far from the simulated one.
func (m *Machine) proposeModel(log *notes.Log) {
	model := m.Production
	isFar := func(site, simulated float64) bool {
		return site > 0 && simulated > 0 && math.Abs(site-simulated) > farShare*simulated
	}
	if !isFar(m.Diameter, model.Turbine.Diameter) && !isFar(m.HubHeight, model.Turbine.HubHeight) {
		return
	}
	// What the site does not state is taken to be the model's.
	diameter, hub := cmp.Or(m.Diameter, model.Turbine.Diameter), m.Hub()
	advice := "no built-in model is nearer"
	if nearest := inputs.NearestBuiltIn(diameter, hub); nearest.SizeGap(diameter, hub) < model.SizeGap(diameter, hub) {
		advice = fmt.Sprintf("the nearest built-in model is %s, with a rotor of %g m at %g m",
			nearest.Label, nearest.Turbine.Diameter, nearest.Turbine.HubHeight)
	}
	log.Caveat("the site's turbine is far from that of %s, and %s; "+
		"to make a model of your own, run `lrm init DIR --openfast MAIN.fst`", model.Label, advice)
}

func checkType(t plant.Type) error {
	const maxLength = 1000 // m
	switch {
	case !(t.CutIn >= 0 && t.CutIn < t.CutOut && t.CutOut <= climate.MaxSpeed):
		return fmt.Errorf("cut_in (%g) must lie below cut_out (%g), both from 0 to %d m/s",
			t.CutIn, t.CutOut, climate.MaxSpeed)
	case !(t.Diameter >= 0 && t.Diameter <= maxLength && t.HubHeight >= 0 && t.HubHeight <= maxLength):
		return fmt.Errorf("diameter (%g) and hub_height (%g) are in metres, from 0 to %d",
			t.Diameter, t.HubHeight, maxLength)
	case len(t.CT.Direction) > 0:
		return errors.New("ct is a number or a table over speed, and does not vary with direction")
	case t.CT.IsZero():
		return nil
	}
	if err := climate.CheckCondition(climate.ThrustCoefficient, t.CT); err != nil {
		return fmt.Errorf("ct: %w", err)
	}
	return nil
}

// matchOutputs finds each output of the production model in another, by name. role names that in messages.
func matchOutputs(production, second *inputs.Model, role string) (columns []lifetime.Column, err error) {
	for _, out := range production.Outputs {
		c := lifetime.Column{Output: out}
		c.Index = slices.IndexFunc(second.Outputs, func(other features.Output) bool { return other.Name == out.Name })
		if c.Index >= 0 {
			other := second.Outputs[c.Index]
			if other.Kind != out.Kind || other.Wohler != out.Wohler {
				return nil, fmt.Errorf("%s has the Wöhler exponent %g in %s and %g in %s: "+
					"damage can be added only at one exponent",
					out.Name, out.Wohler, production.Label, other.Wohler, role)
			}
			if c.Factor, err = features.Convert(other.Unit, out.Unit); err != nil {
				return nil, fmt.Errorf("%s of %s: %w", out.Name, role, err)
			}
		}
		columns = append(columns, c)
	}
	if !slices.ContainsFunc(columns, func(c lifetime.Column) bool { return c.Index >= 0 }) {
		return nil, fmt.Errorf("%s %s has none of the outputs of %s: they are matched by name",
			role, second.Label, production.Label)
	}
	return columns, nil
}
