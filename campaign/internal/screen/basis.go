package screen

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/load-response/lrm/internal/wind"
)

// A basis holds the regression's terms, with a row for each run.
type basis struct {
	matrix *mat.Dense
	// columns lists each input's terms. plain holds each input itself, or nil if it never varies.
	columns [][]int
	plain   [][]float64
}

// newBasis takes more terms the more runs there are.
func newBasis(inputs []Input, speed int) basis {
	const runsForKnot, maxKnots, runsForTerm, maxLevels = 6, 12, 6, 20
	runs := len(inputs[speed].Values)
	b := basis{columns: make([][]int, len(inputs)), plain: make([][]float64, len(inputs))}
	terms := [][]float64{slices.Repeat([]float64{1}, runs)}
	add := func(input int, term []float64) {
		b.columns[input] = append(b.columns[input], len(terms))
		terms = append(terms, term)
	}
	for _, hat := range hats(inputs[speed].Values, min(max(runs/runsForKnot, 3), maxKnots))[1:] {
		add(speed, hat)
	}
	each := runs / runsForTerm / len(inputs)
	for k, in := range inputs {
		levels := len(distinct(in.Values))
		if levels < 2 {
			continue
		}
		b.plain[k] = standardise(in)
		if k == speed {
			continue
		}
		if in.Categorical() {
			for level := 1; level < min(levels, maxLevels); level++ {
				add(k, indicator(in.Values, float64(level)))
			}
			continue
		}
		// An input's effect differs below and above rated speed.
		for _, hat := range hats(inputs[speed].Values, min(max(each-1, 1), 3)) {
			add(k, floats.MulTo(hat, hat, b.plain[k]))
		}
		if each > 1 && levels > 2 {
			add(k, floats.MulTo(make([]float64, runs), b.plain[k], b.plain[k]))
		}
	}
	b.matrix = mat.NewDense(runs, len(terms), nil)
	for column, term := range terms {
		b.matrix.SetCol(column, term)
	}
	return b
}

func distinct(values []float64) []float64 {
	return slices.Compact(slices.Sorted(slices.Values(values)))
}

// hats returns the terms of a piecewise linear function, whose knots are spread evenly over the values.
func hats(values []float64, knots int) [][]float64 {
	levels := distinct(values)
	knots = min(knots, len(levels))
	places := make([]float64, knots)
	for j := range places {
		places[j] = levels[j*(len(levels)-1)/max(knots-1, 1)]
	}
	terms := make([][]float64, knots)
	for j := range terms {
		hat := wind.Curve{Speed: places, Value: make([]float64, knots)}
		hat.Value[j] = 1
		for _, value := range values {
			terms[j] = append(terms[j], hat.At(value))
		}
	}
	return terms
}

func indicator(values []float64, level float64) []float64 {
	term := make([]float64, len(values))
	for i, value := range values {
		if value == level {
			term[i] = 1
		}
	}
	return term
}

// standardise gives an input the mean 0 and the variance 1. One with a wide positive range, such as the turbulence,
// is first made logarithmic.
func standardise(in Input) []float64 {
	values := slices.Clone(in.Values)
	if lowest := floats.Min(values); !in.Categorical() && lowest > 0 && floats.Max(values) > 3*lowest {
		for i, value := range values {
			values[i] = math.Log(value)
		}
	}
	mean, deviation := stat.MeanStdDev(values, nil)
	floats.AddConst(-mean, values)
	floats.Scale(1/deviation, values)
	return values
}

// only returns the constant and the terms of some inputs, at some runs.
func (b basis) only(inputs, rows []int) basis {
	part := basis{columns: make([][]int, len(b.columns))}
	kept := []int{0}
	for _, k := range inputs {
		for _, column := range b.columns[k] {
			part.columns[k] = append(part.columns[k], len(kept))
			kept = append(kept, column)
		}
	}
	part.matrix = mat.NewDense(len(rows), len(kept), nil)
	part.matrix.Apply(func(i, j int, _ float64) float64 { return b.matrix.At(rows[i], kept[j]) }, part.matrix)
	return part
}

// markEffects marks the inputs on which one of several outputs depends beyond chance.
func (b basis) markEffects(hasEffect []bool, f *fit, outputs int) {
	for k, columns := range b.columns {
		hasEffect[k] = hasEffect[k] || f.chance(columns) < falseEffect/float64(outputs)
	}
}

// variesAlone reports whether an input has a variation that the others do not explain. Without it, as with a sea
// state that follows from the wind speed, the runs cannot show the input's own effect.
func (b basis) variesAlone(input int) bool {
	const ownShare = 0.05 // of its variance; our own choice
	if b.plain[input] == nil {
		return false
	}
	runs, _ := b.matrix.Dims()
	others := mat.DenseCopyOf(b.matrix)
	for _, column := range b.columns[input] {
		others.SetCol(column, make([]float64, runs))
	}
	var f fit
	if !f.solve(others, b.plain[input], slices.Repeat([]float64{1}, runs)) {
		return false
	}
	return f.variance > ownShare
}
