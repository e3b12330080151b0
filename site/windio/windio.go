// Package windio reads wind plants in windIO's YAML: a whole wind energy
// system, or a wind farm, a site, an energy resource or a turbine on its own.
package windio

import (
	"fmt"
	"slices"

	"github.com/load-response/lrm/internal/yamlfile"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/plant"
)

// Options choose what to take from a file.
type Options struct {
	// LayoutOnly leaves the energy resource unread, so a faulty or unsupported one does no harm.
	LayoutOnly bool
}

// topKeys identify windIO: every such file has one of them, and a site.yaml has none.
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
	if err == nil && !opts.LayoutOnly {
		err = r.findResource(root)
	}
	if err != nil {
		return nil, err
	}
	if r.Climate == nil && len(r.Turbines) == 0 && len(r.Types) == 0 {
		return nil, fmt.Errorf("%s has none of windIO's wind_farm, layouts or wind_resource", path)
	}
	r.Files = root.Included()
	r.Notes, r.Warnings = r.log.Assumptions, r.log.Warnings
	return r.Plant, nil
}

type reader struct {
	*plant.Plant
	log notes.Log
}

// findResource reads the wind resource, which a file may hold at any of three depths.
func (r *reader) findResource(tree yamlfile.Tree) (err error) {
	for _, key := range []string{"site", "energy_resource"} {
		if !tree.Has(key) {
			continue
		}
		if tree, err = tree.Get(key); err != nil {
			return err
		}
	}
	if !tree.Has("wind_resource") {
		return nil
	}
	if tree, err = tree.Get("wind_resource"); err != nil || !tree.Exists() {
		return err
	}
	return r.readResource(tree)
}
