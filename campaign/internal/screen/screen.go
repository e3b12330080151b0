// Package screen looks through the results of many runs for a run that lies far from its neighbours, and for an
// input on which no result depends.
//
// It fits each output by a robust regression: piecewise linear in the wind speed, and quadratic in the other
// inputs. That is too coarse to predict loads, but it takes milliseconds and a wrong run cannot bend it.
package screen

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"
)

// An Input has a value for each run. Those of a category number its levels from 0.
type Input struct {
	Values   []float64
	Category bool
}

// An Output has a value for each run. A Signed one, unlike a DEL, can be zero or negative.
type Output struct {
	Values []float64
	Signed bool
}

// An Outlier is a result far from what the other runs suggest.
type Outlier struct {
	Run, Output int
	Expected    float64
}

// A Result lists what was found.
type Result struct {
	// Outliers has at most one output for each run, the farthest first.
	Outliers []Outlier
	// NoEffect lists the inputs that vary on their own, and on which no output depends measurably.
	NoEffect []int
}

// The limits were chosen by trial on the project's catalogues.
const (
	// An outlier differs by this many standard deviations of its neighbours' scatter, and by this logarithm.
	outlierScatters = 5.5
	outlierSize     = 0.3
	// spareRuns is the least number of runs beyond the regression's terms.
	spareRuns = 10
	// falseEffect is the chance that an input without effect seems to have one.
	falseEffect = 0.02
	// runsForEffect, for each input, are needed before a weak effect shows above the seed scatter.
	runsForEffect = 6
)

// Runs screens the outputs. inputs[speed] is the wind speed, or another number that matters most. The result is
// empty if there are too few runs.
func Runs(inputs []Input, speed int, outputs []Output) Result {
	var result Result
	b := newBasis(inputs, speed)
	runs, terms := b.matrix.Dims()
	if runs < terms+spareRuns {
		return result
	}
	order := make([]int, runs)
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(inputs[speed].Values[a], inputs[speed].Values[b]) })

	worst := make([]float64, runs)
	outliers := make([]Outlier, runs)
	hasEffect := make([]bool, len(inputs))
	for o, output := range outputs {
		scale := newScale(output)
		f, ok := robustFit(b.matrix, scale.values, order)
		if !ok {
			return Result{}
		}
		for i, z := range f.scatters {
			if z > max(outlierScatters, worst[i]) && f.size[i] > outlierSize {
				worst[i] = z
				outliers[i] = Outlier{Run: i, Output: o, Expected: scale.invert(scale.values[i] - f.residuals[i])}
			}
		}
		for k := range inputs {
			hasEffect[k] = hasEffect[k] || f.chance(b.columns[k]) < falseEffect/float64(len(outputs))
		}
	}
	for i, z := range worst {
		if z > 0 {
			result.Outliers = append(result.Outliers, outliers[i])
		}
	}
	slices.SortStableFunc(result.Outliers, func(a, b Outlier) int { return cmp.Compare(worst[b.Run], worst[a.Run]) })
	for k := range inputs {
		if !hasEffect[k] && runs >= runsForEffect*len(inputs) && b.variesAlone(k) {
			result.NoEffect = append(result.NoEffect, k)
		}
	}
	return result
}

// A scale is logarithmic for large values, in which scatter is a share, and linear near zero.
type scale struct {
	unit   float64
	values []float64
}

func newScale(output Output) scale {
	magnitudes := make([]float64, len(output.Values))
	for i, value := range output.Values {
		magnitudes[i] = math.Abs(value)
	}
	slices.Sort(magnitudes)
	// Power rises from zero, and small differences there mean nothing.
	share := 0.05
	if output.Signed {
		share = 0.3
	}
	s := scale{unit: cmp.Or(share*magnitudes[len(magnitudes)*3/4], magnitudes[len(magnitudes)-1], 1)}
	for _, value := range output.Values {
		s.values = append(s.values, math.Asinh(value/s.unit))
	}
	return s
}

func (s scale) invert(value float64) float64 { return s.unit * math.Sinh(value) }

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
	return distuv.F{D1: float64(len(columns)), D2: f.freedom}.Survival(max(statistic, 0))
}
