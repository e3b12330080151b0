package sitefile

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/layout"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

func (r *reader) readLayout(file *File) error {
	r.crs = layout.ParseSystem(file.CRS)
	switch given := file.Layout; {
	case r.crs.Stated() && given.File == "" && given.List == nil:
		return errIdleSystem
	case given.File != "":
		described, err := r.readLayoutFile(given.LayoutSource, file.Wind)
		if err == nil && len(described.Turbines) == 0 {
			err = fmt.Errorf("layout: every row of %s is marked as a neighbour: write no for the site's own",
				given.File)
		}
		if err == nil {
			r.takeLayout(described)
		}
		return err
	case given.Grid != nil:
		return r.addGrid(*given.Grid)
	}
	if err := r.placeList(file.Layout.List); err != nil {
		return err
	}
	for i, position := range file.Layout.List {
		if err := r.completeListed(i, position); err != nil {
			return turbineError(position.Name, i, err)
		}
	}
	return nil
}

var errIdleSystem = errors.New("crs applies only to a layout that is a list of x and y, a table or a map: " +
	"state it in the layout's own file, or under wind for a resource grid")

// placeList gives the site the turbines of a list, with their names, types and positions.
func (r *reader) placeList(list []Position) error {
	listed := new(plant.Plant)
	for _, p := range list {
		t := plant.Turbine{Name: p.Name, Type: p.Type}
		t.X, t.Y, listed.Geographic, _ = p.coordinates()
		listed.Turbines = append(listed.Turbines, t)
	}
	if r.crs.Stated() && listed.Geographic && !r.crs.InDegrees() {
		return errIdleSystem
	}
	if r.crs.Stated() && !listed.Geographic {
		systems := slices.Repeat([]layout.System{r.crs}, len(list))
		if err := layout.Place(listed, systems, r.path, "under crs"); err != nil {
			return err
		}
		r.takeNotes(listed)
	}
	r.spec.Turbines, r.spec.Geographic, r.spec.CRS = listed.Turbines, listed.Geographic, listed.CRS
	return nil
}

// turbineError names a turbine, by its number if it has no name.
func turbineError(name string, index int, err error) error {
	return fmt.Errorf("turbine %s: %w", cmp.Or(name, strconv.Itoa(index+1)), err)
}

// takeLayout makes the turbines of a file, and its wind, those of the site.
func (r *reader) takeLayout(described *plant.Plant) {
	s := r.spec
	s.Name = cmp.Or(s.Name, described.Name)
	s.Climate = described.Climate
	s.Turbines = slices.Clone(described.Turbines)
	s.Geographic, s.CRS = described.Geographic, described.CRS
	s.Neighbours = slices.Clone(described.Neighbours)
	s.Types = maps.Clone(described.Types)
}

func (r *reader) addGrid(g Grid) error {
	const limit = windstat.MaxTurbines
	// Each is checked alone too, so that the product cannot overflow.
	if g.Rows > limit || g.Columns > limit || g.Rows*g.Columns > limit {
		return fmt.Errorf("layout: a grid of %d by %d is more than the limit of %d turbines", g.Rows, g.Columns, limit)
	}
	along, between := g.Spacing[0], g.Spacing[len(g.Spacing)-1]
	if along.Diameters != between.Diameters {
		return errors.New("layout: give both spacings of the grid in diameters, or both in metres")
	}
	s := r.spec
	s.Turbines = layout.Grid(g.Rows, g.Columns, along.Value, between.Value, g.Rotation)
	s.InDiameters = along.Diameters
	unit := "m"
	if along.Diameters {
		unit = "D"
	}
	s.Notes = append(s.Notes, fmt.Sprintf(
		"The layout is a grid of %d rows of %d: %g %s along a row and %g %s between rows, "+
			"turned clockwise by %g° from rows that run east.",
		g.Rows, g.Columns, along.Value, unit, between.Value, unit, g.Rotation))
	return nil
}

// completeListed reads what else a list says of a turbine.
func (r *reader) completeListed(index int, p Position) (err error) {
	t := &r.spec.Turbines[index]
	if t.Conditions, err = r.mergeConditions(p.Turbulence, p.Conditions); err != nil {
		return err
	}
	if p.Wind != nil {
		if t.Climate, err = r.ownClimate(index, *p.Wind); err != nil {
			return err
		}
	}
	if p.WaterDepth > 0 {
		if _, twice := t.Conditions[climate.WaterDepth]; twice {
			return errors.New("water_depth is given twice: keep one")
		}
		t.Conditions[climate.WaterDepth] = plant.Constant(float64(p.WaterDepth))
	}
	t.Foundation, err = r.foundation(cmp.Or(p.Name, layout.DefaultName(index))+"'s own", p.Foundation)
	return err
}
