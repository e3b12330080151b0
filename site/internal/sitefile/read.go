package sitefile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"

	"github.com/load-response/lrm/internal/wind"
	"github.com/load-response/lrm/internal/yamlfile"
	"github.com/load-response/lrm/site/formats"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/farm"
	"github.com/load-response/lrm/site/internal/iec"
	"github.com/load-response/lrm/site/internal/layout"
	"github.com/load-response/lrm/site/plant"
	"github.com/load-response/lrm/structure"
	"github.com/load-response/lrm/structure/foundation"
)

// Read reads a site.yaml, or a file in another format that describes a site.
// A model that is not empty replaces the one that the file names. The settings are
// written KEY=VALUE, with the keys of [Set] and those that say how to read a file.
func Read(path, model string, settings []string) (*farm.Spec, error) {
	parsed, err := parseSettings(model, settings)
	if err != nil {
		return nil, err
	}
	file, err := decode(path)
	if err != nil {
		return nil, err
	}
	if parsed.layoutFile != "" {
		parsed.replacedLayout = file.Layout.LayoutSource
	}
	parsed.applyToFile(file, path)
	r := &reader{
		path:     path,
		settings: parsed,
		spec:     &farm.Spec{Files: []string{path}},
		plants:   map[string]*plant.Plant{},
		waves:    map[string]climate.Conditions{},
	}
	if err := r.read(file); err != nil {
		if _, located := errors.AsType[fileError](err); !located {
			err = fmt.Errorf("%s: %w", path, err)
		}
		return nil, err
	}
	if parsed.positionsFile != "" {
		if err := r.movePositions(parsed.positionsFile); err != nil {
			return nil, err
		}
	}
	return r.spec, parsed.applyToSite(r.spec)
}

// decode reads a site.yaml. For a file in another format it returns a site.yaml that names the file.
func decode(path string) (*File, error) {
	format, err := formats.Detect(path)
	if err != nil {
		return nil, err
	}
	file := new(File)
	switch format {
	case formats.Other:
		return file, yamlfile.Read(path, file)
	case formats.Map:
		file.Layout.File = filepath.Base(path)
	default:
		file.Wind = &SiteWind{Wind: Wind{File: filepath.Base(path)}}
	}
	return file, nil
}

// A reader turns a File into a site.
type reader struct {
	path     string
	settings settings
	spec     *farm.Spec
	// turbine is what the file says of all turbines.
	turbine plant.Type
	// types is what it says of each type.
	types map[string]plant.Type
	// crs is the coordinate system that it states for the layout.
	crs layout.System
	// scaledTo is the first height that a measured series is scaled to on request, or 0.
	scaledTo float64
	// plants holds the other files that have been read, by path and options.
	plants map[string]*plant.Plant
	uses   []*fileUse
	// waves holds the distributions that have been read, by their keys and tables.
	waves map[string]climate.Conditions
}

func (r *reader) read(file *File) (err error) {
	s := r.spec
	file.copyOptions(s)
	if s.Conditions, err = r.mergeConditions(file.Turbulence.Turbulence, file.Conditions); err != nil {
		return err
	}
	if s.Machine, r.turbine, err = r.machine(file.Machine); err != nil {
		return err
	}
	r.types = map[string]plant.Type{}
	s.Machines = map[string]farm.MachineSpec{}
	for _, name := range slices.Sorted(maps.Keys(file.Types)) {
		if s.Machines[name], r.types[name], err = r.machine(file.Types[name]); err != nil {
			return fmt.Errorf("types: %s: %w", name, err)
		}
	}
	if r.settings.model != "" {
		replaceModel(s, r.settings.model)
	}
	if err := setTurbulenceModel(s, file.Turbulence.Model); err != nil {
		return fmt.Errorf("turbulence: model: %w", err)
	}
	if err := r.readEnergy(file); err != nil {
		return err
	}
	steps := []func(*File) error{r.readFoundations, r.readLayout, r.readSiteWind, r.readSensors, r.readSectorManagement}
	for _, step := range steps {
		if err := step(file); err != nil {
			return err
		}
	}
	if err := r.readFlow(file); err != nil {
		return err
	}
	if err := r.readNeighbours(file); err != nil {
		return err
	}
	if err := r.readBoundary(file); err != nil {
		return err
	}
	s.Name = cmp.Or(s.Name, filepath.Base(r.path))
	// What site.yaml says of the turbines overrules what the other files say.
	overruleTypes(s, r.turbine)
	for name, t := range r.types {
		s.Types[name] = farm.OverlayType(t, s.Types[name])
	}
	for name, t := range s.Types {
		s.Types[name] = farm.OverlayType(t, plant.Type{HubHeight: r.scaledTo})
	}
	return nil
}

