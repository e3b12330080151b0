package sobol

import (
	"context"
	"math"
	"sync/atomic"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/load-response/lrm/internal/parallel"
)

// estimate finds the indices of f, which takes row-major points of the unit
// cube and may overwrite them. With two samples A and B, and C the sample A
// with input i taken from B,
//
//	first = mean((f(B) - mean f) (f(C) - f(A))) / var f
//	total = mean((f(C) - f(A))² / 2) / var f
func estimate(ctx context.Context, inputs, outputs int, options Options, f func(y, u []float64) error,
) (*Result, error) {
	n := options.Samples
	points := halton(n, 2*inputs, options.Seed)
	var done atomic.Int64
	evaluate := func(y []float64, fromB func(i int) bool) error {
		u := make([]float64, n*inputs)
		for at := range u {
			column := at % inputs
			if fromB(column) {
				column += inputs
			}
			u[at] = points.At(at/inputs, column)
		}
		if options.Progress != nil {
			defer func() { options.Progress(int(done.Add(1)), inputs+2) }()
		}
		return f(y, u)
	}

	base := mat.NewDense(2*n, outputs, nil)
	err := parallel.For(ctx, 2, func(half int) error {
		y := base.RawMatrix().Data[half*n*outputs:][:n*outputs]
		return evaluate(y, func(int) bool { return half == 1 })
	})
	if err != nil {
		return nil, err
	}
	r := &Result{Samples: n, Speed: options.Speed}
	means := make([]float64, outputs)
	deviations := make([]float64, outputs)
	for o := range outputs {
		means[o], deviations[o] = stat.MeanStdDev(mat.Col(nil, o, base), nil)
		r.First = append(r.First, make([]float64, inputs))
		r.Total = append(r.Total, make([]float64, inputs))
	}

	largestDeviations := make([]float64, inputs)
	err = parallel.For(ctx, inputs, func(i int) error {
		mixed := make([]float64, n*outputs)
		first := make([]float64, n)
		total := make([]float64, n)
		if err := evaluate(mixed, func(j int) bool { return j == i }); err != nil {
			return err
		}
		for o, deviation := range deviations {
			// A constant output varies only by rounding error, and keeps indices of zero.
			if deviation <= 1e-10*math.Abs(means[o]) {
				continue
			}
			for p := range n {
				change := (mixed[p*outputs+o] - base.At(p, o)) / deviation
				first[p] = change * (base.At(n+p, o) - means[o]) / deviation
				total[p] = change * change / 2
			}
			firstMean, firstDeviation := stat.MeanStdDev(first, nil)
			totalMean, totalDeviation := stat.MeanStdDev(total, nil)
			// The true values lie within these bounds, so clamping the estimates can only improve them.
			r.Total[o][i] = min(totalMean, 1)
			r.First[o][i] = min(max(firstMean, 0), r.Total[o][i])
			largestDeviations[i] = max(largestDeviations[i], firstDeviation, totalDeviation)
		}
		return nil
	})
	for _, deviation := range largestDeviations {
		r.Error = max(r.Error, deviation/math.Sqrt(float64(n)))
	}
	return r, err
}
