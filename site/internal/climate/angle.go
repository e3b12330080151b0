package climate

import (
	"math"
	"slices"
)

// DegreesPerRadian converts angles.
const DegreesPerRadian = 180 / math.Pi

// Compass brings an angle in degrees into [0, 360).
func Compass(angle float64) float64 {
	angle -= 360 * math.Floor(angle/360)
	if angle < 360 {
		return angle
	}
	return 0 // a tiny negative angle rounds up to 360
}

// SignedAngle brings an angle in degrees into [-180, 180).
func SignedAngle(angle float64) float64 { return Compass(angle+180) - 180 }

// Midways returns the direction halfway from each of the given ones to the next one clockwise.
func Midways(directions []float64) []float64 {
	sorted := sortedCompass(directions)
	midways := make([]float64, len(sorted))
	for i, direction := range sorted {
		next := sorted[(i+1)%len(sorted)]
		midways[i] = Compass(direction + Compass(next-direction)/2)
	}
	return midways
}

func sortedCompass(directions []float64) []float64 {
	sorted := make([]float64, len(directions))
	for i, direction := range directions {
		sorted[i] = Compass(direction)
	}
	slices.Sort(sorted)
	return sorted
}
