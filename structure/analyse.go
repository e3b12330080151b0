package structure

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/load-response/lrm/structure/frame"
	"github.com/load-response/lrm/structure/internal/subdyn"
)

const (
	// maxKeptModes limits the interior modes when a file asks for all of them. All would be too slow for a large frame.
	maxKeptModes = 200
	// The numbers of natural modes that are reported by default. SubDyn's own summary has 30.
	defaultModes, defaultSubDynModes = 12, 30
)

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
	count := cmp.Or(options.Modes, defaultModes)
	if s.subDynOnly {
		count = cmp.Or(options.Modes, defaultSubDynModes)
	}
	if count < 0 {
		return errors.New("the number of modes must not be negative")
	}
	modes, err := model.Modes(ctx, max(count, towerSearchModes))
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
		r.Frequencies = append(r.Frequencies, mode.Frequency)
		r.Modes = append(r.Modes, m)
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
		keep = maxKeptModes
	}
	reduced, err := model.Reduce(ctx, keep)
	if err != nil {
		return err
	}
	if kept := len(reduced.Frequencies); all && kept == maxKeptModes {
		r.Warnings = append(r.Warnings,
			fmt.Sprintf("the reduction keeps the lowest %d interior modes in place of all; give a number to keep more",
				kept))
	} else if !all && kept < keep {
		r.Warnings = append(r.Warnings,
			fmt.Sprintf("the reduction keeps %d interior modes, which is all there are, in place of %d", kept, keep))
	}
	stiffness, mass := reduced.Matrices()
	r.Reduction = &Reduction{
		Reference:    reduced.Reference,
		Stiffness:    rows(stiffness),
		Mass:         rows(mass),
		StateSpace:   reduced.StateSpace(s.base.Damping),
		Guyan:        reduced.FreeFrequencies(0),
		CraigBampton: append([]float64{}, reduced.Frequencies...),
		Free:         reduced.FreeFrequencies(keep),
	}
	if options.Shapes {
		r.Reduction.Nodes = nodes(model)
		r.Reduction.Shapes = slices.Concat(reduced.StaticShapes[:], reduced.ModeShapes)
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
