package frame

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/structure/internal/six"
	"github.com/load-response/lrm/structure/internal/sparse"
)

const gravity = 9.80665 // m/s²

// A Model is a frame assembled and factored. It is safe for concurrent use.
type Model struct {
	*mesh
	// stiffness and mass have the rows and columns of the held unknowns cleared.
	stiffness, mass *sparse.Matrix
	held            []bool
	factor          *sparse.Factor
	// weights holds each element's weight as loads on its two nodes.
	weights [][2]six.Vector
}

// New checks and assembles a frame.
func New(f *Frame) (*Model, error) {
	if err := f.Check(); err != nil {
		return nil, err
	}
	m := &Model{mesh: newMesh(f.Clone())}
	pattern, err := sparse.NewPattern(m.blocks, m.couplings())
	if err != nil {
		return nil, err
	}
	m.stiffness = pattern.NewMatrix()
	m.mass = pattern.NewMatrix()
	m.assemble()
	m.mass.Hold(m.held, 0)
	if !m.factorize() || !m.isPrecise() {
		return nil, m.precisionError()
	}
	if f.Softening {
		m.addGeometricStiffness()
		if !m.factorize() {
			return nil, errors.New("the structure buckles under its own weight: " +
				"its stiffness is not positive definite; check the units of the masses and the foundation")
		}
	}
	return m, nil
}

// addBlocks adds leftᵀ·block·right to a.
func addBlocks(a *sparse.Matrix, left []term, block *six.Matrix, right []term) {
	for i := range left {
		for j := range right {
			product := six.Project(&left[i].m, block, &right[j].m)
			a.Add(left[i].block, right[j].block, &product)
		}
	}
}

func (m *Model) addPair(a *sparse.Matrix, e *element, p *pairMatrix) {
	for i, row := range e.nodes {
		for j, column := range e.nodes {
			addBlocks(a, m.motions[row], &p[i][j], m.motions[column])
		}
	}
}

func (m *Model) assemble() {
	m.weights = make([][2]six.Vector, len(m.elements))
	acceleration := six.Vector{2: -gravity}
	for i := range m.elements {
		e := &m.elements[i]
		addBlocks(m.stiffness, e.deformation, &e.stiffness, e.deformation)
		mass := e.mass()
		mass.apply(&m.weights[i], 1, &acceleration, &acceleration)
		e.addWater(&mass, m.frame.Water, m.nodes[e.nodes[0]].Position[2], m.nodes[e.nodes[1]].Position[2])
		m.addPair(m.mass, e, &mass)
	}
	for _, body := range m.frame.Masses {
		matrix := body.matrix()
		addBlocks(m.mass, m.motions[body.Joint], &matrix, m.motions[body.Joint])
	}
	m.held = make([]bool, 6*m.blocks)
	for _, s := range m.frame.Supports {
		block := m.motions[s.Joint][0].block
		m.stiffness.Add(block, block, &s.Stiffness)
		m.mass.Add(block, block, &s.Mass)
		copy(m.held[6*block:], s.Held[:])
	}
}

// factorize reports whether the stiffness is positive definite.
func (m *Model) factorize() bool {
	m.stiffness.Hold(m.held, 1)
	m.factor = sparse.Factorize(m.stiffness.Clone())
	return m.factor.Definite()
}

// solve returns the unknowns under nodal loads.
func (m *Model) solve(loads []six.Vector) []float64 {
	x := m.generalised(loads)
	for i, isHeld := range m.held {
		if isHeld {
			x[i] = 0
		}
	}
	m.factor.Solve(x)
	return x
}

// isPrecise compares the work of a trial load with the energy that it stores. The energy comes from the
// deformations, not from the assembled matrix, so the two differ if rounding has spoilt that matrix.
func (m *Model) isPrecise() bool {
	loads := slices.Repeat([]six.Vector{{1, 1, 1}}, len(m.nodes))
	x := m.solve(loads)
	work := floats.Dot(m.generalised(loads), x)
	energy := m.soilEnergy(x)
	for i := range m.elements {
		deformation := evaluate(m.elements[i].deformation, x)
		energy += six.Energy(&m.elements[i].stiffness, &deformation)
	}
	const tolerance = 1e-4 // chosen by trial
	return math.Abs(work-energy) <= tolerance*work
}

// soilEnergy returns twice the energy in the supports' springs.
func (m *Model) soilEnergy(x []float64) (energy float64) {
	for _, s := range m.frame.Supports {
		motion := evaluate(m.motions[s.Joint], x)
		energy += six.Energy(&s.Stiffness, &motion)
	}
	return energy
}

// precisionError names the stiffest element, which is the likely cause of the rounding.
func (m *Model) precisionError() error {
	var stiffest *element
	most := -1.0
	for i := range m.elements {
		e := &m.elements[i]
		k := e.stiffness[0][0] + e.stiffness[1][1] + e.stiffness[2][2]
		if k > most || math.IsNaN(k) || stiffest == nil {
			stiffest, most = e, k
		}
	}
	return fmt.Errorf("rounding would spoil the results: member %s, in elements of %.3g m, "+
		"is too stiff compared with the softest part of the structure; use longer elements, "+
		"and check the units of moduli and soil", stiffest.member.Name, stiffest.length)
}

// addGeometricStiffness adds the geometric stiffness of the frame under its own weight.
func (m *Model) addGeometricStiffness() {
	x := m.solve(m.withWeight(m.jointLoads(nil, true)))
	for i := range m.elements {
		e := &m.elements[i]
		end := e.elasticLoad(x)
		e.tension = floats.Dot(end[:3], e.axes[2][:])
		geometric := e.geometric()
		m.addPair(m.stiffness, e, &geometric)
	}
	for _, body := range m.frame.Masses {
		stiffness := body.gravityStiffness()
		addBlocks(m.stiffness, m.motions[body.Joint], &stiffness, m.motions[body.Joint])
	}
}

// gravityStiffness is the negative stiffness of a weight that lies above its joint.
func (m *Mass) gravityStiffness() six.Matrix {
	k := -m.Mass * gravity * m.Offset[2]
	return six.Diagonal(six.Vector{3: k, 4: k})
}

// Nodes returns the frame's joints, followed by the points that divide its
// members. Shapes and deflections list their motions in this order.
func (m *Model) Nodes() []Joint { return slices.Clone(m.nodes) }

// Mass returns the mass of the members and the lumped masses, in kg, and its
// centre. It leaves out soil and water.
func (m *Model) Mass() (mass float64, centre [3]float64) {
	var moment [3]float64
	addPart := func(part float64, at, offset [3]float64) {
		mass += part
		for i := range moment {
			moment[i] += part * (at[i] + offset[i])
		}
	}
	for i := range m.elements {
		e := &m.elements[i]
		for g, xi := range gaussPoints {
			along, z := xi*e.length, e.axes[2]
			part := e.member.Material.Density * e.section(xi).Area() * gaussWeights[g] * e.length
			addPart(part, m.nodes[e.nodes[0]].Position, [3]float64{along * z[0], along * z[1], along * z[2]})
		}
	}
	for _, body := range m.frame.Masses {
		addPart(body.Mass, m.nodes[body.Joint].Position, body.Offset)
	}
	if mass > 0 {
		floats.ScaleTo(centre[:], 1/mass, moment[:])
	}
	return mass, centre
}
