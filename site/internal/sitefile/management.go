package sitefile

import (
	"errors"
	"fmt"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/load-response/lrm/internal/yamlfile"
	"github.com/load-response/lrm/site/internal/farm"
	"github.com/load-response/lrm/site/plant"
)

// A SectorRule is one line of sector management.
type SectorRule struct {
	Turbines   []string  `yaml:"turbines"`
	Directions []float64 `yaml:"directions"`
	Speeds     []float64 `yaml:"speeds"`
	Mode       *Mode     `yaml:"mode"`
}

// A Mode is the word stop, or a RunningMode.
type Mode struct{ RunningMode }

// A RunningMode is another way of running. It has at least one of its keys.
type RunningMode struct {
	Model      string               `yaml:"model"`
	Conditions map[string]Condition `yaml:"conditions"`
	CT         Field                `yaml:"ct"`
	Power      Power                `yaml:"power"`
}

// UnmarshalYAML reads either form.
func (m *Mode) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind == yaml.ScalarNode && strings.EqualFold(node.Value, "stop") {
		return nil
	}
	if node.Kind == yaml.MappingNode {
		err := yamlfile.Decode(node, &m.RunningMode)
		hasCurve := !plant.Field(m.CT).IsZero() || !plant.PowerCurve(m.Power).IsZero()
		if err != nil || m.Model != "" || len(m.Conditions) > 0 || hasCurve {
			return err
		}
	}
	return yamlfile.Errorf(node,
		"takes stop, or a mode's model, conditions, ct or power, as in {conditions: {Derating: 0.8}}")
}

func (r *reader) readSectorManagement(file *File) error {
	for i, given := range file.SectorManagement {
		rule, err := r.sectorRule(given)
		if err != nil {
			return fmt.Errorf("sector_management: rule %d: %w", i+1, err)
		}
		r.spec.SectorManagement = append(r.spec.SectorManagement, rule)
	}
	return nil
}

func (r *reader) sectorRule(given SectorRule) (rule farm.SectorRule, err error) {
	isRange := func(v []float64) bool { return v == nil || len(v) == 2 && v[0] != v[1] }
	switch {
	case given.Mode == nil:
		return rule, errors.New("it needs a mode, such as mode: stop")
	case !isRange(given.Directions):
		return rule, errors.New("directions takes two different ones, from and to clockwise, as in [255, 285]")
	case !isRange(given.Speeds) || given.Speeds != nil && given.Speeds[1] == 0:
		return rule, errors.New("speeds takes a lower and a higher one, as in [8, 14]")
	case given.Turbines != nil && len(given.Turbines) == 0:
		return rule, errors.New("turbines is empty: name some, or leave it out for all")
	}
	rule.Turbines, rule.CT = given.Turbines, plant.Field(given.Mode.CT)
	rule.Power = plant.PowerCurve(given.Mode.Power)
	copy(rule.Directions[:], given.Directions)
	copy(rule.Speeds[:], given.Speeds)
	rule.Model.Name = r.pathOrBuiltIn(given.Mode.Model)
	rule.Conditions, err = r.mergeConditions(Turbulence{}, given.Mode.Conditions)
	return rule, err
}
