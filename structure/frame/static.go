package frame

import (
	"errors"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/structure/internal/six"
)

// A Load is a force and a moment on a point rigidly attached to a joint.
type Load struct {
	Joint  int
	Offset [3]float64
	Value  [6]float64
}

// Response is the static response to a set of loads.
type Response struct {
	// Motions has the order of Model.Nodes.
	Motions [][6]float64
	// Members holds each member's section forces at From and at To, in its own
	// axes: z along it, and x horizontal. They are the load that the part towards
	// To exerts on the part towards From, so tension is positive.
	Members [][2][6]float64
	// Reactions holds the load that the ground exerts on each support.
	Reactions [][6]float64
	// Mudline is the sum of the reactions, about MudlinePoint, the supports' centroid.
	Mudline      [6]float64
	MudlinePoint [3]float64
}

// Static solves for the loads, with the frame's own weight if asked.
func (m *Model) Static(loads []Load, weight bool) (*Response, error) {
	for _, load := range loads {
		finite := numeric.AllFinite(load.Value[:]...) && numeric.AllFinite(load.Offset[:]...)
		if !m.frame.hasJoints(load.Joint) || !finite {
			return nil, errors.New("a load needs a joint that exists and values that are numbers")
		}
	}
	applied := m.jointLoads(loads, weight)
	all := applied
	if weight {
		all = m.withWeight(applied)
	}
	x := m.solve(all)
	r := &Response{Motions: m.nodal(x)}

	// The reaction at a node is the load that it exerts on its elements, minus the load applied to it.
	elementLoads := make([]six.Vector, len(m.nodes))
	for i := range m.elements {
		e := &m.elements[i]
		ends := m.endLoads(i, x, r.Motions, weight)
		six.Add(&elementLoads[e.nodes[0]], 1, &ends[0])
		six.Add(&elementLoads[e.nodes[1]], 1, &ends[1])
		rotation := e.rotation()
		if e.span[0] == 0 {
			r.Members = append(r.Members, [2][6]float64{})
			six.Apply(&r.Members[len(r.Members)-1][0], -1, &rotation, &ends[0])
		}
		if e.span[1] == 1 {
			six.Apply(&r.Members[len(r.Members)-1][1], 1, &rotation, &ends[1])
		}
	}
	for _, body := range m.frame.Masses {
		if m.frame.Softening {
			stiffness := body.gravityStiffness()
			six.Apply(&elementLoads[body.Joint], 1, &stiffness, &r.Motions[body.Joint])
		}
	}
	for _, s := range m.frame.Supports {
		for i, v := range m.nodes[s.Joint].Position {
			r.MudlinePoint[i] += v / float64(len(m.frame.Supports))
		}
	}
	for _, s := range m.frame.Supports {
		reaction := elementLoads[s.Joint]
		six.Add(&reaction, -1, &applied[s.Joint])
		r.Reactions = append(r.Reactions, reaction)
		shift := six.Shift(six.Offset(r.MudlinePoint, m.nodes[s.Joint].Position))
		six.ApplyT(&r.Mudline, 1, &shift, &reaction)
	}
	if !numeric.AllFinite(x...) || !numeric.AllFinite(r.Mudline[:]...) {
		return nil, errors.New("the loads are out of the floating-point range: check their units")
	}
	return r, nil
}

// jointLoads gathers the loads by node, with the lumped masses' weight if asked.
func (m *Model) jointLoads(loads []Load, weight bool) []six.Vector {
	nodal := make([]six.Vector, len(m.nodes))
	addLoad := func(load Load) {
		shift := six.Shift(load.Offset)
		six.ApplyT(&nodal[load.Joint], 1, &shift, &load.Value)
	}
	for _, load := range loads {
		addLoad(load)
	}
	if weight {
		for _, body := range m.frame.Masses {
			addLoad(Load{Joint: body.Joint, Offset: body.Offset, Value: six.Vector{2: -body.Mass * gravity}})
		}
	}
	return nodal
}

// withWeight returns nodal loads with the members' weight added.
func (m *Model) withWeight(nodal []six.Vector) []six.Vector {
	sum := append([]six.Vector(nil), nodal...)
	for i := range m.elements {
		for end, node := range m.elements[i].nodes {
			six.Add(&sum[node], 1, &m.weights[i][end])
		}
	}
	return sum
}

// elasticLoad returns the load on the second node that holds the element's deformation.
func (e *element) elasticLoad(x []float64) (load six.Vector) {
	deformation := evaluate(e.deformation, x)
	six.Apply(&load, 1, &e.stiffness, &deformation)
	return load
}

// endLoads returns the loads that its two nodes exert on element i.
func (m *Model) endLoads(i int, x []float64, motions [][6]float64, weight bool) (ends [2]six.Vector) {
	e := &m.elements[i]
	ends[1] = e.elasticLoad(x)
	shift := m.shift(e.nodes[0], e.nodes[1])
	six.ApplyT(&ends[0], -1, &shift, &ends[1])
	if e.tension != 0 {
		geometric := e.geometric()
		geometric.apply(&ends, 1, &motions[e.nodes[0]], &motions[e.nodes[1]])
	}
	if weight {
		six.Add(&ends[0], -1, &m.weights[i][0])
		six.Add(&ends[1], -1, &m.weights[i][1])
	}
	return ends
}
