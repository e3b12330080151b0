package fit

import (
	"math"
	"slices"

	"github.com/load-response/lrm/internal/linalg"
	"github.com/load-response/lrm/internal/surface"
)

// A Trend is the polynomial part of a Gaussian process. It holds what is known of loads before any run: they follow
// the wind speed in steps, they grow with the turbulence by a factor that changes with the speed, and the other
// inputs matter less, and mostly one at a time. It has more terms than a small catalogue has rows, so each
// coefficient has a prior variance, and a few parameters set those.
type Trend struct {
	// Encoding starts with the kernel's features. Z holds the encoded points, a column each.
	Encoding surface.Encoding
	Z        linalg.Matrix
	Terms    []surface.Term
	// The logarithm of a term's variance, as a share of the kernel's, is its offset plus the parameters times its
	// column of Loadings. All parameters have a prior mean of 0.
	Offsets  []float64
	Loadings linalg.Matrix
	// Owners has, for each term, the input whose effect it describes, or -1 for the constant.
	Owners []int
}

// VeryFewPoints cannot show that a relation is curved. Below it, a straight line is as likely as any other form.
const VeryFewPoints = 16

// A termKind is a family of terms that share a parameter.
type termKind int

const (
	windLine        termKind = iota // linear in the speed or in the turbulence
	speedStep                       // a step in speed
	turbulenceCurve                 // the square and the cube of the turbulence
	turbulenceStep                  // the turbulence times a step
	curveStep                       // its square times a step
	otherLine                       // linear in another input
	otherCurve                      // its square and its cube
	otherByTurbulence
	otherBySpeed
	otherStep
	otherPair
	termKinds
)

// logVariances are the usual ones of each kind. They were chosen on the load index benchmark.
var logVariances = [termKinds]float64{
	windLine:          1.75,
	speedStep:         0,
	turbulenceCurve:   -1,
	turbulenceStep:    -1,
	curveStep:         -5,
	otherLine:         -3.5,
	otherCurve:        -4.5,
	otherByTurbulence: -4.5,
	otherBySpeed:      -4.5,
	otherStep:         -6,
	otherPair:         -5.5,
}

// trendSteps are the wind speeds of the steps, as shares of rated speed. They are closest where the controller
// changes its mode.
var trendSteps = []float64{0.5, 0.66, 0.82, 0.96, 1.1, 1.3, 1.6, 2}

// Constants of the trend. Those without a reason were chosen on the load index benchmark.
const (
	constantLogVariance = 5.0
	// A term's log variance falls by this for each degree above the lowest of its kind.
	logVariancePerDegree = 2.0
	// Products use boundedRange · tanh(z / boundedRange) for a feature z, so that they stay finite far from the data.
	boundedRange = 3
	// The parameters' prior standard deviations. Inputs differ in their effect far more than turbines in their form.
	kindDeviation, inputDeviation = 0.7, 2
	// alternativeRarity is how many degrees the slope of an input's second feature counts above its first's.
	alternativeRarity = 3
	// With more inputs than this, the others get neither steps nor pairs, which would cost too much time.
	maxInteracting = 12
)

// A trendBuilder collects the terms.
type trendBuilder struct {
	Trend
	problem  *Problem
	limits   []int // the highest degree of each feature
	bounded  []bool
	loadings [][]float64 // a row per term
}

