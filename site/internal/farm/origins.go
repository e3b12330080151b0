package farm

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/lifetime"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/plant"
)

// An Origin says where one value of an assessment comes from. Its fields are those of site.Origin.
type Origin struct {
	Name     string
	Design   bool
	Value    string
	Origin   plant.Origin
	Coverage float64
	Note     string
}

// A table is extrapolated if it lacks this share of the time, and gets a note from a tenth of that.
const extrapolatedShare = 0.01

type origins []Origin

func (all *origins) add(name, value string, source plant.Source) {
	origin := cmp.Or(source.Origin, plant.Given)
	*all = append(*all, Origin{Name: name, Value: value, Origin: origin, Coverage: source.Coverage, Note: source.Note})
}

// Origins lists the values that a group's result rests on: the site's, and then the design's.
func (f *Farm) Origins(g *Group) []Origin {
	var all origins
	all.addWind(g)
	all.addConditions(g.Site)
	all.addOperation(f, g)
	if g.Design == nil {
		return all
	}
	site := len(all)
	class, years := g.Machine.Basis.Sources()
	all.add("class", g.Machine.Basis.Class, class)
	all.add("years", notes.Value(g.Machine.Basis.Years, ""), years)
	all.addConditions(g.Design)
	if g.Machine.changesSpeeds() {
		all.add("cut_in, cut_out", operatingRange(g.Site), plant.Source{Origin: plant.Borrowed, Note: "from the site"})
	}
	for i := site; i < len(all); i++ {
		all[i].Design = true
	}
	return all
}

func (all *origins) addWind(g *Group) {
	c := g.Climate
	speed := c.SpeedSource
	if c.HeightUnknown {
		speed.Note = strings.TrimSuffix("at an unknown height; "+speed.Note, "; ")
	}
	all.add("mean wind", notes.Value(g.Site.Rose.MeanSpeed(), "m/s"), speed)
	if g.HasRose {
		all.add("wind rose", fmt.Sprint(len(c.Sectors), " sectors"), c.RoseSource)
	} else {
		all.add("wind rose", "all directions alike", plant.Source{Origin: plant.Defaulted})
	}
	if c.V50 > 0 {
		all.add("v50", notes.Value(c.V50, "m/s"), c.V50Source)
	}
	if !c.ExtremeTI.IsZero() {
		all.add("extreme ti", notes.Field(c.ExtremeTI, ""), c.ExtremeTI.Source)
	}
	if c.CCT > 0 {
		all.add("c_ct", notes.Value(c.CCT, ""), g.cctSource)
	} else if !g.Machine.Offshore() && g.Site.Production.HasTurbulence() {
		all.add("c_ct", "1", plant.Source{Origin: plant.Defaulted, Note: "the terrain is taken as not complex"})
	}
}

// addConditions adds each condition that reaches one of a case's models.
func (all *origins) addConditions(c *lifetime.Case) {
	var seen []string
	add := func(key, unit string, field plant.Field) {
		if key == "" || slices.Contains(seen, key) {
			return
		}
		seen = append(seen, key)
		source := field.Source
		share := c.UnknownShare(key, field)
		if climate.IsStated(field) && share > extrapolatedShare/10 {
			lack := fmt.Sprintf("it has no value at the speeds of %s of the time", notes.Percent(share))
			source.Note = strings.TrimPrefix(source.Note+"; "+lack, "; ")
			if share > extrapolatedShare {
				source.Origin = plant.Extrapolated
			}
		}
		all.add(key, notes.Field(field, unit), source)
	}
	for _, b := range c.Bindings() {
		for i, role := range b.Roles {
			switch t := b.Turbulence; role {
			case inputs.FromCondition:
				add(b.Key(i), b.Unit(i), b.Conditions[b.Key(i)])
			case inputs.FromTurbulence:
				add(t.Key, features.Quantity(t.Key).Unit(), t.Level)
				add(t.DeviationKey, "", t.Deviation)
				if t.Key != climate.IRef && t.DeviationKey == "" {
					none := plant.Field{Value: []float64{0}, Source: plant.Source{Origin: plant.Defaulted}}
					add(t.Key+"_std", "", none)
				}
			}
		}
	}
}

func (all *origins) addOperation(f *Farm, g *Group) {
	m, given := g.Machine, f.Spec.Sum
	// source is that of a value which the site may state, or else the model, or else nobody.
	source := func(bySite, byModel bool) plant.Source {
		switch {
		case bySite:
			return plant.Source{}
		case byModel:
			return plant.Source{Note: "stored in the model"}
		}
		return plant.Source{Origin: plant.Defaulted}
	}
	simulated := m.Production.Turbine
	all.add("lifetime", notes.Value(f.Options.Lifetime.Years, "years"), source(given.Lifetime.Years != 0, false))
	all.add("availability", notes.Value(100*f.Options.Availability, "%"), source(given.Availability != 0, false))
	all.add("cut_in, cut_out", operatingRange(g.Site), source(m.stated.CutIn != 0 && m.stated.CutOut != 0,
		m.stated.CutIn+simulated.CutIn != 0 && m.stated.CutOut+simulated.CutOut != 0))
	if hub := m.Hub(); hub > 0 {
		all.add("hub_height", notes.Value(hub, "m"), source(m.stated.HubHeight != 0, true))
	}
	if g.Site.Thrust == nil {
		return
	}
	all.add("diameter", notes.Value(m.Diameter, "m"), source(m.stated.Diameter != 0, true))
	curve, from := g.Site.Thrust[g.Site.Type].Field, source(!m.stated.CT.IsZero(), true)
	if m.CT.IsZero() {
		from = curve.Source
	}
	all.add("ct", notes.Field(curve, ""), from)
}

func operatingRange(c *lifetime.Case) string {
	return fmt.Sprintf("%.4g to %.4g m/s", c.CutIn, c.CutOut)
}

// changesSpeeds reports whether the site gives the turbine another cut-in or cut-out than its model has.
func (m *Machine) changesSpeeds() bool {
	simulated := m.Production.Turbine
	return differs(m.stated.CutIn, simulated.CutIn) || differs(m.stated.CutOut, simulated.CutOut)
}
