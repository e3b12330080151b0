// Package fit holds what the fitters share: the problem that they are given,
// its encodings, output transforms, noise model and polynomial bases.
package fit

import (
	"context"
	"math"
	"slices"
	"sync"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/linalg"
	"github.com/load-response/lrm/internal/surface"
)

// Tiny keeps a divisor away from zero without changing any value that matters.
const Tiny = 1e-300

// A Fitter is one family of response surfaces. It sees nothing but the problem,
// so in cross-validation all its scaling and selection happen inside the fold.
type Fitter interface {
	// Fit returns a surface for the mean of every target. The result depends on
	// the problem alone, not on the number of cores.
	Fit(ctx context.Context, p *Problem) (Result, error)
}

// A Result is a fitted surface.
type Result struct {
	Blend surface.Blend
	// Details describe each target's fit in a few words, by its output.
	Details map[int]string
	// LeftOut, where a method gets it for free, predicts each point without that point.
	// Without cross-validation, the model's uncertainty is estimated from it.
	LeftOut map[int][]float64
}

// A Problem is a set of distinct points, in random order, with the outputs to fit there.
type Problem struct {
	Inputs []features.Input
	// X has a row per point.
	X       linalg.Matrix
	Targets []Target
	// PriorX has a row for each of the points at which a Target's prior is given. They fill the region of X.
	PriorX linalg.Matrix
	// RatedSpeed is the turbine's rated wind speed in m/s, or 0 if it is unknown.
	RatedSpeed float64
	Seed       uint64
	// Fold is true where the fit only serves to score its method.
	Fold bool
	// Pilot returns a quick Kriging fit, which is made once.
	Pilot func() (*Pilot, error)

	// Every fitter and target asks for these, so each is made once.
	levelsOnce, varianceOnce sync.Once
	levels                   [][]float64
	variance                 *VarianceModel
}

// A Target is one output, which takes at least two values.
type Target struct {
	Output int
	// Y is the mean over each point's rows, and Count their number. Where Count is 0, Y means nothing.
	Y, Count []float64
	// Squares is the sum of the rows' squared differences from Y.
	Squares []float64
	// Prior is nil if the target has none.
	Prior *Prior
}

// A Prior is another model's prediction of a target, in any unit.
type Prior struct {
	// Y has a value for each row of Problem.PriorX, and AtPoints for each row of Problem.X.
	Y, AtPoints []float64
}

// Present lists the points at which the target has a value.
func (t *Target) Present() (points []int) {
	for i, count := range t.Count {
		if count > 0 {
			points = append(points, i)
		}
	}
	return points
}

// Links lists the power transforms that the target's values allow: identity, square root and logarithm. Each is
// scaled so that the transformed values have mean 0 and standard deviation 1.
func (t *Target) Links() (links []surface.Link) {
	values := Pick(t.Y, t.Present())
	least := slices.Min(values)
	for _, power := range []float64{1, 0.5, 0} {
		if power == 0.5 && least < 0 || power == 0 && least <= 0 {
			break
		}
		link := surface.Link{Power: power}
		transformed := make([]float64, len(values))
		for i, y := range values {
			transformed[i] = link.Transform(y)
		}
		link.Centre, link.Scale = meanAndDeviation(transformed)
		if link.Scale > 0 {
			links = append(links, link)
		}
	}
	return links
}

// Responses returns the values that a surface should take for the link to give the target.
func (t *Target) Responses(link surface.Link) []float64 {
	f := make([]float64, len(t.Y))
	for i, y := range t.Y {
		if t.Count[i] > 0 {
			f[i] = (link.Transform(y) - link.Centre) / link.Scale
		}
	}
	return f
}

// Unbias raises the responses so that transforming their mean back gives the mean of the physical values. A square
// root or a logarithm would otherwise give too low a mean. It takes the responses' estimated mean and the variance
// of their noise.
func Unbias(responses []float64, link surface.Link, mean, variance []float64) {
	for i := range responses {
		switch link.Power {
		case 0:
			responses[i] += link.Scale * variance[i] / 2
		case 0.5:
			root := max(0, link.Centre/link.Scale+mean[i])
			responses[i] += math.Sqrt(root*root+variance[i]) - root
		}
	}
}

// SquaredError returns the mean squared error of the responses in physical units, with each point weighted by its
// rows.
func (t *Target) SquaredError(link surface.Link, responses []float64) float64 {
	values := slices.Clone(responses)
	link.Restore(values)
	var sum, total float64
	for i, count := range t.Count {
		if count > 0 {
			sum += count * (values[i] - t.Y[i]) * (values[i] - t.Y[i])
			total += count
		}
	}
	return sum / total
}

// GroupByCounts returns the indices of the targets in groups that have the same counts, and so can share a
// factorisation.
func (p *Problem) GroupByCounts() (groups [][]int) {
	for t := range p.Targets {
		at := slices.IndexFunc(groups, func(group []int) bool {
			return slices.Equal(p.Targets[group[0]].Count, p.Targets[t].Count)
		})
		if at < 0 {
			at = len(groups)
			groups = append(groups, nil)
		}
		groups[at] = append(groups[at], t)
	}
	return groups
}

// Pick returns the values at the given indices.
func Pick[T any](values []T, indices []int) []T {
	picked := make([]T, len(indices))
	for i, at := range indices {
		picked[i] = values[at]
	}
	return picked
}

// PickColumns returns the columns of m at the given indices.
func PickColumns(m linalg.Matrix, indices []int) linalg.Matrix {
	picked := linalg.New(m.Rows, len(indices))
	for j := range m.Rows {
		copy(picked.Row(j), Pick(m.Row(j), indices))
	}
	return picked
}

// meanAndDeviation divides by the range first, so that the squares of large values do not overflow.
func meanAndDeviation(values []float64) (mean, deviation float64) {
	span := slices.Max(values) - slices.Min(values)
	if span == 0 {
		return values[0], 0
	}
	n := float64(len(values))
	for _, v := range values {
		mean += v / n
	}
	for _, v := range values {
		deviation += (v - mean) / span * (v - mean) / span
	}
	return mean, span * math.Sqrt(deviation/n)
}

// DescribeLink names a link for a fit's details, with a comma before it. The identity has no name.
func DescribeLink(link surface.Link) string {
	switch link.Power {
	case 0:
		return ", logarithm"
	case 0.5:
		return ", square root"
	}
	return ""
}
