// Package raster finds the gaps that training rows leave among a few inputs. It divides the inputs into cells, lets
// each row cover the cells around it, and keeps the uncovered regions that are too large for chance.
// docs/methods/domain.md gives the rules and what they find.
package raster

import (
	"math"
	"slices"
)

// maxAxes is the most axes of a raster, and maxCells bounds its size, which only categories can make large.
const (
	maxAxes  = 4
	maxCells = 1 << 16
)

// A place holds an index along each axis.
type place [maxAxes]int

// A raster holds a value for each cell, the first axis running fastest.
type raster struct {
	axes           []*Axis
	sizes, strides place
	anyCircle      bool
	// counts holds the rows in each cell, and rows the first row of each cell that has any.
	counts, rows []int
	covered      []bool
}

// Gaps describe what the rows of some axes leave uncovered.
type Gaps struct {
	// Boxes holds, box after box, a low and a high limit on each axis. Together they are all but the gaps.
	Boxes []float64
	// Centres holds those of the cells in the gaps, one after another.
	Centres []float64
	// Rows holds one row of each cell that has any.
	Rows []int
}

// A Finder finds gaps. It keeps what rasters of one shape share. The zero value is ready to use.
type Finder struct {
	// Inputs is the number of inputs that the axes are chosen from.
	Inputs         int
	neighbourhoods map[shape][]offset
}

// strictness returns the factor on the size and depth that a gap needs. Among many inputs, some sets are covered
// badly by chance, and by Sobol points in particular.
func (f *Finder) strictness() float64 {
	const few, perInput, most = 4, 0.1, 1.5 // chosen on the study
	return min(1+perInput*float64(max(0, f.Inputs-few)), most)
}

// Find returns the gaps among two to four axes, or nil if there is none besides the points that known reports.
func (f *Finder) Find(axes []*Axis, known func(point []float64) bool) *Gaps {
	r := newRaster(axes)
	if r == nil {
		return nil
	}
	least, isDeep := 0.0, func(int) bool { return true }
	if !r.isGrid() {
		least = f.leastLacking(r)
		isDeep = r.coverNeighbourhoods(f.neighbourhood(r), f.strictness())
	}
	r.coverSteps()
	if !r.keepGaps(least, isDeep, known) {
		return nil
	}
	gaps := &Gaps{Boxes: r.boxes(), Rows: r.rows}
	for _, c := range r.open() {
		gaps.Centres = r.appendCentre(gaps.Centres, c)
	}
	return gaps
}

func newRaster(axes []*Axis) *raster {
	r := &raster{axes: axes, sizes: place{1, 1, 1, 1}}
	cells := 1
	for k, a := range axes {
		r.sizes[k], r.strides[k] = len(a.cells), cells
		r.anyCircle = r.anyCircle || a.circle
		if cells *= len(a.cells); cells > maxCells {
			return nil
		}
	}
	r.counts, r.covered = make([]int, cells), make([]bool, cells)
	for row := range axes[0].cellOf {
		c := r.cellOf(row)
		if r.counts[c]++; r.counts[c] == 1 {
			r.rows = append(r.rows, row)
			r.covered[c] = true
		}
	}
	return r
}

func (r *raster) cellOf(row int) (c int) {
	for k, a := range r.axes {
		c += a.cellOf[row] * r.strides[k]
	}
	return c
}

func (r *raster) placeOf(c int) (p place) {
	for k := range r.axes {
		p[k] = c / r.strides[k] % r.sizes[k]
	}
	return p
}

// step returns the cell that lies some steps from a place, if there is one. It goes round circles.
func (r *raster) step(from, by place) (c int, ok bool) {
	for k, a := range r.axes {
		index := from[k] + by[k]
		if a.circle {
			index = (index + r.sizes[k]) % r.sizes[k]
		}
		if index < 0 || index >= r.sizes[k] {
			return 0, false
		}
		c += index * r.strides[k]
	}
	return c, true
}

func (r *raster) appendCentre(dst []float64, c int) []float64 {
	p := r.placeOf(c)
	for k, a := range r.axes {
		dst = append(dst, a.cells[p[k]].centre)
	}
	return dst
}

// leastLacking returns how many rows an uncovered region must lack to be a gap. With ample rows its depth says more.
func (f *Finder) leastLacking(r *raster) float64 {
	const fewRows, ofFew, ofAmple, sharePerStrictness = 100, 4, 2.5, 0.16 // chosen on the study
	least := ofAmple
	if len(r.rows) < fewRows || f.strictness() > 1 {
		least = ofFew
	}
	least *= math.Pow(f.strictness(), float64(len(r.axes)-1))
	if len(r.axes) > 2 {
		// Sobol points in many inputs leave a few percent of some triples empty, however many rows there are.
		least = max(least, sharePerStrictness*(f.strictness()-1)*float64(len(r.axes[0].cellOf)))
	}
	return least
}

// open lists the cells that are not covered.
func (r *raster) open() (cells []int) {
	for c, covered := range r.covered {
		if !covered {
			cells = append(cells, c)
		}
	}
	return cells
}

// lacking returns about how many rows some of so many cells would have in an even design. That is minus the
// logarithm of the probability that random rows all miss them.
func (r *raster) lacking(cells []int, of int) float64 {
	return -float64(len(r.axes[0].cellOf)) * math.Log1p(-float64(len(cells))/float64(of))
}

// keepGaps covers the uncovered regions that are shallow, and reports whether any other lacks more rows than
// least. Cells that are known to be outside stay uncovered, but do not count.
func (r *raster) keepGaps(least float64, isDeep func(c int) bool, known func(point []float64) bool) (found bool) {
	open := r.open()
	if r.lacking(open, len(r.covered)) <= least || !slices.ContainsFunc(open, isDeep) {
		return false
	}
	unknown, possible := make([]bool, len(r.covered)), len(r.covered)
	var point []float64
	for _, c := range open {
		point = r.appendCentre(point[:0], c)
		if unknown[c] = !known(point); !unknown[c] {
			possible--
		}
	}
	for _, c := range open {
		region := r.takeRegion(unknown, c)
		if slices.ContainsFunc(region, isDeep) {
			found = found || r.lacking(region, possible) > least
			continue
		}
		for _, member := range region {
			r.covered[member] = true
		}
	}
	return found
}

// takeRegion returns the marked cells that are connected to a cell, and unmarks them.
func (r *raster) takeRegion(marked []bool, start int) (region []int) {
	var pending []int
	take := func(c int) {
		if marked[c] {
			marked[c] = false
			region, pending = append(region, c), append(pending, c)
		}
	}
	for take(start); len(pending) > 0; {
		p := r.placeOf(pending[0])
		pending = pending[1:]
		for k := range r.axes {
			for _, side := range []int{-1, 1} {
				var by place
				by[k] = side
				if other, ok := r.step(p, by); ok {
					take(other)
				}
			}
		}
	}
	return region
}
