package lifetime

import (
	"cmp"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/inputs"
)

// An Extrapolation says how much of a result has one input outside the
// training domain. Its fields are those of site.Extrapolation.
type Extrapolation struct {
	Input          string
	Time, Damage   float64
	Sensor         string
	Value, Nearest float64
	Unit, Example  string
}

// Size is the larger of the two shares.
func (e Extrapolation) Size() float64 { return max(e.Time, e.Damage) }

// Outside says how much of some loads rests on points where the model is not to be trusted.
type Outside struct {
	// Shares holds each DEL output's share of damage from outside the training domain.
	Shares []float64
	// Inputs lists those that leave the domain, largest share first.
	Inputs []Extrapolation
	// InGaps is the share of all time in gaps among the training rows.
	InGaps float64
	// Clamped holds, for each DEL output, the share of all time in which it was raised to zero.
	Clamped []float64
}

// Outside returns the part of the loads that the training data do not support.
func (l *Loads) Outside() Outside {
	columns := len(l.Rates)
	total := make([]float64, columns)
	outside := Outside{Shares: make([]float64, columns), Clamped: make([]float64, columns)}
	var inputs []outsideInput
	for _, e := range l.exposures {
		// The regimes of one model share its inputs.
		first := slices.IndexFunc(inputs, func(in outsideInput) bool {
			return in.model == e.Model && in.suffix == e.suffix
		})
		if first < 0 {
			first = len(inputs)
			for i := range e.Inputs {
				in := outsideInput{model: e.Model, input: i, suffix: e.suffix, rates: make([]float64, columns)}
				inputs = append(inputs, in)
			}
		}
		e.addOutside(total, &outside, inputs[first:][:len(e.Inputs)])
		e.addClamped(outside.Clamped)
	}
	for o, rate := range outside.Shares {
		outside.Shares[o] = numeric.Ratio(rate, total[o])
	}
	for _, in := range inputs {
		if in.time != 0 {
			outside.Inputs = append(outside.Inputs, in.extrapolation(l.sum.Production.Outputs, total))
		}
	}
	slices.SortStableFunc(outside.Inputs, func(a, b Extrapolation) int { return cmp.Compare(b.Size(), a.Size()) })
	return outside
}

// An outsideInput holds the time and the rates with one input outside the training domain.
type outsideInput struct {
	model   *inputs.Model
	input   int
	suffix  string
	time    float64
	rates   []float64
	example inputs.Example
}

// addOutside adds the exposure's rates to total, and those from outside the domain to outside and to their inputs.
func (e *exposure) addOutside(total []float64, outside *Outside, inputs []outsideInput) {
	for _, t := range e.terms {
		for i, p := range e.Points {
			time, rate := t.time[p.Speed], t.rate[i*len(total):]
			numeric.AddScaled(total, time, rate)
			d := t.departures[i]
			if d != nil {
				numeric.AddScaled(outside.Shares, time, rate)
			} else if t.waves != nil {
				e.addShare(outside.Shares, time, rate, t.waves[i].AnyOutside)
			}
			if d != nil && d.InGap {
				outside.InGaps += time * p.Weight
			} else if t.waves != nil {
				outside.InGaps += time * p.Weight * t.waves[i].InGaps
			}
			for k := 0; d != nil && k < len(inputs); k++ {
				if d.Outside[k] {
					inputs[k].time += time * p.Weight
					numeric.AddScaled(inputs[k].rates, time, rate)
					inputs[k].example.Offer(d, time*p.Weight)
				}
			}
			for k, input := range e.Distributed {
				share := t.waves[i].Outside[k]
				inputs[input].time += time * p.Weight * share.Time
				e.addShare(inputs[input].rates, time, rate, share)
				inputs[input].example.Offer(t.waves[i].Examples[k].Departure, time*p.Weight*share.Time)
			}
		}
	}
}

// outsideRates returns the part of a response's rates that comes from outside the training domain.
func (g *regime) outsideRates(r *response) []float64 {
	columns := len(g.columns)
	rates := make([]float64, len(r.rate))
	for i := range g.Points {
		row := rates[i*columns:][:columns]
		if r.departures[i] != nil {
			copy(row, r.rate[i*columns:])
		} else if r.waves != nil {
			g.addShare(row, 1, r.rate[i*columns:], r.waves[i].AnyOutside)
		}
	}
	return rates
}

// addClamped adds, for each DEL, the time in which it was raised to zero.
func (e *exposure) addClamped(times []float64) {
	for _, t := range e.terms {
		for i := 0; t.clamped != nil && i < len(e.Points); i++ {
			p := e.Points[i]
			for o, c := range e.columns {
				if c.Kind == features.DEL && c.Index >= 0 {
					times[o] += t.time[p.Speed] * p.Weight * t.clamped[i*len(e.Outputs)+c.Index]
				}
			}
		}
	}
}

// extrapolation names the sensor that has the largest share of its damage from outside.
func (in outsideInput) extrapolation(outputs []features.Output, total []float64) Extrapolation {
	input, example := in.model.Inputs[in.input], in.example
	e := Extrapolation{
		Input:   input.Name + in.suffix,
		Time:    in.time,
		Value:   example.X[in.input],
		Nearest: example.Nearest[in.input],
		Unit:    input.Unit,
		Example: example.Describe(in.model.Inputs, example.X),
	}
	for o, out := range outputs {
		share := numeric.Ratio(in.rates[o], total[o])
		if out.Kind == features.DEL && (share > e.Damage || e.Sensor == "") {
			e.Damage, e.Sensor = share, out.Name
		}
	}
	return e
}
