package kernel

import "math"

// Wakes are those that reach one turbine, at several wind speeds. At speed s, wake p has the deficit
//
//	d = Shape[p] (1 - sqrt(1 - Load[p] ct[Source[p] width + s]))
//
// where ct holds a row of width speeds for each turbine. The caller must make sure that the rows exist,
// and that the roots are above zero.
type Wakes struct {
	Source      []int32
	Load, Shape []float64
}

// WakeLanes is the number that a row's width should be a multiple of. Other widths run in portable Go.
const WakeLanes = 4

// SumSquares sets dst = Σ d² over the wakes. The width is len(dst).
func (w *Wakes) SumSquares(dst, ct []float64) {
	clear(dst)
	for p, source := range w.Source {
		load, shape := w.Load[p], w.Shape[p]
		for s, thrust := range ct[int(source)*len(dst):][:len(dst)] {
			d := shape * (1 - math.Sqrt(1-load*thrust))
			dst[s] += d * d
		}
	}
}

// Slopes differentiates ½ Σ weights·d², summed over the speeds and the wakes. It sets the derivatives by the
// logarithms of each Load and Shape, and adds those by ct to byCT. The width is len(weights).
func (w *Wakes) Slopes(byLoad, byShape, byCT, ct, weights []float64) {
	for p, source := range w.Source {
		load, square := w.Load[p], w.Shape[p]*w.Shape[p]
		start := int(source) * len(weights)
		row, byRow := ct[start:][:len(weights)], byCT[start:][:len(weights)]
		factor := load * square / 2
		var loads, shapes float64
		for s, weight := range weights {
			root := math.Sqrt(1 - load*row[s])
			weighted := weight * (1 - root)
			slope := factor * weighted / root
			shapes += weighted * (1 - root)
			loads += slope * row[s]
			byRow[s] += slope
		}
		byLoad[p], byShape[p] = loads, square*shapes
	}
}
