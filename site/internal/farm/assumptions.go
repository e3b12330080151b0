package farm

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/lifetime"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/internal/wake"
	"github.com/load-response/lrm/site/internal/windstat"
)

// noteAssumptions logs the assumptions of the sums.
func (f *Farm) noteAssumptions() {
	// With a climate for each turbine, the values of the conditions would fill pages.
	brief := len(f.Groups) > len(f.machines)
	for i, g := range f.Groups {
		g.noteOperation(&f.Log)
		g.noteClimate(&f.Log)
		g.noteTurbulence(&f.Log)
		if parts := g.Site.Production.Describe(); len(parts) > 0 && !brief {
			f.Log.Assume("Site: %s.", strings.Join(parts, ", "))
		}
		g.noteUnusedConditions(f.Spec.Overrides, &f.Log)
		if len(f.Turbines) > 1 {
			g.noteWakes(&f.Log)
		}
		if g.Design != nil && (!brief || len(g.Borrowed) == 0 || i == 0) {
			f.Log.Assume("%s", g.Machine.Basis.Describe(g.Design.Production))
		}
	}
}

func (g *Group) noteOperation(log *notes.Log) {
	c, model := g.Site, g.Machine.Production
	standstill := "standstill does no damage"
	if c.Idling != nil {
		standstill = "at other times " + c.Idling.Label + " gives the idling loads, without wakes"
	}
	available := ""
	if c.Availability < 1 {
		available = fmt.Sprintf(", for %.4g %% of that time", 100*c.Availability)
	}
	log.Assume("The turbine runs from %.4g to %.4g m/s%s; %s.", c.CutIn, c.CutOut, available, standstill)
	if c.BinWidth > 0 {
		log.Assume("Wind speeds are summed in bins of %g m/s from cut-in, each taken at its centre.", c.BinWidth)
	}
	if model.Convention.Aggregated {
		log.Assume("The rows of %s are already summed over seeds, so no correction for seed scatter is made.",
			model.Label)
	} else {
		log.Assume("The rows of %s are single seeds, "+
			"so its DELs are raised to the m-th power mean over the seed scatter.", model.Label)
	}
	if model.SimulatesWakes() && model.Output(features.Power) >= 0 {
		log.Assume("The power of %s contains the simulated wakes, so no gross annual energy is given.", model.Label)
	}
}

func (g *Group) noteClimate(log *notes.Log) {
	const leastOperating = 0.3 // of the time; less suggests a wrong unit or parameter
	model := g.Machine.Production
	hub, simulatedHub := g.Machine.HubHeight, model.Turbine.HubHeight
	switch height := cmp.Or(g.Climate.Height, hub); {
	case differs(height, simulatedHub):
		log.Caveat("the site's climate is for a hub height of %g m, but %s was made for %g m: "+
			"the climate is used as given", height, model.Label, simulatedHub)
	case differs(height, hub):
		log.Caveat("the site's climate is for a height of %g m, but its hub height is %g m: "+
			"the climate is used as given", height, hub)
	case height > 0 && hub == 0 && simulatedHub == 0:
		log.Caveat("the site's climate is for a height of %g m, and neither the site nor %s states a hub height, "+
			"so that is taken as the hub's; give turbine: {hub_height: ...}", height, model.Label)
	}
	if series := g.Climate.Series; series != nil && windstat.Days(series) < windstat.FullYear {
		log.Caveat("the loads are based on less than a year of measurements, and are not corrected to the long term")
	}
	if share := g.Site.Rose.Between(g.Site.CutIn, g.Site.CutOut); share < leastOperating {
		log.Warn("the wind lies between cut-in and cut-out for only %s of the time: check the climate",
			notes.Percent(share))
	}
	if slices.ContainsFunc(g.Climate.Sectors, climate.LooksSwapped) {
		log.Warn("a Weibull shape k is above 5 and above its scale a: are a and k swapped?")
	}
}

func (g *Group) noteTurbulence(log *notes.Log) {
	b := g.Site.Production
	t := b.Turbulence
	switch {
	case !b.HasTurbulence():
		log.Caveat("%s has no turbulence input, so the loads do not respond to the site's turbulence", b.Label)
		return
	case g.Site.Distribution:
		log.Assume("Turbulence is summed over the IEC Weibull distribution of iref.")
	case b.HasDistribution:
		log.Assume("The rows of %s contain the distribution of turbulence; "+
			"the site's turbulence selects among them by its 90 %% value.", b.Label)
	case t.Key == climate.IRef:
		log.Assume("Turbulence is the IEC 90 %% value of iref.")
	case t.DeviationKey != "":
		log.Assume("Turbulence is the 90 %% value: %s + %g %s.", t.Key, climate.Deviations90, t.DeviationKey)
	default:
		log.Assume("Turbulence is %s as given.", t.Key)
	}
	if t.Key != climate.IRef && t.DeviationKey == "" && g.Design != nil {
		log.Caveat("%s has no %[1]s_std, so a mean turbulence is compared with the design's 90 %% value "+
			"and the load index may be too low; give %[1]s_std, as in --set %[1]s_std=VALUE", t.Key)
	}
}

