package optimize

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/optimize"
)

// A worker makes one layout and improves it. Its random numbers depend only on the seed and on its place in the search.
type worker struct {
	*problem
	ctx    context.Context
	random *rand.Rand
	xy     []float64
	// grad is the gradient by all coordinates.
	grad []float64
	// limits is nil if the loads have none.
	limits *loadPenalty

	evaluations int
	// err is the first failure, after which the worker does nothing more.
	err error
}

// A stage is one descent.
type stage struct {
	energy energy
	// stiffness weighs the squares of the breaches, in rotor diameters, against the energy of one turbine.
	stiffness  float64
	iterations int
	// tolerance ends the descent when ten steps gain less than this share of one turbine's energy.
	tolerance float64
	withLoads bool
}

// energyOf returns the net energy of the worker's layout, and writes the gradient unless that is nil.
func (w *worker) energyOf(e energy, grad []float64) float64 {
	if w.err == nil {
		w.err = w.ctx.Err()
	}
	if w.err != nil {
		return 0
	}
	w.evaluations++
	total, err := e.Energy(nil, grad, w.xy)
	w.err = err
	return total
}

// objective sets a location's value and gradient. Its X holds the free turbines' coordinates in rotor diameters.
//
//	F = −energy / (one turbine's) + stiffness·Σ breach² + the loads' penalty
func (w *worker) objective(s stage, at *optimize.Location) {
	for i, t := range w.free {
		w.xy[2*t], w.xy[2*t+1] = w.diameter*at.X[2*i], w.diameter*at.X[2*i+1]
	}
	at.F = -w.energyOf(s.energy, w.grad) / w.turbineEnergy
	floats.Scale(-1/w.turbineEnergy, w.grad)
	w.breaches(w.xy, 0, func(b breach) {
		size := b.shortfall / w.diameter
		at.F += s.stiffness * size * size
		slope := 2 * s.stiffness * size / w.diameter
		for k, away := range b.away {
			w.grad[2*b.t+k] -= slope * away
			if b.other >= 0 {
				w.grad[2*b.other+k] += slope * away
			}
		}
	})
	if s.withLoads && w.err == nil {
		var penalty float64
		penalty, w.err = w.limits.addTo(w.grad, w.xy)
		at.F += penalty
	}
	for i, t := range w.free {
		at.Gradient[2*i], at.Gradient[2*i+1] = w.diameter*w.grad[2*t], w.diameter*w.grad[2*t+1]
	}
}

// descend lowers the objective along the directions of L-BFGS. gonum's Minimize passes each step between goroutines,
// which takes longer than the energy of a small farm, and its line searches fail at the kinks of a boundary.
func (w *worker) descend(s stage) {
	const (
		firstStep, longestStep = 0.1, 2 // rotor diameters, of any turbine
		sufficient             = 1e-4   // Armijo's share of the decrease that the slope promises
		mostHalvings, window   = 12, 10
	)
	size := 2 * len(w.free)
	newLocation := func() *optimize.Location {
		return &optimize.Location{X: make([]float64, size), Gradient: make([]float64, size)}
	}
	here, next, direction := newLocation(), newLocation(), make([]float64, size)
	for i, t := range w.free {
		here.X[2*i], here.X[2*i+1] = w.xy[2*t]/w.diameter, w.xy[2*t+1]/w.diameter
	}
	w.objective(s, here)
	var method optimize.LBFGS
	method.Store = 12
	restart, earlier := true, here.F
	for i := 1; i <= s.iterations && w.err == nil; i++ {
		step := 1.0
		if restart {
			method.InitDirection(here, direction)
			step = firstStep / floats.Norm(direction, math.Inf(1))
		} else {
			method.NextDirection(here, direction)
		}
		step = min(step, longestStep/floats.Norm(direction, math.Inf(1)))
		slope := floats.Dot(direction, here.Gradient)
		found := false
		for try := 0; try < mostHalvings && slope < 0 && !found && w.err == nil; try++ {
			floats.AddScaledTo(next.X, here.X, step, direction)
			w.objective(s, next)
			found = next.F <= here.F+sufficient*step*slope
			// The lowest point of the parabola through both values, within reason.
			step *= min(max(-slope*step/(2*(next.F-here.F-slope*step)), 0.1), 0.5)
		}
		if !found && restart {
			break
		}
		// A step along which the slope does not rise would spoil the curvature that L-BFGS keeps.
		if restart = !found || floats.Dot(direction, next.Gradient) <= slope; found {
			here, next = next, here
		}
		if i%window == 0 {
			if earlier-here.F < s.tolerance {
				break
			}
			earlier = here.F
		}
	}
	for i, t := range w.free {
		w.xy[2*t], w.xy[2*t+1] = w.diameter*here.X[2*i], w.diameter*here.X[2*i+1]
	}
}

