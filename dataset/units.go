package dataset

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
)

func isIntensity(q features.Quantity) bool { return q == features.TI || q == features.IRef }

// Limits that separate turbulence intensities in percent from fractions. They were chosen by trial.
const (
	maxTypicalBareFraction = 1   // without a unit, a larger median means percent
	maxBareFraction        = 3   // without a unit, a larger value among fractions means a mix of both
	maxTypicalFraction     = 1.5 // under [-], a larger median is an error
	minLargestPercent      = 0.7 // under [%], a smaller maximum is an error
)

// unitOf returns the unit of one part of a column. For a turbulence intensity,
// the unit must fit the size of the values, since a mistake costs a factor of 100.
func (l *loader) unitOf(c *column, f field, q features.Quantity, values []float64) (string, error) {
	header := f.Columns[f.index]
	header.Unit = cmp.Or(unitIn(header, q), l.speedUnitAbove(f, q))
	stated := c.stated.Unit
	// A stated unit is that of the first file. A later one with another header keeps its own.
	if stated != "" && (header.Unit == "" || header.Unit == cmp.Or(c.Unit, c.unitInName)) {
		if factor, _ := features.Convert("%", stated); header.Fractions && factor == 1 {
			for i, v := range values {
				values[i] = round15(100 * v)
			}
		}
		return stated, nil
	}
	if c.standIns != nil {
		values = c.standIns
	}
	finite := numeric.WithoutNaN(values)
	if !isIntensity(q) || header.Fractions || len(finite) == 0 {
		return header.Unit, nil
	}
	typical := numeric.Median(finite)
	largest := slices.Max(finite)
	factor, _ := features.Convert(header.Unit, "-")
	where := f.Name() + ": column " + header.Name
	switch {
	case header.Unit == "" && typical > maxTypicalBareFraction:
		l.notef("%s has no unit, and by its size is read as percent", where)
		return "%", nil
	case header.Unit == "" && largest > maxBareFraction:
		return "", fmt.Errorf("%s is typically %.3g but reaches %.3g, as if it mixed fractions and percent: "+
			"use one of them, and name the column %q or %q",
			where, typical, largest, header.Name+" [-]", header.Name+" [%]")
	case factor == 1 && typical > maxTypicalFraction:
		return "", fmt.Errorf("%s has the unit of a fraction but is typically %.3g: if that is percent, "+
			"name the column %q", where, typical, header.Name+" [%]")
	case factor == 0.01 && largest > 0 && largest < minLargestPercent:
		return "", fmt.Errorf("%s has the unit percent but never exceeds %.3g: if those are fractions, "+
			"name the column %q, or give its unit in train.yaml",
			where, largest, header.Name+" [-]")
	}
	return header.Unit, nil
}

// speedUnitAbove returns the unit of speed that the lines above the header give a column that states none, or "".
func (l *loader) speedUnitAbove(f field, q features.Quantity) string {
	if q.Unit() != "m/s" || unitIn(f.Columns[f.index], q) != "" {
		return ""
	}
	unit, line, isStated := f.SpeedUnitAbove()
	switch {
	case isStated:
		l.notef("%s: %s is in %s, by the line %q", f.Name(), f.name(), unit, line)
		return unit
	case line != "":
		l.warnf("%s: %s states no unit and is taken as m/s, but a line above the header reads %q", f.Name(), f.name(),
			line)
	}
	return ""
}

// plausible bounds the typical value of a quantity, in its site unit, very widely.
var plausible = map[features.Quantity][2]float64{
	features.WindSpeed:   {1, 70},
	features.Sigma:       {0.02, 15},
	features.IRef:        {0.02, 0.4},
	features.Shear:       {-1, 1.5},
	features.AirDensity:  {0.6, 1.7},
	features.InflowAngle: {-45, 45},
	features.WaveHeight:  {0, 25},
	features.WavePeriod:  {0, 40},
	features.Spacing:     {1, 50},
}

// checkMagnitude warns about an input whose values do not suit its quantity.
func (l *loader) checkMagnitude(in features.Input, values []float64, guessed bool) {
	factor, err := in.Factor()
	if err != nil {
		l.warnf("%v; no site can supply it until its unit is one of %s", err, in.Quantity)
		return
	}
	bounds, known := plausible[in.Quantity]
	if typical := factor * numeric.Median(values); known && (typical < bounds[0] || typical > bounds[1]) {
		l.warnf("%s is taken as %s [%s], but is typically %.3g: state its unit or its quantity in train.yaml",
			in.Name, in.Quantity, cmp.Or(in.Unit, in.Quantity.Unit()), numeric.Median(values))
	}
	classes := []float64{0.12, 0.14, 0.16, 0.18} // I_ref of the IEC classes C, B, A and A+
	isOther := func(v float64) bool { return !slices.Contains(classes, round15(v*factor)) }
	if in.Quantity == features.TI && guessed && !slices.ContainsFunc(values, isOther) {
		l.warnf("%s is taken as the intensity at each speed, but holds only the IEC reference intensities: "+
			"if it is I_ref, give it the quantity iref in train.yaml", in.Name)
	}
}

// round15 rounds to 15 significant digits, which removes the rounding error of a conversion.
func round15(v float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', 14, 64), 64)
	return rounded
}
