package frame

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
)

// DenseFrequencies returns a function that solves the model's eigenproblem in
// the cheapest dense way: Cholesky, two triangular solves, and no vectors.
func DenseFrequencies(m *Model) func() []float64 {
	k, mass := m.dense()
	return func() (frequencies []float64) {
		var cholesky mat.Cholesky
		cholesky.Factorize(k)
		u := cholesky.RawU().(*mat.TriDense).RawTriangular()
		c := mat.DenseCopyOf(mass).RawMatrix()
		blas64.Trsm(blas.Left, blas.Trans, 1, u, c)
		blas64.Trsm(blas.Right, blas.NoTrans, 1, u, c)
		var eigen mat.EigenSym
		eigen.Factorize(mat.NewSymDense(c.Rows, c.Data), false)
		for _, v := range slices.Backward(eigen.Values(nil)) {
			frequencies = append(frequencies, hertz(1/v))
		}
		return frequencies
	}
}
