package features

import (
	"math"
	"slices"

	"github.com/load-response/lrm/internal/raster"
	"github.com/load-response/lrm/internal/spacing"
)

// searches gives, for sets of two, three and four inputs, the cells along each input and the most inputs that a model
// may have for those sets to be searched. These limits keep the search a small part of training.
var searches = []struct{ size, cells, mostInputs int }{{2, 32, 100}, {3, 12, 16}, {4, 8, 5}}

// A gapSearch holds the training rows while their covers are found.
type gapSearch struct {
	*Domain
	// positions holds a column for each input, as covers hold it.
	positions [][]float64
	// varying lists the inputs that take more than one position.
	varying []int
}

// findCovers looks for gaps in each input, and then among ever more of them.
func (d *Domain) findCovers(rows [][]float64) {
	s := gapSearch{Domain: d}
	for i, b := range d.Bounds {
		positions := make([]float64, len(rows))
		for r, row := range rows {
			positions[r] = b.Band.position(row[i], d.speedOf(row))
		}
		s.positions = append(s.positions, positions)
		if slices.Min(positions) < slices.Max(positions) {
			s.varying = append(s.varying, i)
			s.coverHoles(i)
		}
	}
	finder := raster.Finder{Inputs: len(s.varying)}
	for _, search := range searches {
		if len(s.varying) < search.size || len(s.varying) > search.mostInputs {
			break
		}
		axes := make([]*raster.Axis, len(d.Bounds))
		for _, i := range s.varying {
			axes[i] = s.axis(i, search.cells)
		}
		eachSet(s.varying, nil, search.size, func(inputs []int) { s.coverSet(&finder, axes, inputs) })
	}
}

// eachSet visits every way to add size more of the inputs to those chosen.
func eachSet(inputs, chosen []int, size int, visit func([]int)) {
	if size == 0 {
		visit(slices.Clone(chosen))
		return
	}
	for k, i := range inputs {
		eachSet(inputs[k+1:], append(chosen, i), size-1, visit)
	}
}

// coverHoles adds a cover if input i has holes. A circle that has one is not full, and a band moves its levels.
func (s gapSearch) coverHoles(i int) {
	if slices.Contains(s.Categories, i) || s.Bounds[i].FullCircle() || s.Bounds[i].Band != nil {
		return
	}
	sorted := slices.Sorted(slices.Values(s.positions[i]))
	c := Cover{Inputs: []int{i}, Boxes: []float64{sorted[0]}}
	for _, hole := range spacing.Holes(sorted) {
		c.Boxes = append(c.Boxes, hole.Below+hole.Reach, hole.Above-hole.Reach)
		c.Rows = append(c.Rows, hole.Below, hole.Above)
	}
	if c.Rows != nil {
		c.Boxes = append(c.Boxes, sorted[len(sorted)-1])
		s.Covers = append(s.Covers, c)
	}
}

func (s gapSearch) axis(i, cells int) *raster.Axis {
	switch b := &s.Bounds[i]; {
	case slices.Contains(s.Categories, i):
		return raster.CategoryAxis(s.positions[i])
	case b.Band != nil:
		return raster.NewAxis(s.positions[i], 0, 1, cells, false)
	default:
		return raster.NewAxis(s.positions[i], b.Min, b.Max, cells, b.FullCircle())
	}
}

// coverSet adds a cover if the rows leave a gap among some inputs that the domain does not have yet.
func (s gapSearch) coverSet(finder *raster.Finder, all []*raster.Axis, inputs []int) {
	var axes []*raster.Axis
	for _, i := range inputs {
		// A band already describes how its input goes with the wind speed.
		if s.Bounds[i].Band != nil && slices.Contains(inputs, s.Speed) {
			return
		}
		axes = append(axes, all[i])
	}
	gaps := finder.Find(axes, func(point []float64) bool { return s.excludes(inputs, point) })
	if gaps == nil {
		return
	}
	c := Cover{Inputs: inputs, Boxes: gaps.Boxes}
	var rows []float64
	for _, r := range gaps.Rows {
		for _, i := range inputs {
			rows = append(rows, s.positions[i][r])
		}
	}
	// Only the rows that are the nearest to some part of a gap are kept.
	kept := map[int]bool{}
	for centre := range slices.Chunk(gaps.Centres, len(inputs)) {
		var p coverPoint
		copy(p[:], centre)
		if start, _ := s.nearestRow(inputs, rows, &p); !kept[start] {
			kept[start] = true
			c.Rows = append(c.Rows, rows[start:][:len(inputs)]...)
		}
	}
	s.Covers = append(s.Covers, c)
}

// excludes reports whether the domain so far has no point with these positions of some inputs.
func (s gapSearch) excludes(inputs []int, point []float64) bool {
	for k := range s.Covers {
		c := &s.Covers[k]
		var p coverPoint
		applies := true
		for j, i := range c.Inputs {
			at := slices.Index(inputs, i)
			if applies = at >= 0; !applies {
				break
			}
			p[j] = point[at]
		}
		if applies && !c.holds(&p) {
			return true
		}
	}
	admits := func(speed float64) bool {
		for k, i := range inputs {
			if low, high := s.RangeAt(i, speed); s.Bounds[i].Band == nil && (point[k] < low || point[k] > high) {
				return false
			}
		}
		return true
	}
	if at := slices.Index(inputs, s.Speed); at >= 0 {
		return !admits(point[at])
	}
	return !admits(math.Inf(1)) && !slices.ContainsFunc(s.Knots, admits)
}
