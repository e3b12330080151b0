package trainfile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/internal/wind"
	"github.com/load-response/lrm/internal/yamlfile"
	"github.com/load-response/lrm/models"
)

// A positive is a number above zero. Its zero value is "not given".
type positive float64

func (p *positive) UnmarshalYAML(node *yaml.Node) error {
	v, err := yamlfile.Number(node)
	if *p = positive(v); err == nil && v <= 0 {
		return yamlfile.Errorf(node, "%g must be above zero", v)
	}
	return err
}

type convention struct {
	Frequency    positive `yaml:"frequency"`
	Cycles       positive `yaml:"n_eq"`
	Duration     positive `yaml:"duration"`
	Aggregated   *bool    `yaml:"aggregated"`
	Distribution *bool    `yaml:"distribution"`
	Wakes        *bool    `yaml:"wakes"`
}

func (c *convention) UnmarshalYAML(node *yaml.Node) error {
	type plain convention
	if err := yamlfile.Decode(node, (*plain)(c)); err != nil {
		return err
	}
	if (c.Cycles == 0) != (c.Duration == 0) || c.Cycles != 0 && c.Frequency != 0 {
		return errors.New("give either frequency in Hz, or both n_eq and the duration in seconds that those cycles stand for")
	}
	if c.Cycles != 0 {
		if c.Frequency = c.Cycles / c.Duration; c.Frequency == 0 || math.IsInf(float64(c.Frequency), 0) {
			return errors.New("n_eq over duration is no frequency")
		}
	}
	return nil
}

// over lays the stated convention over what the catalogue shows.
func (c convention) over(shown models.Convention) (models.Convention, error) {
	stated := float64(c.Frequency)
	if stated != 0 && shown.Frequency != 0 && math.Abs(stated/shown.Frequency-1) > 1e-4 {
		return shown, fmt.Errorf("the convention gives %g Hz, but the catalogue's headers say that its DELs are at %g Hz", stated, shown.Frequency)
	}
	shown.Frequency = cmp.Or(shown.Frequency, stated, 1)
	shown.Aggregated = *cmp.Or(c.Aggregated, &shown.Aggregated)
	shown.Distribution = *cmp.Or(c.Distribution, &shown.Distribution)
	shown.Wakes = *cmp.Or(c.Wakes, &shown.Wakes)
	return shown, nil
}

// A condition is a number, a table over wind speed, or a level.
type condition struct {
	Speed []float64 `yaml:"speed"`
	Value []float64 `yaml:"value"`
	Level string    `yaml:"-"`
}

func (c *condition) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind == yaml.ScalarNode {
		if v, err := yamlfile.Number(node); err == nil {
			c.Value = []float64{v}
		} else {
			c.Level = table.Clean(node.Value)
		}
		return nil
	}
	type plain condition
	if err := yamlfile.Decode(node, (*plain)(c)); err != nil {
		return err
	}
	return wind.Curve{Speed: c.Speed, Value: c.Value}.Check()
}

type turbine struct {
	Name             string    `yaml:"name"`
	Diameter         positive  `yaml:"diameter"`
	HubHeight        positive  `yaml:"hub_height"`
	CutIn            positive  `yaml:"cut_in"`
	RatedSpeed       positive  `yaml:"rated_speed"`
	CutOut           positive  `yaml:"cut_out"`
	RatedPower       positive  `yaml:"rated_power"`
	MinRPM           positive  `yaml:"min_rpm"`
	MaxRPM           positive  `yaml:"max_rpm"`
	CT               condition `yaml:"ct"`
	NaturalFrequency positive  `yaml:"natural_frequency"`
	WaterDepth       float64   `yaml:"water_depth"`
}

