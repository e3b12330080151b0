package exchange

import (
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/plant"
)

// setBySector gives a climate its shear or its inflow angle. An empty sector takes
// the value for all directions, or else the mean of the other sectors.
func (b *builder) setBySector(l *location, c *plant.Climate, q features.Quantity, p profile) {
	field := plant.Field{Direction: p.directions, Value: slices.Concat(p.sectors...)}
	known := numeric.WithoutNaN(field.Value)
	switch {
	case !p.hasData() && p.all != nil:
		field = plant.Constant(p.all[0])
	case !p.hasData():
		return
	case len(known) < len(field.Value):
		fill, from := numeric.Sum(known)/float64(len(known)), "the mean of the others"
		if p.all != nil && p.all[0] != 0 { // a formula gives 0 for an empty cell
			fill, from = p.all[0], "the value for all directions"
		}
		for s, v := range field.Value {
			if math.IsNaN(v) {
				field.Value[s] = fill
			}
		}
		field.Source = plant.Source{Origin: plant.Derived, Note: "its empty sectors take " + from}
		b.caveatAbout(l, "at %s the form's "+string(q)+" is empty in some sectors, which take "+from+": fill them in")
	}
	c.Conditions[string(q)] = field
}

// weibullSector returns one sector of a location's Weibull distributions. Only one without wind may be empty.
func (l *location) weibullSector(s int, direction float64) (plant.Sector, error) {
	frequency, a, k := l.share.sectors[s][0], l.scale.sectors[s][0], l.shape.sectors[s][0]
	switch {
	case frequency == 0 || math.IsNaN(frequency) && !(a > 0):
		return plant.Sector{Direction: direction}, nil
	case math.IsNaN(frequency + a + k):
		return plant.Sector{}, fmt.Errorf("the Weibull frequency, scale or shape of the sector at %g° is empty: "+
			"fill it in", direction)
	}
	return plant.Sector{Direction: direction, Frequency: frequency, A: a, K: k}, nil
}

// warnOfEmptyTurbulence names a location whose table of turbulence lacks a whole sector that has wind.
func (b *builder) warnOfEmptyTurbulence(l *location, rose []plant.Sector) {
	for _, p := range []profile{l.ti, l.tiStd} {
		for s, row := range p.sectors {
			hasWind := len(rose) != len(p.sectors) || rose[s].Frequency > 0
			if slices.Max(row) == 0 && hasWind && p.hasData() {
				b.caveatAbout(l, "at %s the form's mean TI or SD of TI is empty in a whole sector, "+
					"which takes that for all directions: fill it in")
			}
		}
	}
}

// warnOfBlanks names the turbines that lack what the form gives for others.
func (b *builder) warnOfBlanks() {
	condition := func(key features.Quantity) func(plant.Turbine) bool {
		return func(t plant.Turbine) bool { return t.Climate != nil && !t.Climate.Conditions[string(key)].IsZero() }
	}
	for _, part := range []struct {
		name, blank string
		has         func(plant.Turbine) bool
	}{
		{"rotor diameter", "", func(t plant.Turbine) bool { return b.Types[t.Type].Diameter > 0 }},
		{"hub height", "", func(t plant.Turbine) bool { return b.Types[t.Type].HubHeight > 0 }},
		{"air density", "", condition(features.AirDensity)},
		{"shear", "", condition(features.Shear)},
		{"inflow angle", "", condition(features.InflowAngle)},
		{"V50", "", func(t plant.Turbine) bool { return t.Climate != nil && t.Climate.V50 > 0 }},
		{"CcT", plant.BlankCCT, func(t plant.Turbine) bool { return b.hasCCT[t.Name] }},
	} {
		if !slices.ContainsFunc(b.Turbines, part.has) {
			continue
		}
		for i, t := range b.Turbines {
			if part.has(t) {
				continue
			}
			b.caveatAbout(b.form.turbines[i], "the form gives the "+part.name+" of other turbines, "+
				"and not that of %s, where the site's value or the default is used: fill it in")
			if part.blank != "" {
				b.Turbines[i].Blank = append(t.Blank, part.blank)
			}
		}
	}
}
