package stress

import (
	"cmp"
	"maps"
	"math"
	"reflect"
	"slices"

	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/iec"
	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/lifetime"
	"github.com/load-response/lrm/site/plant"
)

// trainedPoints is how many values are tried of an input that has no range of its own.
const trainedPoints = 5

// A change returns a condition's value at one end of its range, given the value that was assumed.
type change func(assumed float64) float64

func to(value float64) change { return func(float64) float64 { return value } }

func times(factor float64) change { return func(assumed float64) float64 { return factor * assumed } }

// rangeOf returns the ends of the range of input i. They are our own choice, from no standard.
func rangeOf(b *inputs.Binding, i int, offshore bool) []change {
	switch string(b.Inputs[i].Quantity) {
	case climate.Shear:
		return []change{to(leastShear), to(mostShear)}
	case climate.AirDensity:
		return []change{to(1.15), to(1.3)}
	case climate.InflowAngle:
		if offshore {
			return []change{to(0)}
		}
		return []change{to(0), to(iec.OnshoreInflow)}
	case climate.YawError:
		return []change{to(0)}
	case climate.WaveHeight:
		return []change{times(1.3)}
	case climate.WavePeriod:
		return []change{times(0.8), times(1.2)}
	}
	return trainedRange(b, i)
}

const leastShear, mostShear = 0.05, 0.3

func trainedRange(b *inputs.Binding, i int) (ends []change) {
	lo, hi := b.InputRange(i)
	for k := range trainedPoints {
		ends = append(ends, to(lo+(hi-lo)*float64(k)/(trainedPoints-1)))
	}
	return ends
}

// alternatives returns input i's condition at each end of a range about a base, or at each level of a category.
// A value changes only at the speeds where isOpen is true. Those that would change nothing are left out.
func alternatives(
	b *inputs.Binding, i int, base plant.Field, ends []change, isOpen func(speed float64) bool,
) (fields []plant.Field) {
	assumed := b.Conditions[b.Key(i)]
	if in := b.Inputs[i]; in.Categorical() {
		for _, level := range in.Levels {
			fields = append(fields, plant.Field{Level: level})
		}
		return fields
	}
	for _, change := range ends {
		changes := false
		field := tabulate(assumed.Direction, func(direction, speed float64) float64 {
			value := assumed.At(direction, speed)
			if changed := change(base.At(direction, speed)); isOpen(speed) && changed != value {
				value, changes = changed, true
			}
			return value
		})
		switch {
		case !changes:
		case assumed.Distribution != nil:
			fields = append(fields, withCells(assumed, field, change, isOpen))
		default:
			fields = append(fields, field)
		}
	}
	return fields
}

// withCells returns a distribution with a table for the speeds that it does not cover.
// If the others are open too, each of its cells changes.
func withCells(assumed, table plant.Field, change change, isOpen func(speed float64) bool) plant.Field {
	assumed.Elsewhere = &table
	if isOpen(assumed.Distribution.Bins[0].From) {
		assumed.Value = slices.Clone(assumed.Value)
		for cell, value := range assumed.Value {
			assumed.Value[cell] = change(value)
		}
	}
	return assumed
}

// tabulate returns a function as a table over some directions, which may be nil, and over all speeds.
func tabulate(directions []float64, value func(direction, speed float64) float64) plant.Field {
	const top, step = 50, 0.25 // m/s
	f := plant.Field{Direction: directions, Speed: climate.BinEdges(step, top, step)}
	if directions == nil {
		directions = []float64{0}
	}
	for _, direction := range directions {
		for _, speed := range f.Speed {
			f.Value = append(f.Value, value(direction, speed))
		}
	}
	return f
}

// eachInput visits the inputs that come from conditions, in a case's models. It visits a key once.
func eachInput(c *lifetime.Case, visit func(b *inputs.Binding, i int)) {
	seen := map[string]bool{}
	for _, b := range c.Bindings() {
		for i, role := range b.Roles {
			if key := b.Key(i); role == inputs.FromCondition && !seen[key] {
				seen[key] = true
				visit(b, i)
			}
		}
	}
}

