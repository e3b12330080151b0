package iec

import (
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/site/internal/climate"
)

// A Check compares one property of the climate with the design class. Its fields are those of site.Check.
type Check struct {
	Name         string
	Passed       bool
	Value, Limit float64
	Detail       string
}

// ExtremeWind names the one check that low fatigue loads cannot make up for.
const ExtremeWind = "extreme wind"

// checks lists the checks in the order in which results show them. Each
// function returns false if the site lacks its input.
var checks = []struct {
	run func(*Site) (Check, bool)
	// perTurbine is true if the check depends on the neighbours. The others run once for each climate.
	perTurbine bool
}{
	{run: checkWindDistribution},
	{run: checkEffectiveTurbulence, perTurbine: true},
	{run: checkShear},
	{run: checkInflow},
	{run: checkDensity},
	{run: checkExtremeWind},
}

// CheckedKeys are the conditions that a check reads, whether or not the model takes them.
var CheckedKeys = []string{climate.Shear, climate.InflowAngle, climate.AirDensity}

func checkWindDistribution(s *Site) (worst Check, ok bool) {
	const tolerance = 1.0001 // a Weibull scale rounded to a few digits must not fail its own class
	from, to := s.Basis.checkedSpeeds()
	edges := climate.BinEdges(from, to, 1)
	for i, hi := range edges[1:] {
		lo := edges[i]
		share, limit := s.Grid.Rose.Between(lo, hi), s.Basis.Wind().Between(lo, hi)
		if i > 0 && !(share*worst.Limit > worst.Value*limit) {
			continue
		}
		detail := fmt.Sprintf("%.2f %% against %.2f %% of the time at %.3g to %.3g m/s", 100*share, 100*limit, lo, hi)
		worst = Check{"wind distribution", share <= limit*tolerance, share, limit, detail}
	}
	return worst, true
}

// checkedSpeeds returns the range in which edition 4 checks the wind distribution and the turbulence.
func (b *Basis) checkedSpeeds() (from, to float64) { return b.vAve, 2 * b.vAve }

func checkEffectiveTurbulence(s *Site) (worst Check, ok bool) {
	from, to := s.Basis.checkedSpeeds()
	for _, effective := range s.effective {
		for i, limit := range s.designTI {
			speed, ti := s.Grid.Speeds[i], effective.TI[i]
			if speed < from || speed > to || ok && !(ti*worst.Limit > worst.Value*limit) {
				continue
			}
			detail := fmt.Sprintf("%.1f %% against %.1f %% at %g m/s, m = %g",
				100*ti, 100*limit, speed, effective.Wohler)
			worst = Check{"effective turbulence", !Exceeds(ti / limit), ti, limit, detail}
			ok = true
		}
	}
	return worst, ok
}

func checkShear(s *Site) (Check, bool) {
	const least, most = 0.05, 0.25 // edition 4's range, which a design value outside it widens
	shear, design, ok := s.energyMeans(climate.Shear)
	lo, hi := min(least, design), max(most, design)
	nearestLimit := hi
	if shear < (lo+hi)/2 {
		nearestLimit = lo
	}
	detail := fmt.Sprintf("%.3g against %.3g to %.3g", shear, lo, hi)
	return Check{"shear", shear >= lo && shear <= hi, shear, nearestLimit, detail}, ok
}

func checkInflow(s *Site) (Check, bool) {
	field, given := s.Conditions[climate.InflowAngle]
	if !given || field.Level != "" {
		return Check{}, false
	}
	_, design, _ := s.energyMeans(climate.InflowAngle)
	angle := max(slices.Max(field.Value), -slices.Min(field.Value))
	limit := max(onshoreInflow, math.Abs(design))
	return Check{"inflow angle", angle <= limit, angle, limit, fmt.Sprintf("%.3g° against %.3g°", angle, limit)}, true
}

func checkDensity(s *Site) (Check, bool) {
	density, limit, ok := s.energyMeans(climate.AirDensity)
	detail := fmt.Sprintf("%.4g against %.4g kg/m3", density, limit)
	return Check{"air density", !Exceeds(density / limit), density, limit, detail}, ok
}

func checkExtremeWind(s *Site) (Check, bool) {
	limit := s.Basis.vRef
	detail := fmt.Sprintf("V50 %.3g against %.3g m/s", s.V50, limit)
	return Check{ExtremeWind, s.V50 <= limit, s.V50, limit, detail}, s.V50 > 0 && limit > 0
}
