package kernel

import (
	"math"
	"slices"
)

// agreesWithPortable compares every kernel of the active set with its portable form. Few build machines have
// AVX-512, so that set is checked at start-up on the machine that is about to use it.
func agreesWithPortable() bool {
	// This length reaches every loop of the assembly, from the widest to the single elements.
	const n = 3*48 + 32 + 16 + 8 + 3
	results := func() (all []float64) {
		x := make([]float64, 3*n)
		y := make([]float64, 7*n)
		x32 := make([]float32, 3*n)
		y32 := make([]float32, 7*n)
		for i := range x {
			x[i] = 1.5 - float64(i%37)/13
			x32[i] = float32(x[i])
		}
		Gemm(Rows(y, 7, n), Rows(x, 7, 3), Rows(x, 3, n), PerRow(x))
		Gemm(Rows(y32, 5, n), Rows(x32, 5, 3), Rows(x32, 3, n), PerColumn(x32))
		Tanh(y[:n], y)
		Tanh(y32[:n], y32)
		TanhSlope(y[n:2*n], x, y)
		TanhSlope(y32[n:2*n], x32, y32)
		Exp(y[2*n:3*n], x)
		Reciprocal(y[3*n:4*n], x)
		RestSquared(y[4*n:5*n], y[4*n:])
		Saturate(y[4*n:5*n], y[4*n:])
		Mul(y[4*n:5*n], y[4*n:], x)
		MulAdd(y[5*n:6*n], x, x)
		Scale(y[6*n:], 0.3, y[6*n:])
		Monomials(x, 2, []int32{0, 1, 2, 1}, 32)
		for _, v := range y32 {
			all = append(all, float64(v))
		}
		return slices.Concat(all, y, x, []float64{Dot(x[:n], y)})
	}
	got := results()
	previous := Use(Portable)
	defer Use(previous)
	const tolerance = 1e-5 // allows for the float32 kernels
	for i, want := range results() {
		if !(math.Abs(got[i]-want) <= tolerance*(1+math.Abs(want))) {
			return false
		}
	}
	return true
}
