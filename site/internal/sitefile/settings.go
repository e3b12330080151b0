package sitefile

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/internal/yamlfile"
	"github.com/load-response/lrm/site/formats"
	"github.com/load-response/lrm/site/internal/farm"
)

// A SettingError is a fault in a setting, and not in a file.
type SettingError struct{ Err error }

func (e *SettingError) Error() string { return e.Err.Error() }

func (e *SettingError) Unwrap() error { return e.Err }

// settings are those of [Read], sorted by when they are needed.
type settings struct {
	// model and hubHeight are needed before a measured series is read.
	model     string
	hubHeight float64
	// windFile, layoutFile, neighboursFile, flowFile and crs replace those of the site.
	// The paths start at the working folder.
	windFile, layoutFile, neighboursFile, flowFile, crs string
	// positionsFile moves the site's turbines.
	positionsFile string
	// replacedLayout is the site's own, if layoutFile replaces that.
	replacedLayout LayoutSource
	// forReaders is a mapping of the readers' options.
	forReaders yaml.Node
	// forSite are applied when all files have been read.
	forSite []struct{ key, value string }
}

func parseSettings(model string, texts []string) (settings, error) {
	s := settings{model: model, forReaders: yaml.Node{Kind: yaml.MappingNode}}
	for _, text := range texts {
		key, value, _ := strings.Cut(text, "=")
		key, value = strings.TrimSpace(key), strings.TrimSpace(value)
		option, underWind := strings.CutPrefix(key, "wind.")
		switch {
		case key == "" || value == "":
			return s, &SettingError{fmt.Errorf("takes QUANTITY=VALUE, such as shear=0.14, not %q", text)}
		case key == "model":
			s.model = value
		case key == "wind.file":
			s.windFile = value
		case key == "layout.file":
			s.layoutFile = value
		case key == "layout.positions":
			s.positionsFile = value
		case key == "neighbours.file":
			s.neighboursFile = value
		case key == "flow.file":
			s.flowFile = value
		case key == "crs":
			s.crs = value
		case underWind && isReaderOption(option):
			s.forReaders.Content = append(s.forReaders.Content,
				&yaml.Node{Kind: yaml.ScalarNode, Value: option},
				&yaml.Node{Kind: yaml.ScalarNode, Value: value})
		default:
			if key == "turbine.hub_height" {
				height, _ := table.ParseNumber(value) // Set reports a bad value
				s.hubHeight = max(height, 0)
			}
			s.forSite = append(s.forSite, struct{ key, value string }{key, value})
		}
	}
	// Trying the readers' options now reports a bad value even if no file needs it.
	return s, s.applyToReader(new(formats.Options))
}

// applyToFile replaces the files that the site at path names.
func (s settings) applyToFile(file *File, path string) {
	fromSite := func(name string) string {
		folder, _ := filepath.Abs(filepath.Dir(path))
		name, _ = filepath.Abs(name)
		// A relative path keeps the messages short, but a link among the folders may lead it elsewhere.
		if relative, err := filepath.Rel(folder, name); err == nil && filepath.IsLocal(relative) {
			return relative
		}
		return name
	}
	file.CRS = cmp.Or(s.crs, file.CRS)
	if s.windFile != "" {
		// The wind's file may have given the layout too, which must not vanish with it.
		file.Wind = cmp.Or(file.Wind, &SiteWind{})
		if file.Wind.File != "" && reflect.ValueOf(file.Layout).IsZero() {
			old, err := formats.Read(safefile.Beside(path, file.Wind.File), withoutWind())
			if err == nil && len(old.Turbines) > 0 {
				file.Layout.File = file.Wind.File
			}
		}
		file.Wind.Wind = Wind{File: fromSite(s.windFile), V50: file.Wind.V50}
	}
	if s.neighboursFile != "" {
		file.Neighbours = Layout{LayoutSource: LayoutSource{File: fromSite(s.neighboursFile)}}
	}
	if s.flowFile != "" {
		file.Flow = cmp.Or(file.Flow, &Flow{})
		file.Flow.File = fromSite(s.flowFile)
	}
	if s.layoutFile != "" {
		file.Layout = Layout{LayoutSource: LayoutSource{File: fromSite(s.layoutFile)}}
	}
}

func isReaderOption(key string) bool {
	fields := yamlfile.Fields(reflect.TypeFor[formats.Options]())
	return slices.ContainsFunc(fields, func(f yamlfile.Field) bool { return f.Key == key })
}

// applyToReader overrules a reader's options from site.yaml.
func (s settings) applyToReader(options *formats.Options) error {
	err := yamlfile.Decode(&s.forReaders, options)
	if located, ok := errors.AsType[*yamlfile.Error](err); ok {
		err = fmt.Errorf("wind.%s: %w", located.Key, located.Err)
	}
	if err := cmp.Or(err, options.Mast.Check()); err != nil {
		return &SettingError{err}
	}
	return nil
}

func (s settings) applyToSite(spec *farm.Spec) error {
	for _, setting := range s.forSite {
		if err := Set(spec, setting.key, setting.value); err != nil {
			return &SettingError{err}
		}
	}
	return nil
}
