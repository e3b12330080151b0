package frame

import (
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/structure/internal/six"
)

const (
	// An element shorter than this share of the longest one is a stub. The share was chosen by trial.
	stubRatio = 1e-2
	// maxStubs bounds a chain of stubs, each of which couples to all before it.
	maxStubs = 12
)

// A term is what one block of six unknowns adds to a motion.
type term struct {
	block int
	m     six.Matrix
}

// evaluate returns the motion that the terms give for the unknowns x.
func evaluate(terms []term, x []float64) (motion six.Vector) {
	for i := range terms {
		six.Apply(&motion, 1, &terms[i].m, (*six.Vector)(x[6*terms[i].block:]))
	}
	return motion
}

// transform returns the terms of scale·m times the motion.
func transform(terms []term, scale float64, m six.Matrix) []term {
	left := six.Transpose(&m)
	factor := six.Diagonal(six.Vector{scale, scale, scale, scale, scale, scale})
	result := make([]term, len(terms))
	for i := range terms {
		result[i] = term{block: terms[i].block, m: six.Project(&left, &factor, &terms[i].m)}
	}
	return result
}

// A mesh is a frame divided into elements, with its unknowns chosen.
type mesh struct {
	frame *Frame
	// nodes holds the frame's joints, then the points inside its members.
	nodes    []Joint
	elements []element
	// motions maps the unknowns to each node's motion.
	motions [][]term
	// blocks counts the blocks of six unknowns. The interface, if any, is block 0.
	blocks int
}

func newMesh(f *Frame) *mesh {
	m := &mesh{frame: f, nodes: slices.Clone(f.Joints)}
	count := 0
	for _, member := range f.Members {
		count += max(1, member.Divisions)
	}
	m.elements = make([]element, 0, count)
	for i := range f.Members {
		m.divide(&f.Members[i])
	}

	m.motions = make([][]term, len(m.nodes))
	if len(f.Interface.Joints) > 0 {
		m.blocks++
		for _, joint := range f.Interface.Joints {
			m.motions[joint] = []term{{0, six.Shift(six.Offset(f.Interface.Reference, f.Joints[joint].Position))}}
		}
	}
	for _, s := range f.Supports {
		m.motions[s.Joint] = []term{m.newBlock()}
	}
	m.assignUnknowns()
	for i := range m.elements {
		if e := &m.elements[i]; e.deformation == nil {
			first, second := e.nodes[0], e.nodes[1]
			e.deformation = append(transform(m.motions[first], -1, m.shift(first, second)), m.motions[second]...)
		}
	}
	return m
}

// divide adds a member's elements, and the nodes between them.
func (m *mesh) divide(member *Member) {
	start := m.nodes[member.From].Position
	count := max(1, member.Divisions)
	direction := six.Offset(start, m.nodes[member.To].Position)
	previous := member.From
	for i := 1; i <= count; i++ {
		next := member.To
		fraction := float64(i) / float64(count)
		if i < count {
			next = len(m.nodes)
			position := [3]float64{
				start[0] + fraction*direction[0], start[1] + fraction*direction[1], start[2] + fraction*direction[2],
			}
			m.nodes = append(m.nodes, Joint{Name: fmt.Sprintf("%s +%d/%d", member.Name, i, count), Position: position})
		}
		e := element{
			member: member,
			nodes:  [2]int{previous, next},
			span:   [2]float64{float64(i-1) / float64(count), fraction},
			length: six.Norm(direction) / float64(count),
			axes:   localAxes(direction),
		}
		e.setStiffness()
		m.elements = append(m.elements, e)
		previous = next
	}
}

func (m *mesh) newBlock() term {
	m.blocks++
	return term{block: m.blocks - 1, m: six.Shift([3]float64{})}
}

func (m *mesh) shift(from, to int) six.Matrix {
	return six.Shift(six.Offset(m.nodes[from].Position, m.nodes[to].Position))
}

// assignUnknowns gives each remaining node a block of unknowns, which is usually the node's motion.
//
// Input files often mark a change of wall thickness with a stub, an element that is a millimetre
// long. It is so stiff that adding its neighbours' stiffness to it would round theirs away. At
// the far end of a stub, the block is therefore the stub's deformation.
func (m *mesh) assignUnknowns() {
	longest := 0.0
	for i := range m.elements {
		longest = math.Max(longest, m.elements[i].length)
	}
	stubs := map[int][]*element{}
	for i := range m.elements {
		if e := &m.elements[i]; e.length < stubRatio*longest {
			for _, node := range e.nodes {
				stubs[node] = append(stubs[node], e)
			}
		}
	}
	// follow assigns the unknowns along the stubs that start at a node.
	var follow func(node int)
	follow = func(node int) {
		for _, e := range stubs[node] {
			other := e.nodes[0] + e.nodes[1] - node
			if m.motions[other] != nil || len(m.motions[node]) > maxStubs {
				continue
			}
			own := m.newBlock()
			m.motions[other] = append(transform(m.motions[node], 1, m.shift(node, other)), own)
			e.deformation = []term{own}
			if other == e.nodes[0] {
				e.deformation = transform(e.deformation, -1, m.shift(other, node))
			}
			follow(other)
		}
	}
	for node := range m.nodes {
		if len(m.motions[node]) == 1 {
			follow(node)
		}
	}
	for node := range m.nodes {
		if m.motions[node] == nil {
			m.motions[node] = []term{m.newBlock()}
			follow(node)
		}
	}
}

// couplings lists the pairs of blocks that share an element.
func (m *mesh) couplings() (pairs [][2]int) {
	for i := range m.elements {
		nodes := m.elements[i].nodes
		terms := slices.Concat(m.motions[nodes[0]], m.motions[nodes[1]])
		for a := range terms {
			for b := range a {
				pairs = append(pairs, [2]int{terms[a].block, terms[b].block})
			}
		}
	}
	return pairs
}

// nodal returns each node's motion for the unknowns x.
func (m *mesh) nodal(x []float64) [][6]float64 {
	motions := make([][6]float64, len(m.nodes))
	for node, terms := range m.motions {
		motions[node] = evaluate(terms, x)
	}
	return motions
}

// generalised returns the loads on the unknowns that do the same work as the nodal loads.
func (m *mesh) generalised(loads []six.Vector) []float64 {
	x := make([]float64, 6*m.blocks)
	for node, terms := range m.motions {
		for i := range terms {
			six.ApplyT((*six.Vector)(x[6*terms[i].block:]), 1, &terms[i].m, &loads[node])
		}
	}
	return x
}
