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
	for rank, t := range w.order {
		rotors[rank].ct = d.steady[t]
	}
	source, target := p.source[:n], p.target[:n]
	// The pairs' lists serve as scratch space.
	x, y, z, initial, ct := p.shapeByX[:n], p.shapeByY[:n], p.shape[:n], p.loadByX[:n], p.load[:n]
	for i := range source {
		from, to := &rotors[source[i]], &rotors[target[i]]
		x[i], y[i], z[i] = to.x-from.x, to.y-from.y, to.z-from.z
		initial[i], ct[i] = from.radius*(1/math.Sqrt2), from.ct
	}
	kernel.GaussianWakes(x, y, z, initial, ct, w.Expansion, 1/(w.widening*w.widening))
	kernel.Exp(z, z)
	byX, byY, shape, depth := x, y, z, ct

	squares, energy, weights := w.waked, w.bySpeed, w.bySquares
	clear(squares)
	for i, to := range target {
		squares[to] += depth[i] * shape[i]
	}
	for rank, t := range w.order {
		wind := &d.winds[t]
		speed, slope := wakedSpeed(wind.Free[0], squares[rank])
		piece := wind.Curves[0].pieceAt(speed)
		if piece.ct != [2]float64{rotors[rank].ct, 0} {
			return false
		}
		hours, u := w.Turbines[t].Factor*wind.Hours[0], speed-piece.start
		energy[rank], weights[rank] = hours*piece.powerAt(u), hours*piece.powerSlope(u)*slope
	}
	for rank, t := range w.order {
		w.energy[t] += energy[rank]
	}
	if withGradient {
		for i, to := range target {
			weight := weights[to] * shape[i]
			addOpposite(&rotors[source[i]], &rotors[to], weight*byX[i], weight*byY[i])
		}
		w.turnGradient(d)
	}
	return true
}
