package iec

import (
	"slices"

	"github.com/load-response/lrm/site/internal/climate"
)

// A Site is what the checks read.
type Site struct {
	Basis *Basis
	// Grid has the site's rose, at the whole speeds from cut-in to cut-out.
	Grid *climate.Grid
	// Conditions and DesignConditions are resolved.
	Conditions, DesignConditions climate.Conditions
	// V50 is the site's 50-year wind in m/s, or 0 if unknown.
	V50 float64

	// designTI is the design's intensity at the grid's speeds, or nil if the design has none.
	designTI []float64
	// effective is set for the checks that run for each turbine.
	effective []climate.EffectiveTurbulence
}

func (s *Site) designIntensities() (intensities []float64) {
	turbulence := climate.TurbulenceOf(s.DesignConditions)
	if !turbulence.Given() {
		return nil
	}
	direction := s.Grid.Rose.Prevailing()
	for _, speed := range s.Grid.Speeds {
		intensities = append(intensities, turbulence.Sigma(direction, speed)/speed)
	}
	return intensities
}

// energyMeans returns a condition's mean at the site and in the design, and whether the site has one.
func (s *Site) energyMeans(key string) (site, design float64, ok bool) {
	site, ok = s.Grid.EnergyMean(s.Conditions[key])
	design, _ = s.Grid.EnergyMean(s.DesignConditions[key])
	return site, design, ok
}

// A Checklist runs the checks for the turbines that share a climate.
type Checklist struct {
	Site
	// shared holds the result of each check that is the same for all of them, and nil for the others.
	shared []*Check
}

// NewChecklist runs the checks that do not depend on the neighbours.
func NewChecklist(s Site) *Checklist {
	s.designTI = s.designIntensities()
	list := &Checklist{Site: s, shared: make([]*Check, len(checks))}
	for i, check := range checks {
		if check.perTurbine {
			continue
		}
		if result, ok := check.run(&s); ok {
			list.shared[i] = &result
		}
	}
	return list
}

// DesignTurbulence returns the design's intensity at the grid's speeds, or nil if the design has none.
func (l *Checklist) DesignTurbulence() []float64 { return slices.Clone(l.designTI) }

// Run returns the checks of one turbine, given its effective turbulence at the grid's speeds.
func (l *Checklist) Run(effective []climate.EffectiveTurbulence) (results []Check) {
	s := l.Site
	s.effective = effective
	for i, check := range checks {
		if l.shared[i] != nil {
			results = append(results, *l.shared[i])
		} else if check.perTurbine {
			if result, ok := check.run(&s); ok {
				results = append(results, result)
			}
		}
	}
	return results
}
