package site

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
)

// shortSeries is the number of days below which a series is too short to give a plain verdict.
const shortSeries = 330

// stateAssumptions records what the sums will rest on.
func (p *plan) stateAssumptions() {
	// With a climate for each turbine, the values would fill pages.
	brief := len(p.settings) > len(p.machines)
	for _, s := range p.settings {
		s.stateOperation()
		s.stateTurbulence()
		s.stateConditions(brief)
		if len(p.turbines) > 1 {
			s.stateWakes()
		}
		if b := s.machine.basis; b != nil && (!brief || len(s.borrowed) == 0 || s == p.settings[0]) {
			p.assume("%s", b.describe(s.design.production))
		}
	}
}

func (s *setting) stateOperation() {
	p, m, r := s.plan, s.machine, s.machine.production
	standstill := "standstill does no damage"
	if m.idling != nil {
		standstill = "at other times " + m.idling.name + " gives the idling loads, without wakes"
	}
	available := ""
	if p.availability < 1 {
		available = fmt.Sprintf(", for %.4g %% of that time", 100*p.availability)
	}
	p.assume("The turbine runs from %.4g to %.4g m/s%s; %s.", m.CutIn, m.CutOut, available, standstill)
	if width := p.site.BinWidth; width > 0 {
		p.assume("Wind speeds are summed in bins of %g m/s from cut-in, each taken at its centre.", width)
	}
	if r.Convention.Aggregated {
		p.assume("The rows of %s are already summed over seeds, so no correction for seed scatter is made.", r.name)
	} else {
		p.assume("The rows of %s are single seeds, so its DELs are raised to the m-th power mean over the seed scatter.", r.name)
	}
	if differs(s.height(), r.Turbine.HubHeight) {
		p.caveat("the site's climate holds at a hub height of %g m, but %s was made for %g m: the climate is taken as given", s.height(), r.name, r.Turbine.HubHeight)
	} else if differs(s.height(), m.HubHeight) {
		p.caveat("the site's climate holds at %g m, but its hub height is %g m: the climate is taken as given", s.height(), m.HubHeight)
	} else if s.height() > 0 && m.HubHeight == 0 && r.Turbine.HubHeight == 0 {
		p.caveat("the site's climate holds at %g m, and neither the site nor %s states a hub height, so it is taken as the hub's; give turbine: {hub_height: ...}", s.height(), r.name)
	}
	if series := s.climate.Series; series != nil && series.Step.Hours()*float64(len(series.Speed)) < 24*shortSeries {
		p.caveat("the loads rest on less than a year of measurements, and are not corrected to the long term")
	}
	if r.simulatesWakes() && r.output(features.Power) >= 0 {
		p.assume("The power of %s contains the simulated wakes, so no gross annual energy is given.", r.name)
	}
	if share := s.rose.between(m.CutIn, m.CutOut); share < 0.3 {
		p.warn("the wind lies between cut-in and cut-out for only %s of the time: check the climate", percent(share))
	}
	if slices.ContainsFunc(s.climate.Sectors, swappedWeibull) {
		p.warn("a Weibull shape k is above 5 and above its scale a: are a and k swapped?")
	}
}

func (s *setting) stateTurbulence() {
	p, b := s.plan, s.production
	switch t := b.turbulence; {
	case !b.hasTurbulence():
		p.caveat("%s has no turbulence input, so the loads do not respond to the site's turbulence", b.name)
	case p.site.Distribution:
		p.assume("Turbulence is summed over the IEC Weibull distribution of iref.")
	case b.summed:
		p.assume("The rows of %s contain the distribution of turbulence; the site's turbulence selects among them by its 90 %% value.", b.name)
	case t.key == keyIRef:
		p.assume("Turbulence is the IEC 90 %% value of iref.")
	case t.deviationKey != "":
		p.assume("Turbulence is the 90 %% value: %s + %g %s.", t.key, deviations90, t.deviationKey)
	default:
		p.assume("Turbulence is %s as given.", t.key)
	}
	if t := b.turbulence; b.hasTurbulence() && t.key != keyIRef && t.deviationKey == "" && s.machine.basis != nil {
		p.caveat("%s has no %[1]s_std, so a mean turbulence is set against the design's 90 %% value and the load index may be too low; give %[1]s_std, as in --set %[1]s_std=VALUE", t.key)
	}
}

func (s *setting) stateConditions(brief bool) {
	p, b := s.plan, s.production
	if parts := b.describe(); len(parts) > 0 && !brief {
		p.assume("Site: %s.", strings.Join(parts, ", "))
	}
	var unused []string
	for _, key := range slices.Sorted(maps.Keys(b.resolved)) {
		if !b.takes(key) && !isTurbulence(key) && (s.idling == nil || !s.idling.takes(key)) {
			unused = append(unused, key)
		}
	}
	for _, name := range slices.Sorted(maps.Keys(p.site.Overrides)) {
		if key, _ := quantityKey(name); slices.Contains(unused, key) && key != keyDepth && key != keyFrequency {
			p.warn("%s is set, but %s has no such input, so the loads do not change", name, b.name)
		}
	}
	if slices.Contains(unused, string(features.TurbulenceModel)) {
		p.warn("turbulence_model chooses among a model's rows, and %s has no such input: for the IEC distribution use turbulence: {model: weibull}, or --set turbulence.model=weibull", b.name)
	}
	if len(unused) > 0 {
		p.assume("%s has no input for %s, so the loads do not respond to that.", b.name, some(unused))
	}
}

func (s *setting) stateWakes() {
	p, b := s.plan, s.production
	switch {
	case !p.wakes:
		p.caveat("wakes are switched off: each turbine is taken as if it stood alone")
	case slices.Contains(b.roles, fromWakeDirection):
		p.assume("%s was trained on wake simulations, so no turbulence is added. It is summed by direction, at the spacing and angle of the neighbour upwind; "+
			"where there is none, its widest trained spacing and angle stand for the free wind.", b.name)
	case slices.Contains(b.roles, fromSpacing):
		p.warn("%s was trained on wake simulations, so no turbulence is added: each turbine is evaluated at the spacing of its nearest neighbour, "+
			"as if it stood in the simulated layout and wind rose", b.name)
	case b.input(features.Spacing) >= 0:
		p.caveat("the site gives a spacing, so %s is evaluated at that and the layout adds nothing; remove it to use each turbine's own", b.name)
	case b.simulatesWakes():
		p.caveat("the rows of %s already contain wakes and it has no spacing input, so the layout changes nothing", b.name)
	case !b.hasTurbulence():
		p.caveat("%s has no turbulence input, so wakes cannot be counted and the layout changes nothing", b.name)
	default:
		method := "damage is summed direction by direction"
		if p.site.Wakes == Effective {
			method = "each sensor is evaluated at the effective turbulence of its Wöhler exponent"
		}
		p.assume("Wakes add Frandsen's turbulence from the nearest turbine in each direction, within %d D and over %g°; %s. "+
			"They do not slow the wind, and there is no correction for large farms.", wakeReach, wakeWidth, method)
	}
}
