package site

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// plausible bounds the values that a quantity can have in its unit. What lies
// outside is a slip of unit, not a harsh site.
var plausible = map[string]struct {
	lo, hi float64
	hint   string
}{
	keyTI:                             {0, 1, asFraction},
	keyIRef:                           {0, 1, asFraction},
	plant.TIStd:                       {0, 0.45, asFraction},
	keySigma:                          {0, 30, "it is a standard deviation in m/s"},
	plant.SigmaStd:                    {0, 30, "it is a standard deviation in m/s"},
	string(features.Shear):            {-2, 2, "it is the exponent of the power law, such as 0.14"},
	string(features.AirDensity):       {0.3, 3, "it is in kg/m3, such as 1.225"},
	string(features.WaveHeight):       {0, 50, "it is in metres"},
	string(features.WavePeriod):       {0, 100, "it is in seconds"},
	string(features.Spacing):          {0, 100, "it is in rotor diameters"},
	string(features.NaturalFrequency): {0, 100, "it is in Hz"},
	string(features.InflowAngle):      {-90, 90, "it is in degrees from the horizontal"},
	string(features.YawError):         {-360, 360, "it is in degrees"},
	keyCT:                             {0, 2, "it is a thrust coefficient, such as 0.8"},
}

const (
	keyCT      = "ct"
	asFraction = `it looks like percent where a fraction belongs: write 0.095 or "9.5%", not 9.5`
	// Measured intensities pass 100 % in a calm, so tables are judged from this speed up.
	calm = 5
)

func checkCondition(key string, f plant.Field) error {
	bounds, bounded := plausible[key]
	if f.Level != "" {
		if bounded {
			return fmt.Errorf("%q is not a number", f.Level)
		}
		return nil
	}
	if f.Percent && (key == keySigma || key == plant.SigmaStd) {
		return errors.New("it is in m/s, not in percent: an intensity goes under ti or ti_std")
	}
	if err := checkTable(f); err != nil || !bounded {
		return err
	}
	for i, v := range f.Value {
		column := i % max(len(f.Speed), 1)
		inCalm := column < len(f.Speed)-1 && f.Speed[column] < calm
		if v < 0 && bounds.lo >= 0 {
			return fmt.Errorf("%g cannot be right: it is never negative", v)
		}
		if v < bounds.lo || v > bounds.hi && !inCalm {
			return fmt.Errorf("%g cannot be right: %s", v, bounds.hint)
		}
	}
	return nil
}

func checkTable(f plant.Field) error {
	if want := max(len(f.Speed), 1) * max(len(f.Direction), 1); len(f.Value) != want {
		return fmt.Errorf("the table has %d values, and its speeds and directions call for %d", len(f.Value), want)
	}
	if slices.ContainsFunc(slices.Concat(f.Value, f.Speed, f.Direction), notFinite) {
		return errors.New("every value must be a finite number")
	}
	for i := 1; i < len(f.Speed); i++ {
		if f.Speed[i] <= f.Speed[i-1] {
			return fmt.Errorf("the speeds must ascend, and %g follows %g", f.Speed[i], f.Speed[i-1])
		}
	}
	// As degrees, these would give nearly the whole compass to the first row and the last.
	if n := len(f.Direction); n > 1 && n < 180 && slices.Min(f.Direction) >= 0 && slices.Max(f.Direction) <= max(float64(n), 2*math.Pi) {
		return fmt.Errorf("its directions all lie from 0 to %g, so they look like sector numbers or radians: give each sector's centre in degrees from north", slices.Max(f.Direction))
	}
	return checkDirections(f.Direction)
}

func checkDirections(directions []float64) error {
	if len(directions) > windstat.MaxSectors {
		return fmt.Errorf("%d sectors are more than the limit of %d", len(directions), windstat.MaxSectors)
	}
	sorted := make([]float64, len(directions))
	for i, direction := range directions {
		if !(math.Abs(direction) <= 720) {
			return fmt.Errorf("%g is no direction: give degrees from north", direction)
		}
		sorted[i] = compass(direction)
	}
	slices.Sort(sorted)
	for i, direction := range sorted {
		if next := sorted[(i+1)%len(sorted)]; len(sorted) > 1 && math.Abs(turn(next-direction)) < 1e-6 {
			return fmt.Errorf("two sectors have the direction %g° (0° and 360° are the same)", direction)
		}
	}
	return nil
}

// exceeds reports whether a ratio is above 1 by more than rounding.
func exceeds(ratio float64) bool { return ratio > 1+1e-9 }

func positive(v float64) bool { return v > 0 && !math.IsInf(v, 1) }

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
