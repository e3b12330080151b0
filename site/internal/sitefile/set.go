package sitefile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/farm"
	"github.com/load-response/lrm/site/internal/iec"
	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/lifetime"
	"github.com/load-response/lrm/site/plant"
	"github.com/load-response/lrm/structure"
)

// Set changes one setting or condition for every turbine. The value is written as in site.yaml.
func Set(s *farm.Spec, key, value string) error {
	key, value = strings.TrimSpace(key), strings.TrimSpace(value)
	var err error
	if set, ok := setters[key]; ok && value != "" {
		err = set(s, value)
	} else {
		err = setCondition(s, key, value)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", key, err)
	}
	return nil
}

// SettingKeys lists the keys of [Set] that are not conditions, in ascending order.
func SettingKeys() []string { return slices.Sorted(maps.Keys(setters)) }

// A setter parses a value and changes the site.
type setter func(s *farm.Spec, value string) error

// number returns the setter of a number above zero.
func number(set func(*farm.Spec, float64)) setter {
	return func(s *farm.Spec, text string) error {
		v, err := table.ParseNumber(text)
		if err != nil || v <= 0 {
			return fmt.Errorf("%q is not a number above 0", text)
		}
		set(s, v)
		return nil
	}
}

// designNumber returns the setter of a number in the design of every type of turbine.
func designNumber(set func(*iec.Design, float64)) setter {
	return number(func(s *farm.Spec, v float64) {
		eachDesign(s, func(d *iec.Design) { set(d, v) })
	})
}

// typeNumber returns the setter of a number in every type of turbine.
func typeNumber(set func(*plant.Type, float64)) setter {
	return number(func(s *farm.Spec, v float64) {
		var t plant.Type
		set(&t, v)
		overruleTypes(s, t)
	})
}

// sectorNumber returns the setter of a Weibull parameter in every sector of every climate.
func sectorNumber(set func(*plant.Sector, float64)) setter {
	return func(s *farm.Spec, text string) error {
		if slices.ContainsFunc(s.Turbines, func(t plant.Turbine) bool { return t.MeanSpeed != 0 }) {
			s.Warnings = append(s.Warnings,
				"a turbine with a mean speed in the layout keeps that, whatever the Weibull scale")
		}
		// A bare layout gets its wind this way.
		hasWind := func(t plant.Turbine) bool { return t.Climate != nil }
		if s.Climate == nil && !slices.ContainsFunc(s.Turbines, hasWind) {
			s.Climate = Weibull{}.climate()
		}
		hasHistogram := false
		setAll := number(func(s *farm.Spec, v float64) {
			eachClimate(s, func(c *plant.Climate) {
				c.Sectors = slices.Clone(c.Sectors)
				for i := range c.Sectors {
					set(&c.Sectors[i], v)
					hasHistogram = hasHistogram || len(c.Sectors[i].Shares) > 0
				}
			})
		})
		if err := setAll(s, text); err != nil || !hasHistogram {
			return err
		}
		return errors.New("the site's wind is a frequency table, which has no Weibull parameters")
	}
}

func setV50(s *farm.Spec, v float64) {
	eachClimate(s, func(c *plant.Climate) { c.V50, c.V50Source = v, plant.Source{} })
}

func setModel(s *farm.Spec, name string) error {
	replaceModel(s, name)
	return nil
}

func replaceModel(s *farm.Spec, name string) {
	s.Machine.Model = inputs.Source{Name: name}
	for _, typeName := range slices.Sorted(maps.Keys(s.Machines)) {
		if s.Machines[typeName].Model.Given() {
			warning := fmt.Sprintf("the type %s keeps its own model, in place of %s", typeName, name)
			s.Warnings = append(s.Warnings, warning)
		}
	}
}

func setIdlingModel(s *farm.Spec, name string) error {
	s.Machine.Idling = inputs.Source{Name: name}
	return nil
}

func setClass(s *farm.Spec, text string) error {
	class, err := iec.ParseClass(text)
	if err != nil {
		return err
	}
	eachDesign(s, func(d *iec.Design) {
		// A standard class has its own wind and turbulence.
		if class.Name != iec.ClassS && d.Class != "" && !iec.SameClass(d.Class, text) {
			d.VRef = 0
		}
		if class.Name != iec.ClassS && d.Class != "" && !iec.SameFatigue(d.Class, text) {
			rest := climate.WithoutTurbulence(d.Conditions)
			if len(rest) < len(d.Conditions) || d.VAve != 0 {
				s.Warnings = append(s.Warnings, fmt.Sprintf("class %s replaces the wind and the turbulence "+
					"that the site gives for its design of class %s", class.Name, d.Class))
			}
			d.VAve, d.K, d.Conditions = 0, 0, rest
		}
		d.Class = text
	})
	return nil
}

func setOffshore(s *farm.Spec, text string) error {
	offshore, err := strconv.ParseBool(text)
	if err != nil {
		return errors.New("use true or false")
	}
	eachDesign(s, func(d *iec.Design) { d.Offshore = &offshore })
	return nil
}

