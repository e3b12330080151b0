package farm

import (
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/lifetime"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/internal/wake"
)

// NoIdling is the name by which a site leaves out the idling model that comes with a built-in model.
const NoIdling = "none"

// addIdling gives a machine the idling model that the site names, or else the one that comes with its model.
func (f *Farm) addIdling(m *Machine, source inputs.Source) (err error) {
	if !source.Given() {
		source.Name = m.Production.OwnIdling
	}
	if !source.Given() || source == (inputs.Source{Name: NoIdling}) {
		return nil
	}
	if m.idling, err = f.open(source); err != nil {
		return err
	}
	if m.idlingColumns, err = matchOutputs(m.Production, m.idling, "the idling model"); err != nil {
		return err
	}
	// The notice of a built-in idling model says what it lacks, and why.
	isOwn := source.Model == nil && source.Name == m.Production.OwnIdling
	if missing := missingSensors(m.idlingColumns); missing != nil && !isOwn {
		f.Log.Warn("the idling model lacks %s, so standstill does no damage there", notes.JoinNames(missing))
	}
	return nil
}

func missingSensors(columns []lifetime.Column) (names []string) {
	for _, c := range columns {
		if c.Index < 0 && c.Kind == features.DEL {
			names = append(names, c.Name)
		}
	}
	return names
}

// noteDowntime warns where downtime or stops lower the loads only because there is no idling model.
// Onshore that is near the truth, since no waves load a standing turbine.
func (f *Farm) noteDowntime(g *Group) {
	isStop := func(r wake.Restriction) bool { return r.Mode == wake.Stopped }
	hasStops := slices.ContainsFunc(g.Turbines, func(t int) bool {
		return slices.ContainsFunc(f.Layout.RestrictionsOf(t), isStop)
	})
	if g.Site.Idling != nil || !g.Machine.Offshore() || g.Site.Availability == 1 && !hasStops {
		return
	}
	bringsIdling := func(m *inputs.Model) bool { return m.OwnIdling != "" }
	advice := "give an idling_model"
	if model := g.Machine.Production; !bringsIdling(model) && model.SuchAs(bringsIdling) != "" {
		advice += ", or use a model that brings its own" + model.SuchAs(bringsIdling)
	}
	f.Log.Caveat("downtime and stops are taken as harmless, so they lower the loads here; "+
		"but offshore, waves can load an idling turbine's support more than a running one's: %s", advice)
}
