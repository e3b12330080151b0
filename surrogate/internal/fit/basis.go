package fit

import (
	"context"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/internal/kernel"
	"github.com/load-response/lrm/internal/linalg"
	"github.com/load-response/lrm/internal/parallel"
	"github.com/load-response/lrm/internal/surface"
)

// A Basis is a list of polynomials in the features: the monomials that Terms
// name, or products of Legendre polynomials of the same degrees.
type Basis struct {
	Terms    []surface.Term
	Legendre bool
}

// Powers iterates over the features of a term, each with its power.
func Powers(t surface.Term) iter.Seq2[int, int] {
	return func(yield func(int, int) bool) {
		for from, to := 0, 1; from < len(t); to++ {
			if to == len(t) || t[to] != t[from] {
				if !yield(t[from], to-from) {
					return
				}
				from = to
			}
		}
	}
}

// At returns the basis, a row per term, at the points z, a column each.
func (b Basis) At(z linalg.Matrix) linalg.Matrix { return b.fill(linalg.New(len(b.Terms), z.Cols), z) }

func (b Basis) fill(values, z linalg.Matrix) linalg.Matrix {
	ones := slices.Repeat([]float64{1}, z.Cols)
	univariate := make([][][]float64, z.Rows)
	for t, term := range b.Terms {
		row := values.Row(t)
		copy(row, ones)
		for j, power := range Powers(term) {
			if univariate[j] == nil {
				univariate[j] = [][]float64{ones, z.Row(j)}
			}
			for k := len(univariate[j]); k <= power; k++ {
				a, c := b.recurrence(k)
				next := make([]float64, z.Cols)
				last := univariate[j][k-1]
				before := univariate[j][k-2]
				for i, v := range z.Row(j) {
					next[i] = a*v*last[i] - c*before[i]
				}
				univariate[j] = append(univariate[j], next)
			}
			kernel.Mul(row, row, univariate[j][power])
		}
	}
	return values
}

// recurrence returns a and c such that P_k(z) = a z P_{k-1}(z) - c P_{k-2}(z).
func (b Basis) recurrence(k int) (a, c float64) {
	if !b.Legendre {
		return 1, 0
	}
	return float64(2*k-1) / float64(k), float64(k-1) / float64(k)
}

// chunk is how many points have their basis in memory at once.
const chunk = 256

// Each calls visit with the basis at each chunk of the points z in turn. visit may overwrite the values.
func (b Basis) Each(ctx context.Context, z linalg.Matrix, visit func(from int, values linalg.Matrix)) error {
	// The padding keeps the rows from falling into the same cache sets.
	buffer := linalg.New(len(b.Terms), chunk+8)
	for from := 0; from < z.Cols && ctx.Err() == nil; from += chunk {
		to := min(from+chunk, z.Cols)
		visit(from, b.fill(buffer.Slice(0, buffer.Rows, 0, to-from), z.Slice(0, z.Rows, from, to)))
	}
	return ctx.Err()
}

// Normal returns the normal equations over the points z: the weighted inner
// products of the basis with itself, and with each of several series.
func (b Basis) Normal(ctx context.Context, z linalg.Matrix, weights []float64, series [][]float64,
) (gram linalg.Matrix, products [][]float64, err error) {
	roots := make([]float64, len(weights))
	for i, w := range weights {
		roots[i] = math.Sqrt(w)
	}
	// The points are split into up to four parts whatever the number of cores, so the rounding is always the same.
	sums := make([]linalg.Matrix, min(4, 1+z.Cols/(4*chunk)))
	err = parallel.For(ctx, len(sums)+1, func(job int) (err error) {
		if job == 0 {
			products, err = b.project(ctx, z, weights, series...)
			return err
		}
		s := job - 1
		first, last := s*z.Cols/len(sums), (s+1)*z.Cols/len(sums)
		sums[s] = linalg.New(len(b.Terms), len(b.Terms))
		return b.Each(ctx, z.Slice(0, z.Rows, first, last), func(from int, values linalg.Matrix) {
			for t := range values.Rows {
				kernel.Mul(values.Row(t), values.Row(t), roots[first+from:])
			}
			linalg.AddGram(sums[s], 1, values.T())
		})
	})
	if err != nil {
		return gram, nil, err
	}
	for _, sum := range sums[1:] {
		floats.Add(sums[0].Data, sum.Data)
	}
	linalg.Mirror(sums[0])
	return sums[0], products, nil
}

// project returns the weighted inner products of each series with the basis.
func (b Basis) project(ctx context.Context, z linalg.Matrix, weights []float64, series ...[]float64,
) ([][]float64, error) {
	products := make([][]float64, len(series))
	weighted := make([]float64, chunk)
	for s := range products {
		products[s] = make([]float64, len(b.Terms))
	}
	return products, b.Each(ctx, z, func(from int, values linalg.Matrix) {
		for s := range series {
			kernel.Mul(weighted[:values.Cols], series[s][from:], weights[from:])
			for t := range values.Rows {
				products[s][t] += kernel.Dot(values.Row(t), weighted)
			}
		}
	})
}

// DegreeLimits returns the highest degree that each feature's values support. Cross-validation cannot see a
// polynomial oscillate between the nodes of a grid, so the degree is kept to twice the square root of their number,
// where least-squares fits are stable.
func (p *Problem) DegreeLimits(e surface.Encoding) []int {
	limits := make([]int, len(e))
	for j, f := range e {
		levels := len(p.Levels(f.Input))
		limits[j] = min(levels-1, int(2*math.Sqrt(float64(levels))))
		if f.Warp == surface.Level {
			limits[j] = 1
		}
	}
	return limits
}

// Supported reports whether a term keeps to the limits and names no two levels of one input.
func Supported(t surface.Term, e surface.Encoding, limits []int) bool {
	previous := -1
	for j, power := range Powers(t) {
		if power > limits[j] || e[j].Warp == surface.Level && e[j].Input == previous {
			return false
		}
		previous = e[j].Input
	}
	return true
}
