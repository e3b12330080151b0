package inputs

import (
	"crypto/sha256"
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
)

// A StateSum is the model's result in one wind, summed over the sea states.
type StateSum struct {
	// Y holds each output's mean. That of a DEL is the m-th power mean, which does the same damage.
	Y []float64
	// Outside holds, for each Distributed input, the states in which it leaves the training domain.
	// AnyOutside holds those in which any does.
	Outside    []StateShare
	AnyOutside StateShare
	// Examples holds one for each of Outside.
	Examples []Example
	// Rise is AnyOutside with each state's damage times its DamageRise. InGaps is the part of its time in gaps.
	Rise   StateShare
	InGaps float64
	// Clamped holds the share of the time in which each output is raised to zero. It is nil if none is.
	Clamped []float64
	// Groups divide the states into runs of similar ones, with about the same time in each.
	Groups [StateGroups]StateGroup
}

// StateGroups is the number of points at which the model's error stands for that in all sea states.
// It is our own choice: the cost of an interval grows with its square.
const StateGroups = 6

// A StateShare is the part of the time, and of each DEL output's damage, that some of the states have.
type StateShare struct {
	Time   float64
	Damage []float64
}

// A StateGroup is some similar states.
type StateGroup struct {
	StateShare
	// Centre is their mean, weighted by their shares of the damage. Its Share is the sum of those weights.
	Centre State
	// PerLoad holds, for each DEL output, the sum of each state's share of the damage divided by its DEL.
	PerLoad []float64
}

// stateKey identifies a sum over sea states, or its slopes.
type stateKey struct {
	x      string
	states [sha256.Size]byte
	slopes bool
}

// remembered computes a value for a point and its states only once.
func remembered[T any](b *Binding, x []float64, states *States, slopes bool, compute func() (T, error)) (T, error) {
	x = slices.Clone(x)
	b.Set(x, states.List[0])
	key := stateKey{string(appendBits(nil, x...)), states.digest, slopes}
	get, _ := b.stateSums.LoadOrStore(key, sync.OnceValues(compute))
	value, err := get.(func() (T, error))()
	if err != nil {
		err = fmt.Errorf("%s: %w", b.Label, err)
	}
	return value, err
}

// SumStates sums the model over sea states, with its other inputs as in the point x. Do not modify the result.
func (b *Binding) SumStates(x []float64, states *States) (*StateSum, error) {
	return remembered(b, x, states, false, func() (*StateSum, error) {
		points := b.pointsOf(x, states)
		y := make([]float64, len(states.List)*len(b.Outputs))
		if err := b.Predictor.Damage(y, points); err != nil {
			return nil, err
		}
		sum := b.newStateSum(states, points, y)
		clamped, err := b.ClampedAt(points, y)
		if clamped != nil {
			sum.Clamped = make([]float64, len(b.Outputs))
			for s, state := range states.List {
				numeric.AddScaled(sum.Clamped, state.Share, clamped[s*len(b.Outputs):])
			}
		}
		return sum, err
	})
}

// StateSlopes returns the derivative of each DEL of [Binding.SumStates] by each input, when that rises alike in
// all states. With Y^m = Σ p·y^m, it is Σ share·(Y/y)·∂y, over the states' shares of the damage.
func (b *Binding) StateSlopes(x []float64, states *States) ([]float64, error) {
	return remembered(b, x, states, true, func() ([]float64, error) {
		inputs, outputs := len(b.Inputs), len(b.Outputs)
		y := make([]float64, len(states.List)*outputs)
		jacobian := make([]float64, len(y)*inputs)
		if err := b.Predictor.DamageGradient(y, jacobian, b.pointsOf(x, states)); err != nil {
			return nil, err
		}
		means, damage := b.powerMeans(states, y)
		slopes := make([]float64, outputs*inputs)
		for at, share := range damage {
			o := at % outputs
			numeric.AddScaled(slopes[o*inputs:][:inputs], numeric.Ratio(share*means[o], y[at]), jacobian[at*inputs:])
		}
		return slopes, nil
	})
}

