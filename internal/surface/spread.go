package surface

import (
	"errors"
	"math"

	"github.com/load-response/lrm/internal/kernel"
	"github.com/load-response/lrm/internal/linalg"
)

// TrendVariance is the prior variance of each coefficient of a Kriging trend, as a share of the kernel's.
const TrendVariance = 0.3

// Spread describes how simulations scatter about a model, and how far the
// model itself may be off. Its error is a Gaussian process that has seen the
// training points, plus any lack of fit that held-out rows showed.
type Spread struct {
	Outputs []OutputSpread `json:"outputs"`
	// Scatter and Misfit are standard deviations, as shares of each output's Level.
	Scatter Blend `json:"scatter"`
	Misfit  Blend `json:"misfit"`

	Encoding Encoding `json:"features"`
	// Points has a row per feature. Scales and Nuggets have a row per output:
	// a scale per feature, and each point's noise as a share of the kernel's variance.
	Points  []float64 `json:"-"`
	Scales  []float64 `json:"-"`
	Nuggets []float64 `json:"-"`
}

// OutputSpread is one output's part of a Spread.
type OutputSpread struct {
	// Signed outputs scatter about Floor alone, and the others in proportion to their value.
	Signed bool    `json:"signed,omitempty"`
	Floor  float64 `json:"floor"`
	// Link's Slope is the kernel's standard deviation in physical units.
	Link Link `json:"link"`
	// Relief is the share by which held-out points showed the variance at a single
	// point to be too large. They cannot show that of a sum, which keeps it whole.
	Relief float64 `json:"relief,omitempty"`
	// ScatterError is the relative standard error of the scatter's variance.
	ScatterError float64 `json:"scatter_error,omitempty"`
}

// Level returns the size that scatter and misfit are shares of, where the output is y.
func (o *OutputSpread) Level(y float64) float64 {
	if o.Signed {
		return o.Floor
	}
	return math.Hypot(y, o.Floor)
}

// Arrays lists, in the order of the file, the numbers stored outside its header.
func (s *Spread) Arrays() []*[]float64 {
	return append(append(s.Scatter.Arrays(), s.Misfit.Arrays()...), &s.Points, &s.Scales, &s.Nuggets)
}

// Prepare checks the spread and readies its blends, whose workspace for each lane it returns.
func (s *Spread) Prepare(inputs, outputs int) (work int, err error) {
	const maxPoints = 2048
	scatterWork, scatterErr := s.Scatter.Prepare(inputs, outputs)
	misfitWork, misfitErr := s.Misfit.Prepare(inputs, outputs)
	features := len(s.Encoding)
	if n := len(s.Points) / max(1, features); !s.Encoding.valid(inputs) || n == 0 || n > maxPoints || len(s.Outputs) != outputs ||
		len(s.Points) != n*features || len(s.Scales) != outputs*features || len(s.Nuggets) != outputs*n {
		return 0, errors.New("the uncertainty does not fit the inputs and outputs")
	}
	return max(scatterWork, misfitWork), errors.Join(scatterErr, misfitErr)
}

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
	if p.factor, ok = linalg.FactorNearby(k, 1e-13); !ok {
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

// misfitScale is added in quadrature to every scale for the misfit. Even where
// the truth hardly moves along a feature, a method's misfit may.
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
	variances, norms := linalg.ColumnSquares(p.explained(z)), linalg.ColumnSquares(z)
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
	var variance, unseen float64
	basis, trainingBasis := WithConstant(z), WithConstant(p.points)
	trend := times(basis, weights)
	variance += TrendVariance * kernel.Dot(trend, trend)
	seen := linalg.Column(make([]float64, p.points.Cols))
	linalg.MulAdd(seen, TrendVariance, trainingBasis.T(), linalg.Column(trend))
	// In slices of the points, so that memory grows only linearly with them.
	for from := 0; from < z.Cols; from += 4 * BlockWidth {
		to := min(from+4*BlockWidth, z.Cols)
		slice := z.Slice(0, z.Rows, from, to)
		variance += kernel.Dot(weights, times(correlation(z, slice, p.distances.scales), weights[from:to]))
		if kernel.Dot(misfits, misfits) > 0 {
			unseen += kernel.Dot(misfits, times(p.MisfitCorrelation(z, slice), misfits[from:to]))
		}
		accumulate(seen, p.distances.Correlation(make([]float64, p.points.Cols*slice.Cols), slice), linalg.Column(weights[from:to]))
	}
	p.factor.Forward(seen)
	return max(0, variance-kernel.Dot(seen.Data, seen.Data)) + max(0, unseen)
}

func times(m linalg.Matrix, v []float64) []float64 {
	product := make([]float64, m.Rows)
	accumulate(linalg.Column(product), m, linalg.Column(v))
	return product
}