func (g *Group) noteUnusedConditions(overrides climate.Conditions, log *notes.Log) {
	b, idling := g.Site.Production, g.Site.Idling
	var unused []string
	for _, key := range slices.Sorted(maps.Keys(b.Conditions)) {
		if !b.Takes(key) && !climate.IsTurbulence(key) && (idling == nil || !idling.Takes(key)) {
			unused = append(unused, key)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(overrides)) {
		key, _ := climate.QuantityKey(name)
		// The depth and the frequency are used for the support, which has caveats of its own.
		if slices.Contains(unused, key) && key != climate.WaterDepth && key != climate.NaturalFrequency {
			log.Warn("%s is set, but %s has no such input, so the loads do not change", name, b.Label)
		}
	}
	if slices.Contains(unused, string(features.TurbulenceModel)) {
		log.Warn("turbulence_model chooses among a model's rows, and %s has no such input: "+
			"for the IEC distribution use turbulence: {model: weibull}, or --set turbulence.model=weibull", b.Label)
	}
	if len(unused) > 0 {
		log.Assume("%s has no input for %s, so the loads do not respond to that.", b.Label, notes.JoinNames(unused))
	}
}

func (g *Group) noteWakes(log *notes.Log) {
	b := g.Site.Production
	switch {
	case g.Site.Wakes == lifetime.NoWakes:
		log.Caveat("wakes are switched off: each turbine is taken as if it stood alone")
	case b.Has(inputs.FromWakeDirection):
		log.Assume("%s was trained on wake simulations, so no turbulence is added. "+
			"It is summed by direction, at the spacing and angle of the neighbour upwind; "+
			"where there is none, its widest trained spacing and angle represent the free wind.", b.Label)
	case b.Has(inputs.FromSpacing):
		log.Warn("%s was trained on wake simulations, so no turbulence is added: each turbine is evaluated at "+
			"the spacing of its nearest neighbour, as if it stood in the simulated layout and wind rose", b.Label)
	case b.Input(features.Spacing) >= 0:
		log.Caveat("the site gives a spacing, so %s is evaluated at that and the layout adds nothing; "+
			"remove it to use each turbine's own", b.Label)
	case b.SimulatesWakes():
		log.Caveat("the rows of %s already contain wakes and it has no spacing input, so the layout changes nothing",
			b.Label)
	case !b.HasTurbulence():
		log.Caveat("%s has no turbulence input, so wakes cannot be counted and the layout changes nothing", b.Label)
	default:
		method := "damage is summed direction by direction"
		if g.Site.Wakes == lifetime.Effective {
			method = "each sensor is evaluated at the effective turbulence of its Wöhler exponent"
		}
		log.Assume("Wakes add Frandsen's turbulence from the nearest turbine in each direction, "+
			"within %d D and over %g°; %s. They do not slow the wind, and there is no correction for large farms.",
			wake.Reach, wake.Width, method)
	}
}

// NoteEnergy warns of each model whose power cannot be converted to an annual energy.
func (f *Farm) NoteEnergy() {
	for _, m := range f.Models {
		if o := m.Output(features.Power); o >= 0 {
			if _, err := m.Outputs[o].Factor(); err != nil {
				f.Log.Warn("there is no annual energy, because %v", err)
			}
		}
	}
}

// NoteRecords logs the assumptions of the record-by-record sums, or why a series has none.
func (f *Farm) NoteRecords() {
	for _, g := range f.Groups {
		if b := g.Site.Production; g.Climate.Series != nil && b.HasDistribution && !g.Site.SkipRecords {
			f.Log.Warn("there is no record-by-record sum, because the rows of %s contain the distribution of "+
				"turbulence and a record has its own", b.Label)
		}
		if !g.SumsRecords() {
			continue
		}
		f.Log.Assume("The record-by-record sum takes the turbine as available throughout, " +
			"and gaps in the series as doing no damage.")
		if g.Climate.Series.Direction == nil && f.hasWakes() {
			f.Log.Warn("the series has no directions, " +
				"so its records are spread evenly around the compass for the wakes")
		}
	}
}
