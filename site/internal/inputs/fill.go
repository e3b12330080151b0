package inputs

import (
	"math"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/wake"
)

// A Hold gives the speeds beyond which the wind is held within the training domain. A zero one holds nothing.
type Hold struct{ Below, Above float64 }

func (h Hold) applies(speed float64) bool { return speed < h.Below || h.Above > 0 && speed > h.Above }

// rareStorms is the most of the time, about an hour a year, that may be held above the trained speeds. It is our
// own choice: so little time cannot change a lifetime DEL much.
const rareStorms = 1e-4

// HoldIdling keeps the wind of an idling model within its training domain where no catalogue reaches, and the
// wind hardly counts. That is below cut-in, if it was trained there, since an intensity is infinite at
// a speed of zero. It is also above its highest speed, if such storms are rare. The waves are never held.
func (b *Binding) HoldIdling(cutIn float64, rose climate.Rose) {
	lowest, highest := b.TrainedRange(features.WindSpeed)
	if lowest < cutIn {
		b.Hold.Below = cutIn
	}
	if highest < rose.TopSpeed() && rose.Between(highest, math.Inf(1)) < rareStorms {
		b.Hold.Above = highest
	}
}

// Fill writes the model's point for a wind, its standard deviation sigma in m/s, and a wake.
// An input with a distribution gets its mean.
func (b *Binding) Fill(x []float64, direction, speed, sigma float64, w wake.Wake) {
	if w.IsFree() {
		w = b.noWake
	}
	for i, role := range b.Roles {
		switch role {
		case FromCondition:
			x[i] = b.conditionInput(i, b.fields[i].At(direction, speed))
		case FromSpeed:
			x[i] = b.speedInput(speed)
		case FromTurbulence:
			x[i], _ = b.turbulenceInput(i, speed, sigma)
		case FromSpacing:
			x[i] = w.Spacing / b.factors[i]
		case FromWakeDirection:
			x[i] = w.Angle / b.factors[i]
		}
	}
}

// SetWind replaces the speed and the turbulence of a point, and leaves its conditions.
func (b *Binding) SetWind(x []float64, speed, sigma float64) {
	for i, role := range b.Roles {
		switch role {
		case FromSpeed:
			x[i] = b.speedInput(speed)
		case FromTurbulence:
			x[i], _ = b.turbulenceInput(i, speed, sigma)
		}
	}
}

// FillSlopes writes the derivative of [Binding.Fill] by the condition with that key, given the derivative of sigma.
func (b *Binding) FillSlopes(dx []float64, key string, speed, sigma, sigmaSlope float64) {
	for i, role := range b.Roles {
		dx[i] = 0
		switch {
		case role == FromTurbulence:
			if _, held := b.turbulenceInput(i, speed, sigma); !held {
				dx[i] = sigmaSlope / climate.SigmaPerUnit(string(b.Inputs[i].Quantity), speed) / b.factors[i]
			}
		case role == FromCondition && b.Key(i) == key:
			dx[i] = 1 / b.factors[i]
		}
	}
}

// conditionInput returns a condition's value as input i takes it.
func (b *Binding) conditionInput(i int, value float64) float64 {
	if b.isMisalignment(i) {
		value = b.fold(i, value)
	}
	// The model wraps angles itself, but means of points must be taken on the trained arc.
	return b.Predictor.Domain().Wrap(i, value/b.factors[i])
}

// speedInput returns the wind speed as the model takes it.
func (b *Binding) speedInput(speed float64) float64 {
	i := b.Input(features.WindSpeed)
	if b.Hold.applies(speed) {
		lowest, highest := b.Predictor.Domain().Range(i)
		return min(max(speed/b.factors[i], lowest), highest)
	}
	return speed / b.factors[i]
}

// turbulenceInput returns the value of input i, and whether that is held at the edge of the domain.
func (b *Binding) turbulenceInput(i int, speed, sigma float64) (value float64, held bool) {
	value = sigma / climate.SigmaPerUnit(string(b.Inputs[i].Quantity), speed) / b.factors[i]
	if !b.Hold.applies(speed) {
		return value, false
	}
	low, high := b.Predictor.Domain().RangeAt(i, b.speedInput(speed))
	return min(max(value, low), high), value < low || value > high
}
