package lifetime

import (
	"cmp"
	"slices"
	"sort"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/inputs"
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

// An Extrapolation says how much of a result has one input outside the
// training domain. Its fields are those of site.Extrapolation.
type Extrapolation struct {
	Input        string
	Time, Damage float64
	Sensor       string
}

// Size is the larger of the two shares.
func (e Extrapolation) Size() float64 { return max(e.Time, e.Damage) }

// Outside returns each DEL output's share of damage from outside the training
// domain. It also returns the inputs that leave the domain, largest share first.
func (l *Loads) Outside() (byOutput []float64, byInput []Extrapolation) {
	columns := len(l.Rates)
	total, outside := make([]float64, columns), make([]float64, columns)
	var inputs []outsideInput
	for _, e := range l.exposures {
		// The regimes of one model share its inputs.
		first := slices.IndexFunc(inputs, func(in outsideInput) bool {
			return in.model == e.Model && in.name == e.Inputs[0].Name+e.suffix
		})
		if first < 0 {
			first = len(inputs)
			for _, in := range e.Inputs {
				inputs = append(inputs, outsideInput{e.Model, in.Name + e.suffix, 0, make([]float64, columns)})
			}
		}
		e.addOutside(total, outside, inputs[first:][:len(e.Inputs)])
	}
	for o := range outside {
		outside[o] = numeric.Ratio(outside[o], total[o])
	}
	for _, in := range inputs {
		if in.time != 0 {
			byInput = append(byInput, in.extrapolation(l.sum.Production.Outputs, total))
		}
	}
	slices.SortStableFunc(byInput, func(a, b Extrapolation) int { return cmp.Compare(b.Size(), a.Size()) })
	return outside, byInput
}

// An outsideInput holds the time and the rates with one input outside the training domain.
type outsideInput struct {
	model *inputs.Model
	name  string
	time  float64
	rates []float64
}

// addOutside adds the exposure's rates to total, and those from outside the domain to outside and to their inputs.
func (e *exposure) addOutside(total, outside []float64, inputs []outsideInput) {
	for _, t := range e.terms {
		for i, p := range e.Points {
			time, rate := t.time[p.Speed], t.rate[i*len(total):]
			numeric.AddScaled(total, time, rate)
			isOutside := t.outside[i*len(inputs):][:len(inputs)]
			if slices.Contains(isOutside, true) {
				numeric.AddScaled(outside, time, rate)
			} else if t.waves != nil {
				e.addShare(outside, time, rate, t.waves[i].AnyOutside)
			}
			for k := range inputs {
				if isOutside[k] {
					inputs[k].time += time * p.Weight
					numeric.AddScaled(inputs[k].rates, time, rate)
				}
			}
			for k, input := range e.Distributed {
				share := t.waves[i].Outside[k]
				inputs[input].time += time * p.Weight * share.Time
				e.addShare(inputs[input].rates, time, rate, share)
			}
		}
	}
}

// extrapolation names the sensor that has the largest share of its damage from outside.
func (in outsideInput) extrapolation(outputs []features.Output, total []float64) Extrapolation {
	e := Extrapolation{Input: in.name, Time: in.time}
	for o, out := range outputs {
		share := numeric.Ratio(in.rates[o], total[o])
		if out.Kind == features.DEL && (share > e.Damage || e.Sensor == "") {
			e.Damage, e.Sensor = share, out.Name
		}
	}
	return e
}
