package sparse

import (
	"math"

	"github.com/load-response/lrm/structure/internal/six"
)

// A Factor is L·D·Lᵀ, with L unit lower triangular and D diagonal.
type Factor struct {
	l      *Matrix
	pivots []float64
}

// Factorize factors a without pivoting, and overwrites it.
func Factorize(a *Matrix) *Factor {
	f := &Factor{l: a, pivots: make([]float64, a.Size())}
	var scaled []six.Matrix // the column's blocks of L·D
	for _, node := range a.order {
		diagonal := &a.diagonal[node]
		d := At(f.pivots, node)
		factorBlock(diagonal, d)
		rows := a.rows[a.start[node]:a.start[node+1]]
		column := a.lower[a.start[node]:a.start[node+1]]
		scaled = scaled[:0]
		for k := range column {
			for i := range 6 {
				forward(diagonal, &column[k][i])
			}
			scaled = append(scaled, column[k])
			for i := range 6 {
				for j := range 6 {
					column[k][i][j] /= d[j]
				}
			}
		}
		// Subtract the column's contribution from the blocks that are still to be eliminated.
		for p, row := range rows {
			for q, other := range rows {
				if a.rank[other] > a.rank[row] {
					continue
				}
				target := &a.diagonal[row]
				if other != row {
					target = &a.lower[a.index(row, other)]
				}
				for i := range 6 {
					six.Apply(&target[i], -1, &column[q], &scaled[p][i])
				}
			}
		}
	}
	return f
}

// factorBlock factors one diagonal block in place. It stores L below the diagonal of m, and D in d.
func factorBlock(m *six.Matrix, d *six.Vector) {
	for j := range 6 {
		for i := j; i < 6; i++ {
			for k := range j {
				m[i][j] -= m[i][k] * d[k] * m[j][k]
			}
		}
		d[j] = m[j][j]
		for i := j + 1; i < 6; i++ {
			m[i][j] /= d[j]
		}
	}
}

// forward replaces x with L⁻¹·x, for the unit lower triangle L of l.
func forward(l *six.Matrix, x *six.Vector) {
	for i := 1; i < 6; i++ {
		for j := range i {
			x[i] -= l[i][j] * x[j]
		}
	}
}

// backward replaces x with L⁻ᵀ·x.
func backward(l *six.Matrix, x *six.Vector) {
	for i := 5; i > 0; i-- {
		for j := range i {
			x[j] -= l[i][j] * x[i]
		}
	}
}

// Definite reports whether the matrix was positive definite.
func (f *Factor) Definite() bool {
	for _, d := range f.pivots {
		if !(d > 0) || math.IsInf(d, 0) {
			return false
		}
	}
	return true
}

// negatives counts the matrix's negative eigenvalues, by Sylvester's law of inertia.
func (f *Factor) negatives() (count int) {
	for _, d := range f.pivots {
		if d < 0 {
			count++
		}
	}
	return count
}

// Solve replaces x with the matrix's inverse times x.
func (f *Factor) Solve(x []float64) {
	f.solveLower(x)
	for i, d := range f.pivots {
		x[i] /= d
	}
	f.solveUpper(x)
}

func (f *Factor) solveLower(x []float64) {
	l := f.l
	for _, node := range l.order {
		own := At(x, node)
		forward(&l.diagonal[node], own)
		for k := l.start[node]; k < l.start[node+1]; k++ {
			six.Apply(At(x, l.rows[k]), -1, &l.lower[k], own)
		}
	}
}

func (f *Factor) solveUpper(x []float64) {
	l := f.l
	for i := len(l.order) - 1; i >= 0; i-- {
		node := l.order[i]
		own := At(x, node)
		for k := l.start[node]; k < l.start[node+1]; k++ {
			six.ApplyT(own, -1, &l.lower[k], At(x, l.rows[k]))
		}
		backward(&l.diagonal[node], own)
	}
}
