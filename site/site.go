package site

import (
	"maps"
	"slices"

	"github.com/load-response/lrm/fatigue"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/site/internal/farm"
	"github.com/load-response/lrm/site/internal/iec"
	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/lifetime"
	"github.com/load-response/lrm/site/internal/sitefile"
	"github.com/load-response/lrm/site/internal/support"
	"github.com/load-response/lrm/site/plant"
	"github.com/load-response/lrm/structure"
	"github.com/load-response/lrm/structure/foundation"
)

// A Site is everything that an assessment needs. It must have a model and a
// climate. Without a layout it has one turbine.
type Site struct {
	plant.Plant
	// Machine applies to every turbine, and Machines overrules parts of it for a type
	// of turbine. In the same way, the entry of Types with the empty name applies to all.
	Machine
	Machines map[string]Machine
	// InDiameters is true if the turbines' X and Y are in rotor diameters.
	InDiameters bool

	Lifetime fatigue.Lifetime
	// Availability is the share of the time between cut-in and cut-out in which the turbine runs.
	// Zero means 1.
	Availability float64
	// BinWidth is the width in m/s of the speed bins, which start at cut-in and are each taken at their centre.
	// Zero gives the converged integral.
	BinWidth float64
	// Distribution sums over the IEC distribution of turbulence, in place of its 90 % value.
	Distribution bool
	Wakes        WakeMethod
	LargeFarm    LargeFarm
	// Terrain overrules the climates' correction for complex terrain.
	Terrain Terrain
	// Edition of IEC 61400-1, 3 or 4, sets the ranges of the checks. Zero means 4.
	Edition int
	// SectorManagement stops turbines, or changes their mode, in some directions and speeds.
	SectorManagement []SectorRule
	// Flow, if any, gives the wind at each turbine in place of lrm's wakes.
	Flow *Flow
	// SkipRecords leaves out the record-by-record sum over a measured series.
	SkipRecords bool
	// Energy asks for net energy.
	Energy EnergyOptions

	// Conditions overrule those of the climates, and a turbine's own overrule these.
	// A key is a quantity, with values in the quantity's unit, or the name of a
	// model's input, with values in that input's unit.
	Conditions map[string]plant.Field
	// Overrides overrule all other conditions. [Site.Set] writes them.
	Overrides map[string]plant.Field
	// Details gives sensors, by name, a section and an S-N curve.
	Details map[string]Detail

	// Foundations holds foundations by name, for the machines that have a Structure.
	// Foundation names the one for turbines that name none. If it is empty, the structure keeps its own.
	Foundations map[string]*foundation.Foundation
	Foundation  string
	// FrequencyMargin is the share by which first frequencies should clear
	// the rotor's bands. Nil means [structure.DefaultMargin].
	FrequencyMargin *float64

	// Optimize matters only to an optimizer.
	Optimize Optimize

	// Files lists the files that [Load] read.
	Files []string
}

// spec returns the site as the internal packages take it. It shares the site's slices and most of its maps.
func (s *Site) spec() *farm.Spec {
	return &farm.Spec{
		Plant:       s.Plant,
		Machine:     s.Machine.spec(),
		Machines:    convertValues(s.Machines, Machine.spec),
		InDiameters: s.InDiameters,
		Sum: lifetime.Options{
			Lifetime:     s.Lifetime,
			Availability: s.Availability,
			BinWidth:     s.BinWidth,
			Distribution: s.Distribution,
			Wakes:        lifetime.WakeMethod(s.Wakes),
			LargeFarm:    lifetime.LargeFarm(s.LargeFarm),
			SkipRecords:  s.SkipRecords,
		},
		Edition:          iec.Edition(s.Edition),
		Terrain:          iec.Terrain(s.Terrain),
		SectorManagement: convertItems(s.SectorManagement, SectorRule.spec),
		Flow:             (*farm.Flow)(s.Flow),
		Energy:           farm.EnergyOptions(s.Energy),
		Support: support.Options{
			Foundations:     s.Foundations,
			Foundation:      s.Foundation,
			FrequencyMargin: s.FrequencyMargin,
		},
		Conditions: s.Conditions,
		Overrides:  s.Overrides,
		Details:    convertValues(s.Details, func(d Detail) farm.Detail { return farm.Detail(d) }),
		Files:      s.Files,
		Optimize:   farm.Optimize(s.Optimize),
	}
}

// fromSpec is the inverse of [Site.spec].
func fromSpec(s *farm.Spec) *Site {
	return &Site{
		Plant:            s.Plant,
		Machine:          machineFromSpec(s.Machine),
		Machines:         convertValues(s.Machines, machineFromSpec),
		InDiameters:      s.InDiameters,
		Lifetime:         s.Sum.Lifetime,
		Availability:     s.Sum.Availability,
		BinWidth:         s.Sum.BinWidth,
		Distribution:     s.Sum.Distribution,
		Wakes:            WakeMethod(s.Sum.Wakes),
		LargeFarm:        LargeFarm(s.Sum.LargeFarm),
		Edition:          int(s.Edition),
		Terrain:          Terrain(s.Terrain),
		SectorManagement: convertItems(s.SectorManagement, ruleFromSpec),
		Flow:             (*Flow)(s.Flow),
		SkipRecords:      s.Sum.SkipRecords,
		Energy:           EnergyOptions(s.Energy),
		Conditions:       s.Conditions,
		Overrides:        s.Overrides,
		Details:          convertValues(s.Details, func(d farm.Detail) Detail { return Detail(d) }),
		Foundations:      s.Support.Foundations,
		Foundation:       s.Support.Foundation,
		FrequencyMargin:  s.Support.FrequencyMargin,
		Files:            s.Files,
		Optimize:         Optimize(s.Optimize),
	}
}

