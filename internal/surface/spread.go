package surface

import (
	"errors"
	"math"
	"slices"
)

// TrendVariance is the prior variance of each coefficient of a Kriging trend, as a share of the kernel's. It was
// chosen by trial, and is now part of the file format.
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
	// A Signed output's scatter is a share of Floor. That of any other grows with its value; see Level.
	Signed bool    `json:"signed,omitempty"`
	Floor  float64 `json:"floor"`
	// Link's Slope is the kernel's standard deviation in physical units.
	Link Link `json:"link"`
	// VarianceReduction is the share by which held-out points showed the variance at a single point to be too
	// large. They cannot show the same for a sum over points, so it does not apply there.
	VarianceReduction float64 `json:"relief,omitempty"`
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
	return slices.Concat(s.Scatter.Arrays(), s.Misfit.Arrays(), []*[]float64{&s.Points, &s.Scales, &s.Nuggets})
}

// Prepare checks the spread and makes its blends ready. It returns the size of the workspace that they need for
// each lane.
func (s *Spread) Prepare(inputs, outputs int) (work int, err error) {
	const maxPoints = 2048 // far above what training makes
	scatterWork, scatterErr := s.Scatter.Prepare(inputs, outputs)
	misfitWork, misfitErr := s.Misfit.Prepare(inputs, outputs)
	features := len(s.Encoding)
	n := len(s.Points) / max(1, features)
	sizesAgree := len(s.Outputs) == outputs && len(s.Points) == n*features &&
		len(s.Scales) == outputs*features && len(s.Nuggets) == outputs*n
	if !s.Encoding.valid(inputs) || n == 0 || n > maxPoints || !sizesAgree {
		return 0, errors.New("the uncertainty does not fit the inputs and outputs")
	}
	return max(scatterWork, misfitWork), errors.Join(scatterErr, misfitErr)
}
