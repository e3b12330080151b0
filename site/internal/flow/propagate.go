package flow

import "github.com/load-response/lrm/internal/kernel"

// setWakes selects the wakes that reach the turbine of a rank, and returns the index of the first.
func (w *workspace) setWakes(wakes *kernel.Wakes, rank int) (first int32) {
	p, from, to := &w.pairs, w.start[rank], w.start[rank+1]
	wakes.Source, wakes.Load, wakes.Shape, wakes.Roots = p.source[from:to], p.load[from:to], p.shape[from:to], w.roots
	if w.keepsRoots {
		wakes.Roots = w.roots[int(from)*w.width:]
	}
	return from
}

// propagate finds the turbines' speeds from upwind to downwind, and adds up their energy.
func (w *workspace) propagate(winds []Wind, withGradient bool) {
	w.keepsRoots = withGradient && w.pairCount()*w.width <= len(w.roots)
	var wakes kernel.Wakes
	for rank, t := range w.order {
		at := rank * w.width
		w.setWakes(&wakes, rank)
		wakes.SumSquares(w.row, w.ct)
		kernel.RestsOfRoots(w.waked[at:], w.row, w.row)
		factor := w.Turbines[t].Factor
		if withGradient {
			w.energy[t] += factor * w.operateWithSlopes(at, &winds[t], factor)
		} else {
			w.energy[t] += factor * w.operate(at, &winds[t])
		}
	}
}

// operate turns the parts of the free speeds that are left, in the row that starts at an index, into speeds.
// It sets the thrust there, and returns the energy.
func (w *workspace) operate(at int, wind *Wind) (energy float64) {
	n := len(wind.Free)
	hours, curves, waked, ct := wind.Hours[:n], wind.Curves[:n], w.waked[at:][:n], w.ct[at:][:n]
	for s, free := range wind.Free {
		speed := free * waked[s]
		p := curves[s].pieceAt(speed)
		u := speed - p.start
		waked[s], ct[s] = speed, p.ct[0]+u*p.ct[1]
		power, _ := p.powerAt(u)
		energy += hours[s] * power
	}
	return energy
}

// operateWithSlopes is like operate, but sets the derivatives by ½ Σ d² in place of the speeds.
// It finds those of the parts that are left in the workspace's row.
func (w *workspace) operateWithSlopes(at int, wind *Wind, factor float64) (energy float64) {
	n := len(wind.Free)
	hours, curves, left, slopes := wind.Hours[:n], wind.Curves[:n], w.waked[at:][:n], w.row[:n]
	ct, ctSlope, weights := w.ct[at:][:n], w.ctSlope[at:][:n], w.weights[at:][:n]
	for s, free := range wind.Free {
		speed, slope := free*left[s], free*slopes[s]
		p := curves[s].pieceAt(speed)
		u := speed - p.start
		ct[s], ctSlope[s] = p.ct[0]+u*p.ct[1], p.ct[1]*slope
		power, powerSlope := p.powerAt(u)
		energy += hours[s] * power
		weights[s] = factor * hours[s] * slope * powerSlope
	}
	return energy
}

// propagateBack finds the derivatives of the energy by each wake's load and shape, from downwind to upwind.
// A turbine's speed counts through its own power, and through its thrust for all that stand behind it.
func (w *workspace) propagateBack() {
	clear(w.byCT)
	var wakes kernel.Wakes
	for rank := len(w.order) - 1; rank >= 0; rank-- {
		first := w.setWakes(&wakes, rank)
		if len(wakes.Source) == 0 {
			continue
		}
		if !w.keepsRoots {
			wakes.SumSquares(w.row, w.ct)
		}
		at := rank * w.width
		weights := w.weights[at:][:w.width]
		kernel.MulAdd(weights, w.byCT[at:], w.ctSlope[at:])
		wakes.Slopes(w.pairs.byLoad[first:], w.pairs.byShape[first:], w.byCT, w.ct, weights)
	}
}
