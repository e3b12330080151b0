package lifetime

import (
	"sort"

	"github.com/load-response/lrm/internal/numeric"
)

// DamageShares splits each output's damage into shares: among the bins of
// speed between the edges, and among the sectors of the rose.
func (l *Loads) DamageShares(edges []float64) (bySpeed, bySector [][]float64) {
	columns := len(l.Rates)
	speedRates := make([]float64, (len(edges)-1)*columns)
	sectorRates := make([]float64, len(l.sum.Rose)*columns)
	for _, e := range l.exposures {
		numeric.AddScaled(sectorRates, 1, e.bySector)
		for i, p := range e.Points {
			bin := sort.SearchFloat64s(edges[1:len(edges)-1], e.Speeds[p.Speed])
			for _, t := range e.terms {
				numeric.AddScaled(speedRates[bin*columns:][:columns], t.weight[p.Speed], t.rate[i*columns:])
			}
		}
	}
	for o := range columns {
		bySpeed = append(bySpeed, shares(speedRates, o, columns))
		bySector = append(bySector, shares(sectorRates, o, columns))
	}
	return bySpeed, bySector
}

// shares returns column o of rows of rates, as parts of its sum.
func shares(rows []float64, o, columns int) []float64 {
	parts := make([]float64, len(rows)/columns)
	for i := range parts {
		parts[i] = max(rows[i*columns+o], 0)
	}
	total := numeric.Sum(parts)
	for i := range parts {
		parts[i] = numeric.Ratio(parts[i], total)
	}
	return parts
}