// NewTrend returns the trend for a kernel's features.
func (p *Problem) NewTrend(kernel surface.Encoding) *Trend {
	b := &trendBuilder{problem: p, Trend: Trend{Encoding: slices.Clone(kernel)}}
	b.Terms, b.Offsets, b.Owners = []surface.Term{{}}, []float64{constantLogVariance}, []int{-1}
	b.loadings = [][]float64{make([]float64, b.parameters())}
	speed, turbulence, others := b.addBoundedFeatures(kernel)
	var steps []int
	for _, step := range p.steps(trendSteps) {
		steps = append(steps, len(b.Encoding))
		b.Encoding = append(b.Encoding, step)
	}
	// A curve through all the levels of a coarse grid would leave the kernel nothing to fit, and so no doubt about
	// what lies between them. Half the levels are enough even for a response that is symmetric.
	for _, f := range b.Encoding {
		b.limits = append(b.limits, max(1, (len(p.Levels(f.Input))-1)/2))
		if f.Warp == surface.Level {
			b.limits[len(b.limits)-1] = 1
		}
	}

	for j, f := range kernel {
		kind, rarity := otherLine, 0.0
		if b.isWind(f.Input) {
			kind = windLine
		}
		if IsAlternative(kernel, j) && p.X.Rows >= VeryFewPoints {
			rarity = alternativeRarity
		}
		if !f.Squash {
			b.add(kind, rarity, j)
		}
	}
	b.add(turbulenceCurve, 0, turbulence, turbulence)
	b.add(turbulenceCurve, 1, turbulence, turbulence, turbulence)
	b.add(turbulenceStep, -1, turbulence, speed)
	b.add(curveStep, -1, turbulence, turbulence, speed)
	for _, step := range steps {
		b.add(speedStep, 0, step)
		b.add(turbulenceStep, 0, turbulence, step)
		b.add(curveStep, 0, turbulence, turbulence, step)
	}
	for i, z := range others {
		b.add(otherCurve, 0, z, z)
		b.add(otherCurve, 1, z, z, z)
		b.add(otherByTurbulence, 0, z, turbulence)
		b.add(otherByTurbulence, 1, z, z, turbulence)
		b.add(otherBySpeed, 0, z, speed)
		b.add(otherBySpeed, 1, z, z, speed)
		if len(others) > maxInteracting {
			continue
		}
		for _, step := range steps {
			b.add(otherStep, 0, z, step)
		}
		for _, earlier := range others[:i] {
			b.add(otherPair, 0, earlier, z)
		}
	}
	b.Z = b.Encoding.Apply(p.X)
	b.Loadings = linalg.New(b.parameters(), len(b.Terms))
	for t, loadings := range b.loadings {
		for h, loading := range loadings {
			b.Loadings.Row(h)[t] = loading
		}
	}
	return &b.Trend
}

// parameters returns their number: one for each kind, one for all terms together, and one for each input.
func (b *trendBuilder) parameters() int { return int(termKinds) + 1 + len(b.problem.Inputs) }

func (b *trendBuilder) isWind(input int) bool {
	return input == b.problem.Speed() || IsTurbulence(b.problem.Inputs[input])
}

// IsAlternative reports whether feature j only says in another form what the one before it says.
func IsAlternative(e surface.Encoding, j int) bool {
	return j > 0 && e[j-1].Input == e[j].Input && e[j].Warp != surface.Level && e[j].Warp != surface.Cosine
}

// addBoundedFeatures adds a bounded copy of each input's first feature, and returns their indices. speed and
// turbulence are -1 where the problem has none.
func (b *trendBuilder) addBoundedFeatures(kernel surface.Encoding) (speed, turbulence int, others []int) {
	speed, turbulence = -1, -1
	b.bounded = make([]bool, len(kernel))
	for j, f := range kernel {
		if f.Squash || IsAlternative(kernel, j) {
			continue
		}
		if f.Warp != surface.Level {
			f.Scale /= boundedRange
			f.Squash = true
			j = len(b.Encoding)
			b.Encoding = append(b.Encoding, f)
			b.bounded = append(b.bounded, true)
		}
		switch {
		case f.Input == b.problem.Speed():
			speed = j
		case b.isWind(f.Input) && turbulence < 0:
			turbulence = j
		default:
			others = append(others, j)
		}
	}
	return speed, turbulence, others
}

// add adds the product of some features, unless one is missing or the data cannot show the term. Its owner is the
// input of the first. rarity is its degree above the lowest of its kind.
func (b *trendBuilder) add(kind termKind, rarity float64, factors ...int) {
	term := surface.Term(slices.Sorted(slices.Values(factors)))
	if term[0] < 0 || !Supported(term, b.Encoding, b.limits) {
		return
	}
	offset := logVariances[kind] - logVariancePerDegree*rarity
	loadings := make([]float64, b.parameters())
	loadings[kind], loadings[termKinds] = 1, 1
	var inputs []int
	for _, j := range term {
		if j < len(b.bounded) && b.bounded[j] {
			offset += 2 * math.Log(boundedRange)
		}
		if input := b.Encoding[j].Input; !b.isWind(input) && !slices.Contains(inputs, input) {
			inputs = append(inputs, input)
		}
	}
	for _, input := range inputs {
		loadings[int(termKinds)+1+input] = 1 / float64(len(inputs))
	}
	b.Terms = append(b.Terms, term)
	b.Offsets = append(b.Offsets, offset)
	b.Owners = append(b.Owners, b.Encoding[factors[0]].Input)
	b.loadings = append(b.loadings, loadings)
}

// Deviation returns the prior standard deviation of parameter h.
func (t *Trend) Deviation(h int) float64 {
	if h <= int(termKinds) {
		return kindDeviation
	}
	return inputDeviation
}
