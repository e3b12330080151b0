package site

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/parallel"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/site/plant"
	"github.com/load-response/lrm/structure"
	"github.com/load-response/lrm/structure/foundation"
)

const (
	keyFrequency  = string(features.NaturalFrequency)
	keyDepth      = string(features.WaterDepth)
	keyWavePeriod = string(features.WavePeriod)

	// A support counts as the simulated one within these: a share of its frequency, and metres of water.
	sameFrequency = 0.02
	sameDepth     = 2
)

// A Support is what is known of a turbine's support structure.
type Support struct {
	// Frequency is the first natural frequency in Hz.
	Frequency float64 `json:"frequency"`
	// Structure is empty where the site gives the frequency itself.
	Structure  string  `json:"structure,omitempty"`
	Foundation string  `json:"foundation,omitempty"`
	WaterDepth float64 `json:"water_depth,omitempty"`
	// Resonance is nil where the rotor's speeds are not known.
	Resonance *structure.Resonance `json:"resonance,omitempty"`
	// WavePeriod holds the least and the greatest peak period, in s, between cut-in and cut-out.
	WavePeriod *[2]float64 `json:"wave_period,omitempty"`
	// InLoads is true where the load model takes the frequency as an input.
	// ModelFrequency is that of the structure which it was simulated on, if known.
	InLoads        bool    `json:"in_loads"`
	ModelFrequency float64 `json:"model_frequency,omitempty"`
}

// A stance is a structure at one depth on one foundation. Zero keeps the structure's own.
type stance struct {
	structure  *structure.Structure
	depth      float64
	foundation *foundation.Foundation
}

type standing struct {
	// turbine is the first that stands so.
	turbine  string
	bending  structure.Bending
	depth    float64
	warnings []string
}

// standTurbines gives each turbine its first frequency, as a condition for the
// models that take it, and checks it against the rotor.
func (p *plan) standTurbines() error {
	stances, given := make([]stance, len(p.turbines)), make([]conditions, len(p.turbines))
	found := map[stance]*standing{}
	var distinct []stance
	for i, t := range p.turbines {
		var err error
		if stances[i], given[i], err = p.stanceOf(t); err != nil {
			return p.atTurbine(t.Name, err)
		}
		if _, stated := given[i][keyFrequency]; !stated && stances[i].structure != nil && found[stances[i]] == nil {
			found[stances[i]], distinct = &standing{turbine: t.Name}, append(distinct, stances[i])
		}
	}
	// Errors are kept by index, so that the same one is reported on any number of cores.
	failures := make([]error, len(distinct))
	err := parallel.For(context.Background(), len(distinct), func(i int) error {
		failures[i] = p.atTurbine(found[distinct[i]].turbine, found[distinct[i]].analyse(distinct[i]))
		return nil
	})
	if err := cmp.Or(append(failures, err)...); err != nil {
		return err
	}
	for i := range p.turbines {
		if err := p.stand(&p.turbines[i], given[i], found[stances[i]]); err != nil {
			return p.atTurbine(p.turbines[i].Name, err)
		}
	}
	p.noteSupports(stances)
	return nil
}

func (p *plan) atTurbine(name string, err error) error {
	if err == nil || len(p.turbines) == 1 {
		return err
	}
	return fmt.Errorf("turbine %s: %w", name, err)
}

// stanceOf also returns those of the turbine's conditions that bear on its support.
func (p *plan) stanceOf(t placed) (s stance, given conditions, err error) {
	model := t.setting.machine.production
	given = conditions{}
	for _, layer := range []conditions{t.setting.climate.Conditions, p.site.Conditions, t.Conditions, p.site.Overrides} {
		for name, field := range layer {
			// Binding the model reports what is wrong with a condition.
			if key, field, err := model.canonical(name, field); err == nil && (key == keyFrequency || key == keyDepth || key == keyWavePeriod) {
				given[key] = field
			}
		}
	}
	s.structure = t.setting.machine.structure
	if depth, ok := given[keyDepth]; ok && len(depth.Value) == 1 {
		if s.depth = depth.Value[0]; s.depth == 0 && s.structure != nil && s.structure.WaterDepth() > 0 {
			return s, nil, errors.New("the water depth is 0, and the structure stands in water: give its depth, or leave it out")
		}
	} else if ok && s.structure != nil {
		return s, nil, errors.New("a structure needs one number for water_depth")
	}
	switch name := cmp.Or(t.Foundation, p.site.Foundation); {
	case name == "":
	case s.structure == nil:
		return s, nil, errors.New("a foundation needs a structure to carry: name one, as in structure: iea15mw")
	case p.site.Foundations[name] != nil:
		s.foundation = p.site.Foundations[name]
	case name == "clamped":
		s.foundation = clamped
	default:
		known := append(slices.Sorted(maps.Keys(p.site.Foundations)), "clamped")
		return s, nil, fmt.Errorf("the foundation %q is not under foundations: %s", name, suggest.Hint(name, "foundations", known))
	}
	return s, given, nil
}

var clamped = foundation.Clamped()

func (s *standing) analyse(at stance) error {
	placed, err := at.structure.At(structure.Position{WaterDepth: at.depth, Foundation: at.foundation})
	if err != nil {
		return err
	}
	s.depth, s.warnings = placed.WaterDepth(), placed.Warnings()
	s.bending, err = placed.FirstBending(context.Background())
	return err
}

