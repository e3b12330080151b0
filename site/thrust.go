package site

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/site/plant"
)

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
