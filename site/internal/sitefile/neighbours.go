package sitefile

import (
	"errors"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/farm"
	"github.com/load-response/lrm/site/plant"
)

// neighbourColumns are the names of the column that marks a layout's rows as another farm's.
var neighbourColumns = []string{"neighbour", "neighbor", "is neighbour", "is neighbor", "neighbours", "neighbors"}

// readNeighbourMarks finds the rows that are another farm's turbines.
func (r *layoutReader) readNeighbourMarks() error {
	column, err := r.find(neighbourColumns...)
	if column < 0 || err != nil {
		return err
	}
	r.isNeighbour = make([]bool, r.Rows())
	for row := range r.isNeighbour {
		switch text := strings.ToLower(table.TidyLevel(r.Text(row, column))); text {
		case "yes", "y", "true", "1", "x":
			r.isNeighbour[row] = true
		case "no", "n", "false", "0", "-", "":
		default:
			return r.Errorf(row, column, "%q does not say whether the turbine is another farm's: write yes or no", text)
		}
	}
	return nil
}

// result returns what was read, with the marked rows as neighbours.
func (r *layoutReader) result() *plant.Plant {
	p := r.plant
	p.Unused = r.unused.Entries
	rows := p.Turbines
	p.Turbines = nil
	for row, t := range rows {
		if r.isNeighbour != nil && r.isNeighbour[row] {
			p.Neighbours = append(p.Neighbours, t)
		} else {
			p.Turbines = append(p.Turbines, t)
		}
	}
	return p
}

// readNeighbours comes after the site's own turbines are known, which the wind's file may give.
func (r *reader) readNeighbours(file *File) error {
	if err := r.keepMarkedNeighbours(); err != nil || reflect.ValueOf(file.Neighbours).IsZero() {
		return err
	}
	described, err := r.describeNeighbours(file.Neighbours)
	if err != nil {
		return fmt.Errorf("neighbours: %w", err)
	}
	return r.takeNeighbours(described)
}

// keepMarkedNeighbours keeps those of a layout file that a setting replaces by one without any.
// Otherwise trying a new layout would drop their wakes.
func (r *reader) keepMarkedNeighbours() error {
	old := r.settings.replacedLayout
	if old.File == "" || len(r.spec.Neighbours) > 0 {
		return nil
	}
	// Nothing else of that file counts, and it need not exist.
	other := &reader{
		path: r.path, settings: r.settings, crs: r.crs, spec: new(farm.Spec), plants: map[string]*plant.Plant{},
	}
	described, _ := other.readLayoutFile(old, givenWind())
	if described == nil || len(described.Neighbours) == 0 {
		return nil
	}
	r.useFile(old.File)
	r.spec.Notes = append(r.spec.Notes, fmt.Sprintf("The neighbours that %s marks are kept.", old.File))
	return r.takeNeighbours(&plant.Plant{
		Neighbours: described.Neighbours, Types: described.Types, Geographic: described.Geographic,
	})
}

// givenWind makes [reader.readLayoutFile] leave a file's wind unread.
func givenWind() *SiteWind { return &SiteWind{Wind: Wind{Weibull: new(Weibull)}} }

// takeNeighbours makes all turbines of a file the site's neighbours.
func (r *reader) takeNeighbours(described *plant.Plant) error {
	s, all := r.spec, slices.Concat(described.Turbines, described.Neighbours)
	if len(s.Turbines) > 0 && described.Geographic != s.Geographic {
		return errors.New("of the layout and the neighbours, one is in degrees or in a system that lrm converts to " +
			"degrees, and the other in metres: give both in the same coordinates")
	}
	// The file's types get names of their own, since the site's layout may use the same for other turbines.
	renamed := map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(described.Types)) {
		isUsed := slices.ContainsFunc(all, func(t plant.Turbine) bool { return t.Type == name })
		if t := described.Types[name]; isUsed && describesTurbines(map[string]plant.Type{name: t}) {
			renamed[name] = strings.TrimSpace("neighbour " + name)
			if s.Types == nil {
				s.Types = map[string]plant.Type{"": {}}
			}
			s.Types[renamed[name]] = farm.OverlayType(r.types[name], t)
			if machine, ok := s.Machines[name]; ok {
				s.Machines[renamed[name]] = machine
			}
		}
	}
	for _, t := range all {
		if name, ok := renamed[t.Type]; ok {
			t.Type = name
		}
		s.Neighbours = append(s.Neighbours, plant.Turbine{Name: t.Name, X: t.X, Y: t.Y, Type: t.Type})
	}
	return nil
}

// describeNeighbours reads any form of a layout, and leaves the site's own as it is.
func (r *reader) describeNeighbours(given Layout) (*plant.Plant, error) {
	if given.File != "" {
		first := len(r.uses)
		described, err := r.readLayoutFile(given.LayoutSource, givenWind())
		for _, use := range r.uses[first:] {
			r.spec.Unused = append(r.spec.Unused, use.Unused...)
		}
		return described, err
	}
	for i, p := range given.List {
		p.Name, p.Type, p.X, p.Y, p.Longitude, p.Latitude, p.Lon, p.Lat = "", "", nil, nil, nil, nil, nil, nil
		if !reflect.ValueOf(p).IsZero() {
			return nil, turbineError(given.List[i].Name, i,
				errors.New("a neighbour is not assessed, so it takes only a name, a position and a type"))
		}
	}
	other := &reader{path: r.path, crs: r.crs, spec: new(farm.Spec)}
	var err error
	if given.Grid != nil {
		err = other.addGrid(*given.Grid)
		other.spec.Notes = nil
	} else {
		err = other.placeList(given.List)
	}
	if err == nil && other.spec.InDiameters {
		err = errors.New("give the spacing of their grid in metres, as in 1200 m")
	}
	r.takeNotes(&other.spec.Plant)
	return &other.spec.Plant, err
}

// onlyOfNeighbours reports whether neighbours have a type, and none of the site's own turbines does.
// What the site says of its turbines does not apply to such a type.
func onlyOfNeighbours(s *farm.Spec, name string) bool {
	has := func(t plant.Turbine) bool { return t.Type == name }
	return name != "" && slices.ContainsFunc(s.Neighbours, has) && !slices.ContainsFunc(s.Turbines, has)
}
