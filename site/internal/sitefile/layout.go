package sitefile

import (
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/internal/yamlfile"
)

// A Layout is a list of positions, or a LayoutSource.
type Layout struct {
	List []Position
	LayoutSource
}

// A LayoutSource is one of File and Grid.
type LayoutSource struct {
	File          string `yaml:"file"`
	table.Options `yaml:",inline"`
	Grid          *Grid `yaml:"grid"`
}

// A Position is one turbine of a list, at x and y or at a longitude and a latitude.
type Position struct {
	Name       string               `yaml:"name"`
	X          *float64             `yaml:"x"`
	Y          *float64             `yaml:"y"`
	Longitude  *float64             `yaml:"longitude"`
	Latitude   *float64             `yaml:"latitude"`
	Lon        *float64             `yaml:"lon"`
	Lat        *float64             `yaml:"lat"`
	Type       string               `yaml:"type"`
	Wind       *Wind                `yaml:"wind"`
	Turbulence Turbulence           `yaml:"turbulence"`
	Conditions map[string]Condition `yaml:"conditions"`
	WaterDepth Positive             `yaml:"water_depth"`
	Foundation Foundation           `yaml:"foundation"`
}

// coordinates returns the position, and whether it is in degrees. ok is false unless exactly one pair is given.
func (p Position) coordinates() (x, y float64, geographic, ok bool) {
	given := 0
	for i, pair := range [][2]*float64{{p.X, p.Y}, {p.Longitude, p.Latitude}, {p.Lon, p.Lat}} {
		if pair[0] != nil || pair[1] != nil {
			given++
		}
		if pair[0] != nil && pair[1] != nil {
			x, y = *pair[0], *pair[1]
			geographic, ok = i > 0, true
		}
	}
	return x, y, geographic, ok && given == 1
}

// UnmarshalYAML reads either form.
func (l *Layout) UnmarshalYAML(node *yaml.Node) error {
	if node.Kind == yaml.MappingNode {
		if err := yamlfile.Decode(node, &l.LayoutSource); err != nil {
			return err
		}
		if (l.File == "") == (l.Grid == nil) {
			return yamlfile.Errorf(node, "takes either file or grid")
		}
		if g := l.Grid; g != nil && (g.Rows < 1 || g.Columns < 1 || len(g.Spacing) < 1 || len(g.Spacing) > 2) {
			return yamlfile.Errorf(node, "a grid needs rows and columns of 1 or more, and a spacing: "+
				"one value, or one along the rows and one between them")
		}
		return nil
	}
	if node.Kind != yaml.SequenceNode || len(node.Content) == 0 {
		return yamlfile.Errorf(node, "takes a list of turbines, {file: ...} or {grid: ...}")
	}
	if err := yamlfile.Decode(node, &l.List); err != nil {
		return err
	}
	_, _, first, _ := l.List[0].coordinates()
	for i, p := range l.List {
		if _, _, geographic, ok := p.coordinates(); !ok {
			return yamlfile.Errorf(node.Content[i], "a turbine needs x and y in metres, or longitude and latitude")
		} else if geographic != first {
			return yamlfile.Errorf(node.Content[i], "some turbines are in metres and some in degrees: use one for all")
		}
	}
	return nil
}

// A Grid is a regular layout.
type Grid struct {
	Rows     int        `yaml:"rows"`
	Columns  int        `yaml:"columns"`
	Spacing  []Distance `yaml:"spacing"`
	Rotation float64    `yaml:"rotation"`
}

// A Distance is written "6D" or "1440 m". A bare number is in diameters up to
// 30, because no turbines stand so few metres apart. Above that it is in metres.
type Distance struct {
	Value     float64
	Diameters bool
}

// UnmarshalYAML reads a number with or without its unit.
func (d *Distance) UnmarshalYAML(node *yaml.Node) (err error) {
	text, metres := strings.CutSuffix(strings.ToLower(strings.TrimSpace(node.Value)), "m")
	text, diameters := strings.CutSuffix(text, "d")
	if d.Value, err = table.ParseNumber(text); err != nil || d.Value <= 0 || metres && diameters {
		return yamlfile.Errorf(node, "takes a distance above 0, such as 6D or 1440 m")
	}
	const mostDiameters = 30
	d.Diameters = diameters || !metres && d.Value <= mostDiameters
	return nil
}
