package inputs

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/load-response/lrm/models/reference"
)

// builtInModels opens the built-in models, so that a message can propose one.
var builtInModels = sync.OnceValue(func() (all []*Model) {
	for _, name := range reference.Names() {
		// The tests of package reference open each.
		if m, err := Open(Source{Name: name}); err == nil {
			all = append(all, m)
		}
	}
	return all
})

// SuchAs returns ", such as NAME" for a built-in model of the same turbine that passes a test, or else "".
func (m *Model) SuchAs(test func(*Model) bool) string {
	for _, other := range builtInModels() {
		if other.Turbine.Name == m.Turbine.Name && test(other) {
			return ", such as " + other.Label
		}
	}
	return ""
}

// SizeGap measures how far the model's turbine is from one with this rotor and hub, as the sum of the absolute
// logarithms of their ratios. A length that is not known on either side counts for nothing.
func (m *Model) SizeGap(diameter, hubHeight float64) float64 {
	gap := func(a, b float64) float64 {
		if a > 0 && b > 0 {
			return math.Abs(math.Log(a / b))
		}
		return 0
	}
	return gap(diameter, m.Turbine.Diameter) + gap(hubHeight, m.Turbine.HubHeight)
}

// NearestBuiltIn returns the built-in model with the least [Model.SizeGap], and of equals the first.
func NearestBuiltIn(diameter, hubHeight float64) *Model {
	return slices.MinFunc(builtInModels(), func(a, b *Model) int {
		return cmp.Compare(a.SizeGap(diameter, hubHeight), b.SizeGap(diameter, hubHeight))
	})
}
