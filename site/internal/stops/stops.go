// Package stops searches for the sector management that brings a farm's load
// indices down to 1 at the least loss of energy.
//
// It treats one turbine at a time, the most loaded first. A stop also removes a wake, so
// each turbine is treated again when its neighbours' stops are known.
package stops

import (
	"cmp"
	"context"
	"errors"
	"math"
	"slices"

	"github.com/load-response/lrm/fatigue"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/parallel"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/farm"
	"github.com/load-response/lrm/site/internal/lifetime"
	"github.com/load-response/lrm/site/internal/wake"
)

// A Proposal is the stops that were found, and the gross energy that they cost.
type Proposal struct {
	Rules []farm.SectorRule
	// EnergyLoss is in MWh a year, and zero unless every model has a power output.
	EnergyLoss, EnergyShare float64
}

const (
	// freshRounds choose each turbine's stops anew. The rounds after them only add to those, and so come to an end.
	freshRounds, mostRounds = 2, 10
	// margin keeps the damage this share under its limit, which covers the interpolation over spacing.
	margin = 1e-3
)

type search struct {
	farm   *farm.Farm
	layout wake.Layout
	sums   map[*farm.Group]*lifetime.Sum
}

// Propose returns the stops for a farm, or nil if no load index is above 1. progress may be nil.
func Propose(ctx context.Context, f *farm.Farm, progress func(done, total int)) (*Proposal, error) {
	s := &search{farm: f, layout: f.Layout, sums: map[*farm.Group]*lifetime.Sum{}}
	s.layout.Restrictions = make([][]wake.Restriction, len(f.Turbines))
	for t := range f.Turbines {
		s.layout.Restrictions[t] = slices.Clip(f.Layout.RestrictionsOf(t))
	}
	failing, err := s.failing(ctx)
	if len(failing) == 0 {
		return nil, err
	}
	if f.Layout.Flows != nil {
		return nil, errors.New("stops are proposed with lrm's own wakes at the free speed: " +
			"remove flow or waked_loads for the search, and assess the stops with it afterwards")
	}
	for round, changed := 0, true; changed && round < mostRounds; round++ {
		changed = round < freshRounds
		for i, t := range failing {
			if round < freshRounds {
				s.layout.Restrictions[t] = slices.Clip(f.Layout.RestrictionsOf(t))
			}
			added, err := s.addStops(t)
			if err := cmp.Or(err, ctx.Err()); err != nil {
				return nil, err
			}
			changed = changed || added
			if progress != nil && round < freshRounds {
				progress(round*len(failing)+i+1, freshRounds*len(failing))
			}
		}
	}
	return s.proposal()
}

// sum returns that of turbine t, with a band for each whole speed.
func (s *search) sum(t int) *lifetime.Sum {
	g := s.farm.Turbines[t].Group
	if sum := s.sums[g]; sum != nil {
		return sum
	}
	c := *g.Site
	c.SpeedCuts = slices.Sorted(slices.Values(slices.Concat(c.SpeedCuts, climate.BinEdges(c.CutIn, c.CutOut, 0))))
	sum := lifetime.NewSum(&c)
	// Where each turbine has its own climate, keeping all sums would take gigabytes.
	if len(g.Turbines) > 1 {
		s.sums[g] = sum
	}
	return sum
}

// limitsOf returns each output's highest allowed rate, which is infinite for a mean or without a design class.
func limitsOf(g *farm.Group) ([]float64, error) {
	design, err := g.DesignLoads()
	limits := slices.Repeat([]float64{math.Inf(1)}, len(g.Site.Production.Outputs))
	for o, out := range g.Site.Production.Outputs {
		if design != nil && out.Kind == features.DEL && design.Rates[o] > 0 {
			limits[o] = design.Rates[o] * g.Machine.Basis.Years / g.Site.Lifetime.Years
		}
	}
	return limits, err
}

// perLimit returns each output's rate divided by its limit.
func perLimit(rates, limits []float64) []float64 {
	shares := make([]float64, len(rates))
	for o, rate := range rates {
		shares[o] = rate / limits[o]
	}
	return shares
}

