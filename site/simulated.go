package site

import (
	"math"
	"slices"

	"github.com/load-response/lrm/features"
)

// widestAngle returns the trained wake direction that lies farthest from the wake's centre.
func (r *response) widestAngle() float64 {
	lo, hi := r.trained(features.WakeDirection)
	if -lo > hi {
		return max(lo, -180)
	}
	return min(hi, 180)
}

// trainedAngle states an angle between wind and neighbour as the training data
// do: with a sign, without one, or from 0 to 360.
func (r *response) trainedAngle(angle float64) float64 {
	switch lo, hi := r.trained(features.WakeDirection); {
	case hi > 180:
		return compass(angle)
	case lo >= 0:
		return math.Abs(angle)
	case hi <= 0:
		return -math.Abs(angle)
	}
	return angle
}

// governing returns the neighbour that a model with a wake direction is told
// of: the nearest whose wake covers the direction, or else the one most in
// line with the wind, within the trained angles.
func (r *response) governing(near []neighbour, direction float64) int {
	best, least := covering(near, direction), math.Abs(r.widestAngle())
	if best >= 0 {
		return best
	}
	for i, n := range near {
		// Of neighbours in one line the nearest must win, whatever the rounding.
		if angle := math.Abs(turn(direction - n.bearing)); angle < least-1e-6 {
			best, least = i, angle
		}
	}
	return best
}

// angleStep is the width in degrees of the slices over which a wake direction is summed.
func (r *response) angleStep() float64 {
	if math.Abs(r.widestAngle()) <= 60 {
		return 1
	}
	return 2
}

// divideByAngle gives each direction to its governing neighbour, in slices of
// the angle from that neighbour's bearing.
func (h *horizon) divideByAngle(near []neighbour, r *response) {
	h.edges = h.edges[:0]
	h.addEdges(near, wakeWidth/2)
	h.addEdges(near, math.Abs(r.widestAngle()))
	bearings := make([]float64, len(near))
	for i, n := range near {
		bearings[i] = n.bearing
	}
	slices.Sort(bearings)
	for i, bearing := range bearings {
		h.edges = append(h.edges, edge{compass(bearing + compass(bearings[(i+1)%len(near)]-bearing)/2), -1})
	}
	h.assign(func(direction float64) int { return r.governing(near, direction) })

	var sliced []arc
	step := r.angleStep()
	for _, a := range h.arcs {
		if a.owner >= 0 {
			bearing := near[a.owner].bearing
			for k := math.Floor((a.from.at-bearing)/step) + 1; bearing+k*step < a.to.at; k++ {
				if cut := (edge{bearing + k*step, -1}); cut.at > a.from.at {
					sliced, a.from = append(sliced, arc{a.from, cut, a.owner}), cut
				}
			}
		}
		sliced = append(sliced, a)
	}
	h.arcs = sliced
}

// sliceAngle returns the centre of the slice that holds a direction.
func (r *response) sliceAngle(direction, bearing float64) float64 {
	step := r.angleStep()
	return r.trainedAngle((math.Floor(turn(direction-bearing)/step) + 0.5) * step)
}
