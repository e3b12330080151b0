package site

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/site/plant"
)

// conditions hold fields by quantity or by input name.
type conditions = map[string]plant.Field

const (
	keyTI    = string(features.TI)
	keySigma = string(features.Sigma)
	keyIRef  = string(features.IRef)
)

// A site states its turbulence by one level, and perhaps one deviation about it.
var (
	levelKeys     = []string{keyTI, keySigma, keyIRef}
	deviationKeys = []string{plant.TIStd, plant.SigmaStd}
)

func isTurbulence(key string) bool {
	return slices.Contains(levelKeys, key) || slices.Contains(deviationKeys, key)
}

// quantityKeys lists the keys that any site may give, whatever its model.
func quantityKeys() []string {
	keys := slices.Clone(deviationKeys)
	for _, q := range features.Quantities() {
		if q != features.WindSpeed && q != features.Power && q != features.Thrust {
			keys = append(keys, string(q))
		}
	}
	return keys
}

// quantityKey returns the quantity that a key spells, if any.
func quantityKey(key string) (string, bool) {
	if q, err := features.ParseQuantity(key); err == nil {
		key = string(q)
	}
	return key, slices.Contains(quantityKeys(), key)
}

// checkKeys refuses a condition that is neither a quantity nor an input of any of the models.
func checkKeys(given conditions, responses []*response) error {
	for _, key := range slices.Sorted(maps.Keys(given)) {
		if _, ok := quantityKey(key); ok || slices.ContainsFunc(responses, func(r *response) bool { return r.named(key) >= 0 }) {
			continue
		}
		known := quantityKeys()
		for _, r := range responses {
			for _, in := range r.Inputs {
				if in.Quantity == "" {
					known = append(known, in.Name)
				}
			}
		}
		hint := suggest.Hint(key, "conditions", known)
		for _, setting := range slices.Backward(Settings()) {
			if strings.HasSuffix(setting, "."+key) || strings.HasPrefix(setting, key+".") {
				hint = fmt.Sprintf("did you mean the setting %s?", setting)
				break
			}
		}
		return fmt.Errorf("the condition %q is neither a quantity nor an input of the model: %s", key, hint)
	}
	return nil
}

// resolve merges layers of conditions, the later over the earlier. The result
// is keyed as by [response.key], with values in the units of the quantities.
func (r *response) resolve(layers ...conditions) (conditions, error) {
	merged := conditions{}
	for _, layer := range layers {
		resolved, spelled := conditions{}, map[string]string{}
		for _, name := range slices.Sorted(maps.Keys(layer)) {
			key, field, err := r.canonical(name, layer[name])
			if err != nil {
				return nil, fmt.Errorf("%s: %w", name, err)
			}
			if earlier, twice := spelled[rivalry(key)]; twice {
				return nil, fmt.Errorf("%s and %s give the same condition: keep one of them", earlier, name)
			}
			resolved[key], spelled[rivalry(key)] = field, name
		}
		for key := range resolved {
			displace(merged, key)
		}
		maps.Copy(merged, resolved)
	}
	return merged, nil
}

// rivalry is the same for keys that state the same thing in different ways.
func rivalry(key string) string {
	switch {
	case slices.Contains(levelKeys, key):
		return keyTI
	case slices.Contains(deviationKeys, key):
		return plant.TIStd
	}
	return key
}

// displace removes the conditions that a new one makes void.
func displace(given conditions, key string) {
	maps.DeleteFunc(given, func(old string, _ plant.Field) bool {
		return rivalry(old) == rivalry(key) || key == keyIRef && isTurbulence(old)
	})
}

func (r *response) canonical(name string, field plant.Field) (string, plant.Field, error) {
	key, _ := quantityKey(name)
	if i := r.meant(name, field); i >= 0 {
		if r.Inputs[i].Quantity == features.WindSpeed {
			return "", field, errors.New("the wind speed comes from the climate under wind, and is no condition")
		}
		factor := r.factors[i]
		if toPercent, err := features.Convert("-", r.Inputs[i].Unit); (field.Percent || r.lacksPercent(name, field)) && err == nil {
			factor *= toPercent
		}
		key, field = r.key(i), scaled(field, factor)
	}
	return key, field, checkCondition(key, field)
}

// lacksPercent reports whether a condition names an intensity that the model
// takes in percent, with values that can only be fractions: no wind is as smooth as 1 %.
func (r *response) lacksPercent(name string, field plant.Field) bool {
	i := r.meant(name, field)
	return i >= 0 && isTurbulence(r.key(i)) && r.factors[i] == 0.01 && r.Inputs[i].Quantity != features.Sigma &&
		!field.Percent && len(field.Value) > 0 && slices.Max(field.Value) > 0 && slices.Max(field.Value) < 1
}

func (r *response) noteFractions(given conditions, j *journal) {
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if r.lacksPercent(name, given[name]) {
			j.warn("%s takes %s in percent, but values below 1 can only be fractions, and are read so: write the percent sign to be sure", r.name, name)
		}
	}
}

// meant returns the input that a condition names, or -1 where it names a
// quantity. "ti" is always the quantity, and "TI" an input that is spelled so.
func (r *response) meant(name string, field plant.Field) int {
	i := r.named(name)
	key, isQuantity := quantityKey(name)
	switch {
	case i < 0 || !isQuantity:
		return i
	case r.Inputs[i].Quantity == "" && (key != name || !r.takes(key)), r.Inputs[i].Name == name && key != name:
		return i
	case r.Inputs[i].Quantity == "" && field.Level != "" && levelIndex(r.Inputs[i].Levels, field.Level, nil) >= 0:
		// "Turbulence Model" may hold Kaimal and Mann, beside a column of the quantity turbulence_model.
		return i
	}
	return -1
}

func scaled(f plant.Field, factor float64) plant.Field {
	f.Value = slices.Clone(f.Value)
	for i := range f.Value {
		f.Value[i] *= factor
	}
	return f
}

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
	if len(directions) > maxSectors {
		return fmt.Errorf("%d sectors are more than the limit of %d", len(directions), maxSectors)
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

// compass brings an angle in degrees into [0, 360).
func compass(angle float64) float64 {
	if angle -= 360 * math.Floor(angle/360); angle < 360 {
		return angle
	}
	return 0
}

// turn brings an angle in degrees into [-180, 180).
func turn(angle float64) float64 { return compass(angle+180) - 180 }
