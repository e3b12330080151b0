package lifetime

import (
	"context"
	"math"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/parallel"
	"github.com/load-response/lrm/site/internal/inputs"
)

// A sum over hundreds of sea states is too slow to repeat for every wake. But a wake changes only sigma, and the
// sum is smooth in that. So it is exact at the ambient sigma times the powers of sigmaRatio, and cubic between them.
const (
	sigmaRatio = 1.2 // our own choice; docs/methods/sites.md gives the error
	sigmaNodes = 4
)

// A sigmaNode is a sigma at which the sea states are summed, with its weight in an interpolation.
type sigmaNode struct{ sigma, weight float64 }

// nodesAround returns the nodes that interpolate at a sigma, with the nearest first.
func nodesAround(sigma, ambient float64) []sigmaNode {
	if sigma == ambient || !(sigma > 0 && ambient > 0) {
		return []sigmaNode{{sigma, 1}}
	}
	place := (math.Log(sigma) - math.Log(ambient)) / math.Log(sigmaRatio)
	first := math.Floor(place) - 1
	if place > 0 {
		first = max(first, 0) // wakes need no node below the ambient one
	}
	nodes := make([]sigmaNode, sigmaNodes)
	for k := range nodes {
		nodes[k] = sigmaNode{ambient * math.Pow(sigmaRatio, first+float64(k)), 1}
		for other := range nodes {
			if other != k {
				nodes[k].weight *= (place - first - float64(other)) / float64(k-other)
			}
		}
	}
	nearest := int(math.Round(place - first))
	nodes[0], nodes[nearest] = nodes[nearest], nodes[0]
	return nodes
}

// seaStates returns those at each of the regime's speeds.
func (g *regime) seaStates() []*inputs.States {
	g.statesOnce.Do(func() {
		for _, bin := range g.Bins {
			for k, speed := range bin.Speeds {
				from, to := bin.Part(k)
				g.states = append(g.states, g.StatesAt(speed, from, to))
			}
		}
	})
	return g.states
}

// eachNode visits the nodes of every point of a response, with the model's point there. The
// points are visited on all cores, and the nodes of one point in turn, starting with the nearest.
func (g *regime) eachNode(
	r *response, visit func(point int, x []float64, states *inputs.States, weight float64) error,
) error {
	states, direction := g.seaStates(), g.Groups[r.group].Direction
	return parallel.For(context.Background(), len(g.Points), func(i int) error {
		speed := g.Speeds[g.Points[i].Speed]
		for _, node := range nodesAround(r.sigma[i], g.Turbulence.Sigma(direction, speed)) {
			x := make([]float64, len(g.Inputs))
			g.fill(x, r.inflow, speed, node.sigma)
			if err := visit(i, x, states[g.Points[i].Speed], node.weight); err != nil {
				return err
			}
		}
		return nil
	})
}

// sumWaves sets the outputs of a response to their means over the sea states.
func (g *regime) sumWaves(r *response) error {
	outputs := len(g.Outputs)
	r.waves = make([]*inputs.StateSum, len(g.Points))
	err := g.eachNode(r, func(i int, x []float64, states *inputs.States, weight float64) error {
		sum, err := g.SumStates(x, states)
		if err != nil {
			return err
		}
		if r.waves[i] == nil {
			r.waves[i] = sum
		}
		numeric.AddScaled(r.y[i*outputs:][:outputs], weight, sum.Y)
		return nil
	})
	for at, y := range r.y {
		if g.Outputs[at%outputs].Wohler > 0 {
			r.y[at] = max(y, 0) // interpolation can take a DEL of zero slightly below it
		}
	}
	for i, sum := range r.waves {
		if sum != nil && sum.Clamped != nil {
			if r.clamped == nil {
				r.clamped = make([]float64, len(r.y))
			}
			copy(r.clamped[i*outputs:], sum.Clamped)
		}
	}
	return err
}

// waveSlopes writes the Jacobian of the outputs that [regime.sumWaves] gave a response.
func (g *regime) waveSlopes(jacobian []float64, r *response) error {
	return g.eachNode(r, func(i int, x []float64, states *inputs.States, weight float64) error {
		slopes, err := g.StateSlopes(x, states)
		numeric.AddScaled(jacobian[i*len(slopes):][:len(slopes)], weight, slopes)
		return err
	})
}

// addShare adds the part that some sea states have of a row of rates, times a factor.
func (g *regime) addShare(dst []float64, factor float64, rate []float64, share inputs.StateShare) {
	for o, c := range g.columns {
		if c.Index >= 0 && share.Damage != nil {
			dst[o] += factor * rate[o] * share.Damage[c.Index]
		}
	}
}