func (t *turbine) UnmarshalYAML(node *yaml.Node) error {
	type plain turbine
	switch err := yamlfile.Decode(node, (*plain)(t)); {
	case err != nil:
		return err
	case t.CutOut != 0 && t.CutOut <= max(t.CutIn, t.RatedSpeed) || t.RatedSpeed != 0 && t.RatedSpeed <= t.CutIn:
		return errors.New("cut_in, rated_speed and cut_out must rise in that order")
	case t.MaxRPM != 0 && t.MaxRPM < t.MinRPM:
		return errors.New("max_rpm is below min_rpm")
	case t.RatedPower > 100:
		return fmt.Errorf("rated_power is in MW, and %g is too large for that", t.RatedPower)
	case t.WaterDepth < 0:
		return errors.New("water_depth counts downward, so it cannot be negative")
	case t.CT.Level != "" || slices.ContainsFunc(t.CT.Value, func(ct float64) bool { return ct < 0 || ct > 2 }):
		return errors.New("ct is a thrust coefficient from 0 to 2: give a number, or {speed: [...], value: [...]}")
	}
	return nil
}

func (t turbine) model() models.Turbine {
	return models.Turbine{
		Name: t.Name, Diameter: float64(t.Diameter), HubHeight: float64(t.HubHeight),
		CutIn: float64(t.CutIn), RatedSpeed: float64(t.RatedSpeed), CutOut: float64(t.CutOut), RatedPower: float64(t.RatedPower),
		MinRPM: float64(t.MinRPM), MaxRPM: float64(t.MaxRPM), CT: models.Condition(t.CT),
		NaturalFrequency: float64(t.NaturalFrequency), WaterDepth: t.WaterDepth,
	}
}

type design struct {
	Class      string               `yaml:"class"`
	Years      positive             `yaml:"years"`
	Offshore   bool                 `yaml:"offshore"`
	Conditions map[string]condition `yaml:"conditions"`
}

var designClass = regexp.MustCompile(`^(I{1,3}(A\+|A|B|C)|S|)$`)

func (d *design) UnmarshalYAML(node *yaml.Node) error {
	type plain design
	if err := yamlfile.Decode(node, (*plain)(d)); err != nil {
		return err
	}
	if d.Class = strings.ToUpper(strings.ReplaceAll(table.Clean(d.Class), " ", "")); !designClass.MatchString(d.Class) {
		return fmt.Errorf("the class %q is not I, II or III followed by A+, A, B or C, nor S", d.Class)
	}
	return nil
}

func (d design) model() models.Design {
	design := models.Design{Class: d.Class, Years: float64(d.Years), Offshore: d.Offshore}
	for key, c := range d.Conditions {
		if design.Conditions == nil {
			design.Conditions = map[string]models.Condition{}
		}
		design.Conditions[key] = models.Condition(c)
	}
	return design
}

// checkConditions refuses a design condition that is misspelt, and so would be passed over at every site.
func checkConditions(conditions map[string]models.Condition, inputs []features.Input) error {
	var known []string
	for _, in := range inputs {
		known = append(known, in.Name)
	}
	for _, q := range features.Quantities() {
		known = append(known, string(q))
	}
	for _, key := range slices.Sorted(maps.Keys(conditions)) {
		if !slices.ContainsFunc(known, func(name string) bool { return table.Key(name) == table.Key(key) }) {
			return fmt.Errorf("design.conditions: %q is neither an input nor a quantity: %s", key, suggest.Hint(key, "names", known))
		}
		level := conditions[key].Level
		for _, in := range inputs {
			meant := table.Key(in.Name) == table.Key(key) || string(in.Quantity) == key
			if !meant || level == "" || slices.ContainsFunc(in.Levels, func(known string) bool { return strings.EqualFold(known, level) }) {
				continue
			}
			if in.Categorical() {
				return fmt.Errorf("design.conditions.%s: unknown level %q: %s", key, level, suggest.Hint(level, "levels", in.Levels))
			}
			return fmt.Errorf("design.conditions.%s: %q is not a number", key, level)
		}
	}
	return nil
}