// replacing changes one condition for each model that has the same value for it as b. So a mode keeps its own.
func replacing(b *inputs.Binding, key string, field plant.Field) func(*inputs.Binding) climate.Conditions {
	return func(other *inputs.Binding) climate.Conditions {
		own := other.Conditions[key]
		if climate.IsStated(own) && !reflect.DeepEqual(own, b.Conditions[key]) || own.IsZero() {
			return nil
		}
		return climate.Conditions{key: field}
	}
}

// An openCondition is one that is not known at some speeds, with the ends of its range.
type openCondition struct {
	key string
	// partly is true if it is known at the other speeds.
	partly bool
	ends   []func(*inputs.Binding) climate.Conditions
}

// openCondition returns input i's condition, taken as known only where it is in known.
func (s *Suite) openCondition(b *inputs.Binding, i int, known plant.Field) openCondition {
	key, g := b.Key(i), s.group
	assumed, changes := b.Conditions[key], rangeOf(b, i, g.Machine.Offshore())
	unknown := func(speed float64) bool { return !climate.IsKnownAt(known, speed) }
	fields := alternatives(b, i, assumed, changes, unknown)
	// Waves grow with the wind, so the end of a table says little about the speeds beyond it.
	if climate.IsStated(known) && isWave(key) {
		usual := cmp.Or(b.Default(i), g.DesignValue(key))
		if usual == nil {
			usual, changes = &assumed, trainedRange(b, i)
		}
		fields = append(fields, alternatives(b, i, *usual, changes, unknown)...)
	}
	open := openCondition{key: key, partly: climate.IsStated(known)}
	for _, field := range fields {
		open.ends = append(open.ends, replacing(b, key, field))
	}
	return open
}

func isWave(key string) bool { return key == climate.WaveHeight || key == climate.WavePeriod }

// with returns the waves' two conditions as one, whose ends are all pairs of theirs.
func (c openCondition) with(other openCondition) openCondition {
	both := openCondition{key: "the waves", partly: c.partly && other.partly}
	for _, first := range c.ends {
		for _, second := range other.ends {
			both.ends = append(both.ends, func(b *inputs.Binding) climate.Conditions {
				changes := climate.Conditions{}
				maps.Copy(changes, first(b))
				maps.Copy(changes, second(b))
				return changes
			})
		}
	}
	return both
}

// addConditions tests each condition that is a default, or that is not given at some speeds.
func (s *Suite) addConditions() {
	g := s.group
	carriedByGuess := g.Carried != 1 && !climate.IsStated(g.Shear)
	var all []openCondition
	eachInput(g.Site, func(b *inputs.Binding, i int) {
		key := b.Key(i)
		if g.Site.UnknownShare(key, b.Conditions[key]) == 0 || key == climate.Shear && carriedByGuess {
			return
		}
		open := s.openCondition(b, i, b.Conditions[key])
		// The height and the period describe one sea, so their errors are not independent.
		if k := slices.IndexFunc(all, func(c openCondition) bool { return isWave(c.key) }); k >= 0 && isWave(key) {
			all[k] = all[k].with(open)
		} else if open.ends != nil {
			all = append(all, open)
		}
	})
	for _, open := range all {
		if open.partly {
			s.add(open.key+" at some speeds", "give "+open.key+" at all speeds", s.endsOf(open)...)
		} else {
			s.add(open.key, "give "+open.key, s.endsOf(open)...)
		}
	}
	if carriedByGuess {
		s.add(climate.Shear, "give "+climate.Shear, s.ofShear(leastShear), s.ofShear(mostShear))
	}
}

func (s *Suite) endsOf(open openCondition) (ends []end) {
	for _, changes := range open.ends {
		ends = append(ends, s.ofConditions(changes))
	}
	return ends
}

// ofShear returns the end at which another shear both loads the rotor and carries the wind to the hub.
func (s *Suite) ofShear(shear float64) end {
	g := s.group
	return s.ofCase(func() (*lifetime.Case, error) {
		c, err := g.Site.Rebound(replacing(g.Site.Production, climate.Shear, plant.Constant(shear)))
		if err != nil {
			return nil, err
		}
		return g.CarriedFurther(c, func(float64) float64 { return math.Pow(g.Carried, shear-g.Shear.Value[0]) })
	})
}
