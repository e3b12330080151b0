// Package linalg holds the dense products and the Cholesky factorisation that
// fits and model uncertainty need, blocked for the caches and run on the vector
// kernels. It links nothing else, so the predictor stays small.
package linalg

import (
	"sync"

	"github.com/load-response/lrm/internal/kernel"
)

// Matrix is a view of float64 elements.
type Matrix = kernel.Matrix[float64]

// New returns a row-major matrix of zeros.
func New(rows, cols int) Matrix { return kernel.Rows(make([]float64, rows*cols), rows, cols) }

// Column views v as a matrix of one column.
func Column(v []float64) Matrix { return kernel.Rows(v, len(v), 1) }

// A block of the right-hand factor this size stays in the L2 cache.
const (
	blockDepth = 128
	blockWidth = 96
)

// These were chosen by trial.
const (
	// Up to fewRows in the left-hand factor, copying that one is faster.
	fewRows = 24
	// A row shorter than minVectorRow is copied faster without a kernel call.
	minVectorRow = 8
)

var buffers = sync.Pool{New: func() any { return new([blockDepth * blockWidth]float64) }}

// MulAdd adds alpha a b to c.
func MulAdd(c Matrix, alpha float64, a, b Matrix) { mulAdd(c, alpha, a, b, false) }

// Mul returns a b.
func Mul(a, b Matrix) Matrix {
	c := New(a.Rows, b.Cols)
	MulAdd(c, 1, a, b)
	return c
}

// AddGram adds alpha xᵀx to the upper triangle of c, and leaves the lower one undefined.
func AddGram(c Matrix, alpha float64, x Matrix) { mulAdd(c, alpha, x.T(), x, true) }

func mulAdd(c Matrix, alpha float64, a, b Matrix, upperOnly bool) {
	buffer := buffers.Get().(*[blockDepth * blockWidth]float64)
	defer buffers.Put(buffer)
	width := blockWidth
	if upperOnly {
		width /= 2 // less waste below the diagonal
	}
	for l := 0; l < a.Cols; l += blockDepth {
		lEnd := min(l+blockDepth, a.Cols)
		// One factor is copied and scaled by alpha. That is a if it has few rows, and otherwise b.
		if a.Rows <= fewRows && b.ColStep == 1 {
			packed := pack(buffer[:], alpha, a.Slice(0, a.Rows, l, lEnd))
			kernel.Gemm(c, packed, b.Slice(l, lEnd, 0, b.Cols), kernel.Plus(c))
			continue
		}
		for j := 0; j < c.Cols; j += width {
			jEnd := min(j+width, c.Cols)
			rows := c.Rows
			if upperOnly {
				rows = jEnd
			}
			part := c.Slice(0, rows, j, jEnd)
			packed := pack(buffer[:], alpha, b.Slice(l, lEnd, j, jEnd))
			kernel.Gemm(part, a.Slice(0, rows, l, lEnd), packed, kernel.Plus(part))
		}
	}
}

// pack copies alpha m into buffer, row-major.
func pack(buffer []float64, alpha float64, m Matrix) Matrix {
	packed := kernel.Rows(buffer, m.Rows, m.Cols)
	for i := range m.Rows {
		row := packed.Row(i)
		if m.ColStep == 1 && m.Cols >= minVectorRow {
			kernel.Scale(row, alpha, m.Row(i))
			continue
		}
		for j := range row {
			row[j] = alpha * m.Data[i*m.RowStep+j*m.ColStep]
		}
	}
	return packed
}

// Clone returns a row-major copy of m.
func Clone(m Matrix) Matrix { return pack(make([]float64, m.Rows*m.Cols), 1, m) }

// Mirror copies the upper triangle of m to the lower one.
func Mirror(m Matrix) {
	const tile = 16 // keeps the transposed reads in the cache
	for i0 := 0; i0 < m.Rows; i0 += tile {
		for j0 := 0; j0 <= i0; j0 += tile {
			for i := i0; i < min(i0+tile, m.Rows); i++ {
				row := m.Row(i)
				for j := j0; j < min(j0+tile, i); j++ {
					row[j] = m.Data[j*m.RowStep+i]
				}
			}
		}
	}
}

// ColumnSquares returns the sum of squares of each column of m.
func ColumnSquares(m Matrix) []float64 {
	sums := make([]float64, m.Cols)
	for i := range m.Rows {
		kernel.MulAdd(sums, m.Row(i), m.Row(i))
	}
	return sums
}
