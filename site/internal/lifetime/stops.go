package lifetime

import (
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/wake"
)

// A Stop is one part of a turbine's view in one band of speeds, with what stopping there would change.
type Stop struct {
	// Band is an index into the views, and Low and High are its speeds.
	Band      int
	Low, High float64
	Part      wake.Part
	// Time is its share of all time.
	Time float64
	// Saved holds each output's rate while running, less that of idling. Free is the rate without the wake.
	Saved, Free []float64
}

// Stops lists every part of the views in which the turbine runs.
func (s *Sum) Stops(views Views) (stops []Stop, err error) {
	edges := s.BandEdges()
	for b, v := range views {
		regimes := s.bands[b].regimes
		for _, part := range v.Parts {
			g := s.bands[b].regimeOf(part.Mode)
			if part.Mode == wake.Stopped {
				continue
			}
			stop := Stop{Band: b, Low: edges[b], High: edges[b+1], Part: part, Time: s.timeIn(b, part)}
			if stop.Saved, err = g.partRates(part, v.WakeIn(part)); err != nil {
				return nil, err
			}
			if stop.Free, err = g.partRates(part, wake.Wake{}); err != nil {
				return nil, err
			}
			if idling := regimes[len(regimes)-1]; idling.mode == wake.Stopped {
				rates, err := idling.partRates(part, wake.Wake{})
				if err != nil {
					return nil, err
				}
				numeric.AddScaled(stop.Saved, -1, rates)
			}
			stops = append(stops, stop)
		}
	}
	return stops, nil
}

// regimeOf returns the regime of a mode, or nil for a stop without an idling model.
func (b *band) regimeOf(mode wake.Mode) *regime {
	for _, g := range b.regimes {
		if g.mode == mode {
			return g
		}
	}
	return nil
}

// partRates returns the rates of one part in a wake, interpolated over spacing.
func (g *regime) partRates(part wake.Part, w wake.Wake) ([]float64, error) {
	cell := g.Cells[part.Cell]
	in := inflowTime{inflow: inflow{group: cell.Group, wake: w}, parts: []wake.Part{part}, time: g.Density[cell.Sector]}
	e, err := g.sumTimes([]inflowTime{in}, true)
	if err != nil {
		return nil, err
	}
	return e.rates(), nil
}

// BandEdges returns the speeds at which the bands start and end.
func (s *Sum) BandEdges() []float64 {
	edges := []float64{s.CutIn}
	for _, b := range s.bands {
		edges = append(edges, b.to)
	}
	return edges
}
