package farm

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/fatigue"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/flow"
	"github.com/load-response/lrm/site/internal/lifetime"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/internal/wake"
)

const (
	hoursPerYear = fatigue.Year / 3600
	// directionStep is the widest step, in degrees, between the directions of the flow. A wake is about 10° wide.
	directionStep = 1
	// rounding is the width below which a range of speeds or directions counts as empty.
	rounding = 1e-9
	// maxFlowTurbines and maxFlowEntries keep the flow within about a minute and a gigabyte.
	maxFlowTurbines, maxFlowEntries = 5000, 30_000_000
)

// NewFlow returns the farm as package flow takes it, for the waked speeds alone: no turbine has power.
// Its turbines are those of the farm's layout, in that order.
func (f *Farm) NewFlow(log *notes.Log) (*flow.Farm, error) {
	b, err := f.newFlowBuilder(false, log)
	if err != nil {
		return nil, err
	}
	return b.build()
}

// A flowBuilder divides the year into the directions and speeds at which the flow is solved.
type flowBuilder struct {
	*Farm
	log     *notes.Log
	options EnergyOptions
	// groups holds the group of each turbine of the layout, and distinct each of them once.
	groups, distinct []*Group
	curves           map[*Group]curves
}

func (f *Farm) newFlowBuilder(withPower bool, log *notes.Log) (*flowBuilder, error) {
	if f.Positions() > maxFlowTurbines {
		return nil, fmt.Errorf("energy: %d turbines are more than its limit of %d: assess the farm in parts, "+
			"with the turbines around each as neighbours", f.Positions(), maxFlowTurbines)
	}
	b := &flowBuilder{Farm: f, log: log, options: f.Spec.Energy.withDefaults(log), curves: map[*Group]curves{}}
	for _, t := range f.Turbines {
		b.groups = append(b.groups, t.Group)
	}
	b.addNeighbourGroups()
	for t, g := range b.groups {
		if b.curves[g] != nil {
			continue
		}
		c, err := f.newCurves(g, needs{power: withPower && t < len(f.Turbines), thrust: len(b.groups) > 1}, log)
		if err != nil {
			return nil, f.inType(g, err)
		}
		b.curves[g], b.distinct = c, append(b.distinct, g)
	}
	return b, nil
}

// addNeighbourGroups gives each neighbour the wind of the nearest of the farm's own turbines, carried to its hub.
// Such a group has no turbines, and serves only for its wind and its thrust.
func (b *flowBuilder) addNeighbourGroups() {
	type identity struct {
		machine *Machine
		nearest *Group
	}
	made := map[identity]*Group{}
	for i, n := range b.Neighbours {
		id := identity{n.Machine, b.nearestOwn(len(b.Turbines) + i).Group}
		if made[id] == nil {
			g := new(*id.nearest)
			g.Machine, g.Turbines, g.Site = n.Machine, nil, &lifetime.Case{Rose: g.Site.Rose}
			if from, to := id.nearest.Machine.Hub(), n.Machine.Hub(); g.Climate.Height > 0 && differs(from, to) {
				mean := g.Site.Rose.MeanSpeed()
				g.Site.Rose = g.Site.Rose.Scaled(func(direction float64) float64 {
					return math.Pow(to/from, g.Shear.At(direction, mean))
				})
			}
			made[id] = g
			b.log.Assume("A neighbour has the wind of the site's nearest turbine, " +
				"and the hub height of the first unless its type states one.")
		}
		b.groups = append(b.groups, made[id])
	}
}

func (f *Farm) nearestOwn(position int) (nearest *Turbine) {
	xy, least := f.Layout.XY, math.Inf(1)
	for t := range f.Turbines {
		if distance := math.Hypot(xy[2*t]-xy[2*position], xy[2*t+1]-xy[2*position+1]); distance < least {
			nearest, least = &f.Turbines[t], distance
		}
	}
	return nearest
}

// inType says which type of turbine an error is about, if there are several.
func (f *Farm) inType(g *Group, err error) error {
	if len(g.Turbines) == 0 {
		return fmt.Errorf("neighbours: %w", err)
	}
	if f.Turbines[g.Turbines[0]].Type == "" {
		return err
	}
	return fmt.Errorf("types: %s: %w", f.Turbines[g.Turbines[0]].Type, err)
}

