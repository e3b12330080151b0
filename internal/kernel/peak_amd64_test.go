//go:build !purego

package kernel

import (
	"math/rand/v2"
	"testing"
	"time"
)

// BenchmarkShareOfPeak reports each kernel's floating-point operations a
// second as a percentage of a loop of nothing but FMAs, timed in turn with it.
// An FMA counts as two operations; add, multiply, divide, min and max as one.
func BenchmarkShareOfPeak(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	const n = 32 * 48
	x := normals[float64](random, n, 1)
	y := normals[float64](random, n, 1)
	z := make([]float64, 2*n)
	x32 := normals[float32](random, n, 1)
	z32 := make([]float32, n)
	pairs := make([]int32, 2*60)
	for i := range pairs {
		pairs[i] = int32(i % 2)
	}
	for _, kernel := range []struct {
		name  string
		flops float64 // in float64 terms: a float32 operation is half of one
		run   func()
	}{
		{"Gemm", 2 * 32 * n, func() { Gemm(Rows(z, 32, 48), Rows(x, 32, 32), Rows(y, 32, 48), PerRow(x)) }},
		{"Gemm32", 32 * n, func() { Gemm(Rows(z32, 48, 32), Rows(x32, 48, 32), Rows(x32, 32, 32), PerColumn(x32)) }},
		{"Tanh", 21 * n, func() { Tanh(z[:n], x) }},
		{"Tanh32", 17 * n / 2, func() { Tanh(z32, x32) }},
		{"Exp", 22 * n, func() { Exp(z[:n], x) }},
		{"Saturate", 2 * n, func() { Saturate(z[:n], x) }},
		{"MulAdd", 2 * n, func() { MulAdd(z[:n], x, y) }},
		{"Dot", 2 * n, func() { Dot(x, y) }},
		{"Monomials", 60 * 48, func() { Monomials(z, 2, pairs, 48) }},
	} {
		for _, set := range Available()[1:] {
			b.Run(kernel.name+"/"+set.String(), func(b *testing.B) {
				defer Use(Use(set))
				var best, bestPeak float64
				for b.Loop() {
					start := time.Now()
					for range 100 {
						kernel.run()
					}
					middle := time.Now()
					flops := peak(20_000)
					bestPeak = max(bestPeak, flops/time.Since(middle).Seconds())
					best = max(best, 100*kernel.flops/middle.Sub(start).Seconds())
				}
				b.ReportMetric(100*best/bestPeak, "%peak")
				b.ReportMetric(bestPeak/1e9, "peak-GFLOP/s")
			})
		}
	}
}
