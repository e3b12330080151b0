package structure

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/structure/frame"
	"github.com/load-response/lrm/structure/internal/subdyn"
)

// build fills the structure from its file, and checks it.
func (s *Structure) build(file *spec) (err error) {
	s.Name = cmp.Or(file.Name, s.Name)
	s.Rotor = file.Rotor
	s.softening = file.Softening
	s.load = file.Load
	s.damping = valueOr(file.Damping, defaultDamping)
	if s.damping < 0 || s.damping >= 1 {
		return fmt.Errorf(`damping is %g: give a fraction, such as 0.01 or "1%%"`, s.damping)
	}
	if w := file.Water; w != nil {
		s.water = frame.Water{
			Density:   cmp.Or(w.Density, defaultWaterDensity),
			AddedMass: valueOr(w.AddedMass, 1),
			Flooded:   w.Flooded,
		}
	}
	if file.Foundation != nil {
		if s.foundation, err = file.Foundation.Foundation(s.path); err != nil {
			return err
		}
		if file.Foundation.File != "" {
			s.Files = append(s.Files, safefile.Beside(s.path, file.Foundation.File))
		}
	}
	for _, body := range file.Top {
		mass, err := body.mass("top")
		if err != nil {
			return err
		}
		s.top = append(s.top, mass)
	}
	if err := s.buildParts(file); err != nil {
		return err
	}
	s.warnAboutMasses()
	if s.Rotor != nil {
		if err := s.Rotor.validate(); err != nil {
			return err
		}
	}
	return s.Frame().Check()
}

// warnAboutMasses warns about missing or tiny masses, which would make the frequencies far too high.
func (s *Structure) warnAboutMasses() {
	// Smaller values were probably given in tonnes.
	const (
		maxTowerToTop = 100 // the ratio of their masses
		minDensity    = 100 // kg/m³
	)
	top, tower := 0.0, 0.0
	for _, body := range s.top {
		top += body.Mass
	}
	for _, part := range s.tower {
		areas := part.sections[0].Area() + part.sections[1].Area()
		tower += part.material.Density * areas / 2 * (part.z[1] - part.z[0])
	}
	if len(s.top) == 0 {
		s.warnings = append(s.warnings, "the structure has no top mass, so its frequencies are not those of a turbine")
	} else if top < tower/maxTowerToTop {
		s.warnings = append(s.warnings,
			fmt.Sprintf("the top mass is %g kg, on a tower of %.0f kg: check that it is in kg, not in tonnes",
				top, tower))
	}
	tooLight := func(part segment) bool { return part.material.Density > 0 && part.material.Density < minDensity }
	if i := slices.IndexFunc(s.tower, tooLight); i >= 0 {
		s.warnings = append(s.warnings,
			fmt.Sprintf("%s has a density of %g: check that it is in kg/m3",
				s.tower[i].name, s.tower[i].material.Density))
	}
}

// buildParts makes the tower and what carries it.
func (s *Structure) buildParts(file *spec) (err error) {
	if s.tower, err = file.column("tower", file.Tower); err != nil {
		return err
	}
	pile, err := file.column("pile", file.Pile)
	if err != nil {
		return err
	}
	s.elementLength = cmp.Or(file.ElementLength, (s.tower.height()+pile.height())/defaultElements, 1)
	if s.elementLength < 0 {
		return errors.New("element_length must be positive")
	}
	switch {
	case pile != nil && file.Substructure != "":
		return errors.New("give either pile or substructure, not both")
	case pile != nil:
		s.base = &subdyn.Input{
			Title:   s.Name,
			Frame:   pile.frame(s.elementLength),
			Damping: frame.Damping{Modes: []float64{s.damping}},
		}
	case file.Substructure != "":
		path := safefile.Beside(s.path, file.Substructure)
		data, err := safefile.Read(path, maxBytes)
		if err != nil {
			return fmt.Errorf("substructure: %w", err)
		}
		own := s.warnings
		if err := s.readSubDyn(path, data); err != nil {
			return err
		}
		s.Files = append(s.Files, path)
		s.warnings = append(own, s.warnings...)
		if len(s.base.Frame.Interface.Joints) == 0 {
			return fmt.Errorf("%s has no interface joint for the tower to stand on", path)
		}
	case s.tower == nil:
		return errors.New("a structure needs a tower, a pile or a substructure")
	}
	if file.WaterDepth != 0 {
		if s.base != nil && !isMonopile(s.base.Frame) {
			s.depth = file.WaterDepth
		} else if err := s.setDepth(file.WaterDepth); err != nil {
			return err
		}
	}
	return s.buildTransition(file.TransitionPiece)
}

// buildTransition checks that the tower meets what carries it, and adds the transition piece, which may be nil.
func (s *Structure) buildTransition(piece *transitionSpec) (err error) {
	if s.base == nil {
		if piece != nil {
			return errors.New("a transition piece needs a pile or a substructure to sit on")
		}
		return nil
	}
	f := s.base.Frame
	if s.tower != nil {
		low := math.Inf(1)
		high := math.Inf(-1)
		for _, joint := range f.Interface.Joints {
			low = min(low, f.Joints[joint].Position[2])
			high = max(high, f.Joints[joint].Position[2])
		}
		foot := s.tower[0].z[0]
		if foot < low-heightTolerance {
			return fmt.Errorf("the tower starts at z = %g m, below the top of what carries it, at %g m", foot, low)
		}
		if foot > high+heightTolerance && piece == nil {
			return fmt.Errorf("the tower starts at z = %g m and what carries it ends at %g m: close the gap, "+
				"or bridge it with a transition_piece", foot, high)
		}
	}
	if piece == nil {
		return nil
	}
	f.Interface.Reference[2] = valueOr(piece.Z, f.Interface.Reference[2])
	mass, err := piece.Body.mass("transition_piece")
	f.Masses = append(f.Masses, attach(mass, f, f.Interface.Joints[0], f.Interface.Reference))
	return err
}

func (b bodySpec) mass(key string) (m frame.Mass, err error) {
	if n := len(b.Inertia); b.Inertia != nil && n != 3 && n != 6 {
		return m, fmt.Errorf("%s.inertia needs three numbers (xx, yy, zz) or six (then xy, xz, yz), and has %d", key, n)
	}
	m.Mass = b.Mass
	copy(m.Inertia[:], b.Inertia)
	m.Offset, err = triple(key+".offset", b.Offset)
	return m, err
}
