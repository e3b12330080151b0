package site

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/sitefile"
	"github.com/load-response/lrm/site/plant"
)

// Set changes one thing about the site, for every turbine, with the value
// written as in site.yaml. The key is a condition, by quantity or by input
// name, or a setting as the command's --set takes it, such as lifetime.years.
func (s *Site) Set(key, value string) error {
	key, value = strings.TrimSpace(key), strings.TrimSpace(value)
	var err error
	if set, ok := setters[key]; ok && value != "" {
		err = set(s, value)
	} else {
		err = s.setCondition(key, value)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", key, err)
	}
	return nil
}

// setters hold the keys of [Site.Set] that are not conditions.
var setters = map[string]func(*Site, string) error{
	"model":        func(s *Site, name string) error { s.setModel(name); return nil },
	"idling_model": func(s *Site, name string) error { s.Idling = Source{Name: name}; return nil },
	"design_class": (*Site).setClass,
	"design.class": (*Site).setClass,
	"design.offshore": func(s *Site, text string) error {
		offshore, err := strconv.ParseBool(text)
		if err != nil {
			return errors.New("use true or false")
		}
		s.eachDesign(func(d *Design) { d.Offshore = &offshore })
		return nil
	},
	"structure":        (*Site).setStructure,
	"foundation":       (*Site).setFoundation,
	"frequency_margin": (*Site).setFrequencyMargin,
	"turbulence.model": (*Site).setTurbulenceModel,
	"wakes":            func(s *Site, method string) error { s.Wakes = WakeMethod(strings.ToLower(method)); return nil },

	"availability":       number(func(s *Site, v float64) { s.Availability = v }),
	"lifetime.years":     number(func(s *Site, v float64) { s.Lifetime.Years = v }),
	"lifetime.n_eq":      number(func(s *Site, v float64) { s.Lifetime.Cycles = v }),
	"design.years":       number(func(s *Site, v float64) { s.eachDesign(func(d *Design) { d.Years = v }) }),
	"design.v_ave":       number(func(s *Site, v float64) { s.eachDesign(func(d *Design) { d.VAve = v }) }),
	"design.v_ref":       number(func(s *Site, v float64) { s.eachDesign(func(d *Design) { d.VRef = v }) }),
	"wind.bin_width":     number(func(s *Site, v float64) { s.BinWidth = v }),
	"wind.v50":           number(func(s *Site, v float64) { s.eachClimate(func(c *plant.Climate) { c.V50 = v }) }),
	"wind.weibull.a":     weibull(func(sector *plant.Sector, v float64) { sector.A = v }),
	"wind.weibull.k":     weibull(func(sector *plant.Sector, v float64) { sector.K = v }),
	"turbine.diameter":   number(func(s *Site, v float64) { s.overruleTypes(plant.Type{Diameter: v}) }),
	"turbine.hub_height": number(func(s *Site, v float64) { s.overruleTypes(plant.Type{HubHeight: v}) }),
	"turbine.cut_in":     number(func(s *Site, v float64) { s.overruleTypes(plant.Type{CutIn: v}) }),
	"turbine.cut_out":    number(func(s *Site, v float64) { s.overruleTypes(plant.Type{CutOut: v}) }),
	"turbine.ct":         number(func(s *Site, v float64) { s.overruleTypes(plant.Type{CT: plant.Constant(v)}) }),
}

func number(set func(*Site, float64)) func(*Site, string) error {
	return func(s *Site, text string) error {
		v, err := table.ParseNumber(text)
		if err != nil || v <= 0 {
			return fmt.Errorf("%q is not a number above 0", text)
		}
		set(s, v)
		return nil
	}
}

// weibull sets a parameter in every sector.
func weibull(set func(*plant.Sector, float64)) func(*Site, string) error {
	return func(s *Site, text string) error {
		histogram := false
		err := number(func(s *Site, v float64) {
			s.eachClimate(func(c *plant.Climate) {
				c.Sectors = slices.Clone(c.Sectors)
				for i := range c.Sectors {
					set(&c.Sectors[i], v)
					histogram = histogram || len(c.Sectors[i].Shares) > 0
				}
			})
		})(s, text)
		if histogram {
			return errors.New("the site's wind is a frequency table, which has no Weibull parameters")
		}
		return err
	}
}

func (s *Site) setModel(name string) {
	s.Model = Source{Name: name}
	for _, kind := range slices.Sorted(maps.Keys(s.Machines)) {
		if s.Machines[kind].Model.given() {
			s.Warnings = append(s.Warnings, fmt.Sprintf("the type %s keeps its own model, in place of %s", kind, name))
		}
	}
}

func (s *Site) setClass(class string) error {
	name, _, _, err := parseClass(class)
	if err != nil {
		return err
	}
	s.eachDesign(func(d *Design) {
		// A standard class brings its own wind and turbulence.
		if name != classS && d.Class != "" && !sameClass(d.Class, class) {
			d.VAve, d.VRef, d.K, d.Conditions = 0, 0, 0, withoutTurbulence(d.Conditions)
		}
		d.Class = class
	})
	return nil
}

func (s *Site) setTurbulenceModel(name string) error {
	switch strings.ToLower(name) {
	case "", "p90":
		s.Distribution = false
	case "weibull":
		s.Distribution = true
	default:
		return fmt.Errorf("%q is no model of turbulence: use p90 or weibull", name)
	}
	return nil
}

func (s *Site) setCondition(key, value string) error {
	field, err := sitefile.ParseField(value)
	if err != nil {
		return err
	}
	if rest, ok := strings.CutPrefix(key, "design."); ok {
		s.eachDesign(func(d *Design) { d.Conditions = with(d.Conditions, bareKey(rest), field) })
	} else {
		s.Overrides = with(s.Overrides, bareKey(key), field)
	}
	return nil
}

// bareKey drops the block of site.yaml that a condition stands in.
func bareKey(key string) string {
	return strings.TrimPrefix(strings.TrimPrefix(key, "conditions."), "turbulence.")
}

// with returns a copy of the conditions that has one more, in place of those that it makes void.
func with(given conditions, key string, field plant.Field) conditions {
	changed := conditions{}
	maps.Copy(changed, given)
	displace(changed, key)
	changed[key] = field
	return changed
}

func (s *Site) eachDesign(change func(*Design)) {
	change(&s.Design)
	for name, m := range s.Machines {
		change(&m.Design)
		s.Machines[name] = m
	}
}

// eachClimate changes copies of the climates, since a clone of the site shares them.
func (s *Site) eachClimate(change func(*plant.Climate)) {
	copies := map[*plant.Climate]*plant.Climate{nil: nil}
	replace := func(c **plant.Climate) {
		if _, done := copies[*c]; !done {
			changed := **c
			change(&changed)
			copies[*c] = &changed
		}
		*c = copies[*c]
	}
	replace(&s.Climate)
	for i := range s.Turbines {
		replace(&s.Turbines[i].Climate)
	}
}

// overruleTypes lays what is known of a turbine over every type.
func (s *Site) overruleTypes(over plant.Type) {
	if len(s.Types) == 0 {
		s.Types = map[string]plant.Type{"": {}}
	}
	for name, t := range s.Types {
		s.Types[name] = overlay(over, t)
	}
	if _, ok := s.Types[""]; !ok && len(s.Machines) > 0 {
		s.Types[""] = over
	}
}
