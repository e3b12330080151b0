package site

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/site/plant"
)

const (
	// closeSpacing, in rotor diameters, is where Frandsen's wake stops being trustworthy.
	closeSpacing = 3
	// sameSpot is the distance in metres below which two turbines coincide.
	sameSpot = 0.01
)

// Grid returns rows × columns turbines, dx metres apart along a row and dy
// between rows. Rows run east and follow each other to the north, until the
// grid is turned clockwise about its first turbine by rotation degrees.
func Grid(rows, columns int, dx, dy, rotation float64) []plant.Turbine {
	sin, cos := math.Sincos(rotation / degrees)
	var turbines []plant.Turbine
	for row := range rows {
		for column := range columns {
			x, y := float64(column)*dx, float64(row)*dy
			turbines = append(turbines, plant.Turbine{Name: fmt.Sprintf("T%d", len(turbines)+1), X: x*cos + y*sin, Y: y*cos - x*sin})
		}
	}
	return turbines
}

// SetLayout moves the turbines to xy, which holds each one's x and y in turn, in metres.
func (s *Site) SetLayout(xy []float64) error {
	if len(xy) != 2*len(s.Turbines) {
		return fmt.Errorf("the layout has length %d, and the site's %d turbines need %d", len(xy), len(s.Turbines), 2*len(s.Turbines))
	}
	s.InDiameters, s.Geographic = false, false
	for t := range s.Turbines {
		s.Turbines[t].X, s.Turbines[t].Y = xy[2*t], xy[2*t+1]
	}
	return nil
}

// checkLayout brings the positions to metres, and looks for what is commonly wrong with them.
func (p *plan) checkLayout() error {
	named := map[string]bool{}
	for _, t := range p.turbines {
		if named[t.Name] {
			return fmt.Errorf("two turbines are named %s: give each its own name", t.Name)
		}
		if named[t.Name] = true; !(math.Abs(t.X) < 1e9 && math.Abs(t.Y) < 1e9) {
			return fmt.Errorf("turbine %s: (%g, %g) is no position", t.Name, t.X, t.Y)
		}
		if p.wakes && t.setting.machine.Diameter == 0 {
			return fmt.Errorf("wakes need the rotor diameter, which %s does not state: give turbine: {diameter: ...}", t.setting.machine.production.name)
		}
	}
	if p.site.InDiameters {
		if err := p.scaleGrid(); err != nil {
			return err
		}
	}
	if err := p.checkSwapped(); err != nil {
		return err
	}
	if p.site.Geographic {
		project(p.xy)
		p.assume("Longitude and latitude are projected to metres about the centre of the layout.")
	}
	return p.checkSpacing()
}

// scaleGrid takes a grid that was given in rotor diameters to metres. That
// waits until now, since another model may bring another diameter.
func (p *plan) scaleGrid() error {
	if p.diameters[0] == 0 {
		return errors.New("a grid spaced in rotor diameters needs the diameter: give turbine: {diameter: ...}")
	}
	for i := range p.xy {
		p.xy[i] *= p.diameters[0]
	}
	return nil
}

func (p *plan) checkSwapped() error {
	var xs, ys []float64
	for _, t := range p.turbines {
		if p.site.Geographic && (math.Abs(t.Y) > 90 || math.Abs(t.X) > 360) {
			if math.Abs(t.X) <= 90 && math.Abs(t.Y) <= 360 {
				return fmt.Errorf("turbine %s has the latitude %g: longitude and latitude look swapped", t.Name, t.Y)
			}
			return fmt.Errorf("turbine %s: (%g, %g) is no longitude and latitude in degrees: give metres as x and y", t.Name, t.X, t.Y)
		}
		xs, ys = append(xs, t.X), append(ys, t.Y)
	}
	slices.Sort(xs)
	slices.Sort(ys)
	far := 100e3
	if p.site.Geographic {
		far = 1
	}
	// The middle turbine by x gives a centre even where half of them are swapped.
	middle := p.turbines[slices.IndexFunc(p.turbines, func(t placed) bool { return t.X == xs[(len(xs)-1)/2] })]
	for _, t := range p.turbines {
		if away := math.Hypot(t.X-middle.X, t.Y-middle.Y); away > far && math.Hypot(t.Y-middle.X, t.X-middle.Y) < min(far, away/50) &&
			math.Abs(middle.X-middle.Y) > far && math.Min(math.Abs(middle.X), math.Abs(middle.Y)) > far/2 {
			return fmt.Errorf("turbine %s at (%.9g, %.9g) lies far from %s at (%.9g, %.9g), but close once its coordinates are swapped: check x against y in both",
				t.Name, t.X, t.Y, middle.Name, middle.X, middle.Y)
		}
	}
	if !p.site.Geographic && xs[0] > 1e6 && xs[len(xs)-1] < 1e7 && ys[0] > 1e5 && ys[len(ys)-1] < 9e5 {
		p.caveat("x (%.0f) looks like a UTM northing and y (%.0f) like an easting: if the coordinates are swapped, the layout is mirrored against the wind rose", xs[0], ys[0])
	}
	span := math.Hypot(xs[len(xs)-1]-xs[0], ys[len(ys)-1]-ys[0])
	if !p.site.Geographic && !p.site.InDiameters && span > 0 && span < 2 && math.Max(math.Abs(xs[0]), math.Abs(ys[0])) > 2 && math.Abs(xs[0]) <= 360 && math.Abs(ys[0]) <= 360 {
		return fmt.Errorf("the whole layout spans %.2g m, so x and y look like degrees: give them as longitude and latitude", span)
	}
	return nil
}

func (p *plan) checkSpacing() error {
	if len(p.turbines) < 2 {
		return nil
	}
	var crowded int
	var least float64
	var pair [2]string
	for i, t := range p.turbines {
		other, distance := nearest(i, p.xy)
		if distance < sameSpot {
			return fmt.Errorf("turbines %s and %s are coincident: both stand at the same spot, (%.9g, %.9g)", t.Name, p.turbines[other].Name, t.X, t.Y)
		}
		if spacing := distance / p.diameters[other]; spacing*reachSlack < closeSpacing {
			if crowded++; crowded == 1 || spacing < least {
				least, pair = spacing, [2]string{t.Name, p.turbines[other].Name}
			}
		}
	}
	if crowded > 0 {
		hint := "the wake model is doubtful so close"
		if least < 1 {
			hint = "their rotors would collide, so check that the positions are in metres"
		}
		p.caveat("close spacing: %d of %d turbines have a neighbour within %d D, and %s and %s are %.2f D apart; %s", crowded, len(p.turbines), closeSpacing, pair[0], pair[1], least, hint)
	}
	return nil
}
