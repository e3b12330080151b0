package gp

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/internal/kernel"
	"github.com/load-response/lrm/internal/linalg"
	"github.com/load-response/lrm/internal/surface"
	"github.com/load-response/lrm/surrogate/internal/fit"
)

// commonScales returns the root mean square of each feature's scale over the targets.
func commonScales(pilot *fit.Pilot) []float64 {
	scales := make([]float64, pilot.Z.Rows)
	for j := range scales {
		for _, process := range pilot.Targets {
			scales[j] += process.Scales[j] * process.Scales[j] / float64(len(pilot.Targets))
		}
		scales[j] = math.Sqrt(scales[j])
	}
	return scales
}

// chooseCentres returns all the points if there are at most count. Otherwise it repeatedly takes the point that is
// farthest from those taken so far, out of a random pool. That covers the edges and still follows the density of
// the points.
func chooseCentres(pilot *fit.Pilot, count int) (centres []int) {
	if pilot.Z.Cols <= count {
		for i := range pilot.Z.Cols {
			centres = append(centres, i)
		}
		return centres
	}
	const poolPerCentre = 4 // chosen by trial
	pool := pilot.Z.Slice(0, pilot.Z.Rows, 0, min(pilot.Z.Cols, poolPerCentre*count))
	distances := surface.NewDistances(pool, commonScales(pilot))
	nearness := make([]float64, pool.Cols)
	buffer := make([]float64, pool.Cols)
	for range count {
		next := floats.MinIdx(nearness)
		centres = append(centres, next)
		for i, v := range distances.Correlation(buffer, pool.Slice(0, pool.Rows, next, next+1)).Data {
			nearness[i] = max(nearness[i], v)
		}
		nearness[next] = math.Inf(1)
	}
	return centres
}

// solveSparse fits a process to all the points with kernels on the centres
// alone (the subset of regressors), in time n m² and memory m² for m centres.
func solveSparse(ctx context.Context, pilot *fit.Pilot, process *fit.Process, leaveOut bool) error {
	const (
		chunk       = 264   // points at a time; not a power of two, so that the rows fall into different cache sets
		maxLeverage = 0.999 // keeps the left-out residual finite
	)
	z, trend := pilot.Z, pilot.Trend
	centres := fit.PickColumns(pilot.Z, pilot.Centres)
	m := centres.Cols
	size := m + process.TrendPrior.Size()
	distances := surface.NewDistances(centres, process.Scales)
	buffer := make([]float64, size*chunk)
	roots := make([]float64, z.Cols)
	for i, noise := range process.Noise {
		roots[i] = math.Sqrt(process.Variance / noise)
	}
	// The trend of a prior model is known, so it is no part of what is solved for.
	known := make([]float64, z.Cols)
	// eachChunk visits the kernels and the trend, a row each, at each chunk of points. They are divided by the
	// standard deviation of the points' noise.
	eachChunk := func(visit func(from int, basis linalg.Matrix)) error {
		for from := 0; from < z.Cols && ctx.Err() == nil; from += chunk {
			points := z.Slice(0, z.Rows, from, min(from+chunk, z.Cols))
			distances.Correlation(buffer, points)
			terms := surface.Monomials(trend.Terms, trend.Z.Slice(0, trend.Z.Rows, from, from+points.Cols))
			copy(buffer[m*points.Cols:], process.TrendPrior.Basis(terms).Data)
			copy(known[from:], linalg.Mul(kernel.Rows(process.TrendMean, 1, terms.Rows), terms).Data)
			basis := kernel.Rows(buffer, size, points.Cols)
			for r := range size {
				kernel.Mul(basis.Row(r), basis.Row(r), roots[from:])
			}
			visit(from, basis)
		}
		return ctx.Err()
	}

	normal := padded(size)
	solution := make([]float64, size)
	scaled := make([]float64, chunk)
	for r := range m {
		distances.Correlation(normal.Row(r), centres.Slice(0, z.Rows, r, r+1))
	}
	for r := m; r < size; r++ {
		normal.Row(r)[r] = 1
	}
	err := eachChunk(func(from int, basis linalg.Matrix) {
		linalg.AddGram(normal, 1, basis.T())
		for i := range basis.Cols {
			scaled[i] = (process.Responses[from+i] - known[from+i]) * roots[from+i]
		}
		for r := range solution {
			solution[r] += kernel.Dot(basis.Row(r), scaled)
		}
	})
	if err != nil {
		return err
	}
	factor, ok := linalg.FactorNearby(normal, 1e-14)
	if !ok {
		return errNotFactorable
	}
	factor.Solve(solution)
	process.Weights, process.Trend = solution[:m], process.TrendPrior.Coefficients(solution[m:])
	floats.Add(process.Trend, process.TrendMean)
	if !leaveOut {
		return nil
	}
	return eachChunk(func(from int, basis linalg.Matrix) {
		fitted := linalg.Mul(kernel.Rows(solution, 1, size), basis).Data
		factor.Forward(basis)
		for i, leverage := range linalg.ColumnSquares(basis) {
			if at := from + i; roots[at] > 0 {
				process.Leverage[at] = min(leverage, maxLeverage)
				residual := process.Responses[at] - known[at] - fitted[i]/roots[at]
				process.LeftOut[at] = process.Responses[at] - residual/(1-process.Leverage[at])
			}
		}
	})
}

// PooledNuggets returns the nuggets with which the centres represent all the points: each centre gets the summed
// precision of the points nearest to it. The result has a row for each target.
func PooledNuggets(pilot *fit.Pilot) linalg.Matrix {
	m := len(pilot.Centres)
	distances := surface.NewDistances(fit.PickColumns(pilot.Z, pilot.Centres), commonScales(pilot))
	nearness := make([]float64, m)
	nuggets := linalg.New(len(pilot.Targets), m)
	for i := range pilot.Z.Cols {
		nearest := i
		if m < pilot.Z.Cols {
			point := pilot.Z.Slice(0, pilot.Z.Rows, i, i+1)
			nearest = floats.MaxIdx(distances.Correlation(nearness, point).Data)
		}
		for t, process := range pilot.Targets {
			nuggets.Row(t)[nearest] += process.Variance / process.Noise[i]
		}
	}
	const minPrecision = 1e-9 // for a centre at which the target has no value
	for i, precision := range nuggets.Data {
		nuggets.Data[i] = 1 / max(minPrecision, precision)
	}
	return nuggets
}
