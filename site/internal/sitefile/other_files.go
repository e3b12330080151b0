package sitefile

import (
	"cmp"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/models/reference"
	"github.com/load-response/lrm/site/exchange"
	"github.com/load-response/lrm/site/formats"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/plant"
)

// A fileError comes from a file that the site names, and already has that file's path in it.
type fileError struct{ error }

func (e fileError) Unwrap() error { return e.error }

// useFile returns the path of a file that the site names, and lists it among the files read.
func (r *reader) useFile(name string) string {
	path := safefile.Beside(r.path, name)
	addOnce(&r.spec.Files, path)
	return path
}

// pathOrBuiltIn is like useFile, but leaves the name of a built-in model or
// structure as it is. That is a listed name or a bare word, for which there is no file beside the site.
func (r *reader) pathOrBuiltIn(name string) string {
	info, err := os.Stat(safefile.Beside(r.path, name))
	isFile := err == nil && !info.IsDir()
	isName := reference.Has(name) || !strings.ContainsAny(name, `./\`)
	if name == "" || !isFile && isName {
		return name
	}
	return r.useFile(name)
}

// readPlant passes a file to the reader of its format. It reads each file once,
// so that turbines which name the same file share its climate, and so their sums.
func (r *reader) readPlant(name string, options formats.Options) (*plant.Plant, error) {
	path := r.useFile(name)
	// Unlike fmt, JSON follows the pointers among the options.
	text, _ := json.Marshal(options)
	key := path + string(text)
	if r.plants[key] == nil {
		described, err := formats.Read(path, options)
		if err != nil {
			return nil, fileError{err}
		}
		r.takeNotes(described)
		r.plants[key] = described
		r.uses = append(r.uses, &fileUse{path: path, Plant: described, layoutOnly: options.LayoutOnly})
	}
	return r.plants[key], nil
}

// takeNotes passes on what a reader said of its file. What it left unused waits for [reader.listUnused].
func (r *reader) takeNotes(described *plant.Plant) {
	s := r.spec
	// A file may be read for its layout and again for its wind.
	addOnce(&s.Notes, described.Notes...)
	addOnce(&s.Warnings, described.Warnings...)
	addOnce(&s.Caveats, described.Caveats...)
	addOnce(&s.Doubts, described.Doubts...)
	addOnce(&s.Files, described.Files...)
}

func addOnce[T comparable](list *[]T, items ...T) {
	for _, item := range items {
		if !slices.Contains(*list, item) {
			*list = append(*list, item)
		}
	}
}

// readLayoutFile reads a table or a map of turbines, or the turbines of a file that
// describes a whole site. Such a file's climates are dropped if the site has its own wind.
func (r *reader) readLayoutFile(source LayoutSource, wind *SiteWind) (*plant.Plant, error) {
	path := r.useFile(source.File)
	format, err := formats.Detect(path)
	if err != nil {
		return nil, fileError{err}
	}
	if format == formats.Map {
		described, err := readLayoutMap(path, r.crs)
		return r.useLayout(path, described, err)
	}
	siteFormats := []formats.Format{formats.Exchange, formats.WindIO, formats.WTG, formats.WRG}
	isSiteFormat := slices.Contains(siteFormats, format)
	if !isSiteFormat && !slices.Contains([]string{".yaml", ".yml", ".json"}, filepath.Ext(path)) {
		return r.readTable(path, source.Options)
	}
	if r.crs.Stated() {
		return nil, errIdleSystem
	}
	options := withoutWind()
	if wind == nil || !wind.Given() {
		// The site's wind is this file's, and so are the options under wind.
		options = cmp.Or(wind, &SiteWind{}).Options
		if err := r.settings.applyToReader(&options); err != nil {
			return nil, err
		}
	}
	described, err := r.readPlant(source.File, options)
	if err != nil {
		return nil, err
	}
	if len(described.Turbines) == 0 {
		return nil, fmt.Errorf("layout: %s holds no turbines", source.File)
	}
	r.useOf(described).layout = true
	if options.LayoutOnly && format == formats.WRG { // its reader always gives the climates
		positions := &plant.Plant{Turbines: slices.Clone(described.Turbines)}
		for i := range positions.Turbines {
			positions.Turbines[i].Climate = nil
		}
		return positions, nil
	}
	return described, nil
}

// withoutWind returns the options that leave a file's climates unread.
func withoutWind() formats.Options {
	return formats.Options{LayoutOnly: true, Exchange: exchange.Options{LayoutOnly: true}}
}

// tableOptions adds the settings for reading tables, which apply to any table as they do to a measured series.
func (r *reader) tableOptions(given table.Options) (table.Options, error) {
	var options formats.Options
	options.Mast.Options = given
	err := r.settings.applyToReader(&options)
	return options.Mast.Options, err
}

func (r *reader) readTable(path string, given table.Options) (*plant.Plant, error) {
	options, err := r.tableOptions(given)
	if err != nil {
		return nil, err
	}
	described, err := readLayoutTable(path, options, r.crs)
	return r.useLayout(path, described, err)
}

// useLayout takes the result of a reader that gives only a layout.
func (r *reader) useLayout(path string, described *plant.Plant, err error) (*plant.Plant, error) {
	if err != nil {
		return nil, fileError{err}
	}
	r.takeNotes(described)
	r.uses = append(r.uses, &fileUse{path: path, Plant: described, layout: true})
	return described, nil
}

func (r *reader) readWindFile(w Wind) (*plant.Plant, error) {
	if err := r.settings.applyToReader(&w.Options); err != nil {
		return nil, err
	}
	// A height to scale a series to stands for the hub's, unless the site states that too.
	r.scaledTo = cmp.Or(r.scaledTo, w.Mast.Height)
	w.HubHeight = cmp.Or(r.settings.hubHeight, r.turbine.HubHeight)
	if w.HubHeight == 0 {
		w.HubHeight = hubOfModel(&r.spec.Machine.Model)
	}
	return r.readPlant(w.File, w.Options)
}

func (r *reader) readTurbineFile(name string) (plant.Type, error) {
	options := withoutWind()
	if density := r.spec.Conditions[climate.AirDensity]; len(density.Value) == 1 {
		options.AirDensity = density.Value[0]
	}
	described, err := r.readPlant(name, options)
	if err != nil {
		return plant.Type{}, err
	}
	types := slices.Collect(maps.Values(described.Types))
	if len(types) != 1 {
		return plant.Type{}, fmt.Errorf("turbine: %s must describe one type of turbine, but has %d", name, len(types))
	}
	r.useOf(described).types = true
	return types[0], nil
}
