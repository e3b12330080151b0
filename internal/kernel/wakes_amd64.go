//go:build !purego

package kernel

func vectorWakeSquares(w *Wakes, dst, ct []float64) {
	n := len(w.Source)
	wakeSquaresAVX2(&dst[0], &w.Roots[:n*len(dst)][0], &ct[0],
		&w.Source[0], &w.Load[:n][0], &w.Shape[:n][0], n, len(dst))
}

func vectorWakeSlopes(w *Wakes, byLoad, byShape, byCT, ct, weights []float64) {
	n := len(w.Source)
	wakeSlopesAVX2(&byLoad[:n][0], &byShape[:n][0], &byCT[:len(ct)][0], &ct[0], &weights[0],
		&w.Roots[:n*len(weights)][0], &w.Source[0], &w.Load[:n][0], &w.Shape[:n][0], n, len(weights))
}

func vectorRestOfRoot(rests, slopes, squares []float64) {
	restOfRootAVX2(&rests[0], &slopes[0], &squares[0], len(squares), leastRoot)
}

func vectorGaussianWakes(x, y, z, initial, ct []float64, n int, expansion, narrowing float64) {
	gaussianWakesAVX2(&x[0], &y[0], &z[0], &initial[0], &ct[0], n, expansion, narrowing)
}

func vectorBothAbove(indices, labels []int32, a, b []float64, limitA, limitB float64, label int32) int {
	return bothAboveAVX2(&indices[0], &labels[0], &a[0], &b[0], len(a), limitA, limitB, label)
}
