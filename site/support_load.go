package site

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/sitefile"
	"github.com/load-response/lrm/site/plant"
	"github.com/load-response/lrm/structure"
	"github.com/load-response/lrm/structure/foundation"
)

// supports reads what a site file says of all foundations.
func (l *loader) supports(file *sitefile.File) (err error) {
	s := l.site
	s.FrequencyMargin, s.Foundations = file.FrequencyMargin, map[string]*foundation.Foundation{}
	for _, name := range slices.Sorted(maps.Keys(file.Foundations)) {
		if _, err := l.foundation(name, sitefile.Foundation{Spec: new(file.Foundations[name])}); err != nil {
			return fmt.Errorf("foundations: %s: %w", name, err)
		}
	}
	s.Foundation, err = l.foundation("the site's", file.Foundation)
	return err
}

// foundation returns the name of a foundation. One that is written in place is filed under name.
func (l *loader) foundation(name string, given sitefile.Foundation) (_ string, err error) {
	if given.Spec == nil {
		return given.Name, nil
	}
	if l.site.Foundations[name] != nil {
		return "", fmt.Errorf("two foundations are named %s", name)
	}
	if given.Spec.File != "" {
		l.beside(given.Spec.File)
	}
	l.site.Foundations[name], err = given.Spec.Foundation(l.path)
	return name, err
}

// footing gives a listed turbine its water depth and its foundation.
func (l *loader) footing(t *plant.Turbine, p sitefile.Position) (err error) {
	if p.WaterDepth > 0 {
		if _, twice := t.Conditions[keyDepth]; twice {
			return errors.New("water_depth stands twice: keep one")
		}
		given := conditions{keyDepth: plant.Constant(float64(p.WaterDepth))}
		maps.Copy(given, t.Conditions)
		t.Conditions = given
	}
	t.Foundation, err = l.foundation(cmp.Or(p.Name, fmt.Sprint("T", len(l.site.Turbines)+1))+"'s own", p.Foundation)
	return err
}

// structure reads the structure of that path or built-in name, if there is a name.
func (l *loader) structure(name string) (*structure.Structure, error) {
	if name == "" {
		return nil, nil
	}
	s, err := structure.Load(l.source(name).Name)
	if err != nil {
		return nil, fmt.Errorf("structure: %w", err)
	}
	return s, nil
}

func (s *Site) setStructure(name string) (err error) {
	s.Structure, err = structure.Load(name)
	for kind, m := range s.Machines {
		m.Structure = nil
		s.Machines[kind] = m
	}
	return err
}

func (s *Site) setFoundation(name string) error {
	s.Foundation = name
	for i := range s.Turbines {
		s.Turbines[i].Foundation = ""
	}
	return nil
}

func (s *Site) setFrequencyMargin(text string) error {
	margin, err := table.ParseNumber(text)
	s.FrequencyMargin = &margin
	return err
}
