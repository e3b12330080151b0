package frame

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/structure/internal/six"
	"github.com/load-response/lrm/structure/internal/sparse"
)

// A Reduction is a frame reduced to the six motions of its interface and some
// modes of its interior: Craig and Bampton's method, or Guyan's with no modes.
type Reduction struct {
	// Reference is the point of the interface to which the matrices refer.
	Reference [3]float64
	// Stiffness and Mass are Guyan's matrices, KBBt and MBBt in SubDyn.
	Stiffness, Mass [6][6]float64
	// Frequencies, in Hz, are those of the kept modes, with the interface held.
	Frequencies []float64
	// Coupling holds the mass that couples each kept mode to the interface.
	Coupling [][6]float64
	// StaticShapes holds the motions of Model.Nodes for a unit motion of the
	// interface, and ModeShapes those of the kept modes, at a modal mass of 1 kg.
	StaticShapes [6][][6]float64
	ModeShapes   [][][6]float64
}

// Reduce keeps the given number of interior modes, or all if there are fewer.
func (m *Model) Reduce(ctx context.Context, modes int) (*Reduction, error) {
	if len(m.frame.Interface.Joints) == 0 {
		return nil, errors.New("the structure has no interface joints to reduce it to")
	}
	held := slices.Clone(m.held)
	copy(held, slices.Repeat([]bool{true}, 6))
	k := m.stiffness.Clone()
	mass := m.mass.Clone()
	k.Hold(held, 1)
	mass.Hold(held, 0)
	factor := sparse.Factorize(k.Clone())

	r := &Reduction{Reference: m.frame.Interface.Reference}
	var shapes, momenta [6][]float64
	load := make([]float64, k.Size())
	// Static shape i is the interior's response to a unit motion i of the interface.
	for i := range 6 {
		unit := make([]float64, len(load))
		x := make([]float64, len(load))
		unit[i] = -1
		m.stiffness.MulVec(x, unit)
		clear(x[:6])
		factor.Solve(x)
		x[i] = 1
		shapes[i] = x
		momenta[i] = make([]float64, len(load))
		r.StaticShapes[i] = m.nodal(x)
		m.stiffness.MulVec(load, x)
		m.mass.MulVec(momenta[i], x)
		for j := range i + 1 {
			r.Stiffness[i][j] = load[j]
			r.Mass[i][j] = floats.Dot(shapes[j], momenta[i])
			r.Stiffness[j][i] = r.Stiffness[i][j]
			r.Mass[j][i] = r.Mass[i][j]
		}
		if !numeric.AllFinite(r.Mass[i][:]...) {
			return nil, errors.New("the masses are out of the floating-point range: check their units")
		}
	}
	if modes <= 0 {
		return r, nil
	}
	values, vectors, err := m.lowest(ctx, k, mass, factor, modes)
	if err != nil {
		return nil, err
	}
	for e, x := range vectors {
		var coupling six.Vector
		for i := range coupling {
			coupling[i] = floats.Dot(x, momenta[i])
		}
		r.Frequencies = append(r.Frequencies, hertz(values[e]))
		r.Coupling = append(r.Coupling, coupling)
		r.ModeShapes = append(r.ModeShapes, m.nodal(x))
	}
	return r, nil
}

// Matrices returns the reduced stiffness and mass: six rows for the interface, then one for each mode.
func (r *Reduction) Matrices() (stiffness, mass *mat.SymDense) {
	n := 6 + len(r.Frequencies)
	stiffness = mat.NewSymDense(n, nil)
	mass = mat.NewSymDense(n, nil)
	for i := range 6 {
		for j := i; j < 6; j++ {
			stiffness.SetSym(i, j, r.Stiffness[i][j])
			mass.SetSym(i, j, r.Mass[i][j])
		}
		for e := range r.Frequencies {
			mass.SetSym(i, 6+e, r.Coupling[e][i])
		}
	}
	for e, f := range r.Frequencies {
		stiffness.SetSym(6+e, 6+e, 4*math.Pi*math.Pi*f*f)
		mass.SetSym(6+e, 6+e, 1)
	}
	return stiffness, mass
}

// FreeFrequencies returns the natural frequencies, in Hz and ascending, of the
// reduced model with its interface free and only its first modes kept. With
// none they are the Guyan frequencies.
func (r *Reduction) FreeFrequencies(modes int) []float64 {
	n := 6 + min(max(modes, 0), len(r.Frequencies))
	stiffness, mass := r.Matrices()
	// With K = UᵀU, the eigenvalues of U⁻ᵀ·M·U⁻¹ are 1/ω², also where M is singular.
	var cholesky mat.Cholesky
	if !cholesky.Factorize(stiffness.SliceSym(0, n)) {
		return nil
	}
	var inverse mat.TriDense
	_ = inverse.InverseTri(cholesky.RawU()) // it warns only of the condition number, which mixed units inflate
	var product mat.Dense
	product.Product(inverse.T(), mass.SliceSym(0, n), &inverse)
	var eigen mat.EigenSym
	data := product.RawMatrix().Data
	if !numeric.AllFinite(data...) || !eigen.Factorize(mat.NewSymDense(n, data), false) {
		return nil
	}
	const roundingLevel = 1e-14 // of the largest eigenvalue; a smaller one belongs to a motion without mass
	var frequencies []float64
	values := eigen.Values(nil)
	for _, v := range slices.Backward(values) {
		if v > roundingLevel*values[n-1] && numeric.Finite(1/v) {
			frequencies = append(frequencies, hertz(1/v))
		}
	}
	return frequencies
}
