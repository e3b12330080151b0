package site

import (
	"cmp"
	"fmt"
	"maps"
	"path/filepath"
	"slices"

	"github.com/load-response/lrm/site/formats"
	"github.com/load-response/lrm/site/internal/sitefile"
	"github.com/load-response/lrm/site/plant"
)

// read hands a file that the site names to the reader of its format. Turbines
// that name the same file share what it holds, and so their sums.
func (l *loader) read(name string, options formats.Options) (*plant.Plant, error) {
	path := l.beside(name)
	key := path + fmt.Sprintf("%+v", options)
	if l.described[key] == nil {
		described, err := l.report(formats.Read(path, options))
		if err != nil {
			return nil, err
		}
		l.described[key] = described
	}
	return l.described[key], nil
}

// report passes on what a reader said of a file.
func (l *loader) report(described *plant.Plant, err error) (*plant.Plant, error) {
	if err != nil {
		return nil, fileError{err}
	}
	s := l.site
	s.Notes, s.Warnings, s.Files = append(s.Notes, described.Notes...), append(s.Warnings, described.Warnings...), append(s.Files, described.Files...)
	return described, nil
}

// readLayout reads a table of turbines, or the turbines of a file that describes
// a whole site. Unless withWind is true, that file's climates are left out.
func (l *loader) readLayout(source sitefile.LayoutSource, withWind bool) (*plant.Plant, error) {
	format, err := formats.Detect(l.beside(source.File))
	if err != nil {
		return nil, fileError{err}
	}
	extension := filepath.Ext(source.File)
	if format != formats.Exchange && format != formats.WindIO && format != formats.WTG && !slices.Contains([]string{".yaml", ".yml", ".json"}, extension) {
		var options formats.Options
		options.Mast.Options = source.Options
		if err := l.options.overrule(&options); err != nil {
			return nil, err
		}
		return l.report(sitefile.ReadLayout(l.beside(source.File), options.Mast.Options))
	}
	described, err := l.read(source.File, formats.Options{LayoutOnly: !withWind})
	if err != nil {
		return nil, err
	}
	if len(described.Turbines) == 0 {
		return nil, fmt.Errorf("layout: %s holds no turbines", source.File)
	}
	layout := *described
	if !withWind {
		layout.Climate, layout.Turbines = nil, slices.Clone(layout.Turbines)
		for i := range layout.Turbines {
			layout.Turbines[i].Climate = nil
		}
	}
	return &layout, nil
}

func (l *loader) readWind(w sitefile.Wind) (*plant.Plant, error) {
	if err := l.options.overrule(&w.Options); err != nil {
		return nil, err
	}
	w.HubHeight = cmp.Or(l.options.hubHeight, l.turbine.HubHeight)
	// A model that does not open is reported when the site is assessed.
	if w.HubHeight == 0 && l.site.Model.given() {
		if r, err := openResponse(l.site.Model); err == nil {
			l.site.Model.Model, w.HubHeight = r.model, r.Turbine.HubHeight
		}
	}
	return l.read(w.File, w.Options)
}

func (l *loader) readType(name string) (plant.Type, error) {
	options := formats.Options{LayoutOnly: true}
	if density := l.site.Conditions[keyDensity]; len(density.Value) == 1 {
		options.AirDensity = density.Value[0]
	}
	described, err := l.read(name, options)
	if err != nil {
		return plant.Type{}, err
	}
	if len(described.Types) != 1 {
		return plant.Type{}, fmt.Errorf("turbine: %s must describe one type of turbine, and has %d", name, len(described.Types))
	}
	return slices.Collect(maps.Values(described.Types))[0], nil
}
