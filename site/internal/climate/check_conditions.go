package climate

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/wind"
	"github.com/load-response/lrm/site/plant"
)

// ThrustCoefficient is the key under which [CheckCondition] checks a thrust curve.
const ThrustCoefficient = "ct"

const percentHint = `it looks like percent where a fraction belongs: write 0.095 or "9.5%", not 9.5`

// plausible bounds the values of each quantity. The bounds are wide: a value
// outside them has the wrong unit, and does not come from a harsh site.
var plausible = map[string]struct {
	lo, hi float64
	hint   string
}{
	TI:                       {0, 1, percentHint},
	IRef:                     {0, 1, percentHint},
	plant.TIStd:              {0, 0.45, percentHint},
	Sigma:                    {0, 30, "it is a standard deviation in m/s"},
	plant.SigmaStd:           {0, 30, "it is a standard deviation in m/s"},
	Shear:                    {-2, 2, "it is the exponent of the power law, such as 0.14"},
	AirDensity:               {0.3, 3, "it is in kg/m3, such as 1.225"},
	WaveHeight:               {0, 50, "it is in metres"},
	WavePeriod:               {0, 100, "it is in seconds"},
	string(features.Spacing): {0, 100, "it is in rotor diameters"},
	NaturalFrequency:         {0, 100, "it is in Hz"},
	InflowAngle:              {-90, 90, "it is in degrees from the horizontal"},
	YawError:                 {-360, 360, "it is in degrees"},
	ThrustCoefficient:        {0, 2, "it is a thrust coefficient, such as 0.8"},
}

// calmSpeed is the speed below which a table has no upper bound, because measured intensities pass 100 % in a calm.
const calmSpeed = 5

// CheckCondition returns an error for a malformed table, or for values that the quantity cannot have.
func CheckCondition(key string, f plant.Field) error {
	bounds, bounded := plausible[key]
	if f.Level != "" {
		if bounded {
			return fmt.Errorf("%q is not a number", f.Level)
		}
		return nil
	}
	if f.Percent && (key == Sigma || key == plant.SigmaStd) {
		return errors.New("it is in m/s, not in percent: an intensity goes under ti or ti_std")
	}
	if f.Distribution != nil {
		if err := checkDistribution(key, f); err != nil {
			return err
		}
	} else if err := checkTable(f); err != nil {
		return err
	}
	if !bounded {
		return nil
	}
	for i, v := range f.Value {
		column := i % max(len(f.Speed), 1)
		// The last column also holds for all higher speeds.
		inCalm := column < len(f.Speed)-1 && f.Speed[column] < calmSpeed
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
		return fmt.Errorf("the table has %d values, but its speeds and directions need %d", len(f.Value), want)
	}
	if !numeric.AllFinite(slices.Concat(f.Value, f.Speed, f.Direction)...) {
		return errors.New("every value must be a finite number")
	}
	if err := wind.CheckSpeeds(f.Speed); err != nil {
		return err
	}
	if NotDegrees(f.Direction) {
		return fmt.Errorf("its directions all lie from 0 to %g, so they look like sector numbers or radians: "+
			"give each sector's centre in degrees from north", slices.Max(f.Direction))
	}
	return checkDirections(f.Direction)
}

func checkDistribution(key string, f plant.Field) error {
	const rounding = 1e-6
	switch {
	case !slices.Contains(WaveKeys, key):
		return fmt.Errorf("only %s can have a distribution", strings.Join(WaveKeys, ", "))
	case len(f.Distribution.Bins) == 0 || len(f.Speed)+len(f.Direction) > 0 || !numeric.AllFinite(f.Value...):
		return errors.New("a distribution needs bins and finite values, and no other speeds or directions")
	}
	var end float64
	for _, bin := range f.Distribution.Bins {
		if !(bin.From >= end && bin.To > bin.From) {
			return fmt.Errorf("the wind speeds from %g to %g m/s overlap another bin, or do not rise", bin.From, bin.To)
		}
		end = bin.To
		sumsToOne := math.Abs(numeric.Sum(bin.Shares)-1) < rounding
		if len(bin.Shares) != len(f.Value) || !sumsToOne || slices.Min(bin.Shares) < 0 {
			return errors.New("each bin of a distribution needs a share for each value, and they must sum to one")
		}
	}
	if other := f.Elsewhere; other != nil {
		if other.Distribution != nil || len(other.Direction) > 0 {
			return errors.New("beyond a distribution's bins, a condition is a number or a table over speed")
		}
		return CheckCondition(key, *other)
	}
	return nil
}

// NotDegrees reports whether directions are so small that, read as degrees,
// the first and the last would cover nearly the whole compass.
func NotDegrees(directions []float64) bool {
	n := float64(len(directions))
	return n > 1 && n < 180 && slices.Min(directions) >= 0 && slices.Max(directions) <= max(n, 2*math.Pi)
}
