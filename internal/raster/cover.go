package raster

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/load-response/lrm/internal/numeric"
)

// These were chosen on the study in docs/methods/domain.md.
const (
	// A cell with rows covers the ball that reaches this many other such cells. It is one less if there are
	// at most fewCells of them, and few inputs.
	neighbours, fewCells = 4, 40
	// mostRadii limits a ball to so many median ones, so that a stray row does not cover a whole gap.
	mostRadii = 2.5
	// deepRadii is how many radii from every row some part of a gap must be.
	deepRadii = 1.4
	// mostSteps is how many usual steps apart two nodes of a grid may be, and still cover what lies between them.
	mostSteps = 2.5
)

// reaches holds, by the number of axes, the least and the greatest radius of a ball, and the least depth of a gap.
// They are shares of the ranges. Sobol points leave empty stripes among some inputs, which must not count.
var reaches = [maxAxes + 1]struct{ least, most, deep float64 }{
	2: {0.06, 0.3, 0.14},
	3: {0.12, 0.45, 0.25},
	4: {0.25, 0.6, 0.4},
}

// An offset leads from one cell to another, a distance away.
type offset struct {
	by       place
	cells    int
	distance float64
}

// A shape holds what the offsets of a raster depend on.
type shape struct {
	sizes               place
	categories, circles [maxAxes]bool
}

// neighbourhood returns the offsets within reach of a cell, the nearest first. None changes a category.
func (f *Finder) neighbourhood(r *raster) []offset {
	s := shape{sizes: r.sizes}
	for k, a := range r.axes {
		s.categories[k], s.circles[k] = a.kind == category, a.circle
	}
	if offsets, ok := f.neighbourhoods[s]; ok {
		return offsets
	}
	offsets := []offset{{}}
	for k := range r.axes {
		if s.categories[k] {
			continue
		}
		first, last := 1-r.sizes[k], r.sizes[k]-1
		if s.circles[k] {
			first, last = first/2, r.sizes[k]/2
		}
		var wider []offset
		for _, o := range offsets {
			for step := first; step <= last; step++ {
				distance := math.Hypot(o.distance, float64(step)/float64(r.sizes[k]))
				next := offset{by: o.by, cells: o.cells + step*r.strides[k], distance: distance}
				next.by[k] = step
				if next.distance <= reaches[len(r.axes)].most {
					wider = append(wider, next)
				}
			}
		}
		offsets = wider
	}
	slices.SortFunc(offsets, func(a, b offset) int { return cmp.Compare(a.distance, b.distance) })
	if f.neighbourhoods == nil {
		f.neighbourhoods = map[shape][]offset{}
	}
	f.neighbourhoods[s] = offsets
	return offsets
}

// coverNeighbourhoods covers a ball around each cell that has rows. The balls are small where the rows are dense.
// It returns a test of whether a cell lies deep enough beyond them to make a gap.
func (r *raster) coverNeighbourhoods(offsets []offset, strictness float64) (isDeep func(c int) bool) {
	const rounding = 1 + 1e-9 // offsets of one length must count alike
	wanted := neighbours
	if len(r.rows) <= fewCells && strictness == 1 {
		wanted--
	}
	radii := make([]float64, len(r.rows))
	for i, row := range r.rows {
		met := 0
		for other, distance := range r.around(r.cellOf(row), offsets) {
			radii[i] = distance
			if met += min(r.counts[other], 1); met > wanted {
				break
			}
		}
	}
	reach, most := reaches[len(r.axes)], mostRadii*numeric.Median(radii)
	shallow := make([]float64, len(r.counts)) // the radius about each cell with rows
	for i, row := range r.rows {
		c, radius := r.cellOf(row), rounding*max(min(radii[i], most), reach.least)
		shallow[c] = max(deepRadii*radius, strictness*reach.deep)
		for other, distance := range r.around(c, offsets) {
			if distance > radius {
				break
			}
			r.covered[other] = true
		}
	}
	return func(c int) bool {
		for other, distance := range r.around(c, offsets) {
			if distance < shallow[other] {
				return false
			}
		}
		return true
	}
}

// around iterates over the cells that the offsets lead to from a cell, with their distances.
func (r *raster) around(c int, offsets []offset) iter.Seq2[int, float64] {
	return func(yield func(int, float64) bool) {
		p := r.placeOf(c)
		for k := range offsets {
			o := &offsets[k]
			inside := uint(p[0]+o.by[0]) < uint(r.sizes[0]) && uint(p[1]+o.by[1]) < uint(r.sizes[1]) &&
				uint(p[2]+o.by[2]) < uint(r.sizes[2]) && uint(p[3]+o.by[3]) < uint(r.sizes[3])
			other := c + o.cells
			if !inside && r.anyCircle {
				other, inside = r.step(p, o.by)
			}
			if inside && !yield(other, o.distance) {
				return
			}
		}
	}
}

// isGrid reports whether the rows were laid out on the nodes of a grid, so that an empty node is no accident.
func (r *raster) isGrid() bool {
	const (
		nodesPerLevel = 1.5 // scattered points that are repeated at each speed have levels too, but one node on each
		ampleRows     = 6   // at a node; chance then leaves next to none empty
	)
	nodes, rows := len(r.rows), len(r.axes[0].cellOf)
	fewest := rows
	for _, row := range r.rows {
		fewest = min(fewest, r.counts[r.cellOf(row)])
	}
	for _, a := range r.axes {
		if a.kind == scattered || float64(nodes) < nodesPerLevel*float64(len(a.cells)) {
			return false
		}
	}
	equal := fewest*nodes == rows
	return fewest > 1 && (equal || rows >= ampleRows*nodes) || equal && 2*nodes >= len(r.counts)
}

// coverSteps covers the cells between neighbouring rows along each line of a grid, unless they are unusually far apart.
func (r *raster) coverSteps() {
	for k, a := range r.axes {
		otherScattered := func(b *Axis) bool { return b != a && b.kind == scattered }
		if a.kind == category || slices.ContainsFunc(r.axes, otherScattered) {
			continue
		}
		var starts []int
		var steps []float64
		for _, row := range r.rows {
			c := r.cellOf(row)
			for step := 1; a.cellOf[row]+step < r.sizes[k]; step++ {
				if r.counts[c+step*r.strides[k]] > 0 {
					starts, steps = append(starts, c), append(steps, float64(step))
					break
				}
			}
		}
		if steps == nil {
			continue
		}
		most := mostSteps * numeric.Median(steps)
		for i, c := range starts {
			for step := 1; steps[i] <= most && step < int(steps[i]); step++ {
				r.covered[c+step*r.strides[k]] = true
			}
		}
	}
}
