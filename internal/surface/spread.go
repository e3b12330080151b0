package surface

import (
	"errors"
	"math"
	"slices"
)

// Spread describes how simulations scatter about a model, and how far the
// model itself may be off. Its error is a Gaussian process that has seen the
// training points, plus any lack of fit that held-out rows showed.
type Spread struct {
	Outputs []OutputSpread `json:"outputs"`
	// Scatter and Misfit are standard deviations, as shares of each output's Level.
	Scatter Blend `json:"scatter"`
	Misfit  Blend `json:"misfit"`

	Encoding Encoding `json:"features"`
	// Terms are those of the process's trend. Without them the trend is linear, and the file has no Trends.
	Terms []Term `json:"terms,omitempty"`
	// SeedFeatures are the features along which an output's SeedError has a slope.
	SeedFeatures []int `json:"seed_features,omitempty"`
	// Trends holds each output's TrendPrior.
	Trends []float64 `json:"-"`
	// Points has a row per feature. Scales and Nuggets have a row per output: a scale for each of the
	// leading features, which the kernel takes, and each point's noise as a share of the kernel's variance.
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
	// SeedError is the standard deviation, as a share of the Level, of an error that all points have in common, and
	// of its slope along each of the SeedFeatures.
	SeedError float64 `json:"seed_error,omitempty"`
}

// FloorShare is an unsigned output's Floor, as a share of its mean over the training rows. It gives a load near zero
// a finite relative scatter.
const FloorShare = 0.03

// MeanSize returns the output's mean magnitude over the training rows.
func (o *OutputSpread) MeanSize() float64 {
	if o.Signed {
		return o.Floor
	}
	return o.Floor / FloorShare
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
	arrays := slices.Concat(s.Scatter.Arrays(), s.Misfit.Arrays(), []*[]float64{&s.Points, &s.Scales, &s.Nuggets})
	if len(s.Terms) > 0 {
		arrays = append(arrays, &s.Trends)
	}
	return arrays
}

// Prepare checks the spread and makes its blends ready. It returns the size of the workspace that they need for
// each lane.
func (s *Spread) Prepare(inputs, outputs int) (work int, err error) {
	const maxPoints = 2048 // far above what training makes
	scatterWork, scatterErr := s.Scatter.Prepare(inputs, outputs)
	misfitWork, misfitErr := s.Misfit.Prepare(inputs, outputs)
	features := len(s.Encoding)
	n := len(s.Points) / max(1, features)
	leading := len(s.Scales) / outputs
	sizesAgree := len(s.Outputs) == outputs && len(s.Points) == n*features && len(s.Nuggets) == outputs*n &&
		len(s.Scales) == outputs*leading && leading > 0 && leading <= features && s.validTrend()
	if !s.Encoding.valid(inputs) || n == 0 || n > maxPoints || !sizesAgree {
		return 0, errors.New("the uncertainty does not fit the inputs and outputs")
	}
	return max(scatterWork, misfitWork), errors.Join(scatterErr, misfitErr)
}

func (s *Spread) validTrend() bool {
	const maxFactors = 1 << 13 // far above what training makes
	if slices.ContainsFunc(s.SeedFeatures, func(j int) bool { return j < 0 || j >= len(s.Encoding) }) {
		return false
	}
	if len(s.Terms) == 0 {
		return true
	}
	for _, term := range s.Terms {
		if !term.valid(len(s.Encoding)) {
			return false
		}
	}
	rows := len(s.Trends) / len(s.Outputs) / len(s.Terms)
	return rows > 0 && len(s.Trends) == rows*len(s.Outputs)*len(s.Terms) && rows+len(s.Terms) <= maxFactors
}
