package frame

import (
	"math"

	"gonum.org/v1/gonum/integrate/quad"

	"github.com/load-response/lrm/structure/internal/six"
)

// Five Gauss points on [0, 1] integrate a tapered tube's translational mass exactly.
var gaussPoints, gaussWeights = func() (x, w [5]float64) {
	quad.Legendre{}.FixedLocations(x[:], w[:], 0, 1)
	return x, w
}()

// An element is a two-node beam. Its matrices are in global axes.
type element struct {
	member *Member
	nodes  [2]int
	// span is the part of the member that it covers, as fractions.
	span   [2]float64
	length float64
	// axes holds the local x, y and z as rows; z runs along the element.
	axes [3][3]float64
	// stiffness gives the load on the second node from the deformation. The deformation is that node's motion
	// minus the motion that it would have if it were rigidly attached to the first node.
	stiffness six.Matrix
	// shearRatio is Φ = 12·E·I/(κ·G·A·L²) in the shape functions.
	shearRatio float64
	// tension is the mean axial force, in N, that softens or stiffens it.
	tension float64
	// deformation maps the unknowns to the deformation.
	deformation []term
}

// pairMatrix is a matrix on the two nodes of an element.
type pairMatrix [2][2]six.Matrix

func (p *pairMatrix) addOuter(scale float64, v *[2]six.Vector) {
	for a := range 2 {
		for b := range 2 {
			six.AddOuter(&p[a][b], scale, &v[a], &v[b])
		}
	}
}

// apply adds scale·p·(u0, u1) to dst.
func (p *pairMatrix) apply(dst *[2]six.Vector, scale float64, u0, u1 *six.Vector) {
	for a := range 2 {
		six.Apply(&dst[a], scale, &p[a][0], u0)
		six.Apply(&dst[a], scale, &p[a][1], u1)
	}
}

// localAxes follows SubDyn: z along the member, and x horizontal.
func localAxes(direction [3]float64) [3][3]float64 {
	length := six.Norm(direction)
	z := [3]float64{direction[0] / length, direction[1] / length, direction[2] / length}
	x := [3]float64{1, 0, 0}
	const vertical = 1e-12 // a smaller horizontal component is rounding
	if horizontal := math.Hypot(z[0], z[1]); horizontal > vertical {
		x = [3]float64{z[1] / horizontal, -z[0] / horizontal, 0}
	}
	y := [3]float64{z[1]*x[2] - z[2]*x[1], z[2]*x[0] - z[0]*x[2], z[0]*x[1] - z[1]*x[0]}
	return [3][3]float64{x, y, z}
}

// rotation turns a global motion or load into the local one.
func (e *element) rotation() (r six.Matrix) {
	for i, axis := range e.axes {
		copy(r[i][:3], axis[:])
		copy(r[i+3][3:], axis[:])
	}
	return r
}

// section returns the section at a fraction xi of the element.
func (e *element) section(xi float64) Section {
	if e.member.Beam == SubDynTimoshenko || e.member.Beam == SubDynEulerBernoulli {
		xi = 0.5
	}
	return e.member.SectionAt(e.span[0] + xi*(e.span[1]-e.span[0]))
}

// setStiffness inverts the flexibility of the element as a cantilever. That is
// an integral of known internal forces, so it needs no shape functions and
// holds for a tapered tube.
func (e *element) setStiffness() {
	material := e.member.Material
	var axial, twist, sway, coupling, bend, shear float64
	for g, xi := range gaussPoints {
		s := e.section(xi)
		ds := gaussWeights[g] * e.length
		arm := (1 - xi) * e.length
		axial += ds / (material.Young * s.Area())
		twist += ds / (material.Shear * 2 * s.Inertia())
		curvature := ds / (material.Young * s.Inertia())
		sway += arm * arm * curvature
		coupling += arm * curvature
		bend += curvature
		if e.member.Beam.Shears() {
			shear += ds / (material.Shear * s.ShearArea(material))
		}
	}
	if e.member.Beam == Timoshenko {
		e.shearRatio = 12 * shear / (bend * e.length * e.length)
	}
	sway += shear
	det := sway*bend - coupling*coupling
	local := six.Diagonal(six.Vector{bend / det, bend / det, 1 / axial, sway / det, sway / det, 1 / twist})
	local[0][4] = -coupling / det
	local[4][0] = -coupling / det
	local[1][3] = coupling / det
	local[3][1] = coupling / det
	r := e.rotation()
	e.stiffness = six.Project(&r, &local, &r)
}

