package structure

import (
	"slices"

	"github.com/load-response/lrm/structure/foundation"
	"github.com/load-response/lrm/structure/frame"
	"github.com/load-response/lrm/structure/internal/six"
)

// footSection returns the member that stands on a support, and its section there.
func footSection(f *frame.Frame, support frame.Support) (frame.Member, frame.Section) {
	onSupport := func(m frame.Member) bool { return m.From == support.Joint || m.To == support.Joint }
	m := f.Members[max(0, slices.IndexFunc(f.Members, onSupport))]
	if m.To == support.Joint {
		return m, m.Sections[1]
	}
	return m, m.Sections[0]
}

// commonFoundation returns the foundation under every support, or nil if they are clamped or differ.
func (s *Structure) commonFoundation() *foundation.Foundation {
	f := s.foundation
	if f == nil && s.base != nil {
		supports := s.base.Frame.Supports
		f = &foundation.Foundation{Rigid: supports[0].Held, Stiffness: supports[0].Stiffness, Mass: supports[0].Mass}
		differs := func(other frame.Support) bool {
			return other.Held != f.Rigid || other.Stiffness != f.Stiffness || other.Mass != f.Mass
		}
		if f.Stiffness == (six.Matrix{}) || slices.ContainsFunc(supports, differs) {
			return nil
		}
	}
	if f == nil || !slices.Contains(f.Rigid[:], false) {
		return nil
	}
	return f
}

func (s *Structure) describeFoundation(frequency float64) *FoundationResult {
	f := s.commonFoundation()
	if f == nil {
		return nil
	}
	r := &FoundationResult{Stiffness: f.Stiffness, Rigid: f.Rigid}
	if f.Damping != nil && f.Damping(frequency) > 0 {
		r.Damping = f.Damping(frequency)
		r.Dashpot = new(f.Dashpot(frequency))
	}
	whole := s.Frame()
	_, section := footSection(whole, whole.Supports[0])
	fictive := func(b foundation.Beam) FictiveBeam {
		return FictiveBeam{Beam: b, Young: b.Rigidity / section.Inertia()}
	}
	// Not every matrix has an apparent fixity. Writing one to a file reports the reason.
	if beam, err := f.OneBeam(); err == nil {
		r.OneBeam = new(fictive(beam))
	}
	if upper, lower, err := f.TwoBeams(foundation.FixityOptions{}); err == nil {
		r.TwoBeams = []FictiveBeam{fictive(upper), fictive(lower)}
	}
	return r
}
