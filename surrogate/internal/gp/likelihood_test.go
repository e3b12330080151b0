package gp

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/load-response/lrm/internal/kernel"
	"github.com/load-response/lrm/internal/linalg"
	"github.com/load-response/lrm/internal/surface"
	"github.com/load-response/lrm/surrogate/internal/fit"
)

func randomLikelihood() (*likelihood, []float64) {
	const features, n = 3, 41
	random := rand.New(rand.NewPCG(1, 2))
	z := linalg.New(features, n)
	for i := range z.Data {
		z.Data[i] = random.NormFloat64()
	}
	// A constant and the slopes. The first parameter scales all their variances, and the second that of one slope.
	trend := &fit.Trend{
		Encoding: make(surface.Encoding, features),
		Terms:    []surface.Term{{}, {0}, {1}, {2}},
		Offsets:  []float64{0, -1, -1, -1},
		Loadings: kernel.Rows([]float64{1, 1, 1, 1, 0, 0, 0, 1}, 2, 4),
	}
	l := newLikelihood(trend, z, make([]float64, features))
	// The first two slopes also vary together.
	l.trendPrior.Matrix = kernel.Rows([]float64{0, 0, 0, 0, 0, 0.5, -0.2, 0}, 2, 4)
	for i := range n {
		l.responses = append(l.responses, math.Sin(z.Row(0)[i])+0.1*random.NormFloat64())
		l.relativeNoise = append(l.relativeNoise, 0.5+random.Float64())
	}
	return l, []float64{-0.5, -1, -2, -3, 0.4, -0.7}
}

func TestGradientMatchesDifferences(t *testing.T) {
	l, parameters := randomLikelihood()
	l.replicateSquares, l.replicateFreedom = 0.3, 17
	l.value(parameters)
	gradient, _ := l.derivatives(parameters)
	for j := range parameters {
		up, down := slices.Clone(parameters), slices.Clone(parameters)
		up[j], down[j] = up[j]+1e-5, down[j]-1e-5
		if want := (l.value(up) - l.value(down)) / 2e-5; math.Abs(gradient[j]-want) > 1e-6 {
			t.Errorf("derivative %d is %v, want %v", j, gradient[j], want)
		}
	}
}

// The shortcut must equal solving without the point, as the textbook writes it.
func TestLeaveOneOutAndVarianceMatchTheTextbook(t *testing.T) {
	l, parameters := randomLikelihood()
	covariance := func(a, b int) float64 {
		distance, product := 1.0, math.Exp(0.4)
		for j, logVariance := range []float64{-0.6, -0.6, -1.3} {
			u, v := l.z.Row(j)[a], l.z.Row(j)[b]
			distance += math.Pow(math.Exp(parameters[j])*(u-v), 2)
			product += math.Exp(logVariance) * u * v
		}
		together := func(p int) float64 { return 0.5*l.z.Row(0)[p] - 0.2*l.z.Row(1)[p] }
		return 1/distance + product + together(a)*together(b)
	}
	last := l.z.Cols - 1
	nugget := math.Exp(parameters[3])
	k := mat.NewDense(last, last, nil)
	cross := mat.NewVecDense(last, nil)
	nuggets := make([]float64, last)
	for a := range last {
		for b := range last {
			k.Set(a, b, covariance(a, b))
		}
		nuggets[a] = nugget * l.relativeNoise[a]
		k.Set(a, a, k.At(a, a)+nuggets[a])
		cross.SetVec(a, covariance(a, last))
	}
	var weights mat.VecDense
	if err := weights.SolveVec(k, cross); err != nil {
		t.Fatal(err)
	}
	residual := l.responses[last] - mat.Dot(&weights, mat.NewVecDense(last, l.responses[:last]))
	variance := covariance(last, last) - mat.Dot(&weights, cross)
	noise := nugget * l.relativeNoise[last]

	l.value(parameters)
	residuals, shares := l.leaveOneOut(parameters)
	if math.Abs(residuals[last]-residual) > 1e-10 || math.Abs(shares[last]-noise/(noise+variance)) > 1e-10 {
		t.Errorf("residual %v and share %v, want %v and %v",
			residuals[last], shares[last], residual, noise/(noise+variance))
	}
	spread := surface.Spread{
		Encoding: make(surface.Encoding, 3),
		Points:   linalg.Clone(l.z.Slice(0, 3, 0, last)).Data,
		Scales:   l.scales(parameters),
		Outputs:  make([]surface.OutputSpread, 1),
		Terms:    l.trend.Terms,
		Trends:   l.trendPrior.Data,
		Nuggets:  nuggets,
	}
	posterior, err := spread.Posterior(0)
	if got := posterior.Variances(l.z.Slice(0, 3, last, last+1))[0]; err != nil || math.Abs(got-variance) > 1e-10 {
		t.Errorf("variance %v, want %v (error %v)", got, variance, err)
	}
}
