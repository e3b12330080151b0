package surface

import "github.com/load-response/lrm/internal/kernel"

// cachedValues is how many kernel values are made at a time, to stay in the L1 cache.
const cachedValues = 32 * BlockWidth

// Distances gives |scales (z - c)|² for many centres c as one matrix product:
// |scales c|², plus c times -2 scales² z, plus 1 times |scales z|².
type Distances struct {
	scales []float64
	// centres has a row per feature, then a row of ones. Any scales can share it.
	centres kernel.Matrix[float64]
	// offsets are |scales c|².
	offsets, offsetsPlusOne []float64
}

// NewDistances prepares for the centres, which have a row per feature.
func NewDistances(centres kernel.Matrix[float64], scales []float64) Distances {
	// Whole cache lines for each row keep the vector loads from straddling two.
	features := centres.Rows
	n := centres.Cols
	stride := (centres.Cols + 7) / 8 * 8
	padded := kernel.Rows(make([]float64, (features+1)*stride), features+1, stride)
	d := Distances{centres: padded.Slice(0, features+1, 0, n)}
	for j := range features {
		copy(d.centres.Row(j), centres.Row(j))
	}
	fill(d.centres.Row(features), 1)
	return d.rescaled(scales)
}

func (d Distances) rescaled(scales []float64) Distances {
	d.scales = scales
	d.offsets = make([]float64, d.centres.Cols)
	d.offsetsPlusOne = make([]float64, d.centres.Cols)
	for j, s := range scales {
		for c, v := range d.centres.Row(j) {
			d.offsets[c] += s * s * v * v
		}
	}
	for c, offset := range d.offsets {
		d.offsetsPlusOne[c] = 1 + offset
	}
	return d
}

// extend sets the points' side of the product: a row -2 scale² z for each feature, and then the row |scales z|².
func (d *Distances) extend(extended []float64, z kernel.Matrix[float64]) {
	w := z.Cols
	norms := extended[len(d.scales)*w:][:w]
	clear(norms)
	for j, s := range d.scales {
		row := extended[j*w:][:w]
		for p, v := range z.Data[j*z.RowStep:][:w] {
			row[p] = -2 * s * s * v
			norms[p] += s * s * v * v
		}
	}
}

// measure sets dst to offsets plus the product of the centres with a block that extend has set. dst gets a row for
// each centre in [from, to).
func (d *Distances) measure(dst, offsets, extended []float64, from, to, w int) {
	apply(dst[:(to-from)*w], offsets[from:to], extended, d.centres.Data[from:], d.centres.RowStep, w)
}

// Correlation sets dst, a row per centre, to 1 / (1 + distance²) at the points z, a column each.
func (d *Distances) Correlation(dst []float64, z kernel.Matrix[float64]) kernel.Matrix[float64] {
	w := z.Cols
	n := len(d.offsets)
	if w == 0 {
		return kernel.Rows(dst, n, 0)
	}
	extended := make([]float64, (z.Rows+1)*w)
	d.extend(extended, z)
	step := max(4, cachedValues/w/4*4)
	for from := 0; from < n; from += step {
		to := min(from+step, n)
		d.measure(dst[from*w:], d.offsetsPlusOne, extended, from, to, w)
		kernel.Reciprocal(dst[from*w:to*w], dst[from*w:])
	}
	return kernel.Rows(dst, n, w)
}
