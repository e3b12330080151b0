package inputs

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/internal/wake"
	"github.com/load-response/lrm/site/plant"
)

const (
	// thrustStep is the spacing, in m/s, of a thrust curve that is derived and not given.
	thrustStep = 0.25
	// genericThrustSpeed, in m/s, gives the usual generic thrust coefficient 7 / U.
	genericThrustSpeed = 7
)

// A ThrustCurve is a turbine's thrust coefficient over wind speed.
type ThrustCurve struct {
	plant.Field

	// The rest is set only for a curve that comes from the model's thrust.
	binding   *Binding
	direction float64
	// x holds the model's point at each speed, and perThrust the factor from its output to the coefficient.
	x, perThrust []float64
}

// ThrustCurve returns the turbine's own curve if it has one. Otherwise it
// derives one from the model's thrust output, under the site's conditions for
// the wind from a direction. Without that output it returns the generic curve.
func (m *Model) ThrustCurve(
	turbine plant.Type, layers []climate.Conditions, direction float64, log *notes.Log,
) (ThrustCurve, error) {
	if !turbine.CT.IsZero() {
		return ThrustCurve{Field: turbine.CT}, nil
	}
	var curve ThrustCurve
	curve.Speed = climate.BinEdges(max(turbine.CutIn, thrustStep), max(turbine.CutOut, 2*thrustStep), thrustStep)
	thrust := m.Output(features.Thrust)
	if thrust < 0 {
		log.Caveat("there is no thrust curve for %s, so its wakes use the generic C_T = %d / U; "+
			"give turbine: {ct: ...}",
			m.Label, genericThrustSpeed)
		curve.Source = plant.Source{Origin: plant.Defaulted, Note: "the generic curve"}
		for _, speed := range curve.Speed {
			curve.Value = append(curve.Value, genericThrustSpeed/speed)
		}
		return curve, nil
	}
	newtons, err := m.Outputs[thrust].Factor()
	if err != nil {
		return curve, fmt.Errorf("%s: %w; or give turbine: {ct: ...}", m.Label, err)
	}
	resolved, err := m.Resolve(layers...)
	if err != nil {
		return curve, err
	}
	if curve.binding, err = m.Bind(resolved, true, log); err != nil {
		return curve, err
	}
	log.Assume("The thrust coefficient of %s comes from its own output %s, "+
		"in the free wind from the prevailing direction.", m.Label, m.Outputs[thrust].Name)
	curve.Source = plant.Source{Origin: plant.Derived, Note: "from the model's thrust"}
	// The thrust is that of the simulated rotor, whatever diameter the site gives.
	curve.direction = direction
	err = curve.derive(cmp.Or(m.Turbine.Diameter, turbine.Diameter), newtons)
	return curve, err
}

// derive fills the curve with thrust / (½·density·speed²·area). newtons converts the model's thrust.
func (c *ThrustCurve) derive(diameter, newtons float64) error {
	b := c.binding
	thrust := b.Output(features.Thrust)
	x, y := make([]float64, len(b.Inputs)), make([]float64, len(b.Outputs))
	for _, speed := range c.Speed {
		b.Fill(x, c.direction, speed, b.Turbulence.Sigma(c.direction, speed), wake.Wake{})
		if err := b.Predictor.Predict(y, x); err != nil {
			return fmt.Errorf("%s: %w", b.Label, err)
		}
		density := climate.StandardDensity
		if i := b.Input(features.AirDensity); i >= 0 {
			density = x[i] * b.factors[i]
		}
		perThrust := newtons / (density * speed * speed * math.Pi * diameter * diameter / 8)
		c.x = append(c.x, x...)
		c.perThrust = append(c.perThrust, perThrust)
		c.Value = append(c.Value, max(perThrust*y[thrust], 0))
	}
	// Real rotors have about 0.8 below rated speed, so these bounds catch only a wrong unit or diameter.
	const belowRated, leastPeak, most = 8, 0.1, 2
	if ct := c.At(0, belowRated); slices.Max(c.Value) < leastPeak || ct > most {
		return fmt.Errorf("the output %s gives an impossible thrust coefficient of %.3g at %d m/s: "+
			"check its unit and the rotor diameter, or give turbine: {ct: ...}",
			b.Outputs[thrust].Header(), ct, belowRated)
	}
	return nil
}

// Slopes returns the curve's derivative by each of the conditions. It returns nil for a curve that depends on none.
func (c *ThrustCurve) Slopes(keys []string) ([]plant.Field, error) {
	b := c.binding
	if b == nil {
		return nil, nil
	}
	inputs, outputs := len(b.Inputs), len(b.Outputs)
	y := make([]float64, len(c.Speed)*outputs)
	jacobian := make([]float64, len(y)*inputs)
	if err := b.Predictor.GradientBatch(y, jacobian, c.x); err != nil {
		return nil, fmt.Errorf("%s: %w", b.Label, err)
	}
	thrust, density := b.Output(features.Thrust), b.Input(features.AirDensity)
	dx := make([]float64, inputs)
	fields := make([]plant.Field, len(keys))
	for k, key := range keys {
		slopes := make([]float64, len(c.Speed))
		for i, speed := range c.Speed {
			if c.Value[i] == 0 {
				continue
			}
			b.FillSlopes(dx, key, speed, b.Turbulence.Sigma(c.direction, speed), b.Turbulence.SigmaSlope(key, speed))
			slopes[i] = c.perThrust[i] * numeric.Dot(dx, jacobian[(i*outputs+thrust)*inputs:])
			if density >= 0 {
				slopes[i] -= c.Value[i] * dx[density] / c.x[i*inputs+density]
			}
		}
		fields[k] = plant.Field{Speed: c.Speed, Value: slopes}
	}
	return fields, nil
}
