package inputs

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/plant"
)

// Resolve merges layers of conditions, of which the later overrule the earlier.
// The result is keyed as by [Model.Key], with values in the units of the quantities.
func (m *Model) Resolve(layers ...climate.Conditions) (climate.Conditions, error) {
	merged := climate.Conditions{}
	for _, layer := range layers {
		resolved := climate.Conditions{}
		givenAs := map[string]string{}
		for _, name := range slices.Sorted(maps.Keys(layer)) {
			key, field, err := m.ResolveOne(name, layer[name])
			if err != nil {
				return nil, fmt.Errorf("%s: %w", name, err)
			}
			if earlier, twice := givenAs[climate.ConflictKey(key)]; twice {
				return nil, fmt.Errorf("%s and %s give the same condition: keep one of them", earlier, name)
			}
			givenAs[climate.ConflictKey(key)] = name
			resolved[key] = field
		}
		for key := range resolved {
			climate.DeleteReplaced(merged, key)
		}
		maps.Copy(merged, resolved)
	}
	return merged, nil
}

// ResolveOne checks one condition, and returns its key and its field as [Model.Resolve] does.
func (m *Model) ResolveOne(name string, field plant.Field) (string, plant.Field, error) {
	key, _ := climate.QuantityKey(name)
	if i := m.inputMeant(name, field); i >= 0 {
		if m.Inputs[i].Quantity == features.WindSpeed {
			return "", field, errors.New("the wind speed is not a condition: it comes from the climate under wind")
		}
		factor := m.factors[i]
		isFraction := field.Percent || m.isFractionForPercent(name, field)
		if toOwnUnit, err := features.Convert("-", m.Inputs[i].Unit); isFraction && err == nil {
			factor *= toOwnUnit
		}
		key, field = m.Key(i), climate.ScaledField(field, factor)
	}
	return key, field, climate.CheckCondition(key, field)
}

// inputMeant returns the input that a condition names, or -1 if it names a
// quantity. That decides its unit: "ti" is the quantity, a fraction, while "TI"
// is the input that is spelled so, in that input's own unit.
func (m *Model) inputMeant(name string, field plant.Field) int {
	i := m.Named(name)
	key, isQuantity := climate.QuantityKey(name)
	if i < 0 || !isQuantity {
		return i
	}
	in := m.Inputs[i]
	spelledAsQuantity := key == name
	switch {
	case in.Name == name && !spelledAsQuantity:
		return i
	case in.Quantity != "":
		return -1
	case !spelledAsQuantity || !m.Takes(key):
		return i
	case field.Level != "" && table.FindLevel(in.Levels, field.Level) >= 0:
		// "Turbulence Model" may hold Kaimal and Mann, beside an input of the quantity turbulence_model.
		return i
	}
	return -1
}

// isFractionForPercent reports whether a condition names an intensity that the
// model takes in percent, with values below 1. No wind is that smooth, so they are fractions.
func (m *Model) isFractionForPercent(name string, field plant.Field) bool {
	i := m.inputMeant(name, field)
	if i < 0 || field.Percent || len(field.Value) == 0 {
		return false
	}
	isIntensity := climate.IsTurbulence(m.Key(i)) && m.Inputs[i].Quantity != features.Sigma
	largest := slices.Max(field.Value)
	return isIntensity && m.factors[i] == 0.01 && largest > 0 && largest < 1
}

// WarnOfFractions warns of each condition that [Model.Resolve] reads as a fraction although its input is in percent.
func (m *Model) WarnOfFractions(layers []climate.Conditions, log *notes.Log) {
	for _, layer := range layers {
		for _, name := range slices.Sorted(maps.Keys(layer)) {
			if m.isFractionForPercent(name, layer[name]) {
				log.Warn("%s takes %s in percent, but values below 1 can only be fractions, and are read as such: "+
					"write the percent sign to be sure", m.Label, name)
			}
		}
	}
}

// CheckKeys refuses a condition that is neither a quantity nor an input of one
// of the models. settings lists the site's other keys, which the user may have meant.
func CheckKeys(given climate.Conditions, models []*Model, settings []string) error {
	for _, name := range slices.Sorted(maps.Keys(given)) {
		_, isQuantity := climate.QuantityKey(name)
		if isQuantity || slices.ContainsFunc(models, func(m *Model) bool { return m.Named(name) >= 0 }) {
			continue
		}
		return fmt.Errorf("the condition %q is neither a quantity nor an input of the model: %s",
			name, hint(name, models, settings))
	}
	return nil
}

func hint(name string, models []*Model, settings []string) string {
	for _, setting := range slices.Backward(settings) {
		if strings.HasSuffix(setting, "."+name) || strings.HasPrefix(setting, name+".") {
			return fmt.Sprintf("did you mean the setting %s?", setting)
		}
	}
	known := climate.QuantityKeys()
	for _, m := range models {
		for _, in := range m.Inputs {
			if in.Quantity == "" {
				known = append(known, in.Name)
			}
		}
	}
	return suggest.Hint(name, "conditions", known)
}
