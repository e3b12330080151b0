// Package windio reads wind plants in windIO's YAML: a whole wind energy
// system, or a wind farm, a site, an energy resource or a turbine on its own.
package windio

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/yamlfile"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// Options choose what to take from a file.
type Options struct {
	// LayoutOnly leaves the energy resource unread, so it may be one that cannot be.
	LayoutOnly bool
}

// topKeys are those of which every windIO file has one, and a site.yaml none.
var topKeys = []string{"site", "wind_farm", "energy_resource", "wind_resource", "layouts", "performance"}

// Is reports whether a file's content is windIO.
func Is(data []byte) bool {
	root, err := yamlfile.Parse("", data)
	if err != nil {
		return false
	}
	if len(root.Content) > 0 && root.Tag == "!!seq" {
		root = root.Content[0]
	}
	return slices.ContainsFunc(topKeys, func(key string) bool {
		value := yamlfile.Get(root, key)
		return value != nil && (len(value.Content) > 0 || value.Tag == "!include")
	})
}

// Parse reads the content of the file at path. It reads an included file only if it needs what is in it.
func Parse(path string, data []byte, opts Options) (*plant.Plant, error) {
	root, err := yamlfile.ParseTree(path, data)
	if err != nil {
		return nil, err
	}
	r := &reader{Plant: &plant.Plant{Types: map[string]plant.Type{}}}
	if err := root.Decode(&r.Name, "name"); err != nil {
		return nil, err
	}
	switch {
	case root.Has("performance"):
		r.Types[""], err = readType(root)
	case root.Has("wind_farm"):
		var farms yamlfile.Tree
		if farms, err = root.Get("wind_farm"); err == nil {
			err = r.readFarms(farms)
		}
	case root.Has("layouts") || root.Node.Tag == "!!seq":
		err = r.readFarms(root)
	}
	resource := root
	for _, key := range []string{"site", "energy_resource", "wind_resource"} {
		if err == nil && !opts.LayoutOnly && resource.Has(key) {
			if resource, err = resource.Get(key); err == nil && key == "wind_resource" && resource.Exists() {
				err = r.readResource(resource)
			}
		}
	}
	if err != nil {
		return nil, err
	}
	if r.Climate == nil && len(r.Turbines) == 0 && len(r.Types) == 0 {
		return nil, fmt.Errorf("%s has none of windIO's wind_farm, layouts or wind_resource", path)
	}
	r.Files = root.Included()
	return r.Plant, nil
}

type reader struct{ *plant.Plant }

func (r *reader) note(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(r.Notes, text) {
		r.Notes = append(r.Notes, text)
	}
}

func (r *reader) warn(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(r.Warnings, text) {
		r.Warnings = append(r.Warnings, text)
	}
}

func (r *reader) readFarms(list yamlfile.Tree) error {
	farms, err := list.Items()
	for i := 0; err == nil && i < len(farms); i++ {
		err = r.readFarm(farms[i], i)
	}
	return err
}

// firstLayout returns a farm's layout: alone, the first of a list, or in the older form the first of a mapping.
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
		r.warn("the wind farm has %d layouts, of which the first is used", count)
	}
	if err == nil && !first.Has("coordinates") {
		err = layouts.Errorf("the layout has no coordinates")
	}
	return first, err
}

func (r *reader) readFarm(farm yamlfile.Tree, index int) error {
	layout, err := r.firstLayout(farm)
	if err != nil {
		return err
	}
	var x, y []float64
	var crs string
	var names, kinds []string
	if err := cmp.Or(layout.Decode(&x, "coordinates", "x"), layout.Decode(&y, "coordinates", "y"), layout.Decode(&crs, "coordinates", "crs"),
		layout.Decode(&names, "turbine_identifiers"), layout.Decode(&kinds, "turbine_types")); err != nil {
		return err
	}
	n := len(x)
	if n == 0 || len(y) != n || names != nil && len(names) != n || kinds != nil && len(kinds) != n {
		return layout.Errorf("the layout's lists differ in length or are empty: %d x, %d y, %d turbine_identifiers and %d turbine_types", n, len(y), len(names), len(kinds))
	}
	if len(r.Turbines)+n > windstat.MaxTurbines {
		return layout.Errorf("the layout has more than the limit of %d turbines", windstat.MaxTurbines)
	}
	crs = strings.ToLower(crs)
	geographic := strings.Contains(crs, "longlat") || strings.Contains(crs, "latlong") || strings.HasSuffix(crs, "epsg:4326")
	if index > 0 && geographic != r.Geographic {
		return layout.Errorf("one wind farm is in degrees and another in metres")
	}
	r.Geographic = geographic
	metres := 1.0
	if strings.Contains(crs, "units=ft") || strings.Contains(crs, "units=us-ft") {
		metres = 0.3048
	}
	types := map[string]string{}
	for i := range n {
		turbine := plant.Turbine{Name: fmt.Sprintf("T%d", len(r.Turbines)+1), X: metres * x[i], Y: metres * y[i]}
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
	definition, err := farm.Get("turbines")
	if kind != "" || err == nil && !definition.Exists() {
		var types yamlfile.Tree
		if types, err = farm.Get("turbine_types"); err == nil && kind != "" {
			if definition, err = types.Get(kind); err == nil && !definition.Exists() {
				err = farm.Errorf("the layout uses the turbine type %s, which turbine_types lacks", kind)
			}
		} else if err == nil && types.Exists() && len(types.Node.Content) == 2 {
			definition, err = types.Get(types.Node.Content[0].Value)
		}
	}
	if err != nil || !definition.Exists() {
		return "", err
	}
	t, err := readType(definition)
	// Another farm may use the same key for another turbine.
	if known, ok := r.Types[kind]; ok && (known.Name != t.Name || known.Diameter != t.Diameter || known.HubHeight != t.HubHeight) {
		kind = strings.TrimSpace(fmt.Sprintf("farm %d %s", index+1, kind))
	}
	r.Types[kind] = t
	return kind, err
}

func readType(definition yamlfile.Tree) (t plant.Type, err error) {
	var speeds, coefficients []float64
	if err := cmp.Or(definition.Decode(&t.Name, "name"), definition.Decode(&t.Diameter, "rotor_diameter"), definition.Decode(&t.HubHeight, "hub_height"),
		definition.Decode(&t.CutIn, "performance", "cutin_wind_speed"), definition.Decode(&t.CutOut, "performance", "cutout_wind_speed"),
		definition.Decode(&speeds, "performance", "Ct_curve", "Ct_wind_speeds"), definition.Decode(&coefficients, "performance", "Ct_curve", "Ct_values")); err != nil {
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
