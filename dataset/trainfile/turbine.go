package trainfile

import (
	"errors"
	"fmt"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/load-response/lrm/internal/yamlfile"
	"github.com/load-response/lrm/models"
)

// A positive is a number above zero. Its zero value is "not given".
type positive float64

func (p *positive) UnmarshalYAML(node *yaml.Node) error {
	v, err := yamlfile.Number(node)
	*p = positive(v)
	if err == nil && v <= 0 {
		return yamlfile.Errorf(node, "%g must be above zero", v)
	}
	return err
}

type turbine struct {
	Name             string         `yaml:"name"`
	Diameter         positive       `yaml:"diameter"`
	HubHeight        positive       `yaml:"hub_height"`
	CutIn            positive       `yaml:"cut_in"`
	RatedSpeed       positive       `yaml:"rated_speed"`
	CutOut           positive       `yaml:"cut_out"`
	RatedPower       positive       `yaml:"rated_power"`
	MinRPM           positive       `yaml:"min_rpm"`
	MaxRPM           positive       `yaml:"max_rpm"`
	CT               condition      `yaml:"ct"`
	NaturalFrequency positive       `yaml:"natural_frequency"`
	WaterDepth       float64        `yaml:"water_depth"`
	Frequencies      frequencyPairs `yaml:"frequencies"`
}

type frequencyPairs struct {
	Structure []float64 `yaml:"structure"`
	Simulated []float64 `yaml:"simulated"`
}

// Larger values are probably mistakes, such as a power in kW.
const (
	maxRatedPower = 100 // MW
	maxCT         = 2
)

func (t *turbine) UnmarshalYAML(node *yaml.Node) error {
	type plain turbine
	switch err := yamlfile.Decode(node, (*plain)(t)); {
	case err != nil:
		return err
	case t.CutOut != 0 && t.CutOut <= max(t.CutIn, t.RatedSpeed) || t.RatedSpeed != 0 && t.RatedSpeed <= t.CutIn:
		return errors.New("cut_in, rated_speed and cut_out must rise in that order")
	case t.MaxRPM != 0 && t.MaxRPM < t.MinRPM:
		return errors.New("max_rpm is below min_rpm")
	case t.RatedPower > maxRatedPower:
		return fmt.Errorf("rated_power is in MW, and %g is too large for that", t.RatedPower)
	case t.WaterDepth < 0:
		return errors.New("water_depth counts downward, so it cannot be negative")
	case t.CT.Level != "" || slices.ContainsFunc(t.CT.Value, func(ct float64) bool { return ct < 0 || ct > maxCT }):
		return errors.New("ct is a thrust coefficient from 0 to 2: give a number, or {speed: [...], value: [...]}")
	}
	return models.FrequencyPairs(t.Frequencies).Check()
}

func (t turbine) model() models.Turbine {
	return models.Turbine{
		Name:             t.Name,
		Diameter:         float64(t.Diameter),
		HubHeight:        float64(t.HubHeight),
		CutIn:            float64(t.CutIn),
		RatedSpeed:       float64(t.RatedSpeed),
		CutOut:           float64(t.CutOut),
		RatedPower:       float64(t.RatedPower),
		MinRPM:           float64(t.MinRPM),
		MaxRPM:           float64(t.MaxRPM),
		CT:               models.Condition(t.CT),
		NaturalFrequency: float64(t.NaturalFrequency),
		WaterDepth:       t.WaterDepth,
		Frequencies:      models.FrequencyPairs(t.Frequencies),
	}
}
