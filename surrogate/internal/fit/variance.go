package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/internal/kernel"
	"github.com/load-response/lrm/internal/linalg"
	"github.com/load-response/lrm/internal/surface"
)

// A VarianceModel fits how a variance changes with the conditions. Its
// logarithm is a polynomial in bounded features, so it stays bounded however
// far a point lies from the data.
type VarianceModel struct {
	Encoding surface.Encoding
	Terms    []surface.Term
	basis    linalg.Matrix // a row per term, a column per point
}

// VarianceModel returns the model for the problem's points. It is safe for concurrent use.
func (p *Problem) VarianceModel() *VarianceModel {
	p.varianceOnce.Do(func() { p.variance = newVarianceModel(p) })
	return p.variance
}

func newVarianceModel(p *Problem) *VarianceModel {
	m := &VarianceModel{Encoding: p.Warped(), Terms: []surface.Term{{}}}
	// The noise depends most on speed and turbulence, so these get interaction terms.
	var turbulence []int
	for j := range m.Encoding {
		f := &m.Encoding[j]
		f.Squash = true
		m.Terms = append(m.Terms, surface.Term{j})
		if f.Warp != surface.Level {
			m.Terms = append(m.Terms, surface.Term{j, j})
		}
		if IsTurbulence(p.Inputs[f.Input]) {
			turbulence = append(turbulence, j)
		}
	}
	for _, step := range p.steps(varianceSteps) {
		j := len(m.Encoding)
		m.Encoding = append(m.Encoding, step)
		m.Terms = append(m.Terms, surface.Term{j})
		for _, t := range turbulence {
			m.Terms = append(m.Terms, surface.Term{t, j})
		}
	}
	m.basis = Basis{Terms: m.Terms}.At(m.Encoding.Apply(p.X))
	return m
}

// A Variance is a fitted variance model.
type Variance struct {
	// Coefficients of the terms give the variance's logarithm, and At is the variance at each point.
	Coefficients, At []float64
	// Error is the relative standard error of the variance, averaged over a broad range of conditions.
	Error float64
}

// ridges are the penalties that Fit tries. The first gives a constant variance.
var ridges = []float64{1e9, 300, 60, 12, 2.5}

const (
	// A mean square below zeroVariance counts as none. Its logarithm is then logOfZero, whose exp is still a number.
	zeroVariance = 1e-290
	logOfZero    = -700
	// chiSquareDispersion is the variance of a chi-square variable for each degree of freedom.
	chiSquareDispersion = 2
	// parameterCost is twice Akaike's, because a chance trend of the scatter goes straight into the load indices.
	parameterCost = 2
	// Fisher scoring ends when a step gains less deviance than minGain, or must be shorter than minStep.
	minGain = 0.02
	minStep = 1e-3
)

// Fit takes at each point a mean square with its degrees of freedom, which may be 0. It maximises the chi-square
// likelihood under a ridge penalty that shrinks it towards a constant. A criterion like Akaike's chooses it.
func (m *VarianceModel) Fit(squares, freedom []float64) Variance {
	terms, n := m.basis.Rows, m.basis.Cols
	total := floats.Sum(freedom)
	mean := kernel.Dot(squares, freedom) / max(total, 1)
	best := Variance{Coefficients: make([]float64, terms), At: slices.Repeat([]float64{mean}, n)}
	if !(mean > zeroVariance) {
		best.Coefficients[0] = logOfZero
		return best
	}
	g := gammaFit{
		basis:   m.basis,
		freedom: freedom,
		squares: make([]float64, n),
		logs:    make([]float64, n),
		ratios:  make([]float64, n),
	}
	kernel.Scale(g.squares, 1/mean, squares)
	weighted := linalg.Clone(m.basis)
	for t := range terms {
		kernel.Mul(weighted.Row(t), weighted.Row(t), freedom)
	}
	g.information = linalg.Mul(weighted, m.basis.T())

	coefficients := make([]float64, terms)
	bestScore := math.Inf(1)
	for _, ridge := range ridges {
		deviance, parameters, ok := g.minimise(coefficients, ridge)
		if !ok {
			break
		}
		// Heavy tails make the squares vary more than chi-square's do.
		var pearson, points float64
		for i, ratio := range g.ratios {
			pearson += freedom[i] * (ratio - 1) * (ratio - 1)
			points += min(1, freedom[i])
		}
		dispersion := max(chiSquareDispersion, pearson/points)
		if score := deviance + parameterCost*dispersion*parameters; score < bestScore {
			bestScore = score
			best.Error = math.Sqrt(dispersion * math.Sqrt(parameters) / total)
			copy(best.Coefficients, coefficients)
			kernel.Exp(best.At, g.logs)
			kernel.Scale(best.At, mean, best.At)
		}
	}
	best.Coefficients[0] += math.Log(mean)
	return best
}

