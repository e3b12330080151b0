package ingest

import (
	"fmt"
	"math"
	"regexp"

	"github.com/load-response/lrm/fatigue"
)

var seedSuffix = regexp.MustCompile(`(?i)[-_.]s(eed)?[-_]?\d+$`)

// aggregate joins the rows that have the same inputs, as if their records were one.
func (c *Catalogue) aggregate() {
	var groups [][]Row
	index := map[string]int{}
	for _, row := range c.Rows {
		// A parked run is no seed of production.
		key := fmt.Sprintf("%#v %t", row.Values, row.Operation == Parked)
		if _, known := index[key]; !known {
			index[key] = len(groups)
			groups = append(groups, nil)
		}
		groups[index[key]] = append(groups[index[key]], row)
	}
	c.Rows = nil
	c.Aggregated = true
	single := 0
	for _, group := range groups {
		c.Rows = append(c.Rows, c.join(group))
		if len(group) == 1 {
			single++
		}
	}
	if single > 0 {
		c.warnf("%d of the %d conditions have one seed only, "+
			"and a model of aggregated rows adds nothing for seed scatter: "+
			"keep single seeds, or keep only the inputs that seeds share", single, len(groups))
	}
}

// join combines the seeds of one condition, each weighted by its share p of the total length:
//
//	DEL = (Σ p·DEL^m)^(1/m)
func (c *Catalogue) join(group []Row) Row {
	joined := Row{Run: group[0].Run, Seeds: len(group), Results: make([]float64, len(c.Outputs))}
	joined.Name = seedSuffix.ReplaceAllString(joined.Name, "")
	joined.Seed = nil
	for _, row := range group {
		joined.Length += row.Length
	}
	for _, row := range group {
		joined.wind.mean += row.wind.mean * row.Length / joined.Length
		joined.wind.sigma += row.wind.sigma * row.Length / joined.Length
	}
	for o, out := range c.Outputs {
		result := &joined.Results[o]
		sum := fatigue.Sum{M: out.Wohler}
		if out.Statistic == Max || out.Statistic == Min {
			*result = group[0].Results[o]
		}
		for _, row := range group {
			share := row.Length / joined.Length
			value := row.Results[o]
			switch out.Statistic {
			case DEL:
				sum.Add(share, value, 1)
				*result = math.Pow(sum.Rate(), 1/out.Wohler)
			case Mean:
				*result += share * value
			case Max:
				*result = max(*result, value)
			case Min:
				*result = min(*result, value)
			case Damage:
				*result += value
			}
		}
	}
	return joined
}
