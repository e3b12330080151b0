package flow

import (
	"math"

	"github.com/load-response/lrm/internal/kernel"
)

// leastDeficit is the sum of deficits below which a speed has no derivative: that of a root is infinite at zero.
const leastDeficit = 1e-100

// wakedSpeed returns the speed in wakes whose deficits have a sum of squares, and its derivative by half that sum.
func wakedSpeed(free, squares float64) (speed, slope float64) {
	deficit := math.Sqrt(squares)
	switch {
	case deficit >= 1:
		return 0, 0
	case deficit < leastDeficit:
		return free, 0
	}
	return free * (1 - deficit), -free / deficit
}

// wakesAt returns the wakes that reach the turbine of a rank, and the index of the first.
func (w *workspace) wakesAt(rank int) (wakes kernel.Wakes, first int32) {
	p, from, to := &w.pairs, w.start[rank], w.start[rank+1]
	return kernel.Wakes{Source: p.source[from:to], Load: p.load[from:to], Shape: p.shape[from:to]}, from
}

// propagate finds the turbines' speeds from upwind to downwind, and adds up their energy.
func (w *workspace) propagate(winds []Wind) {
	for rank, t := range w.order {
		wakes, _ := w.wakesAt(rank)
		wakes.SumSquares(w.row, w.ct)

		wind, factor := &winds[t], w.Turbines[t].Factor
		at, n := rank*w.width, len(wind.Free)
		squares, hours, curves := w.row[:n], wind.Hours[:n], wind.Curves[:n]
		waked, ct, ctSlope := w.waked[at:][:n], w.ct[at:][:n], w.ctSlope[at:][:n]
		bySquares, bySpeed := w.bySquares[at:][:n], w.bySpeed[at:][:n]
		var energy float64
		for s, free := range wind.Free {
			speed, slope := wakedSpeed(free, squares[s])
			p := curves[s].pieceAt(speed)
			u := speed - p.start
			waked[s], bySquares[s] = speed, slope
			ct[s], ctSlope[s] = p.ct[0]+u*p.ct[1], p.ct[1]
			energy += hours[s] * p.powerAt(u)
			bySpeed[s] = factor * hours[s] * p.powerSlope(u)
		}
		w.energy[t] += factor * energy
	}
}

// propagateBack finds the derivatives of the energy by each wake's load and shape, from downwind to upwind.
// A turbine's speed counts through its own power, and through its thrust for all that stand behind it.
func (w *workspace) propagateBack() {
	clear(w.byCT)
	weights := w.row
	for rank := len(w.order) - 1; rank >= 0; rank-- {
		wakes, first := w.wakesAt(rank)
		if len(wakes.Source) == 0 {
			continue
		}
		at, n := rank*w.width, len(weights)
		bySpeed, byCT := w.bySpeed[at:][:n], w.byCT[at:][:n]
		ctSlope, bySquares := w.ctSlope[at:][:n], w.bySquares[at:][:n]
		for s := range weights {
			weights[s] = (bySpeed[s] + byCT[s]*ctSlope[s]) * bySquares[s]
		}
		wakes.Slopes(w.pairs.byLoad[first:], w.pairs.byShape[first:], w.byCT, w.ct, weights)
	}
}
