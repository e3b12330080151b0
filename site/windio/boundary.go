package windio

import (
	"cmp"

	"github.com/load-response/lrm/internal/yamlfile"
	"github.com/load-response/lrm/site/plant"
)

// ParseBoundary returns the boundaries and the exclusions of a wind energy system or of a site, or nil if it has
// none. Their coordinates are as the file writes them, and crs is the system that it states for them or for its layout.
func ParseBoundary(path string, data []byte) (b *plant.Boundary, crs string, err error) {
	root, err := yamlfile.ParseTree(path, data)
	if err != nil {
		return nil, "", err
	}
	site := root
	if root.Has("site") {
		if site, err = root.Get("site"); err != nil {
			return nil, "", err
		}
	}
	if !site.Has("boundaries") && !site.Has("exclusions") {
		return nil, "", nil
	}
	b = new(plant.Boundary)
	var errAreas, errExclusions error
	b.Areas, errAreas = readAreas(site, "boundaries", &crs)
	b.Exclusions, errExclusions = readAreas(site, "exclusions", &crs)
	return b, crs, cmp.Or(errAreas, errExclusions)
}

func readAreas(site yamlfile.Tree, key string, crs *string) (areas []plant.Area, err error) {
	shapes, err := site.Get(key)
	if err != nil || !shapes.Exists() {
		return nil, err
	}
	if shapes.Has("circle") {
		a := plant.Area{Corners: make([][2]float64, 1)}
		err := cmp.Or(shapes.Decode(&a.Corners[0][0], "circle", "center", "x"),
			shapes.Decode(&a.Corners[0][1], "circle", "center", "y"), shapes.Decode(&a.Radius, "circle", "radius"))
		if err != nil {
			return nil, err
		}
		areas = append(areas, a)
	}
	list, err := shapes.Get("polygons")
	if err != nil || !list.Exists() {
		if err == nil && areas == nil {
			err = shapes.Errorf("%s needs polygons or a circle", key)
		}
		return areas, err
	}
	polygons, err := list.Items()
	for _, polygon := range polygons {
		var x, y []float64
		if err := cmp.Or(polygon.Decode(&x, "x"), polygon.Decode(&y, "y"), polygon.Decode(crs, "crs")); err != nil {
			return nil, err
		}
		if len(x) != len(y) {
			return nil, polygon.Errorf("the polygon has %d x and %d y", len(x), len(y))
		}
		var a plant.Area
		for i := range x {
			a.Corners = append(a.Corners, [2]float64{x[i], y[i]})
		}
		areas = append(areas, a)
	}
	return areas, err
}
