package flow

import (
	"math"
	"slices"

	"github.com/load-response/lrm/internal/wind"
)

// MaxCT is the highest thrust coefficient that a wake takes. Momentum theory ends at 1, with an infinite slope.
const MaxCT = 0.999

// Operation describes one way of running. From cut-in to cut-out the tables are linear between their speeds,
// and keep their end values beyond them. At other speeds there is neither power nor thrust.
type Operation struct {
	CutIn, CutOut float64
	// Power is in MW.
	Power, CT wind.Curve
	// If RatedPower is not zero, the power is RatedPower min(1, (U - CutIn) / (RatedSpeed - CutIn))³.
	RatedPower, RatedSpeed float64
}

// A Curve gives a turbine's power and thrust coefficient at any speed, in constant time.
type Curve struct {
	// pieces cover all speeds from zero up.
	pieces []piece
	// first holds the piece in which each step of speed starts.
	first []int32
}

// A piece holds polynomials in the speed above start, up to end.
type piece struct {
	start, end float64
	ct         [2]float64
	power      [4]float64
	isCubic    bool
}

// stepsPerSpeed makes the steps of a curve's index finer than most tables.
const stepsPerSpeed = 8

// Stopped is the curve of a turbine that gives no power and casts no wake.
var Stopped = &Curve{pieces: []piece{{end: math.Inf(1)}}, first: []int32{0}}

// NewCurve needs a cut-in of 0 or more, a finite cut-out above that, and a rated speed above cut-in.
func NewCurve(o Operation) *Curve {
	c := &Curve{pieces: []piece{{end: o.CutIn}}}
	knots := o.knots()
	for i, end := range knots[1:] {
		start := knots[i]
		p := piece{start: start, end: end}
		p.ct[0] = min(o.CT.At(start), MaxCT)
		p.ct[1] = (min(o.CT.At(end), MaxCT) - p.ct[0]) / (end - start)
		switch {
		case o.RatedPower == 0:
			p.power[0] = o.Power.At(start)
			p.power[1] = (o.Power.At(end) - p.power[0]) / (end - start)
		case start >= o.RatedSpeed:
			p.power[0] = o.RatedPower
		default:
			span, u := o.RatedSpeed-o.CutIn, start-o.CutIn
			a := o.RatedPower / (span * span * span)
			p.isCubic = true
			p.power = [4]float64{a * u * u * u, 3 * a * u * u, 3 * a * u, a}
		}
		c.pieces = append(c.pieces, p)
	}
	// The turbine still runs at cut-out itself.
	above := math.Nextafter(o.CutOut, math.Inf(1))
	c.pieces[len(c.pieces)-1].end = above
	c.pieces = append(c.pieces, piece{start: above, end: math.Inf(1)})

	var i int32
	for step := range int(o.CutOut*stepsPerSpeed) + 2 {
		for float64(step)/stepsPerSpeed >= c.pieces[i].end {
			i++
		}
		c.first = append(c.first, i)
	}
	return c
}

// knots returns the speeds, from cut-in to cut-out, at which the power or the thrust has a corner.
func (o Operation) knots() []float64 {
	knots := slices.Concat([]float64{o.CutIn, o.CutOut, o.RatedSpeed}, o.Power.Speed, o.CT.Speed)
	for i := 1; i < len(o.CT.Speed); i++ {
		if before, after := o.CT.Value[i-1]-MaxCT, o.CT.Value[i]-MaxCT; before*after < 0 {
			knots = append(knots, o.CT.Speed[i-1]+(o.CT.Speed[i]-o.CT.Speed[i-1])*before/(before-after))
		}
	}
	knots = slices.DeleteFunc(knots, func(speed float64) bool { return speed < o.CutIn || speed > o.CutOut })
	slices.Sort(knots)
	return slices.Compact(knots)
}

// Corners returns the speeds, in ascending order, between which the curve is smooth.
func (c *Curve) Corners() (speeds []float64) {
	for _, p := range c.pieces[1:] {
		speeds = append(speeds, p.start)
	}
	return speeds
}

// Power returns the MW at a finite speed of zero or more.
func (c *Curve) Power(speed float64) float64 {
	p := c.pieceAt(speed)
	power, _ := p.powerAt(speed - p.start)
	return power
}

func (c *Curve) pieceAt(speed float64) *piece {
	i := c.first[min(int(speed*stepsPerSpeed), len(c.first)-1)]
	for speed >= c.pieces[i].end {
		i++
	}
	return &c.pieces[i]
}

// powerAt returns the power and its slope at u above the piece's start.
func (p *piece) powerAt(u float64) (power, slope float64) {
	if !p.isCubic {
		return p.power[0] + u*p.power[1], p.power[1]
	}
	c := &p.power
	return c[0] + u*(c[1]+u*(c[2]+u*c[3])), c[1] + u*(2*c[2]+3*u*c[3])
}
