package lifetime

import (
	"math"
	"slices"

	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/wake"
)

// sumEffective evaluates each output at the effective turbulence of its Wöhler exponent.
func (g *regime) sumEffective(v *wake.View) (*exposure, error) {
	exponent := func(c Column) float64 { return max(c.Wohler, 1) } // 1 for a mean
	var exponents []float64
	for _, c := range g.columns {
		if !slices.Contains(exponents, exponent(c)) {
			exponents = append(exponents, exponent(c))
		}
	}
	e := g.newExposure()
	waked, free := g.timeByInflow(v), g.timeByInflow(g.freeView())
	for _, m := range exponents {
		sigmas := g.effectiveSigmas(waked, m)
		for _, in := range free {
			r, err := g.evaluate(in.inflow, sigmas, func(c Column) bool { return exponent(c) == m })
			if err != nil {
				return nil, err
			}
			// The exponents all cover the same time, which must count once.
			e.add(r, in, 1, 1/float64(len(exponents)))
		}
	}
	return e, nil
}

// effectiveSigmas returns (Σ p·σ^m)^(1/m) at each point, where p is the
// probability of an inflow given the point's speed.
func (g *regime) effectiveSigmas(times []inflowTime, m float64) []float64 {
	const tiny = 1e-100 // weights the directions by their width at a speed that never occurs
	means, total := make([]float64, len(g.Points)), make([]float64, len(g.Points))
	for _, in := range times {
		var width float64
		for _, part := range in.parts {
			width += part.Width
		}
		for i, sigma := range g.sigmas(in.inflow) {
			weight := in.time[g.Points[i].Speed] + tiny*width
			means[i] += weight * math.Pow(sigma, m)
			total[i] += weight
		}
	}
	for i := range means {
		means[i] = math.Pow(means[i]/total[i], 1/m)
	}
	return means
}

// A Profile gives a case's turbulence intensity at the whole speeds from cut-in to cut-out.
type Profile struct {
	// Grid has a bin of 1 m/s about each of those speeds.
	Grid    *climate.Grid
	regime  *regime
	ambient []float64
}

// NewProfile returns the profile of a case.
func NewProfile(c *Case) *Profile {
	var bins []climate.Bin
	for _, speed := range climate.BinEdges(c.CutIn, c.CutOut, 0) {
		if speed > 0 {
			bins = append(bins, climate.Bin{From: max(speed-0.5, 0), To: speed + 0.5, Speeds: []float64{speed}})
		}
	}
	grid := climate.NewGrid(c.Rose, bins, climate.GridOptions{Directional: c.Production.Directional()})
	p := &Profile{Grid: grid, regime: c.productionRegime(grid)}
	p.ambient = p.intensities(p.regime.timeByInflow(p.regime.freeView()), 1)
	return p
}

// Ambient returns the intensity without wakes, averaged over direction.
func (p *Profile) Ambient() []float64 { return slices.Clone(p.ambient) }

// Effective returns the effective intensity of a turbine with a view, for each Wöhler exponent in ascending order.
func (p *Profile) Effective(v *wake.View) (effective []climate.EffectiveTurbulence) {
	var exponents []float64
	for _, sensor := range p.regime.Sensors() {
		exponents = append(exponents, sensor.Wohler)
	}
	slices.Sort(exponents)
	times := p.regime.timeByInflow(v)
	for _, m := range slices.Compact(exponents) {
		effective = append(effective, climate.EffectiveTurbulence{Wohler: m, TI: p.intensities(times, m)})
	}
	return effective
}

func (p *Profile) intensities(times []inflowTime, m float64) []float64 {
	values := p.regime.effectiveSigmas(times, m)
	for i, speed := range p.Grid.Speeds {
		values[i] /= speed
	}
	return values
}
