package windio

import (
	"cmp"
	"maps"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/load-response/lrm/site/internal/layout"
	"github.com/load-response/lrm/site/internal/spatial"
)

// maxTableValues bounds the values in the climates of all turbines together.
const maxTableValues = 20_000_000

// A resource is the variables of a wind_resource.
type resource struct {
	tree      *section
	variables map[string]*variable
	times     []string
	// reference is the height of the speeds, if stated.
	reference float64
	// system is that of x and y, if the resource states one.
	system layout.System
	// ids holds the index of each ID under wind_turbine.
	ids map[string]int
	// values counts those of the climates so far.
	values int
	// described is true once the notes on a series have been taken.
	described bool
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
	err := cmp.Or(res.tree.decode(&res.times, byTime), res.tree.decode(&res.reference, "reference_height"))
	if err := cmp.Or(err, res.readShear()); err != nil {
		return err
	}
	data := []string{probability, sectorProbability, weibullA, weibullK, intensity, density}
	for _, name := range append([]string{byDirection, bySpeed, byHeight, "x", "y"}, data...) {
		v, err := readVariable(res.tree, name)
		if err != nil {
			return err
		}
		if v != nil {
			res.variables[name] = v
		}
	}
	data = append(data, alpha)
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
	for _, dim := range []string{"x", "y", byHeight} {
		axis := res.axis(dim)
		if res.used[dim] && (!spatial.InOrder(axis) || dim == byHeight && len(axis) > 1 && slices.Min(axis) <= 0) {
			return res.variables[dim].tree.Errorf("the resource's %s values must rise or fall, and no height be 0", dim)
		}
	}
	return nil
}

// axis returns the values of a coordinate, or a zero for one that the resource lacks.
func (res *resource) axis(name string) []float64 {
	if v := res.variables[name]; v != nil {
		return v.values
	}
	return []float64{0}
}

// readShear reads {alpha, h_ref}, or an exponent alone. A power law is the same from any height,
// so h_ref counts only as the height of a resource that states no other.
func (res *resource) readShear() error {
	tree, err := res.tree.get("shear")
	if err != nil || !tree.Exists() {
		return err
	}
	parent, key := res.tree, "shear"
	if tree.Node.Kind == yaml.MappingNode && !tree.Has("data") {
		parent, key = res.tree.below(tree, res.tree.spelling("shear")), alpha
		var height float64
		if err := parent.decode(&height, "h_ref"); err != nil {
			return err
		}
		if height != res.reference && (res.reference != 0 || res.tree.has(byHeight)) {
			parent.skip("h_ref", "the resource states the height of its wind, "+
				"and a power law is the same from any height", false)
		}
		res.reference = cmp.Or(res.reference, height)
	} else if len(tree.Node.Content) > 0 && !tree.Has("dims") {
		res.tree.skip("shear", "it is a list without dims", true)
		return nil
	}
	v, err := readVariable(parent, key)
	if v != nil {
		res.variables[alpha] = v
	}
	return err
}

// skipNeedless lists the variables that were read and that play no part in the climate.
func (res *resource) skipNeedless() {
	skip := func(reason string, bearsOnLoads bool, names ...string) {
		for _, name := range names {
			res.tree.skip(name, reason, bearsOnLoads)
		}
	}
	switch {
	case res.times != nil:
		skip("the climate is that of the series in time", true, probability, sectorProbability, weibullA, weibullK)
	case res.hasWeibull():
		skip("the climate is that of the Weibull distributions", true, probability)
		if !res.used[bySpeed] {
			skip("nothing in the resource varies with it", false, bySpeed)
		}
	default:
		skip("the climate is that of the table of probabilities", true, weibullA, weibullK)
	}
	for _, name := range []string{"x", "y", byTurbine} {
		if !res.used[name] && !res.used[byTurbine] {
			skip("nothing in the resource varies with it", false, name)
		}
	}
	heights := res.variables[byHeight]
	switch {
	case heights == nil:
	case !res.used[byHeight] && len(heights.values) > 1 && !heights.has(byTurbine):
		skip("it has several values, and nothing in the resource varies with it", true, byHeight)
	case !slices.Contains(heights.values, res.reference):
		skip("the resource's height says where its wind is", !res.used[byHeight], "reference_height")
	}
}

func (res *resource) hasWeibull() bool {
	a, k := res.variables[weibullA], res.variables[weibullK]
	return a != nil && k != nil && !a.has(bySpeed) && !k.has(bySpeed)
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
