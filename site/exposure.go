package site

import (
	"math"
	"slices"

	"github.com/load-response/lrm/features"
)

// A visit is all the time that a turbine spends in one state.
type visit struct {
	stateKey
	pieces []piece
	// time is the share of all time at each speed.
	time []float64
}

// visits sorts the directions of a view by state.
func (g *regime) visits(v *view) (visits []visit) {
	index := map[stateKey]int{}
	for _, p := range v.overlap(g.cells) {
		c := g.cells[p.cell]
		if g.rose[c.sector].Frequency == 0 {
			continue
		}
		key := stateKey{c.class, v.wakeOf(p.owner, (p.from.at+p.to.at)/2)}
		i, known := index[key]
		if !known {
			i, index[key] = len(visits), len(visits)
			visits = append(visits, visit{stateKey: key, time: make([]float64, len(g.speeds))})
		}
		visits[i].pieces = append(visits[i].pieces, p)
		addScaled(visits[i].time, p.width(), g.density[c.sector])
	}
	return visits
}

// A term is one state's part in a turbine's sum.
type term struct {
	*state
	// weight is the share of all time at each speed. Interpolation makes some
	// weights negative, so time holds a coarser one that never is.
	weight, time []float64
}

// An exposure is a turbine's life in one regime, as weights on states.
type exposure struct {
	*regime
	terms []term
	index map[*state]int
	// bySector holds the summed rates, with a row for each sector of the rose.
	bySector []float64
}

func (g *regime) newExposure() *exposure {
	return &exposure{regime: g, index: map[*state]int{}, bySector: make([]float64, len(g.rose)*len(g.outputs))}
}

func (e *exposure) add(s *state, v visit, weight, time float64) {
	i, known := e.index[s]
	if !known {
		i, e.index[s] = len(e.terms), len(e.terms)
		e.terms = append(e.terms, term{s, make([]float64, len(e.speeds)), make([]float64, len(e.speeds))})
	}
	addScaled(e.terms[i].weight, weight, v.time)
	addScaled(e.terms[i].time, time, v.time)
	outputs := len(e.outputs)
	for _, p := range v.pieces {
		c := e.cells[p.cell]
		addScaled(e.bySector[c.sector*outputs:][:outputs], weight*p.width(), s.perDegree[c.slot*outputs:])
	}
}

// rates returns the sum over all directions, for each output.
func (e *exposure) rates() []float64 {
	total := make([]float64, len(e.outputs))
	for row := range slices.Chunk(e.bySector, len(total)) {
		addScaled(total, 1, row)
	}
	return total
}

// expose sums direction by direction. A turbine that shares the regime with
// others, and has more than a few wakes, reads them off the common ladder.
func (g *regime) expose(v *view, shared bool) (*exposure, error) {
	e := g.newExposure()
	for _, visit := range g.visits(v) {
		var err error
		switch {
		case visit.spacing == 0:
			err = e.addShared(visit.stateKey, visit, 1, 1)
		case shared && len(v.near) > 2:
			err = e.addInterpolated(visit)
		default:
			var s *state
			if s, err = g.evaluate(visit.stateKey, g.sigmas(visit.stateKey), nil); err == nil {
				e.add(s, visit, 1, 1)
			}
		}
		if err != nil {
			return nil, err
		}
	}
	return e, nil
}

func (e *exposure) addShared(key stateKey, v visit, weight, time float64) error {
	s, err := e.state(key)
	if err == nil {
		e.add(s, v, weight, time)
	}
	return err
}

func (e *exposure) addInterpolated(v visit) error {
	stencil, key := newStencil(v.spacing), v.stateKey
	linear := [6]float64{2: 1 - stencil.t, 3: stencil.t}
	for k, weight := range stencil.weights {
		key.spacing = rungSpacing(stencil.first + k)
		if err := e.addShared(key, v, weight, linear[k]); err != nil {
			return err
		}
	}
	return nil
}

// exposeEffective evaluates each output at the effective turbulence of its exponent.
func (g *regime) exposeEffective(v *view) (*exposure, error) {
	e, visits, free := g.newExposure(), g.visits(v), g.visits(alone())
	exponent := func(out features.Output) float64 { return max(out.Wohler, 1) }
	var exponents []float64
	for _, out := range g.outputs {
		if !slices.Contains(exponents, exponent(out)) {
			exponents = append(exponents, exponent(out))
		}
	}
	for _, m := range exponents {
		sigmas := g.effective(visits, m)
		for _, visit := range free {
			s, err := g.evaluate(visit.stateKey, sigmas, func(out features.Output) bool { return exponent(out) == m })
			if err != nil {
				return nil, err
			}
			// The exponents cover the same time, which must count once.
			e.add(s, visit, 1, 1/float64(len(exponents)))
		}
	}
	return e, nil
}

// effective returns the m-th power mean of sigma over direction, at each
// point. At a speed that never occurs, all directions count alike.
func (g *regime) effective(visits []visit, m float64) []float64 {
	means, total := make([]float64, len(g.points)), make([]float64, len(g.points))
	for _, v := range visits {
		var width float64
		for _, p := range v.pieces {
			width += p.width()
		}
		for i, sigma := range g.sigmas(v.stateKey) {
			weight := v.time[g.points[i].speed] + 1e-100*width
			means[i] += weight * math.Pow(sigma, m)
			total[i] += weight
		}
	}
	for i := range means {
		means[i] = math.Pow(means[i]/total[i], 1/m)
	}
	return means
}
