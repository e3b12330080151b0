package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func eachSet(t *testing.T, test func(t *testing.T, random *rand.Rand)) {
	for _, set := range Available() {
		t.Run(set.String(), func(t *testing.T) {
			defer Use(Use(set))
			test(t, rand.New(rand.NewPCG(1, 2)))
		})
	}
}

func normals[T Float](random *rand.Rand, n int, scale float64) []T {
	v := make([]T, n)
	for i := range v {
		v[i] = T(scale * random.NormFloat64())
	}
	return v
}

func TestGemmMatchesTheDefinition(t *testing.T) {
	eachSet(t, func(t *testing.T, random *rand.Rand) {
		checkGemm[float64](t, random, 1e-13)
		checkGemm[float32](t, random, 1e-4)
	})
}

func checkGemm[T Float](t *testing.T, random *rand.Rand, tolerance float64) {
	for trial := range 600 {
		m := 1 + random.IntN(11)
		n := 1 + random.IntN(220)
		k := 1 + random.IntN(9)
		a := Rows(normals[T](random, m*k, 1), m, k)
		if trial%2 == 0 {
			a = Rows(a.Data, k, m).T()
		}
		b := Rows(normals[T](random, k*(n+3), 1), k, n+3).Slice(0, k, 2, n+2)
		// The margins of c show a store out of bounds.
		whole := Rows(normals[T](random, (m+1)*(n+2), 1), m+1, n+2)
		c := whole.Slice(0, m, 1, n+1)
		want := slices.Clone(whole.Data)
		bias := normals[T](random, m+n, 1)
		kind := random.IntN(4)
		for i := range m {
			for j := range n {
				cell := &want[i*(n+2)+j+1]
				*cell = []T{0, *cell, bias[i], bias[j]}[kind]
				for l := range k {
					*cell += a.Data[i*a.RowStep+l*a.ColStep] * b.Row(l)[j]
				}
			}
		}
		Gemm(c, a, b, []Start[T]{{}, Plus(c), PerRow(bias), PerColumn(bias)}[kind])
		for i, got := range whole.Data {
			if !(math.Abs(float64(got-want[i])) <= tolerance) {
				t.Fatalf("%d x %d x %d, start %d: element %d is %v, want %v", m, n, k, kind, i, got, want[i])
			}
		}
	}
}

func TestElementwiseKernelsStayWithinTheirStatedError(t *testing.T) {
	eachSet(t, func(t *testing.T, random *rand.Rand) {
		for trial := range 1500 {
			n := trial % 130
			size := []float64{1e-9, 0.3, 3, 30, 150}[trial%5]
			a := normals[float64](random, n, size)
			b := normals[float64](random, n, 1)
			check := func(name string, run func(dst []float64), want func(i int) float64, absolute, relative float64) {
				dst := append(slices.Clone(b), 7)
				run(dst[:n])
				for i := range n {
					if w := want(i); !(math.Abs(dst[i]-w) <= absolute+relative*math.Abs(w)) || dst[n] != 7 {
						t.Fatalf("%s(%v, %v) = %v, want %v", name, a[i], b[i], dst[i], w)
					}
				}
			}
			single := func(run func(dst, a, b []float32)) func([]float64) {
				return func(dst []float64) {
					a32, b32 := make([]float32, n), make([]float32, n)
					for i := range n {
						a32[i], b32[i] = float32(a[i]), float32(b[i])
					}
					run(a32, a32, b32)
					for i, v := range a32 {
						dst[i] = float64(v)
					}
				}
			}
			tanh := func(i int) float64 { return math.Tanh(a[i]) }
			slope := func(i int) float64 { return a[i] * (1 - b[i]*b[i]) }
			check("Tanh", func(d []float64) { Tanh(d, a) }, tanh, 1e-15, 0)
			check("Tanh32", single(func(d, a, _ []float32) { Tanh(d, a) }), tanh, 3e-7, 0)
			check("TanhSlope", func(d []float64) { TanhSlope(d, a, b) }, slope, 1e-14*size, 1e-15)
			check("TanhSlope32", single(TanhSlope), slope, 1e-5*size, 1e-6)
			check("Exp", func(d []float64) { Exp(d, a) },
				func(i int) float64 { return math.Exp(max(-700, min(700, a[i]))) }, 0, 2e-15)
			check("Reciprocal", func(d []float64) { Reciprocal(d, a) }, func(i int) float64 { return 1 / a[i] }, 0, 0)
			check("Saturate", func(d []float64) { Saturate(d, a) },
				func(i int) float64 { return a[i] / (1 + a[i]) }, 0, 0)
			check("RestSquared", func(d []float64) { RestSquared(d, a) },
				func(i int) float64 { return (1 - a[i]) * (1 - a[i]) }, 0, 0)
			check("Mul", func(d []float64) { Mul(d, a, b) }, func(i int) float64 { return a[i] * b[i] }, 0, 0)
			check("MulAdd", func(d []float64) { MulAdd(d, a, a) },
				func(i int) float64 { return b[i] + a[i]*a[i] }, 1e-15, 1e-15)
			check("Scale", func(d []float64) { Scale(d, 1.7, a) }, func(i int) float64 { return 1.7 * a[i] }, 0, 0)
			var want float64
			for i := range n {
				want += a[i] * b[i]
			}
			if got := Dot(a, b); !(math.Abs(got-want) <= 1e-13*size) {
				t.Fatalf("Dot of %d = %v, want %v", n, got, want)
			}
		}
	})
}

func TestTanhAndExpAtExtremes(t *testing.T) {
	eachSet(t, func(t *testing.T, _ *rand.Rand) {
		x := []float64{math.Inf(-1), 0, math.Inf(1), math.NaN()}
		got := make([]float64, 4)
		Tanh(got, x)
		if got[0] != -1 || got[1] != 0 || got[2] != 1 || !math.IsNaN(got[3]) {
			t.Errorf("tanh = %v", got)
		}
		Exp(got, x)
		if !(got[0] > 0 && got[0] < 1e-300) || got[1] != 1 || !(got[2] > 1e300) || !math.IsNaN(got[3]) {
			t.Errorf("exp = %v", got)
		}
	})
}

func TestMonomials(t *testing.T) {
	eachSet(t, func(t *testing.T, random *rand.Rand) {
		for _, width := range []int{1, 5, 8, 32, 56} {
			rows := normals[float64](random, 4*width, 1)
			Monomials(rows, 2, []int32{0, 1, 2, 1}, width)
			for p := range width {
				if x, y := rows[p], rows[width+p]; rows[2*width+p] != x*y || rows[3*width+p] != x*y*y {
					t.Fatalf("width %d, lane %d is wrong", width, p)
				}
			}
		}
	})
}

func TestEverySetPassesTheStartUpCheck(t *testing.T) {
	eachSet(t, func(t *testing.T, _ *rand.Rand) {
		if !agreesWithPortable() {
			t.Error("the set disagrees with the portable one")
		}
	})
}
