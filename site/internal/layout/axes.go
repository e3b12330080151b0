package layout

import (
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/plant"
)

// checkAxes looks for swapped coordinates, and for degrees given as metres.
func checkAxes(turbines []plant.Turbine, unit Unit, log *notes.Log) error {
	var xs, ys []float64
	for _, t := range turbines {
		if unit.Degrees {
			if err := checkDegrees(t); err != nil {
				return err
			}
		}
		xs = append(xs, t.X)
		ys = append(ys, t.Y)
	}
	slices.Sort(xs)
	// The middle turbine by x is a usable centre even if half of the turbines are swapped.
	middle := slices.IndexFunc(turbines, func(t plant.Turbine) bool { return t.X == xs[(len(xs)-1)/2] })
	if err := checkSwapped(turbines, turbines[middle], unit); err != nil || unit.Degrees {
		return err
	}

	west, east := xs[0], xs[len(xs)-1]
	south, north := slices.Min(ys), slices.Max(ys)
	// UTM northings have seven digits, except near the equator. Eastings lie from 100 to 900 km.
	if west > 1e6 && east < 1e7 && south > 1e5 && north < 9e5 {
		log.Caveat("x (%.0f) looks like a UTM northing and y (%.0f) like an easting: "+
			"if the coordinates are swapped, the layout is mirrored against the wind rose", west, south)
	}
	const tiny = 2 // as metres this is too small for a farm, and as degrees it holds any farm
	span := math.Hypot(east-west, north-south)
	corner := max(math.Abs(west), math.Abs(south))
	if !unit.Diameters && span > 0 && span < tiny && corner > tiny && corner <= 360 {
		return fmt.Errorf("the whole layout spans %.2g m, so x and y look like degrees: "+
			"give them as longitude and latitude", span)
	}
	return nil
}

func checkDegrees(t plant.Turbine) error {
	valid := func(longitude, latitude float64) bool { return math.Abs(longitude) <= 360 && math.Abs(latitude) <= 90 }
	switch {
	case valid(t.X, t.Y):
		return nil
	case valid(t.Y, t.X):
		return fmt.Errorf("turbine %s has the latitude %g: longitude and latitude look swapped", t.Name, t.Y)
	}
	return fmt.Errorf("turbine %s: (%g, %g) is not a longitude and latitude in degrees: give metres as x and y",
		t.Name, t.X, t.Y)
}

// checkSwapped looks for a turbine that lies far from the centre, but close to it with x and y exchanged.
func checkSwapped(turbines []plant.Turbine, centre plant.Turbine, unit Unit) error {
	const muchCloser = 50
	far := 100e3 // wider than a farm
	if unit.Degrees {
		far = 1
	}
	// Near the origin or the diagonal, a real layout could pass for a swapped one.
	if math.Abs(centre.X-centre.Y) <= far || min(math.Abs(centre.X), math.Abs(centre.Y)) <= far/2 {
		return nil
	}
	for _, t := range turbines {
		distance := math.Hypot(t.X-centre.X, t.Y-centre.Y)
		swapped := math.Hypot(t.Y-centre.X, t.X-centre.Y)
		if distance > far && swapped < min(far, distance/muchCloser) {
			return fmt.Errorf("turbine %s at (%.9g, %.9g) lies far from %s at (%.9g, %.9g), "+
				"but close once its coordinates are swapped: check x against y in both",
				t.Name, t.X, t.Y, centre.Name, centre.X, centre.Y)
		}
	}
	return nil
}
