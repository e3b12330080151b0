package lifetime

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/wake"
	"github.com/load-response/lrm/site/plant"
)

// recordBatch is the number of records that the model is given at a time.
const recordBatch = 512

// Records sums the damage of a measured series record by record, in place of a sum over its statistics.
type Records struct {
	sum    *Sum
	series *plant.Series
	// sigma holds each record's own turbulence, and is nil if the climate's applies.
	sigma []float64
	// idling holds the part of the sum from standstill, which is the same for all turbines.
	idling RecordLoads
}

// RecordLoads are one turbine's loads over a series. Each slice has a number for each output of the production model.
type RecordLoads struct {
	// Rates are means over the records. OutsideRates is their part from outside the training domain.
	Rates, OutsideRates []float64
	// DELs are the lifetime DELs if the whole life were like the records.
	DELs []float64
}

// NewRecords prepares the sum over a series.
// If ownSigma is true, a record's measured turbulence replaces the climate's.
func (s *Sum) NewRecords(ctx context.Context, series *plant.Series, ownSigma bool) (*Records, error) {
	n := len(series.Speed)
	fits := func(column []float64) bool { return column == nil || len(column) == n }
	if series.Step <= 0 || len(series.Time) != n || !fits(series.Sigma) || !fits(series.Direction) {
		return nil, errors.New("the measured series needs a step, and the same number of values in each of its columns")
	}
	outputs := len(s.Production.Outputs)
	r := &Records{sum: s, series: series}
	r.idling = RecordLoads{Rates: make([]float64, outputs), OutsideRates: make([]float64, outputs)}
	if ownSigma {
		r.sigma = series.Sigma
	}
	if s.Idling == nil {
		return r, nil
	}
	// Records need no grid, and idling has no wakes.
	free := wake.FreeView(nil)
	err := r.add(ctx, &r.idling, s.idlingRegime(wake.Normal, nil), func(i int) *wake.View {
		if s.operates(series.Speed[i]) {
			return nil
		}
		return free
	})
	return r, err
}

// Loads returns the loads of a turbine.
func (r *Records) Loads(ctx context.Context, views Views) (l RecordLoads, err error) {
	l = RecordLoads{Rates: slices.Clone(r.idling.Rates), OutsideRates: slices.Clone(r.idling.OutsideRates)}
	for _, g := range r.sum.bands[0].regimes {
		err := r.add(ctx, &l, g, func(i int) *wake.View {
			speed := r.series.Speed[i]
			if v := views[r.sum.bandOf(speed)]; r.sum.operates(speed) && v.ModeIn(r.direction(i)) == g.mode {
				return v
			}
			return nil
		})
		if err != nil {
			return l, err
		}
	}
	if l.DELs, err = r.sum.dels(l.Rates); err != nil {
		return l, fmt.Errorf("record by record: %w", err)
	}
	return l, nil
}

// add adds the records of a regime. viewOf returns the view for a record, or nil if it belongs to another regime.
func (r *Records) add(ctx context.Context, l *RecordLoads, g *regime, viewOf func(record int) *wake.View) error {
	speeds := r.series.Speed
	inputs, outputs := len(g.Inputs), len(g.Outputs)
	x, y := make([]float64, recordBatch*inputs), make([]float64, recordBatch*outputs)
	outside := make([]bool, inputs)
	share := 1 / float64(len(speeds))
	for i := 0; i < len(speeds); {
		n := 0
		for ; i < len(speeds) && n < recordBatch; i++ {
			if v := viewOf(i); v != nil && numeric.Positive(speeds[i]) {
				r.fill(x[n*inputs:][:inputs], g, v, i)
				n++
			}
		}
		if n == 0 || ctx.Err() != nil {
			return ctx.Err()
		}
		if err := g.Predictor.Damage(y[:n*outputs], x[:n*inputs]); err != nil {
			return fmt.Errorf("%s: %w", g.Label, err)
		}
		for k := range n {
			g.Predictor.Domain().Outside(outside, x[k*inputs:][:inputs])
			isOutside := slices.Contains(outside, true)
			for o := range l.Rates {
				rate := g.rate(o, share, y[k*outputs:])
				l.Rates[o] += rate
				if isOutside {
					l.OutsideRates[o] += rate
				}
			}
		}
	}
	return nil
}

// fill writes the model's point for record i.
func (r *Records) fill(x []float64, g *regime, v *wake.View, i int) {
	direction, speed := r.direction(i), r.series.Speed[i]
	sigma := g.Turbulence.Sigma(direction, speed)
	if r.sigma != nil && numeric.Finite(r.sigma[i]) {
		sigma = r.sigma[i] * g.Turbulence.Correction
	}
	var w wake.Wake
	if g.mode != wake.Stopped {
		w = v.WakeFrom(direction)
	}
	g.Fill(x, direction, speed, g.addWake(sigma, direction, speed, w), w)
	g.Deal(x, speed, i)
}

// direction returns that of record i. Records without one are spread evenly
// around the compass, in steps of the golden angle.
func (r *Records) direction(i int) float64 {
	if r.series.Direction == nil || !numeric.Finite(r.series.Direction[i]) {
		return climate.Compass(float64(i) * 360 / (math.Phi * math.Phi))
	}
	return climate.Compass(r.series.Direction[i])
}
