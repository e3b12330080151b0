package screen

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/load-response/lrm/internal/numeric"
)

// A fit is a weighted regression of one output.
type fit struct {
	coefficients mat.VecDense
	covariance   mat.SymDense
	// variance is that of the weighted residuals, which have this many degrees of freedom.
	variance, freedom float64
	// residuals holds each run's difference from a fit without it, and certainty the share of that difference's
	// standard deviation that is the run's own scatter.
	residuals, certainty []float64
	// size is how far a run lies from both the fit and its neighbours, and scatters the same in standard deviations.
	size, scatters []float64
}

const (
	// leastScatter keeps the misfit of a solver without noise from counting as a finding.
	leastScatter = 0.005
	// medianToDeviation turns the median magnitude of normal errors into their standard deviation.
	medianToDeviation = 1.4826
)

// robustFit weighs each run by the scatter of its neighbours, and then less if it lies far from them. order sorts
// the runs by wind speed.
func robustFit(terms *mat.Dense, y []float64, order []int) (*fit, bool) {
	const rounds, fullWeight = 6, 2.5 // standard deviations up to which a run keeps its weight
	f := &fit{size: make([]float64, len(y)), scatters: make([]float64, len(y))}
	weights := slices.Repeat([]float64{1}, len(y))
	for range rounds {
		if !f.solve(terms, y, weights) {
			return nil, false
		}
		for place, i := range order {
			deviation, shift := f.around(order, place)
			f.size[i] = min(math.Abs(f.residuals[i]), math.Abs(f.residuals[i]-shift))
			f.scatters[i] = f.size[i] * f.certainty[i] / deviation
			trust := min(fullWeight/f.scatters[i], 1)
			weights[i] = math.Pow(trust*trust/deviation, 2)
		}
	}
	// The weights make the variance about 1, unless the fit is closer than leastScatter.
	f.variance = max(f.variance, 1)
	return f, true
}

// around returns the scatter of the runs at wind speeds near a run's, and the misfit that the nearest share.
func (f *fit) around(order []int, place int) (deviation, shift float64) {
	const forScatter, forShift = 30, 4
	window := func(size int, value func(i int) float64) float64 {
		first := max(min(place-size/2, len(order)-size-1), 0)
		var values []float64
		for _, i := range order[first:min(first+size+1, len(order))] {
			if i != order[place] {
				values = append(values, value(i))
			}
		}
		return numeric.Median(values)
	}
	deviation = medianToDeviation * window(forScatter, func(i int) float64 {
		return math.Abs(f.residuals[i]) * f.certainty[i]
	})
	return max(deviation, leastScatter), window(forShift, func(i int) float64 { return f.residuals[i] })
}

// solve fits by weighted least squares. It reports whether that succeeded.
func (f *fit) solve(terms *mat.Dense, y, weights []float64) bool {
	const ridge = 1e-6 // lets inputs be tied to each other
	runs, columns := terms.Dims()
	var (
		weighted, spread mat.Dense
		normal           mat.SymDense
		factors          mat.Cholesky
		projected        mat.VecDense
	)
	weighted.Apply(func(i, _ int, term float64) float64 { return term * math.Sqrt(weights[i]) }, terms)
	normal.SymOuterK(1, weighted.T())
	usualWeight := numeric.Median(weights)
	for j := range columns {
		normal.SetSym(j, j, normal.At(j, j)+ridge*usualWeight)
	}
	if !factors.Factorize(&normal) || factors.InverseTo(&f.covariance) != nil {
		return false
	}
	weightedY := mat.NewVecDense(runs, nil)
	for i, value := range y {
		weightedY.SetVec(i, value*weights[i])
	}
	projected.MulVec(terms.T(), weightedY)
	f.coefficients.MulVec(&f.covariance, &projected)
	spread.Mul(&weighted, &f.covariance)

	f.residuals = make([]float64, runs)
	f.certainty = make([]float64, runs)
	f.freedom = float64(runs - columns)
	f.variance = 0
	for i := range runs {
		residual := y[i] - mat.Dot(terms.RowView(i), &f.coefficients)
		f.variance += weights[i] * residual * residual / f.freedom
		free := max(1-mat.Dot(spread.RowView(i), weighted.RowView(i)), 1e-9)
		f.residuals[i] = residual / free
		f.certainty[i] = math.Sqrt(free)
	}
	return true
}
