package site

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sort"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/parallel"
)

const (
	// z90 is the half-width of a 90 % interval in standard deviations.
	z90 = 1.6448536269514722
	// lumpWidth is the range of speeds, in m/s, over which the model's error is taken to be the same.
	lumpWidth = 2
)

// A sensitivity tells how an error of the model at a few points changes each
// lifetime DEL: by the sum of weight times error, as a share of the DEL.
type sensitivity struct{ x, weights []float64 }

// sensitivity linearises an exposure's part of the total rates. The cost of a
// correlated sum grows with the square of its points, so they are lumped: by
// speed, and within a range of speeds into the calmer and the rougher.
func (e *exposure) sensitivity(total []float64) sensitivity {
	inputs, outputs := len(e.Inputs), len(e.Outputs)
	group := func(point int) int { return int((e.speeds[e.points[point].speed] - e.panels[0].from) / lumpWidth) }
	groups := group(len(e.points)-1) + 1
	perTotal := make([]float64, len(total))
	for o, out := range e.outputs {
		if out.Kind == features.DEL && total[o] > 0 {
			perTotal[o] = 1 / total[o]
		}
	}

	// A point's importance is its share of the damage, summed over the sensors.
	importance := make([]float64, len(e.terms)*len(e.points))
	mass, sigma := make([]float64, groups), make([]float64, groups)
	for k, t := range e.terms {
		for i, p := range e.points {
			share := t.time[p.speed] * dot(perTotal, t.rate[i*len(total):])
			importance[k*len(e.points)+i] = share
			mass[group(i)] += share
			sigma[group(i)] += share * t.sigma[i]
		}
	}

	x, weights, lumpMass := make([]float64, 2*groups*inputs), make([]float64, 2*groups*outputs), make([]float64, 2*groups)
	for k, t := range e.terms {
		for i, p := range e.points {
			lump, share := 2*group(i), importance[k*len(e.points)+i]
			if t.sigma[i]*mass[group(i)] > sigma[group(i)]*(1+1e-9) {
				lump++
			}
			lumpMass[lump] += share
			addScaled(x[lump*inputs:][:inputs], share, t.x[i*inputs:])
			for o, c := range e.columns {
				if rate := t.rate[i*len(total)+o] * perTotal[o]; rate > 0 {
					weights[lump*outputs+c.index] += t.weight[p.speed] * rate / t.y[i*outputs+c.index]
				}
			}
		}
	}

	var s sensitivity
	for lump, m := range lumpMass {
		if m < 1e-12 {
			continue
		}
		for i, in := range e.Inputs {
			if centre := x[lump*inputs+i] / m; in.Categorical() {
				s.x = append(s.x, math.Round(centre))
			} else {
				s.x = append(s.x, centre)
			}
		}
		s.weights = append(s.weights, weights[lump*outputs:][:outputs]...)
	}
	return s
}

func dot(a, b []float64) (sum float64) {
	for i, v := range b[:len(a)] {
		sum += a[i] * v
	}
	return sum
}

// sensitivities returns one for each regime of a life.
func (l life) sensitivities(total []float64) (all [2]sensitivity) {
	for i, e := range l {
		all[i] = e.sensitivity(total)
	}
	return all
}

// relativeErrors returns the standard deviation of each output's log lifetime
// DEL, or of its log ratio to another that comes from the same models. The
// errors of the production and the idling model are independent.
func (l life) relativeErrors(of, over [2]sensitivity) ([]float64, error) {
	variance := make([]float64, len(l[0].outputs))
	for i, e := range l {
		weights := slices.Concat(of[i].weights, over[i].weights)
		if len(weights) == 0 {
			continue
		}
		for k := len(of[i].weights); k < len(weights); k++ {
			weights[k] = -weights[k]
		}
		std := make([]float64, len(e.Outputs))
		if err := e.model.SumStd(std, slices.Concat(of[i].x, over[i].x), weights); err != nil {
			return nil, fmt.Errorf("%s: %w", e.name, err)
		}
		for o, c := range e.columns {
			if c.index >= 0 {
				variance[o] += std[c.index] * std[c.index]
			}
		}
	}
	for o := range variance {
		variance[o] = math.Sqrt(variance[o])
	}
	return variance, nil
}

// A doubt holds the standard deviation of each sensor's log DEL, and of its
// log load index where there is one.
type doubt struct{ del, index []float64 }

func (g *ground) doubt(l life) (doubt, error) {
	own, sensorsOf := l.sensitivities(l.rates()), l[0].sensorsOf
	del, err := l.relativeErrors(own, [2]sensitivity{})
	if err != nil || g.designed == nil {
		return doubt{del: sensorsOf(del)}, err
	}
	index, err := l.relativeErrors(own, g.designed.sensitivities)
	return doubt{sensorsOf(del), sensorsOf(index)}, err
}

func (d doubt) setIntervals(r *TurbineResult) {
	for i := range r.Sensors {
		s := &r.Sensors[i]
		if s.DELInterval = interval(s.DEL, d.del[i]); s.Index != nil {
			s.IndexInterval = interval(s.LoadIndex, d.index[i])
		}
	}
}

// interval is symmetric in the logarithm, so that it never reaches below zero.
func interval(value, relativeError float64) *Interval {
	factor := math.Exp(min(z90*relativeError, 20))
	return &Interval{value / factor, value * factor}
}

// sampledTurbines is how many turbines of one setting get intervals of their own.
const sampledTurbines = 8

func (s *setting) crowded() bool { return len(s.turbines) > sampledTurbines }

// interpolateIntervals serves a large farm, where the intervals would cost
// twenty times all the rest. Turbines of one setting differ only in how much
// wakes load them, so the widths are worked out for a few, from the least to
// the most waked, and interpolated for the others.
func (g *ground) interpolateIntervals(ctx context.Context, results []TurbineResult) error {
	waked := map[int]float64{}
	for _, t := range g.turbines {
		for _, sensor := range results[t].Sensors {
			waked[t] += sensor.WakeIncrease
		}
	}
	order := slices.Clone(g.turbines)
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(waked[a], waked[b]) })
	// above returns the first of some turbines that is waked at least so much, or else the last.
	above := func(turbines []int, level float64) int {
		return sort.Search(len(turbines)-1, func(i int) bool { return waked[turbines[i]] >= level })
	}
	least, most := waked[order[0]], waked[order[len(order)-1]]
	var samples []int
	for k := range sampledTurbines {
		samples = append(samples, order[above(order, least+(most-least)*float64(k)/(sampledTurbines-1))])
	}
	samples = slices.Compact(samples)

	doubts := make([]doubt, len(samples))
	err := parallel.For(ctx, len(samples), func(k int) error {
		l, err := g.regimes.live(g.plan.view(samples[k]), g.plan.site.Wakes, true)
		if err == nil {
			doubts[k], err = g.doubt(l)
		}
		return err
	})
	if err != nil {
		return err
	}
	for _, t := range g.turbines {
		hi := above(samples, waked[t])
		lo := max(hi-1, 0)
		share := min(ratio(waked[t]-waked[samples[lo]], waked[samples[hi]]-waked[samples[lo]]), 1)
		doubt{between(doubts[lo].del, doubts[hi].del, share), between(doubts[lo].index, doubts[hi].index, share)}.setIntervals(&results[t])
	}
	return nil
}

func between(from, to []float64, share float64) []float64 {
	mixed := slices.Clone(from)
	scale(mixed, 1-share)
	addScaled(mixed, share, to)
	return mixed
}
