package wake

import (
	"math"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/climate"
)

// The conditions of IEC 61400-1 for the turbulence of a large farm.
const (
	// LargeFarmDepth is the fewest turbines upwind that make a farm large: more than 5.
	LargeFarmDepth = 6
	// CloseRowSpacing is in diameters. In a row that is closer, and lies across the prevailing wind,
	// one turbine upwind is enough.
	CloseRowSpacing = 3
)

// The large-farm turbulence is switched on or off in this many equal sectors.
const (
	farmSectors     = 36
	farmSectorWidth = 360.0 / farmSectors
)

// LargeFarmOptions say where the turbulence of a large farm applies.
type LargeFarmOptions struct {
	// Always applies it to all turbines and directions, whatever the layout.
	Always bool
	// Smooth fades it in and out as turbines move.
	Smooth bool
	// Prevailing holds the direction of each turbine's most frequent wind, or NaN if any may be.
	Prevailing []float64
	// Centre is the direction on which the first sector is centred.
	Centre float64
}

// A LargeFarm says in which directions each turbine of a layout meets the
// turbulence of a large farm, and at what spacing. In each direction
//
//	strength = rows·(deep + close·(any - deep))
//
// Here deep is 1 if [LargeFarmDepth] turbines stand upwind, and any is 1 if one does. close
// is 1 in a close row, and rows is 0 for a single row. If smooth, each fades from 0 to 1.
// A LargeFarm can be updated for one layout after another, and then reuses its memory.
type LargeFarm struct {
	LargeFarmOptions

	// pairs holds the neighbours of each turbine in turn. Those of turbine t start at first[t].
	pairs []pair
	first []int
	areas []localArea
	close []float64
	depth upwindCount
	// strengths holds a row of sectors for each turbine.
	strengths []float64

	// These collect an objective's derivatives by each strength and by each turbine's spacing.
	byStrength, bySpacing []float64
}

// A pair is a neighbour within areaReach, with the derivatives of an objective by its offset.
// Lengths are in the neighbour's rotor diameters, as for its wake. The bearing counts from the first sector.
type pair struct {
	diameter                  float64
	other                     int
	dx, dy, distance, bearing float64
	// along is the part of it that lies within stepReach, and nearness its weight among the next turbines upwind.
	along, alongSlope, nearness float64
	gradient                    neighbourGradient
	byX, byY                    float64
}

// Update analyses a layout, and forgets all derivatives.
func (f *LargeFarm) Update(l Layout) {
	n := len(l.Diameters)
	f.findPairs(l)
	f.areas, f.close = f.areas[:0], f.close[:0]
	for t := range n {
		f.areas = append(f.areas, newLocalArea(f.pairsOf(t)))
		f.close = append(f.close, 1-f.notClose(t))
	}
	if !f.Always {
		f.depth.update(f)
	}
	f.strengths = f.strengths[:0]
	for t := range n {
		f.appendStrengths(t)
	}
	f.byStrength = numeric.Zeros(f.byStrength, n*farmSectors)
	f.bySpacing = numeric.Zeros(f.bySpacing, n)
}

func (f *LargeFarm) findPairs(l Layout) {
	f.pairs, f.first = f.pairs[:0], append(f.first[:0], 0)
	for t := range l.Diameters {
		for other, diameter := range l.Diameters {
			dx, dy := l.offset(t, other)
			reach := areaReach * diameter
			if square := dx*dx + dy*dy; square < reach*reach && other != t {
				f.setPair(extend(&f.pairs), other, diameter, dx/diameter, dy/diameter)
			}
		}
		f.first = append(f.first, len(f.pairs))
	}
}

func (f *LargeFarm) setPair(p *pair, other int, diameter, dx, dy float64) {
	*p = pair{}
	p.other, p.diameter, p.dx, p.dy = other, diameter, dx, dy
	p.distance = max(math.Sqrt(dx*dx+dy*dy), leastSpacing)
	p.along, p.alongSlope = f.step(p.distance-stepReach*SpacingTolerance, reachFade)
	if p.along > 0 {
		p.bearing = climate.Compass(math.Atan2(dx, dy)*climate.DegreesPerRadian - f.Centre)
		p.nearness = nearness(p.distance)
	}
}

func (f *LargeFarm) pairsOf(t int) []pair { return f.pairs[f.first[t]:f.first[t+1]] }

// step is 1 below x = 0 and 0 above it. If smooth, it fades over a width.
func (f *LargeFarm) step(x, width float64) (value, slope float64) {
	switch {
	case f.Smooth:
		return fade(x, width)
	case x < 0:
		return 1, 0
	}
	return 0, 0
}

// inCloseRow is 1 for a neighbour of turbine t that is close and lies across the prevailing wind.
func (f *LargeFarm) inCloseRow(t int, p *pair) (value float64, slope neighbourGradient) {
	const spacingFade, diagonal = 0.4, 45
	near, nearSlope := f.step(p.distance*SpacingTolerance-CloseRowSpacing, spacingFade)
	if near == 0 || math.IsNaN(f.Prevailing[t]) {
		return near, neighbourGradient{spacing: nearSlope}
	}
	fromAcross := math.Mod(climate.Compass(p.bearing+f.Centre-f.Prevailing[t]), 180) - 90
	across, acrossSlope := f.step(math.Abs(fromAcross)-diagonal*SpacingTolerance, edgeFade)
	if fromAcross < 0 {
		acrossSlope = -acrossSlope
	}
	return near * across, neighbourGradient{spacing: nearSlope * across, bearing: near * acrossSlope}
}

