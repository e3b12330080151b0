package layout

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/site/plant"
)

// PlaceAreas brings areas from their own coordinate system into that of a placed layout: metres, or degrees if the
// layout is geographic. Areas that state no system have the one in which the layout was written.
func PlaceAreas(areas []plant.Area, own, ofLayout System, geographic bool) error {
	isLarge := func(a plant.Area) bool {
		return slices.ContainsFunc(a.Corners,
			func(p [2]float64) bool { return max(math.Abs(p[0]), math.Abs(p[1])) > 360 })
	}
	if !own.Stated() {
		own = ofLayout
	}
	inDegrees := !slices.ContainsFunc(areas, isLarge) && (own.InDegrees() || geographic && own.kind == unstated)
	switch {
	case inDegrees && !geographic && (!ofLayout.invertible() || ofLayout.InDegrees()):
		return fmt.Errorf("it is in degrees and the layout in metres: give the layout's UTM zone under crs, " +
			"as in crs: EPSG:32632, or give both in one system")
	case !inDegrees && geographic && (!own.invertible() || own.InDegrees()):
		return fmt.Errorf("the layout is in degrees, and it is in %.60q, which lrm cannot turn into degrees: "+
			"give both in one system", cmp.Or(own.name, "metres"))
	case !inDegrees && !geographic && ofLayout.Stated() && !own.sameGrid(ofLayout):
		return fmt.Errorf("it is in %.60q and the layout in %.60q: give both in one system", own.name, ofLayout.name)
	}
	unit := cmp.Or(own.unit, 1)
	for i := range areas {
		if !inDegrees {
			areas[i].Radius *= unit
		}
		for k, p := range areas[i].Corners {
			ok := true
			switch {
			case inDegrees && !geographic:
				p[0], p[1], ok = ofLayout.fromDegrees(p[0], p[1])
			case !inDegrees && geographic:
				p[0], p[1] = own.toDegrees(unit*p[0], unit*p[1])
			case !inDegrees:
				p[0], p[1] = unit*p[0], unit*p[1]
			}
			if !ok {
				return fmt.Errorf("(%g, %g) lies far from %.60q", areas[i].Corners[k][0], areas[i].Corners[k][1],
					ofLayout.name)
			}
			areas[i].Corners[k] = p
		}
	}
	return nil
}

// ProjectedBoundary returns a boundary in metres. One in degrees is projected to the plane of a layout in degrees.
func ProjectedBoundary(b *plant.Boundary, layout []plant.Turbine) *plant.Boundary {
	if b == nil || !b.Geographic {
		return b
	}
	about := coordinatesOf(layout)
	project := func(areas []plant.Area) (projected []plant.Area) {
		for _, a := range areas {
			var xy []float64
			for _, corner := range a.Corners {
				xy = append(xy, corner[:]...)
			}
			projectAbout(xy, about)
			a.Corners = nil
			for corner := range slices.Chunk(xy, 2) {
				a.Corners = append(a.Corners, [2]float64(corner))
			}
			projected = append(projected, a)
		}
		return projected
	}
	return &plant.Boundary{Areas: project(b.Areas), Exclusions: project(b.Exclusions)}
}
