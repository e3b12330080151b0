package site

import (
	"maps"
	"slices"

	"github.com/load-response/lrm/fatigue"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/site/plant"
	"github.com/load-response/lrm/structure"
	"github.com/load-response/lrm/structure/foundation"
)

// A Site is everything that an assessment needs. It takes a model and a
// climate at least; without a layout it has one turbine.
type Site struct {
	plant.Plant
	// Machine serves every turbine, and Machines overrules parts of it for a
	// type of turbine. The plant's type of the empty name works likewise.
	Machine
	Machines map[string]Machine
	// InDiameters is true where the turbines' X and Y are in rotor diameters.
	InDiameters bool

	Lifetime fatigue.Lifetime
	// Availability is the share of the operating winds in which the turbine runs. Zero means 1.
	Availability float64
	// BinWidth, in m/s, sums over bins from cut-in, each taken at its centre.
	// Zero gives the converged integral.
	BinWidth float64
	// Distribution sums over the IEC distribution of turbulence, in place of its 90 % value.
	Distribution bool
	Wakes        WakeMethod
	// SkipRecords leaves out the record-by-record sum over a measured series.
	SkipRecords bool

	// Conditions overrule those of the climates, and yield to those of a turbine.
	// A key is a quantity, with values in the quantity's unit, or the name of a
	// model's input, with values in that input's unit.
	Conditions map[string]plant.Field
	// Overrides overrule all other conditions. [Site.Set] writes them.
	Overrides map[string]plant.Field
	// Details gives sensors, by name, a section and an S-N curve.
	Details map[string]Detail

	// Foundations holds foundations by name, for the machines that have a Structure.
	// Foundation names the one under turbines that name none; empty keeps the structure's own.
	Foundations map[string]*foundation.Foundation
	Foundation  string
	// FrequencyMargin is the share by which first frequencies should clear
	// the rotor's bands. Nil means [structure.DefaultMargin].
	FrequencyMargin *float64

	// Files lists the files that [Load] read.
	Files []string
}

// Inputs lists the files and the names of the models that the site's result depends on.
func (s *Site) Inputs() []string {
	inputs := slices.Clone(s.Files)
	for _, m := range append(slices.Collect(maps.Values(s.Machines)), s.Machine) {
		inputs = append(inputs, m.Model.Name, m.Idling.Name)
		if m.Structure != nil {
			inputs = append(inputs, m.Structure.Files...)
		}
	}
	return slices.DeleteFunc(inputs, func(name string) bool { return name == "" })
}

// A Machine is a turbine's load models and what it was designed for.
type Machine struct {
	Model Source
	// Idling gives the loads at standstill. Without it, standstill does no damage.
	Idling Source
	Design Design
	// Structure, if any, gives each turbine its first natural frequency.
	Structure *structure.Structure
}

// A Source is a model, or else the path or built-in name to open it by.
type Source struct {
	Name  string
	Model *models.Model
}

func (s Source) given() bool { return s.Name != "" || s.Model != nil }

// Design is the climate that a turbine was designed for. What it leaves out
// comes from the model, and then from the class.
type Design struct {
	// Class is an IEC class such as "IB", "S", or "none" for no load indices.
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

// Clone returns a copy on which [Site.Set], and changes to the turbines and to
// the site's own maps, leave the original alone. Models, climates and tables are shared.
func (s *Site) Clone() *Site {
	c := *s
	c.Turbines = slices.Clone(s.Turbines)
	c.Notes, c.Warnings, c.Files = slices.Clone(s.Notes), slices.Clone(s.Warnings), slices.Clone(s.Files)
	c.Types, c.Machines, c.Details = maps.Clone(s.Types), maps.Clone(s.Machines), maps.Clone(s.Details)
	c.Conditions, c.Overrides = maps.Clone(s.Conditions), maps.Clone(s.Overrides)
	c.Foundations = maps.Clone(s.Foundations)
	c.Design.Conditions = maps.Clone(s.Design.Conditions)
	return &c
}
