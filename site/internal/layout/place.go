package layout

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"

	"github.com/load-response/lrm/site/plant"
)

// Place turns the coordinates of a plant's turbines, each in its own system, into metres on the ground
// or into longitude and latitude. What it cannot be sure of becomes one of the plant's doubts or caveats.
// where completes "give the coordinate system as an EPSG code ...".
func Place(p *plant.Plant, systems []System, file, where string) error {
	if len(p.Turbines) == 0 {
		return nil
	}
	file = filepath.Base(file)
	c := &placer{Plant: p, systems: slices.Clone(systems), file: file}
	c.remedy = "give the coordinate system as an EPSG code " + where + ", or give longitude and latitude"
	c.settleDegrees()
	for i, s := range c.systems {
		if s.kind != degrees {
			p.Turbines[i].X *= cmp.Or(s.unit, 1)
			p.Turbines[i].Y *= cmp.Or(s.unit, 1)
		}
	}
	first := c.systems[0]
	p.CRS = first.name
	if s, ok := c.find(func(s System) bool { return s.kind != degrees && s.unit != 0 && s.unit != 1 }); ok {
		c.note("The coordinates in %s are converted to metres from units of %.7g m.", file, s.unit)
	}
	other, mixed := c.find(func(s System) bool { return !s.sameGrid(first) })
	_, stuck := c.find(func(s System) bool { return !s.invertible() })
	_, hasDegrees := c.find(System.InDegrees)
	switch {
	case !stuck && (mixed || first.kind == degrees || c.distorts(first)):
		c.toDegrees(mixed)
	case hasDegrees:
		return errors.New("some turbines are in degrees and others in metres: use one coordinate system for all")
	case mixed:
		c.doubt("the turbines in %s are in different coordinate systems, %.60q and %.60q, which lrm cannot join",
			file, first.name, other.name)
	case len(p.Turbines) > 1:
		c.checkMetres(first)
	}
	return nil
}

// A placer places the turbines of one file.
type placer struct {
	*plant.Plant
	systems      []System
	file, remedy string
}

func (c *placer) find(matches func(System) bool) (s System, ok bool) {
	if i := slices.IndexFunc(c.systems, matches); i >= 0 {
		return c.systems[i], true
	}
	return s, false
}

func (c *placer) note(format string, args ...any) {
	c.Notes = append(c.Notes, fmt.Sprintf(format, args...))
}

func (c *placer) caveat(format string, args ...any) {
	c.Caveats = append(c.Caveats, fmt.Sprintf(format, args...)+": "+c.remedy)
}

func (c *placer) doubt(format string, args ...any) {
	c.Doubts = append(c.Doubts, plant.Doubt{Finding: fmt.Sprintf(format, args...), Remedy: c.remedy})
}

// sameGrid reports whether coordinates in the two systems can be compared, once they are in metres.
func (s System) sameGrid(other System) bool {
	switch {
	case s.kind == unstated || other.kind == unstated:
		// A file may state its grid for one farm only.
		trueToScale := []kind{unstated, plane, utm}
		return slices.Contains(trueToScale, s.kind) && slices.Contains(trueToScale, other.kind)
	case s.invertible():
		return s.kind == other.kind && s.projection == other.projection
	}
	return s.name == other.name
}

// settleDegrees decides by the coordinates' size whether a datum alone means degrees.
// People also give a datum's code for the metres of its usual projection.
func (c *placer) settleDegrees() {
	isLarge := func(t plant.Turbine) bool { return max(math.Abs(t.X), math.Abs(t.Y)) > 360 }
	anyLarge := slices.ContainsFunc(c.Turbines, isLarge)
	contradicted := ""
	for i, s := range c.systems {
		switch {
		case s.kind == unstated && s.datum && s.unit == 0 && !anyLarge:
			c.systems[i].kind = degrees
		case s.kind == degrees && isLarge(c.Turbines[i]):
			c.systems[i].kind, contradicted = unstated, s.name
		}
	}
	if contradicted != "" {
		c.caveat("the coordinate system %.60q of %s is in degrees, but the coordinates are too large for that, "+
			"and are read as metres", contradicted, c.file)
	}
}

// distorts reports whether a system's distances at the turbines differ from those on the ground.
func (c *placer) distorts(s System) bool {
	if s.kind == utm {
		return false
	}
	const step = 100 // m
	return slices.ContainsFunc(c.Turbines, func(t plant.Turbine) bool {
		xy := []float64{t.X, t.Y, t.X + step, t.Y, t.X, t.Y + step}
		for pair := range slices.Chunk(xy, 2) {
			pair[0], pair[1] = s.toDegrees(pair[0], pair[1])
		}
		project(xy)
		return !(max(math.Abs((xy[2]-xy[0])/step-1), math.Abs((xy[5]-xy[1])/step-1)) <= scaleTolerance)
	})
}

