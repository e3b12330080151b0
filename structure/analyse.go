package structure

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/load-response/lrm/structure/foundation"
	"github.com/load-response/lrm/structure/frame"
	"github.com/load-response/lrm/structure/internal/six"
	"github.com/load-response/lrm/structure/internal/subdyn"
)

// mostKept stands in for "all" interior modes of a large frame.
const mostKept = 200

// Options choose what Analyse computes. The zero value follows the file.
type Options struct {
	// Modes counts the natural modes; zero means 12, or 30 for a SubDyn file.
	Modes int
	// Shapes adds the shapes of the modes and of the reduction.
	Shapes bool
	// Keep is the number of interior modes in the reduction; nil means the SubDyn file's, or none.
	Keep *int
	// Reference replaces the centroid of a SubDyn file's interface joints.
	Reference *[3]float64
	// Load replaces the file's.
	Load *StaticLoad
	// Margin replaces DefaultMargin.
	Margin *float64
}

// A StaticLoad acts on the tower's top or, without a tower, on the transition piece.
type StaticLoad struct {
	// Force is in N, Moment in N·m and Offset in m. Each is empty or has x, y and z.
	Force  []float64 `yaml:"force"`
	Moment []float64 `yaml:"moment"`
	Offset []float64 `yaml:"offset"`
	// Joint names another place for it.
	Joint string `yaml:"joint"`
	// Weight adds the structure's own weight.
	Weight bool `yaml:"weight"`
}

func (s *Structure) model(f *frame.Frame) (*frame.Model, error) {
	model, err := frame.New(f)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", s.path, err)
	}
	return model, nil
}

// Analyse returns the structure's modes, and whatever else applies to it.
func (s *Structure) Analyse(ctx context.Context, options Options) (r *Result, err error) {
	if options.Reference != nil {
		if s, err = s.withReference(*options.Reference); err != nil {
			return nil, err
		}
	}
	model, err := s.model(s.Frame())
	if err != nil {
		return nil, err
	}
	r = &Result{Name: s.Name, WaterDepth: s.WaterDepth(), Warnings: append([]string{}, s.Warnings()...)}
	r.Mass, r.CentreOfMass = model.Mass()
	if err := s.addModes(ctx, r, model, options); err != nil {
		return nil, fmt.Errorf("%s: %w", s.path, err)
	}
	r.Foundation = s.describeFoundation(r.Frequencies[0])
	if s.base != nil && len(s.base.Frame.Interface.Joints) > 0 || options.Keep != nil {
		if err := s.addReduction(ctx, r, options); err != nil {
			return nil, fmt.Errorf("%s: %w", s.path, err)
		}
	}
	if load := cmp.Or(options.Load, s.load); load != nil {
		if r.Static, err = s.static(load); err != nil {
			return nil, fmt.Errorf("%s: %w", s.path, err)
		}
	}
	return r, nil
}

func (s *Structure) addModes(ctx context.Context, r *Result, model *frame.Model, options Options) error {
	count := cmp.Or(options.Modes, map[bool]int{false: 12, true: 30}[s.bare])
	if count < 0 {
		return errors.New("the number of modes must not be negative")
	}
	modes, err := model.Modes(ctx, max(count, towerSearch))
	if err != nil {
		return err
	}
	for _, mode := range modes[:min(count, len(modes))] {
		m := Mode{Frequency: mode.Frequency, Direction: mode.Direction, SoilShare: mode.SoilShare}
		if s.foundation != nil && s.foundation.Damping != nil {
			m.SoilDamping = mode.SoilShare * s.foundation.Damping(mode.Frequency)
		}
		if options.Shapes {
			m.Shape = mode.Shape
		}
		r.Frequencies, r.Modes = append(r.Frequencies, mode.Frequency), append(r.Modes, m)
	}
	if options.Shapes {
		r.Nodes = nodes(model)
	}
	r.Tower = s.towerModes(model, modes)
	if s.Rotor != nil {
		if r.Resonance, err = s.Rotor.Check(firstBending(modes), valueOr(options.Margin, DefaultMargin)); err != nil {
			return err
		}
		if !r.Resonance.Passed {
			r.Warnings = append(r.Warnings, "risk of resonance: "+r.Resonance.Summary)
		}
	}
	return nil
}

