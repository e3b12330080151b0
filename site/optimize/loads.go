package optimize

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/load-response/lrm/site"
)

// loads holds a site's limits on its load indices.
type loads struct {
	smooth, sharp *site.Evaluator
	// limits has one for each turbine and sensor.
	limits []float64
}

// tableError is kept below each limit, since an evaluator's indices are interpolated and differ that little from
// those of an assessment.
const tableError = 1e-4

// A loadPenalty is the augmented Lagrangian of one descent, in units of one turbine's energy:
//
//	Σ stiffness·max(0, smooth index + shift − limit)²
//
// A shift holds the multiplier of its limit, and the difference between the sharp index and the smooth one.
type loadPenalty struct {
	*loads
	stiffness                  float64
	shifts, values, work, grad []float64
}

func (l *loads) newPenalty(coordinates int) *loadPenalty {
	n := len(l.limits)
	return &loadPenalty{
		loads: l, shifts: make([]float64, n), values: make([]float64, n), work: make([]float64, n),
		grad: make([]float64, coordinates),
	}
}

// addTo returns the penalty, and adds its gradient.
func (p *loadPenalty) addTo(grad, xy []float64) (penalty float64, err error) {
	if err := p.smooth.Values(p.values, site.LoadIndex, xy); err != nil {
		return 0, err
	}
	for i, index := range p.values {
		excess := max(index+p.shifts[i]-p.limits[i], 0)
		penalty += p.stiffness * excess * excess
		p.work[i] = 2 * p.stiffness * excess
	}
	if penalty == 0 {
		return 0, nil
	}
	err = p.smooth.Gradient(nil, p.grad, site.LoadIndex, xy, p.work)
	floats.Add(grad, p.grad)
	return penalty, err
}

// sharpExcess returns the most by which an index of the sharp wake exceeds its limit.
func (p *loadPenalty) sharpExcess(xy []float64) (float64, error) {
	if err := p.sharp.Values(p.work, site.LoadIndex, xy); err != nil {
		return 0, err
	}
	floats.Sub(p.work, p.limits)
	return slices.Max(p.work) + tableError, nil
}

// update moves each shift by what the sharp index misses its limit by. It follows sharpExcess of the same layout.
func (p *loadPenalty) update(aim float64) {
	for i, excess := range p.work {
		p.shifts[i] = max(p.shifts[i]+excess+tableError+aim, 0)
	}
}

// meetLimits gives up energy until the sharp wake keeps every limit, and returns the best layout on the way.
func (w *worker) meetLimits(e energy, best, rival *candidate) *candidate {
	// With this stiffness, 0.01 too much of one index costs a fiftieth of a turbine's energy. All were chosen by trial.
	const firstStiffness, growth, rounds, aimPerRound = 200, 1.5, 8, 2e-4
	w.limits.stiffness = firstStiffness
	clear(w.limits.shifts)
	for round := 0; round < rounds && w.err == nil; round++ {
		w.descend(stage{energy: e, stiffness: firm, iterations: 40, tolerance: 2e-4, withLoads: true})
		w.repair(w.xy)
		c := w.judge()
		if c.beats(best) {
			best = c
		}
		if c.isFeasible() || rival != nil && rival.isFeasible() && c.energy < rival.energy {
			break
		}
		w.limits.update(aimPerRound * float64(round+1))
		w.limits.stiffness *= growth
	}
	return best
}
