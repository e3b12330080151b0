package sitefile

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/yamlfile"
	"github.com/load-response/lrm/site/formats"
	"github.com/load-response/lrm/site/internal/farm"
	"github.com/load-response/lrm/site/internal/geo"
	"github.com/load-response/lrm/site/internal/layout"
	"github.com/load-response/lrm/site/plant"
	"github.com/load-response/lrm/site/windio"
)

// Areas are any number of shapes.
type Areas struct {
	Circle   *Circle       `yaml:"circle"`
	Polygon  [][]float64   `yaml:"polygon"`
	Polygons [][][]float64 `yaml:"polygons"`
	// File is GeoJSON or windIO.
	File string `yaml:"file"`
}

// A Circle has its centre at x and y.
type Circle struct {
	X      float64  `yaml:"x"`
	Y      float64  `yaml:"y"`
	Radius Positive `yaml:"radius"`
}

// A Boundary is where turbines may stand.
type Boundary struct {
	Areas      `yaml:",inline"`
	Exclusions []Areas `yaml:"exclusions"`
}

// Optimize holds what else an optimized layout must keep to.
type Optimize struct {
	Spacing Distance `yaml:"spacing"`
	Limit   Limits   `yaml:"limit"`
	Fixed   []string `yaml:"fixed"`
}

// Limits are the highest load indices by component. One number is for all.
type Limits map[features.Component]float64

// UnmarshalYAML reads a number, or a mapping from components to numbers.
func (l *Limits) UnmarshalYAML(node *yaml.Node) error {
	*l = Limits{}
	add := func(component features.Component, value *yaml.Node) error {
		var limit Positive
		err := yamlfile.Decode(value, &limit)
		(*l)[component] = float64(limit)
		return err
	}
	if node.Kind != yaml.MappingNode {
		return add("", node)
	}
	for key, value := range yamlfile.Pairs(node) {
		component, err := features.ParseComponent(key.Value)
		if err != nil {
			return yamlfile.Errorf(key, "%w", err)
		}
		if err := add(component, value); err != nil {
			return err
		}
	}
	return nil
}

// readBoundary reads the keys boundary and optimize. Without a boundary, it takes that of a windIO file that
// the site names.
func (r *reader) readBoundary(file *File) error {
	given := file.Optimize
	r.spec.Optimize = farm.Optimize{
		Spacing: given.Spacing.Value, InDiameters: given.Spacing.Diameters, Limits: given.Limit, Fixed: given.Fixed,
	}
	boundary := cmp.Or(file.Boundary, new(Boundary))
	b, err := r.readAreas(boundary.Areas, false)
	if err == nil && b.Areas == nil {
		b.Areas, b.Exclusions = r.boundaryOfFiles(file, b.Exclusions)
	}
	for _, areas := range boundary.Exclusions {
		var excluded *plant.Boundary
		if err == nil {
			excluded, err = r.readAreas(areas, true)
		}
		if err == nil {
			b.Exclusions = slices.Concat(b.Exclusions, excluded.Areas, excluded.Exclusions)
		}
	}
	switch {
	case err != nil:
		return fmt.Errorf("boundary: %w", err)
	case b.Areas == nil && file.Boundary != nil:
		return errors.New("boundary: give a circle, a polygon or a file with an area in which turbines may stand")
	case b.Areas != nil:
		r.spec.Boundary = b
	}
	return nil
}

// boundaryOfFiles returns the boundary of the windIO file that gives the layout or the wind, if it has one.
// A fault in it is a warning, since only an optimizer needs it.
func (r *reader) boundaryOfFiles(file *File, exclusions []plant.Area) (_, _ []plant.Area) {
	name := file.Layout.File
	if name == "" && file.Layout.List == nil && file.Layout.Grid == nil && file.Wind != nil {
		name = file.Wind.File
	}
	if format, _ := formats.Detect(safefile.Beside(r.path, name)); name == "" || format != formats.WindIO {
		return nil, exclusions
	}
	b, err := r.readAreas(Areas{File: name}, false)
	if err != nil {
		if !errors.Is(err, errNoAreas) {
			r.spec.Warnings = append(r.spec.Warnings, fmt.Sprintf("the boundary is not used: %v", err))
		}
		return nil, exclusions
	}
	return b.Areas, append(exclusions, b.Exclusions...)
}

var errNoAreas = errors.New("it holds no polygon and no circle")

