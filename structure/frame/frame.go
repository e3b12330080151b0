// Package frame is a linear finite-element model of a three-dimensional frame
// of tubes: its natural modes, its static response, and its reduction to a
// transition piece.
//
// Units are SI, and z points up from the still water level. A motion lists the
// translations along x, y and z and then the rotations about them; a load lists
// the forces and then the moments.
package frame

import (
	"math"
	"slices"

	"github.com/load-response/lrm/structure/internal/six"
)

// A Frame is a set of tubes, rigidly joined. Its parts refer to joints by index.
type Frame struct {
	Joints   []Joint
	Members  []Member
	Masses   []Mass
	Supports []Support
	// Interface is the rigid transition piece, if there is one.
	Interface Interface
	Water     Water
	// Softening lets the frame's own weight lower its bending stiffness (P-delta).
	Softening bool
}

// A Joint is a point at which members meet. Names appear in errors and results.
type Joint struct {
	Name     string
	Position [3]float64
}

// A Member is a straight tube whose section varies linearly between two joints.
type Member struct {
	Name     string
	From, To int
	// Sections are those at From and at To.
	Sections [2]Section
	Material Material
	Beam     Beam
	// Divisions is the number of equal elements; zero means one.
	Divisions int
}

// Divisions returns the fewest equal elements of a length that are no longer than longest.
func Divisions(length, longest float64) int {
	const (
		rounding = 1e-9 // keeps an exact multiple from getting one element more
		largest  = 1e9  // fits an int, and is far above the limit on elements
	)
	return int(min(math.Ceil(length/longest-rounding), largest))
}

// Beam selects a member's finite element.
type Beam int

const (
	// Timoshenko has shear deformation and rotary inertia.
	Timoshenko Beam = iota
	// EulerBernoulli has neither.
	EulerBernoulli
	// SubDynTimoshenko is SubDyn's element: uniform at its middle section, with
	// shear deformation in its stiffness and not in its mass.
	SubDynTimoshenko
	// SubDynEulerBernoulli is likewise uniform, and has rotary inertia.
	SubDynEulerBernoulli
)

// Shears reports whether the element deforms in shear.
func (b Beam) Shears() bool { return b == Timoshenko || b == SubDynTimoshenko }

// Material is isotropic: Young's and the shear modulus in Pa, and density in kg/m³.
type Material struct{ Young, Shear, Density float64 }

// A Section is a ring of an outer diameter and a wall thickness, in m.
type Section struct{ Diameter, Thickness float64 }

// bore is the inner diameter.
func (s Section) bore() float64 { return s.Diameter - 2*s.Thickness }

// Area is in m².
func (s Section) Area() float64 { return math.Pi * s.Thickness * (s.Diameter - s.Thickness) }

// Inertia is the second moment of area about a diameter, in m⁴.
func (s Section) Inertia() float64 {
	return s.Area() * (s.Diameter*s.Diameter + s.bore()*s.bore()) / 16
}

// ShearArea is the area times Hutchinson's shear factor for a tube, in m².
func (s Section) ShearArea(m Material) float64 {
	v := m.Young/(2*m.Shear) - 1
	q := s.bore() * s.bore() / (s.Diameter * s.Diameter)
	p := (1 + q) * (1 + q)
	return s.Area() * 6 * (1 + v) * (1 + v) * p / (p*(7+14*v+8*v*v) + 4*q*(5+10*v+4*v*v))
}

// SectionAt returns the section at a fraction of the way from From to To.
func (m *Member) SectionAt(fraction float64) Section {
	a, b := m.Sections[0], m.Sections[1]
	return Section{
		Diameter:  a.Diameter + fraction*(b.Diameter-a.Diameter),
		Thickness: a.Thickness + fraction*(b.Thickness-a.Thickness),
	}
}

// A Mass is a rigid body on a joint.
type Mass struct {
	Joint int
	Mass  float64
	// Offset is the vector from the joint to the centre of mass.
	Offset [3]float64
	// Inertia holds the tensor's entries about the centre of mass: xx, yy, zz, xy, xz, yz.
	Inertia [6]float64
}

// central returns the mass matrix at the centre of mass.
func (m *Mass) central() six.Matrix {
	j := m.Inertia
	body := six.Diagonal(six.Vector{m.Mass, m.Mass, m.Mass, j[0], j[1], j[2]})
	body[3][4] = j[3]
	body[3][5] = j[4]
	body[4][5] = j[5]
	body[4][3] = j[3]
	body[5][3] = j[4]
	body[5][4] = j[5]
	return body
}

// matrix returns the mass matrix at the joint.
func (m *Mass) matrix() six.Matrix {
	body := m.central()
	shift := six.Shift(m.Offset)
	return six.Project(&shift, &body, &shift)
}

// A Support joins a joint to the ground.
type Support struct {
	Joint int
	// Held marks the degrees of freedom that cannot move. Stiffness and Mass,
	// both symmetric, act on the others.
	Held            [6]bool
	Stiffness, Mass [6][6]float64
}

// Clamp returns a support that holds all six degrees of freedom.
func Clamp(joint int) Support {
	return Support{Joint: joint, Held: [6]bool{true, true, true, true, true, true}}
}

// An Interface ties joints into one rigid body.
type Interface struct {
	Joints []int
	// Reference is the point whose motion represents the body's.
	Reference [3]float64
}

// Water adds mass, across their axis, to the members below z = 0. It has no weight.
type Water struct {
	Density float64
	// AddedMass is the share of the displaced water that moves with a member: 1 in potential flow.
	AddedMass float64
	// Flooded members also carry the water inside them.
	Flooded bool
}

// Clone returns a copy that shares no memory with f.
func (f *Frame) Clone() *Frame {
	c := *f
	c.Joints = slices.Clone(f.Joints)
	c.Members = slices.Clone(f.Members)
	c.Masses = slices.Clone(f.Masses)
	c.Supports = slices.Clone(f.Supports)
	c.Interface.Joints = slices.Clone(f.Interface.Joints)
	return &c
}

// AddJoint appends a joint and returns its index.
func (f *Frame) AddJoint(name string, position [3]float64) int {
	f.Joints = append(f.Joints, Joint{Name: name, Position: position})
	return len(f.Joints) - 1
}

func (f *Frame) length(m *Member) float64 {
	return six.Norm(six.Offset(f.Joints[m.From].Position, f.Joints[m.To].Position))
}
