package site

import (
	"context"
	"fmt"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/parallel"
)

// widestSpacing is how far, in diameters, an Evaluator follows a model with a spacing input.
const widestSpacing = 100

// A ladder holds rows of numbers that add up over directions like damage does.
type ladder struct {
	// free is the row of a turbine that stands alone.
	free []float64
	// excess is what one degree in a wake adds to it, by upwind machine, cell and rung.
	excess       []float64
	cells, rungs int
}

// rows returns the six rows of a stencil.
func (l *ladder) rows(machine, cell, first int) []float64 {
	return l.excess[((machine*l.cells+cell)*l.rungs+first)*len(l.free):][:6*len(l.free)]
}

// newLadder tabulates perDegree, which gives a row of the given width for each cell of a state's class.
func newLadder(g *regime, free []float64, reach float64, perDegree func(stateKey) ([]float64, error)) (ladder, error) {
	l, width := ladder{free: free, cells: len(g.cells)}, len(free)
	if reach == 0 {
		return l, nil
	}
	l.rungs = newStencil(reach*reachSlack).first + 6
	machines := max(len(g.thrust), 1)
	l.excess = make([]float64, machines*l.cells*l.rungs*width)
	for c, class := range g.classes {
		unwaked, err := perDegree(stateKey{class: c})
		if err != nil {
			return l, err
		}
		for i := range machines * l.rungs {
			machine, rung := i/l.rungs, i%l.rungs
			waked, err := perDegree(stateKey{c, wake{machine: machine, spacing: rungSpacing(rung)}})
			if err != nil {
				return l, err
			}
			for slot, cell := range class.cells {
				row := l.excess[((machine*l.cells+cell)*l.rungs+rung)*width:][:width]
				copy(row, waked[slot*width:])
				addScaled(row, -1, unwaked[slot*width:])
			}
		}
	}
	return l, nil
}

// A wakeTable is a setting prepared for an Evaluator. Its ladder holds the sensors' rates.
type wakeTable struct {
	*setting
	ladder
	regimes regimes
	// reach is the widest spacing on the ladder, and 0 where neighbours change nothing.
	reach float64
	// bySpacing is true for a model of simulated wakes, which takes the nearest neighbour's spacing for all directions.
	bySpacing bool
	// designRates and designDELs are nil without a design class.
	designRates, designDELs []float64
	slices                  []directionSlice
}

func newWakeTable(s *setting, design func() (*designed, error)) (*wakeTable, error) {
	t := &wakeTable{setting: s, regimes: s.siteRegimes(), bySpacing: slices.Contains(s.production.roles, fromSpacing)}
	g := t.regimes.production
	if t.bySpacing {
		t.reach = widestSpacing
	} else if g.thrust != nil {
		t.reach = wakeReach + reachFade/2
	}
	free, err := t.regimes.live(alone(), ByDirection, false)
	if err != nil {
		return nil, err
	}
	t.ladder, err = newLadder(g, g.sensorsOf(free.rates()), t.reach, func(key stateKey) ([]float64, error) {
		state, err := g.evaluate(key, g.sigmas(key), nil)
		if err != nil {
			return nil, err
		}
		return g.sensorsOf(state.perDegree), nil
	})
	if err != nil {
		return nil, err
	}
	if slices.ContainsFunc(t.free, notFinite) || slices.ContainsFunc(t.excess, notFinite) {
		return nil, fmt.Errorf("the lifetime sums of %s overflow: look for a condition far outside the training data", g.name)
	}
	d, err := design()
	if d != nil {
		t.designRates, t.designDELs = g.sensorsOf(d.rates), g.sensorsOf(d.dels)
	}
	t.slices = sliceCells(g.cells)
	return t, err
}

// sensorsOf keeps the DEL columns of rows of outputs.
func (g *regime) sensorsOf(rows []float64) (kept []float64) {
	for i, v := range rows {
		if g.outputs[i%len(g.outputs)].Kind == features.DEL {
			kept = append(kept, v)
		}
	}
	return kept
}

// perTurbine makes a value for each setting on all cores, and hands each turbine that of its own.
func perTurbine[T any](ctx context.Context, p *plan, build func(*setting) (T, error)) ([]T, error) {
	values := make([]T, len(p.turbines))
	return values, parallel.For(ctx, len(p.settings), func(i int) error {
		value, err := build(p.settings[i])
		for _, t := range p.settings[i].turbines {
			values[t] = value
		}
		return err
	})
}
