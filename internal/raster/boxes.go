package raster

import "slices"

// A box holds the cells from one place to another, both included.
type box struct{ from, to place }

func (b box) cells() int {
	cells := 1
	for k := range b.from {
		cells *= b.to[k] - b.from[k] + 1
	}
	return cells
}

// boxes returns the limits of boxes that make up the covered cells. The largest come first, so that most points
// are found after a few.
func (r *raster) boxes() (limits []float64) {
	var all []box
	taken := make([]bool, len(r.covered))
	for c, covered := range r.covered {
		if covered && !taken[c] {
			b := r.grow(r.placeOf(c))
			r.every(b, func(member int) bool {
				taken[member] = true
				return true
			})
			all = append(all, b)
		}
	}
	slices.SortStableFunc(all, func(a, b box) int { return b.cells() - a.cells() })
	for _, b := range all {
		for k, a := range r.axes {
			limits = append(limits, a.cells[b.from[k]].low, a.cells[b.to[k]].high)
		}
	}
	return limits
}

// grow returns a box of covered cells around a place that cannot be made larger.
func (r *raster) grow(p place) box {
	b := box{p, p}
	isCovered := func(k, index int) bool {
		layer := b
		layer.from[k], layer.to[k] = index, index
		return index >= 0 && index < r.sizes[k] && r.every(layer, func(c int) bool { return r.covered[c] })
	}
	for before := (box{from: place{-1}}); b != before; {
		before = b
		for k := range r.axes {
			if isCovered(k, b.to[k]+1) {
				b.to[k]++
			}
			if isCovered(k, b.from[k]-1) {
				b.from[k]--
			}
		}
	}
	return b
}

// every reports whether test holds for each cell of a box.
func (r *raster) every(b box, test func(c int) bool) bool {
	for p := b.from; ; {
		var c int
		for k := range r.axes {
			c += p[k] * r.strides[k]
		}
		if !test(c) {
			return false
		}
		k := 0
		for ; k < maxAxes && p[k] == b.to[k]; k++ {
			p[k] = b.from[k]
		}
		if k == maxAxes {
			return true
		}
		p[k]++
	}
}
