package farm

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/wind"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/flow"
	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/internal/wake"
	"github.com/load-response/lrm/site/plant"
)

// curves holds a group's power and thrust in each of its modes.
type curves map[wake.Mode]*flow.Curve

// needs says which parts of the curves a caller reads. The others are zero, and need not be known.
type needs struct{ power, thrust bool }

// CheckPower returns an error for a power curve that no turbine can have.
func CheckPower(c plant.PowerCurve) error {
	const (
		maxPower      = 50   // MW; twice the largest turbine
		leastFromFile = 0.05 // MW; less is that much in kW, from a file that should have watts
	)
	peak := c.Rated
	switch isCubic := c.Rated != 0 || c.RatedSpeed != 0; {
	case isCubic && len(c.Speed)+len(c.Value) > 0:
		return errors.New("give speed and value, or rated and rated_speed, not both")
	case isCubic && !(numeric.Positive(c.Rated) && numeric.Positive(c.RatedSpeed)):
		return errors.New("a cubic curve needs both rated, in MW, and rated_speed, in m/s")
	case !isCubic:
		if err := (wind.Curve{Speed: c.Speed, Value: c.Value}).Check(); err != nil {
			return err
		}
		if len(c.Speed) < 2 || !numeric.AllFinite(slices.Concat(c.Speed, c.Value)...) || c.Speed[0] < 0 {
			return errors.New("a table needs two or more speeds from 0 m/s up, and a number for each")
		}
		if peak = slices.Max(c.Value); peak == 0 || slices.Min(c.Value) < 0 {
			return errors.New("no value can be negative, and some must be above 0")
		}
	}
	if peak > maxPower || c.File != nil && peak < leastFromFile {
		return fmt.Errorf("its highest value is %g MW, which is not that of a turbine: check the unit", peak)
	}
	return nil
}

// checkStatedPower is [CheckPower] with the place of the curve in its error.
func checkStatedPower(c plant.PowerCurve) error {
	err := CheckPower(c)
	if c.File != nil && c.File.Fault != "" {
		err = errors.New(c.File.Fault)
	}
	switch {
	case err == nil:
		return nil
	case c.File != nil:
		return fmt.Errorf("the power curve of %s: %w; mend it, or give turbine: {power: ...}", c.File.Name, err)
	}
	return fmt.Errorf("turbine: power: %w", err)
}

// newCurves returns those of a group.
func (f *Farm) newCurves(g *Group, need needs, log *notes.Log) (curves, error) {
	m := g.Machine
	normal := flow.Operation{CutIn: m.CutIn, CutOut: m.CutOut, Power: constant(0), CT: constant(0)}
	var err error
	if need.power {
		if err = g.setPower(&normal, log); err != nil {
			return nil, err
		}
	}
	if need.thrust {
		if normal.CT, err = g.thrust(m.Production, m.Type, g.layers, log); err != nil {
			return nil, err
		}
	}
	all := curves{wake.Normal: flow.NewCurve(normal), wake.Stopped: flow.Stopped}
	for _, bound := range g.Site.Modes {
		mode, operation := f.modes[int(bound.ID)-len(f.machines)], normal
		if stated := f.Spec.SectorManagement[mode.rule].Power; need.power && !stated.IsZero() {
			err = g.setStatedPower(&operation, stated, log)
		} else if need.power {
			err = g.setModePower(&operation, mode, bound.Binding, log)
		}
		if need.thrust && err == nil {
			operation.CT, err = g.thrust(mode.model, mode.turbine, mode.over(g.layers), log)
		}
		if err != nil {
			return nil, fmt.Errorf("sector_management: rule %d: %w", mode.rule+1, err)
		}
		all[bound.ID] = flow.NewCurve(operation)
	}
	return all, nil
}

func constant(v float64) wind.Curve { return wind.Curve{Value: []float64{v}} }

// setPower takes the stated power curve, or else the model's.
func (g *Group) setPower(o *flow.Operation, log *notes.Log) (err error) {
	m, stated := g.Machine, g.Machine.Power
	if stated.IsZero() {
		if output, _ := m.Production.Power(); output < 0 {
			return fmt.Errorf("energy needs a power curve, and %s has no power output in the free wind: "+
				"give turbine: {power: {speed: [...], value: [...]}} in MW", m.Production.Label)
		}
		m.noteModelPower(log)
		o.Power, err = g.Site.Production.PowerCurve(m.CutIn, m.CutOut, g.Site.Rose.Prevailing())
		return err
	}
	g.noteStatedPower(log)
	return g.setStatedPower(o, stated, log)
}

