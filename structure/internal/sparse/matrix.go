package sparse

import (
	"slices"

	"github.com/load-response/lrm/structure/internal/six"
)

// A Matrix is symmetric, and stores the lower blocks of its Pattern.
type Matrix struct {
	*Pattern
	diagonal, lower []six.Matrix
}

// NewMatrix returns a zero matrix.
func (p *Pattern) NewMatrix() *Matrix {
	return &Matrix{Pattern: p, diagonal: make([]six.Matrix, len(p.order)), lower: make([]six.Matrix, len(p.rows))}
}

// Size returns the number of rows.
func (a *Matrix) Size() int { return 6 * len(a.order) }

// At returns the six entries of x that belong to a node.
func At(x []float64, node int) *six.Vector { return (*six.Vector)(x[6*node:]) }

// Clone returns a copy.
func (a *Matrix) Clone() *Matrix {
	return &Matrix{Pattern: a.Pattern, diagonal: slices.Clone(a.diagonal), lower: slices.Clone(a.lower)}
}

// Add adds m to block (i, j). The caller adds both triangles of a symmetric
// matrix, and the one that is not stored is dropped.
func (a *Matrix) Add(i, j int, m *six.Matrix) {
	if i == j {
		six.AddMatrix(&a.diagonal[i], 1, m)
	} else if a.rank[j] < a.rank[i] {
		six.AddMatrix(&a.lower[a.index(i, j)], 1, m)
	}
}

// addScaled adds scale·b, which has the same pattern.
func (a *Matrix) addScaled(scale float64, b *Matrix) {
	for i := range a.diagonal {
		six.AddMatrix(&a.diagonal[i], scale, &b.diagonal[i])
	}
	for i := range a.lower {
		six.AddMatrix(&a.lower[i], scale, &b.lower[i])
	}
}

// Hold clears the rows and columns marked in held, and sets their diagonal.
func (a *Matrix) Hold(held []bool, diagonal float64) {
	clearHeld := func(m *six.Matrix, row, column int) {
		for i := range 6 {
			if held[6*row+i] {
				m[i] = six.Vector{}
			}
			if held[6*column+i] {
				for j := range 6 {
					m[j][i] = 0
				}
			}
		}
	}
	for node := range a.diagonal {
		clearHeld(&a.diagonal[node], node, node)
		for k := a.start[node]; k < a.start[node+1]; k++ {
			clearHeld(&a.lower[k], a.rows[k], node)
		}
	}
	for i, isHeld := range held {
		if isHeld {
			a.diagonal[i/6][i%6][i%6] = diagonal
		}
	}
}

// MulVec sets dst to a·x.
func (a *Matrix) MulVec(dst, x []float64) {
	clear(dst)
	for node := range a.diagonal {
		own := At(x, node)
		sum := At(dst, node)
		six.Apply(sum, 1, &a.diagonal[node], own)
		for k := a.start[node]; k < a.start[node+1]; k++ {
			six.Apply(At(dst, a.rows[k]), 1, &a.lower[k], own)
			six.ApplyT(sum, 1, &a.lower[k], At(x, a.rows[k]))
		}
	}
}
