package sitefile

import (
	"cmp"
	"maps"
	"slices"

	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/internal/unused"
	"github.com/load-response/lrm/site/plant"
)

// A fileUse is one reading of a file that the site names, and the parts of it that the site has taken.
type fileUse struct {
	*plant.Plant
	path string
	// layoutOnly is true if the reader left the wind unread.
	layoutOnly bool
	// layout is true if the site has the file's turbines with their types, and types if it has only a type.
	layout, types bool
	// climates holds those that are written under a turbine or come from a resource. The others are found in the site.
	climates []*plant.Climate
}

// useOf returns the reading that gave a plant. One that is written in site.yaml has a use that counts for nothing.
func (r *reader) useOf(described *plant.Plant) *fileUse {
	if i := slices.IndexFunc(r.uses, func(u *fileUse) bool { return u.Plant == described }); i >= 0 {
		return r.uses[i]
	}
	return new(fileUse)
}

// listUnused lists what the readers left unused, and the parts of their results that the site leaves out.
func (r *reader) listUnused() {
	inSite := map[*plant.Climate]bool{r.spec.Climate: true}
	for _, t := range r.spec.Turbines {
		inSite[t.Climate] = true
	}
	var list unused.List
	for _, u := range r.uses {
		for _, c := range u.climates {
			inSite[c] = true
		}
		// The site may take one file's layout, turbine and wind in separate readings.
		anyReading := func(holds func(*fileUse) bool) bool {
			return slices.ContainsFunc(r.uses, func(v *fileUse) bool { return v.path == u.path && holds(v) })
		}
		if u.layoutOnly && anyReading(func(u *fileUse) bool { return !u.layoutOnly }) {
			continue
		}
		for _, entry := range u.Unused {
			list.Add(entry.File, entry.Name, entry.Reason, entry.BearsOnLoads)
		}
		hasLayout := anyReading(func(u *fileUse) bool { return u.layout })
		// The points of a resource are no other layout if the site has a turbine at each.
		allTaken := u.Resource != nil && len(u.Types) == 0 && len(u.climates) == len(u.Turbines)
		if len(u.Turbines) > 0 && !hasLayout && !allTaken {
			list.Add(u.path, "the layout", "the site does not take its layout from this file", true)
		}
		if describesTurbines(u.Types) && !hasLayout && !anyReading(func(u *fileUse) bool { return u.types }) {
			list.Add(u.path, "the types of turbine", "they go with the file's layout", true)
		}
		if u.layout {
			r.listOverruledSizes(&list, u)
		}
		r.listUnusedWind(&list, u, inSite)
	}
	r.spec.Unused = append(r.spec.Unused, list.Entries...)
}

func describesTurbines(types map[string]plant.Type) bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(types)), func(t plant.Type) bool {
		return t.Diameter > 0 || t.HubHeight > 0 || !t.CT.IsZero()
	})
}

// listOverruledSizes lists a file's rotor diameter and hub height where the site's turbine has others.
func (r *reader) listOverruledSizes(list *unused.List, u *fileUse) {
	for _, name := range slices.Sorted(maps.Keys(u.Types)) {
		t := u.Types[name]
		if t.Diameter > 0 && r.turbine.Diameter > 0 && t.Diameter != r.turbine.Diameter {
			list.Add(u.path, "the rotor diameter", "the site gives another", true)
		}
		if t.HubHeight > 0 && r.turbine.HubHeight > 0 && t.HubHeight != r.turbine.HubHeight {
			list.Add(u.path, "the hub height", "the site gives another", true)
		}
	}
}

// listUnusedWind lists a file's climates that no turbine has, and its conditions that the site's own replace.
func (r *reader) listUnusedWind(list *unused.List, u *fileUse, inSite map[*plant.Climate]bool) {
	var left []string
	climates := append([]*plant.Climate{u.Climate}, u.climates...)
	for _, t := range u.Turbines {
		climates = append(climates, t.Climate)
		if t.Climate != nil && !inSite[t.Climate] && (u.Resource == nil || u.climates == nil) {
			left = append(left, t.Name)
		}
	}
	if left != nil {
		list.Add(u.path, "the climate of "+notes.JoinNames(left), "no turbine of the site takes it", true)
	}
	hasOwn := func(t plant.Turbine) bool { return len(cmp.Or(t.Climate, &plant.Climate{}).Sectors) > 1 }
	if u.Climate != nil && u.Climate == r.spec.Climate && !u.layout && len(r.spec.Turbines) > 0 &&
		!slices.ContainsFunc(r.spec.Turbines, func(t plant.Turbine) bool { return !hasOwn(t) }) {
		list.Add(u.path, "the climate", "every turbine has its own", true)
	}
	replaced := map[string]bool{}
	for name := range r.spec.Conditions {
		key, _ := climate.QuantityKey(name)
		replaced[climate.ConflictKey(key)] = true
	}
	for _, c := range climates {
		if c == nil || !inSite[c] {
			continue
		}
		for _, key := range slices.Sorted(maps.Keys(c.Conditions)) {
			if replaced[climate.ConflictKey(key)] {
				list.Add(u.path, key, "the site gives its own", true)
			}
		}
	}
}
