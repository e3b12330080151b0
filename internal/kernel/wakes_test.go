package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func uniform(random *rand.Rand, n int, lo, hi float64) (v []float64) {
	for range n {
		v = append(v, lo+(hi-lo)*random.Float64())
	}
	return v
}

func inEverySet(t *testing.T, test func(t *testing.T, random *rand.Rand)) {
	for _, set := range Available() {
		t.Run(set.String(), func(t *testing.T) {
			defer Use(Use(set))
			test(t, rand.New(rand.NewPCG(1, 2)))
		})
	}
}

// centralSlope returns the derivative of f by *v.
func centralSlope(v *float64, f func() float64) float64 {
	const step = 1e-6
	at := *v
	defer func() { *v = at }()
	*v = at + step
	above := f()
	*v = at - step
	return (above - f()) / (2 * step)
}

func checkWake(t *testing.T, what string, got, want float64) {
	t.Helper()
	if !(math.Abs(got-want) < 1e-7) {
		t.Fatalf("%s is %g, want %g", what, got, want)
	}
}

func TestWakesFollowTheirFormula(t *testing.T) {
	inEverySet(t, func(t *testing.T, random *rand.Rand) {
		for width := 1; width <= 24; width++ {
			sources := []int32{2, 0, 3, 2}[:width%5]
			n := len(sources)
			w := Wakes{sources, uniform(random, n, 0.1, 1), uniform(random, n, 0, 1), make([]float64, n*width)}
			ct, weights := uniform(random, 4*width, 0, 0.9), uniform(random, width, -1, 1)
			half := func() (sum float64) {
				for p, source := range sources {
					for s, weight := range weights {
						d := w.Shape[p] * (1 - math.Sqrt(1-w.Load[p]*ct[int(source)*width+s]))
						sum += weight * d * d / 2
					}
				}
				return sum
			}
			squares, byLoad, byShape := uniform(random, width, 1, 2), make([]float64, n), make([]float64, n)
			byCT := slices.Repeat([]float64{1}, len(ct))
			w.SumSquares(squares, ct)
			w.Slopes(byLoad, byShape, byCT, ct, weights)
			checkWake(t, "the sum", Dot(squares, weights)/2, half())
			for p := range n {
				checkWake(t, "by load", byLoad[p], w.Load[p]*centralSlope(&w.Load[p], half))
				checkWake(t, "by shape", byShape[p], w.Shape[p]*centralSlope(&w.Shape[p], half))
			}
			for i := range ct {
				checkWake(t, "by ct", byCT[i]-1, centralSlope(&ct[i], half))
			}
		}
	})
}

func TestGaussianWakesFollowTheirFormula(t *testing.T) {
	const n, expansion, narrowing = 19, 0.3, 0.7
	inEverySet(t, func(t *testing.T, random *rand.Rand) {
		x, y, z := uniform(random, n, 0, 3), uniform(random, n, -1, 1), uniform(random, n, -1, 1)
		initial, ct := uniform(random, n, 0.5, 1), uniform(random, n, 0, 0.9)
		byX, byY, exponent, factor := slices.Clone(x), slices.Clone(y), slices.Clone(z), slices.Clone(ct)
		GaussianWakes(byX, byY, exponent, initial, factor, expansion, narrowing)
		for i := range n {
			half := func() float64 {
				sigma := expansion*x[i] + initial[i]
				depth := 1 - math.Sqrt(1-ct[i]*initial[i]*initial[i]/sigma/sigma)
				return depth * depth * math.Exp(-narrowing*(y[i]*y[i]+z[i]*z[i])/sigma/sigma) / 2
			}
			shape := math.Exp(exponent[i])
			checkWake(t, "the square", factor[i]*shape, 2*half())
			checkWake(t, "by x", byX[i]*shape, centralSlope(&x[i], half))
			checkWake(t, "by y", byY[i]*shape, centralSlope(&y[i], half))
		}
	})
}

func TestRestsOfRoots(t *testing.T) {
	inEverySet(t, func(t *testing.T, _ *rand.Rand) {
		rests, slopes := make([]float64, 4), make([]float64, 4)
		RestsOfRoots(rests, slopes, []float64{0.0625, 0, 1, 4})
		finite := !math.IsInf(slopes[1], 0) && !math.IsNaN(slopes[1])
		if !slices.Equal(rests, []float64{0.75, 1, 0, 0}) || slopes[0] != -4 || !finite || slopes[3] != 0 {
			t.Errorf("got the rests %v and the slopes %v", rests, slopes)
		}
	})
}

func TestBothAbove(t *testing.T) {
	inEverySet(t, func(t *testing.T, random *rand.Rand) {
		for n := range 200 {
			a, b := uniform(random, n, -1, 1), uniform(random, n, -1, 1)
			var want []int32
			for i := range n {
				if a[i] > -0.5 && b[i] > -0.3 {
					want = append(want, int32(i))
				}
			}
			indices, labels := make([]int32, n), make([]int32, n)
			count := BothAbove(indices, labels, a, b, -0.5, -0.3, 7)
			labelled := slices.Equal(labels[:count], slices.Repeat([]int32{7}, count))
			if !slices.Equal(indices[:count], want) || !labelled {
				t.Fatalf("got %v with the labels %v, want %v", indices[:count], labels[:count], want)
			}
		}
	})
}
