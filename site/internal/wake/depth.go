package wake

import (
	"math"

	"github.com/load-response/lrm/internal/numeric"
)

// The next turbine upwind is the nearest within these limits. They are our own choice. The angle is
// under 45°, even when faded, so that on a rectangular grid the count is that of its rows.
const (
	stepReach     = 15   // diameters
	stepAngle     = 37.5 // degrees to either side of the wind
	stepAngleFade = 15
)

// nearnessPower is so high that a neighbour on a square grid's diagonal weighs 1/64 of one in its row.
const nearnessPower = 12

// nearness returns distance^-nearnessPower.
func nearness(distance float64) float64 {
	cube := distance * distance * distance
	return 1 / (cube * cube * cube * cube)
}

// An upwindCount counts the turbines between each turbine and the farm's edge, by stepping
// to the next turbine upwind until there is none. A node is one turbine in one sector:
//
//	reaches[k][node] = Σ weight·reaches[k-1][next],  with reaches[0] = 1
//
// So reaches[k] is 1 if k steps can be taken. A sharp count has one step from each
// node, of weight 1. A smooth one shares the step among the neighbours, with
//
//	weight[i] = (1 - Π (1 - cover[j])) · cover[i]·nearness[i] / Σ cover[j]·nearness[j]
//
// where cover fades from 1 to 0 at the limits of angle and distance.
type upwindCount struct {
	// steps holds those of each node in turn, which start at first[node].
	steps []upwindStep
	first []int
	// byReaches holds an objective's derivatives by reaches, and visited the nodes that have any.
	reaches, byReaches [LargeFarmDepth + 1][]float64
	visited            []bool
	// candidates is work space: for each sector, the pairs of one turbine that may be its next step.
	candidates [farmSectors][]int
}

type upwindStep struct {
	pair, next       int
	weight, byWeight float64
	// across is the cover's part from the angle, and acrossSlope its derivative by the bearing.
	across, acrossSlope float64
}

// at returns whether one turbine stands upwind of a node, and whether enough for a large farm do.
func (c *upwindCount) at(node int) (one, deep float64) {
	return c.reaches[1][node], c.reaches[LargeFarmDepth][node]
}

func (c *upwindCount) from(node int) []upwindStep { return c.steps[c.first[node]:c.first[node+1]] }

func (c *upwindCount) update(f *LargeFarm) {
	c.steps, c.first = c.steps[:0], append(c.first[:0], 0)
	for t := range f.areas {
		c.sortIntoSectors(f, t)
		for sector := range farmSectors {
			c.addSteps(f, sector)
			c.first = append(c.first, len(c.steps))
		}
	}
	nodes := len(c.first) - 1
	for k := range c.reaches {
		c.reaches[k] = numeric.Zeros(c.reaches[k], nodes)
		if f.Smooth {
			c.byReaches[k] = numeric.Zeros(c.byReaches[k], nodes)
		}
	}
	for node := range nodes {
		c.reaches[0][node] = 1
	}
	for k := 1; k <= LargeFarmDepth; k++ {
		before, now := c.reaches[k-1], c.reaches[k]
		for node, reached := range before {
			if reached == 0 { // then no further step can be taken either
				continue
			}
			var sum float64
			steps := c.from(node)
			for i := range steps {
				sum += steps[i].weight * before[steps[i].next]
			}
			now[node] = sum
		}
	}
}

// sortIntoSectors makes each neighbour within reach of turbine t a candidate in the sectors around its bearing.
func (c *upwindCount) sortIntoSectors(f *LargeFarm, t int) {
	const widest = stepAngle + stepAngleFade/2
	for sector := range c.candidates {
		c.candidates[sector] = c.candidates[sector][:0]
	}
	for i := f.first[t]; i < f.first[t+1]; i++ {
		p := &f.pairs[i]
		if p.along == 0 {
			continue
		}
		first, last := (p.bearing+360-widest)/farmSectorWidth, (p.bearing+360+widest)/farmSectorWidth
		for k := int(first) + 1; k <= int(last); k++ {
			c.candidates[k%farmSectors] = append(c.candidates[k%farmSectors], i)
		}
	}
}

