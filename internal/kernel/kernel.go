// Package kernel holds the vector loops that prediction and training spend
// their time in. Each has a portable form, and on amd64 an AVX2 and an AVX-512
// form, of which the widest that the processor runs is chosen at start-up.
// None allocates.
package kernel

import (
	"math"
	"os"
)

//go:generate go run -C generate . -out ../vector_amd64.s -stubs ../vector_amd64.go -pkg kernel

// A Set is one implementation of all the kernels.
type Set int

// The sets, from the slowest to the quickest.
const (
	Portable Set = iota
	AVX2
	AVX512
)

func (s Set) String() string { return [...]string{"portable", "avx2", "avx512"}[s] }

var active Set

func init() {
	// LRM_KERNEL names the widest set to use.
	for _, set := range Available() {
		if previous := Use(set); set == AVX512 && !agreesWithPortable() {
			Use(previous)
		}
		if os.Getenv("LRM_KERNEL") == set.String() {
			break
		}
	}
}

// Use selects a set, which must be available, and returns the one it replaces.
// It is for tests and benchmarks: no kernel may be running.
func Use(set Set) (previous Set) {
	previous, active = active, set
	return previous
}

// agreesWithPortable runs every kernel of the active set, at a size that takes
// each of its loops. Few build machines have AVX-512, so that set proves itself
// where it is about to be used.
func agreesWithPortable() bool {
	const n = 3*48 + 32 + 16 + 8 + 3
	results := func() (all []float64) {
		x, y, x32, y32 := make([]float64, 3*n), make([]float64, 7*n), make([]float32, 3*n), make([]float32, 7*n)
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
		return append(append(append(all, y...), x...), Dot(x[:n], y))
	}
	got := results()
	defer Use(Use(Portable))
	for i, want := range results() {
		if !(math.Abs(got[i]-want) <= 1e-5*(1+math.Abs(want))) {
			return false
		}
	}
	return true
}
