package sitefile

import (
	"fmt"

	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/layout"
)

// movePositions moves the site's turbines to the rows of a table. They keep all else that the site says of them.
func (r *reader) movePositions(path string) error {
	s, stated := r.spec, r.crs
	if s.Geographic {
		stated = layout.System{}
	}
	moved, err := readLayoutTable(path, table.Options{}, stated)
	switch {
	case err != nil:
		return err
	case len(moved.Turbines) != len(s.Turbines):
		return fmt.Errorf("%s has %d turbines, and the site has %d: give a row for each",
			path, len(moved.Turbines), len(s.Turbines))
	case moved.Geographic != s.Geographic:
		return fmt.Errorf("%s: of it and the site's layout, one is in degrees and the other in metres", path)
	case s.Flow != nil && len(s.Flow.XY) == 0:
		return fmt.Errorf("the site's flow belongs to its own layout, and not to %s: remove flow", path)
	}
	for t, to := range moved.Turbines {
		turbine := &s.Turbines[t]
		if to.Name != "" && turbine.Name != "" && to.Name != turbine.Name {
			return fmt.Errorf("%s has %q where the site has %q: keep the order of its layout", path, to.Name,
				turbine.Name)
		}
		turbine.X, turbine.Y = to.X, to.Y
	}
	r.takeNotes(moved)
	s.InDiameters, s.Files = false, append(s.Files, path)
	s.Doubts = append(s.Doubts, layout.DoubtsOfMoving(s.Turbines)...)
	return nil
}
