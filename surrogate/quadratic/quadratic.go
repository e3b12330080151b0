// Package quadratic fits quadratic regressions, global or piecewise over wind speed.
//
// The piecewise form adds (U - k)² times a quadratic in the other inputs above
// each knot k, so it is continuous with its slope. Leave-one-out error chooses,
// for each output, between the two forms, the ridge penalty, and a power
// transform. The penalty also makes the fit safe with dependent columns or with
// fewer rows than terms. For n rows and P terms it takes n P² time and P² memory.
package quadratic

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/internal/kernel"
	"github.com/load-response/lrm/internal/linalg"
	"github.com/load-response/lrm/internal/parallel"
	"github.com/load-response/lrm/internal/surface"
	"github.com/load-response/lrm/surrogate/internal/fit"
)

// Fitter holds the options. Its zero value chooses them from the data.
type Fitter struct {
	// Pieces is the number of wind speed ranges: 1 for a global quadratic.
	Pieces int
}

// A form is a leading part of a design's terms, with a ridge penalty.
type form struct {
	terms int
	// Terms from this one on have their diagonal raised by ridge times the number of rows.
	penalised int
	ridge     float64
}

// factor returns the Cholesky factor of the form's penalised normal equations.
func (f form) factor(gram linalg.Matrix) (linalg.Cholesky, bool) {
	const leastRidge = 1e-13 // keeps dependent columns solvable
	rows := gram.Data[0]     // the constant's inner product with itself
	normal := linalg.Clone(gram.Slice(0, f.terms, 0, f.terms))
	for t := 1; t < f.terms; t++ {
		normal.Row(t)[t] += leastRidge * rows
		if t >= f.penalised {
			normal.Row(t)[t] += f.ridge * rows
		}
	}
	return linalg.FactorNearby(normal, 1e-15)
}

// Fit fits every target of the problem.
func (f Fitter) Fit(ctx context.Context, p *fit.Problem) (fit.Result, error) {
	d, err := newDesign(p, f.Pieces)
	if err != nil {
		return fit.Result{}, err
	}
	z := d.encoding.Apply(p.X)
	variance := p.VarianceModel()
	part := fit.PolynomialPart{Encoding: d.encoding}
	result := fit.Result{Details: map[int]string{}, LeftOut: map[int][]float64{}}
	for _, group := range p.GroupByCounts() {
		targets := fit.Pick(p.Targets, group)
		best, err := choose(ctx, d, z, targets)
		if err != nil {
			return fit.Result{}, err
		}
		for t, target := range targets {
			coefficients, err := best[t].Coefficients(ctx, z, &target, variance)
			if err != nil {
				return fit.Result{}, err
			}
			part.Add(target.Output, best[t].Link, best[t].Basis, coefficients)
			shape := "global"
			if len(coefficients) > d.global {
				shape = fmt.Sprintf("%d pieces", d.pieces)
			}
			result.Details[target.Output] = shape + fit.DescribeLink(best[t].Link)
			result.LeftOut[target.Output] = best[t].PhysicalLeftOut()
		}
	}
	result.Blend = part.Blend()
	return result, nil
}

// choose returns the best form and link for each of some targets with the same counts.
func choose(ctx context.Context, d *design, z linalg.Matrix, targets []fit.Target) ([]fit.LeastSquares, error) {
	counts := targets[0].Count
	var owners []int
	var links []surface.Link
	var series [][]float64
	for t := range targets {
		for _, link := range targets[t].Links() {
			owners = append(owners, t)
			links = append(links, link)
			series = append(series, targets[t].Responses(link))
		}
	}
	gram, products, err := fit.Basis{Terms: d.terms}.Normal(ctx, z, counts, series)
	if err != nil {
		return nil, err
	}

	// Each form's best link for each target.
	forms := d.forms(len(targets[0].Present()))
	fits := make([][]fit.LeastSquares, len(forms))
	scores := make([][]float64, len(forms))
	err = parallel.For(ctx, len(forms), func(i int) error {
		form := forms[i]
		factor, ok := form.factor(gram)
		if !ok {
			return errors.New("the quadratic's normal equations overflow")
		}
		basis := fit.Basis{Terms: d.terms[:form.terms]}
		leftOut, err := leaveOneOut(ctx, basis, factor, z, counts, series, products)
		fits[i] = make([]fit.LeastSquares, len(targets))
		scores[i] = make([]float64, len(targets))
		for s, t := range owners {
			score := targets[t].SquaredError(links[s], leftOut.Row(s))
			if fits[i][t].LeftOut == nil || clearlyBelow(score, scores[i][t], &targets[t]) {
				fits[i][t] = fit.LeastSquares{
					Basis:   basis,
					Factor:  factor,
					Link:    links[s],
					LeftOut: slices.Clone(leftOut.Row(s)),
				}
				scores[i][t] = score
			}
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	for i := range forms {
		for t := range targets {
			if clearlyBelow(scores[i][t], scores[0][t], &targets[t]) {
				fits[0][t], scores[0][t] = fits[i][t], scores[i][t]
			}
		}
	}
	return fits[0], nil
}

// clearlyBelow reports whether a more complex fit's score is enough below a simpler one's to replace it.
func clearlyBelow(score, simpler float64, t *fit.Target) bool {
	size := math.Abs(t.Y[slices.IndexFunc(t.Count, func(count float64) bool { return count > 0 })])
	const (
		improvement   = 0.98  // chosen by trial
		roundingError = 1e-16 // relative to the squared value
	)
	return score < improvement*simpler-roundingError*size*size
}

// leaveOneOut returns, a row for each series, its value at each point as predicted from the others.
func leaveOneOut(ctx context.Context, basis fit.Basis, factor linalg.Cholesky, z linalg.Matrix,
	counts []float64, series, products [][]float64,
) (linalg.Matrix, error) {
	terms := len(basis.Terms)
	coordinates := linalg.New(len(series), terms)
	leftOut := linalg.New(len(series), z.Cols)
	for s := range series {
		copy(coordinates.Row(s), products[s])
		factor.Forward(linalg.Column(coordinates.Row(s)))
	}
	return leftOut, basis.Each(ctx, z, func(from int, values linalg.Matrix) {
		factor.Forward(values)
		fitted := leftOut.Slice(0, len(series), from, from+values.Cols)
		kernel.Gemm(fitted, coordinates, values, kernel.Start[float64]{})
		for i, norm := range linalg.ColumnSquares(values) {
			// rest is 1 - leverage, kept above zero for a point that the terms fit exactly.
			rest := max(1e-9, 1-norm*counts[from+i])
			for s := range series {
				y := series[s][from+i]
				fitted.Row(s)[i] = y - (y-fitted.Row(s)[i])/rest
			}
		}
	})
}
