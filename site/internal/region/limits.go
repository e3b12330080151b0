package region

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/layout"
	"github.com/load-response/lrm/site/plant"
)

// DefaultSpacing is in rotor diameters. The wake models are unreliable at less.
const DefaultSpacing = 3

// Limits are those on the positions of a site's turbines, in the metres of its evaluators.
type Limits struct {
	// Region is nil if the site has no boundary.
	Region *Region
	// Others holds the x and y of each turbine of a neighbouring farm.
	Others []float64
	// Clearance is the least distance from each turbine, and then from each of the others. A pair keeps the larger.
	Clearance []float64
}

// NewLimits returns a plant's limits, given the least spacing and the diameters of its own turbines.
func NewLimits(p *plant.Plant, spacing float64, inDiameters bool, diameters []float64) (l Limits, err error) {
	if spacing == 0 {
		spacing, inDiameters = DefaultSpacing, true
	}
	if !numeric.Positive(spacing) {
		return l, fmt.Errorf("the spacing must be above 0, not %g", spacing)
	}
	toMetres := func(points []plant.Turbine) []plant.Turbine {
		if p.Geographic {
			return layout.Projected(points, p.Turbines)
		}
		return points
	}
	diameters = slices.Clone(diameters)
	for _, t := range toMetres(p.Neighbours) {
		l.Others = append(l.Others, t.X, t.Y)
		diameters = append(diameters, cmp.Or(p.Types[t.Type].Diameter, diameters[0]))
	}
	for _, diameter := range diameters {
		if !inDiameters {
			diameter = 1
		}
		l.Clearance = append(l.Clearance, spacing*diameter)
	}
	if p.Boundary == nil {
		return l, nil
	}
	if p.Boundary.Geographic != p.Geographic {
		return l, errors.New("of the boundary and the layout, one is in degrees and the other in metres")
	}
	l.Region, err = New(layout.ProjectedBoundary(p.Boundary, p.Turbines))
	return l, err
}
