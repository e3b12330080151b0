package compare

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/site"
)

// loads are an assessment with the one load of each sensor that is compared.
type loads struct {
	*site.Result
	sensors []load
}

type load struct {
	site.SensorResult
	turbine string
}

// rounding is the relative difference below which two loads count as equal.
const rounding = 1e-12

// collect takes each sensor's highest DEL, or that of the turbine named.
func (l *loads) collect(turbine string) error {
	turbines := l.Turbines
	if turbine != "" && len(turbines) > 1 {
		var names []string
		for _, t := range turbines {
			names = append(names, t.Name)
		}
		i := slices.Index(names, turbine)
		if i < 0 {
			return fmt.Errorf("there is no turbine %q: %s", turbine, suggest.Hint(turbine, "turbines", names))
		}
		turbines = turbines[i : i+1]
	}
	for _, t := range turbines {
		if t.Model != turbines[0].Model {
			return fmt.Errorf("%s and %s have different models, whose loads cannot be pooled: "+
				"name one turbine to compare", turbines[0].Name, t.Name)
		}
		if len(l.Turbines) == 1 {
			t.Name = ""
		}
		for i, s := range t.Sensors {
			if i == len(l.sensors) {
				l.sensors = append(l.sensors, load{s, t.Name})
			} else if s.DEL > l.sensors[i].DEL*(1+rounding) {
				l.sensors[i] = load{s, t.Name}
			}
		}
	}
	return nil
}

func (l *loads) has(turbine string) bool {
	return slices.ContainsFunc(l.Turbines, func(t site.TurbineResult) bool { return t.Name == turbine })
}

// find returns the place of the sensor of that name, in another letter case if necessary, or -1.
func (l *loads) find(name string) int {
	if i := slices.IndexFunc(l.sensors, func(s load) bool { return s.Name == name }); i >= 0 {
		return i
	}
	return slices.IndexFunc(l.sensors, func(s load) bool { return strings.EqualFold(s.Name, name) })
}

// without lists the sensors that other lacks.
func (l *loads) without(other *loads) (names []string) {
	for _, s := range l.sensors {
		if other.find(s.Name) < 0 {
			names = append(names, s.Name)
		}
	}
	return names
}

// match compares the sensors that both cases have.
func match(a, b *loads) (changes []Change, warnings []string, err error) {
	warn := func(format string, args ...any) { warnings = append(warnings, fmt.Sprintf(format, args...)) }
	for side, names := range [][]string{a.without(b), b.without(a)} {
		if len(names) > 0 {
			warn("left out, because only case %c has them: %s", 'A'+side, suggest.List(names))
		}
	}
	for _, first := range a.sensors {
		i := b.find(first.Name)
		if i < 0 {
			continue
		}
		second := b.sensors[i]
		factor, unitErr := features.Convert(second.Unit, first.Unit)
		c := Change{
			Name:     first.Name,
			Unit:     first.Unit,
			Wohler:   first.Wohler,
			A:        first.DEL,
			B:        second.DEL * factor * math.Pow(b.NEq/a.NEq, 1/first.Wohler),
			TurbineA: first.turbine,
			TurbineB: second.turbine,
		}
		if c.B != c.A {
			c.Load = c.B/c.A - 1
			c.Damage = math.Pow(c.B/c.A, c.Wohler) - 1
		}
		switch {
		case first.Wohler != second.Wohler:
			warn("%s is left out, because its Wöhler exponent is %g in case A and %g in case B",
				c.Name, first.Wohler, second.Wohler)
		case unitErr != nil:
			warn("%s is left out: %v", c.Name, unitErr)
		case math.IsInf(c.Damage, 0):
			warn("%s is left out, because it has no load in case A", c.Name)
		default:
			changes = append(changes, c)
		}
	}
	if len(changes) == 0 {
		reasons := append([]string{"the two cases have no sensor to compare"}, warnings...)
		return nil, nil, errors.New(strings.Join(reasons, "; "))
	}
	if a.Years != b.Years {
		warn("case A lasts %g years and case B %g, which is part of the change", a.Years, b.Years)
	}
	if a.NEq != b.NEq {
		warn("the DELs of case B are converted from %g cycles to the %g of case A", b.NEq, a.NEq)
	}
	return changes, warnings, nil
}

func (r *Result) addModels(models []site.ModelInfo) {
	for _, m := range models {
		if !slices.Contains(r.Models, m) {
			r.Models = append(r.Models, m)
		}
	}
}

// checkSteps makes sure that all steps have the same sensors, and warns of a comparison that shows no change.
func (r *Result) checkSteps() error {
	first := r.Steps[0]
	var casesDiffer, stepsDiffer bool
	changed := func(c Change) bool { return math.Abs(c.Load) > rounding }
	for _, step := range r.Steps {
		if !slices.EqualFunc(step.Sensors, first.Sensors, func(a, b Change) bool { return a.Name == b.Name }) {
			return fmt.Errorf("%s=%s and %[1]s=%[3]s leave different sensors to compare: sweep over a narrower range",
				r.Swept, first.Value, step.Value)
		}
		casesDiffer = casesDiffer || slices.ContainsFunc(step.Sensors, changed)
		stepsDiffer = stepsDiffer || !slices.Equal(step.Sensors, first.Sensors)
	}
	if !casesDiffer {
		r.Warnings = append(r.Warnings,
			"the two cases have the same loads: what differs between them has no effect on these sensors")
	} else if len(r.Steps) > 1 && !stepsDiffer {
		r.Warnings = append(r.Warnings, r.Swept+" has no effect on these sensors")
	}
	if r.Swept == "" {
		r.Sensors, r.Steps = first.Sensors, nil
	}
	return nil
}
