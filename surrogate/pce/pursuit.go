package pce

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/internal/kernel"
	"github.com/load-response/lrm/internal/linalg"
	"github.com/load-response/lrm/internal/surface"
	"github.com/load-response/lrm/surrogate/internal/fit"
)

// A path is a sequence of candidates in the order that pursuit chose them.
type path struct {
	chosen []int
	factor linalg.Cholesky // of the chosen terms' Gram matrix
	// coordinates are those of the series along the orthonormalised terms.
	coordinates []float64
	// noise is the mean square that the path leaves.
	noise float64
}

// Constants of the pursuit, chosen by trial.
const (
	// maxChosen is the longest path.
	maxChosen = 400
	// A candidate is skipped if the chosen terms explain all but this share of it. It would add
	// nothing on the data, and would oscillate freely away from them.
	minIndependentShare = 1e-5
	// A term is useful if its gain exceeds chanceFactor · ln(candidates) times the noise variance.
	// The best gain among candidates that fit only noise also grows with that logarithm.
	chanceFactor = 0.9
	// patience is how many terms the pursuit adds after the last useful one before it stops.
	patience = 5
)

// pursue runs orthogonal matching pursuit. It starts from the constant, which is candidate 0, and keeps adding the
// candidate that lowers the residual most. Among many candidates some always fit the noise, and leave-one-out
// errors cannot show that. So the path ends at the last term whose gain is larger than chance would give. ridges
// are added to the Gram matrix's diagonal.
func pursue(gram linalg.Matrix, ridges, products, series []float64, target *fit.Target) path {
	points := len(target.Present())
	candidates := gram.Rows
	var residual float64
	for i, v := range series {
		residual += target.Count[i] * v * v
	}
	exact := 1e-14 * residual
	chance := chanceFactor * math.Log(float64(candidates))
	rows := linalg.New(max(1, min(maxChosen, candidates, 2*points/3)), candidates)
	correlations := slices.Clone(products)
	norms := make([]float64, candidates)
	weights := make([]float64, rows.Rows)
	for j := range norms {
		norms[j] = gram.Row(j)[j] + ridges[j]
	}
	var p path
	next, useful := 0, 1
	for k := 0; next >= 0 && k < min(rows.Rows, useful+patience); k++ {
		row := rows.Row(k)
		length := math.Sqrt(norms[next])
		copy(row, gram.Row(next))
		row[next] += ridges[next]
		if k > 0 {
			for l := range k {
				weights[l] = -rows.Row(l)[next]
			}
			kernel.Combine(row, row, weights[:k], rows.Data, rows.RowStep)
		}
		floats.Scale(1/length, row)
		coordinate := correlations[next] / length
		p.chosen = append(p.chosen, next)
		p.coordinates = append(p.coordinates, coordinate)
		residual -= coordinate * coordinate
		freedom := float64(max(1, points-k-1))
		if k == 0 || coordinate*coordinate > max(exact, chance*residual/freedom) {
			useful, p.noise = k+1, max(0, residual)/freedom
		}
		var gain float64
		next = -1
		for j, v := range row {
			correlations[j] -= coordinate * v
			norms[j] -= v * v
			independent := norms[j] > minIndependentShare*gram.Row(j)[j]
			// The small factor makes the earlier term win if two gains are equal but for rounding.
			if independent && correlations[j]*correlations[j] > (1+1e-9)*gain*norms[j] {
				next = j
				gain = correlations[j] * correlations[j] / norms[j]
			}
		}
	}
	p.chosen = p.chosen[:useful]
	p.factor = linalg.Cholesky{U: fit.PickColumns(rows.Slice(0, useful, 0, candidates), p.chosen)}
	return p
}

// correction is the usual factor on a leave-one-out error, n / (n - k) (1 + trace(C⁻¹) / n).
// For k terms that are orthonormal on the n points, the trace is k.
func correction(k, n int) float64 { return float64(n+k) / max(0.5, float64(n-k)) }

// prune returns the leading part of the path that has the least corrected leave-one-out error.
func (p path) prune(ctx context.Context, candidates []surface.Term, z linalg.Matrix, series []float64,
	target *fit.Target, link surface.Link,
) (expansion, error) {
	terms := fit.Pick(candidates, p.chosen)
	points := len(target.Present())
	squares := make([]float64, len(terms))
	weighted := make([]float64, z.Cols)
	e := expansion{LeastSquares: fit.LeastSquares{Link: link, LeftOut: make([]float64, z.Cols)}}
	keep := func(k, from int, residuals []float64) {
		if k == len(terms)-1 {
			floats.SubTo(e.LeftOut[from:from+len(residuals)], series[from:from+len(residuals)], residuals)
		}
	}
	err := p.eachResidual(ctx, terms, z, series, target.Count, func(k, from int, residuals []float64) {
		kernel.Mul(weighted[:len(residuals)], residuals, target.Count[from:])
		squares[k] += correction(k+1, points) * kernel.Dot(residuals, weighted)
		keep(k, from, residuals)
	})
	if best := floats.MinIdx(squares) + 1; err == nil && best < len(terms) {
		terms = terms[:best]
		err = p.eachResidual(ctx, terms, z, series, target.Count, keep)
	}
	e.Basis = fit.Basis{Terms: terms, Legendre: true}
	e.Factor = p.factor.Leading(len(terms))
	e.score = correction(len(terms), points) * target.SquaredError(link, e.LeftOut)
	return e, err
}

// eachResidual calls visit with the leave-one-out residuals of each chunk of points after each term k.
func (p path) eachResidual(ctx context.Context, terms []surface.Term, z linalg.Matrix, series, counts []float64,
	visit func(k, from int, residuals []float64),
) error {
	return fit.Basis{Terms: terms, Legendre: true}.Each(ctx, z, func(from int, values linalg.Matrix) {
		p.factor.Leading(len(terms)).Forward(values)
		residuals := slices.Clone(series[from : from+values.Cols])
		// rest is 1 - leverage, kept just above zero for a point that the terms fit exactly.
		rest := slices.Repeat([]float64{1 + 1e-9}, values.Cols)
		scratch := make([]float64, values.Cols)
		for k := range terms {
			row := values.Row(k)
			floats.AddScaled(residuals, -p.coordinates[k], row)
			kernel.Mul(scratch, row, counts[from:])
			kernel.Scale(scratch, -1, scratch)
			kernel.MulAdd(rest, scratch, row)
			kernel.Reciprocal(scratch, rest)
			kernel.Mul(scratch, scratch, residuals)
			visit(k, from, scratch)
		}
	})
}
