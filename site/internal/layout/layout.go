// Package layout brings the positions of turbines to metres, and looks for the
// usual mistakes in them: swapped axes, wrong units and turbines too close together.
package layout

import (
	"errors"
	"fmt"
	"math"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/internal/wake"
	"github.com/load-response/lrm/site/plant"
)

// A Unit is what the turbines' X and Y are measured in. Zero is metres.
type Unit struct {
	// Diameters are those of the first turbine's rotor.
	Diameters bool
	// Degrees are longitude and latitude.
	Degrees bool
	// Neighbours is how many of the last turbines are another farm's.
	// They are never in diameters, and do not move the centre of a projection.
	Neighbours int
}

// ToMetres checks the turbines' positions and returns each one's x and y in
// turn, in metres. diameters holds their rotor diameters, or 0 where unknown.
func ToMetres(turbines []plant.Turbine, unit Unit, diameters []float64, log *notes.Log) ([]float64, error) {
	const maxCoordinate = 1e9
	var xy []float64
	named := map[string]bool{}
	for _, t := range turbines {
		if named[t.Name] {
			return nil, fmt.Errorf("two turbines are named %s: give each its own name", t.Name)
		}
		named[t.Name] = true
		if !(math.Abs(t.X) < maxCoordinate && math.Abs(t.Y) < maxCoordinate) {
			return nil, fmt.Errorf("turbine %s: (%g, %g) is not a valid position", t.Name, t.X, t.Y)
		}
		xy = append(xy, t.X, t.Y)
	}
	own := xy[:len(xy)-2*unit.Neighbours]
	if unit.Diameters {
		if diameters[0] == 0 {
			return nil, errors.New("a grid spaced in rotor diameters needs the diameter: give turbine: {diameter: ...}")
		}
		numeric.Scale(own, diameters[0])
	}
	if err := checkAxes(turbines, unit, log); err != nil {
		return nil, err
	}
	if unit.Degrees {
		projectAbout(xy, own)
		log.Assume("Longitude and latitude are projected to metres about the centre of the layout.")
	}
	return xy, checkSpacing(turbines, len(own)/2, wake.Layout{XY: xy, Diameters: diameters}, log)
}

// Grid returns rows × columns turbines, dx apart along a row and dy between
// rows, turned clockwise about the first turbine by rotation degrees.
func Grid(rows, columns int, dx, dy, rotation float64) []plant.Turbine {
	sin, cos := math.Sincos(rotation / climate.DegreesPerRadian)
	var turbines []plant.Turbine
	for row := range rows {
		for column := range columns {
			x, y := float64(column)*dx, float64(row)*dy
			name := DefaultName(len(turbines))
			turbines = append(turbines, plant.Turbine{Name: name, X: x*cos + y*sin, Y: y*cos - x*sin})
		}
	}
	return turbines
}

// DefaultName returns the name of the turbine at an index, for when it has none: T1, T2 and so on.
func DefaultName(index int) string { return fmt.Sprintf("T%d", index+1) }

// checkSpacing looks at the first own turbines.
func checkSpacing(turbines []plant.Turbine, own int, l wake.Layout, log *notes.Log) error {
	const (
		closeSpacing = 3    // rotor diameters; Frandsen's model is unreliable at less
		sameSpot     = 0.01 // metres
	)
	if len(turbines) < 2 {
		return nil
	}
	var crowded int
	var least float64
	var closest string
	for i, t := range turbines[:own] {
		other, distance := l.Nearest(i)
		pair := t.Name + " and " + turbines[other].Name
		if distance < sameSpot {
			return fmt.Errorf("turbines %s are coincident: both stand at the same spot, (%.9g, %.9g)", pair, t.X, t.Y)
		}
		if spacing := distance / l.Diameters[other]; spacing*wake.SpacingTolerance < closeSpacing {
			crowded++
			if crowded == 1 || spacing < least {
				least, closest = spacing, pair
			}
		}
	}
	if crowded == 0 {
		return nil
	}
	hint := "the wake model is unreliable at such a spacing"
	if least < 1 {
		hint = "their rotors would collide, so check that the positions are in metres"
	}
	log.Caveat("close spacing: %d of %d turbines have a neighbour within %d D, and %s are %.2f D apart; %s",
		crowded, own, closeSpacing, closest, least, hint)
	return nil
}
