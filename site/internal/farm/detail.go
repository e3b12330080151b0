package farm

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/load-response/lrm/fatigue"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/suggest"
)

// A Detail turns a sensor's moment into fatigue damage.
type Detail struct {
	Section fatigue.Section
	Curve   fatigue.Curve
}

// Damage returns the stress range, in MPa, of a sensor's lifetime DEL, and its Miner sum over that many cycles.
func (d Detail) Damage(sensor features.Output, del, cycles float64) (stress, damage float64, err error) {
	newtonMetres, err := fatigue.MomentFactor(sensor.Unit)
	if err == nil {
		stress = d.Section.Stress(del * newtonMetres)
		damage, err = fatigue.DamageFromDEL(d.Curve, stress, sensor.Wohler, cycles)
	}
	if err == nil && !numeric.Finite(damage) {
		err = errors.New("the section and the S-N curve give no finite damage")
	}
	if err != nil {
		return 0, 0, fmt.Errorf("sensors: %s: %w", sensor.Name, err)
	}
	return stress, damage, nil
}

// checkDetails makes sure that each detail belongs to a sensor whose DEL can give its damage.
func (f *Farm) checkDetails() error {
	var sensors []features.Output
	for _, m := range f.machines {
		sensors = append(sensors, m.Production.Sensors()...)
	}
	for _, name := range slices.Sorted(maps.Keys(f.Spec.Details)) {
		var known []string
		for _, sensor := range sensors {
			known = append(known, sensor.Name)
			if sensor.Name != name {
				continue
			}
			if _, _, err := f.Spec.Details[name].Damage(sensor, 1, f.Options.Lifetime.Cycles); err != nil {
				return err
			}
		}
		if !slices.Contains(known, name) {
			return fmt.Errorf("sensors: the model has no DEL named %q: %s", name, suggest.Hint(name, "sensors", known))
		}
	}
	return nil
}
