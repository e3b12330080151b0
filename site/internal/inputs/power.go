package inputs

import (
	"fmt"

	"github.com/load-response/lrm/internal/wind"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/wake"
)

// None returns a model without inputs or outputs. It stands in where only the energy is asked for.
func None() *Model { return &Model{Label: "the site"} }

// IsNone reports whether the model comes from [None].
func (m *Model) IsNone() bool { return m.Predictor == nil }

// powerStep is the spacing, in m/s, of a power curve that comes from a model.
const powerStep = 0.25

// PowerCurve returns the model's power in MW, in the free wind from a direction. The model must have a [Model.Power].
func (b *Binding) PowerCurve(cutIn, cutOut, direction float64) (curve wind.Curve, err error) {
	output, megawatts := b.Power()
	curve.Speed = climate.BinEdges(cutIn, cutOut, powerStep)
	x, y := make([]float64, len(b.Inputs)), make([]float64, len(b.Outputs))
	for _, speed := range curve.Speed {
		speed = max(speed, powerStep) // an intensity is infinite in a calm
		b.Fill(x, direction, speed, b.Turbulence.Sigma(direction, speed), wake.Wake{})
		if err := b.Predictor.Predict(y, x); err != nil {
			return curve, fmt.Errorf("%s: %w", b.Label, err)
		}
		curve.Value = append(curve.Value, max(megawatts*y[output], 0))
	}
	return curve, nil
}
