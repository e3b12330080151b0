package optimize

import (
	"math"

	"github.com/load-response/lrm/site/internal/region"
)

// An energy gives a farm's net energy, and each turbine's and the gradient unless their slices are nil.
type energy interface {
	Energy(dst, grad, xy []float64) (float64, error)
}

// A problem is what all searches for one site share. It does not change once it is made.
type problem struct {
	// exact judges a layout. rough guides most descents, and widened is that with wider wakes, the widest first.
	exact, rough energy
	widened      []energy
	// loads is nil if the layout has no limits on its loads.
	loads *loads

	region *region.Region
	// start is the site's own layout. free lists the turbines that may move.
	start []float64
	free  []int
	// isFree has an entry for each turbine, and others holds the positions of a neighbouring farm.
	isFree []bool
	others []float64
	// clearance is the least distance from each turbine, and then from each of the others. A pair keeps the larger.
	clearance []float64

	// diameter and turbineEnergy are typical of one turbine, and bring lengths and energies to a size near 1.
	diameter, turbineEnergy float64
	// edge holds evenly spaced points along the outlines of the areas, and inner some thousands inside the region.
	edge, inner []region.Point
	area        float64
}

func (p *problem) turbines() int { return len(p.start) / 2 }

func at(xy []float64, t int) region.Point { return region.Point{xy[2*t], xy[2*t+1]} }

func move(xy []float64, t int, to region.Point) { xy[2*t], xy[2*t+1] = to[0], to[1] }

// A breach is a limit on the positions that a layout misses.
type breach struct {
	// shortfall is in metres. Moving turbine t along away lessens it, and so does moving the other the opposite way.
	shortfall float64
	away      region.Point
	// other is -1 for the boundary, and for a turbine that cannot move.
	t, other int
}

// breaches yields each limit that a layout misses, or keeps by less than a margin. It passes over what only turbines
// that cannot move are part of.
func (p *problem) breaches(xy []float64, margin float64, yield func(breach)) {
	n := p.turbines()
	for _, t := range p.free {
		x, y := xy[2*t], xy[2*t+1]
		if depth, inward := p.region.Depth(region.Point{x, y}); depth < margin {
			yield(breach{margin - depth, inward, t, -1})
		}
		for other, clearance := range p.clearance {
			positions, i := xy, other
			if other >= n {
				positions, i = p.others, other-n
			} else if other >= t && p.isFree[other] {
				continue
			}
			least := max(clearance, p.clearance[t]) + margin
			dx, dy := x-positions[2*i], y-positions[2*i+1]
			if dx*dx+dy*dy >= least*least {
				continue
			}
			distance := math.Hypot(dx, dy)
			b := breach{least - distance, region.Point{dx / distance, dy / distance}, t, other}
			if distance == 0 { // any direction will do, as long as it differs between the turbines
				b.away[1], b.away[0] = math.Sincos(float64(t))
			}
			if other >= n || !p.isFree[other] {
				b.other = -1
			}
			yield(b)
		}
	}
}

// shortfall returns the most by which a layout misses a limit on the positions, in metres.
func (p *problem) shortfall(xy []float64) (most float64) {
	p.breaches(xy, 0, func(b breach) { most = max(most, b.shortfall) })
	return most
}

// safeMargin, in metres, keeps a layout within its limits when it is rounded, or projected to degrees and back.
const safeMargin = 0.002

// repair moves the turbines until they keep the boundary and the spacing, if that takes small steps.
func (p *problem) repair(xy []float64) {
	const rounds = 300
	for round, isBreached := 0, true; round < rounds && isBreached; round++ {
		if isBreached = false; round == rounds/3 {
			p.bringInside(xy)
		}
		// Pushing a little too far ends the search among turbines that press on each other.
		extra := safeMargin * (1 + float64(round*round)/100)
		p.breaches(xy, safeMargin, func(b breach) {
			isBreached = true
			step := b.shortfall + extra
			if b.other >= 0 {
				step /= 2
				xy[2*b.other] -= step * b.away[0]
				xy[2*b.other+1] -= step * b.away[1]
			}
			xy[2*b.t] += step * b.away[0]
			xy[2*b.t+1] += step * b.away[1]
		})
	}
}

// bringInside moves each turbine that is outside to the nearest free place. Small steps cannot leave a corner where an
// exclusion overhangs the boundary, since each of the two pushes the turbine across the other.
func (p *problem) bringInside(xy []float64) {
	distance := func(a, b region.Point) float64 { return math.Hypot(a[0]-b[0], a[1]-b[1]) }
	for _, t := range p.free {
		from, least := at(xy, t), math.Inf(1)
		if depth, _ := p.region.Depth(from); depth > -1 {
			continue
		}
		for _, place := range p.inner {
			isFree := distance(from, place) < least
			for other := 0; other < p.turbines() && isFree; other++ {
				isFree = other == t || distance(place, at(xy, other)) >= p.clearance[t]
			}
			if isFree {
				least = distance(from, place)
				move(xy, t, place)
			}
		}
	}
}

// sample finds the points from which layouts are made.
func (p *problem) sample() {
	const edgePoints, innerPoints, mostTries = 2000, 4000, 2_000_000
	outlines, _ := p.region.Outlines()
	side := func(outline []region.Point, i int) (from, to region.Point, length float64) {
		from, to = outline[i], outline[(i+1)%len(outline)]
		return from, to, math.Hypot(to[0]-from[0], to[1]-from[1])
	}
	perimeter := 0.0
	for _, outline := range outlines {
		for i := range outline {
			_, _, length := side(outline, i)
			perimeter += length
		}
	}
	along := 0.0
	for _, outline := range outlines {
		for i := range outline {
			from, to, length := side(outline, i)
			for ; along < length; along += perimeter / edgePoints {
				share := along / length
				point := region.Point{from[0] + share*(to[0]-from[0]), from[1] + share*(to[1]-from[1])}
				if depth, _ := p.region.Depth(point); depth > -safeMargin {
					p.edge = append(p.edge, point)
				}
			}
			along -= length
		}
	}
	// Steps by these two irrational shares cover a box evenly (Roberts' R2 sequence).
	const stepX, stepY = 0.7548776662466927, 0.5698402909980532
	low, high := p.region.Bounds()
	tries := 0
	for ; tries < mostTries && len(p.inner) < innerPoints; tries++ {
		_, x := math.Modf(stepX * float64(tries))
		_, y := math.Modf(stepY * float64(tries))
		point := region.Point{low[0] + x*(high[0]-low[0]), low[1] + y*(high[1]-low[1])}
		if depth, _ := p.region.Depth(point); depth > 0 {
			p.inner = append(p.inner, point)
		}
	}
	p.area = (high[0] - low[0]) * (high[1] - low[1]) * float64(len(p.inner)) / float64(tries)
}

// pitch returns the spacing of a square grid that fills the region with the turbines.
func (p *problem) pitch() float64 { return math.Sqrt(p.area / float64(p.turbines())) }
