package windio

import (
	"cmp"
	"fmt"
	"math"
	"path/filepath"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/climate"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

const wattsPerMW = 1e6

// readPower returns a turbine's power curve, in any of windIO's three forms. Only net energy needs it,
// so its keys stay among the unused ones, and a fault in it is kept for then.
func readPower(performance *section, diameter float64) (curve plant.PowerCurve) {
	if !performance.Exists() {
		return curve
	}
	r := &powerReader{section: performance, file: &plant.PowerFile{Name: filepath.Base(performance.File())}}
	switch {
	case r.has("power_curve"):
		curve.Speed, curve.Value = r.table("power_curve", "power_wind_speeds", "power_values")
		numeric.Scale(curve.Value, 1/wattsPerMW)
	case r.has("Cp_curve"):
		curve.Speed, curve.Value = r.table("Cp_curve", "Cp_wind_speeds", "Cp_values")
		efficiency := r.number("generator_efficiency", 1)
		rated := r.number("rated_power", math.Inf(1))
		for i, speed := range curve.Speed {
			inWind := climate.StandardDensity / 2 * math.Pi / 4 * diameter * diameter * speed * speed * speed
			curve.Value[i] = min(efficiency*curve.Value[i]*inWind, rated) / wattsPerMW
		}
		r.file.Note = fmt.Sprintf("from its Cp_curve at %g kg/m3, with a generator efficiency of %g",
			climate.StandardDensity, efficiency)
	case r.has("rated_power") && r.has("rated_wind_speed"):
		curve.Rated, curve.RatedSpeed = r.number("rated_power", 0)/wattsPerMW, r.number("rated_wind_speed", 0)
		r.file.Note = "cubic from cut-in to the rated speed"
	default:
		return curve
	}
	if r.err != nil {
		r.file.Fault = r.err.Error()
	}
	curve.File = r.file
	return curve
}

// A powerReader reads keys without counting them as read, and keeps the first error.
type powerReader struct {
	*section
	file *plant.PowerFile
	err  error
}

func (r *powerReader) use(key string) string {
	own := r.spelling(key)
	r.file.Keys = append(r.file.Keys, r.name(own))
	return own
}

func (r *powerReader) number(key string, absent float64) float64 {
	if r.has(key) {
		r.err = cmp.Or(r.err, r.Decode(&absent, r.use(key)))
	}
	return absent
}

func (r *powerReader) table(key, speedsKey, valuesKey string) (speeds, values []float64) {
	tree, err := r.Get(r.use(key))
	if err == nil && tree.Exists() {
		err = cmp.Or(tree.Decode(&speeds, speedsKey), tree.Decode(&values, valuesKey))
	}
	table, errTable := windstat.Curve(speeds, values)
	if err = cmp.Or(err, errTable); err != nil {
		r.err = fmt.Errorf("%s needs %s and %s: %w", key, speedsKey, valuesKey, err)
	}
	return table.Speed, table.Value
}