func (r *reader) machine(given Machine) (m farm.MachineSpec, t plant.Type, err error) {
	m.Model.Name = r.pathOrBuiltIn(given.Model)
	m.Idling.Name = r.pathOrBuiltIn(given.IdlingModel)
	if m.Design, err = r.design(given); err != nil {
		return m, t, err
	}
	if given.Structure != "" {
		if m.Structure, err = structure.Load(r.pathOrBuiltIn(given.Structure)); err != nil {
			return m, t, fmt.Errorf("structure: %w", err)
		}
	}
	t, err = r.turbineType(given.Turbine)
	return m, t, err
}

func (r *reader) turbineType(given Turbine) (plant.Type, error) {
	t := plant.Type{
		Diameter:  float64(given.Diameter),
		HubHeight: float64(given.HubHeight),
		CutOut:    float64(given.CutOut),
		CT:        plant.Field(given.CT),
		Power:     plant.PowerCurve(given.Power),
	}
	if given.CutIn != nil {
		t.CutIn = cmp.Or(*given.CutIn, math.SmallestNonzeroFloat64) // zero would mean unknown
	}
	if given.File == "" {
		return t, nil
	}
	fromFile, err := r.readTurbineFile(given.File)
	return farm.OverlayType(t, fromFile), err
}

func (r *reader) design(m Machine) (d iec.Design, err error) {
	given := m.Design
	d = iec.Design{
		Class:    cmp.Or(given.Class, m.DesignClass),
		Years:    float64(given.Years),
		Offshore: given.Offshore,
		VAve:     float64(given.VAve),
		VRef:     float64(given.VRef),
	}
	if d.Class != "" {
		if _, err := iec.ParseClass(d.Class); err != nil {
			return d, err
		}
	}
	if m.DesignClass != "" && !iec.SameClass(m.DesignClass, d.Class) {
		return d, fmt.Errorf("design_class is %s, and the class under design is %s: keep one", m.DesignClass, d.Class)
	}
	if given.Weibull != nil {
		if d.VAve != 0 {
			return d, errors.New("design: give v_ave or weibull, not both")
		}
		w := wind.Weibull(*given.Weibull)
		if err := climate.CheckWeibull(w); err != nil {
			return d, fmt.Errorf("design: weibull: %w", err)
		}
		d.VAve, d.K = w.Mean(), w.K
	}
	if !plant.Field(given.IRef).IsZero() {
		if !plant.Field(given.Turbulence.IRef).IsZero() {
			return d, errors.New("design: iref is given twice: keep one")
		}
		given.Turbulence.IRef = given.IRef
	}
	if d.Conditions, err = r.mergeConditions(given.Turbulence, given.Conditions); err != nil {
		return d, fmt.Errorf("design: %w", err)
	}
	return d, nil
}

func (r *reader) readFoundations(file *File) (err error) {
	r.spec.Support.Foundations = map[string]*foundation.Foundation{}
	for _, name := range slices.Sorted(maps.Keys(file.Foundations)) {
		if _, err := r.foundation(name, Foundation{Spec: new(file.Foundations[name])}); err != nil {
			return fmt.Errorf("foundations: %s: %w", name, err)
		}
	}
	r.spec.Support.Foundation, err = r.foundation("the site's", file.Foundation)
	return err
}

// foundation returns the name of a foundation. One that is written in place is added to the site's under newName.
func (r *reader) foundation(newName string, given Foundation) (name string, err error) {
	if given.Spec == nil {
		return given.Name, nil
	}
	foundations := r.spec.Support.Foundations
	if foundations[newName] != nil {
		return "", fmt.Errorf("two foundations are named %s", newName)
	}
	if given.Spec.File != "" {
		r.useFile(given.Spec.File)
	}
	foundations[newName], err = given.Spec.Foundation(r.path)
	return newName, err
}

func (r *reader) readSensors(file *File) error {
	r.spec.Details = map[string]farm.Detail{}
	for _, name := range slices.Sorted(maps.Keys(file.Sensors)) {
		given := file.Sensors[name]
		section, errSection := given.Section.Section()
		curve, errCurve := given.Curve.CurveFor(given.Section)
		if err := cmp.Or(errSection, errCurve); err != nil {
			return fmt.Errorf("sensors: %s: %w", name, err)
		}
		r.spec.Details[name] = farm.Detail{Section: section, Curve: curve}
	}
	return nil
}
