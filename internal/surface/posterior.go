package surface

import (
	"errors"
	"math"

	"github.com/load-response/lrm/internal/kernel"
	"github.com/load-response/lrm/internal/linalg"
)

// AddTrend adds the trend's prior covariance between the points a and b, a column each, to k.
func AddTrend(k, a, b linalg.Matrix) {
	linalg.MulAdd(k, TrendVariance, WithConstant(a).T(), WithConstant(b))
}

// WithConstant returns the trend's basis: a row of ones, then the rows of z.
func WithConstant(z linalg.Matrix) linalg.Matrix {
	basis := linalg.New(z.Rows+1, z.Cols)
	fill(basis.Row(0), 1)
	for j := range z.Rows {
		copy(basis.Row(j+1), z.Row(j))
	}
	return basis
}

// A Posterior is one output's Gaussian process, of unit prior variance, after
// it has seen the training points.
type Posterior struct {
	points    linalg.Matrix
	distances Distances
	factor    linalg.Cholesky
}

// Posterior factors the covariance of the training points for one output.
func (s *Spread) Posterior(output int) (*Posterior, error) {
	features := len(s.Encoding)
	n := len(s.Points) / features
	p := &Posterior{points: kernel.Rows(s.Points, features, n)}
	p.distances = NewDistances(p.points, s.Scales[output*features:][:features])
	k := p.prior(p.points)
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

// prior returns the covariance between the training points and the points z.
func (p *Posterior) prior(z linalg.Matrix) linalg.Matrix {
	k := p.distances.Correlation(make([]float64, p.points.Cols*z.Cols), z)
	AddTrend(k, p.points, z)
	return k
}

// explained returns V, such that the training points lower the covariance of the points z by VᵀV.
func (p *Posterior) explained(z linalg.Matrix) linalg.Matrix {
	k := p.prior(z)
	p.factor.Forward(k)
	return k
}

func correlation(a, b linalg.Matrix, scales []float64) linalg.Matrix {
	distances := NewDistances(a, scales)
	return distances.Correlation(make([]float64, a.Cols*b.Cols), b)
}

// misfitScale is added in quadrature to every scale for the misfit, because a method's misfit may vary along a
// feature even where the truth hardly does. It was chosen on the study of lifetime intervals in
// docs/methods/validation.md.
const misfitScale = 0.6

// MisfitCorrelation returns the misfit's correlation between the points a and b.
func (p *Posterior) MisfitCorrelation(a, b linalg.Matrix) linalg.Matrix {
	scales := make([]float64, a.Rows)
	for j, scale := range p.distances.scales {
		scales[j] = math.Hypot(scale, misfitScale)
	}
	return correlation(a, b, scales)
}

// Variances returns the variance at each of the points z.
func (p *Posterior) Variances(z linalg.Matrix) []float64 {
	variances := linalg.ColumnSquares(p.explained(z))
	norms := linalg.ColumnSquares(z)
	for i, explained := range variances {
		variances[i] = max(0, 1+TrendVariance*(1+norms[i])-explained)
	}
	return variances
}

// Covariance returns the covariance between the points a and b.
func (p *Posterior) Covariance(a, b linalg.Matrix) linalg.Matrix {
	k := correlation(a, b, p.distances.scales)
	AddTrend(k, a, b)
	linalg.MulAdd(k, -1, p.explained(a).T(), p.explained(b))
	return k
}

// SumVariance returns the variance of the sum, over the points z, of weights
// times this process plus misfits times an independent one with the misfit's correlation.
func (p *Posterior) SumVariance(z linalg.Matrix, weights, misfits []float64) float64 {
	var variance, misfitVariance float64
	basis := WithConstant(z)
	trainingBasis := WithConstant(p.points)
	trend := mulVector(basis, weights)
	variance += TrendVariance * kernel.Dot(trend, trend)
	explained := linalg.Column(make([]float64, p.points.Cols))
	linalg.MulAdd(explained, TrendVariance, trainingBasis.T(), linalg.Column(trend))
	// The points are taken in slices, so that memory grows only linearly with them.
	for from := 0; from < z.Cols; from += 4 * BlockWidth {
		to := min(from+4*BlockWidth, z.Cols)
		slice := z.Slice(0, z.Rows, from, to)
		variance += kernel.Dot(weights, mulVector(correlation(z, slice, p.distances.scales), weights[from:to]))
		if kernel.Dot(misfits, misfits) > 0 {
			misfitVariance += kernel.Dot(misfits, mulVector(p.MisfitCorrelation(z, slice), misfits[from:to]))
		}
		withTraining := p.distances.Correlation(make([]float64, p.points.Cols*slice.Cols), slice)
		accumulate(explained, withTraining, linalg.Column(weights[from:to]))
	}
	p.factor.Forward(explained)
	return max(0, variance-kernel.Dot(explained.Data, explained.Data)) + max(0, misfitVariance)
}

func mulVector(m linalg.Matrix, v []float64) []float64 {
	product := make([]float64, m.Rows)
	accumulate(linalg.Column(product), m, linalg.Column(v))
	return product
}
