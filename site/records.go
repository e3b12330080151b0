package site

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/fatigue"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/site/plant"
)

// recordBatch is the number of records that the model is given at a time.
const recordBatch = 512

// records sums the loads of a measured series.
type records struct {
	*setting
	*plant.Series
	// running and standing hold the models; standing is nil without one for idling.
	running, standing *regime
	// measured holds each record's sigma, and is nil where the site overrules the turbulence.
	measured []float64
	// free holds the rates of a turbine that stands alone, and those from outside the domain.
	free, freeOutside []float64
}

func (s *setting) sumsRecords() bool {
	return s.climate.Series != nil && len(s.climate.Series.Speed) > 0 && !s.plan.site.SkipRecords && !s.production.summed
}

func (s *setting) newRecords(ctx context.Context, production *regime) (*records, error) {
	r := &records{setting: s, Series: s.climate.Series, running: production}
	if s.idling != nil {
		r.standing = s.newRegime(s.idling, s.rose)
		r.standing.columns = s.machine.idlingColumns
	}
	overruled, err := s.production.resolve(s.layers[1:]...)
	if err != nil {
		return nil, err
	}
	if !turbulenceOf(overruled).given() {
		r.measured = r.Sigma
	}
	columns := [][]float64{r.Sigma, r.Direction}
	if len(r.Time) != len(r.Speed) || r.Step <= 0 || slices.ContainsFunc(columns, func(c []float64) bool { return c != nil && len(c) != len(r.Speed) }) {
		return nil, errors.New("the measured series needs a step, and the same number of values in each of its columns")
	}
	outputs := len(production.outputs)
	r.free, r.freeOutside = make([]float64, outputs), make([]float64, outputs)
	if r.standing != nil {
		if err := r.add(ctx, r.standing, alone(), r.free, r.freeOutside); err != nil {
			return nil, err
		}
	}
	return r, nil
}

// direction returns that of record i. Without a vane, the records are spread evenly around the compass.
func (r *records) direction(i int) float64 {
	if r.Direction == nil || !finite(r.Direction[i]) {
		return compass(float64(i) * 360 / (math.Phi * math.Phi))
	}
	return compass(r.Direction[i])
}

func (r *records) fill(x []float64, g *regime, v *view, i int) {
	direction, speed := r.direction(i), r.Speed[i]
	sigma := g.turbulence.sigma(direction, speed)
	if r.measured != nil && finite(r.measured[i]) {
		sigma = r.measured[i]
	}
	w := v.wakeOf(v.ownerAt(direction), direction)
	g.fill(x, direction, speed, g.waked(sigma, speed, w), w)
}

// add sums the records that belong to a regime, as shares of the time that all records cover.
func (r *records) add(ctx context.Context, g *regime, v *view, rates, outside []float64) error {
	inputs, outputs := len(g.Inputs), len(g.Outputs)
	x, y, flags := make([]float64, recordBatch*inputs), make([]float64, recordBatch*outputs), make([]bool, inputs)
	for i := 0; i < len(r.Speed); {
		n := 0
		for ; i < len(r.Speed) && n < recordBatch; i++ {
			if positive(r.Speed[i]) && r.machine.operates(r.Speed[i]) == (g == r.running) {
				r.fill(x[n*inputs:][:inputs], g, v, i)
				n++
			}
		}
		if n == 0 || ctx.Err() != nil {
			return ctx.Err()
		}
		if err := g.model.Damage(y[:n*outputs], x[:n*inputs]); err != nil {
			return fmt.Errorf("%s: %w", g.name, err)
		}
		for k := range n {
			g.model.Domain().Outside(flags, x[k*inputs:][:inputs])
			beyond := slices.Contains(flags, true)
			for o := range rates {
				rate := g.rate(o, 1/float64(len(r.Speed)), y[k*outputs:])
				if rates[o] += rate; beyond {
					outside[o] += rate
				}
			}
		}
	}
	return nil
}

func (r *records) sum(ctx context.Context, v *view, design *designed) (*RecordSum, error) {
	rates, outside := slices.Clone(r.free), slices.Clone(r.freeOutside)
	if err := r.add(ctx, r.running, v, rates, outside); err != nil {
		return nil, err
	}
	lifetime, seconds := r.plan.lifetime, float64(len(r.Speed))*r.Step.Seconds()
	span := r.Time[len(r.Time)-1].Sub(r.Time[0]) + r.Step
	sum := &RecordSum{Records: len(r.Speed), Years: seconds / fatigue.Year, Coverage: min(ratio(seconds, span.Seconds()), 1), Sensors: []RecordSensor{}}
	dels, err := r.dels(rates, lifetime)
	if err != nil {
		return nil, fmt.Errorf("record by record: %w", err)
	}
	for o, out := range r.running.outputs {
		if out.Kind != features.DEL {
			continue
		}
		sensor := RecordSensor{Name: out.Name, LifetimeDEL: dels[o], Outside: ratio(outside[o], rates[o]),
			DEL: fatigue.Lifetime{Years: sum.Years, Cycles: lifetime.Cycles}.DEL(out.Wohler, rates[o])}
		if design != nil {
			sensor.Consumed = ratio(rates[o]*sum.Years, design.rates[o]*r.machine.basis.years)
		}
		sum.Sensors = append(sum.Sensors, sensor)
	}
	return sum, nil
}

func (p *plan) noteRecords(result *Result) {
	var worst RecordSensor
	for t, turbine := range result.Turbines {
		s := p.turbines[t].setting
		if s.climate.Series != nil && s.production.summed && !p.site.SkipRecords {
			p.warn("there is no record-by-record sum, since the rows of %s contain the distribution of turbulence and a record has its own", s.production.name)
		}
		if turbine.Records == nil {
			continue
		}
		p.assume("The record-by-record sum takes the turbine as available throughout, and gaps in the series as doing no damage.")
		if s.climate.Series.Direction == nil && p.wakes {
			p.warn("the series has no directions, so its records are spread evenly around the compass for the wakes")
		}
		for _, sensor := range turbine.Records.Sensors {
			if sensor.Outside > worst.Outside {
				worst = sensor
			}
		}
	}
	if worst.Outside >= notableShare {
		p.warn("extrapolation: record by record, up to %s of the damage (%s) comes from outside the training domain", percent(worst.Outside), worst.Name)
	}
}
