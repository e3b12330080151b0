package sitefile

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/site/internal/inputs"
	"github.com/load-response/lrm/site/internal/layout"
	"github.com/load-response/lrm/site/plant"
)

// needsLayout returns the error for a resource that varies with place, in a site without turbines.
func needsLayout(path string, resource *plant.Resource) error {
	err := fmt.Errorf("%s gives the wind on %s, and there are no turbines to take it: name a layout, "+
		"as in a site file with wind: {file: %s} and layout: {file: turbines.csv}",
		path, resource.Extent, filepath.Base(path))
	return fileError{suggest.WithOptions(err, suggest.Option{Name: "set", Value: "layout.file=turbines.csv"})}
}

// climateAt returns the wind of a file's resource at a turbine's place.
func (r *reader) climateAt(t plant.Turbine, described *plant.Plant) (*plant.Climate, error) {
	use := r.useOf(described)
	file := filepath.Base(use.path)
	if r.spec.InDiameters {
		return nil, fmt.Errorf("a grid in diameters has no place in %s: give the turbines' coordinates", file)
	}
	system := layout.ParseSystem(described.Resource.CRS)
	var ok bool
	if t.X, t.Y, ok = system.Coordinates(t.X, t.Y, r.spec.Geographic); !ok {
		return nil, fmt.Errorf("%s: %w", file, cannotPlace(system, r.spec.Geographic))
	}
	if r.spec.Geographic && !system.InDegrees() {
		addOnce(&described.Notes, fmt.Sprintf("To find their wind in %s, the turbines are projected to %.60q "+
			"without a change of datum.", file, system))
		if system.HasOldDatum() {
			addOnce(&described.Caveats, fmt.Sprintf("the datum of %s may lie some hundred metres from WGS 84, so the "+
				"turbines may take the wind of another place: give the layout in the coordinates of that file", file))
		}
	}
	c, err := described.Resource.At(t, r.hubHeight(t.Type))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", file, err)
	}
	use.climates = append(use.climates, c)
	return c, nil
}

func cannotPlace(system layout.System, inDegrees bool) error {
	switch {
	case !inDegrees:
		return errors.New("it is in degrees, and the layout in metres: give the layout as longitude and latitude")
	case system.Stated():
		return fmt.Errorf("the layout is in degrees, and lrm cannot project it to %.60q: "+
			"give the layout in the file's own coordinates", system)
	}
	return suggest.WithOptions(errors.New("it states no coordinate system, and the layout is in degrees: "+
		"give its UTM zone under wind, as in crs: EPSG:32632, or give the layout in the file's own coordinates"),
		suggest.Option{Name: "set", Value: "wind.crs=EPSG:32632"})
}

// hubHeight returns that of a type of turbine, as far as it is known while the files are read, or 0.
func (r *reader) hubHeight(kind string) float64 {
	s := r.spec
	stated := cmp.Or(r.settings.hubHeight, r.types[kind].HubHeight, r.turbine.HubHeight, s.Types[kind].HubHeight)
	if machine := s.Machines[kind]; stated == 0 && machine.Model.Given() {
		stated = hubOfModel(&machine.Model)
		s.Machines[kind] = machine
	}
	if stated == 0 {
		return hubOfModel(&s.Machine.Model)
	}
	return stated
}

// hubOfModel opens a model, and keeps it open. One that does not open is reported when the site is assessed.
func hubOfModel(source *inputs.Source) float64 {
	if !source.Given() {
		return 0
	}
	m, err := inputs.Open(*source)
	if err != nil {
		return 0
	}
	source.Model = m.Predictor
	return m.Turbine.HubHeight
}
