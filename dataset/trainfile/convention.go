package trainfile

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/load-response/lrm/internal/yamlfile"
	"github.com/load-response/lrm/models"
)

type convention struct {
	Frequency    positive        `yaml:"frequency"`
	Cycles       positive        `yaml:"n_eq"`
	Duration     positive        `yaml:"duration"`
	Aggregated   *bool           `yaml:"aggregated"`
	Distribution *bool           `yaml:"distribution"`
	Wakes        *bool           `yaml:"wakes"`
	Turbulence   turbulenceBasis `yaml:"turbulence"`
}

type turbulenceBasis models.TurbulenceBasis

func (b *turbulenceBasis) UnmarshalText(text []byte) error {
	switch strings.ToLower(string(text)) {
	case string(models.Realised), "realized":
		*b = turbulenceBasis(models.Realised)
	case string(models.Nominal):
		*b = turbulenceBasis(models.Nominal)
	default:
		return fmt.Errorf("unknown kind of turbulence %q: use realised for that of the simulated wind at the hub, "+
			"or nominal for the wind generator's target", text)
	}
	return nil
}

func (c *convention) UnmarshalYAML(node *yaml.Node) error {
	type plain convention
	if err := yamlfile.Decode(node, (*plain)(c)); err != nil {
		return err
	}
	if c.Cycles != 0 && (c.Duration == 0 || c.Frequency != 0) {
		return errors.New("give either frequency in Hz, or both n_eq and the duration in seconds that those " +
			"cycles cover")
	}
	if c.Cycles != 0 {
		c.Frequency = c.Cycles / c.Duration
		if c.Frequency == 0 || math.IsInf(float64(c.Frequency), 0) {
			return errors.New("n_eq divided by duration is not a usable frequency")
		}
	}
	return nil
}

// applyTo overrides the convention that the catalogue shows with the stated one.
func (c convention) applyTo(shown models.Convention) (models.Convention, error) {
	const tolerance = 1e-4 // allows for a frequency that was written rounded
	stated := float64(c.Frequency)
	if stated != 0 && shown.Frequency != 0 && math.Abs(stated/shown.Frequency-1) > tolerance {
		return shown, fmt.Errorf("the convention gives %g Hz, "+
			"but the catalogue's headers say that its DELs are at %g Hz", stated, shown.Frequency)
	}
	shown.Frequency = cmp.Or(shown.Frequency, stated, 1)
	shown.Aggregated = *cmp.Or(c.Aggregated, &shown.Aggregated)
	shown.Distribution = *cmp.Or(c.Distribution, &shown.Distribution)
	shown.Wakes = *cmp.Or(c.Wakes, &shown.Wakes)
	shown.Turbulence = cmp.Or(models.TurbulenceBasis(c.Turbulence), shown.Turbulence)
	return shown, nil
}
