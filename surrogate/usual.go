package surrogate

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/wind"
	"github.com/load-response/lrm/surrogate/internal/fit"
)

// An excess is the logarithm of a statistic of the realised wind, over its usual value in each run's conditions.
type excess struct {
	// values has one for each row. It is 0 where the statistic is missing.
	values []float64
	// inputs are those on which the usual value was fitted.
	inputs []int
}

// apartFromTheWind are the quantities that have no way to change the turbulence at the hub.
var apartFromTheWind = []features.Quantity{
	features.Shear, features.Veer, features.AirDensity, features.InflowAngle, features.YawError, features.WaveHeight,
	features.WavePeriod, features.WaveMisalignment, features.WaterDepth, features.NaturalFrequency,
}

const (
	// clearEffect is the t value from which a term enters the usual value although it is not expected there.
	clearEffect = 3.5
	// rowsPerTerm is the least that leaves enough of the excess to learn from.
	rowsPerTerm = 3
)

// A usualTerm is a function of one input, at the rows that have the statistic.
type usualTerm struct {
	input    int
	values   []float64
	expected bool
}

// excess returns a statistic's excess, and false if too few rows have it.
//
// Whatever effect of an input is left in the excess would be taken for luck, and removed from the loads. So the usual
// value is fitted on every input that may change the wind. The turbulence gets the power 1 or 0 unless the rows
// clearly show another: a fitted power would hide a chance trend of the seeds, which is what misleads a load index.
func (d *Data) excess(statistic []float64) (excess, bool) {
	var rows []int
	var logs, relative []float64
	for r, v := range statistic {
		if sigma := d.sigma(r); v > 0 && sigma > 0 {
			rows = append(rows, r)
			logs = append(logs, math.Log(v))
			relative = append(relative, math.Log(v/sigma))
		}
	}
	if len(rows) < minRealisedRows {
		return excess{}, false
	}
	var e excess
	terms := d.usualTerms(rows)
	// Each term that is taken is projected out of the statistic and of the other terms.
	var taken int
	take := func(t usualTerm) {
		direction := slices.Clone(t.values)
		size := floats.Dot(direction, direction)
		if size < negligibleTerm {
			return
		}
		taken++
		project := func(v []float64) { floats.AddScaled(v, -floats.Dot(v, direction)/size, direction) }
		project(logs)
		project(relative)
		for _, other := range terms {
			project(other.values)
		}
		if t.input >= 0 && !slices.Contains(e.inputs, t.input) {
			e.inputs = append(e.inputs, t.input)
		}
	}
	take(usualTerm{input: -1, values: slices.Repeat([]float64{1}, len(rows))})
	for _, t := range terms {
		if t.expected {
			take(t)
		}
	}
	if floats.Norm(logs, 2) < floats.Norm(relative, 2) {
		copy(relative, logs)
	}
	for rowsPerTerm*taken <= len(rows) {
		best, found := clearestTerm(terms, relative, len(rows)-taken-1)
		if !found {
			e.values = make([]float64, len(statistic))
			for i, r := range rows {
				e.values[r] = relative[i]
			}
			return e, true
		}
		take(best)
	}
	return excess{}, false
}

// negligibleTerm is the sum of squares below which nothing is left of a term, or of a statistic.
const negligibleTerm = 1e-12

// clearestTerm returns the term that explains most of the residuals, if it does so clearly.
func clearestTerm(terms []usualTerm, residuals []float64, freedom int) (best usualTerm, found bool) {
	total := floats.Dot(residuals, residuals)
	var most float64
	for _, t := range terms {
		if size := floats.Dot(t.values, t.values); size >= negligibleTerm {
			if explained := math.Pow(floats.Dot(t.values, residuals), 2) / size; explained > most {
				best, most = t, explained
			}
		}
	}
	return best, total > negligibleTerm && most*float64(freedom) > clearEffect*clearEffect*(total-most)
}

// usualTerms lists each input's logarithm, or the input itself if it is not always positive, or its levels. Their
// squares and their products with the wind speed follow, and are never expected.
func (d *Data) usualTerms(rows []int) (terms []usualTerm) {
	var speed []float64
	for i, in := range d.Info.Inputs {
		values := make([]float64, len(rows))
		for k, r := range rows {
			values[k] = d.X[r*len(d.Info.Inputs)+i]
		}
		for level := range in.Levels {
			indicator := make([]float64, len(rows))
			for k, v := range values {
				if v == float64(level) {
					indicator[k] = 1
				}
			}
			terms = append(terms, usualTerm{input: i, values: indicator, expected: true})
		}
		least, most := slices.Min(values), slices.Max(values)
		if in.Categorical() || least == most {
			continue
		}
		for k, v := range values {
			if values[k] = (v - least) / (most - least); least > 0 {
				values[k] = math.Log(v/least) / math.Log(most/least)
			}
		}
		expected := !fit.IsTurbulence(in) && !slices.Contains(apartFromTheWind, in.Quantity)
		terms = append(terms, usualTerm{input: i, values: values, expected: expected})
		if in.Quantity == features.WindSpeed {
			speed = values
		}
	}
	for _, t := range slices.Clone(terms) {
		for _, by := range [][]float64{t.values, speed} {
			if by != nil {
				product := floats.MulTo(make([]float64, len(rows)), t.values, by)
				terms = append(terms, usualTerm{input: t.input, values: product})
			}
		}
	}
	return terms
}

// sigma returns a number that is proportional to a row's sigma, or 1 if the turbulence is no input.
func (d *Data) sigma(row int) float64 {
	of := map[features.Quantity]float64{features.WindSpeed: 1}
	for i, in := range d.Info.Inputs {
		if factor, err := in.Factor(); err == nil && !in.Categorical() {
			of[in.Quantity] = factor * d.X[row*len(d.Info.Inputs)+i]
		}
	}
	if sigma, ok := of[features.Sigma]; ok {
		return sigma
	}
	if ti, ok := of[features.TI]; ok {
		return ti * of[features.WindSpeed]
	}
	if reference, ok := of[features.IRef]; ok {
		return wind.NormalSigma(reference, of[features.WindSpeed])
	}
	return 1
}
