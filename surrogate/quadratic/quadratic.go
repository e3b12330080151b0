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

// A form is some leading terms with a penalty.
type form struct {
	terms int
	// Terms from this one on have their diagonal raised by ridge times the rows' number.
	penalised int
	ridge     float64
}

// Fit fits every target of the problem.
func (f Fitter) Fit(ctx context.Context, p *fit.Problem) (fit.Result, error) {
	d, err := newDesign(p, f.Pieces)
	if err != nil {
		return fit.Result{}, err
	}
	z, variance := d.encoding.Apply(p.X), p.VarianceModel()
	part, result := fit.PolynomialPart{Encoding: d.encoding}, fit.Result{Details: map[int]string{}, LeftOut: map[int][]float64{}}
	for _, group := range p.Alike() {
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
			result.Details[target.Output], result.LeftOut[target.Output] = shape+fit.DescribeLink(best[t].Link), best[t].PhysicalLeftOut()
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
			owners, links, series = append(owners, t), append(links, link), append(series, targets[t].Responses(link))
		}
	}
	gram, products, err := fit.Basis{Terms: d.terms}.Normal(ctx, z, counts, series)
	if err != nil {
		return nil, err
	}

	// Each form's best link for each target.
	forms := d.forms(len(targets[0].Present()))
	fits, scores := make([][]fit.LeastSquares, len(forms)), make([][]float64, len(forms))
	err = parallel.For(ctx, len(forms), func(i int) error {
		form := forms[i]
		normal := linalg.Clone(gram.Slice(0, form.terms, 0, form.terms))
		for t := 1; t < form.terms; t++ {
			if normal.Row(t)[t] += 1e-13 * gram.Data[0]; t >= form.penalised {
				normal.Row(t)[t] += form.ridge * gram.Data[0]
			}
		}
		factor, ok := linalg.FactorNearby(normal, 1e-15)
		if !ok {
			return errors.New("the quadratic's normal equations overflow")
		}
		basis := fit.Basis{Terms: d.terms[:form.terms]}
		leftOut, err := leaveOneOut(ctx, basis, factor, z, counts, series, products)
		fits[i], scores[i] = make([]fit.LeastSquares, len(targets)), make([]float64, len(targets))
		for s, t := range owners {
			if score := targets[t].SquaredError(links[s], leftOut.Row(s)); fits[i][t].LeftOut == nil || clearlyBelow(score, scores[i][t], &targets[t]) {
				fits[i][t], scores[i][t] = fit.LeastSquares{Basis: basis, Factor: factor, Link: links[s], LeftOut: slices.Clone(leftOut.Row(s))}, score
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

// clearlyBelow makes a more elaborate fit earn its place.
func clearlyBelow(score, plainer float64, t *fit.Target) bool {
	size := math.Abs(t.Y[slices.IndexFunc(t.Count, func(count float64) bool { return count > 0 })])
	return score < 0.98*plainer-1e-16*size*size
}

// leaveOneOut returns, a row for each series, its value at each point as predicted from the others.
func leaveOneOut(ctx context.Context, basis fit.Basis, factor linalg.Cholesky, z linalg.Matrix, counts []float64, series, products [][]float64) (linalg.Matrix, error) {
	terms := len(basis.Terms)
	coordinates, leftOut := linalg.New(len(series), terms), linalg.New(len(series), z.Cols)
	for s := range series {
		copy(coordinates.Row(s), products[s])
		factor.Forward(linalg.Column(coordinates.Row(s)))
	}
	return leftOut, basis.Each(ctx, z, func(from int, values linalg.Matrix) {
		factor.Forward(values)
		fitted := leftOut.Slice(0, len(series), from, from+values.Cols)
		kernel.Gemm(fitted, coordinates, values, kernel.Start[float64]{})
		for i, norm := range linalg.ColumnSquares(values) {
			rest := max(1e-9, 1-norm*counts[from+i])
			for s := range series {
				y := series[s][from+i]
				fitted.Row(s)[i] = y - (y-fitted.Row(s)[i])/rest
			}
		}
	})
}
