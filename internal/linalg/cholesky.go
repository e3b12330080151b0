package linalg

import (
	"math"

	"github.com/load-response/lrm/internal/kernel"
)

// Cholesky is the upper triangular U of a matrix A = UᵀU. The entries below its
// diagonal are undefined.
type Cholesky struct{ U Matrix }

// leaf is the size up to which a triangle is handled directly, because halving it would gain no speed.
const leaf = 8

// half splits n on a multiple of the kernels' tile.
func half(n int) int { return (n/2 + 3) / 4 * 4 }

// Factor overwrites the upper triangle of a with its factor, and reports
// whether a was positive definite.
func Factor(a Matrix) (Cholesky, bool) {
	n := a.Rows
	if n <= leaf {
		return Cholesky{U: a}, factorLeaf(a)
	}
	h := half(n)
	top, ok := Factor(a.Slice(0, h, 0, h))
	if ok {
		right, bottom := a.Slice(0, h, h, n), a.Slice(h, n, h, n)
		top.Forward(right)
		AddGram(bottom, -1, right)
		_, ok = Factor(bottom)
	}
	return Cholesky{U: a}, ok
}

func factorLeaf(a Matrix) bool {
	for i := range a.Rows {
		row := a.Row(i)
		if !(row[i] > 0) {
			return false
		}
		row[i] = math.Sqrt(row[i])
		for j := i + 1; j < a.Rows; j++ {
			row[j] /= row[i]
		}
		for l := i + 1; l < a.Rows; l++ {
			below := a.Row(l)
			for j := l; j < a.Rows; j++ {
				below[j] -= row[l] * row[j]
			}
		}
	}
	return true
}

// FactorNearby factors a copy of a whose diagonal is raised by a small share. It tries the shares jitter, 10·jitter
// and so on, until the matrix is positive definite.
func FactorNearby(a Matrix, jitter float64) (Cholesky, bool) {
	for ; jitter < 1; jitter *= 10 {
		raised := Clone(a)
		for i := range a.Rows {
			raised.Row(i)[i] *= 1 + jitter
		}
		if c, ok := Factor(raised); ok {
			return c, true
		}
	}
	return Cholesky{}, false
}

// Leading returns the factor of the first n rows and columns.
func (c Cholesky) Leading(n int) Cholesky { return Cholesky{U: c.U.Slice(0, n, 0, n)} }

func (c Cholesky) trailing(from int) Cholesky {
	return Cholesky{U: c.U.Slice(from, c.U.Rows, from, c.U.Rows)}
}

// Forward overwrites b with U⁻ᵀb.
func (c Cholesky) Forward(b Matrix) {
	n := c.U.Rows
	if b.Cols == 0 {
		return
	}
	if b.Cols == 1 && b.RowStep == 1 {
		c.forwardVector(b.Data[:n])
		return
	}
	if n > leaf {
		h := half(n)
		upper := b.Slice(0, h, 0, b.Cols)
		lower := b.Slice(h, n, 0, b.Cols)
		c.Leading(h).Forward(upper)
		MulAdd(lower, -1, c.U.Slice(0, h, h, n).T(), upper)
		c.trailing(h).Forward(lower)
		return
	}
	var weights [leaf]float64
	for i := range n {
		row := b.Row(i)
		for l := range i {
			weights[l] = -c.U.Row(l)[i]
		}
		if i > 0 {
			kernel.Combine(row, row, weights[:i], b.Data, b.RowStep)
		}
		kernel.Scale(row, 1/c.U.Row(i)[i], row)
	}
}

func (c Cholesky) forwardVector(v []float64) {
	n := len(v)
	for i := range v {
		v[i] /= c.U.Row(i)[i]
		weight := [1]float64{-v[i]}
		rest := kernel.Rows(v[i+1:], 1, n-i-1)
		kernel.Gemm(rest, Column(weight[:]), c.U.Slice(i, i+1, i+1, n), kernel.Plus(rest))
	}
}

// Backward overwrites v with U⁻¹v.
func (c Cholesky) Backward(v []float64) {
	for i := len(v) - 1; i >= 0; i-- {
		row := c.U.Row(i)
		v[i] = (v[i] - kernel.Dot(v[i+1:], row[i+1:])) / row[i]
	}
}

// Solve overwrites v with A⁻¹v.
func (c Cholesky) Solve(v []float64) {
	c.forwardVector(v)
	c.Backward(v)
}

// LogDet returns the logarithm of A's determinant.
func (c Cholesky) LogDet() (sum float64) {
	for i := range c.U.Rows {
		sum += 2 * math.Log(c.U.Row(i)[i])
	}
	return sum
}

// Root sets dst to the lower triangular U⁻ᵀ, whose columns' squares sum to the diagonal of A⁻¹.
func (c Cholesky) Root(dst Matrix) {
	n := c.U.Rows
	for i := range n {
		clear(dst.Row(i))
		dst.Row(i)[i] = 1
	}
	for j := 0; j < n; j += blockWidth {
		c.trailing(j).Forward(dst.Slice(j, n, j, min(j+blockWidth, n)))
	}
}

// Inverse sets dst to A⁻¹, and root as Root does. dst may be the factor's own storage.
func (c Cholesky) Inverse(dst, root Matrix) {
	c.Root(root)
	n := c.U.Rows
	for i := range n {
		clear(dst.Row(i))
	}
	const rows = 48 // at a time, so that most of the zeros above the diagonal of root are skipped
	for i := 0; i < n; i += rows {
		end := min(i+rows, n)
		AddGram(dst.Slice(0, end, 0, end), 1, root.Slice(i, end, 0, end))
	}
	Mirror(dst)
}
