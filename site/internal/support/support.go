// Package support gives each turbine of a farm the first natural frequency of
// its support structure, and checks that against the rotor and the load model.
package support

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/load-response/lrm/internal/parallel"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/wind"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/plant"
	"github.com/load-response/lrm/structure"
	"github.com/load-response/lrm/structure/foundation"
)

// Options are a site's foundations. site.Site documents them.
type Options struct {
	Foundations     map[string]*foundation.Foundation
	Foundation      string
	FrequencyMargin *float64
}

// A Turbine is what its support depends on.
type Turbine struct {
	Name string
	// Foundation names the turbine's own, if it has one.
	Foundation string
	// Structure may be nil.
	Structure *structure.Structure
	Type      plant.Type
	Model     *inputs.Model
	// Layers hold the turbine's conditions, of which the later overrule the earlier.
	Layers []climate.Conditions
}

// A Support is what is known of a turbine's support structure. Its fields are those of site.Support.
type Support struct {
	Frequency             float64
	Structure, Foundation string
	WaterDepth            float64
	Resonance             *structure.Resonance
	WavePeriod            *[2]float64
	InLoads               bool
	ModelFrequency        float64
}

// A Result is one turbine's support.
type Result struct {
	// Support is nil unless the turbine has a structure or a stated frequency.
	Support *Support
	// Conditions are what its structure tells the load model: the frequency, and perhaps the water depth.
	Conditions climate.Conditions
	// Remedies say what would settle a caveat that leaves the turbine unproven.
	Remedies []string
}

// A supportCase is a structure at one depth on one foundation. A zero depth or foundation keeps the structure's own.
type supportCase struct {
	structure  *structure.Structure
	depth      float64
	foundation *foundation.Foundation
}

// A position is a turbine with its support case.
type position struct {
	Turbine
	supportCase supportCase
	// given holds those of its conditions that concern the support.
	given climate.Conditions
}

// Analyse returns the support of each turbine. It analyses each distinct support case once.
func Analyse(turbines []Turbine, options Options, log *notes.Log) ([]Result, error) {
	atTurbine := func(t int, err error) error {
		if len(turbines) == 1 {
			return err
		}
		return fmt.Errorf("turbine %s: %w", turbines[t].Name, err)
	}
	positions := make([]position, len(turbines))
	for t, turbine := range turbines {
		var err error
		if positions[t], err = options.position(turbine); err != nil {
			return nil, atTurbine(t, err)
		}
	}
	modes := analyseModes(positions)
	results := make([]Result, len(turbines))
	for t, p := range positions {
		var err error
		if results[t], err = options.result(p, modes[p.supportCase], log); err != nil {
			return nil, atTurbine(t, err)
		}
	}
	noteDifferences(positions, results, log)
	return results, nil
}

func (o Options) position(t Turbine) (p position, err error) {
	p = position{Turbine: t, supportCase: supportCase{structure: t.Structure}, given: climate.Conditions{}}
	relevant := []string{climate.NaturalFrequency, climate.WaterDepth, climate.WavePeriod}
	for _, layer := range t.Layers {
		for name, field := range layer {
			// A faulty condition is reported when the model is bound.
			if key, field, err := t.Model.ResolveOne(name, field); err == nil && slices.Contains(relevant, key) {
				p.given[key] = field
			}
		}
	}
	switch depth, given := p.given[climate.WaterDepth]; {
	case len(depth.Value) == 1:
		p.supportCase.depth = depth.Value[0]
		if depth.Value[0] == 0 && t.Structure != nil && t.Structure.WaterDepth() > 0 {
			return p, errors.New("the water depth is 0, but the structure stands in water: " +
				"give its depth, or leave it out")
		}
	case given && t.Structure != nil:
		return p, errors.New("a structure needs one number for water_depth")
	}
	p.supportCase.foundation, err = o.foundationOf(t)
	return p, err
}

// clamped is one value, so that all clamped turbines have the same support case.
var clamped = foundation.Clamped()

func (o Options) foundationOf(t Turbine) (*foundation.Foundation, error) {
	name := cmp.Or(t.Foundation, o.Foundation)
	switch {
	case name == "":
		return nil, nil
	case t.Structure == nil:
		return nil, errors.New("a foundation needs a structure to carry: name one, as in structure: iea15mw")
	case o.Foundations[name] != nil:
		return o.Foundations[name], nil
	case name == "clamped":
		return clamped, nil
	}
	known := append(slices.Sorted(maps.Keys(o.Foundations)), "clamped")
	return nil, fmt.Errorf("the foundation %q is not under foundations: %s", name,
		suggest.Hint(name, "foundations", known))
}

// A firstMode is the result of analysing a support case.
type firstMode struct {
	bending  structure.Bending
	depth    float64
	warnings []string
	err      error
}

// analyseModes analyses the support cases of the turbines that state no frequency, on all cores.
func analyseModes(positions []position) map[supportCase]*firstMode {
	modes := map[supportCase]*firstMode{}
	var distinct []supportCase
	for _, p := range positions {
		_, stated := p.given[climate.NaturalFrequency]
		if !stated && p.Structure != nil && modes[p.supportCase] == nil {
			modes[p.supportCase] = new(firstMode)
			distinct = append(distinct, p.supportCase)
		}
	}
	// Each mode keeps its own error, so that the same one is reported on any number of cores.
	_ = parallel.For(context.Background(), len(distinct), func(i int) error {
		*modes[distinct[i]] = distinct[i].analyse()
		return nil
	})
	return modes
}