// A shape holds the values of the four shape functions: for the deflection and the
// rotation of the first node, and for those of the second.
type shape [4]float64

// shapes returns the deflection, its slope and the section's rotation at xi.
// They are Hermite's cubics where the shear ratio is zero.
func (e *element) shapes(xi float64) (deflection, slope, rotation shape) {
	l, phi := e.length, e.shearRatio
	c := 1 / (1 + phi)
	x2 := xi * xi
	x3 := xi * xi * xi
	rise := c * (3*x2 - 2*x3 + phi*xi)
	deflection = shape{1 - rise, c * l * (x3 - 2*x2 + xi + phi/2*(xi-x2)), rise, c * l * (x3 - x2 - phi/2*(xi-x2))}
	tilt := 6 * c * (xi - x2) / l
	rotation = shape{-tilt, c * (3*x2 - 4*xi + 1 + phi*(1-xi)), tilt, c * (3*x2 - 2*xi + phi*xi)}
	slope = shape{rotation[0] - c*phi/l, rotation[1] - c*phi/2, rotation[2] + c*phi/l, rotation[3] - c*phi/2}
	return deflection, slope, rotation
}

// addBending adds scale times the square of a shape, in both planes of bending.
func (e *element) addBending(p *pairMatrix, scale float64, s shape) {
	x, y := e.axes[0], e.axes[1]
	// Each plane has a direction of deflection, and the axis of the rotation that goes with it.
	for _, plane := range [2][2][3]float64{{x, y}, {y, {-x[0], -x[1], -x[2]}}} {
		var v [2]six.Vector
		for node := range 2 {
			for i := range 3 {
				v[node][i] = s[2*node] * plane[0][i]
				v[node][i+3] = s[2*node+1] * plane[1][i]
			}
		}
		p.addOuter(scale, &v)
	}
}

// addAxial does the same for the motion along the axis (offset 0) or about it (offset 3).
func (e *element) addAxial(p *pairMatrix, scale, xi float64, offset int) {
	var v [2]six.Vector
	for i, z := range e.axes[2] {
		v[0][offset+i], v[1][offset+i] = (1-xi)*z, xi*z
	}
	p.addOuter(scale, &v)
}

// mass returns the consistent mass matrix of the tube itself.
func (e *element) mass() (p pairMatrix) {
	for g, xi := range gaussPoints {
		s := e.section(xi)
		scale := e.member.Material.Density * gaussWeights[g] * e.length
		deflection, _, rotation := e.shapes(xi)
		e.addBending(&p, scale*s.Area(), deflection)
		e.addAxial(&p, scale*s.Area(), xi, 0)
		e.addAxial(&p, scale*2*s.Inertia(), xi, 3)
		if e.member.Beam != EulerBernoulli {
			e.addBending(&p, scale*s.Inertia(), rotation)
		}
	}
	return p
}

// addWater adds the water that moves with the wet part of an element whose nodes are at heights z0 and z1.
func (e *element) addWater(p *pairMatrix, w Water, z0, z1 float64) {
	from, to := 0.0, 1.0
	switch {
	case w.Density == 0 || z0 >= 0 && z1 >= 0:
		return
	case z0 > 0:
		from = z0 / (z0 - z1)
	case z1 > 0:
		to = z0 / (z0 - z1)
	}
	for g, point := range gaussPoints {
		xi := from + point*(to-from)
		s := e.section(xi)
		squares := w.AddedMass * s.Diameter * s.Diameter
		if w.Flooded {
			squares += s.bore() * s.bore()
		}
		deflection, _, _ := e.shapes(xi)
		e.addBending(p, w.Density*math.Pi/4*squares*gaussWeights[g]*(to-from)*e.length, deflection)
	}
}

// geometric returns the bending stiffness that the axial force adds.
func (e *element) geometric() (p pairMatrix) {
	for g, xi := range gaussPoints {
		_, slope, _ := e.shapes(xi)
		e.addBending(&p, e.tension*gaussWeights[g]*e.length, slope)
	}
	return p
}
