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
	switch given := file.Layout; {
	case given.File != "":
		described, err := r.readLayoutFile(given.LayoutSource, file.Wind)
		if err == nil {
			r.takeLayout(described)
		}
		return err
	case given.Grid != nil:
		return r.addGrid(*given.Grid)
	}
	for i, position := range file.Layout.List {
		t, err := r.listedTurbine(i, position)
		if err != nil {
			return turbineError(position.Name, i, err)
		}
		r.spec.Turbines = append(r.spec.Turbines, t)
	}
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
	s.Geographic = described.Geographic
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

func (r *reader) listedTurbine(index int, p Position) (t plant.Turbine, err error) {
	t.Name, t.Type = p.Name, p.Type
	t.X, t.Y, r.spec.Geographic, _ = p.coordinates()
	if t.Conditions, err = r.mergeConditions(p.Turbulence, p.Conditions); err != nil {
		return t, err
	}
	if p.Wind != nil {
		if t.Climate, err = r.ownClimate(t.Name, *p.Wind); err != nil {
			return t, err
		}
	}
	if p.WaterDepth > 0 {
		if _, twice := t.Conditions[climate.WaterDepth]; twice {
			return t, errors.New("water_depth is given twice: keep one")
		}
		t.Conditions[climate.WaterDepth] = plant.Constant(float64(p.WaterDepth))
	}
	t.Foundation, err = r.foundation(cmp.Or(p.Name, layout.DefaultName(index))+"'s own", p.Foundation)
	return t, err
}
