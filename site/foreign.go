package site

import (
	"fmt"

	"github.com/load-response/lrm/internal/sitefile"
	"github.com/load-response/lrm/site/plant"
)

// isForeign reports whether a file is in another format than site.yaml.
func isForeign(string) (bool, error) { return false, nil }

// report passes on what a reader said of a file.
func (l *loader) report(described *plant.Plant, err error) (*plant.Plant, error) {
	if err != nil {
		return nil, fileError{err}
	}
	l.site.Notes, l.site.Warnings = append(l.site.Notes, described.Notes...), append(l.site.Warnings, described.Warnings...)
	return described, nil
}

func (l *loader) readLayout(source sitefile.LayoutSource) (*plant.Plant, error) {
	return l.report(sitefile.ReadLayout(l.beside(source.File), source.Options))
}

func (l *loader) readWind(w sitefile.Wind) (*plant.Plant, error) {
	return nil, fmt.Errorf("%s is in no known format", w.File)
}

func (l *loader) readType(name string) (plant.Type, error) {
	return plant.Type{}, fmt.Errorf("%s is in no known format", name)
}
