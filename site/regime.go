package site

import (
	"fmt"
	"math"
	"slices"
	"sync"

	"github.com/load-response/lrm/fatigue"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/site/plant"
)

// A regime is one model in one climate over a range of speeds: production, or
// idling. Turbines that share it also share its states, which is what makes a
// farm cost little more than one turbine.
type regime struct {
	*binding
	rose rose
	// outputs are those of the production model, and columns finds each in this one.
	outputs []features.Output
	columns []column
	// thrust holds the thrust coefficient of each machine. It is nil where wakes add no turbulence.
	thrust []plant.Field

	panels []panel
	speeds []float64
	// duty is the share of each speed's time that the regime takes.
	duty []float64
	// density[sector][speed] is the share of all time per degree of direction.
	density [][]float64
	points  []point
	cells   []cell
	classes []class

	states sync.Map // stateKey to func() (*state, error)
}

// A column is an output of a model and the factor to the unit wanted. Its index is -1 where there is none.
type column struct {
	index  int
	factor float64
}

// A point is one speed with one level of ambient turbulence, as a multiple of
// the 90 % value. The weights of a speed's points sum to one.
type point struct {
	speed         int
	level, weight float64
}

// A cell is a range of directions, within [0, 360], in which neither the wind
// nor any condition changes. It is number slot among the cells of its class.
type cell struct {
	from, to            float64
	sector, class, slot int
}

// A class is the cells that have the same conditions.
type class struct {
	direction float64
	cells     []int
}

// lay spreads the regime over speeds and directions.
func (g *regime) lay(panels []panel, duty func(speed float64) float64, distribution bool) *regime {
	g.panels = panels
	for _, p := range panels {
		g.speeds = append(g.speeds, p.speeds...)
	}
	for i, speed := range g.speeds {
		g.duty = append(g.duty, duty(speed))
		if !distribution {
			g.points = append(g.points, point{i, 1, 1})
			continue
		}
		levels, weights := turbulenceRule(speed)
		for q := range levels {
			g.points = append(g.points, point{i, levels[q], weights[q]})
		}
	}
	for _, s := range g.rose {
		density := s.shares(make([]float64, 0, len(g.speeds)), panels)
		for i := range density {
			density[i] *= g.duty[i] * s.Frequency / s.width
		}
		g.density = append(g.density, density)
	}
	g.cutCells()
	return g
}

func (g *regime) cutCells() {
	fields, cuts := g.directional(), []float64{0, 360}
	for _, s := range g.rose {
		cuts = append(cuts, s.start)
	}
	for _, field := range fields {
		centres := make([]float64, len(field.Direction))
		for i, direction := range field.Direction {
			centres[i] = compass(direction)
		}
		slices.Sort(centres)
		for i, centre := range centres {
			cuts = append(cuts, compass(centre+compass(centres[(i+1)%len(centres)]-centre)/2))
		}
	}
	slices.Sort(cuts)
	classOf, from := map[string]int{}, 0.0
	for _, to := range cuts {
		if to-from < 1e-9 {
			continue
		}
		direction := (from + to) / 2
		var key []rune
		for _, field := range fields {
			key = append(key, rune(field.Sector(direction)))
		}
		c, known := classOf[string(key)]
		if !known {
			c, classOf[string(key)] = len(g.classes), len(g.classes)
			g.classes = append(g.classes, class{direction: direction})
		}
		g.cells = append(g.cells, cell{from, to, g.rose.at(direction), c, len(g.classes[c].cells)})
		g.classes[c].cells = append(g.classes[c].cells, len(g.cells)-1)
		from = to
	}
	g.cells[len(g.cells)-1].to = 360
}

// A stateKey is one class of conditions in one wake, or in none.
type stateKey struct {
	class int
	wake
}

