package sitefile

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/load-response/lrm/internal/yamlfile"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/farm"
	"github.com/load-response/lrm/site/plant"
)

// Energy asks for net energy.
type Energy struct {
	WakeModel  string   `yaml:"wake_model"`
	Expansion  Positive `yaml:"expansion"`
	WakedLoads bool     `yaml:"waked_loads"`
}

func (r *reader) readEnergy(file *File) error {
	if file.Energy == nil {
		return nil
	}
	if file.Energy.WakeModel == "" {
		return errors.New("energy needs a wake_model: give jensen or gaussian")
	}
	r.spec.Energy.WakedLoads = file.Energy.WakedLoads
	r.spec.Energy.Expansion = float64(file.Energy.Expansion)
	r.spec.Energy.WakeModel = strings.ToLower(file.Energy.WakeModel)
	return r.spec.Energy.Check()
}

func setWakeModel(s *farm.Spec, name string) error {
	name = strings.ToLower(name)
	if (farm.EnergyOptions{WakeModel: name}).Check() != nil {
		return fmt.Errorf("unknown wake model %q: use jensen or gaussian", name)
	}
	if s.Energy.Asked() && s.Energy.WakeModel != name && s.Energy.Expansion != 0 {
		s.Warnings = append(s.Warnings, fmt.Sprintf("the wake model %s replaces %s, and an expansion holds for "+
			"one model only: check energy.expansion", name, s.Energy.WakeModel))
	}
	s.Energy.WakeModel = name
	return nil
}

func setWakedLoads(s *farm.Spec, text string) error {
	if yamlfile.Unmarshal("value", []byte(text), &s.Energy.WakedLoads) != nil {
		return fmt.Errorf("takes true or false, not %q", text)
	}
	return nil
}

// A Power is a PowerKeys that has been checked.
type Power plant.PowerCurve

// PowerKeys is a power curve in MW: a table, or the two numbers of a cubic one.
type PowerKeys struct {
	Speed      []float64 `yaml:"speed"`
	Value      []float64 `yaml:"value"`
	Rated      Positive  `yaml:"rated"`
	RatedSpeed Positive  `yaml:"rated_speed"`
}

// UnmarshalYAML reads either form.
func (p *Power) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind != yaml.MappingNode {
		return yamlfile.Errorf(node, "takes a curve in MW, as in {speed: [3, 11, 25], value: [0, 15, 15]} "+
			"or {rated: 15, rated_speed: 11}")
	}
	var keys PowerKeys
	if err := yamlfile.Decode(node, &keys); err != nil {
		return err
	}
	*p = Power{Speed: keys.Speed, Value: keys.Value, Rated: float64(keys.Rated), RatedSpeed: float64(keys.RatedSpeed)}
	if err := farm.CheckPower(plant.PowerCurve(*p)); err != nil {
		return yamlfile.Errorf(node, "%v", err)
	}
	return nil
}

func setPower(s *farm.Spec, text string) error {
	var power Power
	err := yamlfile.Unmarshal("curve", []byte(text), &power)
	if located, ok := errors.AsType[*yamlfile.Error](err); ok {
		return located.Err
	}
	if err == nil {
		overruleTypes(s, plant.Type{Power: plant.PowerCurve(power)})
	}
	return err
}

// windAtHeight returns a climate that is written in place, for a height that need not be any hub's.
func (r *reader) windAtHeight(w Wind) (*plant.Plant, error) {
	const lowest, highest = 1, 1000 // m
	height := w.Mast.MeasurementHeight
	if !(height >= lowest && height <= highest) {
		return nil, fmt.Errorf("wind: measurement_height is in metres, from %d to %d, not %g", lowest, highest, height)
	}
	w.Mast.MeasurementHeight = 0
	described, err := r.wind(w)
	if err == nil {
		described.Climate.Height = height
	}
	return described, err
}

// constantWind returns the climate that has one speed, from exactly the directions of its sectors.
func constantWind(w Wind) (*plant.Climate, error) {
	const leastSpeed = 0.1 // m/s
	speed := float64(w.ConstantSpeed)
	switch {
	case w.File != "" || w.Weibull != nil || len(w.Sectors) == 0:
		return nil, errors.New("wind: constant_speed goes with sectors, each with a direction and a frequency, " +
			"and not with weibull or file")
	case speed < leastSpeed || speed >= climate.MaxSpeed:
		return nil, fmt.Errorf("wind: constant_speed is in m/s, and cannot be %g", speed)
	}
	c := &plant.Climate{Constant: true}
	for i, s := range w.Sectors {
		if s.Direction == nil || s.Frequency == nil || cmp.Or(s.A, s.K) != 0 {
			return nil, fmt.Errorf("wind: with constant_speed, sector %d needs direction and frequency, "+
				"and takes no a or k", i+1)
		}
		c.Sectors = append(c.Sectors, climate.ConstantSector(*s.Direction, *s.Frequency, speed))
	}
	return c, nil
}
