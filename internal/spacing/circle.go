package spacing

import (
	"math"
	"slices"
)

// Wrap adds whole periods to an angle until it lies from the seam up to one period above it.
// An angle that lies there already is returned exactly.
func Wrap(angle, seam, period float64) float64 {
	if angle >= seam && angle < seam+period {
		return angle
	}
	offset := math.Mod(angle-seam, period)
	if offset < 0 {
		offset += period
	}
	if seam+offset >= seam+period { // by rounding
		return seam
	}
	return seam + offset
}

// Seam returns where to cut the circle so that the angles lie in one piece, and whether they go all the way round.
// An arc is cut opposite its middle, and a full circle at 0 or at minus half a period, as its angles were written.
func Seam(angles []float64, period float64) (seam float64, full bool) {
	// The angles stay as they were written, unless they leave out this many times more somewhere else.
	const clearlyWider = 1.5
	least, most := slices.Min(angles), slices.Max(angles)
	arc := cutAtWidestSpace(angles, period)
	open := period - (arc[len(arc)-1] - arc[0])
	switch {
	case closes(arc, open, period):
		if least < -period/4 {
			return -period / 2, true
		}
		return 0, true
	case open <= clearlyWider*(period-(most-least)):
		return least + (most-least)/2 - period/2, false
	}
	middle := Wrap((arc[0]+arc[len(arc)-1])/2, -period/4, period)
	return middle - period/2, false
}

// cutAtWidestSpace returns the angles in ascending order, starting after the widest space between two of them.
func cutAtWidestSpace(angles []float64, period float64) []float64 {
	sorted := make([]float64, len(angles))
	for i, angle := range angles {
		sorted[i] = Wrap(angle, 0, period)
	}
	slices.Sort(sorted)
	first, widest := 0, sorted[0]+period-sorted[len(sorted)-1]
	for i := 1; i < len(sorted); i++ {
		if space := sorted[i] - sorted[i-1]; space > widest {
			first, widest = i, space
		}
	}
	for i := range first {
		sorted[i] += period
	}
	return slices.Concat(sorted[first:], sorted[:first])
}

// closes reports whether the space that an arc leaves open is like those between its own angles.
func closes(arc []float64, open, period float64) bool {
	const (
		mostOpen     = 0.34 // of the circle, so that three even levels close it
		alwaysClosed = 0.03
		widestStep   = 1.5 // times the widest other step of a grid
	)
	if open > mostOpen*period || open < alwaysClosed*period {
		return open < alwaysClosed*period
	}
	if levels := Levels(arc); levels != nil {
		return open <= widestStep*slices.Max(stepsBetween(levels))
	}
	steps := stepsBetween(split(arc, 0))
	if mostlyEqual(steps) {
		return open <= widestStep*slices.Max(steps)
	}
	half := len(steps) / 2
	return !isUnlikely(slices.Concat(steps[half:], []float64{open}, steps[:half]), len(steps)-half)
}
