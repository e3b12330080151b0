package mast

import (
	"cmp"
	"math"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/plant"
)

// addDensity gives the climate the mean density of dry air at its height,
// if temperature and pressure were measured.
func (r *reader) addDensity(c *plant.Climate) error {
	thermometers, barometers := r.withRole(temperature), r.withRole(pressure)
	if len(thermometers) == 0 || len(barometers) == 0 {
		return nil
	}
	thermometer, barometer := thermometers[0], barometers[0]
	if !r.Numeric(thermometer.column) || !r.Numeric(barometer.column) {
		return nil
	}
	temperatures, errT := r.Numbers(thermometer.column)
	pressures, errP := r.Numbers(barometer.column)
	if err := cmp.Or(errT, errP); err != nil {
		return err
	}
	// Loggers label these units loosely, but hPa, kPa and Pa, or kelvin and Celsius, lie far apart.
	const typicalPascal, leastKelvin = 9e4, 200
	toPascal := math.Pow(10, math.Round(math.Log10(typicalPascal/numeric.Median(pressures))))
	toKelvin := func(t float64) float64 { return t + 273.15 }
	if unit := r.Columns[thermometer.column].Unit; numeric.Median(temperatures) > leastKelvin {
		toKelvin = func(t float64) float64 { return t }
	} else if strings.HasSuffix(unit, "F") || strings.EqualFold(unit, "fahrenheit") {
		toKelvin = func(t float64) float64 { return (t + 459.67) / 1.8 }
	}
	const (
		gasConstant = 287.05  // J/(kg K), of dry air
		gravity     = 9.80665 // m/s2
		lapseRate   = 0.0065  // K/m, of the standard atmosphere
	)
	var sum, n float64
	for i, t := range temperatures {
		kelvin, pascal := toKelvin(t), toPascal*pressures[i]
		// Values outside any weather on earth are faulty readings.
		if kelvin > 210 && kelvin < 335 && pascal > 5e4 && pascal < 1.1e5 {
			pascal *= math.Exp(-gravity * (c.Height - barometer.height) / (gasConstant * kelvin))
			sum += pascal / (gasConstant * (kelvin - lapseRate*(c.Height-thermometer.height)))
			n++
		}
	}
	if 2*n > float64(len(temperatures)) {
		c.Conditions[string(features.AirDensity)] = plant.Constant(sum / n)
		r.log.Assume("The air density at hub height is %.3f kg/m3, from %s and %s.",
			sum/n, r.Columns[thermometer.column].Name, r.Columns[barometer.column].Name)
	}
	return nil
}
