package farm

import (
	"math"
	"slices"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/flow"
	"github.com/load-response/lrm/site/internal/wake"
)

// addWakedSpeeds gives each turbine the speeds of the energy's wake model. lrm's wakes still add the turbulence.
func (f *Farm) addWakedSpeeds() error {
	built, err := f.NewFlow(&f.Log)
	if err != nil {
		return err
	}
	var directions []float64
	sectors := make([][]wake.FlowSector, len(f.Turbines))
	flow.NewSolver(built).Speeds(f.Layout.XY, func(sector, direction, t int, waked []float64) {
		if t == 0 {
			directions = append(directions, climate.Compass(built.Sectors[sector].Directions[direction]))
		}
		if t < len(sectors) {
			sectors[t] = append(sectors[t], wakedSector(built.Sectors[sector].Winds[t].Free, waked))
		}
	})
	for _, own := range sectors {
		f.Layout.Flows = append(f.Layout.Flows, &wake.Flow{Sectors: spread(directions, own)})
	}
	f.noteSlowerWind()
	f.Log.Assume("The loads take each turbine's speed from the energy's wake model, %s.", f.Spec.Energy.WakeModel)
	return nil
}

// wakedSector takes speeds that are the centres of bins. Above the last bin all turbines stand, and slow nothing.
func wakedSector(free, waked []float64) wake.FlowSector {
	s := wake.FlowSector{Speeds: slices.Clone(free)}
	for i, speed := range free {
		s.Ratio = append(s.Ratio, numeric.Ratio(waked[i], speed))
	}
	if n := len(free); n > 1 {
		end := free[n-1] + (free[n-1]-free[n-2])/2
		s.Speeds = append(s.Speeds, end, math.Nextafter(end, math.Inf(1)))
		s.Ratio = append(s.Ratio, s.Ratio[n-1], 1)
	}
	return s
}
