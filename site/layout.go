package site

import (
	"errors"
	"fmt"

	"github.com/load-response/lrm/site/internal/layout"
	"github.com/load-response/lrm/site/plant"
)

// Grid returns rows × columns turbines, dx metres apart along a row and dy
// between rows. Rows run east and follow each other to the north. The grid is
// then turned clockwise about its first turbine by rotation degrees.
func Grid(rows, columns int, dx, dy, rotation float64) []plant.Turbine {
	return layout.Grid(rows, columns, dx, dy, rotation)
}

// SetLayout moves the turbines to xy, which holds each one's x and y in turn, in metres.
// Neighbours and the boundary stay where they are. If they are in degrees, they are projected as [Evaluator.Layout] is.
func (s *Site) SetLayout(xy []float64) error {
	if n := len(s.Turbines); len(xy) != 2*n {
		return fmt.Errorf("the layout has length %d, but the site's %d turbines need %d", len(xy), n, 2*n)
	}
	if s.Flow != nil && len(s.Flow.XY) == 0 && !s.standsAt(xy) {
		return errors.New("the site's flow belongs to its present layout: remove the flow before moving the turbines")
	}
	if s.Geographic && len(s.Turbines) > 0 {
		s.Neighbours = layout.Projected(s.Neighbours, s.Turbines)
		s.Boundary = layout.ProjectedBoundary(s.Boundary, s.Turbines)
	}
	s.InDiameters, s.Geographic = false, false
	for t := range s.Turbines {
		s.Turbines[t].X, s.Turbines[t].Y = xy[2*t], xy[2*t+1]
	}
	return nil
}

func (s *Site) standsAt(xy []float64) bool {
	for t, turbine := range s.Turbines {
		if turbine.X != xy[2*t] || turbine.Y != xy[2*t+1] {
			return false
		}
	}
	return true
}