func (g *Group) setStatedPower(o *flow.Operation, stated plant.PowerCurve, log *notes.Log) error {
	m := g.Machine
	if err := checkStatedPower(stated); err != nil {
		return err
	}
	o.RatedPower, o.RatedSpeed = stated.Rated, stated.RatedSpeed
	if stated.Rated != 0 {
		if stated.RatedSpeed <= m.CutIn || stated.RatedSpeed > m.CutOut {
			return fmt.Errorf("turbine: power: rated_speed (%g) must lie above cut_in (%.4g), and not above "+
				"cut_out (%g)", stated.RatedSpeed, m.CutIn, m.CutOut)
		}
		return nil
	}
	o.Power = wind.Curve{Speed: stated.Speed, Value: stated.Value}
	first, last := stated.Speed[0], stated.Speed[len(stated.Speed)-1]
	if first >= m.CutOut || last <= m.CutIn {
		return fmt.Errorf("turbine: power: the speeds are in m/s, and must reach into the range from cut_in (%.4g) "+
			"to cut_out (%g)", m.CutIn, m.CutOut)
	}
	if first > m.CutIn && stated.Value[0] > 0 {
		log.Warn("the power curve starts at %g m/s, above cut-in (%.4g m/s): there is no power below its start",
			first, m.CutIn)
		o.Power.Speed = slices.Concat([]float64{math.Nextafter(first, 0)}, stated.Speed)
		o.Power.Value = slices.Concat([]float64{0}, stated.Value)
	}
	if last < m.CutOut && stated.Value[len(stated.Value)-1] > 0 {
		log.Warn("the power curve ends at %g m/s, and its last value is kept up to cut-out (%g m/s)", last, m.CutOut)
	}
	// A table may take one step to fall to zero.
	const step = 1 // m/s
	if lo, hi := producingRange(stated); lo < m.CutIn-step && o.Power.At(m.CutIn-step) > 0 ||
		hi > m.CutOut+step && o.Power.At(m.CutOut+step) > 0 {
		log.Warn("the power curve reaches from %g to %g m/s, but counts only from cut-in to cut-out, "+
			"%.4g to %g m/s; give turbine: {cut_in, cut_out} to change those", lo, hi, m.CutIn, m.CutOut)
	}
	return nil
}

func (m *Machine) noteModelPower(log *notes.Log) {
	model := m.Production
	log.Assume("The power curve is that of %s, in the site's free turbulence and conditions.", model.Label)
	if differs(m.Diameter, model.Turbine.Diameter) {
		log.Warn("the energy is that of the turbine of %s, whose rotor is not the site's; give turbine: {power: ...}",
			model.Label)
	}
	lo, hi := model.TrainedRange(features.WindSpeed)
	if slack := model.Slack(model.Input(features.WindSpeed)); m.CutIn < lo-slack || m.CutOut > hi+slack {
		log.Warn("the power of %s is extrapolated beyond %.4g to %.4g m/s; give turbine: {power: ...}",
			model.Label, lo, hi)
	}
}

func (g *Group) noteStatedPower(log *notes.Log) {
	const noticeable = 0.01 // of the density, and so of the power below rated
	curve := "the stated power curve"
	if file := g.Machine.Power.File; file != nil {
		curve = strings.TrimSuffix("the power curve of "+file.Name+", "+file.Note, ", ")
	}
	log.Assume("The energy comes from %s. It is not corrected for air density or turbulence.", curve)
	density := g.Site.Production.Conditions[climate.AirDensity]
	if climate.IsStated(density) && slices.ContainsFunc(density.Value, func(v float64) bool {
		return math.Abs(v/climate.StandardDensity-1) > noticeable
	}) {
		log.Warn("the site's air density is not %g kg/m3, and a stated power curve is not corrected for that: "+
			"make sure that it is the curve for the site's density", climate.StandardDensity)
	}
}

// setModePower changes the power of normal running into that of a mode.
func (g *Group) setModePower(o *flow.Operation, m *mode, b *inputs.Binding, log *notes.Log) error {
	normal := g.Site.Production
	ofNormal, _ := normal.Power()
	ofMode, _ := b.Power()
	if ofNormal < 0 || ofMode < 0 || m.model == normal.Model && len(m.conditions) == 0 {
		log.Warn("sector_management: rule %d's mode has the power of normal running, so the energy may be too "+
			"high; give the mode its power", m.rule+1)
		return nil
	}
	direction := g.Site.Rose.Prevailing()
	power, err := b.PowerCurve(o.CutIn, o.CutOut, direction)
	if err != nil || g.Machine.Power.IsZero() {
		o.Power = power
		return err
	}
	log.Assume("In the mode of rule %d, the stated power curve changes by the same factor as the model's power.",
		m.rule+1)
	usual, err := normal.PowerCurve(o.CutIn, o.CutOut, direction)
	if err != nil {
		return err
	}
	// Near cut-in both powers are within the model's error of zero, and their ratio means nothing.
	const leastShare = 0.02
	least, stated := leastShare*slices.Max(usual.Value), flow.NewCurve(*o)
	for i, speed := range power.Speed {
		factor := 1.0
		if usual.Value[i] > least {
			factor = power.Value[i] / usual.Value[i]
		}
		power.Value[i] = factor * stated.Power(speed)
	}
	o.Power, o.RatedPower = power, 0
	return nil
}

func (g *Group) thrust(
	model *inputs.Model, turbine plant.Type, layers []climate.Conditions, log *notes.Log,
) (wind.Curve, error) {
	switch {
	case turbine.Diameter == 0:
		return wind.Curve{}, errors.New("wakes need the rotor diameter: give turbine: {diameter: ...}")
	case model.IsNone() && turbine.CT.IsZero():
		return wind.Curve{}, errors.New("wakes need the thrust coefficient: give turbine: {ct: ...}")
	}
	curve, err := model.ThrustCurve(turbine, layers, g.Site.Rose.Prevailing(), log)
	if err != nil {
		return wind.Curve{}, err
	}
	ct := wind.Curve{Speed: curve.Speed, Value: curve.Value}
	for _, speed := range append([]float64{turbine.CutIn}, ct.Speed...) {
		if speed >= turbine.CutIn && speed <= turbine.CutOut && ct.At(speed) > 1 {
			log.Assume("Where the thrust coefficient is above %g, the speed in a wake is that of %[1]g.", flow.MaxCT)
		}
	}
	return ct, nil
}
