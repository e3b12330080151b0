package structure

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/structure/foundation"
	"github.com/load-response/lrm/structure/frame"
	"github.com/load-response/lrm/structure/internal/subdyn"
)

// Fixity is the form in which a foundation goes into a SubDyn input file.
type Fixity int

// The forms of a foundation.
const (
	// SoilFile keeps the matrix, in a file of its own.
	SoilFile Fixity = iota
	// OneBeam and TwoBeams put clamped beams below the mudline, for versions of SubDyn that take no soil file.
	OneBeam
	TwoBeams
)

var errNoSoil = errors.New("has no soil to write: it is clamped, or its supports differ")

// WriteSoil writes the foundation as a SubDyn soil file.
func (s *Structure) WriteSoil(path string) error {
	if err := safefile.CheckDistinct(path, s.Files...); err != nil {
		return err
	}
	f := s.commonFoundation()
	if f == nil {
		return fmt.Errorf("%s: %w", s.path, errNoSoil)
	}
	return safefile.Write(path, func(w io.Writer) error {
		subdyn.WriteSoil(w, subdyn.Soil{Stiffness: f.Stiffness, Mass: f.Mass}, f.Rigid)
		return nil
	})
}

// SubDynOptions say how a SubDyn input file is written. The zero value writes for OpenFAST 4.0, with a soil file.
type SubDynOptions struct {
	Fixity Fixity
	// OpenFAST is the version that will read the file, such as "3.5" or "v4.1.2". See [OpenFASTVersions].
	OpenFAST string
}

// Check returns an error for a version of OpenFAST whose layout is not known.
func (o SubDynOptions) Check() error {
	_, err := findRelease(o.OpenFAST)
	return err
}

// SubDynFiles describes what [Structure.WriteSubDynWith] wrote.
type SubDynFiles struct {
	// Paths ends with the input file, after its soil file if it has one.
	Paths []string
	// OpenFAST is the release that reads them, such as "4.1".
	OpenFAST string
}

// WriteSubDyn is [Structure.WriteSubDynWith] for OpenFAST 4.0. It returns the paths written.
func (s *Structure) WriteSubDyn(path string, fixity Fixity) (written []string, err error) {
	files, err := s.WriteSubDynWith(path, SubDynOptions{Fixity: fixity})
	return files.Paths, err
}

// WriteSubDynWith writes what lies below the tower, with its foundation, as a SubDyn input file. A soil file goes
// beside it, with "_soil.txt" in place of the extension.
func (s *Structure) WriteSubDynWith(path string, options SubDynOptions) (files SubDynFiles, err error) {
	target, err := findRelease(options.OpenFAST)
	if err != nil {
		return files, err
	}
	if err := safefile.CheckDistinct(path, s.Files...); err != nil {
		return files, err
	}
	if s.base == nil {
		return files, fmt.Errorf("%s: has no pile or substructure to write for SubDyn; "+
			"its soil file can be written by itself", s.path)
	}
	in := *s.base
	soilPath := strings.TrimSuffix(path, filepath.Ext(path)) + "_soil.txt"
	in.Frame = s.substructure()
	if options.Fixity != SoilFile {
		if err := addFixityBeams(in.Frame, s.commonFoundation(), options.Fixity); err != nil {
			return files, fmt.Errorf("%s: %w", s.path, err)
		}
	} else if slices.ContainsFunc(in.Frame.Supports, subdyn.HasSoil) {
		if err := s.WriteSoil(soilPath); err != nil {
			return files, err
		}
		files.Paths = append(files.Paths, soilPath)
	}
	most := slices.MaxFunc(in.Frame.Members, func(a, b frame.Member) int { return a.Divisions - b.Divisions })
	files.Paths = append(files.Paths, path)
	files.OpenFAST = target.version
	return files, safefile.Write(path, func(w io.Writer) error {
		subdyn.Write(w, &in, target.layout, max(1, most.Divisions), filepath.Base(soilPath))
		return nil
	})
}

// addFixityBeams replaces each support by the beams of an apparent fixity. They have the
// section and the element type of the member above them, and almost no mass.
func addFixityBeams(f *frame.Frame, springs *foundation.Foundation, fixity Fixity) (err error) {
	if springs == nil {
		return errNoSoil
	}
	for i, support := range f.Supports {
		above, section := footSection(f, support)
		material := above.Material
		beams := make([]foundation.Beam, 2)
		if fixity == OneBeam {
			beams = beams[:1]
			beams[0], err = springs.OneBeam()
		} else {
			var options foundation.FixityOptions
			if above.Beam.Shears() {
				options.Shear = material.Young * section.Inertia() / (material.Shear * section.ShearArea(material))
			}
			beams[0], beams[1], err = springs.TwoBeams(options)
		}
		if err != nil {
			return err
		}
		joint := support.Joint
		for _, beam := range beams {
			position := f.Joints[joint].Position
			young := beam.Rigidity / section.Inertia()
			position[2] -= beam.Length
			below := f.AddJoint("fixity", position)
			f.Members = append(f.Members, frame.Member{
				From:     below,
				To:       joint,
				Sections: [2]frame.Section{section, section},
				Beam:     above.Beam,
				Material: frame.Material{Young: young, Shear: young * material.Shear / material.Young, Density: 1},
			})
			joint = below
		}
		f.Supports[i] = frame.Clamp(joint)
	}
	return nil
}
