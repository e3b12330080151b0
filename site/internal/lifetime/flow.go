package lifetime

import (
	"math"
	"sync"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/wake"
)

// A flow changes both the speed and σ, differently in each direction and at each free speed. Calling the model for
// each would take seconds for a farm. So it is called at nodes that all turbines share, and is cubic between them.
// The nodes are evenly spaced in the logarithms of the two ratios to the free wind.
const (
	flowSpeedStep = 0.02
	flowSigmaStep = 0.04
	flowNodes     = 4
	// beyondRange is how far beyond cut-in and cut-out, as a factor, a stencil may reach.
	beyondRange = 1.1
)

// A flowNode gives the place of an inflow among the nodes. Zero is the free wind.
type flowNode struct{ speed, sigma int }

// speedAt returns the speed that the rotor meets in an inflow, at a free speed.
func (g *regime) speedAt(in inflow, free float64) float64 {
	if in.node.speed == 0 {
		return free
	}
	// The points beyond these limits have no weight, and must only stay finite.
	return min(max(free*math.Exp(flowSpeedStep*float64(in.node.speed)), g.cutIn/beyondRange), g.cutOut*beyondRange)
}

// ambientSigmas returns the 90 % σ of a group of conditions at each speed.
func (g *regime) ambientSigmas(group int) []float64 {
	g.ambientOnce.Do(func() {
		for _, group := range g.Groups {
			var sigmas []float64
			for _, speed := range g.Speeds {
				sigmas = append(sigmas, g.Turbulence.Sigma(group.Direction, speed))
			}
			g.ambient = append(g.ambient, sigmas)
		}
	})
	return g.ambient[group]
}

// sigmaScale returns the σ that a node's ratio refers to, at speed s.
func (g *regime) sigmaScale(group, s int) float64 {
	return max(g.ambientSigmas(group)[s], leastScale*g.Speeds[s])
}

// addNode adds the turbulence of an inflow's node to an ambient σ, at speed s.
func (g *regime) addNode(ambient float64, in inflow, s int) float64 {
	if in.node.sigma == 0 {
		return ambient
	}
	scale := g.sigmaScale(in.group, s)
	return math.Sqrt(ambient*ambient + scale*scale*math.Expm1(2*flowSigmaStep*float64(in.node.sigma)))
}

// fill writes the model's point for an inflow. The conditions, such as the waves, follow the free speed.
func (g *regime) fill(x []float64, in inflow, free, sigma float64) {
	g.Fill(x, g.Groups[in.group].Direction, free, sigma, in.wake)
	if in.node.speed != 0 {
		g.SetWind(x, g.speedAt(in, free), sigma)
	}
}

// A flowPiece is a range of directions in which neither the flow, the wake nor any condition changes.
type flowPiece struct {
	*wake.FlowSector
	climate.Cell
	from, to float64
	// wake is lrm's own, where that counts.
	wake wake.Wake
}

// flowPieces cuts the parts of a view for whose mode counts is true.
func (g *regime) flowPieces(v *wake.View, counts func(wake.Mode) bool) (pieces []flowPiece) {
	for _, part := range v.Parts {
		cell, w := g.Cells[part.Cell], v.WakeIn(part)
		if g.Rose[cell.Sector].Frequency == 0 || !counts(part.Mode) {
			continue
		}
		if v.Flow().HasTurbulence && w.Type != wake.WholeFarm {
			w = wake.Wake{}
		}
		from, to := part.Range()
		v.Flow().Within(from, to, func(s *wake.FlowSector, from, to float64) {
			pieces = append(pieces, flowPiece{s, cell, from, to, w})
		})
	}
	return pieces
}

// windIn returns the ratio of speeds and the 90 % σ in a piece, at free speed s. Where both
// the flow and lrm's wake add turbulence, the higher counts. A wind that is sped up keeps its intensity.
func (g *regime) windIn(p *flowPiece, s int) (ratio, sigma float64) {
	free, ambient := g.Speeds[s], g.ambientSigmas(p.Group)[s]
	ratio, added := p.At(free)
	inFlow := math.Sqrt(ambient*ambient + added*free*added*free)
	return ratio, max(inFlow, g.addWake(ambient, g.Groups[p.Group].Direction, free, p.wake)) * max(ratio, 1)
}

// running returns the share of the free speeds from lo to hi at which the turbine runs, and a speed for it.
func (g *regime) running(lo, free, hi, ratio float64) (share, speed float64) {
	from, to := max(lo*ratio, g.cutIn), min(hi*ratio, g.cutOut)
	const rounding = 1e-9
	switch share = numeric.Ratio(to-from, (hi-lo)*ratio); {
	case share < rounding:
		return 0, 0
	case share > 1-rounding:
		return 1, free * ratio
	}
	return share, (from + to) / 2
}