func setStructure(s *farm.Spec, name string) (err error) {
	s.Machine.Structure, err = structure.Load(name)
	for typeName, m := range s.Machines {
		m.Structure = nil
		s.Machines[typeName] = m
	}
	return err
}

func setFoundation(s *farm.Spec, name string) error {
	s.Support.Foundation = name
	for i := range s.Turbines {
		s.Turbines[i].Foundation = ""
	}
	return nil
}

func setFrequencyMargin(s *farm.Spec, text string) error {
	margin, err := table.ParseNumber(text)
	s.Support.FrequencyMargin = &margin
	return err
}

func setTurbulenceModel(s *farm.Spec, name string) error {
	switch strings.ToLower(name) {
	case "", "p90":
		s.Sum.Distribution = false
	case "weibull":
		s.Sum.Distribution = true
	default:
		return fmt.Errorf("unknown turbulence model %q: use p90 or weibull", name)
	}
	return nil
}

func setWakes(s *farm.Spec, method string) error {
	s.Sum.Wakes = lifetime.WakeMethod(strings.ToLower(method))
	return nil
}

// largeFarm also reads true and false, which some YAML writers make of on and off.
func largeFarm(text string) lifetime.LargeFarm {
	text = strings.ToLower(text)
	return lifetime.LargeFarm(cmp.Or(map[string]string{"true": "on", "false": "off"}[text], text))
}

func setLargeFarm(s *farm.Spec, text string) error {
	s.Sum.LargeFarm = largeFarm(text)
	return nil
}

func setEdition(s *farm.Spec, text string) error {
	edition, _ := strconv.Atoi(text)
	if s.Edition = iec.Edition(edition); edition == 0 || s.Edition.Check() != nil {
		return errors.New("use 3 or 4")
	}
	return nil
}

// overruleV50 also replaces the values of a layout, as overruleTerrain does.
func overruleV50(s *farm.Spec, v float64) {
	setV50(s, v)
	for i := range s.Turbines {
		s.Turbines[i].V50 = 0
	}
}

func overruleTerrain(s *farm.Spec, terrain iec.Terrain) {
	s.Terrain = terrain
	for i := range s.Turbines {
		s.Turbines[i].CCT = 0
	}
}

func setComplexity(s *farm.Spec, text string) error {
	overruleTerrain(s, iec.Terrain{Complexity: text})
	_, _, err := s.Terrain.Correction()
	return err
}

// setCondition takes a key that may start with its block in site.yaml.
func setCondition(s *farm.Spec, key, value string) error {
	key, inDesign := strings.CutPrefix(key, "design.")
	key = strings.TrimPrefix(strings.TrimPrefix(key, "conditions."), "turbulence.")
	parsed, err := parseCondition(value)
	if err != nil {
		return err
	}
	// Without the path of a site, that of a file is relative to the working folder.
	r := &reader{spec: s, waves: map[string]climate.Conditions{}}
	given, err := r.condition(key, parsed)
	switch {
	case err != nil:
	case inDesign:
		eachDesign(s, func(d *iec.Design) { d.Conditions = withConditions(d.Conditions, given) })
	default:
		s.Overrides = withConditions(s.Overrides, given)
	}
	return err
}

// withConditions returns a copy of the conditions with more, and without those that these replace.
func withConditions(given, more climate.Conditions) climate.Conditions {
	changed := climate.Conditions{}
	maps.Copy(changed, given)
	for key := range more {
		climate.DeleteReplaced(changed, key)
	}
	maps.Copy(changed, more)
	return changed
}

func eachDesign(s *farm.Spec, change func(*iec.Design)) {
	change(&s.Machine.Design)
	for typeName, m := range s.Machines {
		change(&m.Design)
		s.Machines[typeName] = m
	}
}

// eachClimate changes copies of the climates, because a clone of the site shares
// the originals. Turbines that shared a climate share its copy.
func eachClimate(s *farm.Spec, change func(*plant.Climate)) {
	copies := map[*plant.Climate]*plant.Climate{}
	changed := func(c *plant.Climate) *plant.Climate {
		if c != nil && copies[c] == nil {
			copies[c] = new(*c)
			change(copies[c])
		}
		return copies[c]
	}
	s.Climate = changed(s.Climate)
	for i := range s.Turbines {
		s.Turbines[i].Climate = changed(s.Turbines[i].Climate)
	}
}

// overruleTypes gives every type of turbine the values that are known in over.
func overruleTypes(s *farm.Spec, over plant.Type) {
	if len(s.Types) == 0 {
		s.Types = map[string]plant.Type{"": {}}
	}
	for name, t := range s.Types {
		if !onlyOfNeighbours(s, name) {
			s.Types[name] = farm.OverlayType(over, t)
		}
	}
	// A type that has a machine and no entry of its own reads the unnamed one.
	if _, ok := s.Types[""]; !ok && len(s.Machines) > 0 {
		s.Types[""] = over
	}
}
