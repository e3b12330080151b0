package stress

import (
	"cmp"
	"math"
	"slices"

	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/lifetime"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/plant"
)

// The ranges for the wind. They are our own choice, from no standard.
const (
	// Of the time without a known direction, worstShare is moved to the worstWidth degrees that are worst.
	worstShare, worstWidth = 0.5, 30
	// fewestSectors is the least that a rose needs to say anything about a wake.
	fewestSectors = 4
	// lowestMast is the least height, in metres, of measurements that state none.
	lowestMast = 40
	// unmeasuredFactor multiplies the speeds of the time that a series lacks. A northern winter
	// has about one and a half times the wind of a summer.
	unmeasuredFactor = 1.5
)

// unknownDirections returns the share of the time, over speed, whose direction is not known, and names that time.
func (s *Suite) unknownDirections() (share plant.Field, name string) {
	switch g := s.group; {
	case !g.HasRose:
		return plant.Constant(1), "the wind rose"
	case len(g.Site.Rose) < fewestSectors:
		return plant.Constant(1), "the coarse wind rose"
	case len(g.Climate.UnknownDirection.Value) > 0:
		return g.Climate.UnknownDirection, "the records without a direction"
	}
	return plant.Constant(0), ""
}

// addRose tests the time whose direction is not known, if direction matters.
func (s *Suite) addRose() {
	g := s.group
	byDirection := g.Site.Thrust != nil || g.Site.Production.Has(inputs.FromWakeDirection) ||
		g.Site.SpeedCuts != nil || g.Site.InFlow || len(g.Site.Production.Directional()) > 0
	unknown, name := s.unknownDirections()
	if !byDirection || slices.Max(unknown.Value) == 0 {
		return
	}
	s.add(name, "give the wind rose", func(t *turbine) (quotients []float64, err error) {
		loads := t.loads
		if g.Site.Wakes == lifetime.Effective {
			if loads, err = s.sum.LoadsByDirection(t.views, s.shared()); err != nil {
				return nil, err
			}
		}
		return ratios(withWorstRose(loads, unknown), loads.Rates), nil
	})
}

// withWorstRose returns the rates of loads with some of the time of unknown direction moved to the worst directions.
func withWorstRose(loads *lifetime.Loads, unknown plant.Field) []float64 {
	byDegree, now := loads.RatesByDegree(func(speed float64) float64 { return unknown.At(0, speed) })
	rates := slices.Clone(loads.Rates)
	for o := range rates {
		rates[o] += worstShare * (worstMean(byDegree, o, len(rates)) - now[o])
	}
	return rates
}

// worstMean returns the highest mean of column o over any worstWidth degrees in a row.
func worstMean(byDegree []float64, o, columns int) float64 {
	var sum, highest float64
	for degree := range 360 + worstWidth {
		sum += byDegree[degree%360*columns+o]
		if degree >= worstWidth {
			sum -= byDegree[(degree-worstWidth)*columns+o]
			highest = max(highest, sum)
		}
	}
	return highest / worstWidth
}

// addHeight tests measurements at an unknown height.
func (s *Suite) addHeight() {
	g := s.group
	if !g.Climate.HeightUnknown {
		return
	}
	const usualHub = 150 // m; stands for one that nobody states
	ratio := cmp.Or(g.Machine.Hub(), usualHub) / lowestMast
	mean := g.Site.Rose.MeanSpeed()
	if ratio > 1 {
		s.add("the height of the measurements", "give the height of the wind data",
			s.ofCase(func() (*lifetime.Case, error) {
				return g.CarriedFurther(g.Site, func(direction float64) float64 {
					return math.Pow(ratio, g.Shear.At(direction, mean))
				})
			}))
	}
}

// addUnmeasured tests the part of the year that a series lacks.
func (s *Suite) addUnmeasured() {
	share := s.group.Climate.Unmeasured
	if share <= 0 {
		return
	}
	// The stronger wind may reach speeds at which no turbulence was measured.
	windy := s.ofCase(func() (*lifetime.Case, error) {
		c, err := s.group.Site.Rebound(withClassA)
		if err == nil {
			c.Rose = c.Rose.Scaled(func(float64) float64 { return unmeasuredFactor })
		}
		return c, err
	})
	s.add("the time without measurements", "fill the gaps in the measurements", func(t *turbine) ([]float64, error) {
		quotients, err := windy(t)
		for o := range quotients {
			quotients[o] = 1 + share*(quotients[o]-1)
		}
		return quotients, err
	})
}

// addWakes tests the wakes that the site has switched off.
func (s *Suite) addWakes() {
	f, g := s.farm, s.group
	options := f.Options
	name, remedy := "the wakes", "switch the wakes on"
	switch {
	case f.Positions() < 2 || !g.Site.Production.AddsWakes() || slices.Contains(f.Layout.Diameters, 0):
		return
	case f.FlowAddsTurbulence():
		if options.LargeFarm != lifetime.LargeFarmAuto || !slices.ContainsFunc(g.Turbines, f.Layout.LargeFarm.Applies) {
			return
		}
		name, remedy = "the turbulence of a large farm", "set large_farm to on, or to off if the flow model has it"
	case options.Wakes == lifetime.NoWakes:
		options.Wakes = lifetime.ByDirection
	case options.LargeFarm == lifetime.LargeFarmOff:
		options.LargeFarm = lifetime.LargeFarmAuto
		name, remedy = "the turbulence of a large farm", "set large_farm to auto"
	default:
		return
	}
	withWakes := sumOnce(func() (c *lifetime.Case, err error) {
		c = new(*g.Site)
		c.Options = options
		c.Thrust, err = f.ThrustCurves(g, new(notes.Log))
		return c, err
	})
	s.add(name, remedy, func(t *turbine) ([]float64, error) {
		loads, err := s.loadsOf(withWakes, f.LayoutWithWakes(), t)
		if err != nil {
			return nil, err
		}
		// Without wakes the rose does not matter, and so has no test of its own.
		if unknown, _ := s.unknownDirections(); g.Site.Thrust == nil && !g.Site.InFlow {
			return ratios(withWorstRose(loads, unknown), t.loads.Rates), nil
		}
		return ratios(loads.Rates, t.loads.Rates), nil
	})
}
