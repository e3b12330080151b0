package raster

import (
	"math"
	"slices"
	"sort"

	"github.com/load-response/lrm/internal/spacing"
)

// A kind says what the cells of an axis are.
type kind int

const (
	scattered kind = iota // equal parts of the range
	grid                  // the levels of a number
	category              // levels that are not near each other
)

// An Axis divides one input into cells.
type Axis struct {
	kind   kind
	circle bool
	cells  []cell
	// cellOf holds the cell of each row.
	cellOf []int
}

// A cell stands for the values from low to high.
type cell struct{ low, centre, high float64 }

// levelReach is the share of the way to the next level that a level stands for. It is more than half, so that a
// point midway between two levels needs only one of them.
const levelReach = 0.75

// NewAxis divides the rows' values, which lie from low to high, into their levels, or else into so many equal cells.
// It leaves out the empty ones, which belong to no gap among several inputs. On a circle, low and high are one place.
func NewAxis(values []float64, low, high float64, cells int, circle bool) *Axis {
	sorted := slices.Sorted(slices.Values(values))
	a := &Axis{kind: grid, circle: circle}
	levels := spacing.Levels(sorted)
	if len(levels) < 2 {
		a.kind, levels = scattered, equalParts(sorted, low, (high-low)/float64(cells), cells)
	}
	levels = joinLevels(levels, (len(levels)+2*cells-1)/(2*cells))
	a.cellOf = levelsOf(values, levels)
	last := len(levels) - 1
	for k, l := range levels {
		c := cell{low: low, centre: l.Centre(), high: high}
		if circle {
			reach := levelReach * (high - low - (levels[last].High - levels[0].Low))
			c.low, c.high = l.Low-reach, l.High+reach
		}
		if k > 0 {
			c.low = l.Low - levelReach*(l.Low-levels[k-1].High)
		}
		if k < last {
			c.high = l.High + levelReach*(levels[k+1].Low-l.High)
		}
		a.cells = append(a.cells, c.rounded(high-low))
	}
	return a
}

// equalParts returns the values in each of so many parts of a width. It joins those that have under thinShare of
// their share, since a thin tail of one input would look like a gap with each of the others.
func equalParts(sorted []float64, low, width float64, parts int) (levels []spacing.Level) {
	const thinShare = 0.4
	before := -1
	thin := thinShare * float64(len(sorted)) / float64(parts)
	for _, v := range sorted {
		part := min(int((v-low)/width), parts-1)
		if levels == nil || part != before && float64(levels[len(levels)-1].Count) >= thin {
			levels = append(levels, spacing.Level{Low: v})
		}
		last := &levels[len(levels)-1]
		last.High, before = v, part
		last.Count++
	}
	return levels
}

// CategoryAxis has a cell for each distinct value.
func CategoryAxis(values []float64) *Axis {
	a := &Axis{kind: category}
	var levels []spacing.Level
	for _, v := range slices.Compact(slices.Sorted(slices.Values(values))) {
		levels = append(levels, spacing.Level{Low: v, High: v})
		a.cells = append(a.cells, cell{low: v, centre: v, high: v})
	}
	a.cellOf = levelsOf(values, levels)
	return a
}

// joinLevels makes one level of every so many.
func joinLevels(levels []spacing.Level, count int) (joined []spacing.Level) {
	for group := range slices.Chunk(levels, count) {
		joined = append(joined, spacing.Level{Low: group[0].Low, High: group[len(group)-1].High})
	}
	return joined
}

func levelsOf(values []float64, levels []spacing.Level) []int {
	indices := make([]int, len(values))
	for r, v := range values {
		indices[r] = sort.Search(len(levels)-1, func(k int) bool { return v <= levels[k].High })
	}
	return indices
}

// rounded widens the cell to limits with few digits, at most a thousandth of a span away. That keeps files small.
func (c cell) rounded(span float64) cell {
	perUnit := math.Pow(10, math.Ceil(3-math.Log10(span)))
	if low, high := math.Ceil(c.low*perUnit-1)/perUnit, math.Floor(c.high*perUnit+1)/perUnit; low < high {
		c.low, c.high = min(c.low, low), max(c.high, high)
	}
	return c
}
