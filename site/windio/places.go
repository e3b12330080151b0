package windio

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/load-response/lrm/site/internal/layout"
	"github.com/load-response/lrm/site/internal/spatial"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// readResource gives the plant its climate, or each turbine its own.
func (r *reader) readResource(tree *section) error {
	res := &resource{tree: tree, variables: map[string]*variable{}, used: map[string]bool{}}
	if err := res.read(); err != nil {
		return err
	}
	onGrid, hasLayout := res.used["x"] || res.used["y"], len(r.Turbines) > 0
	n, _ := res.length(byTurbine)
	switch {
	case onGrid && res.used[byTurbine]:
		return tree.Errorf("the resource runs over both wind_turbine and a grid: keep one")
	case n > windstat.MaxTurbines:
		return tree.Errorf("the resource is for more than the limit of %d turbines", windstat.MaxTurbines)
	case res.used[byTurbine] && hasLayout && n != len(r.Turbines):
		return tree.Errorf("the resource is for %d turbines, and the layout has %d", n, len(r.Turbines))
	case onGrid || res.used[byTurbine]:
		res.system = readSystem(tree)
		res.readIDs()
	default:
		tree.skip("crs", "nothing in the resource varies with place", false)
	}
	res.skipNeedless()
	// A layout's own turbines are found by their names. Those of a grid may stand anywhere.
	if onGrid || res.used[byTurbine] && !hasLayout {
		r.offer(res)
	}
	if !hasLayout && res.hasPositions() {
		for i := range n {
			t := plant.Turbine{Name: layout.DefaultName(i), X: res.axis("x")[i], Y: res.axis("y")[i]}
			r.Turbines, r.written = append(r.Turbines, t), append(r.written, t)
			r.systems = append(r.systems, res.system)
		}
		if err := r.place(tree); err != nil {
			return err
		}
	} else if !hasLayout && r.Resource != nil {
		return nil
	}
	if err := r.giveClimates(res); err != nil {
		return tree.Errorf("%w", err)
	}
	return nil
}

// giveClimates gives the file's own turbines their wind.
func (r *reader) giveClimates(res *resource) error {
	turbines, err := r.inSystemOf(res)
	if err != nil {
		return err
	}
	byPosition := res.used[byTurbine] || res.used["x"] || res.used["y"]
	if heights := res.variables[byHeight]; heights.has(byTurbine) && len(heights.values) == len(turbines) {
		byPosition = byPosition || slices.Min(heights.values) != slices.Max(heights.values)
	}
	if len(turbines) == 0 {
		r.Climate, err = r.climate(res, 0, plant.Turbine{}, r.Types[""].HubHeight)
		return err
	}
	indices := r.matchTurbines(res, turbines)
	byHub := map[float64]*plant.Climate{}
	for i, t := range turbines {
		hub := r.Types[t.Type].HubHeight
		if byHub[hub] == nil || byPosition {
			if byHub[hub], err = r.climate(res, indices[i], t, hub); err != nil && byPosition {
				return fmt.Errorf("turbine %s: %w", t.Name, err)
			} else if err != nil {
				return err
			}
		}
		if !byPosition && i == 0 {
			r.Climate = byHub[hub]
		}
		if byHub[hub] != r.Climate {
			r.Turbines[i].Climate = byHub[hub]
		}
	}
	return nil
}

// inSystemOf returns the file's turbines in the resource's coordinates. Without a crs of its own it has the layout's.
func (r *reader) inSystemOf(res *resource) ([]plant.Turbine, error) {
	if !res.system.Stated() || len(r.systems) == 0 || res.system == r.systems[0] {
		return r.written, nil
	}
	turbines := slices.Clone(r.Turbines)
	for i, t := range turbines {
		var ok bool
		turbines[i].X, turbines[i].Y, ok = res.system.Coordinates(t.X, t.Y, r.Geographic)
		if !ok || !res.system.Known() {
			return nil, fmt.Errorf("lrm cannot bring the layout into the resource's crs, %.60q: "+
				"give both in one coordinate system", res.system)
		}
	}
	if r.Geographic && res.system.HasOldDatum() {
		r.caveat("the resource's datum may lie some hundred metres from WGS 84, so the turbines may take the wind of " +
			"another place: give the layout in the resource's coordinates")
	}
	return turbines, nil
}

