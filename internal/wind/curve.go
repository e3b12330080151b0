package wind

import (
	"fmt"
	"sort"
)

// A Curve is a value over wind speed. It is linear between its speeds, and
// keeps its end values beyond them. A constant has one value and no speeds.
type Curve struct{ Speed, Value []float64 }

// At returns the curve's value at a speed.
func (c Curve) At(speed float64) float64 {
	above := sort.SearchFloat64s(c.Speed, speed)
	switch above {
	case 0:
		return c.Value[0]
	case len(c.Value):
		return c.Value[above-1]
	}
	t := (speed - c.Speed[above-1]) / (c.Speed[above] - c.Speed[above-1])
	return c.Value[above-1] + t*(c.Value[above]-c.Value[above-1])
}

// Check returns an error unless the curve has a value for each speed, and rising speeds.
func (c Curve) Check() error {
	if len(c.Speed) == 0 || len(c.Speed) != len(c.Value) {
		return fmt.Errorf("a table needs a value for each speed, and has %d speeds and %d values",
			len(c.Speed), len(c.Value))
	}
	return CheckSpeeds(c.Speed)
}

// CheckSpeeds returns an error unless each speed is above the one before it.
func CheckSpeeds(speeds []float64) error {
	for i := 1; i < len(speeds); i++ {
		if speeds[i] <= speeds[i-1] {
			return fmt.Errorf("the speeds must rise, but %g follows %g", speeds[i], speeds[i-1])
		}
	}
	return nil
}