// A state is the model's answer at every point of a regime, for one stateKey.
type state struct {
	stateKey
	// These hold a row for each point: the model's inputs, which of them lie
	// outside its domain, and its outputs.
	x       []float64
	outside []bool
	y       []float64
	sigma   []float64
	// rate is the point's weight times frequency·DEL^m, or times a mean output.
	rate []float64
	// perDegree sums rate over the speeds, with a row for each cell of the class.
	perDegree []float64
}

// state returns a state that other turbines may need too, evaluating it once.
func (g *regime) state(key stateKey) (*state, error) {
	get, known := g.states.Load(key)
	if !known {
		get, _ = g.states.LoadOrStore(key, sync.OnceValues(func() (*state, error) { return g.evaluate(key, g.sigmas(key), nil) }))
	}
	return get.(func() (*state, error))()
}

// sigmas returns the standard deviation of the wind at each point.
func (g *regime) sigmas(key stateKey) []float64 {
	sigmas, direction := make([]float64, len(g.points)), g.classes[key.class].direction
	for i, p := range g.points {
		speed := g.speeds[p.speed]
		sigmas[i] = g.waked(p.level*g.turbulence.sigma(direction, speed), speed, key.wake)
	}
	return sigmas
}

// waked adds a wake's turbulence to an ambient sigma.
func (g *regime) waked(ambient, speed float64, w wake) float64 {
	if w.spacing == 0 || g.thrust == nil {
		return ambient
	}
	added := frandsen(speed, w.spacing, g.thrust[w.machine].At(0, speed))
	return math.Sqrt(ambient*ambient + added*added)
}

// evaluate runs the model at the given sigmas. Where keep is not nil, the outputs that it rejects count for nothing.
func (g *regime) evaluate(key stateKey, sigmas []float64, keep func(features.Output) bool) (*state, error) {
	n, inputs, outputs := len(g.points), len(g.Inputs), len(g.outputs)
	s := &state{stateKey: key, sigma: sigmas, x: make([]float64, n*inputs), outside: make([]bool, n*inputs),
		y: make([]float64, n*len(g.Outputs)), rate: make([]float64, n*outputs)}
	for i, p := range g.points {
		x := s.x[i*inputs:][:inputs]
		g.fill(x, g.classes[key.class].direction, g.speeds[p.speed], sigmas[i], key.wake)
		g.model.Domain().Outside(s.outside[i*inputs:][:inputs], x)
	}
	if err := g.model.Damage(s.y, s.x); err != nil {
		return nil, fmt.Errorf("%s: %w", g.name, err)
	}
	for i, p := range g.points {
		for o, out := range g.outputs {
			if keep == nil || keep(out) {
				s.rate[i*outputs+o] = g.rate(o, p.weight, s.y[i*len(g.Outputs):])
			}
		}
	}
	s.perDegree = g.sumSpeeds(key.class, s.rate, g.density)
	return s, nil
}

// rate returns what output o adds to its lifetime sum, for a share of time and a row y of the model's outputs.
func (g *regime) rate(o int, share float64, y []float64) float64 {
	c := g.columns[o]
	if c.index < 0 {
		return 0
	}
	if g.outputs[o].Kind == features.Mean {
		return share * y[c.index] * c.factor
	}
	sum := fatigue.Sum{M: g.outputs[o].Wohler}
	sum.Add(share, y[c.index]*c.factor, g.Convention.Frequency)
	return sum.Rate()
}

// sumSpeeds weighs rows of rates by the density of each cell of a class.
func (g *regime) sumSpeeds(class int, rate []float64, density [][]float64) []float64 {
	outputs, cells := len(g.outputs), g.classes[class].cells
	sums := make([]float64, len(cells)*outputs)
	for slot, c := range cells {
		for i, p := range g.points {
			addScaled(sums[slot*outputs:][:outputs], density[g.cells[c].sector][p.speed], rate[i*outputs:])
		}
	}
	return sums
}

// addScaled adds weight times the start of values to dst.
func addScaled(dst []float64, weight float64, values []float64) {
	for i, v := range values[:len(dst)] {
		dst[i] += weight * v
	}
}
