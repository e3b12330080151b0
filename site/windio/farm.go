package windio

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"github.com/load-response/lrm/internal/units"
	"github.com/load-response/lrm/internal/yamlfile"
	"github.com/load-response/lrm/site/internal/layout"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

func (r *reader) readFarms(list yamlfile.Tree) error {
	farms, err := list.Items()
	for i := 0; err == nil && i < len(farms); i++ {
		err = r.readFarm(farms[i], i)
	}
	return err
}

// firstLayout returns a farm's only layout, or the first of a list. Older files have a mapping in place of the list.
func (r *reader) firstLayout(farm yamlfile.Tree) (yamlfile.Tree, error) {
	layouts, err := farm.Get("layouts")
	if err != nil || layouts.Has("coordinates") {
		return layouts, err
	}
	if !layouts.Exists() || len(layouts.Node.Content) == 0 {
		return layouts, farm.Errorf("the wind farm has no layouts")
	}
	count := len(layouts.Node.Content)
	var first yamlfile.Tree
	if layouts.Node.Tag == "!!seq" {
		var items []yamlfile.Tree
		if items, err = layouts.Items(); err == nil {
			first = items[0]
		}
	} else {
		count /= 2
		first, err = layouts.Get(layouts.Node.Content[0].Value)
	}
	if count > 1 {
		r.log.Warn("the wind farm has %d layouts, of which the first is used", count)
	}
	if err == nil && !first.Has("coordinates") {
		err = layouts.Errorf("the layout has no coordinates")
	}
	return first, err
}

func (r *reader) readFarm(farm yamlfile.Tree, index int) error {
	positions, err := r.firstLayout(farm)
	if err != nil {
		return err
	}
	var x, y []float64
	var crs string
	var names, kinds []string
	err = cmp.Or(
		positions.Decode(&x, "coordinates", "x"),
		positions.Decode(&y, "coordinates", "y"),
		positions.Decode(&crs, "coordinates", "crs"),
		positions.Decode(&names, "turbine_identifiers"),
		positions.Decode(&kinds, "turbine_types"),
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
	crs = strings.ToLower(crs)
	geographic := strings.Contains(crs, "longlat") || strings.Contains(crs, "latlong") ||
		strings.HasSuffix(crs, "epsg:4326")
	if index > 0 && geographic != r.Geographic {
		return positions.Errorf("one wind farm is in degrees and another in metres")
	}
	r.Geographic = geographic
	metres := 1.0
	if strings.Contains(crs, "units=ft") || strings.Contains(crs, "units=us-ft") {
		metres = units.Foot
	}
	types := map[string]string{}
	for i := range n {
		turbine := plant.Turbine{Name: layout.DefaultName(len(r.Turbines)), X: metres * x[i], Y: metres * y[i]}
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
	}
	return nil
}

// addType reads the turbine that a layout calls kind, and returns its name in the plant.
func (r *reader) addType(farm yamlfile.Tree, kind string, index int) (string, error) {
	definition, err := findType(farm, kind)
	if err != nil || !definition.Exists() {
		return "", err
	}
	t, err := readType(definition)
	// Another farm may use the same key for another turbine.
	known, ok := r.Types[kind]
	if ok && (known.Name != t.Name || known.Diameter != t.Diameter || known.HubHeight != t.HubHeight) {
		kind = strings.TrimSpace(fmt.Sprintf("farm %d %s", index+1, kind))
	}
	r.Types[kind] = t
	return kind, err
}

// findType returns the definition of a turbine type. For a layout that names no
// types, that is the farm's turbines, or else its only entry under turbine_types.
func findType(farm yamlfile.Tree, kind string) (definition yamlfile.Tree, err error) {
	if kind == "" {
		if definition, err = farm.Get("turbines"); err != nil || definition.Exists() {
			return definition, err
		}
	}
	types, err := farm.Get("turbine_types")
	switch {
	case err != nil:
	case kind != "":
		if definition, err = types.Get(kind); err == nil && !definition.Exists() {
			err = farm.Errorf("the layout uses the turbine type %s, which turbine_types lacks", kind)
		}
	case types.Exists() && len(types.Node.Content) == 2: // one key and its value
		return types.Get(types.Node.Content[0].Value)
	}
	return definition, err
}

func readType(definition yamlfile.Tree) (t plant.Type, err error) {
	var speeds, coefficients []float64
	err = cmp.Or(
		definition.Decode(&t.Name, "name"),
		definition.Decode(&t.Diameter, "rotor_diameter"),
		definition.Decode(&t.HubHeight, "hub_height"),
		definition.Decode(&t.CutIn, "performance", "cutin_wind_speed"),
		definition.Decode(&t.CutOut, "performance", "cutout_wind_speed"),
		definition.Decode(&speeds, "performance", "Ct_curve", "Ct_wind_speeds"),
		definition.Decode(&coefficients, "performance", "Ct_curve", "Ct_values"),
	)
	if err != nil {
		return t, err
	}
	if math.Min(t.Diameter, t.HubHeight) < 0 {
		return t, definition.Errorf("rotor_diameter and hub_height cannot be negative")
	}
	if speeds != nil || coefficients != nil {
		if t.CT, err = windstat.Curve(speeds, coefficients); err != nil {
			return t, definition.Errorf("Ct_curve: %w", err)
		}
	}
	return t, nil
}
