package geo

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

var geoJSONType = regexp.MustCompile(
	`"type"\s*:\s*"(Feature|FeatureCollection|(Multi)?Point|GeometryCollection|Topology)"|"esriGeometry`)

// IsGeoJSON reports whether a file is GeoJSON, or a relative that [Parse] refuses by its name.
func IsGeoJSON(path string, data []byte) bool {
	start := head(data)
	return strings.EqualFold(filepath.Ext(path), ".geojson") ||
		bytes.HasPrefix(start, []byte("{")) && geoJSONType.Match(start)
}

// An object is any object of GeoJSON.
type object struct {
	Type        string
	ID          text
	CRS         json.RawMessage
	Features    []*object
	Geometry    *object
	Geometries  []*object
	Coordinates json.RawMessage
	Properties  map[string]text
}

// A text is any JSON value, with a string unquoted.
type text string

func (t *text) UnmarshalJSON(data []byte) error {
	if json.Unmarshal(data, (*string)(t)) != nil {
		*t = text(data)
	}
	return nil
}

// pythonNaN finds the NaN that Python writes for an empty property.
var pythonNaN = regexp.MustCompile(`("\s*:\s*)NaN\b`)

func parseGeoJSON(data []byte) (features []Feature, err error) {
	if bytes.Count(data, []byte(",")) > maxValues || bytes.Count(data, []byte("{")) > 3*maxFeatures {
		return nil, errTooMany
	}
	if bytes.Contains(data, []byte("NaN")) {
		data = pythonNaN.ReplaceAll(data, []byte("${1}null"))
	}
	var root object
	if err := json.Unmarshal(data, &root); err != nil {
		return nil, jsonError(data, err)
	}
	list := root.Features
	switch root.Type {
	case "FeatureCollection":
	case "Feature":
		list = []*object{&root}
	case "Topology":
		return nil, errors.New("it is TopoJSON, which lrm does not read: export it as GeoJSON")
	case "":
		return nil, errors.New(`it has no "type", so it is not GeoJSON: export Esri's JSON or any other as GeoJSON`)
	default:
		list = []*object{{Geometry: &root}}
	}
	if len(list) > maxFeatures {
		return nil, errTooMany
	}
	crs := root.system("")
	for i, o := range list {
		o = cmp.Or(o, new(object))
		f := Feature{Name: string(o.ID)}
		for _, name := range slices.Sorted(maps.Keys(o.Properties)) {
			f.Properties = append(f.Properties, Property{name, string(o.Properties[name])})
		}
		if err := o.Geometry.addShapes(&f, o.system(crs), 0); err != nil {
			return nil, fmt.Errorf("feature %d: %w", i+1, err)
		}
		features = append(features, f)
	}
	return features, nil
}

func jsonError(data []byte, err error) error {
	line := func(offset int64) int { return 1 + bytes.Count(data[:min(int(offset), len(data))], []byte("\n")) }
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("line %d: this is not valid JSON: %w", line(syntax.Offset), err)
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		return fmt.Errorf("line %d: GeoJSON does not allow a JSON %s there", line(mismatch.Offset), mismatch.Value)
	}
	return err
}

// system returns what the object's crs says, which only the GeoJSON of 2008 has, or else the inherited system.
func (o *object) system(inherited string) string {
	const longest = 16 << 10
	if len(o.CRS) > longest {
		return "one that is too long"
	}
	var name string
	if o.CRS == nil || json.Unmarshal(o.CRS, &name) == nil {
		return cmp.Or(name, inherited)
	}
	var crs struct {
		Properties struct{ Name, Code, Href text }
	}
	_ = json.Unmarshal(o.CRS, &crs) // one of any other form is returned as it is, and is then not understood
	if crs.Properties.Code != "" {
		return "EPSG:" + string(crs.Properties.Code)
	}
	return string(cmp.Or(crs.Properties.Name, crs.Properties.Href, text(o.CRS)))
}

func (o *object) addShapes(f *Feature, crs string, depth int) error {
	if o == nil {
		return nil
	}
	crs = o.system(crs)
	var positions [][]*float64
	var err error
	switch o.Type {
	case "GeometryCollection":
		if depth > maxDepth {
			return fmt.Errorf("its collections are nested deeper than the limit of %d", maxDepth)
		}
		for _, part := range o.Geometries {
			err = cmp.Or(err, part.addShapes(f, crs, depth+1))
		}
		return err
	case Point:
		positions = make([][]*float64, 1)
		err = json.Unmarshal(o.Coordinates, &positions[0])
	case "MultiPoint":
		err = json.Unmarshal(o.Coordinates, &positions)
	case "LineString", "MultiLineString":
		f.Shapes = append(f.Shapes, Shape{Kind: o.Type, CRS: crs})
	case "Polygon", "MultiPolygon":
		f.Shapes = append(f.Shapes, Shape{Kind: o.Type, CRS: crs, Polygons: o.polygons()})
	default:
		return fmt.Errorf("%.30q is no type of geometry", o.Type)
	}
	isBad := func(p []*float64) bool { return len(p) < 2 || p[0] == nil || p[1] == nil }
	if err != nil || slices.ContainsFunc(positions, isBad) {
		return errors.New("a point needs its coordinates as numbers, such as [7.1, 54.5]")
	}
	for _, p := range positions {
		f.Shapes = append(f.Shapes, Shape{Kind: Point, X: *p[0], Y: *p[1], CRS: crs})
	}
	return nil
}

// polygons returns the rings of a polygon or of several. A faulty one has a ring without corners, since a layout
// does not need it.
func (o *object) polygons() (polygons [][][][2]float64) {
	given := make([][][][]*float64, 1)
	err := json.Unmarshal(o.Coordinates, &given[0])
	if o.Type == "MultiPolygon" {
		given = nil
		err = json.Unmarshal(o.Coordinates, &given)
	}
	faulty := [][][][2]float64{{nil}}
	for _, rings := range given {
		polygon := make([][][2]float64, len(rings))
		for i, ring := range rings {
			for _, p := range ring {
				if len(p) < 2 || p[0] == nil || p[1] == nil {
					return faulty
				}
				polygon[i] = append(polygon[i], [2]float64{*p[0], *p[1]})
			}
		}
		if len(rings) > 0 {
			polygons = append(polygons, polygon)
		}
	}
	if err != nil {
		return faulty
	}
	return polygons
}
