package farm

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/iec"
	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/lifetime"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/internal/wake"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// noteAssumptions logs the assumptions of the sums.
func (f *Farm) noteAssumptions() {
	if f.Spec.energyOnly {
		f.noteWithoutLoads()
		return
	}
	// With a climate for each turbine, the values of the conditions would fill pages.
	machines := map[*Machine]bool{}
	for _, g := range f.Groups {
		machines[g.Machine] = true
	}
	brief := len(f.Groups) > len(machines)
	for i, g := range f.Groups {
		g.noteOperation(&f.Log)
		f.noteDowntime(g)
		g.noteClimate(&f.Log)
		g.noteTurbulence(&f.Log)
		if parts := g.Site.Production.Describe(); len(parts) > 0 && !brief {
			f.Log.Assume("Site: %s.", strings.Join(parts, ", "))
		}
		g.noteWaves(&f.Log)
		f.findUnusedConditions(g)
		if f.Positions() > 1 && !f.FlowAddsTurbulence() {
			g.noteWakes(&f.Log)
		}
		if g.Site.InFlow && !g.HasRose {
			f.Log.Caveat(noRose)
		}
		if g.Design != nil && (!brief || len(g.Borrowed) == 0 || i == 0) {
			f.Log.Assume("%s", g.Machine.Basis.Describe(g.Design.Production))
		}
		if g.Design != nil && g.Machine.changesSpeeds() {
			f.Log.Caveat("the design loads take the site's cut-in and cut-out, %s, in place of those of %s, "+
				"so the load index does not show that change; sector_management stops a turbine at the site only",
				operatingRange(g.Site), g.Machine.Production.Label)
		}
	}
	f.noteUnusedInFiles()
	f.noteFarNeighbours()
	f.noteLargeFarm()
	f.noteManagement()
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
	if c.Idling != nil && c.Idling.Hold != (inputs.Hold{}) {
		log.Assume("In calms, and in storms of under an hour a year, the idling model's wind is held within its " +
			"training domain.")
	}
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
	statesPower := !g.Machine.Power.IsZero() && g.Machine.Power.File == nil
	if model.SimulatesWakes() && model.Output(features.Power) >= 0 && !statesPower {
		log.Assume("The power of %s contains the simulated wakes, so no gross annual energy is given.", model.Label)
	}
}

func (g *Group) noteHeight(log *notes.Log) {
	c := g.Climate
	// The reader of a series has its own caveat.
	switch hub := g.Machine.Hub(); {
	case c.HeightUnknown && c.Coverage == nil:
		log.Caveat("the wind's file states no height, so its wind is taken as that at the hub")
	case c.Height > 0 && hub == 0:
		log.Caveat("the site's climate is for a height of %g m, and neither the site nor %s states a hub height, "+
			"so that is taken as the hub's; give turbine: {hub_height: ...}", c.Height, g.Machine.Production.Label)
	}
}

func (g *Group) noteClimate(log *notes.Log) {
	c := g.Climate
	g.noteHeight(log)
	if c.Constant {
		log.Caveat("the wind has one constant speed, so the loads are not those of a real climate; " +
			"for them, each direction is spread over its sector")
	}
	if series := c.Series; series != nil && c.Coverage == nil && windstat.Days(series) < windstat.FullYear {
		log.Caveat("the loads are based on less than a year of measurements, and are not corrected to the long term")
	}
	if c.V50 == 0 && c.V50Source.Note != "" {
		log.Assume("There is no V50: %s.", strings.TrimSuffix(c.V50Source.Note, "."))
	}
	if c.CCT > 0 && c.CCT != 1 {
		log.Assume("For complex terrain the ambient turbulence is multiplied by C_CT, before wakes are added.")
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
	// A model's notice speaks of nominal turbulence.
	switch b.Convention.Turbulence {
	case models.Realised:
		log.Assume("The turbulence of %s is the realised one, as a mast measures it.", b.Label)
	case "":
		log.Assume("%s does not state whether its turbulence is realised or nominal. "+
			"If it is nominal, the loads for a measured one are on the low side.", b.Label)
	}
	if t.Key != climate.IRef && t.DeviationKey == "" && g.Design != nil {
		log.Caveat("%s has no %[1]s_std, so a mean turbulence is compared with the design's 90 %% value "+
			"and the load index may be too low; give %[1]s_std, as in --set %[1]s_std=VALUE", t.Key)
	}
}

func (g *Group) noteWaves(log *notes.Log) {
	b := g.Site.Production
	var tables []string
	for _, i := range b.Distributed {
		table := cmp.Or(b.Conditions[b.Key(i)].Source.Note, "the cells of "+b.Key(i))
		if !slices.Contains(tables, table) {
			tables = append(tables, table)
		}
	}
	if tables != nil {
		log.Assume("Damage is summed over %s. The site's wind gives the time at each speed.",
			strings.Join(tables, "; and independently over "))
	}
	design := g.DesignValue(climate.WaveMisalignment)
	if design != nil && design.Source.Note == iec.StoredInModel && b.Takes(climate.WaveMisalignment) &&
		isAligned(*design) && !isAligned(b.Conditions[climate.WaveMisalignment]) {
		log.Caveat("the design of %s has the waves along the wind, so crossing waves raise the side-side load indices "+
			"steeply; if your support was designed for them, give design: {conditions: {wave_misalignment: ...}}",
			b.Label)
	}
}

func isAligned(misalignment plant.Field) bool {
	return !slices.ContainsFunc(misalignment.Value, func(angle float64) bool { return math.Mod(angle, 180) != 0 })
}

const noRose = "there is no wind rose, so the wind and the wakes come from all directions alike"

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
		slowing := " They do not slow the wind."
		if g.Site.InFlow {
			slowing = ""
		}
		log.Assume("Wakes add Frandsen's turbulence from the nearest turbine in each direction, "+
			"within %d D and over %g°; %s.%s",
			wake.Reach, wake.Width, method, slowing)
	}
	if !g.HasRose && (g.Site.Thrust != nil || b.Has(inputs.FromWakeDirection)) {
		log.Caveat(noRose)
	}
	const usualSectors = 8
	if n := len(g.Site.Rose); n < usualSectors && g.Site.Thrust != nil {
		log.Assume("The wind is even within each of the rose's %d sectors. "+
			"A finer rose could put more of it in a wake.", n)
	}
}

