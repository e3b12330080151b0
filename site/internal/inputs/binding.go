package inputs

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/internal/wake"
	"github.com/load-response/lrm/site/plant"
)

// A Role says where the value of an input comes from.
type Role int

// The roles. The last two come from the layout.
const (
	FromCondition Role = iota
	FromSpeed
	FromTurbulence
	FromSpacing
	FromWakeDirection
)

// A Binding gives every input of a model its value in one climate.
type Binding struct {
	*Model
	// Roles holds the role of each input.
	Roles []Role
	// Conditions are the resolved ones, with the model's defaults added.
	Conditions climate.Conditions
	Turbulence climate.Turbulence
	// HasDistribution is true if the model's results are already summed over the distribution of turbulence.
	HasDistribution bool
	// Hold is set by [Binding.HoldIdling].
	Hold Hold

	// Distributed lists the inputs whose conditions have a distribution.
	Distributed []int

	// stateSums holds the results of [Binding.SumStates]. The bindings that [Binding.With] makes share it.
	stateSums *sync.Map
	// fields holds the inputs that come from conditions, a category as its level's index.
	fields []plant.Field
	// noWake is what a model of simulated wakes is given in the free wind: its widest spacing and angle.
	noWake wake.Wake
}

// Bind ties the model to resolved conditions, and adds its defaults to them. If
// useLayout is true, the layout supplies a spacing or wake direction that the conditions lack.
func (m *Model) Bind(resolved climate.Conditions, useLayout bool, log *notes.Log) (*Binding, error) {
	b := &Binding{Model: m, Conditions: resolved, fields: make([]plant.Field, len(m.Inputs))}
	b.stateSums = new(sync.Map)
	var missing []int
	var defaults []string
	for i, in := range m.Inputs {
		key := m.Key(i)
		role, given := b.roleOf(i, useLayout)
		b.Roles = append(b.Roles, role)
		if !given && m.Default(i) == nil {
			missing = append(missing, i)
			continue
		}
		if !given {
			field := m.defaultOf(i)
			field.Source = plant.Source{Origin: plant.Defaulted, Note: "the model's default"}
			resolved[key] = field
			// An idling model often has the same defaults as the model of production.
			if text := b.describe(i); log.IsNew(text) {
				defaults = append(defaults, text)
			}
		}
		var err error
		switch role {
		case FromCondition:
			b.fields[i], err = asNumbers(in, resolved[key])
			if b.isMisalignment(i) && err == nil {
				b.foldMisalignment(i, log)
			}
			b.takeShortWay(i)
			if b.fields[i].Distribution != nil {
				b.Distributed = append(b.Distributed, i)
			}
		case FromSpacing:
			_, b.noWake.Spacing = m.TrainedRange(features.Spacing)
		case FromWakeDirection:
			b.noWake.Angle = m.trainedAngles().Widest()
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", key, err)
		}
	}
	if len(missing) > 0 {
		return nil, m.missingError(missing)
	}
	if len(defaults) > 0 {
		log.Caveat("the model's defaults are used for conditions that the site does not give: %s",
			strings.Join(defaults, ", "))
	}
	b.Turbulence = climate.TurbulenceOf(resolved)
	if t := b.Turbulence; t.Key == climate.IRef && t.DeviationKey != "" {
		return nil, fmt.Errorf("iref gives the 90 %% turbulence by itself: remove %s, or give ti in place of iref",
			t.DeviationKey)
	}
	if err := b.checkStates(); err != nil {
		return nil, err
	}
	category, _, distribution := m.TurbulenceCategory()
	selected := category >= 0 && b.fields[category].Value[0] == float64(distribution)
	b.HasDistribution = m.Convention.Distribution || selected
	return b, nil
}

// With returns a copy of the binding in which resolved conditions replace its own.
func (b *Binding) With(changes climate.Conditions) (*Binding, error) {
	resolved := maps.Clone(b.Conditions)
	for key := range changes {
		climate.DeleteReplaced(resolved, key)
	}
	maps.Copy(resolved, changes)
	if t := climate.TurbulenceOf(resolved); t.Key == climate.IRef {
		delete(resolved, t.DeviationKey)
	}
	changed, err := b.Bind(resolved, b.Has(FromSpacing) || b.Has(FromWakeDirection), new(notes.Log))
	if err == nil {
		changed.Turbulence.Correction = b.Turbulence.Correction
		changed.Hold = b.Hold
		changed.stateSums = b.stateSums
	}
	return changed, err
}

// roleOf returns the role of input i, and whether the site has a value for it.
func (b *Binding) roleOf(i int, useLayout bool) (role Role, given bool) {
	in, key := b.Inputs[i], b.Key(i)
	_, given = b.Conditions[key]
	switch {
	case in.Categorical():
	case in.Quantity == features.WindSpeed:
		return FromSpeed, true
	case climate.IsTurbulence(key):
		return FromTurbulence, climate.TurbulenceOf(b.Conditions).Given()
	case in.Quantity == features.Spacing && useLayout && !given:
		return FromSpacing, true
	case in.Quantity == features.WakeDirection && useLayout && !given:
		return FromWakeDirection, true
	}
	return FromCondition, given
}

