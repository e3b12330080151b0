// Package six holds the algebra of a rigid body's six degrees of freedom:
// translations along x, y and z, then rotations about them.
package six

import (
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/load-response/lrm/internal/numeric"
)

// A Vector is a motion or a load.
type Vector = [6]float64

// A Matrix maps one Vector to another.
type Matrix = [6][6]float64

// Names describes the six degrees of freedom in messages.
var Names = [6]string{"along x", "along y", "along z", "about x", "about y", "about z"}

// Diagonal returns the matrix with d on its diagonal.
func Diagonal(d Vector) (m Matrix) {
	for i, v := range d {
		m[i][i] = v
	}
	return m
}

// Shift maps the motion of a point to that of a point rigidly attached at the
// given offset. Its transpose maps a load in the opposite direction.
func Shift(offset [3]float64) Matrix {
	m := Diagonal(Vector{1, 1, 1, 1, 1, 1})
	x := offset[0]
	y := offset[1]
	z := offset[2]
	m[0][4], m[0][5] = z, -y
	m[1][3], m[1][5] = -z, x
	m[2][3], m[2][4] = y, -x
	return m
}

// Offset returns to - from.
func Offset(from, to [3]float64) [3]float64 {
	return [3]float64{to[0] - from[0], to[1] - from[1], to[2] - from[2]}
}

// Norm returns the length of an offset.
func Norm(v [3]float64) float64 { return math.Sqrt(v[0]*v[0] + v[1]*v[1] + v[2]*v[2]) }

// Dot returns aᵀb.
func Dot(a, b *Vector) float64 {
	return a[0]*b[0] + a[1]*b[1] + a[2]*b[2] + a[3]*b[3] + a[4]*b[4] + a[5]*b[5]
}

// Add adds scale·v to dst.
func Add(dst *Vector, scale float64, v *Vector) {
	dst[0] += scale * v[0]
	dst[1] += scale * v[1]
	dst[2] += scale * v[2]
	dst[3] += scale * v[3]
	dst[4] += scale * v[4]
	dst[5] += scale * v[5]
}

// Apply adds scale·m·v to dst, which must not be v.
func Apply(dst *Vector, scale float64, m *Matrix, v *Vector) {
	for i := range m {
		dst[i] += scale * Dot(&m[i], v)
	}
}

// ApplyT adds scale·mᵀ·v to dst, which must not be v.
func ApplyT(dst *Vector, scale float64, m *Matrix, v *Vector) {
	for i := range m {
		Add(dst, scale*v[i], &m[i])
	}
}

// Energy returns vᵀ·m·v.
func Energy(m *Matrix, v *Vector) float64 {
	var mv Vector
	Apply(&mv, 1, m, v)
	return Dot(v, &mv)
}

// AddMatrix adds scale·m to dst.
func AddMatrix(dst *Matrix, scale float64, m *Matrix) {
	for i := range m {
		Add(&dst[i], scale, &m[i])
	}
}

// AddOuter adds scale·a·bᵀ to dst.
func AddOuter(dst *Matrix, scale float64, a, b *Vector) {
	for i, v := range a {
		if v != 0 {
			Add(&dst[i], scale*v, b)
		}
	}
}

// Transpose returns mᵀ.
func Transpose(m *Matrix) (t Matrix) {
	for i := range m {
		for j, v := range m[i] {
			t[j][i] = v
		}
	}
	return t
}

// Project returns leftᵀ·m·right.
func Project(left, m, right *Matrix) (p Matrix) {
	for k := range m {
		var row Vector
		ApplyT(&row, 1, right, &m[k])
		AddOuter(&p, 1, &left[k], &row)
	}
	return p
}

// Softest returns the least eigenvalue of the symmetric m, and the degree of freedom that is largest in
// its eigenvector. It first scales m to a unit diagonal, so that units do not matter. The eigenvalue is
// positive if m is positive definite. Held degrees of freedom are left out.
func Softest(m *Matrix, held [6]bool) (value float64, dof int) {
	var scale Vector
	for i := range m {
		if !numeric.AllFinite(m[i][:]...) || m[i][i] < 0 && !held[i] {
			return -1, i
		}
		scale[i] = 1
		if m[i][i] > 0 {
			scale[i] = 1 / math.Sqrt(m[i][i])
		}
	}
	scaled := mat.NewSymDense(6, nil)
	for i := range m {
		for j := i; j < 6; j++ {
			switch v := m[i][j] * scale[i] * scale[j]; {
			case held[i] && i == j:
				scaled.SetSym(i, i, 1)
			case held[i] || held[j]:
			case !numeric.Finite(v):
				return -1, i
			default:
				scaled.SetSym(i, j, v)
			}
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(scaled, true) {
		return -1, 0
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	const tie = 1e-9 // of two equal components, rounding must not decide: the first is taken
	for i := range 6 {
		if math.Abs(vectors.At(i, 0)) > math.Abs(vectors.At(dof, 0))+tie {
			dof = i
		}
	}
	return eigen.Values(nil)[0], dof
}
