package linalg

import (
	"math"
	"math/rand/v2"
	"testing"
	"time"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/mat"

	"github.com/load-response/lrm/internal/kernel"
)

func randomMatrix(random *rand.Rand, rows, cols int) Matrix {
	m := New(rows, cols)
	for i := range m.Data {
		m.Data[i] = random.NormFloat64()
	}
	return m
}

func dense(m Matrix) *mat.Dense { return mat.NewDense(m.Rows, m.Cols, Clone(m).Data) }

func positiveDefinite(random *rand.Rand, n int) Matrix {
	x := randomMatrix(random, n+5, n)
	return Mul(x.T(), x)
}

func TestAgainstGonum(t *testing.T) {
	for _, set := range kernel.Available() {
		t.Run(set.String(), func(t *testing.T) {
			defer kernel.Use(kernel.Use(set))
			checkAgainstGonum(t)
		})
	}
}

func checkAgainstGonum(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for _, n := range []int{1, 2, 7, 9, 25, 97, 150, 301} {
		check := func(name string, got Matrix, want mat.Matrix) {
			if !mat.EqualApprox(dense(got), want, 1e-8) {
				t.Errorf("%s differs at n = %d", name, n)
			}
		}
		x := randomMatrix(random, n+140, n)
		b := randomMatrix(random, n, 1+n%13)
		var gram, inverse, solved mat.Dense
		gram.Mul(dense(x).T(), dense(x))
		check("Mul", Mul(x.T(), x), &gram)
		a := New(n, n)
		AddGram(a, 1, x)
		Mirror(a)
		check("AddGram", a, &gram)

		c, ok := Factor(a)
		if !ok || inverse.Inverse(&gram) != nil {
			t.Fatalf("n = %d: not positive definite", n)
		}
		if want, _ := mat.LogDet(&gram); math.Abs(c.LogDet()-want) > 1e-8 {
			t.Errorf("LogDet = %v, want %v", c.LogDet(), want)
		}
		solved.Mul(&inverse, dense(b))
		first := Clone(b.Slice(0, n, 0, 1))
		c.Solve(first.Data)
		check("Solve", first, solved.Slice(0, n, 0, 1))
		var form mat.Dense
		form.Mul(dense(b).T(), &solved)
		c.Forward(b)
		check("Forward", Mul(b.T(), b), &form)
		c.Inverse(a, New(n, n))
		check("Inverse", a, &inverse)
	}
}

func TestSingularMatrices(t *testing.T) {
	ones := kernel.Rows([]float64{1, 1, 1, 1}, 2, 2)
	if _, ok := Factor(Clone(ones)); ok {
		t.Error("a singular matrix was factored")
	}
	if _, ok := FactorNearby(ones, 1e-12); !ok {
		t.Error("a singular matrix was not factored with jitter")
	}
	if _, ok := FactorNearby(Column([]float64{math.NaN()}), 1e-12); ok {
		t.Error("NaN was factored")
	}
}

// fastProducts is gonum's BLAS with its two large products on our kernels.
type fastProducts struct{ gonum.Implementation }

func view(t blas.Transpose, data []float64, rows, cols, stride int) Matrix {
	if t != blas.NoTrans {
		return view(blas.NoTrans, data, cols, rows, stride).T()
	}
	return Matrix{Data: data, Rows: rows, Cols: cols, RowStep: stride, ColStep: 1}
}

// Both serve only beta = 1, which is all that the Cholesky routines ask for.
func (fastProducts) Dgemm(
	tA, tB blas.Transpose, m, n, k int, alpha float64,
	a []float64, lda int, b []float64, ldb int, _ float64, c []float64, ldc int,
) {
	MulAdd(view(blas.NoTrans, c, m, n, ldc), alpha, view(tA, a, m, k, lda), view(tB, b, k, n, ldb))
}

func (fastProducts) Dsyrk(
	_ blas.Uplo, t blas.Transpose, n, k int, alpha float64,
	a []float64, lda int, _ float64, c []float64, ldc int,
) {
	AddGram(view(blas.NoTrans, c, n, n, ldc), alpha, view(t, a, n, k, lda).T())
}

// BenchmarkFactorAndInvert compares the work of one Kriging likelihood with
// gonum's, both as it comes and with its products on our kernels.
func BenchmarkFactorAndInvert(b *testing.B) {
	const n = 500
	a := positiveDefinite(rand.New(rand.NewPCG(1, 1)), n)
	root := New(n, n)
	withGonum := func(implementation blas.Float64) func() {
		return func() {
			blas64.Use(implementation)
			defer blas64.Use(gonum.Implementation{})
			var c mat.Cholesky
			var inverse mat.SymDense
			if !c.Factorize(mat.NewSymDense(n, a.Data)) || c.InverseTo(&inverse) != nil {
				b.Fatal("not positive definite")
			}
		}
	}
	ours := func() {
		c, _ := Factor(Clone(a))
		c.Inverse(c.U, root)
	}
	best := []float64{math.Inf(1), math.Inf(1), math.Inf(1)}
	for b.Loop() {
		for i, run := range []func(){ours, withGonum(gonum.Implementation{}), withGonum(fastProducts{})} {
			start := time.Now()
			run()
			best[i] = min(best[i], time.Since(start).Seconds())
		}
	}
	b.ReportMetric(n*n*n/best[0]/1e9, "GFLOP/s")
	b.ReportMetric(best[1]/best[0], "x-gonum")
	b.ReportMetric(best[2]/best[0], "x-gonum-on-our-products")
}