func (b *flowBuilder) build() (*flow.Farm, error) {
	built := &flow.Farm{Deficit: wakeModels[b.options.WakeModel].deficit, Expansion: b.options.Expansion}
	for _, g := range b.groups {
		built.Turbines = append(built.Turbines, flow.Turbine{Diameter: g.Machine.Diameter, HubHeight: g.Machine.Hub()})
	}
	if err := b.checkHubs(); err != nil {
		return nil, err
	}
	constant := b.distinct[0].Climate.Constant
	var err error
	switch {
	case slices.ContainsFunc(b.distinct, func(g *Group) bool { return g.Climate.Constant != constant }):
		return nil, errors.New("wind: constant_speed must be given for all turbines, or for none")
	case constant:
		built.Sectors = b.constantSectors()
	default:
		built.Sectors, err = b.sectors()
	}
	return built, err
}

func (b *flowBuilder) checkHubs() error {
	first := b.distinct[0].Machine.Hub()
	for _, g := range b.distinct {
		switch hub := g.Machine.Hub(); {
		case (hub == 0) != (first == 0):
			return errors.New("only some types of turbine have a hub height, so their wakes cannot be placed: " +
				"give each its turbine: {hub_height: ...}")
		case !differs(hub, first):
		case slices.ContainsFunc(b.distinct, b.sharesUnplacedWind):
			b.log.Warn("the hub heights differ, but the wind states no height, so all hubs have the same free " +
				"speed; give wind: {measurement_height: ...} and a shear")
			return nil
		}
	}
	return nil
}

// sharesUnplacedWind reports whether a group has the site's wind, and that is for no particular height.
func (b *flowBuilder) sharesUnplacedWind(g *Group) bool {
	return g.Climate.Height == 0 && !g.HasOwnMean && len(g.Turbines) > 0 && !b.Turbines[g.Turbines[0]].ownWind
}

// directionEdges returns the directions between which no turbine's wind or mode changes.
// They ascend over one turn, so that the last is the first plus 360.
func directionEdges(groups []*Group, restrictions ...[]wake.Restriction) []float64 {
	var edges []float64
	for _, g := range groups {
		for _, sector := range g.Site.Rose {
			edges = append(edges, sector.Start)
		}
	}
	for _, r := range slices.Concat(restrictions...) {
		if r.Width < 360 {
			edges = append(edges, r.From, climate.Compass(r.From+r.Width))
		}
	}
	return distinctEdges(append(edges, slices.Min(edges)+360))
}

func distinctEdges(edges []float64) []float64 {
	slices.Sort(edges)
	return slices.CompactFunc(edges, func(a, b float64) bool { return math.Abs(a-b) < rounding })
}

// sectors covers the circle. In each direction the turbines' free speeds rise together, in proportion to their
// mean speeds from there, and each turbine's own rose gives its hours.
func (b *flowBuilder) sectors() (sectors []flow.Sector, err error) {
	edges := directionEdges(b.distinct, b.Layout.Restrictions...)
	var speedUps []map[*Group]float64
	for i, to := range edges[1:] {
		speedUps = append(speedUps, b.speedUps((edges[i]+to)/2))
	}
	speeds := b.speedEdges(speedUps)
	if winds := len(b.distinct) + len(b.Layout.Restrictions); len(edges)*len(speeds)*winds > maxFlowEntries {
		return nil, fmt.Errorf("energy: %d sectors with %d speeds are too many for so many turbines with their own "+
			"wind or rules: give a larger bin_width under wind, or fewer sectors", len(edges)-1, len(speeds)-1)
	}
	for i, to := range edges[1:] {
		from := edges[i]
		middle, steps := (from+to)/2, math.Ceil((to-from)/directionStep-rounding)
		step := (to - from) / steps
		sector, hasWind := b.newSector(middle, func(g *Group) (w flow.Wind) {
			rose, speedUp := g.Site.Rose.At(middle), speedUps[i][g]
			for s, upper := range speeds[1:] {
				lo, hi := speedUp*speeds[s], speedUp*upper
				w.Free = append(w.Free, (lo+hi)/2)
				w.Hours = append(w.Hours, hoursPerYear*rose.Between(lo, hi)*step/rose.Width)
			}
			return w
		})
		for k := range int(steps) {
			sector.Directions = append(sector.Directions, climate.Compass(from+(float64(k)+0.5)*step))
		}
		if hasWind || i == 0 {
			sectors = append(sectors, sector)
		}
	}
	return sectors, nil
}