// A nodeStencil interpolates between the nodes from first on. Its linear weights are never negative.
type nodeStencil struct {
	first           int
	weights, linear [flowNodes]float64
}

// newNodeStencil returns the cubic one for a place. Its nodes stay on the place's side of 0.
func newNodeStencil(place float64) (s nodeStencil) {
	if math.Abs(place) < 1e-9 {
		s.weights[0], s.linear[0] = 1, 1
		return s
	}
	below := int(math.Floor(place))
	if s.first = max(below-1, 0); place < 0 {
		s.first = min(below-1, 1-flowNodes)
	}
	t := place - float64(s.first)
	a, b, c := t-1, t-2, t-3
	s.weights = [flowNodes]float64{-a * b * c / 6, t * b * c / 2, -t * a * c / 2, t * a * b / 6}
	s.linear[below-s.first+1] = place - float64(below)
	s.linear[below-s.first] = 1 - s.linear[below-s.first+1]
	return s
}

// keepWithin moves the linear weight of a node of speed beyond cut-in or cut-out to its partner.
// Otherwise the interpolation alone would seem to leave the training domain.
func (s *nodeStencil) keepWithin(lowest, highest float64) {
	for k := range flowNodes - 1 {
		if s.linear[k] > 0 && s.linear[k+1] > 0 {
			if place := float64(s.first + k); place < lowest {
				s.linear[k], s.linear[k+1] = 0, 1
			} else if place+1 > highest {
				s.linear[k], s.linear[k+1] = 1, 0
			}
			return
		}
	}
}

// A flowShare is the part that one node has of the time at one free speed, by the cubic and by the linear weights.
type flowShare struct {
	speed         int
	node          flowNode
	cubic, linear float64
}

// appendShares appends those of a piece. An idling regime gets the time in which the wind is too slow or too fast.
func (g *regime) appendShares(shares []flowShare, p *flowPiece) []flowShare {
	s := -1
	for _, bin := range g.Bins {
		for k, free := range bin.Speeds {
			s++
			lo, hi := bin.Part(k)
			ratio, sigma := g.windIn(p, s)
			share, speed := g.running(lo, free, hi, ratio)
			if g.idles && share < 1 {
				shares = append(shares, flowShare{s, flowNode{}, 1 - share, 1 - share})
			}
			if g.idles || share == 0 {
				continue
			}
			ambient, scale := g.ambientSigmas(p.Group)[s], g.sigmaScale(p.Group, s)
			excess := max(sigma*sigma-ambient*ambient, 0) / (scale * scale)
			bySigma := newNodeStencil(math.Log1p(excess) / (2 * flowSigmaStep))
			bySpeed := newNodeStencil(math.Log(speed/free) / flowSpeedStep)
			if speed != free {
				bySpeed.keepWithin(math.Log(g.cutIn/free)/flowSpeedStep, math.Log(g.cutOut/free)/flowSpeedStep)
			}
			for i, first := range bySpeed.weights {
				for j, second := range bySigma.weights {
					if cubic, linear := first*second, bySpeed.linear[i]*bySigma.linear[j]; cubic != 0 || linear != 0 {
						node := flowNode{bySpeed.first + i, bySigma.first + j}
						shares = append(shares, flowShare{s, node, share * cubic, share * linear})
					}
				}
			}
		}
	}
	return shares
}

// sumFlow sums the damage in the flow of a view, in the parts for whose mode counts is true.
func (g *regime) sumFlow(v *wake.View, counts func(wake.Mode) bool) (*exposure, error) {
	e := g.newExposure()
	e.pieces, e.termAt = g.flowPieces(v, counts), map[flowKey]int{}
	var shares []flowShare
	// The weights of one cell are collected first, which saves most of the work on the rows of rates.
	var inCell []float64
	speeds := len(g.Speeds)
	for i := range e.pieces {
		p := &e.pieces[i]
		shares = g.appendShares(shares[:0], p)
		for _, share := range shares {
			k, err := e.termFor(p.Group, share.node)
			if err != nil {
				return nil, err
			}
			if k*speeds == len(inCell) {
				inCell = append(inCell, make([]float64, speeds)...)
			}
			time := (p.to - p.from) * g.Density[p.Sector][share.speed]
			inCell[k*speeds+share.speed] += time * share.cubic
			e.terms[k].time[share.speed] += time * share.linear
		}
		if i+1 < len(e.pieces) && e.pieces[i+1].Sector == p.Sector {
			continue
		}
		for at, weight := range inCell {
			if weight != 0 {
				e.terms[at/speeds].weight[at%speeds] += weight
				e.addRatesAt(e.bySector[p.Sector*len(g.columns):], weight, at/speeds, at%speeds)
			}
		}
		clear(inCell)
	}
	return e, nil
}

// A flowKey is a group of conditions and a node in one number, which is quicker to look up.
type flowKey uint64

