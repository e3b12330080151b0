// Package structure analyses a wind turbine's support structure: a tower with
// its top mass, on a pile or a jacket, on a foundation.
//
// Load reads one from a short YAML file or from a SubDyn input file, At places
// it at one position of a farm, and Analyse gives its frequencies, its static
// response and its reduced model. The packages frame and foundation hold the
// mechanics. Units are SI, z points up from the still water level, and the wind
// blows along x.
package structure

import (
	"errors"
	"fmt"
	"slices"

	"github.com/load-response/lrm/structure/foundation"
	"github.com/load-response/lrm/structure/frame"
	"github.com/load-response/lrm/structure/internal/six"
	"github.com/load-response/lrm/structure/internal/subdyn"
)

// A Structure is what Load read. It is safe for concurrent use.
type Structure struct {
	Name string
	// Files lists every file that it was read from.
	Files []string
	// Rotor is nil unless the file gives the rotor's speeds.
	Rotor *Rotor

	path string
	// base is what carries the tower, or nil on land.
	base *subdyn.Input
	// subDynOnly is true for a SubDyn file that was read without a structure file.
	subDynOnly bool
	tower      column
	top        []frame.Mass
	// foundation, unless nil, replaces each of the base's supports.
	foundation *foundation.Foundation
	// depth is the water depth that the file states for a jacket.
	depth         float64
	elementLength float64
	water         frame.Water
	softening     bool
	damping       float64
	load          *StaticLoad
	warnings      []string
}

// attach puts a mass on a joint. The mass's offset is given from a point, and is returned from the joint.
func attach(m frame.Mass, f *frame.Frame, joint int, point [3]float64) frame.Mass {
	m.Joint = joint
	for i, arm := range six.Offset(f.Joints[joint].Position, point) {
		m.Offset[i] += arm
	}
	return m
}

// Frame returns the whole structure as a new frame. For a SubDyn file read by
// itself the interface joints are untied, as in SubDyn's own full model.
func (s *Structure) Frame() *frame.Frame {
	f, _ := s.assemble()
	if s.subDynOnly {
		f.Interface = frame.Interface{}
	}
	return f
}

// A layout says where the tower is in an assembled frame.
type layout struct {
	// foot is the tower's lowest joint.
	foot int
	// top is the joint that carries topPoint: the tower's top, or else the
	// interface's reference. It is -1 where there is neither.
	top      int
	topPoint [3]float64
}

// assemble returns the whole structure as a new frame, with its interface tied.
func (s *Structure) assemble() (*frame.Frame, layout) {
	f := s.substructure()
	at := layout{top: -1}
	if s.tower != nil {
		at.foot, at.top = s.tower.addTo(f, f.Interface.Reference, s.elementLength)
		at.topPoint = f.Joints[at.top].Position
		if s.base == nil {
			f.Supports = []frame.Support{s.support(frame.Clamp(at.foot))}
		} else {
			f.Interface.Joints = append(f.Interface.Joints, at.foot)
		}
	} else if len(f.Interface.Joints) > 0 {
		at.top = f.Interface.Joints[0]
		at.topPoint = f.Interface.Reference
	}
	for _, mass := range s.top {
		f.Masses = append(f.Masses, attach(mass, f, at.top, at.topPoint))
	}
	f.Softening = s.softening
	return f, at
}

// substructure returns what lies below the tower, on its foundation and with its interface tied.
func (s *Structure) substructure() *frame.Frame {
	f := &frame.Frame{}
	if s.base != nil {
		f = s.base.Frame.Clone()
	}
	for i, own := range f.Supports {
		f.Supports[i] = s.support(own)
	}
	f.Water = s.water
	return f
}

func (s *Structure) support(own frame.Support) frame.Support {
	if s.foundation == nil {
		return own
	}
	return frame.Support{
		Joint:     own.Joint,
		Held:      s.foundation.Rigid,
		Stiffness: s.foundation.Stiffness,
		Mass:      s.foundation.Mass,
	}
}

// Warnings returns the warnings from reading and placing the structure.
func (s *Structure) Warnings() []string {
	if s.foundation == nil {
		return slices.Clone(s.warnings)
	}
	return slices.Concat(s.warnings, s.foundation.Warnings)
}

// A Position is what differs from one turbine of a farm to the next. A zero
// field keeps the structure's own.
type Position struct {
	// WaterDepth, in m, cuts a monopile at the mudline or lengthens its lowest
	// section down to it. What stands above the water stays where it is.
	WaterDepth float64
	// Foundation goes under the pile, or under each leg of a jacket.
	Foundation *foundation.Foundation
}

// At returns the structure as it stands at a position.
func (s *Structure) At(p Position) (*Structure, error) {
	placed := *s
	if p.Foundation != nil {
		placed.foundation = p.Foundation
	}
	if p.WaterDepth != 0 {
		if err := placed.setDepth(p.WaterDepth); err != nil {
			return nil, fmt.Errorf("%s: %w", s.path, err)
		}
	}
	return &placed, nil
}

// withReference returns the structure with another reference point on its interface.
func (s *Structure) withReference(point [3]float64) (*Structure, error) {
	if !s.subDynOnly {
		return nil, errors.New("a reference point applies only to a SubDyn file; in a structure file, " +
			"give transition_piece.z")
	}
	moved := *s
	moved.cloneBase().Interface.Reference = point
	return &moved, nil
}

// cloneBase gives a copy of a structure its own base frame, and returns that frame to be changed.
func (s *Structure) cloneBase() *frame.Frame {
	base := *s.base
	base.Frame = base.Frame.Clone()
	s.base = &base
	return base.Frame
}
