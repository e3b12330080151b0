package flow

import (
	"math"

	"github.com/load-response/lrm/internal/kernel"
)

const (
	// gaussianReach is the distance from its axis, in σ, at which a Gaussian wake ends.
	// It has fallen to 1.5e-8 of its depth there.
	gaussianReach = 6
	// abreast is the distance downwind, in metres, up to which two turbines stand side by side.
	// Without it, rounding would decide which of them is in the other's wake.
	abreast = 1e-6
)

// findWakes sorts the turbines for direction d, and lists the wakes that reach each.
func (w *workspace) findWakes(d int) {
	w.sortDownwind(d)
	if reach := gaussianReach * w.widening; w.Deficit == Gaussian {
		w.findPairs(reach*w.Expansion, reach/math.Sqrt2, 0)
	} else {
		w.findPairs(w.widening*w.Expansion, w.widening, 1)
	}
}

// shapeWakes gives the listed wakes their loads and shapes.
func (w *workspace) shapeWakes() {
	if w.Deficit == Gaussian {
		w.shapeGaussian()
	} else {
		w.shapeJensen()
	}
}

func (w *workspace) sortDownwind(d int) {
	sin, cos := w.directions[d].sin, w.directions[d].cos
	xy, downwind := w.xy, w.downwind
	for t := range downwind {
		downwind[t] = -xy[2*t]*sin - xy[2*t+1]*cos
	}
	if w.orders[d] == nil {
		w.orders[d] = make([]int32, len(downwind))
		for t := range downwind {
			w.orders[d][t] = int32(t)
		}
		copy(w.orders[d], w.order)
	}
	order := w.orders[d]
	// Ties go by index, so that the result does not depend on the order of an earlier call.
	for i, t := range order {
		x := downwind[t]
		for ; i > 0 && (downwind[order[i-1]] > x || downwind[order[i-1]] == x && order[i-1] > t); i-- {
			order[i] = order[i-1]
		}
		order[i] = t
	}
	w.order = order
	for rank, t := range order {
		turbine := &w.Turbines[t]
		r := &w.rotors[rank]
		r.x, r.y, r.z, r.radius = downwind[t], xy[2*t]*cos-xy[2*t+1]*sin, turbine.HubHeight, turbine.Diameter/2
		r.byX, r.byY = 0, 0
	}
}

// findPairs lists the turbines that stand in each other's wedge:
//
//	|Δy| < spread Δx + ofSource R_source + ofTarget R_target
//
// Each side of the wedge compares a number of the source with one of the target.
func (w *workspace) findPairs(spread, ofSource, ofTarget float64) {
	p := &w.pairs
	// This keeps out the turbines that are not upwind, and only pad the list.
	for i := range w.left {
		w.left[i] = -math.MaxFloat64
	}
	count, upwind := 0, 0
	for rank := range w.rotors {
		to := &w.rotors[rank]
		for ; w.rotors[upwind].x < to.x-abreast; upwind++ {
			from := &w.rotors[upwind]
			edge := ofSource*from.radius - spread*from.x
			w.left[upwind], w.right[upwind] = edge+from.y, edge-from.y
		}
		if count+len(w.left) > len(p.source) {
			p.grow(2 * len(p.source))
		}
		edge := -ofTarget*to.radius - spread*to.x
		count += kernel.BothAbove(p.source[count:], p.target[count:], w.left[:padded(upwind)], w.right,
			edge+to.y, edge-to.y, int32(rank))
		w.start[rank+1] = int32(count)
	}
}

func padded(n int) int { return (n + kernel.WakeLanes - 1) / kernel.WakeLanes * kernel.WakeLanes }

func (w *workspace) pairCount() int { return int(w.start[len(w.rotors)]) }

