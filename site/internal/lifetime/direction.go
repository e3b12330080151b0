package lifetime

import (
	"math"

	"github.com/load-response/lrm/internal/numeric"
)

// RatesByDegree takes a part of the time at each speed, and asks what it would do if its wind came from one
// direction only. It returns a row of rates for each whole degree, and the rates that this time has now.
// The loads must have been summed by direction.
func (l *Loads) RatesByDegree(partAt func(speed float64) float64) (byDegree, now []float64) {
	columns := len(l.Rates)
	byDegree, now = make([]float64, 360*columns), make([]float64, columns)
	rates := make([]float64, columns)
	for _, e := range l.exposures {
		parts, shares := make([]float64, len(e.Speeds)), e.Shares()
		for i, speed := range e.Speeds {
			parts[i] = partAt(speed)
		}
		for _, t := range e.terms {
			for i, p := range e.Points {
				numeric.AddScaled(now, parts[p.Speed]*t.weight[p.Speed], t.rate[i*columns:])
			}
		}
		for _, u := range e.uses {
			clear(rates)
			for i, p := range e.Points {
				numeric.AddScaled(rates, u.factor*parts[p.Speed]*shares[p.Speed], u.rate[i*columns:])
			}
			for _, part := range u.parts {
				from, to := part.Range()
				addByDegree(byDegree, rates, from, to)
			}
		}
		for i := range shares {
			shares[i] *= parts[i]
		}
		e.addFlowByDegree(byDegree, shares)
	}
	return byDegree, now
}

// addByDegree adds a row of rates to each whole degree, by its overlap with a range of directions.
func addByDegree(byDegree, rates []float64, from, to float64) {
	for degree := max(math.Floor(from), 0); degree < min(to, 360); degree++ {
		overlap := min(to, degree+1) - max(from, degree)
		numeric.AddScaled(byDegree[int(degree)*len(rates):][:len(rates)], overlap, rates)
	}
}
