package site

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/load-response/lrm/site/internal/sitefile"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// place reads the layout, and gives its turbines their wind.
func (l *loader) place(file *sitefile.File) (err error) {
	s, layout := l.site, file.Layout
	switch {
	case layout.File != "":
		var described *plant.Plant
		if described, err = l.readLayout(layout.LayoutSource, file.Wind == nil || !file.Wind.Given()); err == nil {
			l.adopt(described)
		}
	case layout.Grid != nil:
		err = l.placeGrid(*layout.Grid)
	default:
		err = l.placeList(layout.List)
	}
	if err != nil || file.Wind == nil {
		return err
	}
	wind := *file.Wind
	s.BinWidth, s.SkipRecords = float64(wind.BinWidth), wind.Records != nil && !*wind.Records
	if wind.Given() {
		described, err := l.wind(wind.Wind)
		if err != nil {
			return err
		}
		if err := l.spread(described); err != nil {
			return err
		}
	}
	if wind.V50 > 0 {
		s.eachClimate(func(c *plant.Climate) { c.V50 = float64(wind.V50) })
	}
	return nil
}

// adopt takes the turbines of a file, and its wind.
func (l *loader) adopt(described *plant.Plant) {
	s := l.site
	s.Name, s.Climate = cmp.Or(s.Name, described.Name), described.Climate
	s.Turbines, s.Geographic, s.Types = slices.Clone(described.Turbines), described.Geographic, maps.Clone(described.Types)
}

func (l *loader) placeGrid(g sitefile.Grid) error {
	if g.Rows > windstat.MaxTurbines || g.Columns > windstat.MaxTurbines || g.Rows*g.Columns > windstat.MaxTurbines {
		return fmt.Errorf("layout: a grid of %d by %d is more than the limit of %d turbines", g.Rows, g.Columns, windstat.MaxTurbines)
	}
	along, between := g.Spacing[0], g.Spacing[len(g.Spacing)-1]
	if along.Diameters != between.Diameters {
		return errors.New("layout: give both spacings of the grid in diameters, or both in metres")
	}
	s, unit := l.site, "m"
	s.Turbines, s.InDiameters = Grid(g.Rows, g.Columns, along.Value, between.Value, g.Rotation), along.Diameters
	if along.Diameters {
		unit = "D"
	}
	s.Notes = append(s.Notes, fmt.Sprintf("The layout is a grid of %d rows of %d: %g %s along a row and %g %[4]s between rows, turned clockwise by %[6]g° from rows that run east.",
		g.Rows, g.Columns, along.Value, unit, between.Value, g.Rotation))
	return nil
}

func (l *loader) placeList(list []sitefile.Position) error {
	for i, position := range list {
		t, err := l.position(position)
		if err == nil {
			err = l.footing(&t, position)
		}
		if err != nil {
			return fmt.Errorf("turbine %s: %w", cmp.Or(position.Name, fmt.Sprint(i+1)), err)
		}
		l.site.Turbines = append(l.site.Turbines, t)
	}
	return nil
}

func (l *loader) position(p sitefile.Position) (t plant.Turbine, err error) {
	t.Name, t.Type = p.Name, p.Type
	t.X, t.Y, l.site.Geographic, _ = p.Coordinates()
	if t.Conditions, err = sitefile.Merge(p.Turbulence, p.Conditions); err != nil || p.Wind == nil {
		return t, err
	}
	described, err := l.wind(*p.Wind)
	if err != nil {
		return t, err
	}
	t.Climate, err = climateFor(t.Name, described)
	if err == nil && p.Wind.V50 > 0 {
		climate := *t.Climate
		climate.V50, t.Climate = float64(p.Wind.V50), &climate
	}
	return t, err
}

// wind returns a climate as written, or all that the named file holds.
func (l *loader) wind(w sitefile.Wind) (*plant.Plant, error) {
	climate := &plant.Climate{}
	switch {
	case w.File == "" && !reflect.ValueOf(w.Options).IsZero():
		return nil, errors.New("wind: keys such as height and location tell how to read a file, and there is none; for the hub height use turbine: {hub_height: ...}")
	case w.File != "" && w.Weibull == nil && w.Sectors == nil:
		return l.readWind(w)
	case w.Weibull != nil && w.File == "" && w.Sectors == nil:
		climate.Sectors = []plant.Sector{{Frequency: 1, A: w.Weibull.A, K: w.Weibull.K}}
	case w.Sectors != nil && w.File == "" && w.Weibull == nil:
		for i, s := range w.Sectors {
			if s.Direction == nil || s.Frequency == nil {
				return nil, fmt.Errorf("wind: sector %d is empty or incomplete: it needs direction, frequency, a and k", i+1)
			}
			climate.Sectors = append(climate.Sectors, plant.Sector{Direction: *s.Direction, Frequency: *s.Frequency, A: s.A, K: s.K})
		}
		if len(w.Sectors) == 1 {
			l.site.Warnings = append(l.site.Warnings, "a rose of one sector stands for all directions alike: for wind from one side, add the sectors beside it with frequency 0")
		}
	default:
		return nil, errors.New("wind takes exactly one of weibull, sectors and file")
	}
	return &plant.Plant{Climate: climate}, nil
}

// spread gives the site's wind to the turbines that have none of their own. A
// file that describes a whole site also brings its layout, unless there is one.
func (l *loader) spread(described *plant.Plant) (err error) {
	s := l.site
	if s.Climate = described.Climate; len(s.Turbines) == 0 {
		l.adopt(described)
		return nil
	}
	for i := range s.Turbines {
		if t := &s.Turbines[i]; t.Climate == nil {
			if t.Climate, err = climateFor(t.Name, described); err != nil {
				return fmt.Errorf("turbine %s: %w", cmp.Or(t.Name, fmt.Sprint(i+1)), err)
			}
			if t.Climate == s.Climate {
				t.Climate = nil
			}
		}
	}
	return nil
}

// climateFor returns the climate that a file has for the turbine of that name, or else its general one.
func climateFor(name string, described *plant.Plant) (*plant.Climate, error) {
	for _, t := range described.Turbines {
		if t.Name == name && t.Climate != nil {
			return t.Climate, nil
		}
	}
	if described.Climate == nil {
		return nil, errors.New("the wind file has no climate for it: name the turbine as the file does, or choose one of the file's with wind: {location: ...}")
	}
	return described.Climate, nil
}
