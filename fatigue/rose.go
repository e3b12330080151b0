package fatigue

import (
	"fmt"
	"math"
)

// Project stores mx·cos(angle) + my·sin(angle) in dst, which it grows if
// necessary, and returns it. That is the bending moment about an axis turned from x
// towards y by the angle, in degrees.
func Project(dst, mx, my []float64, angle float64) []float64 {
	sin, cos := math.Sincos(angle * math.Pi / 180)
	dst = append(dst[:0], mx...)
	for i := range dst {
		dst[i] = dst[i]*cos + my[i]*sin
	}
	return dst
}

// Rose returns the load rose of two perpendicular moments: the cycles of the
// projected moment in each of n directions, 180/n degrees apart and starting
// with mx itself. The other half of the circle has the same ranges.
func Rose(mx, my []float64, n int) ([]Cycles, error) {
	if len(mx) != len(my) {
		return nil, fmt.Errorf("the two moments have %d and %d samples", len(mx), len(my))
	}
	if n < 1 {
		return nil, fmt.Errorf("a rose needs at least one direction, not %d", n)
	}
	rose := make([]Cycles, n)
	var moment []float64
	for i := range rose {
		moment = Project(moment, mx, my, 180*float64(i)/float64(n))
		var err error
		if rose[i], err = Rainflow(nil, moment); err != nil {
			return nil, err
		}
	}
	return rose, nil
}
