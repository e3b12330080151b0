package structure

import (
	"github.com/load-response/lrm/structure/foundation"
	"github.com/load-response/lrm/structure/frame"
)

// A Result is the analysis of a structure. A list of six numbers holds the
// translations or forces along x, y and z, and then the rotations or moments about them.
type Result struct {
	Name string `json:"name"`
	// Mass is in kg, without soil and water.
	Mass         float64    `json:"mass"`
	CentreOfMass [3]float64 `json:"centre_of_mass"`
	WaterDepth   float64    `json:"water_depth,omitempty"`
	// Frequencies, in Hz and ascending, are those of Modes.
	Frequencies []float64 `json:"frequencies"`
	Modes       []Mode    `json:"modes"`
	// Nodes are the points at which the modes' shapes are given.
	Nodes []Node `json:"nodes,omitempty"`

	// Each of the following is nil where it does not apply.
	Resonance  *Resonance        `json:"resonance,omitempty"`
	Foundation *FoundationResult `json:"foundation,omitempty"`
	Reduction  *Reduction        `json:"reduction,omitempty"`
	Static     *Static           `json:"static,omitempty"`
	Tower      []TowerMode       `json:"tower_modes,omitempty"`

	Warnings []string `json:"warnings"`
}

// A Mode is one natural vibration.
type Mode struct {
	Frequency float64         `json:"frequency"`
	Direction frame.Direction `json:"direction"`
	// SoilShare is the foundation's share of the strain energy, and SoilDamping
	// the damping ratio that its hysteresis therefore adds.
	SoilShare   float64 `json:"soil_share,omitempty"`
	SoilDamping float64 `json:"soil_damping,omitempty"`
	// Shape is scaled to a modal mass of 1 kg.
	Shape [][6]float64 `json:"shape,omitempty"`
}

// A Node is a joint, or a point that divides a member.
type Node struct {
	Name     string     `json:"name"`
	Position [3]float64 `json:"position"`
}

// FoundationResult describes a foundation that is not clamped.
type FoundationResult struct {
	Stiffness [6][6]float64 `json:"stiffness"`
	Rigid     [6]bool       `json:"rigid"`
	// Damping is the hysteretic ratio, and Dashpot its viscous equivalent, at the first frequency.
	Damping float64        `json:"damping,omitempty"`
	Dashpot *[6][6]float64 `json:"dashpot,omitempty"`
	// OneBeam and TwoBeams, the upper first, are its Euler-Bernoulli apparent fixities.
	OneBeam  *FictiveBeam  `json:"one_beam,omitempty"`
	TwoBeams []FictiveBeam `json:"two_beams,omitempty"`
}

// A FictiveBeam is a beam of an apparent fixity.
type FictiveBeam struct {
	foundation.Beam
	// Young is the modulus, in Pa, that gives the section at the mudline this rigidity.
	Young float64 `json:"young"`
}

// A Reduction is the substructure reduced to the transition piece.
type Reduction struct {
	Reference [3]float64 `json:"reference"`
	// Stiffness and Mass have six rows for the transition piece, which are
	// Guyan's matrices, and then one for each kept mode.
	Stiffness [][]float64 `json:"stiffness"`
	Mass      [][]float64 `json:"mass"`
	// Guyan holds the frequencies of the first six rows alone, CraigBampton those
	// of the kept modes, and Free those of the whole reduced model.
	Guyan        []float64        `json:"guyan_frequencies"`
	CraigBampton []float64        `json:"craig_bampton_frequencies"`
	Free         []float64        `json:"free_frequencies"`
	StateSpace   frame.StateSpace `json:"state_space"`
	// Nodes and Shapes give the motion for each row of the matrices.
	Nodes  []Node         `json:"nodes,omitempty"`
	Shapes [][][6]float64 `json:"shapes,omitempty"`
}

// Static is the response to a StaticLoad.
type Static struct {
	// Point is where the load acts, and Interface the transition piece's reference, each with its motion.
	Point     PointValue  `json:"point"`
	Interface *PointValue `json:"interface,omitempty"`
	// Mudline is the sum of the Reactions, which the ground exerts.
	Mudline     PointValue     `json:"mudline"`
	Reactions   []PointValue   `json:"reactions"`
	Deflections []PointValue   `json:"deflections"`
	Members     []MemberForces `json:"members"`
}

// A PointValue is a motion or a load at a node.
type PointValue struct {
	Node
	Value [6]float64 `json:"value"`
}

// MemberForces holds the section forces at a member's two ends, as in frame.Response.
type MemberForces struct {
	Name string        `json:"name"`
	Ends [2]PointValue `json:"ends"`
}
