package sparse

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/load-response/lrm/internal/numeric"
)

const (
	// maxBasis bounds the numbers in the Lanczos basis, and maxVectors its vectors.
	maxBasis   = 45_000_000
	maxVectors = 1500
	// tolerance is the residual, relative to its eigenvalue, of an accepted pair.
	tolerance = 1e-9
	// roundingLevel is the level, relative to the operator's norm, at which only rounding is left.
	roundingLevel = 1e-14
)

// The growth of the basis. Except for bandWidth, these values were chosen by trial.
const (
	// The first attempt takes two vectors for each eigenvalue, and extraVectors more.
	extraVectors = 16
	// Each further attempt adds a fifth, and at least minGrowth.
	growthDivisor, minGrowth = 5, 8
	// bandWidth is the number of starting vectors. Bending modes come in pairs.
	bandWidth = 2
	// maxNewSeeds limits the starting vectors that are added at once for missed eigenvalues.
	maxNewSeeds = 8
)

// Reorthogonalisation.
const (
	// recentVectors covers the vectors that the three-term recurrence of the band couples to.
	recentVectors = 2*bandWidth + 1
	maxPasses     = 4
	// A pass that keeps this share of the length, about 1/√2, has lost no precision to cancellation.
	keptShare = 0.7
)

var errRange = errors.New("masses and stiffnesses are out of the floating-point range: check their units")

// Lowest returns the count least eigenvalues of k·x = λ·m·x, ascending, and
// their vectors, scaled to xᵀ·m·x = 1. It returns fewer if there are no more.
// The factor is that of k, which is positive definite; m may be singular.
//
// The method is band Lanczos with full reorthogonalisation on the inverse
// problem. Symmetric structures have repeated eigenvalues, which a Krylov space
// can miss, so a Sturm count confirms that none was missed.
func Lowest(ctx context.Context, k, m *Matrix, factor *Factor, count int) ([]float64, [][]float64, error) {
	n := k.Size()
	count = min(count, n)
	limit := min(maxVectors, maxBasis/n)
	target := 2*count + extraVectors
	if min(target, n) > limit {
		return nil, nil, fmt.Errorf("so many modes of %d degrees of freedom are beyond lrm's limits: "+
			"ask for at most %d", n, limit/4)
	}
	space := newKrylov(m, factor)
	space.seed(bandWidth)
	for {
		for len(space.columns) < target && space.step() {
			if err := ctx.Err(); err != nil {
				return nil, nil, err
			}
		}
		if !numeric.Finite(space.norm) {
			return nil, nil, errRange
		}
		if len(space.columns) == 0 {
			return nil, nil, nil
		}
		exhausted := len(space.columns) < target
		values, weights, converged := space.ritz(count)
		if exhausted || converged && len(values) == count && space.foundAll(k, values) {
			return values, space.vectors(values, weights), nil
		}
		if target >= limit {
			return nil, nil, fmt.Errorf("the lowest %d modes did not converge: ask for fewer", count)
		}
		target = min(limit, target+max(minGrowth, target/growthDivisor))
	}
}

// krylov is an orthonormal basis for the symmetric operator D^-½·L⁻¹·M·L⁻ᵀ·D^-½,
// whose eigenvalues are 1/λ.
type krylov struct {
	mass   *Matrix
	factor *Factor
	scale  []float64 // D^-½
	random *rand.Rand
	basis  [][]float64
	// columns[j] is the image of basis[j] in terms of the basis. The operator
	// has not yet been applied to the vectors beyond len(columns).
	columns [][]float64
	norm    float64 // the longest image so far, which estimates the operator's norm
	scratch []float64
}

func newKrylov(mass *Matrix, factor *Factor) *krylov {
	scale := make([]float64, mass.Size())
	for i, d := range factor.pivots {
		scale[i] = 1 / math.Sqrt(d)
	}
	return &krylov{
		mass:    mass,
		factor:  factor,
		scale:   scale,
		random:  rand.New(rand.NewPCG(1, 2)),
		scratch: make([]float64, len(scale)),
	}
}