// termFor returns the index of a node's term, which it adds if it is new.
func (e *exposure) termFor(group int, node flowNode) (int, error) {
	key := flowKey(group)<<32 | flowKey(uint16(node.speed))<<16 | flowKey(uint16(node.sigma))
	if k, known := e.termAt[key]; known {
		return k, nil
	}
	r, err := e.sharedResponse(inflow{group: group, node: node})
	e.termAt[key] = len(e.terms)
	e.terms = append(e.terms, term{r, make([]float64, len(e.Speeds)), make([]float64, len(e.Speeds))})
	return len(e.terms) - 1, err
}

// addRatesAt adds a term's rates at one speed to a row, times a weight.
func (e *exposure) addRatesAt(row []float64, weight float64, term, speed int) {
	levels, columns := len(e.Points)/len(e.Speeds), len(e.columns)
	for i := speed * levels; i < (speed+1)*levels; i++ {
		numeric.AddScaled(row[:columns], weight, e.terms[term].rate[i*columns:])
	}
}

// addFlowByDegree is the part of [Loads.RatesByDegree] for a flow. time holds the share that is moved, by speed.
func (e *exposure) addFlowByDegree(byDegree, time []float64) {
	rates := make([]float64, len(e.columns))
	var shares []flowShare
	for i := range e.pieces {
		p := &e.pieces[i]
		clear(rates)
		shares = e.appendShares(shares[:0], p)
		for _, share := range shares {
			k, _ := e.termFor(p.Group, share.node) // the sum has made it
			e.addRatesAt(rates, time[share.speed]*share.cubic, k, share.speed)
		}
		addByDegree(byDegree, rates, p.from, p.to)
	}
}

// flowRegimes cover the time in which a flow makes a turbine do otherwise than in the free wind.
type flowRegimes struct {
	// below and above are production at free speeds beyond cut-in and cut-out. idling holds one for each band.
	below, above *regime
	idling       []*regime
}

// widestRatio is the most by which a flow may speed up the wind at cut-in, or slow it at cut-out, and still count.
const widestRatio = 2

func (s *Sum) newFlowRegimes() func() flowRegimes {
	return sync.OnceValue(func() (r flowRegimes) {
		available := func(float64) float64 { return s.Availability }
		production := func(from, to float64) *regime {
			return s.productionRegime(s.grid(s.Production, s.bins(from, to), s.directional(), available))
		}
		r.below = production(s.CutIn/widestRatio, s.CutIn)
		r.above = production(s.CutOut, min(s.CutOut*widestRatio, s.Rose.TopSpeed()))
		for b := 0; s.Idling != nil && b < len(s.bands); b++ {
			bins := s.bands[b].regimes[0].Bins
			r.idling = append(r.idling, s.idlingRegime(wake.Normal, s.grid(s.Idling, bins, s.directional(), available)))
		}
		return r
	})
}

// addFlowOperation adds the time in which the effective speed starts or stops the turbine. Where it runs
// although it would stand in the free wind, the idling loads count too, which errs on the safe side.
func (s *Sum) addFlowOperation(l *Loads, views Views) error {
	add := func(g *regime, v *wake.View) error {
		e, err := g.sumFlow(v, runs)
		if err == nil {
			l.add(e, !g.idles)
		}
		return err
	}
	r := s.flowRegimes()
	for b, g := range r.idling {
		if err := add(g, views[b]); err != nil {
			return err
		}
	}
	if err := add(r.below, views[0]); err != nil {
		return err
	}
	return add(r.above, views[len(views)-1])
}

func runs(mode wake.Mode) bool { return mode != wake.Stopped }

// flowSigmas returns, at each speed of a grid that has one level of turbulence, the effective σ of a flow
// for each exponent, and its highest σ. hasWakes is false if the flow adds no turbulence.
func (g *regime) flowSigmas(
	v *wake.View, exponents []float64,
) (effective [][]float64, highest []float64, hasWakes bool) {
	highest, total := make([]float64, len(g.Speeds)), make([]float64, len(g.Speeds))
	for range exponents {
		effective = append(effective, make([]float64, len(g.Speeds)))
	}
	for _, p := range g.flowPieces(v, runs) {
		for s, speed := range g.Speeds {
			_, sigma := g.windIn(&p, s)
			if _, added := p.At(speed); added > 0 {
				highest[s], hasWakes = max(highest[s], sigma), true
			}
			weight := (p.to - p.from) * (g.Density[p.Sector][s] + tinyTime)
			total[s] += weight
			for i, m := range exponents {
				effective[i][s] += weight * math.Pow(sigma, m)
			}
		}
	}
	for i, m := range exponents {
		for s, sum := range effective[i] {
			effective[i][s] = math.Pow(numeric.Ratio(sum, total[s]), 1/m)
		}
	}
	return effective, highest, hasWakes
}
