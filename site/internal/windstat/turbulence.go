package windstat

import (
	"slices"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/plant"
)

// heldBins is how many of the last bins with data give the value above them: one alone may hold a single record.
const heldBins = 3

// Filled makes a field of turbulence statistics in which zero marks an empty
// bin. A sector's empty bin takes the value for all directions. An empty bin
// of those is interpolated, or past the last holds the mean of the last few.
// all may be nil, and so may bySector. The field is zero if no bin has a value.
func Filled(directions, speeds, all []float64, bySector [][]float64) plant.Field {
	merged := make([]float64, len(speeds))
	copy(merged, all)
	var known plant.Field
	for bin, v := range merged {
		if v <= 0 {
			sum, n := 0.0, 0.0
			for _, row := range bySector {
				if row[bin] > 0 {
					sum, n = sum+row[bin], n+1
				}
			}
			v = sum / max(n, 1)
		}
		if v > 0 {
			known.Speed, known.Value = append(known.Speed, speeds[bin]), append(known.Value, v)
		}
	}
	if known.IsZero() {
		return known
	}
	last := known.Value[max(len(known.Value)-heldBins, 0):]
	for bin, speed := range speeds {
		if merged[bin] = known.At(0, speed); speed > known.Speed[len(known.Speed)-1] {
			merged[bin] = numeric.Sum(last) / float64(len(last))
		}
	}
	if !slices.ContainsFunc(bySector, func(row []float64) bool { return slices.Max(row) > 0 }) {
		return plant.Field{Speed: speeds, Value: merged}
	}
	field := plant.Field{Direction: directions, Speed: speeds}
	for _, row := range bySector {
		for bin, v := range row {
			if v <= 0 {
				v = merged[bin]
			}
			field.Value = append(field.Value, v)
		}
	}
	return field
}
