package structure

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/load-response/lrm/examples/structures"
	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/yamlfile"
	"github.com/load-response/lrm/structure/frame"
	"github.com/load-response/lrm/structure/internal/subdyn"
)

const (
	maxBytes = 8 * safefile.MB
	// sameHeight, in m, is the difference up to which two heights are one.
	sameHeight = 1e-4
)

// BuiltIn lists the names that Load takes in place of a path.
func BuiltIn() []string {
	names, _ := fs.Glob(structures.Files, "*.yaml") // the pattern is well formed
	for i, name := range names {
		names[i] = strings.TrimSuffix(name, ".yaml")
	}
	slices.Sort(names)
	return names
}

// Load reads a structure from a YAML file or a SubDyn input file. Where no such
// file exists, path may be a built-in name.
func Load(path string) (*Structure, error) {
	if info, err := os.Stat(path); (err != nil || info.IsDir()) && slices.Contains(BuiltIn(), path) {
		data, err := structures.Files.ReadFile(path + ".yaml")
		if err != nil {
			return nil, err
		}
		return parse(path, data)
	}
	data, err := safefile.Read(path, maxBytes)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%w; the built-in structures are %s", err, strings.Join(BuiltIn(), ", "))
	} else if err != nil {
		return nil, err
	}
	return parse(path, data)
}

func parse(path string, data []byte) (*Structure, error) {
	s := &Structure{Name: filepath.Base(path), Files: []string{path}, path: path}
	if subdyn.Recognise(data) {
		if err := s.readSubDyn(path, data); err != nil {
			return nil, err
		}
		s.Name, s.bare = cmp.Or(s.base.Title, s.Name), true
		return s, nil
	}
	var file spec
	if err := yamlfile.Unmarshal(path, data, &file); err != nil {
		if extension := strings.ToLower(filepath.Ext(path)); extension != ".yaml" && extension != ".yml" {
			err = fmt.Errorf("%s is not SubDyn's primary input file, which has a line NJoints, and does not read as a structure's YAML: %w", path, err)
		}
		return nil, err
	}
	if err := s.build(&file); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return s, nil
}

func (s *Structure) readSubDyn(path string, data []byte) (err error) {
	if s.base, err = subdyn.Parse(path, data); err != nil {
		return err
	}
	if err := s.base.Frame.Check(); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	s.Files, s.warnings = append(s.Files, s.base.SoilFiles...), s.base.Warnings
	return nil
}

func (s *Structure) build(file *spec) (err error) {
	s.Name, s.Rotor, s.softening = cmp.Or(file.Name, s.Name), file.Rotor, file.Softening
	s.load, s.damping = file.Load, valueOr(file.Damping, 0.01)
	if s.damping < 0 || s.damping >= 1 {
		return fmt.Errorf(`damping is %g: give a fraction, such as 0.01 or "1%%"`, s.damping)
	}
	if w := file.Water; w != nil {
		s.water = frame.Water{Density: cmp.Or(w.Density, 1025), AddedMass: valueOr(w.AddedMass, 1), Flooded: w.Flooded}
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
	s.reviewMasses()
	if s.Rotor != nil {
		if err := s.Rotor.validate(); err != nil {
			return err
		}
	}
	return s.Frame().Check()
}

// reviewMasses warns of what would make the frequencies far too high.
func (s *Structure) reviewMasses() {
	top, tower := 0.0, 0.0
	for _, body := range s.top {
		top += body.Mass
	}
	for _, part := range s.tower {
		tower += part.material.Density * (part.sections[0].Area() + part.sections[1].Area()) / 2 * (part.z[1] - part.z[0])
	}
	if len(s.top) == 0 {
		s.warnings = append(s.warnings, "the structure has no top mass, so its frequencies are not those of a turbine")
	} else if top < tower/100 {
		s.warnings = append(s.warnings, fmt.Sprintf("the top mass is %g kg, on a tower of %.0f kg: check that it is in kg, not in tonnes", top, tower))
	}
	if i := slices.IndexFunc(s.tower, func(part segment) bool { return part.material.Density > 0 && part.material.Density < 100 }); i >= 0 {
		s.warnings = append(s.warnings, fmt.Sprintf("%s has a density of %g: check that it is in kg/m3", s.tower[i].name, s.tower[i].material.Density))
	}
}

func (s *Structure) buildParts(file *spec) (err error) {
	if s.tower, err = file.column("tower", file.Tower); err != nil {
		return err
	}
	pile, err := file.column("pile", file.Pile)
	if err != nil {
		return err
	}
	if s.elementLength = cmp.Or(file.ElementLength, (s.tower.height()+pile.height())/50, 1); s.elementLength < 0 {
		return errors.New("element_length must be positive")
	}
	switch {
	case pile != nil && file.Substructure != "":
		return errors.New("give either pile or substructure, not both")
	case pile != nil:
		s.base = &subdyn.Input{Title: s.Name, Frame: pile.frame(s.elementLength), Damping: frame.Damping{Modes: []float64{s.damping}}}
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
		if s.Files, s.warnings = append(s.Files, path), append(own, s.warnings...); len(s.base.Frame.Interface.Joints) == 0 {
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

func (s *Structure) buildTransition(piece *transitionSpec) (err error) {
	if s.base == nil {
		if piece != nil {
			return errors.New("a transition piece needs a pile or a substructure to sit on")
		}
		return nil
	}
	f := s.base.Frame
	if s.tower != nil {
		low, high := math.Inf(1), math.Inf(-1)
		for _, joint := range f.Interface.Joints {
			low, high = min(low, f.Joints[joint].Position[2]), max(high, f.Joints[joint].Position[2])
		}
		if foot := s.tower[0].z[0]; foot < low-sameHeight {
			return fmt.Errorf("the tower starts at z = %g m, below the top of what carries it, at %g m", foot, low)
		} else if foot > high+sameHeight && piece == nil {
			return fmt.Errorf("the tower starts at z = %g m and what carries it ends at %g m: close the gap, or bridge it with a transition_piece", foot, high)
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
