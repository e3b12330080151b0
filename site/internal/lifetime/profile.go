package lifetime

import (
	"math"
	"slices"

	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/wake"
)

// A Profile gives a case's turbulence intensity at the whole speeds from cut-in to cut-out.
type Profile struct {
	// Grid has a bin of 1 m/s about each of those speeds.
	Grid    *climate.Grid
	sum     *Sum
	regime  *regime
	ambient []float64
}

// NewProfile returns the profile of the sum's case.
func (s *Sum) NewProfile() *Profile {
	var bins []climate.Bin
	for _, speed := range climate.BinEdges(s.CutIn, s.CutOut, 0) {
		// A cut-in of 0 is stored as the least positive number, at which an intensity would be infinite.
		if speed > math.SmallestNonzeroFloat64 {
			bins = append(bins, climate.Bin{From: max(speed-0.5, 0), To: speed + 0.5, Speeds: []float64{speed}})
		}
	}
	grid := climate.NewGrid(s.Rose, bins, climate.GridOptions{Directional: s.directional()})
	p := &Profile{Grid: grid, sum: s, regime: s.productionRegime(grid)}
	p.ambient = p.regime.effectiveSigmas(p.regime.timeByInflow(p.regime.freeView()), 1)
	for i, speed := range grid.Speeds {
		p.ambient[i] /= speed
	}
	return p
}

// Ambient returns the intensity without wakes, averaged over direction.
func (p *Profile) Ambient() []float64 { return slices.Clone(p.ambient) }

// Effective returns a turbine's effective intensity while it runs, for each Wöhler exponent in ascending order.
func (p *Profile) Effective(views Views) (effective []climate.EffectiveTurbulence) {
	var exponents []float64
	for _, sensor := range p.regime.Sensors() {
		exponents = append(exponents, sensor.Wohler)
	}
	slices.Sort(exponents)
	exponents = slices.Compact(exponents)
	for _, m := range exponents {
		effective = append(effective, climate.EffectiveTurbulence{Wohler: m, TI: make([]float64, len(p.ambient))})
	}
	for b, v := range views {
		if v.Flow() != nil {
			sigmas, _, _ := p.regime.flowSigmas(v, exponents)
			for i, e := range effective {
				p.setBand(e.TI, b, sigmas[i])
			}
			continue
		}
		times := p.running(v)
		for _, e := range effective {
			p.setBand(e.TI, b, p.regime.effectiveSigmas(times, e.Wohler))
		}
	}
	return effective
}

// InWakes returns the highest intensity that a turbine meets in the wake of a neighbour while it runs.
// It returns nil if there is no such wake.
func (p *Profile) InWakes(views Views) (intensities []float64) {
	for b, v := range views {
		if flow := v.Flow(); flow != nil && flow.HasTurbulence {
			if _, highest, hasWakes := p.regime.flowSigmas(v, nil); hasWakes {
				intensities = append(intensities, make([]float64, len(p.ambient)-len(intensities))...)
				p.setBand(intensities, b, highest)
			}
			continue
		}
		if p.regime.thrust == nil {
			return nil
		}
		highest := make([]float64, len(p.ambient))
		for _, in := range nearestWakes(p.running(v)) {
			if intensities == nil {
				intensities = make([]float64, len(p.ambient))
			}
			for i, sigma := range p.regime.sigmas(in) {
				highest[i] = max(highest[i], sigma)
			}
		}
		if intensities != nil {
			p.setBand(intensities, b, highest)
		}
	}
	return intensities
}

// nearestWakes returns the inflow with the nearest neighbour, for each group of conditions and type of neighbour.
func nearestWakes(times []inflowTime) (nearest []inflow) {
	for _, in := range times {
		i := slices.IndexFunc(nearest, func(n inflow) bool {
			return n.group == in.group && n.wake.Type == in.wake.Type
		})
		switch {
		case in.wake.IsFree() || in.wake.Type == wake.WholeFarm:
		case i < 0:
			nearest = append(nearest, in.inflow)
		case in.wake.Spacing < nearest[i].wake.Spacing:
			nearest[i] = in.inflow
		}
	}
	return nearest
}

// running returns the time in all modes but a stop.
func (p *Profile) running(v *wake.View) []inflowTime {
	times := p.regime.timeByInflow(v)
	for _, mode := range p.sum.Modes {
		times = append(times, p.regime.timeIn(v, mode.ID, true)...)
	}
	return times
}

// setBand turns the sigmas at the speeds of band b into intensities.
func (p *Profile) setBand(intensities []float64, b int, sigmas []float64) {
	for i, speed := range p.Grid.Speeds {
		if p.sum.bandOf(speed) == b {
			intensities[i] = sigmas[i] / speed
		}
	}
}