// extend applies the operator to the unit vector v, adds what is new in the
// image to the basis, and returns the image's coefficients.
func (s *krylov) extend(v []float64) []float64 {
	w := make([]float64, len(v))
	s.factor.solveUpper(floats.MulTo(s.scratch, v, s.scale))
	s.mass.MulVec(w, s.scratch)
	s.factor.solveLower(w)
	floats.Mul(w, s.scale)
	length := math.Sqrt(floats.Dot(w, w))
	s.norm = max(s.norm, length)

	coefficients := make([]float64, len(s.basis), len(s.basis)+1)
	// The recurrence's own terms, the newest, go first. The passes over the whole
	// basis then remove only rounding, and one of them is nearly always enough.
	from := max(0, len(s.basis)-recentVectors)
	for range maxPasses {
		for i := from; i < len(s.basis); i++ {
			c := floats.Dot(s.basis[i], w)
			floats.AddScaled(w, -c, s.basis[i])
			coefficients[i] += c
		}
		before := length
		length = math.Sqrt(floats.Dot(w, w))
		if from == 0 && length > keptShare*before {
			break
		}
		from = 0
	}
	if length > roundingLevel*s.norm && len(s.basis) < len(w) {
		floats.Scale(1/length, w)
		s.basis = append(s.basis, w)
		coefficients = append(coefficients, length)
	}
	return coefficients
}

// seed widens the band by the images of random vectors.
func (s *krylov) seed(count int) {
	v := make([]float64, len(s.scale))
	for range count {
		for i := range v {
			v[i] = s.random.NormFloat64()
		}
		floats.Scale(1/floats.Norm(v, 2), v)
		s.extend(v)
	}
}

// step applies the operator to the next basis vector. It returns false once the basis spans every mode.
func (s *krylov) step() bool {
	if len(s.columns) == len(s.basis) {
		s.seed(bandWidth)
		if len(s.columns) == len(s.basis) {
			return false
		}
	}
	s.columns = append(s.columns, s.extend(s.basis[len(s.columns)]))
	return true
}

// ritz returns up to count of the least λ, and their vectors in terms of the basis.
func (s *krylov) ritz(count int) (values []float64, weights [][]float64, converged bool) {
	size := len(s.columns)
	projected := mat.NewSymDense(size, nil)
	for j, column := range s.columns {
		for i := range j + 1 {
			projected.SetSym(i, j, column[i]/s.norm)
		}
	}
	var eigen mat.EigenSym
	if !eigen.Factorize(projected, true) {
		return nil, nil, false
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	inverses := eigen.Values(nil)
	converged = true
	for e := size - 1; e >= 0 && len(values) < count && inverses[e] > 10*roundingLevel; e-- {
		y := mat.Col(nil, e, &vectors)
		residual := make([]float64, len(s.basis)-size)
		for j, column := range s.columns {
			if len(column) > size {
				floats.AddScaled(residual[:len(column)-size], y[j]/s.norm, column[size:])
			}
		}
		converged = converged && floats.Norm(residual, 2) <= tolerance*inverses[e]+roundingLevel
		values = append(values, 1/(inverses[e]*s.norm))
		weights = append(weights, y)
	}
	return values, weights, converged
}

// foundAll reports whether values holds every eigenvalue below its last. If
// not, it widens the band so that the missing ones can appear.
func (s *krylov) foundAll(k *Matrix, values []float64) bool {
	const gap = 1e-5 // keeps the shift away from the eigenvalues, so that rounding cannot change the count
	found := len(values) - 1
	for found > 0 && values[found-1] > values[found]*(1-2*gap) {
		found--
	}
	shifted := k.Clone()
	shifted.addScaled(-values[found]*(1-gap), s.mass)
	missing := Factorize(shifted).negatives() - found
	if missing > 0 {
		s.seed(min(missing, maxNewSeeds))
	}
	return missing <= 0
}

// vectors converts Ritz vectors from the basis to the unknowns, scaled to xᵀ·m·x = 1.
func (s *krylov) vectors(values []float64, weights [][]float64) [][]float64 {
	vectors := make([][]float64, len(values))
	for e, y := range weights {
		x := make([]float64, len(s.scale))
		for j, weight := range y {
			floats.AddScaled(x, weight*math.Sqrt(values[e]), s.basis[j])
		}
		floats.Mul(x, s.scale)
		s.factor.solveUpper(x)
		vectors[e] = x
	}
	return vectors
}
