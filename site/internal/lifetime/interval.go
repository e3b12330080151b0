package lifetime

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/parallel"
)

// A LogStdDev holds the standard deviation, from the model's own error, of the
// logarithm of each sensor's DEL and load index. Index is nil without a design.
type LogStdDev struct{ DEL, Index []float64 }

// LogStdDev returns the uncertainty of the load indices, unless design is nil, and of the DELs if withDELs is true.
func (l *Loads) LogStdDev(design *DesignLoads, withDELs bool) (d LogStdDev, err error) {
	own, untested := l.sensitivities(), l.untestedLogStdDev()
	if withDELs {
		d.DEL, err = l.logRatioStdDev(own, nil, untested)
	}
	if err == nil && design != nil {
		numeric.AddScaled(untested, -1, design.untestedLogStdDev)
		d.Index, err = l.logRatioStdDev(own, design.sensitivities, untested)
	}
	return d, err
}

// logRatioStdDev returns each sensor's standard deviation of ln(DEL / reference),
// where both come from the same models and so share their errors. An empty reference is
// a constant. The errors of different models are independent. untested is the ratio's [Loads.untestedLogStdDev].
func (l *Loads) logRatioStdDev(all, reference sensitivities, untested []float64) ([]float64, error) {
	for _, s := range reference {
		all = all.plus(s, -1)
	}
	variance, atCentres := make([]float64, len(l.Rates)), make([]float64, len(l.Rates))
	for _, s := range all {
		if len(s.weights) == 0 {
			continue
		}
		std := make([]float64, len(s.model.Outputs))
		if err := cmp.Or(s.model.Predictor.SumStd(std, s.x, s.weights), s.addUntested(atCentres)); err != nil {
			return nil, fmt.Errorf("%s: %w", s.model.Label, err)
		}
		for o, c := range s.columns {
			if c.Index >= 0 {
				variance[o] += std[c.Index] * std[c.Index]
			}
		}
	}
	// The variance holds the untested error at the clusters' centres. What their points have beyond that is added.
	for o := range variance {
		variance[o] += max(0, untested[o]*untested[o]-atCentres[o]*atCentres[o])
	}
	std := l.sum.SensorsOf(variance)
	for i := range std {
		std[i] = math.Sqrt(std[i])
	}
	return std, nil
}

// Interval returns the 90 % interval about a value. It is symmetric in the logarithm, so it never reaches below zero.
func Interval(value, logStdDev float64) (low, high float64) {
	const maxLogFactor = 20 // keeps the ends finite
	factor := math.Exp(min(numeric.Z90*logStdDev, maxLogFactor))
	return value / factor, value * factor
}

// ExactIntervals is the most turbines of one Sum that get an exact [LogStdDev].
// In a large farm, exact ones for all would cost twenty times all the rest.
const ExactIntervals = 8

// InterpolateLogStdDev returns the uncertainty of each of many turbines that
// share a Sum. They differ only in how much wakes load them, which wakeLoad
// measures. So it calls exact for a few, spread from the least to the most
// loaded, and interpolates for the others.
func InterpolateLogStdDev(
	ctx context.Context, wakeLoad []float64, exact func(turbine int) (LogStdDev, error),
) ([]LogStdDev, error) {
	order := numeric.Order(wakeLoad)
	// firstAbove returns the place of the first of the sorted turbines with at least that load, or else the last.
	firstAbove := func(sorted []int, load float64) int {
		return sort.Search(len(sorted)-1, func(i int) bool { return wakeLoad[sorted[i]] >= load })
	}
	least, most := wakeLoad[order[0]], wakeLoad[order[len(order)-1]]
	var samples []int
	for k := range ExactIntervals {
		samples = append(samples, order[firstAbove(order, least+(most-least)*float64(k)/(ExactIntervals-1))])
	}
	samples = slices.Compact(samples)

	sampled := make([]LogStdDev, len(samples))
	err := parallel.For(ctx, len(samples), func(k int) (err error) {
		sampled[k], err = exact(samples[k])
		return err
	})
	if err != nil {
		return nil, err
	}
	all := make([]LogStdDev, len(wakeLoad))
	for t, load := range wakeLoad {
		hi := firstAbove(samples, load)
		lo := max(hi-1, 0)
		from, to := wakeLoad[samples[lo]], wakeLoad[samples[hi]]
		share := min(numeric.Ratio(load-from, to-from), 1)
		all[t].DEL = interpolate(sampled[lo].DEL, sampled[hi].DEL, share)
		all[t].Index = interpolate(sampled[lo].Index, sampled[hi].Index, share)
	}
	return all, nil
}

func interpolate(from, to []float64, share float64) []float64 {
	mixed := slices.Clone(from)
	numeric.Scale(mixed, 1-share)
	numeric.AddScaled(mixed, share, to)
	return mixed
}
