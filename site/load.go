package site

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/load-response/lrm/fatigue"
	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/yamlfile"
	"github.com/load-response/lrm/site/formats"
	"github.com/load-response/lrm/site/internal/sitefile"
	"github.com/load-response/lrm/site/plant"
)

// Load reads a site.yaml, or a file in one of the formats that describe a
// site: IEC 61400-15-1, windIO, WAsP or a measured series.
func Load(path string) (*Site, error) { return LoadFor(path, "") }

// LoadFor is [Load] with a model, by path or built-in name, in place of the one
// that the file names, and with settings written KEY=VALUE. They take the keys
// of [Site.Set], and those that tell how to read a file, such as wind.location.
// A measured series is carried to the hub height that results.
func LoadFor(path, model string, settings ...string) (*Site, error) {
	options, err := parseSettings(model, settings)
	if err != nil {
		return nil, err
	}
	l := &loader{path: path, options: options, site: &Site{Files: []string{path}}, described: map[string]*plant.Plant{}}
	file, err := l.parse()
	if err != nil {
		return nil, err
	}
	if err := l.load(file); err != nil {
		if _, located := errors.AsType[fileError](err); !located {
			err = fmt.Errorf("%s: %w", path, err)
		}
		return nil, err
	}
	return l.site, options.apply(l.site)
}

// A fileError is the fault of another file, and names it already.
type fileError struct{ error }

func (e fileError) Unwrap() error { return e.error }

type loader struct {
	path      string
	options   loadOptions
	site      *Site
	described map[string]*plant.Plant
	// turbine is what the site file says of all turbines.
	turbine plant.Type
}

// parse reads a site file. A file of another format becomes the site file that names it.
func (l *loader) parse() (*sitefile.File, error) {
	var file sitefile.File
	format, err := formats.Detect(l.path)
	if err != nil {
		return nil, err
	}
	if format == formats.Other && !strings.EqualFold(filepath.Ext(l.path), ".nc") {
		return &file, yamlfile.Read(l.path, &file)
	}
	file.Wind = &sitefile.SiteWind{Wind: sitefile.Wind{File: filepath.Base(l.path)}}
	return &file, nil
}

func (l *loader) load(file *sitefile.File) (err error) {
	s := l.site
	s.Lifetime = fatigue.Lifetime{Years: float64(file.Lifetime.Years), Cycles: float64(file.Lifetime.NEq)}
	s.Name, s.Availability, s.Wakes = file.Name, float64(file.Availability), WakeMethod(strings.ToLower(file.Wakes))
	if s.Conditions, err = sitefile.Merge(file.Turbulence.Turbulence, file.Conditions); err != nil {
		return err
	}
	if s.Machine, l.turbine, err = l.machine(file.Machine); err != nil {
		return err
	}
	types := map[string]plant.Type{}
	s.Machines = map[string]Machine{}
	for _, name := range slices.Sorted(maps.Keys(file.Types)) {
		if s.Machines[name], types[name], err = l.machine(file.Types[name]); err != nil {
			return fmt.Errorf("types: %s: %w", name, err)
		}
	}
	if l.options.model != "" {
		s.setModel(l.options.model)
	}
	if err := s.setTurbulenceModel(file.Turbulence.Model); err != nil {
		return fmt.Errorf("turbulence: model: %w", err)
	}
	if err := l.supports(file); err != nil {
		return err
	}
	if err := l.place(file); err != nil {
		return err
	}
	s.Name = cmp.Or(s.Name, filepath.Base(l.path))
	s.overruleTypes(l.turbine)
	for name, t := range types {
		s.Types[name] = overlay(t, s.Types[name])
	}
	return l.details(file.Sensors)
}

// beside returns a path that the site file names, and records it among the files read.
func (l *loader) beside(name string) string {
	path := safefile.Beside(l.path, name)
	if !slices.Contains(l.site.Files, path) {
		l.site.Files = append(l.site.Files, path)
	}
	return path
}

// source takes a bare name that is no file beside the site for a built-in model.
func (l *loader) source(name string) Source {
	if name == "" {
		return Source{}
	}
	if info, err := os.Stat(safefile.Beside(l.path, name)); (err != nil || info.IsDir()) && !strings.ContainsAny(name, `./\`) {
		return Source{Name: name}
	}
	return Source{Name: l.beside(name)}
}

func (l *loader) machine(given sitefile.Machine) (m Machine, t plant.Type, err error) {
	m.Model, m.Idling = l.source(given.Model), l.source(given.IdlingModel)
	if m.Design, err = designOf(given.Design, given.DesignClass); err != nil {
		return m, t, err
	}
	if m.Structure, err = l.structure(given.Structure); err != nil {
		return m, t, err
	}
	turbine := given.Turbine
	t = plant.Type{Diameter: float64(turbine.Diameter), HubHeight: float64(turbine.HubHeight), CutOut: float64(turbine.CutOut), CT: plant.Field(turbine.CT)}
	if turbine.CutIn != nil {
		// Zero would mean unknown.
		t.CutIn = cmp.Or(*turbine.CutIn, math.SmallestNonzeroFloat64)
	}
	if turbine.File != "" {
		described, err := l.readType(turbine.File)
		if err != nil {
			return m, t, err
		}
		t = overlay(t, described)
	}
	return m, t, nil
}

func designOf(given sitefile.Design, class string) (d Design, err error) {
	d = Design{Class: cmp.Or(given.Class, class), Years: float64(given.Years), Offshore: given.Offshore, VAve: float64(given.VAve), VRef: float64(given.VRef)}
	if d.Class != "" {
		if _, _, _, err := parseClass(d.Class); err != nil {
			return d, err
		}
	}
	if class != "" && !sameClass(class, d.Class) {
		return d, fmt.Errorf("design_class is %s, and the class under design is %s: keep one", class, d.Class)
	}
	if w := given.Weibull; w != nil {
		if d.VAve != 0 {
			return d, errors.New("design: give v_ave or weibull, not both")
		}
		if err := checkSector(plant.Sector{Frequency: 1, A: w.A, K: w.K}); err != nil {
			return d, fmt.Errorf("design: weibull: %w", err)
		}
		d.VAve, d.K = w.A*math.Gamma(1+1/w.K), w.K
	}
	if !plant.Field(given.IRef).IsZero() {
		if !plant.Field(given.Turbulence.IRef).IsZero() {
			return d, errors.New("design: iref stands twice: keep one")
		}
		given.Turbulence.IRef = given.IRef
	}
	if d.Conditions, err = sitefile.Merge(given.Turbulence, given.Conditions); err != nil {
		return d, fmt.Errorf("design: %w", err)
	}
	return d, nil
}

func (l *loader) details(sensors map[string]sitefile.Sensor) error {
	l.site.Details = map[string]Detail{}
	for _, name := range slices.Sorted(maps.Keys(sensors)) {
		given := sensors[name]
		section, errSection := given.Section.Section()
		curve, errCurve := given.Curve.CurveFor(given.Section)
		if err := cmp.Or(errSection, errCurve); err != nil {
			return fmt.Errorf("sensors: %s: %w", name, err)
		}
		l.site.Details[name] = Detail{section, curve}
	}
	return nil
}
