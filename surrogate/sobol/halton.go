package sobol

import (
	"math/big"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
)

// halton returns n Halton points in the unit cube, with each digit
// permuted at random. gonum's sampler would add golang.org/x/tools to the module.
func halton(n, dimensions int, seed uint64) *mat.Dense {
	points := mat.NewDense(n, dimensions, nil)
	random := rand.New(rand.NewPCG(seed, 1))
	base := 1
	for d := range dimensions {
		base++
		for !big.NewInt(int64(base)).ProbablyPrime(0) {
			base++
		}
		cells := 1
		for ; cells < n; cells *= base {
			digits := random.Perm(base)
			for p := range n {
				points.Set(p, d, points.At(p, d)+float64(digits[p/cells%base])/float64(cells*base))
			}
		}
		for p := range n {
			points.Set(p, d, points.At(p, d)+random.Float64()/float64(cells))
		}
	}
	return points
}
