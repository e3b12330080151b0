// Package spacing describes how the training values of one input are spread: on levels or scattered, with holes, or
// around a circle. docs/methods/domain.md gives the rules and what they find.
package spacing

import "slices"

// A Level is one node of a grid. Its values differ if they were jittered, as realised wind speeds are.
type Level struct {
	Low, High float64
	Count     int
}

// Centre returns the middle of the level's values.
func (l Level) Centre() float64 { return l.Low + (l.High-l.Low)/2 }

// maxLevels is the most levels that count as a grid.
const maxLevels = 128

// maxJitter returns the widest that any of so many levels may be, as a share of the narrowest space between two.
// It is less for few levels, since scattered values with a hole also form two groups, and for few values to a level.
func maxJitter(levels, values int) float64 {
	switch {
	case levels == 2:
		return 0.04
	case levels == 3:
		return 0.5
	case levels >= 12 && values >= 6*levels:
		return 3
	}
	return 0.8
}

// Levels returns the fewest levels that ascending values lie on, with two or more values to a level on average.
// It returns nil for scattered values.
func Levels(sorted []float64) []Level {
	const clearlyNarrower = 0.7 // the spaces within levels, as a share of those between them
	exact := split(sorted, 0)
	if len(exact) == 1 {
		return exact
	}
	spaces := append(spacesBetween(exact), 0)
	slices.Sort(spaces)
	slices.Reverse(spaces)
	for count := 2; count <= min(len(exact), maxLevels, len(sorted)/2); count++ {
		widest := maxJitter(count, len(sorted)) * spaces[count-2]
		if spaces[count-1] > min(widest, clearlyNarrower*spaces[count-2]) {
			continue
		}
		levels := split(sorted, spaces[count-1])
		if !slices.ContainsFunc(levels, func(l Level) bool { return l.High-l.Low > widest }) {
			return levels
		}
	}
	return nil
}

// split starts a new level wherever ascending values are more than a space apart.
func split(sorted []float64, space float64) (levels []Level) {
	for i, v := range sorted {
		if i == 0 || v-sorted[i-1] > space {
			levels = append(levels, Level{Low: v})
		}
		last := &levels[len(levels)-1]
		last.High = v
		last.Count++
	}
	return levels
}

func spacesBetween(levels []Level) (spaces []float64) {
	for i := 1; i < len(levels); i++ {
		spaces = append(spaces, levels[i].Low-levels[i-1].High)
	}
	return spaces
}

// stepsBetween returns the distances from centre to centre.
func stepsBetween(levels []Level) (steps []float64) {
	for i := 1; i < len(levels); i++ {
		steps = append(steps, levels[i].Centre()-levels[i-1].Centre())
	}
	return steps
}
