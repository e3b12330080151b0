package screen

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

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
	// deviations holds the size of each residual in standard deviations.
	deviations []float64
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
	f := &fit{deviations: make([]float64, len(y))}
	weights := slices.Repeat([]float64{1}, len(y))
	for range rounds {
		if !f.solve(terms, y, weights) {
			return nil, false
		}
		for place, i := range order {
			deviation := f.scatterAround(order, place)
			f.deviations[i] = math.Abs(f.residuals[i]) * f.certainty[i] / deviation
			trust := min(fullWeight/f.deviations[i], 1)
			weights[i] = math.Pow(trust, 4) / (deviation * deviation)
		}
	}
	// The weights make the variance about 1, unless the fit is closer than leastScatter.
	f.variance = max(f.variance, 1)
	return f, true
}

// scatterAround returns the standard deviation of the runs at wind speeds near that of one run.
func (f *fit) scatterAround(order []int, place int) float64 {
	const neighbours = 30
	first := max(min(place-neighbours/2, len(order)-neighbours-1), 0)
	var sizes []float64
	for _, i := range order[first:min(first+neighbours+1, len(order))] {
		if i != order[place] {
			sizes = append(sizes, math.Abs(f.residuals[i])*f.certainty[i])
		}
	}
	return max(medianToDeviation*numeric.Median(sizes), leastScatter)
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

// chance returns the probability of coefficients as large as these if their terms had no effect: an F test.
func (f *fit) chance(columns []int) float64 {
	if len(columns) == 0 {
		return 1
	}
	var (
		covariance mat.SymDense
		factors    mat.Cholesky
		solved     mat.VecDense
	)
	covariance.SubsetSym(&f.covariance, columns)
	coefficients := mat.NewVecDense(len(columns), nil)
	for i, column := range columns {
		coefficients.SetVec(i, f.coefficients.AtVec(column))
	}
	if !factors.Factorize(&covariance) || factors.SolveVecTo(&solved, coefficients) != nil {
		return 0
	}
	statistic := mat.Dot(coefficients, &solved) / float64(len(columns)) / f.variance
	if !(statistic > 0) {
		return 1
	}
	return distuv.F{D1: float64(len(columns)), D2: f.freedom}.Survival(statistic)
}
