package farm

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/load-response/lrm/site/internal/flow"
	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/plant"
)

// EnergyOptions ask for net energy. Their fields are those of site.EnergyOptions.
type EnergyOptions struct {
	WakeModel  string
	Expansion  float64
	WakedLoads bool
}

// wakeModels holds each model with its usual expansion: Jensen's offshore, and that of IEA Wind Task 37.
var wakeModels = map[string]struct {
	deficit   flow.Deficit
	expansion float64
}{
	"gaussian": {flow.Gaussian, 0.0324555},
	"jensen":   {flow.Jensen, 0.04},
}

// Asked reports whether the site asks for net energy.
func (o EnergyOptions) Asked() bool { return o.WakeModel != "" }

// Check returns an error for options that are out of range.
func (o EnergyOptions) Check() error {
	// Fitted expansions lie from about 0.01 to 0.12.
	const maxExpansion = 0.5
	_, known := wakeModels[o.WakeModel]
	switch {
	case o.Asked() && !known:
		return fmt.Errorf("energy: unknown wake_model %q: use jensen or gaussian", o.WakeModel)
	case !o.Asked() && o.Expansion != 0:
		return errors.New("energy: an expansion needs its wake_model: give jensen or gaussian")
	case !o.Asked() && o.WakedLoads:
		return errors.New("energy: waked_loads needs a wake_model: give jensen or gaussian")
	case !(o.Expansion >= 0 && o.Expansion <= maxExpansion):
		return fmt.Errorf("energy: expansion is the metres by which a wake widens in a metre, such as 0.04: "+
			"it must be above 0 and at most %g, not %g", maxExpansion, o.Expansion)
	}
	return nil
}

// withDefaults fills in what the site leaves open, and says so.
func (o EnergyOptions) withDefaults(log *notes.Log) EnergyOptions {
	if !o.Asked() {
		o.WakeModel = "gaussian"
		log.Warn("the site names no wake model for the wind speed, so the Gaussian one is used; " +
			"give energy: {wake_model: ...}")
	}
	if o.Expansion == 0 {
		o.Expansion = wakeModels[o.WakeModel].expansion
		log.Assume("The site gives no expansion for its wakes, so they take the usual %g.", o.Expansion)
	}
	return o
}

// NewForEnergy is [New] for a farm of which only the energy is asked. Its turbines need no load model.
func NewForEnergy(spec *Spec, settings []string) (*Farm, error) {
	own := *spec
	own.energyOnly = true
	return New(&own, settings)
}

// noteWithoutLoads logs what bears on the energy. There is no verdict to take the doubts, so they are warnings.
func (f *Farm) noteWithoutLoads() {
	doubts := slices.Clone(f.Spec.Doubts)
	for _, g := range f.Groups {
		g.noteHeight(&f.Log)
		doubts = append(doubts, g.Climate.Doubts...)
		if why := g.Site.Rose.Unreal(); why != "" && !g.Climate.Constant {
			f.Log.Warn("no place has such a wind: %s", why)
		}
		f.Log.Assume("The turbine runs from %.4g to %.4g m/s.", g.Machine.CutIn, g.Machine.CutOut)
	}
	for _, doubt := range doubts {
		f.Log.Warn("%s; %s", doubt.Finding, doubt.Remedy)
	}
	f.Unused = slices.Clone(f.Spec.Unused)
	f.noteFarNeighbours()
}

// LacksModel reports whether the site names no load model, and asks for nothing but its energy.
// A design class asks for a verdict.
func (s *Spec) LacksModel() bool {
	hasPower := false
	for _, t := range s.Types {
		hasPower = hasPower || !t.Power.IsZero() && t.Power.File == nil
	}
	for _, m := range append(slices.Collect(maps.Values(s.Machines)), s.Machine) {
		if m.Model.Given() || m.Design.Class != "" {
			return false
		}
	}
	return hasPower || s.Energy.Asked()
}

// machineWithoutModel returns a machine that has only what the site says of its type.
func (f *Farm) machineWithoutModel(typeName string) (*Machine, error) {
	m := &Machine{Type: OverlayType(f.Spec.Types[typeName], f.Spec.Types[""]), Production: inputs.None()}
	m.stated = m.Type
	if m.Power.IsZero() {
		return nil, errors.New("energy needs a power curve: give turbine: {power: {speed: [...], value: [...]}} " +
			"in MW, or a model with a power output")
	}
	if err := checkStatedPower(m.Power); err != nil {
		return nil, err
	}
	if m.CutIn == 0 || m.CutOut == 0 {
		if m.Power.Rated != 0 {
			return nil, errors.New("turbine: a power curve from a rated power also needs cut_in and cut_out")
		}
		lo, hi := producingRange(m.Power)
		m.CutIn, m.CutOut = cmp.Or(m.CutIn, lo), cmp.Or(m.CutOut, hi)
		f.Log.Warn("the site does not state both cut-in and cut-out, so the range of the power curve is used: "+
			"%.4g to %.4g m/s; give turbine: {cut_in, cut_out}", m.CutIn, m.CutOut)
	}
	if err := checkType(m.Type); err != nil {
		return nil, fmt.Errorf("turbine: %w", err)
	}
	return m, nil
}

// withoutModel completes a mode of a machine that has no load model.
func (m *mode) withoutModel(rule SectorRule, log *notes.Log) error {
	switch {
	case rule.Model.Given() || len(rule.Conditions) > 0:
		return errors.New("the turbine has no load model, so its mode takes only power and ct")
	case rule.CT.IsZero():
		log.Assume("The mode of rule %d has no thrust curve, so its wake is that of normal running.", m.rule+1)
	default:
		m.turbine.CT = rule.CT
	}
	return checkType(m.turbine)
}

// producingRange returns the speeds between which a checked table has power.
func producingRange(c plant.PowerCurve) (lo, hi float64) {
	first, last := slices.IndexFunc(c.Value, func(v float64) bool { return v > 0 }), len(c.Value)-1
	for c.Value[last] == 0 {
		last--
	}
	return c.Speed[max(first-1, 0)], c.Speed[min(last+1, len(c.Speed)-1)]
}
