package site

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/internal/yamlfile"
	"github.com/load-response/lrm/site/formats"
)

// A SettingError is a setting of [LoadFor] that cannot be right.
type SettingError struct{ Err error }

func (e *SettingError) Error() string { return e.Err.Error() }

func (e *SettingError) Unwrap() error { return e.Err }

// loadOptions are settings, sorted by when they are needed.
type loadOptions struct {
	model     string
	hubHeight float64
	// reading holds those for the readers, as a mapping. later holds the keys and values for [Site.Set].
	reading yaml.Node
	later   [][2]string
}

func parseSettings(model string, settings []string) (loadOptions, error) {
	o := loadOptions{model: model, reading: yaml.Node{Kind: yaml.MappingNode}}
	readerKeys := yamlfile.Fields(reflect.TypeFor[formats.Options]())
	for _, setting := range settings {
		key, value, _ := strings.Cut(setting, "=")
		key, value = strings.TrimSpace(key), strings.TrimSpace(value)
		inWind, isWind := strings.CutPrefix(key, "wind.")
		switch {
		case key == "" || value == "":
			return o, &SettingError{fmt.Errorf("takes QUANTITY=VALUE, such as shear=0.14, not %q", setting)}
		case key == "model":
			o.model = value
		case isWind && slices.ContainsFunc(readerKeys, func(f yamlfile.Field) bool { return f.Key == inWind }):
			o.reading.Content = append(o.reading.Content, &yaml.Node{Kind: yaml.ScalarNode, Value: inWind}, &yaml.Node{Kind: yaml.ScalarNode, Value: value})
		default:
			if key == "turbine.hub_height" {
				// Site.Set reports a value that is no height.
				height, _ := table.ParseNumber(value)
				o.hubHeight = max(height, 0)
			}
			o.later = append(o.later, [2]string{key, value})
		}
	}
	return o, o.overrule(new(formats.Options))
}

// overrule lays the settings for the readers over what the site file says.
func (o loadOptions) overrule(options *formats.Options) error {
	err := yamlfile.Decode(&o.reading, options)
	if located, ok := errors.AsType[*yamlfile.Error](err); ok {
		err = fmt.Errorf("wind.%s: %w", located.Key, located.Err)
	}
	if err = cmp.Or(err, options.Mast.Check()); err != nil {
		return &SettingError{err}
	}
	return nil
}

func (o loadOptions) apply(s *Site) error {
	for _, setting := range o.later {
		if err := s.Set(setting[0], setting[1]); err != nil {
			return &SettingError{err}
		}
	}
	return nil
}