// Default returns the model's default for input i, or nil if it has none.
func (m *Model) Default(i int) *plant.Field {
	if in := m.Inputs[i]; in.Default == nil && in.DefaultCurve == nil {
		return nil
	}
	return new(m.defaultOf(i))
}

func (m *Model) defaultOf(i int) plant.Field {
	in := m.Inputs[i]
	if curve := in.DefaultCurve; curve != nil {
		return climate.ScaledField(plant.Field{Speed: curve.Speed, Value: curve.Value}, m.factors[i])
	}
	if in.Categorical() {
		return plant.Field{Level: in.Levels[min(max(int(*in.Default), 0), len(in.Levels)-1)]}
	}
	return plant.Constant(*in.Default * m.factors[i])
}

// asNumbers returns a condition as its input takes it: a category as the index of its level.
func asNumbers(in features.Input, field plant.Field) (plant.Field, error) {
	if !in.Categorical() {
		if field.Level != "" {
			return field, fmt.Errorf("%q is not a number", field.Level)
		}
		return field, nil
	}
	level := -1
	if field.Level != "" {
		level = table.FindLevel(in.Levels, field.Level)
	} else if len(field.Value) == 1 {
		level = table.FindLevel(in.Levels, strconv.FormatFloat(field.Value[0], 'f', -1, 64))
	}
	if level < 0 {
		text := notes.Field(field, "")
		return field, fmt.Errorf("the model has no level %q: %s", text, suggest.Hint(text, "levels", in.Levels))
	}
	return plant.Constant(float64(level)), nil
}

// missingError lists the inputs that have no value, each with the values that it was trained on.
func (m *Model) missingError(missing []int) error {
	var text strings.Builder
	var options []suggest.Option
	fmt.Fprintf(&text, "%s needs conditions that the site does not give:", m.Label)
	for _, i := range missing {
		in, key := m.Inputs[i], m.Key(i)
		if key == in.Name {
			fmt.Fprintf(&text, "\n  %s: ", key)
		} else {
			fmt.Fprintf(&text, "\n  %s, for its input %s: ", key, in.Header())
		}
		if in.Categorical() {
			text.WriteString("one of " + suggest.List(in.Levels))
		} else {
			lo, hi := m.InputRange(i)
			fmt.Fprintf(&text, "trained from %.3g to %s", lo, notes.Value(hi, m.Unit(i)))
		}
		if climate.IsTurbulence(key) {
			text.WriteString(" (give ti, sigma or iref under turbulence)")
		}
		options = append(options, suggest.Option{Name: "set", Value: key + "=VALUE"})
	}
	text.WriteString("\nGive them under conditions in the site file.")
	return suggest.WithOptions(errors.New(text.String()), options...)
}

// Has reports whether any input has the role.
func (b *Binding) Has(role Role) bool { return slices.Contains(b.Roles, role) }

// NumericKeys lists the keys of the numeric conditions that reach the model. It may repeat a key.
func (b *Binding) NumericKeys() (keys []string) {
	for i, role := range b.Roles {
		if role == FromTurbulence {
			keys = append(keys, b.Turbulence.Key, b.Turbulence.DeviationKey)
		} else if role == FromCondition && !b.Inputs[i].Categorical() {
			keys = append(keys, b.Key(i))
		}
	}
	return slices.DeleteFunc(keys, func(key string) bool { return key == "" })
}

// Directional returns the conditions in use that vary with direction.
func (b *Binding) Directional() (fields []plant.Field) {
	for _, field := range append([]plant.Field{b.Turbulence.Level, b.Turbulence.Deviation}, b.fields...) {
		if len(field.Direction) > 1 {
			fields = append(fields, field)
		}
	}
	return fields
}

// WakeRule returns how the neighbours enter the model's inputs. addTurbulence
// says whether a model that has no input from the layout gets Frandsen's turbulence.
func (b *Binding) WakeRule(addTurbulence bool, cells []climate.Cell) wake.Rule {
	rule := wake.Rule{Cells: cells}
	switch {
	case b.Has(FromWakeDirection):
		rule.Kind = wake.ByAngle
		rule.TrainedSpacing = b.noWake.Spacing
		rule.Angles = b.trainedAngles()
	case b.Has(FromSpacing):
		rule.Kind = wake.BySpacing
	case addTurbulence:
		rule.Kind = wake.Frandsen
	}
	return rule
}

func (m *Model) trainedAngles() (angles wake.AngleRange) {
	angles.Lo, angles.Hi = m.TrainedRange(features.WakeDirection)
	return angles
}

// Describe formats each condition that the model takes, turbulence aside, as in "shear 0.14".
func (b *Binding) Describe() (parts []string) {
	for i, role := range b.Roles {
		if role == FromCondition {
			parts = append(parts, b.describe(i))
		}
	}
	return parts
}

func (b *Binding) describe(i int) string {
	return b.Key(i) + " " + notes.Field(b.Conditions[b.Key(i)], b.Unit(i))
}
