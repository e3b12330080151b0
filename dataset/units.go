package dataset

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
)

func isIntensity(q features.Quantity) bool { return q == features.TI || q == features.IRef }

// unitOf returns the unit of one part of a column. That of a turbulence
// intensity must fit its size, since a mistake there is a factor of 100.
func (s *stack) unitOf(c *column, f field, q features.Quantity, values []float64) (string, error) {
	header := f.Columns[f.index]
	stated := c.stated.Unit
	// A stated unit is that of the first file. A later one with another header keeps its own.
	if stated != "" && (header.Unit == "" || header.Unit == c.Unit) {
		if factor, _ := features.Convert("%", stated); header.Fractions && factor == 1 {
			for i, v := range values {
				values[i] = round15(100 * v)
			}
		}
		return stated, nil
	}
	finite := present(values)
	if !isIntensity(q) || header.Fractions || len(finite) == 0 {
		return header.Unit, nil
	}
	typical, largest := numeric.Median(finite), slices.Max(finite)
	factor, _ := features.Convert(header.Unit, "-")
	where := f.Name() + ": column " + header.Name
	switch {
	case header.Unit == "" && typical > 1:
		s.notef("%s has no unit, and by its size is read as percent", where)
		return "%", nil
	case header.Unit == "" && largest > 3:
		return "", fmt.Errorf("%s is typically %.3g but reaches %.3g, as if it mixed fractions and percent: use one, and head it %q or %q",
			where, typical, largest, header.Name+" [-]", header.Name+" [%]")
	case factor == 1 && typical > 1.5:
		return "", fmt.Errorf("%s is headed as a fraction but is typically %.3g: if that is percent, head it %q", where, typical, header.Name+" [%]")
	case factor == 0.01 && largest > 0 && largest < 0.7:
		return "", fmt.Errorf("%s is headed as percent but never exceeds %.3g: if those are fractions, head it %q, or give its unit in train.yaml",
			where, largest, header.Name+" [-]")
	}
	return header.Unit, nil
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

// checkSize warns of an input whose values do not suit its quantity.
func (s *stack) checkSize(in features.Input, values []float64, guessed bool) {
	factor, err := in.Factor()
	if err != nil {
		s.warnf("%v; no site can supply it until its unit is one of %s", err, in.Quantity)
		return
	}
	bounds, known := plausible[in.Quantity]
	if typical := factor * numeric.Median(values); known && (typical < bounds[0] || typical > bounds[1]) {
		s.warnf("%s is taken as %s [%s], but is typically %.3g: state its unit or its quantity in train.yaml",
			in.Name, in.Quantity, cmp.Or(in.Unit, in.Quantity.Unit()), numeric.Median(values))
	}
	isClass := func(v float64) bool { return slices.Contains([]float64{0.12, 0.14, 0.16, 0.18}, round15(v*factor)) }
	if in.Quantity == features.TI && guessed && !slices.ContainsFunc(values, func(v float64) bool { return !isClass(v) }) {
		s.warnf("%s is taken as the intensity at each speed, but holds only the IEC reference intensities: if it is I_ref, give it the quantity iref in train.yaml", in.Name)
	}
}

// present returns the values that are not NaN.
func present(values []float64) []float64 {
	return slices.DeleteFunc(slices.Clone(values), math.IsNaN)
}

func round15(v float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'e', 14, 64), 64)
	return rounded
}
