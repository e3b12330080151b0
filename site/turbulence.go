package site

import (
	"math"

	"github.com/load-response/lrm/site/plant"
)

// deviations90 is how many standard deviations the 90 % turbulence lies above the mean.
const deviations90 = 1.28

// turbulence is the ambient turbulence of a site, in whichever way it was stated.
type turbulence struct {
	key, deviationKey string
	level, deviation  plant.Field
}

func turbulenceOf(resolved conditions) (t turbulence) {
	for key, field := range resolved {
		switch rivalry(key) {
		case keyTI:
			t.key, t.level = key, field
		case plant.TIStd:
			t.deviationKey, t.deviation = key, field
		}
	}
	return t
}

func (t turbulence) given() bool { return t.key != "" }

// sigma returns the 90 % standard deviation of the wind in m/s, or the mean
// one where the site states no more than that.
func (t turbulence) sigma(direction, speed float64) (sigma float64) {
	if t.given() {
		sigma = t.level.At(direction, speed) * sigmaPer(t.key, speed)
	}
	if t.deviationKey != "" {
		sigma += t.deviation.At(direction, speed) * sigmaPer(t.deviationKey, speed)
	}
	return sigma
}

// sigmaPer returns the 90 % sigma that one unit of a turbulence condition stands for.
func sigmaPer(key string, speed float64) float64 {
	switch key {
	case keyTI:
		return speed
	case keyIRef:
		return 0.75*speed + 5.6
	case plant.TIStd:
		return deviations90 * speed
	case plant.SigmaStd:
		return deviations90
	}
	return 1
}

// quantiles is the number of points over the distribution of turbulence. The
// sum is exact for damage that is a polynomial in sigma up to degree 19.
const quantiles = 10

// turbulenceRule returns a quadrature over the IEC distribution of sigma at a
// wind speed, with the nodes as multiples of the 90 % value.
func turbulenceRule(speed float64) (nodes, weights [quantiles]float64) {
	nodes, weights = weibullRule(0.27*speed + 1.4)
	for i := range nodes {
		nodes[i] *= (0.75*speed + 3.3) / sigmaPer(keyIRef, speed)
	}
	return nodes, weights
}

// weibullRule returns the Gauss rule of the Weibull distribution of scale 1.
// Stieltjes' procedure gives the recurrence of its orthonormal polynomials.
func weibullRule(shape float64) (nodes, weights [quantiles]float64) {
	// In z = shape·ln x the density is exp(z - e^z), on which the trapezoid rule converges geometrically.
	const first, step, n = -28, 0.125, 264
	var x, before, poly [n]float64
	for i := range n {
		z := first + step*float64(i)
		x[i], poly[i] = math.Exp(z/shape), math.Sqrt(step*math.Exp(z-math.Exp(z)))
	}
	var diagonal [quantiles]float64
	var beside [quantiles + 1]float64
	for k := range quantiles {
		for i, p := range poly {
			diagonal[k] += x[i] * p * p
		}
		var norm float64
		for i, p := range poly {
			before[i], poly[i] = p, (x[i]-diagonal[k])*p-beside[k]*before[i]
			norm += poly[i] * poly[i]
		}
		beside[k+1] = math.Sqrt(norm)
		for i := range poly {
			poly[i] /= beside[k+1]
		}
	}
	// The polynomials change sign once for each node above x.
	evaluate := func(x float64) (above int, squares float64) {
		before, p := 0.0, 1.0
		for k := range quantiles {
			squares += p * p
			before, p = p, ((x-diagonal[k])*p-beside[k]*before)/beside[k+1]
			if (p < 0) != (before < 0) {
				above++
			}
		}
		return above, squares
	}
	for i := range nodes {
		lo, hi := 0.0, x[n-1]
		for range 50 {
			if above, _ := evaluate((lo + hi) / 2); above >= quantiles-i {
				lo = (lo + hi) / 2
			} else {
				hi = (lo + hi) / 2
			}
		}
		_, squares := evaluate(lo)
		nodes[i], weights[i] = lo, 1/squares
	}
	return nodes, weights
}