// gammaFit is a gamma regression with a logarithmic link.
type gammaFit struct {
	basis, information linalg.Matrix
	squares, freedom   []float64
	logs, ratios       []float64 // at the last coefficients: log variance, and square over variance
}

func (g *gammaFit) deviance(coefficients []float64) float64 {
	logs := kernel.Rows(g.logs, 1, len(g.logs))
	kernel.Gemm(logs, kernel.Rows(coefficients, 1, len(coefficients)), g.basis, kernel.Start[float64]{})
	kernel.Scale(g.ratios, -1, g.logs)
	kernel.Exp(g.ratios, g.ratios)
	kernel.Mul(g.ratios, g.ratios, g.squares)
	return kernel.Dot(g.freedom, g.logs) + kernel.Dot(g.freedom, g.ratios)
}

// minimise improves the coefficients by Fisher scoring. It returns the deviance and the effective number of
// parameters.
func (g *gammaFit) minimise(coefficients []float64, ridge float64) (deviance, parameters float64, ok bool) {
	terms := len(coefficients)
	hessian := linalg.Clone(g.information)
	for t := 1; t < terms; t++ {
		hessian.Row(t)[t] += ridge
	}
	factor, ok := linalg.Factor(hessian)
	if !ok {
		return 0, 0, false
	}
	objective := func(c []float64) float64 { return g.deviance(c) + ridge/2*kernel.Dot(c[1:], c[1:]) }
	value := objective(coefficients)
	step := make([]float64, terms)
	trial := make([]float64, terms)
	residuals := make([]float64, len(g.ratios))
	for gain := math.Inf(1); gain > minGain; {
		for i, ratio := range g.ratios {
			residuals[i] = g.freedom[i] * (ratio - 1)
		}
		for t := range step {
			step[t] = kernel.Dot(g.basis.Row(t), residuals)
			if t > 0 {
				step[t] -= ridge * coefficients[t]
			}
		}
		factor.Solve(step)
		gain = 0
		for length := 1.0; length > minStep; length /= 2 {
			floats.AddScaledTo(trial, coefficients, length, step)
			if next := objective(trial); next < value {
				gain = value - next
				value = next
				copy(coefficients, trial)
				break
			}
		}
	}
	root := linalg.New(terms, terms)
	factor.Root(root)
	return g.deviance(coefficients), float64(terms) - ridge*floats.Sum(linalg.ColumnSquares(root)[1:]), true
}

// Noise estimates the variance of each point's mean from residuals. shares says how much of each squared residual
// is noise; nil means all of it.
func (m *VarianceModel) Noise(t *Target, residuals, shares []float64) []float64 {
	squares := make([]float64, len(residuals))
	freedom := make([]float64, len(residuals))
	for i, r := range residuals {
		if t.Count[i] > 0 {
			squares[i] = r * r * t.Count[i]
			freedom[i] = 1
			if shares != nil {
				squares[i] *= shares[i]
			}
		}
	}
	noise := m.Fit(squares, freedom).At
	for i, count := range t.Count {
		noise[i] /= max(1, count)
	}
	return noise
}
