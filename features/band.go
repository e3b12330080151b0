package features

import (
	"slices"

	"github.com/load-response/lrm/internal/spacing"
)

// A Band gives the least and the greatest level of an input whose levels move with the wind speed, as those of sigma
// do on a grid of turbulence classes. Covers hold such an input as a share of the way from Low to High.
type Band struct {
	Speed []float64 `json:"speed"`
	Low   []float64 `json:"low"`
	High  []float64 `json:"high"`
}

func (b *Band) at(speed float64) (low, high float64) { return limitsAt(b.Speed, b.Low, b.High, speed) }

// position returns a value as covers hold it. The band may be nil.
func (b *Band) position(value, speed float64) float64 {
	if b == nil {
		return value
	}
	low, high := b.at(speed)
	if high <= low {
		return 0.5
	}
	return min(max((value-low)/(high-low), 0), 1)
}

// valueAt is the inverse of position.
func (b *Band) valueAt(position, speed float64) float64 {
	if b == nil {
		return position
	}
	low, high := b.at(speed)
	return low + position*(high-low)
}

func (b *Band) valid() bool {
	return len(b.Speed) > 0 && len(b.Low) == len(b.Speed) && len(b.High) == len(b.Speed) && slices.IsSorted(b.Speed)
}

// findBand returns the band of an input that has a few levels at each wind speed and others at the next, or else nil.
// alone says that the speed is the only other input.
func findBand(speeds, values, knots []float64, windows []window, gridded, alone bool) *Band {
	const (
		moving     = 1.5 // times more levels in all than at one speed
		mostLevels = 8   // where the speeds are scattered
	)
	if 2*len(windows) > len(values) {
		return nil
	}
	band := &Band{Speed: knots}
	var most, total int
	for k, w := range windows {
		own := values[w.from:w.to]
		low, high := slices.Min(own), slices.Max(own)
		if !gridded {
			low, _ = supportLine(speeds[w.from:w.to], own, knots[k], -1)
			high, _ = supportLine(speeds[w.from:w.to], own, knots[k], 1)
		}
		band.Low, band.High = append(band.Low, low), append(band.High, high)
		levels := countLevels(own)
		most, total = max(most, levels), total+levels
	}
	repeated := gridded && 2*total <= len(values)
	if !gridded {
		most = min(most, mostLevels)
	}
	positions := make([]float64, len(values))
	for r, v := range values {
		positions[r] = band.position(v, speeds[r])
	}
	// Any two values at a speed line up with those at the next, so that shows nothing unless they are the whole grid.
	linedUp := (len(values) > 2*len(windows) || alone) && countLevels(positions) <= most
	if float64(countLevels(values)) <= moving*float64(most) || !repeated && !linedUp {
		return nil
	}
	return band
}

// countLevels counts jittered values as one level, and each scattered value as one.
func countLevels(values []float64) int {
	if levels := spacing.Levels(slices.Sorted(slices.Values(values))); levels != nil {
		return len(levels)
	}
	return countDistinct(values)
}
