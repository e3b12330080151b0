package lifetime

import (
	"math"

	"github.com/load-response/lrm/internal/numeric"
)

// untestedLogStdDev returns, for each DEL output, the standard deviation of ln DEL whose 90 % interval reaches the DEL
// with every load outside the training domain raised by its untested error. It goes point by point, since the mean
// of a cluster may lie inside when its points do not.
func (l *Loads) untestedLogStdDev() []float64 {
	columns := len(l.Rates)
	added := make([]float64, columns)
	for _, e := range l.exposures {
		for _, t := range e.terms {
			for i, p := range e.Points {
				time, rate := t.time[p.Speed], t.rate[i*columns:]
				if d := t.departures[i]; d != nil {
					for o, c := range e.columns {
						added[o] += time * rate[o] * d.DamageRise(c.Wohler)
					}
				} else if t.waves != nil {
					e.addShare(added, time, rate, t.waves[i].Rise)
				}
			}
		}
	}
	for o, out := range l.sum.Production.Outputs {
		rise := math.Log1p(max(0, numeric.Ratio(added[o], l.Rates[o])))
		added[o] = numeric.Ratio(rise, out.Wohler*numeric.Z90)
	}
	return added
}

// addUntested adds, for each column, the change of ln DEL if the load at each point rises by its untested error.
func (s sensitivity) addUntested(sums []float64) error {
	inputs, outputs := len(s.model.Inputs), len(s.model.Outputs)
	y := make([]float64, outputs)
	for p := range len(s.x) / inputs {
		x := s.x[p*inputs:][:inputs]
		share := s.model.Predictor.UntestedError(x)
		if share == 0 {
			continue
		}
		if err := s.model.Predictor.Damage(y, x); err != nil {
			return err
		}
		for o, c := range s.columns {
			if c.Index >= 0 {
				sums[o] += s.weights[p*outputs+c.Index] * y[c.Index] * share
			}
		}
	}
	return nil
}
