package sitefile

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/internal/yamlfile"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/plant"
)

// Positive is a number above zero, so that zero can mean that the key was left out.
type Positive float64

// UnmarshalYAML refuses zero and less.
func (p *Positive) UnmarshalYAML(node *yaml.Node) error {
	v, err := yamlfile.Number(node)
	if err == nil && v <= 0 {
		err = yamlfile.Errorf(node, "must be above 0, not %g", v)
	}
	*p = Positive(v)
	return err
}

// A Field is a number, a level, or a FieldTable.
type Field plant.Field

// A FieldTable holds values over speed, over direction, or a row of speeds for each direction.
type FieldTable struct {
	Direction []float64 `yaml:"direction"`
	// Sector is another name for Direction.
	Sector []float64   `yaml:"sector"`
	Speed  []float64   `yaml:"speed"`
	Value  [][]float64 `yaml:"value"`
}

// UnmarshalYAML reads any of the three forms.
func (f *Field) UnmarshalYAML(node *yaml.Node) error {
	switch node.Kind {
	case yaml.ScalarNode:
		if v, err := yamlfile.Number(node); err == nil {
			*f = Field{Value: []float64{v}, Percent: hasPercent(node)}
			return nil
		}
		*f = Field{Level: table.Clean(node.Value)}
		if f.Level == "" {
			return yamlfile.Errorf(node, "has no value")
		}
		return nil
	case yaml.SequenceNode:
		return yamlfile.Errorf(node, "a list needs its speeds, as in {speed: [4, 14, 24], value: [1.1, 2.2, 4.5]}")
	}
	var t FieldTable
	if err := yamlfile.Decode(node, &t); err != nil {
		return err
	}
	field, err := t.field()
	if err != nil {
		return yamlfile.Errorf(node, "%v", err)
	}
	field.Percent = hasPercent(node)
	*f = Field(field)
	return nil
}

func hasPercent(node *yaml.Node) bool {
	return strings.HasSuffix(strings.TrimSpace(node.Value), "%") || slices.ContainsFunc(node.Content, hasPercent)
}

func (t FieldTable) field() (plant.Field, error) {
	f := plant.Field{Direction: slices.Concat(t.Direction, t.Sector), Speed: t.Speed, Value: slices.Concat(t.Value...)}
	speeds, directions := len(f.Speed), len(f.Direction)
	wrongLength := func(row []float64) bool { return len(row) != speeds }
	switch {
	case t.Direction != nil && t.Sector != nil:
		return f, errors.New("sector is another name for direction: keep one of them")
	case speeds+directions == 0:
		return f, errors.New("a table needs speed, direction or both, beside value")
	case directions == 0 && len(f.Value) != speeds:
		return f, fmt.Errorf("there are %d speeds and %d values; a table over sectors also needs direction",
			speeds, len(f.Value))
	case speeds == 0 && len(f.Value) != directions:
		return f, fmt.Errorf("there are %d directions and %d values", directions, len(f.Value))
	case speeds > 1 && directions > 1 && (len(t.Value) != directions || slices.ContainsFunc(t.Value, wrongLength)):
		return f, fmt.Errorf("value needs a row for each of the %d directions, with a number for each of the %d speeds",
			directions, speeds)
	}
	return f, nil
}

// parseCondition reads a condition as it would be written in a file.
func parseCondition(text string) (c Condition, err error) {
	if text = strings.TrimSpace(text); strings.HasPrefix(text, "{") || strings.HasPrefix(text, "[{") {
		err = yamlfile.Unmarshal("table", []byte(text), &c)
		return c, err
	}
	err = c.Field.UnmarshalYAML(&yaml.Node{Kind: yaml.ScalarNode, Tag: "!!str", Value: text})
	if located, ok := errors.AsType[*yamlfile.Error](err); ok {
		err = located.Err
	}
	return c, err
}

// mergeConditions joins a block of turbulence and a block of conditions.
func (r *reader) mergeConditions(t Turbulence, conditions map[string]Condition) (climate.Conditions, error) {
	merged := climate.Conditions{}
	for _, name := range slices.Sorted(maps.Keys(conditions)) {
		given, err := r.condition(name, conditions[name])
		if _, located := errors.AsType[fileError](err); located {
			return nil, err
		}
		if err != nil {
			return nil, fmt.Errorf("conditions: %s: %w", name, err)
		}
		for _, key := range slices.Sorted(maps.Keys(given)) {
			if _, twice := merged[key]; twice {
				return nil, fmt.Errorf("conditions: %s is given both alone and in %s: keep one", key, scatterKey)
			}
			merged[key] = given[key]
		}
	}
	keys := []string{climate.TI, plant.TIStd, climate.Sigma, plant.SigmaStd, climate.IRef}
	for i, field := range []Field{t.TI, t.TIStd, t.Sigma, t.SigmaStd, t.IRef} {
		if plant.Field(field).IsZero() {
			continue
		}
		if _, twice := merged[keys[i]]; twice {
			return nil, fmt.Errorf("%s is given under both turbulence and conditions: keep one", keys[i])
		}
		merged[keys[i]] = plant.Field(field)
	}
	return merged, nil
}
