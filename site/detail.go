package site

import (
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/load-response/lrm/fatigue"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/suggest"
)

// checkDetails makes sure that each section belongs to a sensor whose DEL can give its damage.
func (p *plan) checkDetails() error {
	for _, name := range slices.Sorted(maps.Keys(p.site.Details)) {
		var known []string
		for _, m := range p.machines {
			for _, out := range m.production.Outputs {
				if out.Kind != features.DEL {
					continue
				}
				if known = append(known, out.Name); out.Name == name {
					if _, err := p.site.Details[name].fatigue(out, 1, p.lifetime); err != nil {
						return fmt.Errorf("sensors: %s: %w", name, err)
					}
				}
			}
		}
		if !slices.Contains(known, name) {
			return fmt.Errorf("sensors: the model has no DEL named %q: %s", name, suggest.Hint(name, "sensors", known))
		}
	}
	return nil
}

func (d Detail) fatigue(out features.Output, del float64, lifetime fatigue.Lifetime) (*Fatigue, error) {
	newtonMetres, err := fatigue.MomentFactor(out.Unit)
	if err != nil {
		return nil, err
	}
	stress := d.Section.Stress(del * newtonMetres)
	damage, err := fatigue.DamageFromDEL(d.Curve, stress, out.Wohler, lifetime.Cycles)
	if err == nil && !finite(damage) {
		err = errors.New("the section and the S-N curve give no finite damage")
	}
	return &Fatigue{Stress: stress, Damage: damage, Life: min(lifetime.Years/damage, MaxLife)}, err
}
