package site

import (
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
)

const (
	keyShear   = string(features.Shear)
	keyInflow  = string(features.InflowAngle)
	keyDensity = string(features.AirDensity)
)

// checkedKeys are the conditions that are checked against the class, whether or not the model takes them.
var checkedKeys = []string{keyShear, keyInflow, keyDensity}

// profileRegime is laid at the whole operating speeds, for stating turbulence and averaging conditions.
func (s *setting) profileRegime() *regime {
	var panels []panel
	for _, speed := range binEdges(s.machine.CutIn, s.machine.CutOut, 0) {
		if speed > 0 {
			panels = append(panels, panel{max(speed-0.5, 0), speed + 0.5, []float64{speed}})
		}
	}
	g := s.newRegime(s.production, s.rose).lay(panels, func(float64) float64 { return 1 }, false)
	g.thrust = s.thrustFields()
	return g
}

// turbulenceProfile returns the intensities that a turbine with a view meets, or nil where the site states none.
func (s *setting) turbulenceProfile(g *regime, v *view) *Turbulence {
	if !g.turbulence.given() {
		return nil
	}
	intensities := func(sigmas []float64) []float64 {
		for i, speed := range g.speeds {
			sigmas[i] /= speed
		}
		return sigmas
	}
	visits := g.visits(v)
	t := &Turbulence{Speed: g.speeds, Ambient: intensities(g.effective(g.visits(alone()), 1)), Effective: []EffectiveTurbulence{}}
	var exponents []float64
	for _, out := range g.outputs {
		if out.Kind == features.DEL {
			exponents = append(exponents, out.Wohler)
		}
	}
	slices.Sort(exponents)
	for _, m := range slices.Compact(exponents) {
		t.Effective = append(t.Effective, EffectiveTurbulence{m, intensities(g.effective(visits, m))})
	}
	if design := s.design.production; design != nil && design.turbulence.given() {
		for _, speed := range g.speeds {
			t.Design = append(t.Design, design.turbulence.sigma(s.rose.prevailing(), speed)/speed)
		}
	}
	return t
}

// turbulenceCheck compares the effective turbulence with the design's from V_ave to twice that.
func (b *basis) turbulenceCheck(t *Turbulence) (checks []Check) {
	if t == nil || t.Design == nil {
		return nil
	}
	for _, effective := range t.Effective {
		for i, speed := range t.Speed {
			ti, limit := effective.TI[i], t.Design[i]
			if speed >= b.vAve && speed <= 2*b.vAve && (checks == nil || ti*checks[0].Limit > checks[0].Value*limit) {
				checks = []Check{{"effective turbulence", !exceeds(ti / limit), ti, limit,
					fmt.Sprintf("%.1f %% against %.1f %% at %g m/s, m = %g", 100*ti, 100*limit, speed, effective.Wohler)}}
			}
		}
	}
	return checks
}

// climateChecks are those that do not depend on the neighbours.
func (s *setting) climateChecks(g *regime) []Check {
	b, design := s.machine.basis, s.design.production.resolved
	checks := []Check{s.windCheck()}
	average := func(given conditions, key string) (float64, bool) {
		field, ok := given[key]
		if !ok || field.Level != "" {
			return 0, false
		}
		if len(field.Value) == 1 {
			return field.Value[0], true
		}
		// Weighted by the energy in the wind.
		var sum, total float64
		for i, sector := range g.rose {
			for k, speed := range g.speeds {
				weight := g.density[i][k] * sector.width * speed * speed * speed
				sum, total = sum+weight*field.At(sector.Direction, speed), total+weight
			}
		}
		return sum / total, total > 0
	}
	if shear, ok := average(g.resolved, keyShear); ok {
		designed, _ := average(design, keyShear)
		lo, hi := min(0.05, designed), max(0.25, designed)
		limit := hi
		if shear < (lo+hi)/2 {
			limit = lo
		}
		checks = append(checks, Check{"shear", shear >= lo && shear <= hi, shear, limit, fmt.Sprintf("%.3g against %.3g to %.3g", shear, lo, hi)})
	}
	if field, ok := g.resolved[keyInflow]; ok && field.Level == "" {
		designed, _ := average(design, keyInflow)
		angle, limit := max(slices.Max(field.Value), -slices.Min(field.Value)), max(8, math.Abs(designed))
		checks = append(checks, Check{"inflow angle", angle <= limit, angle, limit, fmt.Sprintf("%.3g° against %.3g°", angle, limit)})
	}
	if density, ok := average(g.resolved, keyDensity); ok {
		limit, _ := average(design, keyDensity)
		checks = append(checks, Check{"air density", !exceeds(density / limit), density, limit, fmt.Sprintf("%.4g against %.4g kg/m3", density, limit)})
	}
	if v50 := s.climate.V50; v50 > 0 && b.vRef > 0 {
		checks = append(checks, Check{extremeWind, v50 <= b.vRef, v50, b.vRef, fmt.Sprintf("V50 %.3g against %.3g m/s", v50, b.vRef)})
	}
	return checks
}

// extremeWind names the one check that fatigue loads cannot make up for.
const extremeWind = "extreme wind"

// windCheck compares the probability of each 1 m/s bin with the design's from V_ave to twice that.
func (s *setting) windCheck() (worst Check) {
	b := s.machine.basis
	design, edges := rose{{Sector: b.sector()}}, binEdges(b.vAve, 2*b.vAve, 1)
	for i, to := range edges[1:] {
		share, limit := s.rose.between(edges[i], to), design.between(edges[i], to)
		if i == 0 || share*worst.Limit > worst.Value*limit {
			// A Weibull scale rounded to a few digits must not fail its own class.
			worst = Check{"wind distribution", share <= limit*1.0001, share, limit,
				fmt.Sprintf("%.2f %% against %.2f %% of the time at %.3g to %.3g m/s", 100*share, 100*limit, edges[i], to)}
		}
	}
	return worst
}
