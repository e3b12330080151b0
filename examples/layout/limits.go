package main

import "math"

type point struct{ x, y float64 }

// limits are a convex boundary, listed anticlockwise, and a minimum spacing, in metres.
type limits struct {
	boundary []point
	spacing  float64
}

// margin, in metres, is added to every limit, since a penalty always allows a small violation.
const margin = 1.0

// each visits every limit with the metres by which a layout violates it. Moving turbine t along away reduces the
// violation. So does moving turbine other the opposite way; other is -1 for a side of the boundary.
func (l limits) each(xy []float64, visit func(excess float64, t, other int, away point)) {
	for t := range len(xy) / 2 {
		x, y := xy[2*t], xy[2*t+1]
		for i, from := range l.boundary {
			to := l.boundary[(i+1)%len(l.boundary)]
			length := math.Hypot(to.x-from.x, to.y-from.y)
			inward := point{(from.y - to.y) / length, (to.x - from.x) / length}
			visit((from.x-x)*inward.x+(from.y-y)*inward.y, t, -1, inward)
		}
		for other := range t {
			dx, dy := x-xy[2*other], y-xy[2*other+1]
			distance := max(math.Hypot(dx, dy), 1e-9)
			visit(l.spacing-distance, t, other, point{dx / distance, dy / distance})
		}
	}
}

// penalty returns stiffness times the sum of the squared violations, measured in minimum spacings. It adds its
// gradient to grad unless that is nil.
func (l limits) penalty(grad, xy []float64, stiffness float64) (sum float64) {
	l.each(xy, func(excess float64, t, other int, away point) {
		excess = max(excess+margin, 0) / l.spacing
		sum += stiffness * excess * excess
		if grad == nil {
			return
		}
		slope := 2 * stiffness * excess / l.spacing
		grad[2*t] -= slope * away.x
		grad[2*t+1] -= slope * away.y
		if other >= 0 {
			grad[2*other] += slope * away.x
			grad[2*other+1] += slope * away.y
		}
	})
	return sum
}

// satisfiedBy reports whether a layout is within every limit.
func (l limits) satisfiedBy(xy []float64) bool {
	kept := true
	l.each(xy, func(excess float64, _, _ int, _ point) { kept = kept && excess <= 0 })
	return kept
}
