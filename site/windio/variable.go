package windio

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/load-response/lrm/internal/yamlfile"
	"github.com/load-response/lrm/site/internal/spatial"
)

// The dimensions over which a resource's variables may run.
const (
	byDirection = "wind_direction"
	bySpeed     = "wind_speed"
	byTurbine   = "wind_turbine"
	byHeight    = "height"
	byTime      = "time"
)

// A variable is an array with named dimensions. A nil variable is one that the resource lacks.
type variable struct {
	name   string
	tree   yamlfile.Tree
	dims   []string
	shape  []int
	values []float64
}

// readVariable reads {data, dims}, or a bare list, which is an axis and so is its own dimension.
func readVariable(parent *section, name string) (*variable, error) {
	tree, err := parent.get(name)
	if err != nil || !tree.Exists() {
		return nil, err
	}
	v, data := &variable{name: name, tree: tree}, tree
	if tree.Node.Kind == yaml.MappingNode {
		s := parent.below(tree, parent.spelling(name))
		data, err = s.get("data")
		if err := cmp.Or(err, s.decode(&v.dims, "dims")); err != nil {
			return nil, err
		}
		if !data.Exists() {
			return nil, tree.Errorf("%s has no data", name)
		}
	}
	for node := data.Node; node.Kind == yaml.SequenceNode && len(node.Content) > 0; node = node.Content[0] {
		v.shape = append(v.shape, len(node.Content))
	}
	if err := v.flatten(data, data.Node, 0); err != nil {
		return nil, err
	}
	if tree.Node.Kind != yaml.MappingNode && len(v.shape) == 1 {
		v.dims = []string{name}
	}
	if len(v.values) == 1 && len(v.dims) == 0 {
		v.shape = nil
	}
	if len(v.dims) != len(v.shape) {
		return nil, tree.Errorf("%s has data in %d dimensions, and names %d dims", name, len(v.shape), len(v.dims))
	}
	const mostDimensions = 6 // direction, speed, turbine or x and y, height and time
	if len(v.dims) > mostDimensions {
		return nil, tree.Errorf("%s has more dimensions than a resource can have", name)
	}
	return v, nil
}

func (v *variable) flatten(data yamlfile.Tree, node *yaml.Node, depth int) error {
	data.Node = node
	if depth == len(v.shape) {
		if node.Tag == "!!null" || strings.EqualFold(node.Value, ".nan") {
			v.values = append(v.values, math.NaN())
			return nil
		}
		var value float64
		err := data.Decode(&value)
		v.values = append(v.values, value)
		return err
	}
	if node.Kind != yaml.SequenceNode || len(node.Content) != v.shape[depth] {
		return data.Errorf("%s: this row should have %d values, as the first has", v.name, v.shape[depth])
	}
	for _, child := range node.Content {
		if err := v.flatten(data, child, depth+1); err != nil {
			return err
		}
	}
	return nil
}

func (v *variable) has(dim string) bool { return v != nil && slices.Contains(v.dims, dim) }

// A point holds a coordinate for each dimension, by its name.
type point map[string]spatial.Coordinate

// at interpolates the variable, at a point that has all its dimensions.
func (v *variable) at(p point) float64 { return v.interpolate(p, 0, 0) }

func (v *variable) interpolate(p point, depth, offset int) float64 {
	if depth == len(v.dims) {
		return v.values[offset]
	}
	b := p[v.dims[depth]]
	offset = offset*v.shape[depth] + b.Index
	value := v.interpolate(p, depth+1, offset)
	if b.Share > 0 {
		value += b.Share * (v.interpolate(p, depth+1, offset+1) - value)
	}
	return value
}