// failing returns the turbines that have a load index above 1, the most damaged first.
func (s *search) failing(ctx context.Context) (failing []int, err error) {
	highest := make([]float64, len(s.farm.Turbines))
	err = parallel.For(ctx, len(s.farm.Groups), func(i int) error {
		g := s.farm.Groups[i]
		limits, err := limitsOf(g)
		if err != nil {
			return err
		}
		sum := lifetime.NewSum(g.Site)
		for _, t := range g.Turbines {
			loads, err := sum.Loads(sum.Views(s.farm.Layout, t), len(g.Turbines) > 1)
			if err != nil {
				return err
			}
			// In single precision, turbines that differ only by rounding keep the layout's order.
			highest[t] = float64(float32(slices.Max(perLimit(loads.Rates, limits))))
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	for t, usage := range highest {
		if usage > 1 {
			failing = append(failing, t)
		}
	}
	slices.SortStableFunc(failing, func(a, b int) int { return cmp.Compare(highest[b], highest[a]) })
	return failing, nil
}

// addStops adds the stops that turbine t needs on top of those it has, and reports whether there are any.
func (s *search) addStops(t int) (added bool, err error) {
	limits, err := limitsOf(s.farm.Turbines[t].Group)
	if err != nil {
		return false, err
	}
	sum := s.sum(t)
	views := sum.Views(s.layout, t)
	loads, err := sum.Loads(views, true)
	if err != nil {
		return false, err
	}
	usage := perLimit(loads.Rates, limits)
	if slices.Max(usage) <= 1-margin/2 {
		return false, nil
	}
	parts, err := sum.Stops(views)
	if err != nil {
		return false, err
	}
	// The parts are summed by direction. With another wake method, they are scaled to its total.
	byDirection, err := sum.LoadsByDirection(views, true)
	if err != nil {
		return false, err
	}
	for o, rate := range byDirection.Rates {
		if usage[o] > 0 && rate > 0 {
			limits[o] = rate / usage[o]
		}
	}
	table := newTable(slots(sum.Views(s.farm.Layout, t)[0]), sum.BandEdges(), len(limits))
	for _, part := range parts {
		table.add(part, perLimit(part.Saved, limits), energy(sum.Case, part))
	}
	for o := range usage {
		usage[o] -= 1 - margin
	}
	chosen := table.choose(usage)
	s.layout.Restrictions[t] = append(s.layout.Restrictions[t], chosen...)
	return len(chosen) > 0, nil
}

// energy returns the mean power, in the free wind, of the time in a part. It is in MW if
// the model has a power output, and else a share of the rated power on a generic curve.
func energy(c *lifetime.Case, part lifetime.Stop) float64 {
	const usualRatedSpeed = 11 // m/s
	if o, megawatts := c.Production.Power(); o >= 0 {
		return max(part.Free[o], 0) * megawatts / c.Availability
	}
	speed := (part.Low + part.High) / 2
	return part.Time * math.Pow(min(speed/cmp.Or(c.Production.Turbine.RatedSpeed, usualRatedSpeed), 1), 3)
}

// grossEnergy adds up the energy of all the time in which a turbine with restrictions runs.
func grossEnergy(sum *lifetime.Sum, restrictions []wake.Restriction) (total float64, err error) {
	parts, err := sum.Stops(sum.AloneViews(restrictions))
	for _, part := range parts {
		total += energy(sum.Case, part)
	}
	return total, err
}

// proposal lists the stops as rules, and adds up their energy.
func (s *search) proposal() (*Proposal, error) {
	p := new(Proposal)
	var before, after float64
	inMegawatts := true
	for t, turbine := range s.farm.Turbines {
		given := s.farm.Layout.RestrictionsOf(t)
		for _, r := range s.layout.Restrictions[t][len(given):] {
			p.addRule(turbine.Name, r)
		}
		sum := s.sum(t)
		power, _ := sum.Production.Power()
		inMegawatts = inMegawatts && power >= 0
		without, errWithout := grossEnergy(sum, given)
		with, errWith := grossEnergy(sum, s.layout.Restrictions[t])
		if err := cmp.Or(errWithout, errWith); err != nil {
			return nil, err
		}
		before += without
		after += with
	}
	p.EnergyShare = numeric.Ratio(before-after, before)
	if inMegawatts {
		p.EnergyLoss = (before - after) * fatigue.Year / 3600
	}
	return p, nil
}

// addRule adds a turbine to the rule with the same ranges, or else a new rule.
func (p *Proposal) addRule(turbine string, r wake.Restriction) {
	rule := farm.SectorRule{
		Directions: [2]float64{r.From, climate.Compass(r.From + r.Width)},
		Speeds:     [2]float64{r.Low, r.High},
	}
	if r.Width == 360 {
		rule.Directions = [2]float64{0, 360}
	}
	i := slices.IndexFunc(p.Rules, func(other farm.SectorRule) bool {
		return other.Directions == rule.Directions && other.Speeds == rule.Speeds
	})
	if i < 0 {
		i, p.Rules = len(p.Rules), append(p.Rules, rule)
	}
	p.Rules[i].Turbines = append(p.Rules[i].Turbines, turbine)
}
