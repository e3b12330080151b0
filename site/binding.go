package site

import (
	"errors"
	"fmt"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/site/plant"
)

// A role says where an input's value comes from.
type role int

const (
	fromCondition role = iota
	fromSpeed
	fromTurbulence
	fromSpacing
	fromWakeDirection
)

// A binding gives every input of a model its value at a site.
type binding struct {
	*response
	roles []role
	// fields holds the inputs that are conditions, a category as its level's index.
	fields     []plant.Field
	turbulence turbulence
	// resolved is what the binding was made from, defaults included.
	resolved conditions
	// summed is true where the rows contain the distribution of turbulence.
	summed bool
	// free is what a model of simulated wakes is told where there is no neighbour.
	free wake
}

// bind ties a model to resolved conditions. Where fromLayout is true, the
// layout supplies the inputs of a wake simulation that the conditions do not.
func bind(r *response, resolved conditions, fromLayout bool, j *journal) (*binding, error) {
	b := &binding{response: r, resolved: resolved, roles: make([]role, len(r.Inputs)), fields: make([]plant.Field, len(r.Inputs))}
	var missing []int
	var defaults []string
	for i, in := range r.Inputs {
		key := r.key(i)
		_, given := resolved[key]
		switch numeric := !in.Categorical(); {
		case numeric && in.Quantity == features.WindSpeed:
			b.roles[i] = fromSpeed
			continue
		case numeric && isTurbulence(key):
			b.roles[i], given = fromTurbulence, turbulenceOf(resolved).given()
		case numeric && in.Quantity == features.Spacing && fromLayout && !given:
			b.roles[i] = fromSpacing
			_, b.free.spacing = r.trained(features.Spacing)
			continue
		case numeric && in.Quantity == features.WakeDirection && fromLayout && !given:
			b.roles[i], b.free.angle = fromWakeDirection, r.widestAngle()
			continue
		}
		if !given && in.Default == nil && in.DefaultCurve == nil {
			missing = append(missing, i)
			continue
		}
		if !given {
			resolved[key] = b.defaultOf(i)
			defaults = append(defaults, key+" "+describe(resolved[key], r.unit(i)))
		}
		if b.roles[i] == fromCondition {
			if err := b.take(i, resolved[key]); err != nil {
				return nil, fmt.Errorf("%s: %w", key, err)
			}
		}
	}
	if len(missing) > 0 {
		return nil, r.missingError(missing)
	}
	if len(defaults) > 0 {
		j.caveat("the model's defaults stand in for conditions that the site does not give: %s", strings.Join(defaults, ", "))
	}
	b.turbulence = turbulenceOf(resolved)
	if b.turbulence.key == keyIRef && b.turbulence.deviationKey != "" {
		return nil, fmt.Errorf("iref fixes the 90 %% turbulence by itself: remove %s, or give ti in place of iref", b.turbulence.deviationKey)
	}
	input, _, distribution := r.turbulenceLevels()
	b.summed = r.Convention.Distribution || input >= 0 && b.fields[input].Value[0] == float64(distribution)
	return b, nil
}

func (b *binding) defaultOf(i int) plant.Field {
	in := b.Inputs[i]
	if curve := in.DefaultCurve; curve != nil {
		return scaled(plant.Field{Speed: curve.Speed, Value: curve.Value}, b.factors[i])
	}
	if in.Categorical() {
		return plant.Field{Level: in.Levels[min(max(int(*in.Default), 0), len(in.Levels)-1)]}
	}
	return plant.Constant(*in.Default * b.factors[i])
}

func (b *binding) take(i int, field plant.Field) error {
	levels := b.Inputs[i].Levels
	if len(levels) == 0 {
		if field.Level != "" {
			return fmt.Errorf("%q is not a number", field.Level)
		}
		b.fields[i] = field
		return nil
	}
	level := levelIndex(levels, field.Level, field.Value)
	if level < 0 {
		text := describe(field, "")
		return fmt.Errorf("the model has no level %q: %s", text, suggest.Hint(text, "levels", levels))
	}
	b.fields[i] = plant.Constant(float64(level))
	return nil
}

// unit returns the unit in which a resolved condition states input i.
func (r *response) unit(i int) string {
	if in := r.Inputs[i]; in.Quantity != "" {
		return in.Quantity.Unit()
	}
	return r.Inputs[i].Unit
}

func (r *response) missingError(missing []int) error {
	var text strings.Builder
	fmt.Fprintf(&text, "%s needs conditions that the site does not give:", r.name)
	for _, i := range missing {
		in, key := r.Inputs[i], r.key(i)
		lo, hi := r.model.Domain().Range(i)
		if key == in.Name {
			fmt.Fprintf(&text, "\n  %s: ", key)
		} else {
			fmt.Fprintf(&text, "\n  %s, for its input %s: ", key, in.Header())
		}
		if in.Categorical() {
			text.WriteString("one of " + suggest.List(in.Levels))
		} else {
			fmt.Fprintf(&text, "trained from %.3g to %s", lo*r.factors[i], withUnit(hi*r.factors[i], r.unit(i)))
		}
		if isTurbulence(key) {
			text.WriteString(" (give ti, sigma or iref under turbulence)")
		}
	}
	text.WriteString("\nGive them under conditions in the site file, or as in")
	for _, i := range missing {
		setting := r.key(i) + "=VALUE"
		if strings.ContainsAny(setting, " ()") {
			setting = `"` + setting + `"`
		}
		text.WriteString(" --set " + setting)
	}
	return errors.New(text.String())
}

// fill writes the model's point for a wind, a turbulence sigma in m/s and a wake.
func (b *binding) fill(x []float64, direction, speed, sigma float64, w wake) {
	if w.spacing == 0 {
		w = b.free
	}
	for i, role := range b.roles {
		switch role {
		case fromCondition:
			x[i] = b.fields[i].At(direction, speed)
		case fromSpeed:
			x[i] = speed
		case fromTurbulence:
			x[i] = sigma / sigmaPer(string(b.Inputs[i].Quantity), speed)
		case fromSpacing:
			x[i] = w.spacing
		case fromWakeDirection:
			x[i] = w.angle
		}
		x[i] /= b.factors[i]
	}
}

// directional returns the fields in use that vary with direction.
func (b *binding) directional() (fields []plant.Field) {
	for _, field := range append([]plant.Field{b.turbulence.level, b.turbulence.deviation}, b.fields...) {
		if len(field.Direction) > 1 {
			fields = append(fields, field)
		}
	}
	return fields
}
