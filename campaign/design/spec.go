// Package design chooses the simulations of a load catalogue: on a grid, in a
// Latin hypercube, along a Sobol sequence, or where they most reduce a
// model's uncertainty at a site.
package design

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/load-response/lrm/campaign/internal/formula"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/yamlfile"
)

// A Method spreads points over the inputs.
type Method string

// The methods.
const (
	// Sobol is a scrambled low-discrepancy sequence. A longer one starts with the points of a shorter one.
	Sobol Method = "sobol"
	// Latin is a Latin hypercube.
	Latin Method = "lhs"
	// Grid is every combination of the inputs' values.
	Grid Method = "grid"
)

// A Spec describes a design, as a design file does.
type Spec struct {
	// Preset is "offshore" or "onshore". Each of Inputs replaces the preset's input of the same name, or is added.
	Preset string  `yaml:"preset"`
	Inputs []Input `yaml:"inputs"`
	Method Method  `yaml:"method"` // "" means Sobol
	// Points is the number of operating conditions. A grid does not take it.
	Points int `yaml:"points"`
	// Seeds is the number of runs at each point; 0 means 1.
	Seeds int `yaml:"seeds"`
	// Seed picks the scrambling and the runs' random seeds.
	Seed uint64 `yaml:"seed"`
	// Duration is the time in seconds at which each run ends; 0 means that the design does not give it.
	Duration float64 `yaml:"duration"`
}

// ReadSpec reads a design file.
func ReadSpec(path string) (*Spec, error) {
	var spec Spec
	if err := yamlfile.Read(path, &spec); err != nil {
		return nil, err
	}
	return &spec, nil
}

// An Input is one column of a design. It takes one of: From with To, Values,
// Levels, Value and IEC.
type Input struct {
	Name string `yaml:"name"`
	Unit string `yaml:"unit"`
	// From and To bound a uniform input.
	From Term `yaml:"from"`
	To   Term `yaml:"to"`
	// Step turns constant bounds into a list of values.
	Step float64 `yaml:"step"`
	// Count is the number of values that a range or a distribution takes.
	// Only a grid needs it.
	Count  int       `yaml:"count"`
	Values []float64 `yaml:"values"`
	Levels []string  `yaml:"levels"`
	// Value computes the input from those before it.
	Value Term `yaml:"value"`
	// IEC draws a turbulence intensity or a sigma from the Weibull distribution
	// of IEC 61400-1 with this reference intensity, as a fraction.
	IEC Term `yaml:"iec"`
	// PerSeed draws the input again for each seed of a point.
	PerSeed bool `yaml:"per_seed"`
	// Hidden inputs can be used in later formulas, but are not written.
	Hidden bool `yaml:"hidden"`
}

// A Term is either a Formula in the earlier inputs, such as a plain number, or a table
// over wind speed in m/s. A table keeps its end values beyond its speeds.
type Term struct {
	Formula string    `yaml:"-"`
	Speed   []float64 `yaml:"speed"`
	Value   []float64 `yaml:"value"`
}

func (t Term) given() bool { return t.Formula != "" || t.Speed != nil || t.Value != nil }

// UnmarshalYAML reads a scalar as a formula, and a mapping as a table.
func (t *Term) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind == yaml.ScalarNode {
		t.Formula = node.Value
		return nil
	}
	type table Term
	return yamlfile.Decode(node, (*table)(t))
}

// ParseInput reads an input from the command line's short form:
//
//	U [m/s]=3..25          a range, whose ends may be formulas
//	U [m/s]=4:2:24         from, step, to
//	Shear=0.1,0.2          values
//	Model=Kaimal,Mann      levels
//	TI [%]=iec(0.14)       the IEC distribution
//	Tp [s]=4+0.2*U         a formula or a constant
func ParseInput(text string) (Input, error) {
	header, rule, found := strings.Cut(text, "=")
	rule = strings.TrimSpace(rule)
	if !found || rule == "" {
		return Input{}, fmt.Errorf("the input %q should look like 'U [m/s]=3..25'", text)
	}
	var in Input
	in.Name, in.Unit = features.SplitHeader(header)
	from, to, isRange := strings.Cut(rule, "..")
	steps := strings.Split(rule, ":")
	switch {
	case isRange:
		in.From.Formula, in.To.Formula = from, to
	case len(steps) > 1:
		step, err := strconv.ParseFloat(strings.TrimSpace(steps[1]), 64)
		if err != nil || len(steps) != 3 || step == 0 {
			return in, fmt.Errorf("the input %q should give from:step:to, like 4:2:24, or a range, like 3..25", text)
		}
		in.From.Formula = steps[0]
		in.To.Formula = steps[2]
		in.Step = step
	case strings.HasPrefix(rule, "iec("):
		in.IEC.Formula = rule[len("iec"):]
	case strings.Contains(rule, ",") && !strings.Contains(rule, "("):
		for word := range strings.SplitSeq(rule, ",") {
			in.Levels = append(in.Levels, strings.TrimSpace(word))
			if value, err := strconv.ParseFloat(strings.TrimSpace(word), 64); err == nil {
				in.Values = append(in.Values, value)
			}
		}
		if len(in.Values) == len(in.Levels) {
			in.Levels = nil
		} else {
			in.Values = nil
		}
	default:
		in.Value.Formula = rule
	}
	return in, nil
}

// Set replaces the spec's input of the same name, or adds one.
func (s *Spec) Set(in Input) {
	if i := slices.IndexFunc(s.Inputs, in.sameName); i >= 0 {
		in.Unit = cmp.Or(in.Unit, s.Inputs[i].Unit)
		s.Inputs[i] = in
	} else {
		s.Inputs = append(s.Inputs, in)
	}
}

func (in Input) sameName(other Input) bool { return formula.Key(in.Name) == formula.Key(other.Name) }

// allInputs returns the preset's inputs, overridden and extended by the spec's own.
func (s *Spec) allInputs() ([]Input, error) {
	inputs, err := preset(s.Preset)
	if err != nil {
		return nil, err
	}
	inPreset := len(inputs)
	for _, in := range s.Inputs {
		if in.Unit == "" {
			in.Name, in.Unit = features.SplitHeader(in.Name)
		}
		i := slices.IndexFunc(inputs[:inPreset], in.sameName)
		if i < 0 {
			inputs = append(inputs, in)
			continue
		}
		if in.Unit == "" {
			in.Unit = inputs[i].Unit
		}
		if in.Unit != inputs[i].Unit {
			return nil, fmt.Errorf("the preset's formulas take %s in [%s], not [%s]", in.Name, inputs[i].Unit, in.Unit)
		}
		inputs[i] = in
	}
	if len(inputs) == 0 {
		return nil, errors.New("a design needs inputs or a preset")
	}
	return inputs, nil
}
