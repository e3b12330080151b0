package site

import (
	"math"
	"slices"
	"strings"
	"testing"
)

const (
	threeInMetres = "layout: [{name: A, x: 100, y: 500}, {name: B, x: 400, y: 900}, {name: C, x: 1200, y: 500}]\n"
	squareWindIO  = "name: s\nboundaries: {polygons: [{x: [0, 1000, 1000, 0], y: [0, 0, 1000, 1000]}]}\n"
	squareGeoJSON = `{"type": "FeatureCollection", "crs": {"type": "name", "properties": {"name": "EPSG:32632"}},
"features": [{"type": "Feature", "properties": {}, "geometry": {"type": "Polygon", "coordinates": [
[[0, 0], [1000, 0], [1000, 1000], [0, 1000], [0, 0]], [[0, 400], [150, 400], [150, 600], [0, 600], [0, 400]]]}},
{"type": "Feature", "properties": {"name": "No-go area"}, "geometry": {"type": "Polygon", "coordinates": [
[[430, 0], [900, 0], [900, 1000], [430, 1000], [430, 0]]]}}]}`
)

func constraintsOf(t testing.TB, text string, files ...string) (*Constraints, error) {
	t.Helper()
	s, err := loadText(t, plainSite+text, files...)
	if err != nil {
		return nil, err
	}
	return NewConstraints(s, slices.Repeat([]float64{100}, max(len(s.Turbines), 1)))
}

func TestBoundaryFromEachSource(t *testing.T) {
	xy := []float64{100, 500, 400, 900, 1200, 500}
	for boundary, want := range map[string][]float64{
		"{polygon: [[0, 0], [0, 1000], [1000, 1000], [1000, 0]]}": {100, 100, -200},
		"{circle: {x: 400, y: 500, radius: 450}}":                 {150, 50, -350},
		"{file: s.yaml}": {100, 100, -200},
		"{file: s.yaml, circle: {x: 1200, y: 500, radius: 70}}":                 {100, 100, 70},
		"{file: s.yaml, exclusions: [{circle: {x: 100, y: 510, radius: 40}}]}":  {-30, 100, -200},
		"{circle: {x: 0, y: 0, radius: 9000}, exclusions: [{file: s.geojson}]}": {-100, -100, 200},
		"{file: s.geojson}": {-50, 30, -200},
	} {
		c, err := constraintsOf(t, threeInMetres+"boundary: "+boundary, "s.yaml", squareWindIO, "s.geojson",
			squareGeoJSON)
		got := make([]float64, 3)
		if err == nil {
			err = c.Boundary(got, nil, xy)
		}
		if err != nil {
			t.Fatal(boundary, err)
		}
		allNear(t, boundary, got, want, 1e-12)
	}
}

func TestBadBoundaries(t *testing.T) {
	for text, want := range map[string]string{
		"boundary: {exclusions: [{file: point.geojson}]}": "excludes no area",
		"boundary: {}":                              "give a circle",
		"boundary: {circle: {x: 1, y: 2}}":          "needs a radius",
		"boundary: {polygon: [[0, 0, 1]]}":          "each with x and y",
		"boundary: {file: degrees.geojson}":         "UTM zone",
		"optimize: {limit: {towr: 0.9}}":            "tower",
		"boundary: {polygon: [[0, 0], [900, 900]]}": "three or more",
	} {
		_, err := constraintsOf(t, threeInMetres+text,
			"point.geojson", `{"type": "Point", "coordinates": [8, 55]}`, "degrees.geojson",
			`{"type": "Polygon", "coordinates": [[[8, 55], [8.1, 55], [8, 55.1], [8, 55]]]}`)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", text, err, want)
		}
	}
}

func TestConstraintsAndTheirDerivatives(t *testing.T) {
	c, err := constraintsOf(t, threeInMetres+"boundary: {file: s.geojson}\noptimize: {spacing: 4D}\n"+
		"neighbours: [{name: N, x: 100, y: 200}]", "s.geojson", squareGeoJSON)
	if err != nil {
		t.Fatal(err)
	}
	xy, margins := []float64{100, 500, 400, 900, 1200, 500}, make([]float64, c.Pairs())
	if err := c.Spacing(margins, nil, xy); err != nil {
		t.Fatal(err)
	}
	allNear(t, "spacing", margins, []float64{
		100, 700, -100, math.Hypot(800, 400) - 400, math.Hypot(300, 700) - 400, math.Hypot(1100, 300) - 400,
	}, 1e-12)

	for n, measure := range map[int]func(dst, jac, xy []float64) error{3: c.Boundary, c.Pairs(): c.Spacing} {
		at, moved, jac := make([]float64, n), make([]float64, n), make([]float64, n*len(xy))
		for k := range xy {
			const step = 1e-4
			other := slices.Clone(xy)
			other[k] += step
			if measure(at, jac, xy) != nil || measure(moved, nil, other) != nil {
				t.Fatal("refused")
			}
			for i := range at {
				if want := (moved[i] - at[i]) / step; math.Abs(jac[i*len(xy)+k]-want) > 1e-5 {
					t.Errorf("value %d of %d by coordinate %d: %g, want %g", i, n, k, jac[i*len(xy)+k], want)
				}
			}
		}
		if err := measure(at, jac, make([]float64, 6)); err != nil || slices.ContainsFunc(jac, math.IsNaN) {
			t.Errorf("turbines at one spot: %v, %v", jac, err)
		}
	}
}

func FuzzBoundary(f *testing.F) {
	f.Add(squareWindIO, false)
	f.Add("site: {boundaries: {circle: {center: {x: 0, y: 0}, radius: 900}}}", false)
	f.Add(squareGeoJSON, true)
	f.Fuzz(func(t *testing.T, text string, isMap bool) {
		name := map[bool]string{false: "s.yaml", true: "s.geojson"}[isMap]
		// Without includes the fuzzer reads no file of this machine.
		c, err := constraintsOf(t, threeInMetres+"boundary: {file: "+name+"}", name, strings.ReplaceAll(text, "!", ""))
		if err != nil {
			return
		}
		margins := make([]float64, 3)
		if err := c.Boundary(margins, nil, make([]float64, 6)); err != nil || math.IsNaN(margins[0]) {
			t.Fatal(margins, err)
		}
	})
}