// A candidate is a layout as the true wakes judge it.
type candidate struct {
	xy []float64
	// rough is the energy that the descents see.
	energy, rough float64
	// shortfall is the most by which it misses the boundary or the spacing, and excess the most by which a load
	// index of the sharp wake exceeds its limit.
	shortfall, excess float64
}

func (c *candidate) isFeasible() bool { return c.shortfall == 0 && c.excess <= 0 }

// beats reports whether a candidate is nearer to feasible than another, or else has more energy.
func (c *candidate) beats(other *candidate) bool {
	// A sensor that no layout changes leaves the same excess in all, but for rounding.
	const sameExcess = 1e-5
	own, others := max(c.excess, 0), max(other.excess, 0)
	switch {
	case c.shortfall != other.shortfall:
		return c.shortfall < other.shortfall
	case (own == 0) != (others == 0) || math.Abs(own-others) > sameExcess:
		return own < others
	}
	return c.energy > other.energy
}

// judge returns the worker's layout as a candidate.
func (w *worker) judge() *candidate {
	c := &candidate{xy: slices.Clone(w.xy), energy: w.energyOf(w.exact, nil), shortfall: w.shortfall(w.xy)}
	if c.rough = c.energy; w.rough != w.exact {
		c.rough = w.energyOf(w.rough, nil)
	}
	if w.limits != nil && w.err == nil {
		c.excess, w.err = w.limits.sharpExcess(w.xy)
	}
	return c
}

// The stiffnesses were chosen by trial. A soft boundary is quick to converge, and a stiff one is exact.
const soft, firm, stiff = 0.1, 3, 100

// improve descends from the worker's layout, first with the last few of the widened wakes.
// It gives up on one that cannot reach the energy of a rival, and returns nil then. The rival may be nil.
func (w *worker) improve(widenings int, rival *candidate) *candidate {
	for _, e := range w.widened[len(w.widened)-widenings:] {
		w.descend(stage{energy: e, stiffness: soft, iterations: 40, tolerance: 2e-3})
	}
	// The loads join late, since a layout near its best energy is far apart already.
	w.descend(stage{energy: w.rough, stiffness: soft, iterations: 150, tolerance: 2e-4})
	if rival != nil && rival.isFeasible() && w.energyOf(w.rough, nil) < rival.rough {
		return nil
	}
	w.descend(stage{energy: w.rough, stiffness: firm, iterations: 100, tolerance: 2e-5})
	w.repair(w.xy)
	c := w.judge()
	if c.excess > 0 && c.shortfall == 0 {
		c = w.meetLimits(w.rough, c, rival)
	}
	return c
}

// polish descends with the exact energy, and to the very edge of the boundary and the spacing.
func (w *worker) polish(iterations int) *candidate {
	for _, stiffness := range []float64{firm, stiff, 30 * stiff} {
		w.descend(stage{energy: w.exact, stiffness: stiffness, iterations: iterations, tolerance: 1e-8})
	}
	w.repair(w.xy)
	c := w.judge()
	if c.excess > 0 && c.shortfall == 0 {
		c = w.meetLimits(w.exact, c, nil)
	}
	return c
}
