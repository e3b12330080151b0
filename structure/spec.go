package structure

import (
	"fmt"
)

// spec is a structure file.
type spec struct {
	Name            string          `yaml:"name"`
	Beam            string          `yaml:"beam"`
	ElementLength   float64         `yaml:"element_length"`
	Material        materialSpec    `yaml:"material"`
	Top             []bodySpec      `yaml:"top"`
	Tower           []segmentSpec   `yaml:"tower"`
	TransitionPiece *transitionSpec `yaml:"transition_piece"`
	Pile            []segmentSpec   `yaml:"pile"`
	Substructure    string          `yaml:"substructure"`
	WaterDepth      float64         `yaml:"water_depth"`
	Water           *waterSpec      `yaml:"water"`
	Softening       bool            `yaml:"gravity_softening"`
	Damping         *float64        `yaml:"damping"`
	Foundation      *FoundationSpec `yaml:"foundation"`
	Rotor           *Rotor          `yaml:"rotor"`
	Load            *StaticLoad     `yaml:"load"`
}

type materialSpec struct {
	Young   float64  `yaml:"young"`
	Shear   float64  `yaml:"shear"`
	Density *float64 `yaml:"density"`
}

type segmentSpec struct {
	Z         []float64    `yaml:"z"`
	Diameter  []float64    `yaml:"diameter"`
	Thickness []float64    `yaml:"thickness"`
	Material  materialSpec `yaml:"material"`
}

type bodySpec struct {
	Mass    float64   `yaml:"mass"`
	Inertia []float64 `yaml:"inertia"`
	Offset  []float64 `yaml:"offset"`
}

type transitionSpec struct {
	Z    *float64 `yaml:"z"`
	Body bodySpec `yaml:",inline"`
}

type waterSpec struct {
	Density   float64  `yaml:"density"`
	AddedMass *float64 `yaml:"added_mass"`
	Flooded   bool     `yaml:"flooded"`
}

func valueOr(p *float64, otherwise float64) float64 {
	if p == nil {
		return otherwise
	}
	return *p
}

// triple reads an optional list for x, y and z.
func triple(name string, values []float64) (v [3]float64, err error) {
	if values != nil && len(values) != 3 {
		return v, fmt.Errorf("%s needs three numbers, for x, y and z, and has %d", name, len(values))
	}
	copy(v[:], values)
	return v, nil
}
