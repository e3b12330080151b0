package compare

import (
	"fmt"
	"maps"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/models/reference"
	"github.com/load-response/lrm/site"
	"github.com/load-response/lrm/site/plant"
)

// dropOthersInputs removes the conditions that name an input which only the other
// site's models have, so that one site file works for both. An assessment would refuse them as misspelled.
func dropOthersInputs(s, other *site.Site) (warnings []string) {
	own, others := inputNames(s), inputNames(other)
	for _, conditions := range []map[string]plant.Field{s.Conditions, s.Overrides, s.Design.Conditions} {
		for _, key := range slices.Sorted(maps.Keys(conditions)) {
			_, err := features.ParseQuantity(key)
			if err != nil && others[table.Key(key)] && !own[table.Key(key)] {
				delete(conditions, key)
				warnings = append(warnings,
					fmt.Sprintf("the model has no input %s, so that condition has no effect", key))
			}
		}
	}
	return slices.Compact(warnings)
}

func inputNames(s *site.Site) map[string]bool {
	names := map[string]bool{}
	for _, machine := range append(slices.Collect(maps.Values(s.Machines)), s.Machine) {
		for _, source := range []site.Source{machine.Model, machine.Idling} {
			if source.Model == nil && source.Name != "" {
				// The assessment reports a model that does not open.
				source.Model, _ = reference.Open(source.Name)
			}
			if source.Model == nil {
				continue
			}
			for _, in := range source.Model.Inputs() {
				names[table.Key(in.Name)] = true
				names[table.Key(in.Header())] = true
			}
		}
	}
	return names
}
