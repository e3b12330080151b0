package surface

import (
	"math"

	"github.com/load-response/lrm/internal/kernel"
	"github.com/load-response/lrm/internal/linalg"
)

// A TrendPrior is the prior covariance of a Kriging trend's coefficients, as a share of the kernel's variance. It has
// a column per term. Its first row holds independent standard deviations. Each further row is a set of coefficients
// that grow and shrink together, by one standard normal factor.
type TrendPrior struct{ linalg.Matrix }

// Size returns the number of independent factors.
func (t TrendPrior) Size() int { return t.Cols + t.Rows - 1 }

// Basis returns each factor's effect, a row each, from the terms' values at some points. The trend's covariance
// between the points is then BasisᵀBasis.
func (t TrendPrior) Basis(terms linalg.Matrix) linalg.Matrix {
	basis := linalg.New(t.Size(), terms.Cols)
	for r, deviation := range t.Row(0) {
		kernel.Scale(basis.Row(r), deviation, terms.Row(r))
	}
	if t.Rows > 1 && terms.Cols > 0 {
		linalg.MulAdd(basis.Slice(t.Cols, basis.Rows, 0, basis.Cols), 1, t.Slice(1, t.Rows, 0, t.Cols), terms)
	}
	return basis
}

// Coefficients returns those of the terms, for given values of the factors.
func (t TrendPrior) Coefficients(factors []float64) []float64 {
	coefficients := make([]float64, t.Cols)
	kernel.Mul(coefficients, t.Row(0), factors)
	for r, factor := range factors[t.Cols:] {
		for c, v := range t.Row(1 + r) {
			coefficients[c] += factor * v
		}
	}
	return coefficients
}

// Monomials returns the terms' values, a row each, at the points z, a column each.
func Monomials(terms []Term, z linalg.Matrix) linalg.Matrix {
	values := linalg.New(len(terms), z.Cols)
	for t, term := range terms {
		row := values.Row(t)
		fill(row, 1)
		for _, j := range term {
			kernel.Mul(row, row, z.Row(j))
		}
	}
	return values
}

// linearTrend returns the trend of a spread that states none, as in format 1: a constant and a slope for each feature.
func linearTrend(features int) ([]Term, TrendPrior) {
	const variance = 0.3
	terms := []Term{{}}
	for j := range features {
		terms = append(terms, Term{j})
	}
	prior := linalg.New(1, len(terms))
	fill(prior.Data, math.Sqrt(variance))
	return terms, TrendPrior{prior}
}

// A radialWithTrend is the sum of a polynomial in all features and a radial surface in the leading ones.
type radialWithTrend Part

func (s *radialWithTrend) arrays() []*[]float64 {
	return append(s.Polynomial.arrays(), s.Radial.arrays()...)
}

func (s *radialWithTrend) prepare(features, responses int) (work int, ok bool) {
	leading := len(s.Radial.Scales) / responses
	if leading == 0 || leading > features {
		return 0, false
	}
	trendWork, trendOK := s.Polynomial.prepare(features, responses)
	radialWork, radialOK := s.Radial.prepare(leading, responses)
	return max(trendWork, responses*(1+leading)+radialWork), trendOK && radialOK
}

func (s *radialWithTrend) eval(f, df, z []float64, w int, work []float64) {
	s.Polynomial.eval(f, df, z, w, work)
	free := arena(work)
	values := free.take(len(f))
	leading := s.Radial.features * w
	var slopes []float64
	if df != nil {
		slopes = free.take(len(s.Responses) * leading)
	}
	s.Radial.eval(values, slopes, z[:leading], w, free)
	for i, v := range values {
		f[i] += v
	}
	for r := range len(slopes) / leading {
		sums := df[r*len(z):][:leading]
		for i, v := range slopes[r*leading:][:leading] {
			sums[i] += v
		}
	}
}