// addSteps appends the steps to a sector's candidates.
func (c *upwindCount) addSteps(f *LargeFarm, sector int) {
	start, leastAngle := len(c.steps), 0.0
	for _, i := range c.candidates[sector] {
		p := &f.pairs[i]
		angle := p.bearing - float64(sector)*farmSectorWidth
		if math.Abs(angle) > 180 {
			angle -= math.Copysign(360, angle)
		}
		across, slope := f.step(math.Abs(angle)-stepAngle*SpacingTolerance, stepAngleFade)
		var s *upwindStep
		switch {
		case across == 0:
			continue
		case f.Smooth || len(c.steps) == start:
			s = extend(&c.steps)
		case isNearer(p.distance, f.pairs[c.steps[start].pair].distance, math.Abs(angle) < leastAngle):
			s = &c.steps[start]
		default:
			continue
		}
		s.pair, s.next, s.byWeight = i, p.other*farmSectors+sector, 0
		s.across, s.acrossSlope = across, slope*math.Copysign(1, angle)
		leastAngle = math.Abs(angle)
	}
	steps := c.steps[start:]
	uncovered, total := covers(steps, f.pairs)
	for i := range steps {
		p := &f.pairs[steps[i].pair]
		steps[i].weight = (1 - uncovered) * (steps[i].across * p.along * p.nearness / total)
	}
}

// isNearer compares two distances. If they differ only by rounding, it returns tie.
func isNearer(distance, other float64, tie bool) bool {
	return distance*SpacingTolerance < other || tie && distance < other*SpacingTolerance
}

// covers returns Π (1 - cover) and Σ cover·nearness over the steps from one node.
func covers(steps []upwindStep, pairs []pair) (uncovered, total float64) {
	uncovered = 1
	for i := range steps {
		p := &pairs[steps[i].pair]
		uncovered *= 1 - steps[i].across*p.along
		total += steps[i].across * p.along * p.nearness
	}
	return uncovered, total
}

// collect adds an objective's derivatives by the two results of [upwindCount.at].
func (c *upwindCount) collect(node int, byOne, byDeep float64) {
	c.byReaches[1][node] += byOne
	c.byReaches[LargeFarmDepth][node] += byDeep
}

// addGradient passes the collected derivatives on to the pairs, and clears them.
func (c *upwindCount) addGradient(f *LargeFarm) {
	nodes := len(c.first) - 1
	if len(c.visited) != nodes {
		c.visited = make([]bool, nodes)
	}
	for k := LargeFarmDepth; k > 0; k-- {
		for node, g := range c.byReaches[k] {
			if g == 0 {
				continue
			}
			c.byReaches[k][node], c.visited[node] = 0, true
			steps := c.from(node)
			for i := range steps {
				s := &steps[i]
				s.byWeight += g * c.reaches[k-1][s.next]
				c.byReaches[k-1][s.next] += g * s.weight
			}
		}
	}
	for node, visited := range c.visited {
		if visited {
			addWeightGradients(c.from(node), f.pairs)
		}
	}
	clear(c.visited)
}

// addWeightGradients differentiates the weights of one node's steps. With g = ∂f/∂weight,
// and mean its average weighted by cover·nearness:
//
//	∂f/∂cover[i] = mean·uncovered / (1 - cover[i]) + (1 - uncovered)·nearness[i]·(g[i] - mean) / total
//	∂f/∂ln(nearness[i]) = weight[i]·(g[i] - mean)
func addWeightGradients(steps []upwindStep, pairs []pair) {
	uncovered, total := covers(steps, pairs)
	var mean float64
	for i := range steps {
		p := &pairs[steps[i].pair]
		mean += steps[i].byWeight * steps[i].across * p.along * p.nearness / total
	}
	for i := range steps {
		s := &steps[i]
		p := &pairs[s.pair]
		p.gradient.spacing -= nearnessPower * s.weight * (s.byWeight - mean) / p.distance
		if cover := s.across * p.along; cover < 1 {
			byCover := mean*uncovered/(1-cover) + (1-uncovered)*p.nearness*(s.byWeight-mean)/total
			p.gradient.spacing += byCover * s.across * p.alongSlope
			p.gradient.bearing += byCover * p.along * s.acrossSlope
		}
		s.byWeight = 0
	}
}
