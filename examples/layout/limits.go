package main

import "math"

type point struct{ x, y float64 }

// limits are a convex boundary, listed anticlockwise, and a minimum spacing, in metres.
type limits struct {
	boundary []point
	spacing  float64
}

// margin, in metres, is added to every limit, since a penalty always gives way a little.
const margin = 1.0

// each visits every limit with the metres by which a layout breaks it. Moving
// turbine t along away mends it, and so does moving other, if not -1, the opposite way.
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

// penalty returns stiffness times the squared excesses, in minimum spacings, and adds its gradient to grad unless that is nil.
func (l limits) penalty(grad, xy []float64, stiffness float64) (sum float64) {
	l.each(xy, func(excess float64, t, other int, away point) {
		excess = max(excess+margin, 0) / l.spacing
		if sum += stiffness * excess * excess; grad == nil {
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

// hold reports whether a layout keeps every limit.
func (l limits) hold(xy []float64) bool {
	kept := true
	l.each(xy, func(excess float64, _, _ int, _ point) { kept = kept && excess <= 0 })
	return kept
}
