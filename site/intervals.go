package site

import (
	"context"

	"github.com/load-response/lrm/site/internal/farm"
	"github.com/load-response/lrm/site/internal/lifetime"
)

// hasExactIntervals reports whether a group is small enough for each turbine to get intervals of its own.
func hasExactIntervals(g *farm.Group) bool { return len(g.Turbines) <= lifetime.ExactIntervals }

// interpolateIntervals sets the intervals in a large group's results, which must have their sensors.
func (s *sharedLoads) interpolateIntervals(ctx context.Context, results []TurbineResult) error {
	members := s.group.Turbines
	wakeLoad := make([]float64, len(members))
	for i, t := range members {
		for _, sensor := range results[t].Sensors {
			wakeLoad[i] += sensor.WakeIncrease
		}
	}
	all, err := lifetime.InterpolateLogStdDev(ctx, wakeLoad, func(i int) (lifetime.LogStdDev, error) {
		loads, err := s.sum.Loads(s.sum.View(s.farm.Layout, members[i]), true)
		if err != nil {
			return lifetime.LogStdDev{}, err
		}
		return loads.LogStdDev(s.design)
	})
	for i, uncertainty := range all {
		results[members[i]].setIntervals(uncertainty)
	}
	return err
}

func (r *TurbineResult) setIntervals(uncertainty lifetime.LogStdDev) {
	interval := func(value, logStdDev float64) *Interval {
		low, high := lifetime.Interval(value, logStdDev)
		return &Interval{Low: low, High: high}
	}
	for i := range r.Sensors {
		sensor := &r.Sensors[i]
		sensor.DELInterval = interval(sensor.DEL, uncertainty.DEL[i])
		if sensor.Index != nil {
			sensor.IndexInterval = interval(sensor.LoadIndex, uncertainty.Index[i])
		}
	}
}
