package site

import (
	"errors"
	"fmt"
	"maps"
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
		for _, setting := range slices.Backward(slices.Sorted(maps.Keys(setters))) {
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
