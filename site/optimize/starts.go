package optimize

import (
	"math"
	"slices"

	"github.com/load-response/lrm/site/internal/region"
)

func (w *worker) between(low, high float64) float64 { return low + (high-low)*w.random.Float64() }

func (w *worker) pick(points []region.Point) region.Point { return points[w.random.IntN(len(points))] }

// startAfresh takes the best of some regular layouts. Good layouts look like these: turbines along the edge, where
// fewer wakes reach, and rows inside that no frequent wind blows along.
func (w *worker) startAfresh(tries int) {
	best, most := slices.Clone(w.xy), math.Inf(-1)
	for range tries {
		w.placeRegularly()
		// A layout that crowds some turbines will lose that energy when they are moved apart.
		crowded := 0.0
		w.breaches(w.xy, 0, func(b breach) { crowded += b.shortfall / w.diameter })
		if energy := w.energyOf(w.rough, nil) - crowded*w.turbineEnergy/10; energy > most {
			most = energy
			copy(best, w.xy)
		}
	}
	copy(w.xy, best)
}

// placeRegularly puts some turbines evenly along the edge, and the others on a skewed grid.
func (w *worker) placeRegularly() {
	n := len(w.free)
	// The edge of a square grid holds about 4·√n turbines.
	onEdge := min(int(w.between(0.6, 1.2)*4*math.Sqrt(float64(n))), n)
	if len(w.edge) == 0 || w.random.IntN(3) == 0 {
		onEdge = 0
	}
	var points []region.Point
	offset := w.random.Float64()
	for i := range onEdge {
		points = append(points, w.edge[int((float64(i)+offset)/float64(onEdge)*float64(len(w.edge)))%len(w.edge)])
	}
	inset := 0.0
	if onEdge > 0 {
		inset = w.between(0.3, 0.9) * w.pitch()
	}
	points = append(points, w.gridPoints(n-onEdge, inset)...)
	w.random.Shuffle(len(points), func(i, j int) { points[i], points[j] = points[j], points[i] })
	for i, t := range w.free {
		move(w.xy, t, points[i])
	}
}

// gridPoints returns n points of a random grid that lie at least inset inside the region, or others if there
// is no room.
func (w *worker) gridPoints(n int, inset float64) (points []region.Point) {
	aspect, skew := math.Exp(w.between(-0.7, 0.7)), w.between(-0.5, 0.5)
	sin, cos := math.Sincos(w.between(0, math.Pi))
	origin := w.pick(w.inner)
	low, high := w.region.Bounds()
	reach := math.Hypot(high[0]-low[0], high[1]-low[1])
	const shrinking, mostSteps = 0.97, 300
	for pitch := 1.1 * math.Sqrt(w.area/float64(max(n, 1))); len(points) < n; pitch *= shrinking {
		along, across := pitch*aspect, pitch/aspect
		rows, columns := math.Ceil(reach/across), math.Ceil(reach/along)
		if max(rows, columns) > mostSteps || pitch < w.pitch()/4 {
			break
		}
		points = points[:0]
		for row := -rows; row <= rows; row++ {
			_, shift := math.Modf(skew * row)
			for column := -columns; column <= columns; column++ {
				u, v := along*(column+shift), across*row
				p := region.Point{origin[0] + u*cos - v*sin, origin[1] + u*sin + v*cos}
				if p[0] < low[0] || p[0] > high[0] || p[1] < low[1] || p[1] > high[1] {
					continue
				}
				if depth, _ := w.region.Depth(p); depth >= inset {
					points = append(points, p)
				}
			}
		}
	}
	for len(points) < n {
		points = append(points, w.pick(w.inner))
	}
	w.random.Shuffle(len(points), func(i, j int) { points[i], points[j] = points[j], points[i] })
	return points[:n]
}

// change makes a layout that differs from a good one in a few turbines, or a little in all.
// It returns how many of the widened wakes suit the descent from there.
func (w *worker) change() (widenings int) {
	// The shares of the three kinds of change, and their sizes, were chosen by trial.
	const relocating, shakingSome, mostRelocated, strongShake, lightShake = 0.6, 0.25, 3, 0.3, 0.2
	switch choice := w.random.Float64(); {
	case choice < relocating:
		for range 1 + w.random.IntN(mostRelocated) {
			w.relocate()
		}
		return 0
	case choice < relocating+shakingSome:
		centre, size := at(w.xy, w.free[w.random.IntN(len(w.free))]), w.between(1, 2)*w.pitch()
		w.shake(strongShake, func(p region.Point) bool { return math.Hypot(p[0]-centre[0], p[1]-centre[1]) < size })
		return 0
	}
	w.shake(w.between(0, lightShake), func(region.Point) bool { return true })
	if a, b := w.free[w.random.IntN(len(w.free))],
		w.free[w.random.IntN(len(w.free))]; w.clearance[a] != w.clearance[b] {
		first := at(w.xy, a)
		move(w.xy, a, at(w.xy, b))
		move(w.xy, b, first)
	}
	return w.random.IntN(len(w.widened) + 1)
}

// shake moves some turbines at random, by a share of the pitch.
func (w *worker) shake(share float64, moves func(region.Point) bool) {
	for _, t := range w.free {
		if moves(at(w.xy, t)) {
			w.xy[2*t] += share * w.pitch() * w.random.NormFloat64()
			w.xy[2*t+1] += share * w.pitch() * w.random.NormFloat64()
		}
	}
}

// relocate moves a turbine to the best of some free places. No descent can, since wakes lie between.
func (w *worker) relocate() {
	t := w.free[w.random.IntN(len(w.free))]
	best, most := at(w.xy, t), math.Inf(-1)
	from := best
	const places = 20
	for range places {
		move(w.xy, t, w.freePlace(t, from))
		if energy := w.energyOf(w.rough, nil); energy > most {
			best, most = at(w.xy, t), energy
		}
	}
	move(w.xy, t, best)
}

// freePlace returns a random place that is not close to any turbine, nor to where one came from, if it finds one.
func (w *worker) freePlace(t int, from region.Point) (place region.Point) {
	const tries = 30
	room := max(w.clearance[t], w.pitch()/3)
	isClose := func(p region.Point) bool {
		dx, dy := p[0]-place[0], p[1]-place[1]
		return dx*dx+dy*dy < room*room
	}
	for range tries {
		if place = w.pick(w.inner); len(w.edge) > 0 && w.random.IntN(3) == 0 {
			place = w.pick(w.edge)
		}
		isFree := !isClose(from)
		for other := 0; other < w.turbines() && isFree; other++ {
			isFree = other == t || !isClose(at(w.xy, other))
		}
		if isFree {
			break
		}
	}
	return place
}
