package climate

import (
	"maps"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/plant"
)

// Conditions hold turbulence, shear and the like, by quantity or by the name of a model's input.
type Conditions = map[string]plant.Field

// Keys of the conditions that have a rule of their own.
const (
	TI               = string(features.TI)
	Sigma            = string(features.Sigma)
	IRef             = string(features.IRef)
	Shear            = string(features.Shear)
	InflowAngle      = string(features.InflowAngle)
	AirDensity       = string(features.AirDensity)
	YawError         = string(features.YawError)
	WaveHeight       = string(features.WaveHeight)
	WavePeriod       = string(features.WavePeriod)
	WaveMisalignment = string(features.WaveMisalignment)
	WaterDepth       = string(features.WaterDepth)
	NaturalFrequency = string(features.NaturalFrequency)
)

// StandardDensity is the air density of the standard atmosphere at sea level, in kg/m3.
const StandardDensity = 1.225

// A site gives its turbulence as one level, and perhaps one standard deviation about that level.
var (
	levelKeys     = []string{TI, Sigma, IRef}
	deviationKeys = []string{plant.TIStd, plant.SigmaStd}
)

// IsTurbulence reports whether a key is a level of turbulence or its deviation.
func IsTurbulence(key string) bool {
	return slices.Contains(levelKeys, key) || slices.Contains(deviationKeys, key)
}

// WaveKeys lists the conditions that describe the waves. Only these may have a distribution.
var WaveKeys = []string{WaveHeight, WavePeriod, WaveMisalignment}

// QuantityKeys lists the keys that any site may give, whatever its model.
func QuantityKeys() []string {
	keys := slices.Clone(deviationKeys)
	for _, q := range features.Quantities() {
		if q != features.WindSpeed && q != features.Power && q != features.Thrust {
			keys = append(keys, string(q))
		}
	}
	return keys
}

// QuantityKey returns the usual spelling of a name, and whether it is one of [QuantityKeys].
func QuantityKey(name string) (key string, ok bool) {
	key = name
	if q, err := features.ParseQuantity(name); err == nil {
		key = string(q)
	}
	return key, slices.Contains(QuantityKeys(), key)
}

// ConflictKey is the same for keys that give the same thing in different ways, such as ti and sigma.
func ConflictKey(key string) string {
	switch {
	case slices.Contains(levelKeys, key):
		return TI
	case slices.Contains(deviationKeys, key):
		return plant.TIStd
	}
	return key
}

// DeleteReplaced deletes the conditions that a new one with this key replaces.
// An iref gives the 90 % turbulence by itself, so it replaces the deviation too.
func DeleteReplaced(given Conditions, key string) {
	maps.DeleteFunc(given, func(old string, _ plant.Field) bool {
		return ConflictKey(old) == ConflictKey(key) || key == IRef && IsTurbulence(old)
	})
}

// WithoutTurbulence returns a copy of the conditions that has no turbulence.
func WithoutTurbulence(given Conditions) Conditions {
	rest := maps.Clone(given)
	maps.DeleteFunc(rest, func(name string, _ plant.Field) bool {
		key, _ := QuantityKey(name)
		return IsTurbulence(key)
	})
	return rest
}

// Scaled returns those of the conditions whose keys pass a test, multiplied by a factor.
func Scaled(given Conditions, factor float64, test func(key string) bool) Conditions {
	scaled := Conditions{}
	for key, field := range given {
		if test(key) {
			scaled[key] = ScaledField(field, factor)
		}
	}
	return scaled
}

// ScaledField returns a copy of a field, multiplied by a factor.
func ScaledField(f plant.Field, factor float64) plant.Field {
	f.Value = slices.Clone(f.Value)
	numeric.Scale(f.Value, factor)
	if f.Elsewhere != nil {
		f.Elsewhere = new(ScaledField(*f.Elsewhere, factor))
	}
	return f
}
