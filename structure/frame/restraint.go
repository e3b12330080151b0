package frame

import (
	"fmt"
	"math"

	"github.com/load-response/lrm/structure/internal/six"
)

// checkRestraint finds mechanisms. Joints are rigid, so the only mechanisms are the rigid-body motions of a
// connected part. The geometry shows those exactly, whereas a small pivot would be ambiguous.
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
			return fmt.Errorf("the structure is a mechanism: no member leads from joint %s to a support, "+
				"as it has none; floating structures are not modelled", joint.Name)
		}
		if len(supports[part]) == 0 {
			return fmt.Errorf("the structure is a mechanism: no member leads from joint %s to a support", joint.Name)
		}
		if dof, free := f.freeMotion(supports[part]); free {
			return fmt.Errorf("the structure is a mechanism: it moves freely %s at joint %s; "+
				"hold that motion or give it a soil stiffness", six.Names[dof], f.Joints[supports[part][0].Joint].Name)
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
	return dof, least < zeroEigenvalue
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
		p[i] = p[p[i]] // halve the path
		i = p[i]
	}
	return i
}

func (p partition) join(i, j int) { p[p.find(j)] = p.find(i) }
