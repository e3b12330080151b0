package spacing

import (
	"math"
	"slices"

	"github.com/load-response/lrm/internal/numeric"
)

// A Hole lies between two neighbouring values that are much farther apart than those around them.
type Hole struct {
	Below, Above float64
	// Reach is how far into the hole these two values still count as near.
	Reach float64
}

// These were chosen on the study in docs/methods/domain.md.
const (
	// minHole is the narrowest hole, as a share of the range. A smooth model bridges less.
	minHole = 0.1
	// A step of a grid is a hole if it is holeSteps times the usual one, which takes three missing levels.
	// Two are enough if it is wideHole of the range. A first or last step needs endHoleSteps, since grids often
	// end with a far level.
	holeSteps, wideHoleSteps, endHoleSteps = 3.5, 2.75, 4.5
	wideHole                               = 0.25
	// minMissingRows is how many rows a hole must lack, where the levels have unequal numbers of rows.
	minMissingRows = 8
	// sideSteps is the number of steps on each side of a space that give the density of scattered values there.
	sideSteps = 12
	// holeChance is about the share of random samples that have a space as unusual as a hole.
	holeChance = 0.005
)

// Holes returns the holes among ascending values.
func Holes(sorted []float64) (holes []Hole) {
	levels := Levels(sorted)
	if levels == nil {
		levels = clusters(sorted)
	}
	onGrid := levels != nil
	if !onGrid {
		levels = split(sorted, 0)
	}
	steps := stepsBetween(levels)
	onGrid = onGrid || mostlyEqual(steps)
	span := sorted[len(sorted)-1] - sorted[0]
	for i, space := range spacesBetween(levels) {
		if space < minHole*span {
			continue
		}
		var reach float64
		var isHole bool
		if onGrid {
			usual := usualStep(steps, i)
			reach, isHole = usual/2, isGridHole(levels, i, (space+min(usual, steps[i]-space))/usual, space/span)
		} else {
			reach, isHole = 2*meanStep(steps, i), isUnlikely(steps, i) && !isThinTail(levels, i, space/span)
		}
		if isHole {
			holes = append(holes, Hole{Below: levels[i].High, Above: levels[i+1].Low, Reach: min(reach, space/4)})
		}
	}
	return holes
}

// clusters recognises an uneven grid whose closest levels are jittered into one another. It returns nil for others.
func clusters(sorted []float64) []Level {
	const (
		apart          = 6 // mean spaces; one in 400 spaces between random values is wider
		fewest, filled = 4, 3
	)
	groups := split(sorted, apart*(sorted[len(sorted)-1]-sorted[0])/float64(len(sorted)))
	if len(groups) < fewest || slices.ContainsFunc(groups, func(l Level) bool { return l.Count < filled }) {
		return nil
	}
	return groups
}

// mostlyEqual recognises a grid that has one row at each level.
func mostlyEqual(steps []float64) bool {
	const tolerance, share = 0.02, 0.7
	median, equal := numeric.Median(steps), 0.0
	for _, step := range steps {
		if math.Abs(step-median) <= tolerance*median {
			equal++
		}
	}
	return equal >= share*float64(len(steps))
}

// usualStep returns what step i of a grid would be, judged by the others. Steps that grow towards it may go on growing.
func usualStep(steps []float64, i int) float64 {
	if len(steps) == 1 {
		return steps[0]
	}
	usual := numeric.Median(slices.Delete(slices.Clone(steps), i, i+1))
	for _, side := range []int{-1, 1} {
		next, beyond := i+side, i+2*side
		if next < 0 || next >= len(steps) {
			continue
		}
		usual = max(usual, steps[next])
		if beyond >= 0 && beyond < len(steps) {
			usual = max(usual, steps[next]*steps[next]/steps[beyond])
		}
	}
	return usual
}

// isGridHole judges the step after level i, which is a number of usual steps long and a share of the range.
func isGridHole(levels []Level, i int, steps, share float64) bool {
	const fewestForEnd = 5 // levels; fewer cannot show what a usual step is
	rows, equal := 0, true
	for _, l := range levels {
		rows += l.Count
		equal = equal && l.Count == levels[0].Count
	}
	if !equal && (steps-1)*float64(rows)/float64(len(levels)) < minMissingRows {
		return false
	}
	if i == 0 || i == len(levels)-2 {
		return len(levels) >= fewestForEnd && steps > endHoleSteps
	}
	return steps > holeSteps || steps > wideHoleSteps && share > wideHole
}

// isThinTail reports whether the space after value i, a share of the range, may only be where a skewed sample thins
// out. Such a space is narrow, or is ordinary among the logarithms.
func isThinTail(values []Level, i int, share float64) bool {
	const tailValues, narrow = 3, 0.25
	if min(i+1, len(values)-1-i) > tailValues {
		return false
	}
	if share < narrow || values[0].Low <= 0 {
		return share < narrow
	}
	ratios := make([]float64, len(values)-1)
	for k := range ratios {
		ratios[k] = math.Log(values[k+1].Low / values[k].Low)
	}
	return !isUnlikely(ratios, i)
}

func sidesOf(steps []float64, i int) (before, after []float64) {
	return steps[max(0, i-sideSteps):i], steps[i+1 : min(len(steps), i+1+sideSteps)]
}

// meanStep returns the mean of the steps around step i. Where one side is sparser, that side counts.
func meanStep(steps []float64, i int) float64 {
	before, after := sidesOf(steps, i)
	mean := numeric.Ratio(numeric.Sum(before)+numeric.Sum(after), float64(len(before)+len(after)))
	for _, side := range [][]float64{before, after} {
		if len(side) == sideSteps {
			mean = max(mean, numeric.Sum(side)/sideSteps)
		}
	}
	return mean
}

// isUnlikely reports whether step i is too long for random values. A step exceeds t times the mean of m others
// with the probability (1 + t/m)^-m.
func isUnlikely(steps []float64, i int) bool {
	before, after := sidesOf(steps, i)
	m := float64(len(before) + len(after))
	return m > 0 && float64(len(steps))*math.Pow(1+steps[i]/meanStep(steps, i)/m, -m) < holeChance
}
