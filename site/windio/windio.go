// Package windio reads wind plants in windIO's YAML: a whole wind energy
// system, or a wind farm, a site, an energy resource or a turbine on its own.
package windio

import (
	"fmt"
	"slices"

	"go.yaml.in/yaml/v3"

	"github.com/load-response/lrm/internal/yamlfile"
	"github.com/load-response/lrm/site/internal/layout"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/internal/unused"
	"github.com/load-response/lrm/site/plant"
)

// Options choose what to take from a file.
type Options struct {
	// LayoutOnly leaves the energy resource unread, so a faulty or unsupported one does no harm.
	LayoutOnly bool
}

// topKeys identify windIO: every such file has one of them, and a site.yaml has none.
var topKeys = []string{"site", "wind_farm", "energy_resource", "wind_resource", byDirection, "layouts", "performance"}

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
// Every key that it does not use is in the plant's Unused.
func Parse(path string, data []byte, opts Options) (*plant.Plant, error) {
	tree, err := yamlfile.ParseTree(path, data)
	if err != nil {
		return nil, err
	}
	r := &reader{
		Plant:  &plant.Plant{Types: map[string]plant.Type{}},
		opts:   opts,
		opened: map[*yaml.Node]*section{},
		found:  map[string]bool{},
	}
	root := r.open(tree, "")
	if err := root.decode(&r.Name, "name"); err != nil {
		return nil, err
	}
	switch {
	case root.has("performance"):
		r.Types[""], err = readType(root)
	case root.has("wind_farm"):
		var farms yamlfile.Tree
		if farms, err = root.get("wind_farm"); err == nil {
			err = r.readFarms(root.below(farms, root.spelling("wind_farm")))
		}
	case root.Has("layouts") || root.has("layouts") && root.has("turbines") || root.Node.Tag == "!!seq":
		err = r.readFarms(root) // a site.yaml also has a layout
	}
	if err == nil {
		r.written = slices.Clone(r.Turbines)
		err = r.place(root)
	}
	if err == nil {
		err = r.findResource(root)
	}
	if err != nil {
		return nil, err
	}
	if r.Climate == nil && r.Resource == nil && len(r.Turbines) == 0 && len(r.Types) == 0 {
		return nil, fmt.Errorf("%s has none of windIO's wind_farm, layouts or wind_resource", path)
	}
	// The attributes are mostly the settings of other programs, but people put anything there.
	if attributes := yamlfile.Get(root.Node, "attributes"); attributes != nil && attributes.Kind == yaml.MappingNode {
		_, _ = root.child("attributes") // only an include can fail
	} else {
		root.skip("attributes", "", false)
	}
	for _, s := range r.sections {
		s.listRest()
	}
	r.Files = tree.Included()
	r.publish()
	return r.Plant, nil
}

// publish brings the plant's notes up to date with the reader's.
func (r *reader) publish() {
	for _, note := range r.Notes {
		r.log.Assume("%s", note)
	}
	r.Notes, r.Warnings, r.Unused = slices.Clone(r.log.Assumptions), r.log.Warnings, r.unused.Entries
}

type reader struct {
	*plant.Plant
	opts   Options
	log    notes.Log
	unused unused.List
	// sections are in the order in which they were opened.
	sections []*section
	opened   map[*yaml.Node]*section
	// found holds the keys that were read anywhere, in windIO's spelling.
	found map[string]bool
	// systems holds the coordinate system of each turbine of the layouts.
	systems []layout.System
	// written holds the turbines with their coordinates as the file writes them.
	written []plant.Turbine
}

// caveat adds a caveat once.
func (r *reader) caveat(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !slices.Contains(r.Caveats, text) {
		r.Caveats = append(r.Caveats, text)
	}
}

func (r *reader) place(root *section) error {
	if r.systems == nil {
		return nil
	}
	if err := layout.Place(r.Plant, r.systems, root.File(), "in the layout's crs"); err != nil {
		return root.Errorf("%w", err)
	}
	return nil
}

// findResource reads the wind resource, which a file may hold at any of three depths, or be itself.
func (r *reader) findResource(s *section) (err error) {
	if s.Has(byDirection) && !s.has("wind_resource") && !s.has("site") && !s.has("energy_resource") {
		return r.readResource(s)
	}
	for _, key := range []string{"site", "energy_resource", "wind_resource"} {
		switch {
		case !s.has(key):
		case r.opts.LayoutOnly:
			s.skip(key, "the site takes no wind from this file", true)
			return nil
		default:
			if s, err = s.child(key); err != nil {
				return err
			}
			if key == "wind_resource" && s.Exists() {
				return r.readResource(s)
			}
		}
	}
	return nil
}
