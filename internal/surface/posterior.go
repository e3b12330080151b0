package surface

import (
	"errors"
	"math"

	"github.com/load-response/lrm/internal/kernel"
	"github.com/load-response/lrm/internal/linalg"
)

// A Posterior is one output's Gaussian process, whose kernel has unit variance, after it has seen the training points.
type Posterior struct {
	terms     []Term
	trend     TrendPrior
	basis     linalg.Matrix // the trend's, at the training points
	distances Distances
	factor    linalg.Cholesky
}

// Posterior factors the covariance of the training points for one output.
func (s *Spread) Posterior(output int) (*Posterior, error) {
	features := len(s.Encoding)
	leading := len(s.Scales) / len(s.Outputs)
	n := len(s.Points) / features
	points := kernel.Rows(s.Points, features, n)
	p := &Posterior{terms: s.Terms}
	if len(s.Terms) == 0 {
		p.terms, p.trend = linearTrend(features)
	} else {
		size := len(s.Trends) / len(s.Outputs)
		p.trend = TrendPrior{kernel.Rows(s.Trends[output*size:], size/len(s.Terms), len(s.Terms))}
	}
	p.basis = p.trendBasis(points)
	p.distances = NewDistances(points.Slice(0, leading, 0, n), s.Scales[output*leading:][:leading])
	k := p.prior(points, p.basis)
	for i, nugget := range s.Nuggets[output*n:][:n] {
		k.Row(i)[i] += nugget
	}
	var ok bool
	p.factor, ok = linalg.FactorNearby(k, 1e-13)
	if !ok {
		return nil, errors.New("the model's uncertainty is damaged: train it again")
	}
	return p, nil
}

func (p *Posterior) trendBasis(z linalg.Matrix) linalg.Matrix {
	return p.trend.Basis(Monomials(p.terms, z))
}

// leading returns the features that the kernel takes.
func (p *Posterior) leading(z linalg.Matrix) linalg.Matrix {
	return z.Slice(0, len(p.distances.scales), 0, z.Cols)
}

// prior returns the covariance between the training points and the points z, at which the trend has the given basis.
func (p *Posterior) prior(z, basis linalg.Matrix) linalg.Matrix {
	k := p.distances.Correlation(make([]float64, p.basis.Cols*z.Cols), p.leading(z))
	linalg.MulAdd(k, 1, p.basis.T(), basis)
	return k
}

// explained returns V, such that the training points lower the covariance of the points z by VᵀV.
func (p *Posterior) explained(z, basis linalg.Matrix) linalg.Matrix {
	k := p.prior(z, basis)
	p.factor.Forward(k)
	return k
}

func (p *Posterior) correlation(a, b linalg.Matrix, scales []float64) linalg.Matrix {
	distances := NewDistances(p.leading(a), scales)
	return distances.Correlation(make([]float64, a.Cols*b.Cols), p.leading(b))
}

// misfitScale is added in quadrature to every scale for the misfit, because a method's misfit may vary along a
// feature even where the truth hardly does. It was chosen on the study of lifetime intervals in
// docs/methods/validation.md.
const misfitScale = 0.6

// MisfitCorrelation returns the misfit's correlation between the points a and b.
func (p *Posterior) MisfitCorrelation(a, b linalg.Matrix) linalg.Matrix {
	scales := make([]float64, len(p.distances.scales))
	for j, scale := range p.distances.scales {
		scales[j] = math.Hypot(scale, misfitScale)
	}
	return p.correlation(a, b, scales)
}

// Variances returns the variance at each of the points z.
func (p *Posterior) Variances(z linalg.Matrix) []float64 {
	basis := p.trendBasis(z)
	variances := linalg.ColumnSquares(basis)
	for i, explained := range linalg.ColumnSquares(p.explained(z, basis)) {
		variances[i] = max(0, 1+variances[i]-explained)
	}
	return variances
}

// Covariance returns the covariance between the points a and b.
func (p *Posterior) Covariance(a, b linalg.Matrix) linalg.Matrix {
	basisA, basisB := p.trendBasis(a), p.trendBasis(b)
	k := p.correlation(a, b, p.distances.scales)
	linalg.MulAdd(k, 1, basisA.T(), basisB)
	linalg.MulAdd(k, -1, p.explained(a, basisA).T(), p.explained(b, basisB))
	return k
}

// SumVariance returns the variance of the sum, over the points z, of weights
// times this process plus misfits times an independent one with the misfit's correlation.
func (p *Posterior) SumVariance(z linalg.Matrix, weights, misfits []float64) float64 {
	var variance, misfitVariance float64
	explained := linalg.New(p.basis.Cols, 1)
	terms := linalg.New(len(p.terms), 1)
	// The points are taken in slices, so that memory grows only linearly with them.
	for from := 0; from < z.Cols; from += 4 * BlockWidth {
		to := min(from+4*BlockWidth, z.Cols)
		slice := z.Slice(0, z.Rows, from, to)
		variance += kernel.Dot(weights, mulVector(p.correlation(z, slice, p.distances.scales), weights[from:to]))
		if kernel.Dot(misfits, misfits) > 0 {
			misfitVariance += kernel.Dot(misfits, mulVector(p.MisfitCorrelation(z, slice), misfits[from:to]))
		}
		withTraining := p.distances.Correlation(make([]float64, p.basis.Cols*slice.Cols), p.leading(slice))
		accumulate(explained, withTraining, linalg.Column(weights[from:to]))
		accumulate(terms, Monomials(p.terms, slice), linalg.Column(weights[from:to]))
	}
	trend := p.trend.Basis(terms)
	variance += kernel.Dot(trend.Data, trend.Data)
	linalg.MulAdd(explained, 1, p.basis.T(), trend)
	p.factor.Forward(explained)
	return max(0, variance-kernel.Dot(explained.Data, explained.Data)) + max(0, misfitVariance)
}

func mulVector(m linalg.Matrix, v []float64) []float64 {
	product := make([]float64, m.Rows)
	accumulate(linalg.Column(product), m, linalg.Column(v))
	return product
}