func nodes(model *frame.Model) (all []Node) {
	for _, joint := range model.Nodes() {
		all = append(all, Node(joint))
	}
	return all
}

// footSection returns the member that stands on a support, and its section there.
func footSection(f *frame.Frame, support frame.Support) (frame.Member, frame.Section) {
	m := f.Members[max(0, slices.IndexFunc(f.Members, func(m frame.Member) bool { return m.From == support.Joint || m.To == support.Joint }))]
	if m.To == support.Joint {
		return m, m.Sections[1]
	}
	return m, m.Sections[0]
}

// springs returns the foundation under every support, or nil if they are clamped or differ.
func (s *Structure) springs() *foundation.Foundation {
	f := s.foundation
	if f == nil && s.base != nil {
		supports := s.base.Frame.Supports
		f = &foundation.Foundation{Rigid: supports[0].Held, Stiffness: supports[0].Stiffness, Mass: supports[0].Mass}
		if f.Stiffness == (six.Matrix{}) || slices.ContainsFunc(supports, func(o frame.Support) bool { return o.Held != f.Rigid || o.Stiffness != f.Stiffness || o.Mass != f.Mass }) {
			return nil
		}
	}
	if f == nil || !slices.Contains(f.Rigid[:], false) {
		return nil
	}
	return f
}

func (s *Structure) describeFoundation(frequency float64) *FoundationResult {
	f := s.springs()
	if f == nil {
		return nil
	}
	r := &FoundationResult{Stiffness: f.Stiffness, Rigid: f.Rigid}
	if f.Damping != nil && f.Damping(frequency) > 0 {
		r.Damping, r.Dashpot = f.Damping(frequency), new(f.Dashpot(frequency))
	}
	whole := s.Frame()
	_, section := footSection(whole, whole.Supports[0])
	fictive := func(b foundation.Beam) FictiveBeam { return FictiveBeam{b, b.Rigidity / section.Inertia()} }
	// Not every matrix has an apparent fixity. Asking to write one says why not.
	if beam, err := f.OneBeam(); err == nil {
		r.OneBeam = new(fictive(beam))
	}
	if upper, lower, err := f.TwoBeams(foundation.FixityOptions{}); err == nil {
		r.TwoBeams = []FictiveBeam{fictive(upper), fictive(lower)}
	}
	return r
}

func (s *Structure) addReduction(ctx context.Context, r *Result, options Options) error {
	if s.base == nil {
		return errors.New("a reduction needs a pile or a substructure, and this structure is a tower alone")
	}
	model, err := frame.New(s.substructure())
	if err != nil {
		return err
	}
	keep := s.base.Modes
	if options.Keep != nil {
		keep = *options.Keep
	}
	all := keep <= subdyn.AllModes
	if all {
		keep = mostKept
	}
	reduced, err := model.Reduce(ctx, keep)
	if err != nil {
		return err
	}
	if kept := len(reduced.Frequencies); all && kept == mostKept {
		r.Warnings = append(r.Warnings, fmt.Sprintf("the reduction keeps the lowest %d interior modes in place of all; give a number to keep more", kept))
	} else if !all && kept < keep {
		r.Warnings = append(r.Warnings, fmt.Sprintf("the reduction keeps %d interior modes, which is all there are, in place of %d", kept, keep))
	}
	stiffness, mass := reduced.Matrices()
	r.Reduction = &Reduction{
		Reference: reduced.Reference, Stiffness: rows(stiffness), Mass: rows(mass), StateSpace: reduced.StateSpace(s.base.Damping),
		Guyan: reduced.FreeFrequencies(0), CraigBampton: append([]float64{}, reduced.Frequencies...), Free: reduced.FreeFrequencies(keep),
	}
	if options.Shapes {
		r.Reduction.Nodes, r.Reduction.Shapes = nodes(model), slices.Concat(reduced.StaticShapes[:], reduced.ModeShapes)
	}
	return nil
}

func rows(m *mat.SymDense) [][]float64 {
	all := make([][]float64, m.SymmetricDim())
	for i := range all {
		all[i] = mat.Row(nil, i, m)
	}
	return all
}