func (f *Farm) noteLargeFarm() {
	large := f.Layout.LargeFarm
	if f.Options.LargeFarm == lifetime.LargeFarmOff && f.hasWakes() {
		large = f.LayoutWithWakes().LargeFarm
	}
	var count int
	for t := range f.Turbines {
		if large != nil && large.Applies(t) && f.Turbines[t].Group.Site.Thrust != nil {
			count++
		}
	}
	switch {
	case count == 0 && f.Options.LargeFarm == lifetime.LargeFarmOn:
		f.Log.Warn("large_farm is on, but no wakes add turbulence here, so the loads do not change")
	case count == 0:
	case f.Options.LargeFarm == lifetime.LargeFarmOff:
		f.Log.Caveat("large_farm is off, although the turbulence of a large farm applies to %d of the %d turbines",
			count, len(f.Turbines))
	case large.Always:
		f.Log.Assume("All turbines meet the turbulence of a large farm, in every direction without a near wake.")
	default:
		f.Log.Assume("%d of the %d turbines meet the turbulence of a large farm, "+
			"in the directions that have no near wake and more than %d turbines upwind. "+
			"In a row that is closer than %d D, one turbine upwind is enough.",
			count, len(f.Turbines), wake.LargeFarmDepth-1, wake.CloseRowSpacing)
	}
}

func (f *Farm) noteManagement() {
	if f.speedCuts == nil {
		return
	}
	f.Log.Caveat("sector management is taken as exact, and the loads of its starts, stops and changes of mode " +
		"are not counted")
	if f.FlowAddsTurbulence() {
		return
	}
	f.Log.Assume("A stopped turbine casts no wake of its own. The turbulence of a large farm, " +
		"and wakes that a model's simulations contain, stay as they are.")
}

// NoteOutputs names the outputs that are damages, and warns of a power that gives no annual energy.
func (f *Farm) NoteOutputs() {
	for _, m := range f.Models {
		for _, out := range m.Outputs {
			if out.DamageOver > 0 {
				f.Log.Caveat("%s is a damage and no DEL: its value is the sum over the lifetime of a damage per %g s, "+
					"and its load index is a ratio of damages", out.Name, out.DamageOver)
			}
		}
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
		if g.Climate.Series != nil && g.Site.InFlow && !g.Site.SkipRecords {
			f.Log.Warn("there is no record-by-record sum, because that cannot take the speeds of a flow")
		}
		if !g.SumsRecords() {
			continue
		}
		f.Log.Assume("The record-by-record sum takes the turbine as available throughout, " +
			"and gaps in the series as doing no damage.")
		if g.Site.Production.Distributed != nil {
			f.Log.Assume("The records have no waves, so they take the cells of the waves' distribution in turn, " +
				"each for its share.")
		}
		if g.Climate.Series.Direction == nil && f.hasWakes() {
			f.Log.Warn("the series has no directions, " +
				"so its records are spread evenly around the compass for the wakes")
		}
	}
}
