package windio

import (
	"cmp"
	"maps"
	"slices"

	"github.com/load-response/lrm/internal/yamlfile"
	"github.com/load-response/lrm/site/internal/layout"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// maxTableValues bounds the values in the climates of all turbines together.
const maxTableValues = 20_000_000

// A resource is the variables of a wind_resource.
type resource struct {
	tree      yamlfile.Tree
	variables map[string]*variable
	times     []string
	// reference is the height of the speeds, if stated.
	reference float64
	// used holds the dimensions that the wind and its conditions run over.
	used map[string]bool
}

const (
	probability       = "probability"
	sectorProbability = "sector_probability"
	weibullA          = "weibull_a"
	weibullK          = "weibull_k"
	intensity         = "turbulence_intensity"
	density           = "density"
	alpha             = "alpha"
)

func (r *reader) readResource(tree yamlfile.Tree) error {
	res := &resource{tree: tree, variables: map[string]*variable{}, used: map[string]bool{}}
	if err := res.read(); err != nil {
		return err
	}
	x, y := res.variables["x"], res.variables["y"]
	hasPositions := res.used[byTurbine] && x.has(byTurbine) && y.has(byTurbine) && len(x.values) == len(y.values)
	if len(r.Turbines) == 0 && hasPositions {
		for i := range min(len(x.values), windstat.MaxTurbines) {
			r.Turbines = append(r.Turbines, plant.Turbine{Name: layout.DefaultName(i), X: x.values[i], Y: y.values[i]})
		}
	}
	byPosition := res.used[byTurbine] || res.used["x"] || res.used["y"]
	if byPosition && len(r.Turbines) == 0 {
		return tree.Errorf("the resource varies with position, and the file has no layout: " +
			"name the wind energy system that includes it")
	}
	if n, _ := res.length(byTurbine); res.used[byTurbine] && n != len(r.Turbines) {
		return tree.Errorf("the resource is for %d turbines, and the layout has %d", n, len(r.Turbines))
	}
	byHub := map[float64]*plant.Climate{}
	values := 0
	for i := range max(len(r.Turbines), 1) {
		turbine := new(plant.Turbine)
		if i < len(r.Turbines) {
			turbine = &r.Turbines[i]
		}
		hub := r.Types[turbine.Type].HubHeight
		if byHub[hub] == nil || byPosition {
			climate, err := r.climate(res, i, *turbine, hub)
			if err != nil && byPosition {
				return tree.Errorf("turbine %s: %w", turbine.Name, err)
			}
			if err != nil {
				return tree.Errorf("%w", err)
			}
			byHub[hub] = climate
			values += res.size()
			if values > maxTableValues {
				return tree.Errorf("the turbines' climates hold more than the limit of %d values", maxTableValues)
			}
		}
		turbine.Climate = byHub[hub]
		if !byPosition && i == 0 {
			r.Climate = turbine.Climate
		}
		if turbine.Climate == r.Climate {
			turbine.Climate = nil
		}
	}
	return nil
}

// size estimates the values in one climate.
func (res *resource) size() int {
	if res.times != nil {
		return 4 * len(res.times) // time, speed, direction and sigma
	}
	directions, _ := res.length(byDirection)
	if speeds, _ := res.length(bySpeed); res.used[bySpeed] {
		return directions * speeds
	}
	return directions
}

func (res *resource) read() error {
	shear, err := res.tree.Get("shear")
	err = cmp.Or(
		err,
		res.tree.Decode(&res.times, byTime),
		res.tree.Decode(&res.reference, "reference_height"),
		shear.Decode(&res.reference, "h_ref"),
	)
	if err != nil {
		return err
	}
	data := []string{probability, sectorProbability, weibullA, weibullK, intensity, density, alpha}
	for _, name := range append([]string{byDirection, bySpeed, byHeight, "x", "y"}, data...) {
		parent := res.tree
		if name == alpha {
			parent = shear
		}
		v, err := readVariable(parent, name)
		if err != nil {
			return err
		}
		if v != nil {
			res.variables[name] = v
		}
	}
	if res.times != nil {
		data = append(data, bySpeed, byDirection)
	}
	for _, name := range data {
		if v := res.variables[name]; v != nil {
			if err := res.checkDimensions(v); err != nil {
				return err
			}
		}
	}
	return nil
}

// checkDimensions makes sure that the resource has each dimension of a variable, and marks it as used.
func (res *resource) checkDimensions(v *variable) error {
	name := v.name
	for d := range v.dims {
		// A series may list its values without dimensions, or give sizes in place of its dimensions' names.
		if _, named := res.length(v.dims[d]); res.times != nil && d < 2 && (!named || v.dims[d] == name) {
			v.dims[d] = []string{byTime, byHeight}[d]
		}
		n, named := res.length(v.dims[d])
		if !named || res.times != nil && (v.dims[d] == bySpeed || v.dims[d] == byDirection) {
			return v.tree.Errorf("%s runs over %s, for which the resource has no coordinate", name, v.dims[d])
		}
		if n != v.shape[d] {
			return v.tree.Errorf("%s has %d values over %s, which has %d", name, v.shape[d], v.dims[d], n)
		}
		res.used[v.dims[d]] = true
	}
	return nil
}

// length returns the size of a dimension, and whether the resource has it.
func (res *resource) length(dim string) (int, bool) {
	if dim == byTime {
		return len(res.times), res.times != nil
	}
	if dim == byTurbine {
		for _, name := range slices.Sorted(maps.Keys(res.variables)) {
			if v := res.variables[name]; v.has(dim) {
				return v.shape[slices.Index(v.dims, dim)], true
			}
		}
	}
	if v := res.variables[dim]; v != nil && slices.Contains([]string{byDirection, bySpeed, byHeight, "x", "y"}, dim) {
		return len(v.values), true
	}
	return 0, false
}