// newSector returns a sector without directions, and whether any wind comes from there.
// free gives a group's speeds and hours.
func (b *flowBuilder) newSector(direction float64, free func(*Group) flow.Wind) (s flow.Sector, hasWind bool) {
	winds := map[*Group]flow.Wind{}
	for _, g := range b.distinct {
		w := free(g)
		w.Curves = slices.Repeat([]*flow.Curve{b.curves[g][wake.Normal]}, len(w.Free))
		winds[g], hasWind = w, hasWind || slices.Max(w.Hours) > 0
	}
	for t, g := range b.groups {
		w := winds[g]
		if b.Layout.RestrictionsOf(t) != nil {
			w.Curves = nil
			for _, speed := range w.Free {
				w.Curves = append(w.Curves, b.curves[g][b.Layout.ModeOf(t, direction, speed)])
			}
		}
		s.Winds = append(s.Winds, w)
	}
	return s, hasWind
}

// speedUps returns each group's mean speed from a direction, over that of the farm.
func (b *flowBuilder) speedUps(direction float64) map[*Group]float64 {
	means := map[*Group]float64{}
	lowest, highest := math.Inf(1), 0.0
	for _, g := range b.distinct {
		if sector := g.Site.Rose.At(direction); sector.Frequency > 0 {
			means[g] = sector.MeanSpeed()
			lowest, highest = min(lowest, means[g]), max(highest, means[g])
		}
	}
	// A turbine whose rose is empty here still casts its wake.
	speedUps := map[*Group]float64{}
	for _, g := range b.distinct {
		speedUps[g] = 1
		if means[g] > 0 {
			speedUps[g] = means[g] / ((lowest + highest) / 2)
		}
	}
	return speedUps
}

// speedEdges cuts the farm's speeds into bins, over the range in which any turbine runs.
func (b *flowBuilder) speedEdges(speedUps []map[*Group]float64) []float64 {
	const (
		binsPerSpread = 3   // keeps a narrow distribution from falling into one bin
		narrowest     = 0.1 // m/s; limits the number of bins
	)
	lowest, highest, width := math.Inf(1), 0.0, 1.0
	cuts := slices.Clone(b.speedCuts)
	for _, g := range b.distinct {
		cuts = append(cuts, g.Machine.CutIn, g.Machine.CutOut)
		for _, of := range speedUps {
			lowest, highest = min(lowest, g.Machine.CutIn/of[g]), max(highest, g.Machine.CutOut/of[g])
		}
		var spread float64
		for _, sector := range g.Site.Rose {
			if sector.Frequency > 0 {
				spread += sector.Frequency * sector.Spread()
			}
		}
		width = min(width, max(spread/binsPerSpread, narrowest))
	}
	if b.Options.BinWidth > 0 {
		width = b.Options.BinWidth
	}
	highest = min(highest, max(climate.MaxSpeed, 2*lowest))
	cuts = slices.DeleteFunc(cuts, func(speed float64) bool { return speed <= lowest || speed >= highest })
	return distinctEdges(append(cuts, climate.BinEdges(lowest, highest, width)...))
}

// constantSectors has one direction and one speed for each sector of the climates.
func (b *flowBuilder) constantSectors() (sectors []flow.Sector) {
	var directions []float64
	for _, g := range b.distinct {
		for _, given := range g.Climate.Sectors {
			directions = append(directions, climate.Compass(given.Direction))
		}
	}
	for _, direction := range distinctEdges(directions) {
		sector, hasWind := b.newSector(direction, func(g *Group) flow.Wind {
			speed, hours := g.constantWind(direction)
			return flow.Wind{Free: []float64{speed}, Hours: []float64{hours}}
		})
		if sector.Directions = []float64{direction}; hasWind {
			sectors = append(sectors, sector)
		}
	}
	return sectors
}

// constantWind returns the speed of a constant climate, and its hours a year from exactly one direction.
func (g *Group) constantWind(direction float64) (speed, hours float64) {
	sector, given := g.Site.Rose.At(direction), g.Climate.Sectors
	if len(given) == 1 { // the rose has spread it around the compass
		sector.Direction, sector.Frequency = given[0].Direction, 1
	}
	if speed = g.Site.Rose.MeanSpeed(); sector.Frequency > 0 {
		speed = sector.MeanSpeed()
	}
	if math.Abs(climate.SignedAngle(direction-sector.Direction)) < rounding {
		hours = hoursPerYear * sector.Frequency
	}
	// A speed that is given as the cut-out must not fall to either side of it.
	const digits = 1e9
	return math.Round(speed*digits) / digits, hours
}
