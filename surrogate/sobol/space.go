package sobol

import (
	"slices"

	"github.com/load-response/lrm/features"
)

// A space maps the unit cube onto a training domain, each input given those before it.
type space struct {
	inputs []features.Input
	domain *features.Domain
	// speed is the fixed wind speed, or 0.
	speed float64
}

// fromUnitCube turns row-major points of the unit cube into points of the model.
func (s space) fromUnitCube(points []float64) {
	d := s.domain
	for x := range slices.Chunk(points, len(s.inputs)) {
		speed := s.speed
		if d.Speed >= 0 {
			if speed == 0 {
				low, high := d.Range(d.Speed)
				speed = low + x[d.Speed]*(high-low)
			}
			x[d.Speed] = speed
		}
		for i, in := range s.inputs {
			switch {
			case i == d.Speed:
			case !in.Categorical():
				low, high := s.rangeAt(i, speed)
				x[i] = low + x[i]*(high-low)
			case !slices.Contains(d.Categories, i):
				x[i] = float64(pick(x[i], len(in.Levels)))
			}
		}
		s.pickLevels(x)
	}
}

// rangeAt is the domain's range without its margin.
func (s space) rangeAt(i int, speed float64) (low, high float64) {
	least, most := s.domain.Range(i)
	low, high = s.domain.RangeAt(i, speed)
	return min(max(low, least), most), max(min(high, most), least)
}

func pick(u float64, n int) int { return min(int(u*float64(n)), n-1) }

// pickLevels picks each category's level evenly among those trained with the levels picked before.
func (s space) pickLevels(x []float64) {
	remaining := s.domain.Combinations
	for c, i := range s.domain.Categories {
		var levels []int
		for _, combination := range remaining {
			if !slices.Contains(levels, combination[c]) {
				levels = append(levels, combination[c])
			}
		}
		level := 0
		if len(levels) > 0 {
			level = levels[pick(x[i], len(levels))]
		}
		x[i] = float64(level)
		remaining = slices.DeleteFunc(slices.Clone(remaining), func(combination []int) bool {
			return combination[c] != level
		})
	}
}

// An input depends on the wind speed if, at some speed, its range is below this share of its whole range.
// It is well under 1, because the edges of a random sample vary a little even where its limits do not.
const narrowShare = 0.75

// dependent names the inputs whose trained values depend on the wind speed or on another category.
func (s space) dependent() (names []string) {
	d, combinations := s.domain, 1
	for _, i := range d.Categories {
		combinations = min(combinations*len(s.inputs[i].Levels), len(d.Combinations)+1)
	}
	someUntrained := combinations > len(d.Combinations) && len(d.Categories) > 1
	for i, in := range s.inputs {
		least, most := d.Range(i)
		narrows := func(speed float64) bool {
			low, high := s.rangeAt(i, speed)
			return high-low < narrowShare*(most-least)
		}
		if in.Categorical() && someUntrained || s.speed == 0 && slices.ContainsFunc(d.Knots, narrows) {
			names = append(names, in.Name)
		}
	}
	return names
}
