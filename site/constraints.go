package site

import (
	"cmp"
	"errors"
	"math"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/region"
)

// Optimize holds what an optimized layout must keep to, besides the site's boundary.
type Optimize struct {
	// Spacing is the least distance between two turbines, in metres. If InDiameters
	// is set, it is in diameters of the larger rotor. Zero means 3 diameters.
	Spacing     float64
	InDiameters bool
	// Limits holds the highest load index of each component. That of the empty one is for all others, and 1 by default.
	Limits map[features.Component]float64
	// Fixed names the turbines that must not move.
	Fixed []string
}

// Constraints measure a layout against a site's boundary and its least spacing. Each gives margins in metres, which
// are negative where a layout misses its limit. Layouts are those of an [Evaluator]. It is safe for concurrent use.
type Constraints struct {
	limits   region.Limits
	turbines int
}

// NewConstraints prepares a site's constraints. diameters has that of each turbine, as an evaluator gives them.
func NewConstraints(s *Site, diameters []float64) (*Constraints, error) {
	if err := checkLength("the diameters", diameters, max(len(s.Turbines), 1)); err != nil {
		return nil, err
	}
	limits, err := region.NewLimits(&s.Plant, s.Optimize.Spacing, s.Optimize.InDiameters, diameters)
	if err != nil {
		return nil, err
	}
	return &Constraints{limits: limits, turbines: len(diameters)}, nil
}

// Boundary writes how far each turbine stands inside the boundary. Unless jac is nil, it writes
// the derivatives as jac[turbine*len(xy)+coordinate]. They jump where two sides are equally near.
func (c *Constraints) Boundary(dst, jac, xy []float64) error {
	if c.limits.Region == nil {
		return errors.New("the site has no boundary: give it a circle, a polygon or a file under boundary")
	}
	if err := c.check(dst, jac, xy, c.turbines); err != nil {
		return err
	}
	for t := range dst {
		var inward region.Point
		if dst[t], inward = c.limits.Region.Depth(region.Point(xy[2*t:])); jac != nil {
			copy(jac[t*len(xy)+2*t:], inward[:])
		}
	}
	return nil
}

// Pairs counts the values of [Constraints.Spacing].
func (c *Constraints) Pairs() int {
	return c.turbines*(c.turbines-1)/2 + c.turbines*len(c.limits.Others)/2
}

// Spacing writes by how much each pair stands further apart than it must. For each turbine in turn, the pairs are
// those with the later turbines and then with a neighbouring farm's. Unless jac is nil, it writes the derivatives
// as jac[pair*len(xy)+coordinate]. Two turbines at one spot have those of a pair along x.
func (c *Constraints) Spacing(dst, jac, xy []float64) error {
	if err := c.check(dst, jac, xy, c.Pairs()); err != nil {
		return err
	}
	pair, clearance := 0, c.limits.Clearance
	for t := range c.turbines {
		for other := t + 1; other < len(clearance); other++ {
			var position []float64
			if other < c.turbines {
				position = xy[2*other:]
			} else {
				position = c.limits.Others[2*(other-c.turbines):]
			}
			dx, dy := xy[2*t]-position[0], xy[2*t+1]-position[1]
			distance := math.Hypot(dx, dy)
			dst[pair] = distance - max(clearance[t], clearance[other])
			if distance == 0 {
				dx, distance = 1, 1
			}
			if jac != nil {
				row := jac[pair*len(xy):][:len(xy)]
				if row[2*t], row[2*t+1] = dx/distance, dy/distance; other < c.turbines {
					row[2*other], row[2*other+1] = -dx/distance, -dy/distance
				}
			}
			pair++
		}
	}
	return nil
}

// check returns an error for a slice of the wrong length, and clears the Jacobian.
func (c *Constraints) check(dst, jac, xy []float64, values int) error {
	err := cmp.Or(checkLength("the layout", xy, 2*c.turbines), checkLength("the margins", dst, values))
	if jac != nil {
		err = cmp.Or(err, checkLength("the Jacobian", jac, values*len(xy)))
	}
	if err == nil && !numeric.AllFinite(xy...) {
		err = errors.New("the layout has a coordinate that is not a finite number")
	}
	clear(jac)
	return err
}