// readAreas returns shapes in the coordinates of the site's layout.
func (r *reader) readAreas(given Areas, areExcluded bool) (*plant.Boundary, error) {
	b := &plant.Boundary{Geographic: r.spec.Geographic}
	if c := given.Circle; c != nil {
		if c.Radius == 0 {
			return nil, errors.New("a circle needs a radius")
		}
		b.Areas = append(b.Areas, plant.Area{Corners: [][2]float64{{c.X, c.Y}}, Radius: float64(c.Radius)})
	}
	for _, polygon := range append(slices.Clip(given.Polygons), given.Polygon) {
		var a plant.Area
		for _, corner := range polygon {
			if len(corner) != 2 {
				return nil,
					errors.New("a polygon is a list of corners, each with x and y, as in [[0, 0], [900, 0], [0, 900]]")
			}
			a.Corners = append(a.Corners, [2]float64(corner))
		}
		if polygon != nil {
			b.Areas = append(b.Areas, a)
		}
	}
	if err := r.placeAreas(b.Areas, ""); err != nil || given.File == "" {
		return b, err
	}
	path := r.useFile(given.File)
	data, err := safefile.Read(path, geo.MaxBytes)
	if err != nil {
		return nil, err
	}
	before := len(b.Areas)
	if format, _ := formats.Detect(path); format == formats.Map {
		err = r.mapAreas(b, path, data, areExcluded)
	} else {
		err = r.windIOAreas(b, path, data)
	}
	if err == nil && len(b.Areas) == before && b.Exclusions == nil {
		err = fmt.Errorf("%s: %w", path, errNoAreas)
	}
	return b, err
}

func (r *reader) placeAreas(areas []plant.Area, crs string) error {
	if areas == nil {
		return nil
	}
	ofLayout := r.crs
	if !ofLayout.Stated() {
		ofLayout = layout.ParseSystem(r.spec.CRS)
	}
	return layout.PlaceAreas(areas, layout.ParseSystem(crs), ofLayout, r.spec.Geographic)
}

func (r *reader) windIOAreas(b *plant.Boundary, path string, data []byte) error {
	own, crs, err := windio.ParseBoundary(path, data)
	if err != nil || own == nil {
		return err
	}
	if err := cmp.Or(r.placeAreas(own.Areas, crs), r.placeAreas(own.Exclusions, crs)); err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	b.Areas, b.Exclusions = append(b.Areas, own.Areas...), append(b.Exclusions, own.Exclusions...)
	return nil
}

// excluding matches a name or a property that makes a polygon an exclusion zone.
var excluding = regexp.MustCompile(`(?i)exclu|no.?go|no.?build|keep.?out|restrict|forbid|prohibit|set.?back|buffer`)

// mapAreas adds the polygons of a GeoJSON file. Their holes are exclusions, and so are those that are named as one.
// An exclusion's own holes are excluded with it, which is on the safe side.
func (r *reader) mapAreas(b *plant.Boundary, path string, data []byte, areExcluded bool) error {
	if geo.IsKML(path, data) {
		return fmt.Errorf("%s: lrm reads no polygons from KML: export them as GeoJSON", path)
	}
	all, err := geo.Parse(path, data)
	if err != nil {
		return err
	}
	areas, exclusions, others := 0, 0, 0
	var names []string
	for i, f := range all {
		name := polygonName(f, i)
		isExcluded := areExcluded || excluding.MatchString(f.Name) ||
			slices.ContainsFunc(f.Properties, func(p geo.Property) bool {
				return excluding.MatchString(p.Value) ||
					excluding.MatchString(p.Name) && (p.Value == "true" || p.Value == "1")
			})
		for _, shape := range f.Shapes {
			if shape.Polygons == nil && isExcluded {
				return fmt.Errorf("%s: %s is a %s, which excludes no area: draw a polygon around it, or give a circle",
					path, name, shape.Kind)
			} else if shape.Polygons == nil {
				others++
			}
			for _, rings := range shape.Polygons {
				var own []plant.Area
				for _, ring := range rings {
					own = append(own, plant.Area{Corners: ring})
				}
				if err := r.placeAreas(own, cmp.Or(shape.CRS, geo.Degrees)); err != nil {
					return fmt.Errorf("%s: %w", path, err)
				}
				if isExcluded {
					b.Exclusions, exclusions = append(b.Exclusions, own[0]), exclusions+1
				} else {
					b.Areas, b.Exclusions = append(b.Areas, own[0]), append(b.Exclusions, own[1:]...)
					areas, exclusions = areas+1, exclusions+len(own)-1
					names = append(names, name)
				}
			}
		}
	}
	if names = slices.Compact(names); len(names) > 1 {
		r.spec.Warnings = append(r.spec.Warnings, fmt.Sprintf("%s: turbines may stand in each of %s; "+
			"if one is a zone to avoid, put \"exclusion\" in its name", path, suggest.List(names)))
	}
	r.spec.Notes = append(r.spec.Notes, fmt.Sprintf("%s holds %d polygons, %d holes or exclusion zones, "+
		"and %d other shapes, which bound nothing.", path, areas, exclusions, others))
	return nil
}

func polygonName(f geo.Feature, index int) string {
	for _, p := range f.Properties {
		if strings.EqualFold(p.Name, "name") {
			f.Name = p.Value
		}
	}
	return cmp.Or(f.Name, fmt.Sprint("feature ", index+1))
}

func setSpacing(s *farm.Spec, text string) error {
	var d Distance
	if d.UnmarshalYAML(&yaml.Node{Kind: yaml.ScalarNode, Value: text}) != nil {
		return errors.New("takes a distance above 0, such as 4D or 900 m")
	}
	s.Optimize.Spacing, s.Optimize.InDiameters = d.Value, d.Diameters
	return nil
}