// pointsOf returns a copy of the point x for each state.
func (b *Binding) pointsOf(x []float64, states *States) []float64 {
	points := slices.Repeat(x, len(states.List))
	for s, state := range states.List {
		b.Set(points[s*len(x):], state)
	}
	return points
}

// powerMeans takes a row of outputs for each state. It returns their means, and each state's shares of the damage.
func (b *Binding) powerMeans(states *States, y []float64) (means, damage []float64) {
	outputs := len(b.Outputs)
	means, damage = make([]float64, outputs), make([]float64, len(y))
	for o, out := range b.Outputs {
		var sum float64
		if out.Kind != features.DEL {
			for s, state := range states.List {
				means[o] += state.Share * y[s*outputs+o]
			}
			continue
		}
		for s, state := range states.List {
			damage[s*outputs+o] = state.Share * math.Pow(y[s*outputs+o], out.Wohler)
			sum += damage[s*outputs+o]
		}
		for s := range states.List {
			damage[s*outputs+o] = numeric.Ratio(damage[s*outputs+o], sum)
		}
		means[o] = math.Pow(sum, 1/out.Wohler)
	}
	return means, damage
}

func (b *Binding) newStateSum(states *States, points, y []float64) *StateSum {
	inputs, outputs := len(b.Inputs), len(b.Outputs)
	means, damage := b.powerMeans(states, y)
	sum := &StateSum{Y: means, Outside: make([]StateShare, len(b.Distributed))}
	sum.Examples = make([]Example, len(b.Distributed))
	flags := make([]bool, inputs)
	isOutside := func(i int) bool { return flags[i] }
	var timeBefore float64
	for s, state := range states.List {
		shares := damage[s*outputs:][:outputs]
		x := points[s*inputs:][:inputs]
		if b.Predictor.Domain().Outside(flags, x) && slices.ContainsFunc(b.Distributed, isOutside) {
			// The copy lets the other states' points be freed.
			sum.addOutside(b, b.departure(slices.Clone(x)), state.Share, shares)
		}
		group := min(int((timeBefore+state.Share/2)*StateGroups), StateGroups-1)
		sum.Groups[group].addState(state, shares, y[s*outputs:])
		timeBefore += state.Share
	}
	for _, group := range sum.Groups {
		numeric.Scale(group.Centre.Values, numeric.Ratio(1, group.Centre.Share))
	}
	return sum
}

// addOutside counts a state that lies outside, with its shares of the time and of the damage.
func (s *StateSum) addOutside(b *Binding, d *Departure, time float64, damage []float64) {
	s.AnyOutside.add(time, damage)
	if d.InGap {
		s.InGaps += time
	}
	rise := slices.Clone(damage)
	for o, out := range b.Outputs {
		rise[o] *= d.DamageRise(out.Wohler)
	}
	s.Rise.add(time, rise)
	for k, i := range b.Distributed {
		if d.Outside[i] {
			s.Outside[k].add(time, damage)
			s.Examples[k].Offer(d, time)
		}
	}
}

func (s *StateShare) add(time float64, damage []float64) {
	if s.Damage == nil {
		s.Damage = make([]float64, len(damage))
	}
	s.Time += time
	numeric.AddScaled(s.Damage, 1, damage)
}

// addState leaves Centre's values as a weighted sum.
func (g *StateGroup) addState(state State, damage, y []float64) {
	if g.PerLoad == nil {
		g.PerLoad, g.Centre.Values = make([]float64, len(damage)), make([]float64, len(state.Values))
	}
	g.add(state.Share, damage)
	weight := numeric.Sum(damage)
	g.Centre.Share += weight
	numeric.AddScaled(g.Centre.Values, weight, state.Values)
	for o, share := range damage {
		g.PerLoad[o] += numeric.Ratio(share, y[o])
	}
}
