package windio

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"strings"

	"github.com/load-response/lrm/internal/yamlfile"
	"github.com/load-response/lrm/site/internal/layout"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

func (r *reader) readFarms(list *section) error {
	farms, err := list.Items()
	for i := 0; err == nil && i < len(farms); i++ {
		err = r.readFarm(list.below(farms[i], ""), i)
	}
	return err
}

// firstLayout returns a farm's only layout, or the first of a list. Older files have a mapping in place of the list.
func (r *reader) firstLayout(farm *section) (*section, error) {
	tree, err := farm.get("layouts")
	layouts := farm.below(tree, farm.spelling("layouts"))
	if err != nil || layouts.has("coordinates") {
		return layouts, err
	}
	if !layouts.Exists() || len(layouts.Node.Content) == 0 {
		return nil, farm.Errorf("the wind farm has no layouts")
	}
	const reason = "lrm assesses only the first layout of a farm"
	var first *section
	if layouts.Node.Tag == "!!seq" {
		items, err := layouts.Items()
		if err != nil {
			return nil, err
		}
		first = layouts.below(items[0], "")
		if len(items) > 1 {
			r.unused.Add(farm.File(), farm.name(farm.spelling("layouts"))+" after the first", reason, true)
		}
	} else {
		for key := range yamlfile.Pairs(layouts.Node) {
			if first != nil {
				layouts.skip(key.Value, reason, true)
			} else if first, err = layouts.child(key.Value); err != nil {
				return nil, err
			}
		}
	}
	if first == nil || !first.has("coordinates") {
		return nil, layouts.Errorf("the layout has no coordinates")
	}
	return first, nil
}

// readSystem returns a layout's coordinate system. It belongs beside x and y, but can mean nothing else further up.
func readSystem(places ...*section) (system layout.System) {
	for _, key := range []string{"crs", "units"} {
		for _, s := range places {
			if s.has(key) && (key == "crs" || s == places[0]) {
				var text string
				if s.decode(&text, key) != nil {
					text = "one that is not written as text"
				}
				system = layout.ParseSystem(text).With(system)
				break
			}
		}
	}
	return system
}

func (r *reader) readFarm(farm *section, index int) error {
	positions, err := r.firstLayout(farm)
	if err != nil {
		return err
	}
	coordinates, err := positions.child("coordinates")
	var x, y []float64
	var names, kinds []string
	err = cmp.Or(
		err,
		coordinates.decode(&x, "x"),
		coordinates.decode(&y, "y"),
		positions.decode(&names, "turbine_identifiers"),
		positions.decode(&kinds, "turbine_types"),
	)
	if err != nil {
		return err
	}
	n := len(x)
	if n == 0 || len(y) != n || names != nil && len(names) != n || kinds != nil && len(kinds) != n {
		return positions.Errorf("the layout's lists differ in length or are empty: "+
			"%d x, %d y, %d turbine_identifiers and %d turbine_types", n, len(y), len(names), len(kinds))
	}
	if len(r.Turbines)+n > windstat.MaxTurbines {
		return positions.Errorf("the layout has more than the limit of %d turbines", windstat.MaxTurbines)
	}
	system := readSystem(coordinates, positions, farm)
	types := map[string]string{}
	for i := range n {
		turbine := plant.Turbine{Name: layout.DefaultName(len(r.Turbines)), X: x[i], Y: y[i]}
		if names != nil {
			turbine.Name = names[i]
		}
		kind := ""
		if kinds != nil {
			kind = kinds[i]
		}
		if _, known := types[kind]; !known {
			if types[kind], err = r.addType(farm, kind, index); err != nil {
				return err
			}
		}
		turbine.Type = types[kind]
		r.Turbines = append(r.Turbines, turbine)
		r.systems = append(r.systems, system)
	}
	return skipOtherTypes(farm, kinds != nil)
}

// addType reads the turbine that a layout calls kind, and returns its name in the plant.
func (r *reader) addType(farm *section, kind string, index int) (string, error) {
	definition, err := findType(farm, kind)
	if err != nil || !definition.Exists() {
		return "", err
	}
	t, err := readType(definition)
	// Another farm may use the same key for another turbine.
	if known, ok := r.Types[kind]; ok && !reflect.DeepEqual(known, t) {
		kind = strings.TrimSpace(fmt.Sprintf("farm %d %s", index+1, kind))
	}
	r.Types[kind] = t
	return kind, err
}

// findType returns the definition of a turbine type. For a layout that names no
// types, that is the farm's turbines, or else its only entry under turbine_types.
func findType(farm *section, kind string) (*section, error) {
	if kind == "" {
		if definition, err := farm.child("turbines"); err != nil || definition.Exists() {
			return definition, err
		}
	}
	types, err := farm.child("turbine_types")
	switch {
	case err != nil || kind == "" && !types.Exists():
		return types, err
	case kind == "" && len(types.Node.Content) != 2: // one key and its value
		if len(types.Node.Content) > 0 {
			farm.doubt("turbine_types", "has several turbines, and the layout does not say which stands where",
				"give the layout its turbine_types")
		}
		return &section{r: farm.r}, nil
	case kind == "":
		kind = types.Node.Content[0].Value
	}
	tree, err := types.get(kind)
	if err == nil && !tree.Exists() {
		err = farm.Errorf("the layout uses the turbine type %s, which turbine_types lacks", kind)
	}
	// The star stands for every type, so that a key which they share is listed once.
	return types.below(tree, "*"), err
}

// skipOtherTypes lists the turbines that a farm defines and its layout does not use.
func skipOtherTypes(farm *section, layoutNamesTypes bool) error {
	if layoutNamesTypes {
		farm.skip("turbines", "the layout takes its turbines from turbine_types", false)
	}
	if !farm.taken[farm.spelling("turbine_types")] {
		farm.skip("turbine_types", "the layout names no types, so all take the farm's turbines", true)
		return nil
	}
	types, err := farm.child("turbine_types")
	for key := range yamlfile.Pairs(types.Node) {
		if !types.taken[key.Value] {
			types.skip(key.Value, "no turbine of the layout has this type", !layoutNamesTypes)
		}
	}
	return err
}

func readType(definition *section) (t plant.Type, err error) {
	performance, errPerformance := definition.child("performance")
	curve, errCurve := performance.child("Ct_curve")
	var speeds, coefficients []float64
	err = cmp.Or(
		errPerformance,
		errCurve,
		definition.decode(&t.Name, "name"),
		definition.decode(&t.Diameter, "rotor_diameter"),
		definition.decode(&t.HubHeight, "hub_height"),
		performance.decode(&t.CutIn, "cutin_wind_speed"),
		performance.decode(&t.CutOut, "cutout_wind_speed"),
		curve.decode(&speeds, "Ct_wind_speeds"),
		curve.decode(&coefficients, "Ct_values"),
	)
	if err != nil {
		return t, err
	}
	if math.Min(t.Diameter, t.HubHeight) < 0 {
		return t, definition.Errorf("rotor_diameter and hub_height cannot be negative")
	}
	t.Power = readPower(performance, t.Diameter)
	if speeds != nil || coefficients != nil {
		if t.CT, err = windstat.Curve(speeds, coefficients); err != nil {
			return t, definition.Errorf("Ct_curve: %w", err)
		}
	}
	return t, nil
}