func (c *placer) toDegrees(mixed bool) {
	c.Geographic = true
	for i, s := range c.systems {
		t := &c.Turbines[i]
		t.X, t.Y = s.toDegrees(t.X, t.Y)
	}
	if mixed {
		c.note("The turbines in %s are in several zones or coordinate systems, "+
			"so they are converted to longitude and latitude.", c.file)
	} else if first := c.systems[0]; first.kind != degrees {
		c.note("The coordinate system of %s, %.60q, does not keep distances, "+
			"so its coordinates are converted to longitude and latitude.", c.file, first.name)
	}
	if _, ok := c.find(func(s System) bool { return s.noHemisphere }); ok {
		c.caveat("the UTM zones in %s name no hemisphere, and are taken to be northern", c.file)
	}
}

// checkMetres looks for reasons why coordinates that are taken as metres may not be.
func (c *placer) checkMetres(s System) {
	switch t := c.Turbines[0]; {
	case s.kind == unknown:
		c.doubt("lrm does not know the coordinate system %.60q of %s, so the distances between the turbines "+
			"may be wrong", s.name, c.file)
	case s.kind == plane && s.centre.isFarFrom(t.X, t.Y):
		c.doubt("the turbines in %s stand far from where the coordinate system %.60q is true to scale, "+
			"so the distances between them may be wrong", c.file, s.name)
	case s.kind == continental:
		c.caveat("the coordinate system %.60q of %s is made for a continent, so the distances between the turbines "+
			"may be off by a few percent, and their directions by several degrees", s.name, c.file)
	case s.kind == unstated && cmp.Or(s.unit, 1) == 1 && mayBeWebMercator(t.X, t.Y):
		report := c.doubt
		if mayHaveZonePrefix(t.X, t.Y) {
			report = c.caveat
		}
		report("%s states no projection, and (%.0f, %.0f) is no position in UTM: it is read as metres, "+
			"but in Web Mercator or in feet the turbines stand much closer", c.file, t.X, t.Y)
	case c.straddlesZones():
		c.doubt("the eastings in %s jump as they do from one UTM zone to the next, "+
			"so neighbours may be taken to stand far apart", c.file)
	}
}

// mayBeWebMercator reports whether a position lies outside any UTM zone, even
// a widened one, and where Web Mercator stretches distances by over 1 %.
func mayBeWebMercator(x, y float64) bool {
	const (
		halfMap              = math.Pi * earthRadius
		stretched            = 1e6
		westmost, eastmost   = -1e5, 1e6
		southmost, northmost = 0, utmSouthernNorthing
	)
	inUTM := x > westmost && x < eastmost && y > southmost && y < northmost
	return !inUTM && math.Abs(y) > stretched && max(math.Abs(x), math.Abs(y)) <= halfMap
}

// mayHaveZonePrefix reports whether an easting fits Gauss-Krüger, whose millions number a zone of 3°.
func mayHaveZonePrefix(x, y float64) bool {
	const halfZone = 150e3
	return x > 2e6 && y > 0 && math.Abs(math.Mod(x, 1e6)-utmEasting) < halfZone
}

// straddlesZones reports whether the turbines stand on both edges of a UTM zone, and nowhere between.
func (c *placer) straddlesZones() bool {
	const (
		leastHalfZone = 100e3 // at a latitude of 72°
		farm          = 100e3 // longer than any
	)
	var west, east bool
	for _, t := range c.Turbines {
		offset := t.X - utmEasting
		if math.Abs(offset) < leastHalfZone || math.Abs(offset) > utmEasting-leastHalfZone ||
			math.Abs(t.Y-c.Turbines[0].Y) > farm {
			return false
		}
		west, east = west || offset < 0, east || offset > 0
	}
	return west && east
}

// Spread returns the root mean square of the turbines' distances from their centre, in metres.
func Spread(turbines []plant.Turbine, inDegrees bool) float64 {
	var xy []float64
	for _, t := range turbines {
		xy = append(xy, t.X, t.Y)
	}
	if inDegrees {
		project(xy)
	}
	n := float64(len(turbines))
	var x, y, squares float64
	for pair := range slices.Chunk(xy, 2) {
		x += pair[0] / n
		y += pair[1] / n
	}
	for pair := range slices.Chunk(xy, 2) {
		squares += (pair[0]-x)*(pair[0]-x) + (pair[1]-y)*(pair[1]-y)
	}
	return math.Sqrt(squares / n)
}
