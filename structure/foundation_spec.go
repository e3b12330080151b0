package structure

import (
	"errors"
	"fmt"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/yamlfile"
	"github.com/load-response/lrm/structure/foundation"
	"github.com/load-response/lrm/structure/internal/six"
	"github.com/load-response/lrm/structure/internal/subdyn"
)

// A FoundationSpec is the value of the key "foundation" in a structure or a
// site file: the word "clamped", or one of the forms below.
type FoundationSpec struct {
	Clamped bool `yaml:"clamped"`
	// The terms of a pile or a caisson, as in foundation.Pile.
	Lateral  float64  `yaml:"lateral"`
	Coupling *float64 `yaml:"coupling"`
	Rocking  float64  `yaml:"rocking"`
	Vertical float64  `yaml:"vertical"`
	Torsion  float64  `yaml:"torsion"`
	// Matrix is a 6 x 6 stiffness, and File a SubDyn soil file.
	Matrix [][]float64 `yaml:"matrix"`
	File   string      `yaml:"file"`
	// GravityBase is a slab on the soil.
	GravityBase *gravitySpec `yaml:"gravity_base"`

	// Damping is a hysteretic damping ratio, and Mass and Inertia those of the
	// foundation itself, about the mudline. They can be given with any form.
	Damping float64   `yaml:"damping"`
	Mass    float64   `yaml:"mass"`
	Inertia []float64 `yaml:"inertia"`
}

type gravitySpec struct {
	Radius       float64   `yaml:"radius"`
	Eccentricity float64   `yaml:"eccentricity"`
	Soil         soilSpec  `yaml:"soil"`
	Depth        float64   `yaml:"depth"`
	Below        *soilSpec `yaml:"below"`
}

type soilSpec struct {
	ShearModulus      float64  `yaml:"shear_modulus"`
	Poisson           *float64 `yaml:"poisson"`
	Strain            float64  `yaml:"strain"`
	ReferenceStrain   float64  `yaml:"reference_strain"`
	Pressure          float64  `yaml:"pressure"`
	Plasticity        float64  `yaml:"plasticity_index"`
	Overconsolidation float64  `yaml:"ocr"`
	Cycles            float64  `yaml:"cycles"`
}

// UnmarshalYAML takes the word "clamped" as well as a mapping.
func (s *FoundationSpec) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind == yaml.ScalarNode {
		s.Clamped = strings.EqualFold(node.Value, "clamped")
		if !s.Clamped {
			return yamlfile.Errorf(node, "unknown foundation %.40q: write clamped, {lateral, coupling, rocking}, "+
				"{matrix}, {file} or {gravity_base}", node.Value)
		}
		return nil
	}
	type plain FoundationSpec
	return yamlfile.Decode(node, (*plain)(s))
}

// Foundation builds the foundation. A relative path starts in the folder of the file named from.
func (s *FoundationSpec) Foundation(from string) (*foundation.Foundation, error) {
	pile := s.Lateral != 0 || s.Coupling != nil || s.Rocking != 0 || s.Vertical != 0 || s.Torsion != 0
	forms := 0
	for _, given := range []bool{s.Clamped, pile, s.Matrix != nil, s.File != "", s.GravityBase != nil} {
		if given {
			forms++
		}
	}
	if forms != 1 {
		return nil, errors.New("a foundation takes exactly one of clamped, {lateral, coupling, rocking}, matrix, " +
			"file and gravity_base")
	}
	f := foundation.Clamped()
	var err error
	switch {
	case pile && s.Coupling == nil:
		return nil, errors.New("the foundation needs its coupling, which is negative for a pile; " +
			"write 0 if it has none")
	case pile:
		f, err = foundation.Pile{
			Lateral:  s.Lateral,
			Coupling: *s.Coupling,
			Rocking:  s.Rocking,
			Vertical: s.Vertical,
			Torsion:  s.Torsion,
		}.Foundation()
	case s.Matrix != nil:
		f, err = matrixFoundation(s.Matrix)
	case s.File != "":
		f, err = fileFoundation(safefile.Beside(from, s.File))
	case s.GravityBase != nil:
		f, err = s.GravityBase.foundation()
	}
	if err != nil {
		return nil, err
	}
	if s.Damping < 0 || s.Damping >= 1 {
		return nil, fmt.Errorf(`the foundation's damping is %g: give a fraction, such as 0.02 or "2%%"`, s.Damping)
	}
	if damping := s.Damping; damping > 0 {
		f.Damping = func(float64) float64 { return damping }
	}
	inertia, err := triple("the foundation's inertia", s.Inertia)
	body := six.Diagonal(six.Vector{s.Mass, s.Mass, s.Mass, inertia[0], inertia[1], inertia[2]})
	six.AddMatrix(&f.Mass, 1, &body)
	return f, err
}

func matrixFoundation(rows [][]float64) (*foundation.Foundation, error) {
	var k six.Matrix
	for i := range k {
		if len(rows) != 6 || len(rows[i]) != 6 {
			return nil, errors.New("the foundation's matrix needs six rows of six numbers")
		}
		copy(k[i][:], rows[i])
	}
	return foundation.FromMatrix(k, [6]bool{})
}

// fileFoundation reads a soil file. A motion for which the file has no term is rigid.
func fileFoundation(path string) (*foundation.Foundation, error) {
	soil, warnings, err := subdyn.ReadSoil(path)
	if err != nil {
		return nil, err
	}
	var rigid [6]bool
	var names []string
	for i, row := range soil.Stiffness {
		rigid[i] = row == (six.Vector{})
		if rigid[i] {
			names = append(names, six.Names[i])
		}
	}
	f, err := foundation.FromMatrix(soil.Stiffness, rigid)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	f.Mass = soil.Mass
	f.Warnings = append(f.Warnings, warnings...)
	if len(names) > 0 {
		f.Warnings = append(f.Warnings,
			fmt.Sprintf("%s has no stiffness %s, where the foundation is taken as rigid",
				path, strings.Join(names, " or ")))
	}
	return f, nil
}

func (g *gravitySpec) foundation() (*foundation.Foundation, error) {
	if g.Soil.Poisson == nil {
		return nil, errors.New("a gravity base needs soil: {shear_modulus, poisson}")
	}
	base := foundation.GravityBase{Radius: g.Radius, Eccentricity: g.Eccentricity, Depth: g.Depth, Soil: g.Soil.soil()}
	if g.Below != nil {
		base.Below = new(g.Below.soil())
	}
	return base.Foundation()
}

func (s soilSpec) soil() foundation.Soil {
	return foundation.Soil{
		ShearModulus:      s.ShearModulus,
		Poisson:           valueOr(s.Poisson, 0),
		Strain:            s.Strain,
		ReferenceStrain:   s.ReferenceStrain,
		Pressure:          s.Pressure,
		Plasticity:        s.Plasticity,
		Overconsolidation: s.Overconsolidation,
		Cycles:            s.Cycles,
	}
}