func (w *workspace) shapeGaussian() {
	p, n, rotors := &w.pairs, w.pairCount(), w.rotors
	target, load, shape := p.target[:n], p.load[:n], p.shape[:n]
	loadByX, shapeByX, shapeByY := p.loadByX[:n], p.shapeByX[:n], p.shapeByY[:n]
	k, narrowing := w.Expansion, 1/(w.widening*w.widening)
	for i, source := range p.source[:n] {
		from, to := &rotors[source], &rotors[target[i]]
		dy, dz := to.y-from.y, to.z-from.z
		initial := from.radius * (1 / math.Sqrt2)
		perSigma := 1 / (k*(to.x-from.x) + initial)
		steepness := narrowing * perSigma * perSigma
		exponent := -0.5 * steepness * (dy*dy + dz*dz)
		load[i], shape[i] = (initial*perSigma)*(initial*perSigma), exponent
		loadByX[i] = -2 * k * perSigma
		shapeByX[i], shapeByY[i] = exponent*loadByX[i], -steepness*dy
	}
	kernel.Exp(shape, shape)
}

func (w *workspace) shapeJensen() {
	p := &w.pairs
	for i, source := range p.source[:w.pairCount()] {
		from, to := &w.rotors[source], &w.rotors[p.target[i]]
		dy, dz := to.y-from.y, to.z-from.z
		distance := math.Sqrt(dy*dy + dz*dz)
		radius := from.radius + w.Expansion*(to.x-from.x)
		area, byRadius, byDistance := overlap(w.widening*radius, to.radius, distance)
		decay := from.radius / (radius * to.radius)
		p.load[i], p.shape[i] = 1, decay*decay*area/math.Pi
		p.loadByX[i], p.shapeByX[i], p.shapeByY[i] = 0, 0, 0
		if area > 0 {
			p.shapeByX[i] = w.Expansion * (w.widening*byRadius/area - 2/radius)
		}
		if area > 0 && byDistance != 0 {
			p.shapeByY[i] = byDistance / area * dy / distance
		}
	}
}

// overlap returns the area that two discs share, and its derivatives by the first radius and by their distance.
func overlap(wake, rotor, distance float64) (area, byWake, byDistance float64) {
	switch {
	case distance >= wake+rotor:
		return 0, 0, 0
	case distance <= wake-rotor:
		return math.Pi * rotor * rotor, 0, 0
	case distance <= rotor-wake:
		return math.Pi * wake * wake, 2 * math.Pi * wake, 0
	}
	// The circles cross at along from the wake's centre, and at across to either side.
	along := (distance*distance + (wake-rotor)*(wake+rotor)) / (2 * distance)
	across := math.Sqrt(max((wake-along)*(wake+along), 0))
	ofWake, ofRotor := math.Atan2(across, along), math.Atan2(across, distance-along)
	return max(wake*wake*ofWake+rotor*rotor*ofRotor-distance*across, 0), 2 * wake * ofWake, -2 * across
}

// addGradient takes the derivatives by the wakes' loads and shapes to the turbines' coordinates.
func (w *workspace) addGradient(d *direction) {
	p, n := &w.pairs, w.pairCount()
	byX, byY := p.byLoad[:n], p.byShape[:n]
	kernel.Mul(byX, byX, p.loadByX)
	kernel.MulAdd(byX, p.byShape, p.shapeByX)
	kernel.Mul(byY, p.byShape, p.shapeByY)
	for rank := range w.rotors {
		w.scatter(rank, 1, byX, byY)
	}
	w.turnGradient(d)
}

// scatter gives a multiple of the derivatives by the offsets of the wakes at one rotor to both of their ends.
func (w *workspace) scatter(rank int, factor float64, byX, byY []float64) {
	first, end, rotors := w.start[rank], w.start[rank+1], w.rotors
	source, byX, byY := w.pairs.source[first:end], byX[first:end], byY[first:end]
	var sumX, sumY float64
	for i := range source {
		from, x, y := &rotors[source[i]], factor*byX[i], factor*byY[i]
		from.byX -= x
		from.byY -= y
		sumX += x
		sumY += y
	}
	rotors[rank].byX += sumX
	rotors[rank].byY += sumY
}

// turnGradient adds the rotors' derivatives to the gradient, which is by east and north.
func (w *workspace) turnGradient(d *direction) {
	for rank, t := range w.order {
		r := &w.rotors[rank]
		w.gradient[2*t] += r.byY*d.cos - r.byX*d.sin
		w.gradient[2*t+1] -= r.byY*d.sin + r.byX*d.cos
	}
}