// stand fills in the turbine's Support. A frequency that the site states, say a measured one, overrules the structure's.
func (p *plan) stand(t *placed, given conditions, found *standing) (err error) {
	m := t.setting.machine
	support := &Support{InLoads: m.production.takes(keyFrequency), ModelFrequency: m.production.Turbine.NaturalFrequency, WavePeriod: m.span(given[keyWavePeriod])}
	if depth := given[keyDepth].Value; len(depth) == 1 {
		support.WaterDepth = depth[0]
	}
	var bending structure.Bending
	switch stated, ok := given[keyFrequency]; {
	case ok && len(stated.Value) == 1 && stated.Value[0] > 0:
		if bending = (structure.Bending{stated.Value[0], stated.Value[0]}); m.structure != nil {
			p.assume("Where the site states a natural frequency, it stands in for that of the structure.")
		}
	case ok || found == nil:
		return nil
	default:
		bending, support.Structure, support.Foundation = found.bending, m.structure.Name, cmp.Or(t.Foundation, p.site.Foundation)
		own := conditions{keyFrequency: plant.Constant(bending[0])}
		if _, ok := given[keyDepth]; !ok && found.depth > 0 {
			support.WaterDepth, own[keyDepth] = found.depth, plant.Constant(found.depth)
			p.assume("Where the site gives no water depth, the structure stands in its own %.4g m.", found.depth)
		}
		maps.Copy(own, t.Conditions)
		t.Conditions = own
		for _, warning := range found.warnings {
			p.caveat("support structure: %s", warning)
		}
		p.assume("First frequencies are those of %s, with a rigid rotor. In deeper water a monopile's lowest section is lengthened, and nothing else is resized.", m.structure.Name)
	}
	support.Frequency, t.support = bending[0], support

	rotor := structure.Rotor{MinRPM: m.production.Turbine.MinRPM, MaxRPM: m.production.Turbine.MaxRPM}
	if m.structure != nil && m.structure.Rotor != nil {
		rotor = *m.structure.Rotor
	}
	if rotor.MinRPM > 0 && rotor.MaxRPM > 0 {
		support.Resonance, err = rotor.Check(bending, *cmp.Or(p.site.FrequencyMargin, new(structure.DefaultMargin)))
	} else if m.structure != nil {
		p.caveat("the 1P and 3P bands are not checked, since the rotor's speeds are unknown: add rotor: {min_rpm, max_rpm} to the structure file")
	}
	return err
}

// span returns the range of a condition between cut-in and cut-out, or nil if it is not given.
func (m *machine) span(f plant.Field) *[2]float64 {
	if len(f.Value) == 0 {
		return nil
	}
	span := [2]float64{math.Inf(1), math.Inf(-1)}
	for _, direction := range append([]float64{0}, f.Direction...) {
		for _, speed := range append([]float64{m.CutIn, m.CutOut}, f.Speed...) {
			if m.operates(speed) {
				span = [2]float64{min(span[0], f.At(direction, speed)), max(span[1], f.At(direction, speed))}
			}
		}
	}
	return &span
}

// supportOf returns a turbine's Support, with the model's default waves where the site has none.
func (p *plan) supportOf(turbine int) *Support {
	t := p.turbines[turbine]
	if t.support == nil || t.support.WavePeriod != nil {
		return t.support
	}
	support := *t.support
	support.WavePeriod = t.setting.machine.span(t.setting.production.resolved[keyWavePeriod])
	return &support
}

// A supportNote gathers the turbines that one caveat applies to, and its words for the worst of them.
type supportNote struct {
	turbines []string
	worst    float64
	words    string
}

func (f *supportNote) add(turbine string, size float64, format string, args ...any) {
	if f.turbines = append(f.turbines, turbine); len(f.turbines) == 1 || size > f.worst {
		f.worst, f.words = size, fmt.Sprintf("at %s, %s", turbine, fmt.Sprintf(format, args...))
	}
}

func (p *plan) noteSupports(stances []stance) {
	var resonant, detuned, deeper supportNote
	for i, t := range p.turbines {
		model := t.setting.machine.production
		if depth, simulated := stances[i].depth, model.Turbine.WaterDepth; depth != 0 && simulated > 0 && !model.takes(keyDepth) && math.Abs(depth-simulated) > sameDepth {
			deeper.add(t.Name, math.Abs(depth-simulated), "the water is %.4g m deep, and %s was simulated in %.4g m", depth, model.name, simulated)
		}
		s := t.support
		if s == nil {
			continue
		}
		if s.Resonance != nil && !s.Resonance.Passed {
			resonant.add(t.Name, -s.Resonance.Clearance, "%s", s.Resonance.Summary)
		}
		switch change := s.Frequency/s.ModelFrequency - 1; {
		case s.InLoads:
		case s.ModelFrequency == 0:
			p.caveat("%s has no natural-frequency input and does not state the frequency that it was simulated at, so the loads do not reflect the support structure", model.name)
		case math.Abs(change) > sameFrequency:
			simulated := fmt.Sprintf("%.3f Hz", s.ModelFrequency)
			if depth := model.Turbine.WaterDepth; depth > 0 {
				simulated += fmt.Sprintf(" in %.4g m of water", depth)
			}
			detuned.add(t.Name, math.Abs(change), "it is %.3f Hz (%+.1f %%), and %s was simulated at %s", s.Frequency, 100*change, model.name, simulated)
		}
	}
	for _, note := range []struct {
		supportNote
		format string
	}{
		{resonant, "risk of resonance with the rotor at %s, which the load indices do not judge: %s"},
		{detuned, "the first natural frequency differs from the load model's at %s: %s. The model has no natural-frequency input, so its tower and foundation loads may be too low"},
		{deeper, "the water depth differs from the load model's at %s: %s. The model has no water-depth input, so its wave loads do not follow"},
	} {
		if len(note.turbines) > 0 {
			p.caveat(note.format, some(note.turbines), note.words)
		}
	}
}