func (f *LargeFarm) notClose(t int) float64 {
	product, pairs := 1.0, f.pairsOf(t)
	for i := range pairs {
		value, _ := f.inCloseRow(t, &pairs[i])
		product *= 1 - value
	}
	return product
}

// sector returns the index of the sector that holds a direction.
func (f *LargeFarm) sector(direction float64) int {
	return int(climate.Compass(direction-f.Centre)/farmSectorWidth+0.5) % farmSectors
}

// rows is 0 for a turbine in a single row, and 1 among several.
func (f *LargeFarm) rows(t int) float64 {
	if f.Smooth {
		return f.areas[t].rows
	}
	return math.Round(f.areas[t].rows)
}

func (f *LargeFarm) appendStrengths(t int) {
	rows := f.rows(t)
	for sector := range farmSectors {
		strength := 1.0
		if !f.Always {
			one, deep := f.depth.at(t*farmSectors + sector)
			strength = rows * (deep + f.close[t]*(one-deep))
		}
		f.strengths = append(f.strengths, strength)
	}
}

func (f *LargeFarm) strength(t, sector int) float64 { return f.strengths[t*farmSectors+sector] }

// Applies reports whether turbine t meets the large-farm turbulence in any direction.
func (f *LargeFarm) Applies(t int) bool {
	for sector := range farmSectors {
		if f.strength(t, sector) > 0 {
			return true
		}
	}
	return false
}

// appendEdges appends the directions at which the strength changes for turbine t.
func (f *LargeFarm) appendEdges(edges []edge, t int) []edge {
	for sector := range farmSectors {
		if f.strength(t, sector) != f.strength(t, (sector+1)%farmSectors) {
			edges = append(edges, fixedEdge(climate.Compass(f.Centre+(float64(sector)+0.5)*farmSectorWidth)))
		}
	}
	return edges
}

// ScaleGradient multiplies the derivatives that [View.AddGradient] has collected.
func (f *LargeFarm) ScaleGradient(factor float64) {
	numeric.Scale(f.byStrength, factor)
	numeric.Scale(f.bySpacing, factor)
}

// AddGradient adds the derivatives that [View.AddGradient] has collected to the
// gradient by the coordinates, and forgets them. They are collected first because
// a turbine's depth depends on much of the farm, and one pass then serves all turbines.
func (f *LargeFarm) AddGradient(grad []float64) {
	for t := range f.areas {
		var byRows float64
		if f.Smooth && !f.Always {
			byRows = f.splitStrengthGradient(t)
		}
		if byRows != 0 || f.bySpacing[t] != 0 {
			f.areas[t].addGradient(f.pairsOf(t), f.bySpacing[t], byRows)
		}
	}
	if f.Smooth && !f.Always {
		f.depth.addGradient(f)
	}
	for t := range f.areas {
		pairs := f.pairsOf(t)
		for i := range pairs {
			pairs[i].moveGradient(grad, t)
		}
	}
	clear(f.byStrength)
	clear(f.bySpacing)
}

// splitStrengthGradient passes the derivatives by turbine t's strengths on to
// its depth and to its close neighbours, and returns that by its rows.
func (f *LargeFarm) splitStrengthGradient(t int) (byRows float64) {
	var byClose float64
	rows, isClose := f.rows(t), f.close[t]
	for node := t * farmSectors; node < (t+1)*farmSectors; node++ {
		if g := f.byStrength[node]; g != 0 {
			one, deep := f.depth.at(node)
			byRows += g * (deep + isClose*(one-deep))
			byClose += g * rows * (one - deep)
			f.depth.collect(node, g*rows*isClose, g*rows*(1-isClose))
		}
	}
	if byClose == 0 || isClose == 0 {
		return byRows
	}
	pairs := f.pairsOf(t)
	for i := range pairs {
		if value, slope := f.inCloseRow(t, &pairs[i]); value < 1 {
			byValue := byClose * (1 - isClose) / (1 - value)
			pairs[i].gradient.spacing += byValue * slope.spacing
			pairs[i].gradient.bearing += byValue * slope.bearing
		}
	}
	return byRows
}

// moveGradient adds the pair's derivatives to those by the coordinates of turbine t and of the other, and clears them.
func (p *pair) moveGradient(grad []float64, t int) {
	if p.gradient == (neighbourGradient{}) && p.byX == 0 && p.byY == 0 {
		return
	}
	dx, dy := p.gradient.byOffset(p.dx, p.dy)
	addOpposite(grad, t, p.other, (dx+p.byX)/p.diameter, (dy+p.byY)/p.diameter)
	p.gradient, p.byX, p.byY = neighbourGradient{}, 0, 0
}
