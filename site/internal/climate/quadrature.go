package climate

import (
	"math"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/wind"
)

// TurbulenceLevels is the number of points in a sum over the distribution of
// turbulence. The sum is exact for damage that is a polynomial in sigma up to degree 19.
const TurbulenceLevels = 10

// turbulenceQuadrature returns the Gauss rule for the IEC distribution of sigma
// at a wind speed. Its nodes are multiples of the 90 % value.
func turbulenceQuadrature(speed float64) (nodes, weights [TurbulenceLevels]float64) {
	distribution := wind.SigmaDistribution(1, speed)
	nodes, weights = newRecurrence(distribution.K).gaussRule()
	numeric.Scale(nodes[:], distribution.A/wind.NormalSigma(1, speed))
	return nodes, weights
}

// A recurrence defines the orthonormal polynomials of a distribution:
//
//	offDiagonal[k+1]·p[k+1](x) = (x - diagonal[k])·p[k](x) - offDiagonal[k]·p[k-1](x)
type recurrence struct {
	diagonal    [TurbulenceLevels]float64
	offDiagonal [TurbulenceLevels + 1]float64
	// bound lies above every root.
	bound float64
}

// newRecurrence applies Stieltjes' procedure to the Weibull distribution of scale 1.
func newRecurrence(shape float64) *recurrence {
	// In z = shape·ln x the density is exp(z - e^z), on which the trapezoid rule
	// converges geometrically. These n points cover z from -28 to 5.
	const first, step, n = -28, 0.125, 264
	var x, previous, poly [n]float64
	for i := range n {
		z := first + step*float64(i)
		x[i] = math.Exp(z / shape)
		poly[i] = math.Sqrt(step * math.Exp(z-math.Exp(z)))
	}
	r := &recurrence{bound: x[n-1]}
	for k := range TurbulenceLevels {
		for i, p := range poly {
			r.diagonal[k] += x[i] * p * p
		}
		var norm float64
		for i, p := range poly {
			poly[i] = (x[i]-r.diagonal[k])*p - r.offDiagonal[k]*previous[i]
			previous[i] = p
			norm += poly[i] * poly[i]
		}
		r.offDiagonal[k+1] = math.Sqrt(norm)
		for i := range poly {
			poly[i] /= r.offDiagonal[k+1]
		}
	}
	return r
}

// gaussRule finds the roots of the last polynomial by bisection.
func (r *recurrence) gaussRule() (nodes, weights [TurbulenceLevels]float64) {
	const bisections = 50 // about one for each bit of a float64
	for i := range nodes {
		lo, hi := 0.0, r.bound
		for range bisections {
			middle := (lo + hi) / 2
			if rootsAbove, _ := r.evaluate(middle); rootsAbove >= TurbulenceLevels-i {
				lo = middle
			} else {
				hi = middle
			}
		}
		_, squares := r.evaluate(lo)
		nodes[i], weights[i] = lo, 1/squares
	}
	return nodes, weights
}

// evaluate returns the sum of the polynomials' squares at x, and the number of
// roots above x: the sequence of polynomials changes sign once for each.
func (r *recurrence) evaluate(x float64) (rootsAbove int, squares float64) {
	previous, p := 0.0, 1.0
	for k := range TurbulenceLevels {
		squares += p * p
		previous, p = p, ((x-r.diagonal[k])*p-r.offDiagonal[k]*previous)/r.offDiagonal[k+1]
		if (p < 0) != (previous < 0) {
			rootsAbove++
		}
	}
	return rootsAbove, squares
}
