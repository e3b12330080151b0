package frame

import (
	"errors"
	"fmt"
	"slices"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/structure/internal/six"
)

const (
	maxElements = 50_000
	// minLength, in m, distinguishes a short member from two joints at the same point.
	minLength = 1e-6
	// maxCoordinate, in m, leaves room for map coordinates.
	maxCoordinate = 1e8
	// zeroEigenvalue is the eigenvalue, at a unit diagonal, that counts as zero.
	zeroEigenvalue = 1e-10
)

// Check returns an error for the first problem that keeps the frame from being
// analysed. The error names the joint or member.
func (f *Frame) Check() error {
	if len(f.Members) == 0 {
		return errors.New("the structure has no members")
	}
	for _, joint := range f.Joints {
		if !(six.Norm(joint.Position) < maxCoordinate) {
			return fmt.Errorf("joint %s is at %v: coordinates must be numbers, in metres", joint.Name, joint.Position)
		}
	}
	elements := 0
	for i := range f.Members {
		member := &f.Members[i]
		if err := f.checkMember(member); err != nil {
			return fmt.Errorf("member %s %w", member.Name, err)
		}
		elements += min(max(1, member.Divisions), maxElements+1)
		if elements > maxElements {
			return fmt.Errorf("the structure has more than %d elements: divide its members less finely", maxElements)
		}
	}
	if w := f.Water; !numeric.AllFinite(w.Density, w.AddedMass) || w.Density < 0 || w.AddedMass < 0 {
		return errors.New("the water's density and added mass must not be negative")
	}
	if !f.hasJoints(f.Interface.Joints...) || !(six.Norm(f.Interface.Reference) < maxCoordinate) {
		return errors.New("the interface needs joints that exist and a reference point in metres")
	}
	for _, check := range []func() error{f.checkMasses, f.checkSupports, f.checkRestraint} {
		if err := check(); err != nil {
			return err
		}
	}
	return nil
}

func (f *Frame) hasJoints(joints ...int) bool {
	return !slices.ContainsFunc(joints, func(j int) bool { return j < 0 || j >= len(f.Joints) })
}

func (f *Frame) checkMember(m *Member) error {
	if !f.hasJoints(m.From, m.To) {
		return errors.New("ends at a joint that does not exist")
	}
	if f.length(m) < minLength {
		return fmt.Errorf("has zero length: joints %s and %s are at the same point",
			f.Joints[m.From].Name, f.Joints[m.To].Name)
	}
	if m.Beam < Timoshenko || m.Beam > SubDynEulerBernoulli {
		return fmt.Errorf("has the unsupported beam type %d", m.Beam)
	}
	t := m.Material
	if !numeric.Positive(t.Young) || !numeric.Positive(t.Shear) || !numeric.Finite(t.Density) || t.Density < 0 {
		return fmt.Errorf("has Young's modulus %g Pa, shear modulus %g Pa and density %g kg/m3: "+
			"the moduli must be positive, and the density not negative", t.Young, t.Shear, t.Density)
	}
	for _, s := range m.Sections {
		if !numeric.AllFinite(s.Diameter, s.Thickness) || s.Thickness <= 0 || s.bore() < 0 {
			return fmt.Errorf("has diameter %g m and wall thickness %g m: "+
				"the wall must be positive and at most half the diameter", s.Diameter, s.Thickness)
		}
	}
	return nil
}

func (f *Frame) checkMasses() error {
	for _, m := range f.Masses {
		if !f.hasJoints(m.Joint) {
			return errors.New("a mass sits on a joint that does not exist")
		}
		body := m.central()
		if least, _ := six.Softest(&body, [6]bool{}); least < -zeroEigenvalue || !numeric.AllFinite(m.Offset[:]...) {
			return fmt.Errorf("the mass on joint %s is negative, or its inertia is not that of a real body",
				f.Joints[m.Joint].Name)
		}
	}
	return nil
}

func (f *Frame) checkSupports() error {
	taken := map[int]string{} // for each joint in use, what a further support on it would mean
	for _, joint := range f.Interface.Joints {
		taken[joint] = "is both a support and part of the interface"
	}
	for _, s := range f.Supports {
		if !f.hasJoints(s.Joint) {
			return errors.New("a support holds a joint that does not exist")
		}
		name := f.Joints[s.Joint].Name
		if conflict, ok := taken[s.Joint]; ok {
			return fmt.Errorf("joint %s %s", name, conflict)
		}
		taken[s.Joint] = "has two supports"
		for i, m := range []*six.Matrix{&s.Stiffness, &s.Mass} {
			what := [2]string{"stiffness", "mass"}[i]
			if least, dof := six.Softest(m, s.Held); least < -zeroEigenvalue {
				return fmt.Errorf("the soil %s at joint %s is not positive definite %s: "+
					"check that diagonal term and the coupling terms beside it", what, name, six.Names[dof])
			}
			if six.Transpose(m) != *m {
				return fmt.Errorf("the soil %s at joint %s is not symmetric", what, name)
			}
		}
	}
	return nil
}