func convertValues[A, B any](from map[string]A, convert func(A) B) map[string]B {
	if from == nil {
		return nil
	}
	to := make(map[string]B, len(from))
	for key, value := range from {
		to[key] = convert(value)
	}
	return to
}

func convertItems[A, B any](from []A, convert func(A) B) (to []B) {
	for _, item := range from {
		to = append(to, convert(item))
	}
	return to
}

// prepare checks the site and opens its models.
func (s *Site) prepare() (*farm.Farm, error) { return farm.New(s.spec(), sitefile.SettingKeys()) }

// Inputs lists the files and the names of the models that the site's result depends on.
func (s *Site) Inputs() []string {
	names := slices.Clone(s.Files)
	for _, m := range append(slices.Collect(maps.Values(s.Machines)), s.Machine) {
		names = append(names, m.Model.Name, m.Idling.Name)
		if m.Structure != nil {
			names = append(names, m.Structure.Files...)
		}
	}
	for _, rule := range s.SectorManagement {
		names = append(names, rule.Model.Name)
	}
	return slices.DeleteFunc(names, func(name string) bool { return name == "" })
}

// A Machine is a turbine's load models and what it was designed for.
type Machine struct {
	Model Source
	// Idling gives the loads at standstill. By default it is the one that comes with a built-in
	// model, which the name "none" leaves out. Without any, standstill does no damage.
	Idling Source
	Design Design
	// Structure, if any, gives each turbine its first natural frequency.
	Structure *structure.Structure
}

func (m Machine) spec() farm.MachineSpec {
	return farm.MachineSpec{
		Model:     inputs.Source(m.Model),
		Idling:    inputs.Source(m.Idling),
		Design:    iec.Design(m.Design),
		Structure: m.Structure,
	}
}

func machineFromSpec(m farm.MachineSpec) Machine {
	return Machine{Model: Source(m.Model), Idling: Source(m.Idling), Design: Design(m.Design), Structure: m.Structure}
}

// A Source is a model, or else the path or built-in name to open it by.
type Source struct {
	Name  string
	Model *models.Model
}

// Design is the climate that a turbine was designed for. A field that is zero
// comes from the model, and then from the class.
type Design struct {
	// Class is an IEC class such as "IB" or "IB,T", "S", or "none" for no load indices.
	Class    string
	Years    float64
	Offshore *bool
	// VAve and VRef, in m/s, and the Weibull shape K describe the wind of class S.
	VAve, VRef, K float64
	// Conditions take the same keys as a site's, turbulence included.
	Conditions map[string]plant.Field
}

// A Detail turns a sensor's moment into fatigue damage.
type Detail struct {
	Section fatigue.Section
	Curve   fatigue.Curve
}

// A WakeMethod says how the neighbours' wakes enter the loads.
type WakeMethod string

// The wake methods. The empty one is ByDirection.
const (
	// ByDirection sums the damage direction by direction.
	ByDirection WakeMethod = "direction"
	// Effective evaluates the model at the IEC effective turbulence of each Wöhler exponent.
	Effective WakeMethod = "effective"
	// NoWakes takes every turbine as if it stood alone.
	NoWakes WakeMethod = "none"
)

// A LargeFarm says when the extra turbulence deep inside a large farm counts.
type LargeFarm string

// The choices. The empty one is LargeFarmAuto.
const (
	// LargeFarmAuto applies it to the turbines and directions for which IEC 61400-1 asks for it.
	LargeFarmAuto LargeFarm = "auto"
	// LargeFarmOn applies it to every turbine, in every direction without a near wake.
	LargeFarmOn LargeFarm = "on"
	// LargeFarmOff leaves it out.
	LargeFarmOff LargeFarm = "off"
)

// Terrain gives the factor C_CT on the ambient turbulence in complex terrain.
// CCT overrules the ratios, and those overrule the complexity.
type Terrain struct {
	// Complexity is none, low, medium or high; or complex, if the degree is not known.
	Complexity string
	CCT        float64
	// Lateral and Upward are the standard deviations of those components of the wind, divided by the longitudinal one.
	Lateral, Upward float64
}

// Clone returns a copy that can be changed without changing the original: with
// [Site.Set], or in its turbines and its own maps. Models, climates and tables are shared.
func (s *Site) Clone() *Site {
	c := *s
	c.Turbines = slices.Clone(s.Turbines)
	c.Neighbours = slices.Clone(s.Neighbours)
	c.Notes = slices.Clone(s.Notes)
	c.Warnings = slices.Clone(s.Warnings)
	c.Caveats = slices.Clone(s.Caveats)
	c.Doubts = slices.Clone(s.Doubts)
	c.Unused = slices.Clone(s.Unused)
	c.SectorManagement = slices.Clone(s.SectorManagement)
	c.Files = slices.Clone(s.Files)
	c.Optimize.Limits, c.Optimize.Fixed = maps.Clone(s.Optimize.Limits), slices.Clone(s.Optimize.Fixed)
	c.Types = maps.Clone(s.Types)
	c.Machines = maps.Clone(s.Machines)
	c.Details = maps.Clone(s.Details)
	c.Conditions = maps.Clone(s.Conditions)
	c.Overrides = maps.Clone(s.Overrides)
	c.Foundations = maps.Clone(s.Foundations)
	c.Design.Conditions = maps.Clone(s.Design.Conditions)
	return &c
}