func (c supportCase) analyse() firstMode {
	placed, err := c.structure.At(structure.Position{WaterDepth: c.depth, Foundation: c.foundation})
	if err != nil {
		return firstMode{err: err}
	}
	mode := firstMode{depth: placed.WaterDepth(), warnings: placed.Warnings()}
	mode.bending, mode.err = placed.FirstBending(context.Background())
	return mode
}

// result describes a turbine's support. A frequency that the site states, such
// as a measured one, overrules that of the structure. mode is nil without a structure.
func (o Options) result(p position, mode *firstMode, log *notes.Log) (r Result, err error) {
	s := &Support{
		WaterDepth:     p.supportCase.depth,
		WavePeriod:     OperatingRange(p.given[climate.WavePeriod], p.Type),
		InLoads:        p.Model.Takes(climate.NaturalFrequency),
		ModelFrequency: p.Model.Turbine.NaturalFrequency,
	}
	var bending structure.Bending
	switch stated, isStated := p.given[climate.NaturalFrequency]; {
	case len(stated.Value) == 1 && stated.Value[0] > 0:
		bending = structure.Bending{stated.Value[0], stated.Value[0]}
		if p.Structure != nil {
			log.Assume("Where the site gives a natural frequency, it replaces that of the structure.")
		}
	case isStated || mode == nil:
		return r, nil
	case mode.err != nil:
		return r, mode.err
	default:
		bending = mode.bending
		s.Structure = p.Structure.Name
		s.Foundation = cmp.Or(p.Foundation, o.Foundation)
		r.Conditions = climate.Conditions{climate.NaturalFrequency: asSimulated(p.Model, bending[0], log)}
		if _, given := p.given[climate.WaterDepth]; !given && mode.depth > 0 {
			s.WaterDepth = mode.depth
			r.Conditions[climate.WaterDepth] = fromStructure(mode.depth)
			log.Assume("Where the site gives no water depth, the structure's own %.4g m is used.", mode.depth)
		}
		for _, warning := range mode.warnings {
			log.Caveat("support structure: %s", warning)
		}
		log.Assume("First frequencies are those of %s, with a rigid rotor. "+
			"In deeper water a monopile's lowest section is lengthened, and nothing else is resized.", s.Structure)
	}
	s.Frequency = bending[0]
	s.Resonance, err = o.checkResonance(p.Turbine, bending, log)
	r.Support = s
	return r, err
}

func fromStructure(value float64) plant.Field {
	return plant.Field{Value: []float64{value}, Source: plant.Source{Origin: plant.Derived, Note: "from the structure"}}
}

// asSimulated returns the frequency that the model's solver finds for a support to which package structure gives
// this one. The ratio of the two is interpolated between the model's pairs, and held beyond them.
func asSimulated(m *inputs.Model, frequency float64, log *notes.Log) plant.Field {
	pairs := m.Turbine.Frequencies
	if len(pairs.Structure) == 0 || !m.Takes(climate.NaturalFrequency) {
		return fromStructure(frequency)
	}
	var ratios []float64
	for i, f := range pairs.Structure {
		ratios = append(ratios, pairs.Simulated[i]/f)
	}
	log.Assume("The model is given the structure's frequency times %s, "+
		"which is what the solver behind %s finds for the same support.",
		notes.Field(plant.Field{Value: ratios}, ""), m.Label)
	field := fromStructure(frequency * wind.Curve{Speed: pairs.Structure, Value: ratios}.At(frequency))
	field.Source.Note += fmt.Sprintf("'s %.4g Hz", frequency)
	return field
}

// checkResonance returns nil if the rotor's speeds are not known.
func (o Options) checkResonance(t Turbine, bending structure.Bending, log *notes.Log) (*structure.Resonance, error) {
	rotor := structure.Rotor{MinRPM: t.Model.Turbine.MinRPM, MaxRPM: t.Model.Turbine.MaxRPM}
	if t.Structure != nil && t.Structure.Rotor != nil {
		rotor = *t.Structure.Rotor
	}
	if rotor.MinRPM > 0 && rotor.MaxRPM > 0 {
		return rotor.Check(bending, *cmp.Or(o.FrequencyMargin, new(structure.DefaultMargin)))
	}
	if t.Structure != nil {
		log.Caveat("the 1P and 3P bands are not checked, because the rotor's speeds are unknown: " +
			"add rotor: {min_rpm, max_rpm} to the structure file")
	}
	return nil, nil
}

// OperatingRange returns a condition's least and greatest value between cut-in and cut-out, or in any
// cell of its distribution. It returns nil if the condition is not given.
func OperatingRange(f plant.Field, turbine plant.Type) *[2]float64 {
	if len(f.Value) == 0 {
		return nil
	}
	if f.Distribution != nil {
		return &[2]float64{slices.Min(f.Value), slices.Max(f.Value)}
	}
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, direction := range append([]float64{0}, f.Direction...) {
		for _, speed := range append([]float64{turbine.CutIn, turbine.CutOut}, f.Speed...) {
			if speed >= turbine.CutIn && speed <= turbine.CutOut {
				value := f.At(direction, speed)
				lo, hi = min(lo, value), max(hi, value)
			}
		}
	}
	return &[2]float64{lo, hi}
}
