package frame

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/structure/internal/six"
)

const (
	maxElements = 50_000
	// minLength, in m, separates a short member from two joints typed alike.
	minLength = 1e-6
	// maxCoordinate, in m, leaves room for map coordinates.
	maxCoordinate = 1e8
	// singular is the eigenvalue, at a unit diagonal, that counts as zero.
	singular = 1e-10
)

// Check reports the first fault that keeps the frame from being analysed, and
// names the joint or member.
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
		if elements += min(max(1, member.Divisions), maxElements+1); elements > maxElements {
			return fmt.Errorf("the structure has more than %d elements: divide its members less finely", maxElements)
		}
	}
	if w := f.Water; !six.Finite(w.Density, w.AddedMass) || w.Density < 0 || w.AddedMass < 0 {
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
		return fmt.Errorf("has zero length: joints %s and %s are at the same point", f.Joints[m.From].Name, f.Joints[m.To].Name)
	}
	if m.Beam < Timoshenko || m.Beam > SubDynEulerBernoulli {
		return fmt.Errorf("has the unsupported beam type %d", m.Beam)
	}
	if t := m.Material; !six.Finite(t.Young, t.Shear, t.Density) || t.Young <= 0 || t.Shear <= 0 || t.Density < 0 {
		return fmt.Errorf("has Young's modulus %g Pa, shear modulus %g Pa and density %g kg/m3: the moduli must be positive, and the density not negative", t.Young, t.Shear, t.Density)
	}
	for _, s := range m.Sections {
		if !six.Finite(s.Diameter, s.Thickness) || s.Thickness <= 0 || s.bore() < 0 {
			return fmt.Errorf("has diameter %g m and wall thickness %g m: the wall must be positive and at most half the diameter", s.Diameter, s.Thickness)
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
		if least, _ := six.Softest(&body, [6]bool{}); least < -singular || !six.Finite(m.Offset[:]...) {
			return fmt.Errorf("the mass on joint %s is negative, or its inertia is that of no real body", f.Joints[m.Joint].Name)
		}
	}
	return nil
}

func (f *Frame) checkSupports() error {
	taken := map[int]string{}
	for _, joint := range f.Interface.Joints {
		taken[joint] = "is both a support and part of the interface"
	}
	for _, s := range f.Supports {
		if !f.hasJoints(s.Joint) {
			return errors.New("a support holds a joint that does not exist")
		}
		name := f.Joints[s.Joint].Name
		if fault, is := taken[s.Joint]; is {
			return fmt.Errorf("joint %s %s", name, fault)
		}
		taken[s.Joint] = "has two supports"
		for i, m := range []*six.Matrix{&s.Stiffness, &s.Mass} {
			what := [2]string{"stiffness", "mass"}[i]
			if least, dof := six.Softest(m, s.Held); least < -singular {
				return fmt.Errorf("the soil %s at joint %s is not positive definite %s: check that diagonal term and the coupling terms beside it", what, name, six.Names[dof])
			}
			if six.Transpose(m) != *m {
				return fmt.Errorf("the soil %s at joint %s is not symmetric", what, name)
			}
		}
	}
	return nil
}

// checkRestraint finds mechanisms. Joints are rigid, so the only ones are the
// rigid-body motions of a connected part, and geometry shows those exactly
// where a small pivot would leave doubt.
func (f *Frame) checkRestraint() error {
	parts := newPartition(len(f.Joints))
	for _, m := range f.Members {
		parts.join(m.From, m.To)
	}
	for _, joint := range f.Interface.Joints {
		parts.join(f.Interface.Joints[0], joint)
	}
	supports := map[int][]*Support{}
	for i := range f.Supports {
		part := parts.find(f.Supports[i].Joint)
		supports[part] = append(supports[part], &f.Supports[i])
	}
	checked := map[int]bool{}
	for i, joint := range f.Joints {
		part := parts.find(i)
		if checked[part] {
			continue
		}
		checked[part] = true
		if len(f.Supports) == 0 {
			return fmt.Errorf("the structure is a mechanism: no member leads from joint %s to a support, as it has none; floating structures are not modelled", joint.Name)
		}
		if len(supports[part]) == 0 {
			return fmt.Errorf("the structure is a mechanism: no member leads from joint %s to a support", joint.Name)
		}
		if dof, free := f.freeMotion(supports[part]); free {
			return fmt.Errorf("the structure is a mechanism: it moves freely %s at joint %s; hold that motion or give it a soil stiffness", six.Names[dof], f.Joints[supports[part][0].Joint].Name)
		}
	}
	return nil
}

// freeMotion looks for a rigid-body motion that none of the supports resists.
func (f *Frame) freeMotion(supports []*Support) (dof int, free bool) {
	var total six.Matrix
	for _, s := range supports {
		// Only the directions of restraint matter, so every spring is scaled to about one.
		var restraint six.Matrix
		largest := math.SmallestNonzeroFloat64
		for i := range 6 {
			largest = max(largest, s.Stiffness[i][i])
		}
		for i := range 6 {
			for j := range 6 {
				if !s.Held[i] && !s.Held[j] {
					restraint[i][j] = s.Stiffness[i][j] / largest
				}
			}
			if s.Held[i] {
				restraint[i][i] = 1
			}
		}
		shift := six.Shift(six.Offset(f.Joints[supports[0].Joint].Position, f.Joints[s.Joint].Position))
		moved := six.Project(&shift, &restraint, &shift)
		six.AddMatrix(&total, 1, &moved)
	}
	least, dof := six.Softest(&total, [6]bool{})
	return dof, least < singular
}

// partition is a union-find forest.
type partition []int

func newPartition(n int) partition {
	p := make(partition, n)
	for i := range p {
		p[i] = i
	}
	return p
}

func (p partition) find(i int) int {
	for p[i] != i {
		p[i], i = p[p[i]], p[p[i]]
	}
	return i
}

func (p partition) join(i, j int) { p[p.find(j)] = p.find(i) }