// offer lets the turbines of another file take their wind from the resource.
func (r *reader) offer(res *resource) {
	r.Resource = &plant.Resource{CRS: res.system.String(), Extent: spatial.GridExtent(res.axis("x"), res.axis("y"))}
	if !res.system.Stated() && len(r.systems) > 0 {
		r.Resource.CRS = r.systems[0].String()
	}
	if n, _ := res.length(byTurbine); res.used[byTurbine] {
		r.Resource.Extent = fmt.Sprintf("%d positions that it does not state", n)
	}
	r.Resource.At = func(t plant.Turbine, hub float64) (c *plant.Climate, err error) {
		defer r.publish()
		index := 0
		if res.used[byTurbine] {
			if index, err = r.findTurbine(res, t); err != nil {
				return nil, err
			}
		}
		return r.climate(res, index, t, hub)
	}
}

func (res *resource) hasPositions() bool {
	n, _ := res.length(byTurbine)
	x, y := res.variables["x"], res.variables["y"]
	return res.used[byTurbine] && x.has(byTurbine) && y.has(byTurbine) && len(x.values) == n && len(y.values) == n
}

// nearest returns the index of the resource's position nearest to a turbine, and its distance in metres.
func (r *reader) nearest(res *resource, t plant.Turbine) (index int, distance float64) {
	x, y := res.axis("x"), res.axis("y")
	index, _ = spatial.NearestPoint(x, y, t)
	system := res.system
	if !system.Stated() && len(r.systems) > 0 {
		system = r.systems[0]
	}
	return index, system.Distance(t.X, t.Y, x[index], y[index])
}

func (res *resource) readIDs() {
	var ids []string
	res.ids = map[string]int{}
	if n, _ := res.length(byTurbine); res.used[byTurbine] && res.tree.decode(&ids, byTurbine) == nil && len(ids) == n {
		for i, id := range ids {
			res.ids[id] = i
		}
	}
}

// findTurbine returns the index along wind_turbine of another file's turbine, by its position or else its name.
func (r *reader) findTurbine(res *resource, t plant.Turbine) (int, error) {
	distance := math.Inf(1)
	if res.hasPositions() {
		var nearest int
		if nearest, distance = r.nearest(res, t); distance <= spatial.SamePlace {
			return nearest, nil
		}
	}
	index, ok := res.ids[t.Name]
	if !ok {
		index = slices.IndexFunc(r.Turbines, func(own plant.Turbine) bool { return own.Name == t.Name })
	}
	switch {
	case index < 0 && res.hasPositions():
		return 0, spatial.OffPoints(t, distance)
	case index < 0:
		return 0, errors.New("the resource has no wind for it: name it by one of the IDs under wind_turbine")
	case res.hasPositions():
		r.caveat("%s", elsewhere)
	}
	return index, nil
}

const elsewhere = "some turbines do not stand where the resource has its x and y, and take its wind by their names " +
	"or their order: compute the resource for this layout"

// matchTurbines returns each turbine's index along wind_turbine: by its
// position, its name, its number from 0 or 1, or else its place in the layout.
func (r *reader) matchTurbines(res *resource, turbines []plant.Turbine) (indices []int) {
	byID := func(id func(i int) string) func(int) (int, bool) {
		return func(i int) (int, bool) {
			index, ok := res.ids[id(i)]
			return index, ok
		}
	}
	for rule, find := range []func(i int) (int, bool){
		func(i int) (int, bool) {
			if !res.hasPositions() {
				return 0, false
			}
			index, distance := r.nearest(res, turbines[i])
			return index, distance <= spatial.SamePlace
		},
		byID(func(i int) string { return turbines[i].Name }),
		byID(strconv.Itoa),
		byID(func(i int) string { return strconv.Itoa(i + 1) }),
		func(i int) (int, bool) {
			if res.used[byTurbine] && i == 0 {
				res.tree.skip(byTurbine,
					"its IDs are not the layout's, so the turbines are matched by their order", true)
			}
			return i, true
		},
	} {
		indices = indices[:0]
		for i := range turbines {
			index, ok := find(i)
			if !ok {
				break
			}
			indices = append(indices, index)
		}
		if len(indices) == len(turbines) {
			if rule > 0 && res.hasPositions() {
				r.caveat("%s", elsewhere)
			}
			break
		}
	}
	return indices
}
