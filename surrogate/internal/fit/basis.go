package fit

import (
	"context"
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

// Powers calls yield with each feature of a term and its power.
func Powers(t surface.Term) func(yield func(feature, power int) bool) {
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
				next, last, before := make([]float64, z.Cols), univariate[j][k-1], univariate[j][k-2]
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

// Each calls visit with the basis at each run of the points z in turn. It may overwrite the values.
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
func (b Basis) Normal(ctx context.Context, z linalg.Matrix, weights []float64, series [][]float64) (gram linalg.Matrix, products [][]float64, err error) {
	roots := make([]float64, len(weights))
	for i, w := range weights {
		roots[i] = math.Sqrt(w)
	}
	// The split does not depend on the cores, so neither does the rounding.
	sums := make([]linalg.Matrix, min(4, 1+z.Cols/(4*chunk)))
	err = parallel.For(ctx, len(sums)+1, func(s int) (err error) {
		if s--; s < 0 {
			products, err = b.project(ctx, z, weights, series...)
			return err
		}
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

func (b Basis) project(ctx context.Context, z linalg.Matrix, weights []float64, series ...[]float64) ([][]float64, error) {
	products, weighted := make([][]float64, len(series)), make([]float64, chunk)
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

// A LeastSquares is one target's fit on a basis.
type LeastSquares struct {
	Basis  Basis
	Factor linalg.Cholesky // of the normal equations
	Link   surface.Link
	// LeftOut is the response at each point as predicted from all the others.
	LeftOut []float64
}

// PhysicalLeftOut returns LeftOut in the target's unit.
func (s *LeastSquares) PhysicalLeftOut() []float64 {
	values := slices.Clone(s.LeftOut)
	s.Link.Restore(values)
	return values
}

// Coefficients solves for the target, with the bias of the link removed.
func (s *LeastSquares) Coefficients(ctx context.Context, z linalg.Matrix, t *Target, variance *VarianceModel) ([]float64, error) {
	responses := t.Responses(s.Link)
	if s.Link.Power != 1 {
		residuals := make([]float64, len(responses))
		floats.SubTo(residuals, responses, s.LeftOut)
		// What is left of a residual once the point is in the fit.
		share := max(0, 1-float64(len(s.Basis.Terms))/float64(len(t.Present())))
		Unbias(responses, s.Link, s.LeftOut, variance.Noise(t, residuals, slices.Repeat([]float64{share * share}, len(residuals))))
	}
	products, err := s.Basis.project(ctx, z, t.Count, responses)
	s.Factor.Solve(products[0])
	return products[0], err
}

// A PolynomialPart gathers several targets' polynomials over one encoding, so that they share their monomials.
type PolynomialPart struct {
	Encoding  surface.Encoding
	responses []surface.Response
	terms     []surface.Term
	rows      map[string]map[int]float64 // by term, then by response
}

// Add adds an output's polynomial.
func (p *PolynomialPart) Add(output int, link surface.Link, basis Basis, coefficients []float64) {
	if p.rows == nil {
		p.rows = map[string]map[int]float64{}
	}
	for t, term := range basis.Terms {
		basis.expand(term, nil, coefficients[t], func(monomial surface.Term, c float64) {
			key := monomial.Key()
			if p.rows[key] == nil {
				p.rows[key], p.terms = map[int]float64{}, append(p.terms, slices.Clone(monomial))
			}
			p.rows[key][len(p.responses)] += c
		})
	}
	p.responses = append(p.responses, surface.Response{Output: output, Weight: 1, Link: link})
}

// expand yields the monomials of c times done times the basis polynomial that rest names.
func (b Basis) expand(rest, done surface.Term, c float64, yield func(surface.Term, float64)) {
	for j, degree := range Powers(rest) {
		before, last := make([]float64, degree+1), make([]float64, degree+1)
		before[0], last[1] = 1, 1
		for k := 2; k <= degree; k++ {
			a, c := b.recurrence(k)
			floats.Scale(-c, before)
			floats.AddScaled(before[1:], a, last[:degree])
			before, last = last, before
		}
		for power, weight := range last {
			if weight != 0 {
				b.expand(rest[degree:], slices.Concat(done, slices.Repeat(surface.Term{j}, power)), c*weight, yield)
			}
		}
		return
	}
	yield(done, c)
}

// Blend returns the part, or nothing if no output was added.
func (p *PolynomialPart) Blend() surface.Blend {
	if len(p.responses) == 0 {
		return nil
	}
	polynomial := &surface.Polynomial{Terms: slices.SortedFunc(slices.Values(p.terms), surface.CompareTerms)}
	for t, term := range polynomial.Terms {
		if term == nil {
			polynomial.Terms[t] = surface.Term{}
		}
		row := p.rows[term.Key()]
		for r := range p.responses {
			polynomial.Coefficients = append(polynomial.Coefficients, row[r])
		}
	}
	return surface.Blend{{Encoding: p.Encoding, Responses: p.responses, Polynomial: polynomial}}
}

// DegreeLimits returns the highest degree that each feature's values support.
// Between the nodes of a grid no cross-validation sees a polynomial swing, so
// the degree stays near twice the root of their number, where fits are stable.
func (p *Problem) DegreeLimits(e surface.Encoding) []int {
	limits := make([]int, len(e))
	for j, f := range e {
		levels := len(p.Levels(f.Input))
		if limits[j] = min(levels-1, int(2*math.Sqrt(float64(levels)))); f.Warp == surface.Level {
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

// DescribeLink names a link for a fit's details.
func DescribeLink(link surface.Link) string {
	return map[float64]string{1: "", 0.5: ", square root", 0: ", logarithm"}[link.Power]
}
