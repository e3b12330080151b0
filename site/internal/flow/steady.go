package flow

import (
	"math"

	"github.com/load-response/lrm/internal/kernel"
)

// steadyThrust returns each turbine's thrust coefficient if the winds have one speed, and no thrust changes
// with the speed there. Otherwise it returns nil.
func steadyThrust(winds []Wind) (ct []float64) {
	for _, wind := range winds {
		p := wind.Curves[0].pieceAt(wind.Free[0])
		if len(wind.Free) > 1 || p.ct[1] != 0 {
			return nil
		}
		ct = append(ct, p.ct[0])
	}
	return ct
}

// solveSteady is a faster way through a direction with Gaussian wakes, one speed and a constant thrust. No wake then
// waits for another, so the vector loops run over the pairs in place of the speeds. If a wake slows a
// turbine so much that its thrust does change, solveSteady adds nothing and returns false.
func (w *workspace) solveSteady(d *direction, withGradient bool) bool {
	p, n, rotors := &w.pairs, w.pairCount(), w.rotors
	// The pairs' lists serve as scratch space.
	x, y, z, initial, ct := p.shapeByX[:n], p.shapeByY[:n], p.shape[:n], p.loadByX[:n], p.load[:n]
	for rank, t := range w.order {
		rotors[rank].ct = d.steady[t]
	}
	gather(x, y, z, initial, ct, rotors, p.source[:n], p.target)
	kernel.GaussianWakes(x, y, z, initial, ct, w.Expansion, 1/(w.widening*w.widening))
	kernel.Exp(z, z)
	byX, byY, shape, depth := x, y, z, ct

	squares, energy, weights := w.waked, w.byCT, w.weights
	for rank := range squares {
		var sum float64
		for i := w.start[rank]; i < w.start[rank+1]; i++ {
			sum += depth[i] * shape[i]
		}
		squares[rank] = sum
	}
	left := squares
	kernel.RestsOfRoots(left, weights, squares)
	for rank, t := range w.order {
		wind := &d.winds[t]
		speed, slope := wind.Free[0]*left[rank], wind.Free[0]*weights[rank]
		piece := wind.Curves[0].pieceAt(speed)
		if piece.ct[0] != rotors[rank].ct || piece.ct[1] != 0 {
			return false
		}
		hours := w.Turbines[t].Factor * wind.Hours[0]
		power, powerSlope := piece.powerAt(speed - piece.start)
		energy[rank], weights[rank] = hours*power, hours*powerSlope*slope
	}
	for rank, t := range w.order {
		w.energy[t] += energy[rank]
	}
	if withGradient {
		kernel.Mul(byX, byX, shape)
		kernel.Mul(byY, byY, shape)
		for rank, weight := range weights {
			w.scatter(rank, weight, byX, byY)
		}
		w.turnGradient(d)
	}
	return true
}

// gather lists the arguments of [kernel.GaussianWakes].
func gather(x, y, z, initial, ct []float64, rotors []rotor, source, target []int32) {
	n := len(source)
	x, y, z, initial, ct, target = x[:n], y[:n], z[:n], initial[:n], ct[:n], target[:n]
	for i := range source {
		from, to := &rotors[source[i]], &rotors[target[i]]
		dx, dy, dz, radius, thrust := to.x-from.x, to.y-from.y, to.z-from.z, from.radius, from.ct
		x[i], y[i], z[i], initial[i], ct[i] = dx, dy, dz, radius*(1/math.Sqrt2), thrust
	}
}
