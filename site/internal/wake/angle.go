package wake

import (
	"math"

	"github.com/load-response/lrm/site/internal/climate"
)

// An AngleRange is the range of wake directions, in degrees, that a model was trained on.
type AngleRange struct{ Lo, Hi float64 }

// Widest returns the trained angle that lies farthest from the wake's centre.
func (r AngleRange) Widest() float64 {
	if -r.Lo > r.Hi {
		return max(r.Lo, -180)
	}
	return min(r.Hi, 180)
}

// asTrained writes a signed angle as the training data do: from 0 to 360, with one sign only, or signed.
func (r AngleRange) asTrained(angle float64) float64 {
	switch {
	case r.Hi > 180:
		return climate.Compass(angle)
	case r.Lo >= 0:
		return math.Abs(angle)
	case r.Hi <= 0:
		return -math.Abs(angle)
	}
	return angle
}

// upwind returns the neighbour that the model is given for a direction, or -1.
// That is the nearest whose wake covers the direction. If none does, it is the
// one most in line with the wind, within the trained angles.
func (r AngleRange) upwind(neighbours []Neighbour, direction float64) int {
	const sameAngle = 1e-6 // of neighbours in one line the nearest must win, whatever the rounding
	for i := range neighbours {
		if neighbours[i].covers(direction) {
			return i
		}
	}
	best, least := -1, math.Abs(r.Widest())
	for i, n := range neighbours {
		if angle := math.Abs(climate.SignedAngle(direction - n.bearing)); angle < least-sameAngle {
			best, least = i, angle
		}
	}
	return best
}

// step returns the width in degrees of the steps in which the angle is summed.
// Each step costs an evaluation of the model, so a wide range gets coarser ones.
func (r AngleRange) step() float64 {
	const wide = 60
	if math.Abs(r.Widest()) <= wide {
		return 1
	}
	return 2
}

// stepsAside returns how many steps cover the angles to one side of a neighbour.
func (r AngleRange) stepsAside() int {
	return int(math.Ceil(max(math.Abs(r.Widest()), Width/2) / r.step()))
}

// stepOf returns the index of the step that holds a direction, from 0 to twice stepsAside.
func (r AngleRange) stepOf(direction, bearing float64) int {
	aside := r.stepsAside()
	return min(max(int(math.Floor(climate.SignedAngle(direction-bearing)/r.step()))+aside, 0), 2*aside-1)
}

// stepCentre returns the model's angle for the centre of a step.
func (r AngleRange) stepCentre(step int) float64 {
	return r.asTrained((float64(step-r.stepsAside()) + 0.5) * r.step())
}

// divideByAngle gives each direction to the neighbour upwind, in steps of the angle from that neighbour's bearing.
func (s *sharpWake) divideByAngle(neighbours []Neighbour, angles AngleRange) {
	s.edges = s.edges[:0]
	s.addEdges(neighbours, Width/2)
	s.addEdges(neighbours, math.Abs(angles.Widest()))
	s.addMidways(neighbours)
	s.makeArcs(func(direction float64) int { return angles.upwind(neighbours, direction) })

	stepped := s.stepped[:0]
	for _, a := range s.arcs {
		if a.neighbour < 0 {
			stepped = append(stepped, a)
		} else {
			stepped = a.appendSteps(stepped, neighbours[a.neighbour].bearing, angles.step())
		}
	}
	s.arcs, s.stepped = stepped, s.arcs
}

// addMidways adds an edge halfway from each neighbour's bearing to the next one clockwise.
func (s *sharpWake) addMidways(neighbours []Neighbour) {
	for i := range neighbours {
		next, least := -1, 360.0
		for k := range neighbours {
			if gap := climate.Compass(neighbours[k].bearing - neighbours[i].bearing); gap > 0 && gap < least {
				next, least = k, gap
			}
		}
		if next >= 0 {
			s.edges = append(s.edges, edge{climate.Compass(neighbours[i].bearing + least/2), movedBy(i, next)})
		}
	}
}

// appendSteps cuts the arc at each whole number of steps from a bearing.
func (a arc) appendSteps(dst []arc, bearing, step float64) []arc {
	for k := math.Floor((a.from.direction-bearing)/step) + 1; bearing+k*step < a.to.direction; k++ {
		cut := edge{bearing + k*step, movedBy(a.neighbour, a.neighbour)}
		if cut.direction > a.from.direction {
			dst = append(dst, arc{a.from, cut, a.neighbour})
			a.from = cut
		}
	}
	return append(dst, a)
}
