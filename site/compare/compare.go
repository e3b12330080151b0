// Package compare gives the relative change in lifetime fatigue loads between
// two cases: two sites, or one site with two models or two settings.
package compare

import (
	"context"
	"fmt"

	"github.com/load-response/lrm/site"
)

// A Case is one side of a comparison.
type Case struct {
	Name string
	Site *site.Site
}

// Options tune a comparison. The zero value works.
type Options struct {
	// Turbine picks the turbine of that name from each farm. Without it, a
	// sensor's load is its highest on any turbine.
	Turbine string
	// Sweep, if it has values, repeats the comparison at each.
	Sweep Sweep
	// HoldFirst applies the sweep to the second case only, so that every step is compared with the same loads.
	HoldFirst bool
	// Progress, if set, is called after each step.
	Progress func(done, total int)
}

// A Result says how the loads of case B differ from those of case A.
type Result struct {
	A string `json:"a"`
	B string `json:"b"`
	// Years and NEq are those of A. The DELs of B are converted to the same NEq.
	Years float64 `json:"years"`
	NEq   float64 `json:"n_eq"`
	// Without a sweep, Sensors holds the comparison. With one, Steps does, and Swept is its key.
	Sensors []Change `json:"sensors,omitempty"`
	Swept   string   `json:"swept,omitempty"`
	Steps   []Step   `json:"steps,omitempty"`

	Models []site.ModelInfo `json:"models"`
	// Assumptions and Warnings start with the case and the steps that they concern, unless that is all of them.
	Assumptions []string `json:"assumptions"`
	Warnings    []string `json:"warnings"`
}

// A Step is the comparison at one value of a sweep. All steps have the same sensors in the same order.
type Step struct {
	Value   string   `json:"value"`
	Sensors []Change `json:"sensors"`
}

// A Change compares one sensor.
type Change struct {
	Name   string  `json:"name"`
	Unit   string  `json:"unit"`
	Wohler float64 `json:"wohler"`
	// A and B are the lifetime DELs, both in Unit.
	A float64 `json:"del_a"`
	B float64 `json:"del_b"`
	// Load is B / A - 1, and Damage is (B / A)^m - 1.
	Load   float64 `json:"load_change"`
	Damage float64 `json:"damage_change"`
	// TurbineA and TurbineB name the turbines that have those DELs, in a farm.
	TurbineA string `json:"turbine_a,omitempty"`
	TurbineB string `json:"turbine_b,omitempty"`
}

// Cases compares b with a. A sensor is compared if both cases have it with the same
// name, exponent and kind of unit. The others are left out with a warning. The sites are not changed.
func Cases(ctx context.Context, a, b Case, options Options) (*Result, error) {
	r := &Result{A: a.Name, B: b.Name}
	values := options.Sweep.Values
	if len(values) == 0 {
		values = []string{""}
	} else {
		r.Swept = options.Sweep.Key
	}
	warnings, assumptions := newNotes(r, values), newNotes(r, values)
	cases, sides := [2]Case{a, b}, [2]*loads{}
	for step, value := range values {
		for side, c := range cases {
			key := r.Swept
			if side == 0 && options.HoldFirst {
				key = ""
			}
			if key != "" || step == 0 {
				var err error
				if sides[side], err = assess(ctx, c, cases[1-side], key, value, options.Turbine); err != nil {
					return nil, err
				}
			}
			warnings.add(side, step, sides[side].Warnings...)
			assumptions.add(side, step, sides[side].Assumptions...)
			r.addModels(sides[side].Models)
		}
		if name := options.Turbine; name != "" && !sides[0].has(name) && !sides[1].has(name) {
			return nil, fmt.Errorf("there is no turbine %q: each case has only one, so leave the name out", name)
		}
		changes, remarks, err := match(sides[0], sides[1])
		if err != nil {
			return nil, err
		}
		warnings.add(0, step, remarks...)
		warnings.add(1, step, remarks...)
		r.Steps = append(r.Steps, Step{Value: value, Sensors: changes})
		if options.Progress != nil {
			options.Progress(step+1, len(values))
		}
	}
	r.Years, r.NEq = sides[0].Years, sides[0].NEq
	r.Warnings, r.Assumptions = warnings.list(), assumptions.list()
	if err := r.checkSteps(); err != nil {
		return nil, err
	}
	return r, nil
}

// assess finds a case's loads, with key set to value unless it is empty.
func assess(ctx context.Context, c, other Case, key, value, turbine string) (*loads, error) {
	s, where := c.Site.Clone(), c.Name
	// The design's loads, and its caveats, do not matter for a comparison.
	err := s.Set("design_class", "none")
	s.SkipRecords = true
	if err == nil && key != "" {
		where = fmt.Sprintf("%s, at %s=%s", c.Name, key, value)
		err = s.Set(key, value)
	}
	l := new(loads)
	if err == nil {
		s.Warnings = append(s.Warnings, dropOthersInputs(s, other.Site)...)
		l.Result, err = site.Assess(ctx, s, site.Options{SkipIntervals: true})
	}
	if err == nil {
		err = l.collect(turbine)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", where, err)
	}
	return l, nil
}
