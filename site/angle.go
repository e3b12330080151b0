package site

import "math"

const degrees = 180 / math.Pi

// compass brings an angle in degrees into [0, 360).
func compass(angle float64) float64 {
	if angle -= 360 * math.Floor(angle/360); angle < 360 {
		return angle
	}
	return 0
}

// turn brings an angle in degrees into [-180, 180).
func turn(angle float64) float64 { return compass(angle+180) - 180 }
