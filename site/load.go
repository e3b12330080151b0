package site

import (
	"errors"
	"maps"

	"github.com/load-response/lrm/site/internal/sitefile"
)

// Load reads a site.yaml, or a file in one of the formats that describe a
// site: IEC 61400-15-1, windIO, WAsP, a FLORIS rose, a measured series, GeoJSON or KML.
func Load(path string) (*Site, error) { return LoadFor(path, "") }

// LoadFor is [Load] with changes. A model that is not empty, given by its path or
// built-in name, replaces the one that the file names. Each setting is written
// KEY=VALUE. It takes the keys of [Site.Set], and those that say how to read a
// file, such as wind.location, or which one: wind.file, layout.file, neighbours.file and flow.file.
// A measured series is scaled to the resulting hub height.
func LoadFor(path, model string, settings ...string) (*Site, error) {
	spec, err := sitefile.Read(path, model, settings)
	if bad, ok := errors.AsType[*sitefile.SettingError](err); ok {
		err = &SettingError{bad.Err}
	}
	if spec == nil {
		return nil, err
	}
	return fromSpec(spec), err
}

// A SettingError is a fault in a setting of [LoadFor], and not in a file.
type SettingError struct{ Err error }

func (e *SettingError) Error() string { return e.Err.Error() }

func (e *SettingError) Unwrap() error { return e.Err }

// Set changes one thing about the site, for every turbine. The value is written
// as in site.yaml. The key is a condition, by quantity or by input name, or a
// setting such as lifetime.years. The command's --set takes the same keys.
func (s *Site) Set(key, value string) error {
	spec := s.spec()
	err := sitefile.Set(spec, key, value)
	changed := fromSpec(spec)

	// The caller may hold these maps, so the site keeps them.
	maps.Copy(s.Machines, changed.Machines)
	maps.Copy(s.Details, changed.Details)
	changed.Machines, changed.Details = s.Machines, s.Details
	*s = *changed
	return err
}
