package structure

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/structure/frame"
)

const (
	maxDepth = 500 // m
	// depthTolerance, in m, is how far the water depth may differ from a jacket's own without a warning.
	depthTolerance = 0.5
	// modulusTolerance is the relative difference from which two members count as different materials.
	modulusTolerance = 0.1
	// extensionElement is the longest element, in m, of the piece that lengthens a pile.
	extensionElement = 5
)

// WaterDepth returns the depth, in m, in which the structure stands: zero on land.
func (s *Structure) WaterDepth() float64 {
	if s.base == nil {
		return 0
	}
	f := s.base.Frame
	return cmp.Or(s.depth, max(0, -f.Joints[f.Supports[0].Joint].Position[2]))
}

// isMonopile reports whether f stands on one vertical line, with one support at its foot.
func isMonopile(f *frame.Frame) bool {
	if len(f.Supports) != 1 {
		return false
	}
	foot := f.Joints[f.Supports[0].Joint].Position
	return !slices.ContainsFunc(f.Joints, func(j frame.Joint) bool {
		return math.Hypot(j.Position[0]-foot[0], j.Position[1]-foot[1]) > heightTolerance || j.Position[2] < foot[2]
	})
}

// setDepth cuts or lengthens a monopile for a water depth. It leaves any other substructure as it is.
func (s *Structure) setDepth(depth float64) error {
	switch {
	case !(depth > 0 && depth <= maxDepth):
		return fmt.Errorf("the water depth is %g m: give a positive depth of at most %d m", depth, maxDepth)
	case s.base == nil:
		return errors.New("a water depth needs a pile or a substructure, and this structure is a tower alone")
	case !isMonopile(s.base.Frame):
		if own := s.WaterDepth(); math.Abs(depth-own) > depthTolerance {
			s.warnings = append(slices.Clip(s.warnings),
				fmt.Sprintf("only a monopile follows the water depth: "+
					"this substructure is analysed as drawn, for %.4g m", own))
		}
		return nil
	}
	f := s.cloneBase()
	for _, joint := range f.Interface.Joints {
		if z := f.Joints[joint].Position[2]; z < -depth+heightTolerance {
			return fmt.Errorf("in %g m of water the pile, whose top is at z = %g m, would end below the mudline",
				depth, z)
		}
	}
	// Beams with a different modulus at a pile's foot are usually an apparent fixity.
	foot, _ := footSection(f, f.Supports[0])
	otherModulus := func(m frame.Member) bool {
		return math.Abs(m.Material.Young/foot.Material.Young-1) > modulusTolerance
	}
	if math.Abs(depth-s.WaterDepth()) > heightTolerance && slices.ContainsFunc(f.Members, otherModulus) {
		s.warnings = append(slices.Clip(s.warnings),
			fmt.Sprintf("member %s, at the pile's foot, has a different modulus from those above it: "+
				"if it represents soil, the water depth cuts or lengthens it, "+
				"so describe the soil as a foundation instead", foot.Name))
	}
	moveFoot(f, -depth)
	return nil
}

// moveFoot makes a monopile start at the height z.
func moveFoot(f *frame.Frame, z float64) {
	height := func(joint int) float64 { return f.Joints[joint].Position[2] }
	old := f.Supports[0].Joint
	if math.Abs(height(old)-z) < heightTolerance {
		return
	}
	position := f.Joints[old].Position
	position[2] = z
	foot := f.AddJoint("mudline", position)
	var kept []frame.Member
	for _, m := range f.Members {
		if height(m.From) > height(m.To) {
			m.From, m.To = m.To, m.From
			slices.Reverse(m.Sections[:])
		}
		low := height(m.From)
		high := height(m.To)
		switch {
		case high < z+heightTolerance:
			continue
		case low < z+heightTolerance:
			m.Sections[0] = m.SectionAt((z - low) / (high - low))
			m.From = foot
		case m.From == old:
			extension := m
			extension.Name = "extension"
			extension.From = foot
			extension.To = old
			extension.Sections[1] = m.Sections[0]
			extension.Divisions = max(m.Divisions, frame.Divisions(low-z, extensionElement))
			kept = append(kept, extension)
		}
		kept = append(kept, m)
	}
	f.Members, f.Supports[0].Joint = kept, foot
	dropUnused(f)
}

// dropUnused removes the joints that no member reaches, and the masses on them.
func dropUnused(f *frame.Frame) {
	all := f.Joints
	index := map[int]int{}
	f.Joints = nil
	renumber := func(joint *int) {
		if _, ok := index[*joint]; !ok {
			index[*joint] = f.AddJoint(all[*joint].Name, all[*joint].Position)
		}
		*joint = index[*joint]
	}
	for i := range f.Members {
		renumber(&f.Members[i].From)
		renumber(&f.Members[i].To)
	}
	renumber(&f.Supports[0].Joint)
	for i := range f.Interface.Joints {
		renumber(&f.Interface.Joints[i])
	}
	f.Masses = slices.DeleteFunc(f.Masses, func(m frame.Mass) bool {
		_, ok := index[m.Joint]
		return !ok
	})
	for i := range f.Masses {
		renumber(&f.Masses[i].Joint)
	}
}
