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
	// Roots has room for a row for each wake. SumSquares keeps the roots there for Slopes.
	Roots []float64
}

// WakeLanes is the number that the length of a row, or of a list for [BothAbove], should be a multiple of.
// Other lengths run in portable Go. The loops in this file use AVX2 on a processor with AVX-512 too.
const WakeLanes = 4

// SumSquares sets dst = Σ d² over the wakes. The width is len(dst).
func (w *Wakes) SumSquares(dst, ct []float64) {
	clear(dst)
	if fillsLanes(len(dst)) && len(w.Source) > 0 {
		vectorWakeSquares(w, dst, ct)
		return
	}
	for p, source := range w.Source {
		load, shape := w.Load[p], w.Shape[p]
		roots := w.Roots[p*len(dst):][:len(dst)]
		for s, thrust := range ct[int(source)*len(dst):][:len(dst)] {
			roots[s] = math.Sqrt(1 - load*thrust)
			d := shape * (1 - roots[s])
			dst[s] += d * d
		}
	}
}

// Slopes differentiates ½ Σ weights·d², summed over the speeds and the wakes. It sets the derivatives by the
// logarithms of each Load and Shape, and adds those by ct to byCT. The width is len(weights).
func (w *Wakes) Slopes(byLoad, byShape, byCT, ct, weights []float64) {
	if fillsLanes(len(weights)) && len(w.Source) > 0 {
		vectorWakeSlopes(w, byLoad, byShape, byCT, ct, weights)
		return
	}
	for p, source := range w.Source {
		load, square := w.Load[p], w.Shape[p]*w.Shape[p]
		start := int(source) * len(weights)
		row, byRow := ct[start:][:len(weights)], byCT[start:][:len(weights)]
		factor := load * square / 2
		var loads, shapes float64
		for s, root := range w.Roots[p*len(weights):][:len(weights)] {
			weighted := weights[s] * (1 - root)
			slope := factor * weighted / root
			shapes += weighted * (1 - root)
			loads += slope * row[s]
			byRow[s] += slope
		}
		byLoad[p], byShape[p] = loads, square*shapes
	}
}

// leastRoot keeps the slope of a root finite at zero.
const leastRoot = 1e-100

func restOfRoot(square float64) (rest, slope float64) {
	root := math.Sqrt(square)
	if root >= 1 {
		return 0, 0
	}
	if root < leastRoot {
		root = leastRoot
	}
	return 1 - root, -1 / root
}

// RestsOfRoots sets rests = max(0, 1 - sqrt(squares)), and slopes to their derivatives by half the squares.
// Either may be the squares themselves.
func RestsOfRoots(rests, slopes, squares []float64) {
	rests, slopes = rests[:len(squares)], slopes[:len(squares)]
	if fillsLanes(len(squares)) {
		vectorRestOfRoot(rests, slopes, squares)
		return
	}
	for i, square := range squares {
		rests[i], slopes[i] = restOfRoot(square)
	}
}

// fillsLanes reports whether the assembly can take a length.
func fillsLanes(n int) bool { return active != Portable && n > 0 && n%WakeLanes == 0 }

// GaussianWakes works in place on wakes at one speed. Each has the deficit d, with
//
//	σ = expansion x + initial
//	d² = (1 - sqrt(1 - ct initial² / σ²))² exp(-narrowing (y² + z²) / σ²)
//
// It replaces z by the exponent, and ct by the factor before the exponential. It replaces x and y by
// the derivatives of ½ d² by them, each divided by the exponential.
func GaussianWakes(x, y, z, initial, ct []float64, expansion, narrowing float64) {
	n, done := len(x), 0
	y, z, initial, ct = y[:n], z[:n], initial[:n], ct[:n]
	if whole := n - n%WakeLanes; fillsLanes(whole) {
		vectorGaussianWakes(x, y, z, initial, ct, whole, expansion, narrowing)
		done = whole
	}
	for i := done; i < n; i++ {
		perSigma := 1 / (expansion*x[i] + initial[i])
		load := (initial[i] * perSigma) * (initial[i] * perSigma) * ct[i]
		root := math.Sqrt(1 - load)
		steepness := -narrowing * perSigma * perSigma
		z[i] = steepness * (y[i]*y[i] + z[i]*z[i])
		ct[i] = (1 - root) * (1 - root)
		y[i] *= steepness * ct[i]
		x[i] = -expansion * perSigma * ((1-root)*load/root + ct[i]*z[i])
	}
}

// BothAbove lists, in ascending order, the indices at which a is above limitA and b is above limitB, and returns
// their count. It writes label to labels for each. Both lists need room for len(a), and may be overwritten up to there.
func BothAbove(indices, labels []int32, a, b []float64, limitA, limitB float64, label int32) (count int) {
	indices, labels, b = indices[:len(a)], labels[:len(a)], b[:len(a)]
	if fillsLanes(len(a)) {
		return vectorBothAbove(indices, labels, a, b, limitA, limitB, label)
	}
	for i := range a {
		indices[count], labels[count] = int32(i), label
		// Sign bits avoid a branch that no processor could predict.
		count += int(math.Float64bits(limitA-a[i]) & math.Float64bits(limitB-b[i]) >> 63)
	}
	return count
}
