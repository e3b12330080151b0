package features_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/load-response/lrm/features"
)

func TestHeaders(t *testing.T) {
	for _, c := range []struct {
		header, name, unit string
		quantity           features.Quantity
	}{
		{"U [m/s]", "U", "m/s", features.WindSpeed},
		{" wind_speed(km/h) ", "wind_speed", "km/h", features.WindSpeed},
		{"TI %", "TI", "%", features.TI},
		{"Ref. TI [%]", "Ref. TI", "%", features.IRef},
		{"Wind Shear Exp. [-]", "Wind Shear Exp.", "-", features.Shear},
		{"Turbulence [m/s]", "Turbulence", "m/s", features.Sigma},
		{"TI Model [-]", "TI Model", "-", features.TurbulenceModel},
		{"Turbulence Model [-]", "Turbulence Model", "-", ""},
		{"Spacing [-]", "Spacing", "-", features.Spacing},
		{"Spacing [m]", "Spacing", "m", ""},
		{"Sigma [MPa]", "Sigma", "MPa", ""},
		{"Moment (flap)", "Moment (flap)", "", ""},
		{"[m]", "[m]", "", ""},
		{"", "", "", ""},
	} {
		name, unit := features.SplitHeader(c.header)
		if q := features.Guess(name, unit); name != c.name || unit != c.unit || q != c.quantity {
			t.Errorf("%q is %q in %q as %q", c.header, name, unit, q)
		}
	}
}

func TestEveryQuantityIsKnownByItsNameAndUnit(t *testing.T) {
	for _, q := range features.Quantities() {
		parsed, err := features.ParseQuantity(string(q))
		factor, errUnit := features.Input{Unit: q.Unit(), Quantity: q}.Factor()
		if parsed != q || err != nil || factor != 1 || errUnit != nil {
			t.Errorf("%s: parsed as %q (%v), factor %g (%v)", q, parsed, err, factor, errUnit)
		}
	}
}

func TestConvert(t *testing.T) {
	for _, c := range []struct {
		from, to string
		factor   float64
	}{
		{"MNm", "kN-m", 1000}, {"kN·m", "N m", 1000}, {"%", "-", 0.01}, {"rad", "°", 57.29577951308232},
		{"knots", "km/h", 1.852}, {"kg/m³", "kg/m^3", 1}, {"m s-1", "m/sec", 1}, {"µε", "µε", 1},
		{"kN", "kNm", 0}, {"m", "", 0}, {"furlong", "m", 0},
	} {
		if factor, err := features.Convert(c.from, c.to); math.Abs(factor-c.factor) > 1e-12 ||
			(err != nil) != (c.factor == 0) {
			t.Errorf("%s to %s: %g, %v", c.from, c.to, factor, err)
		}
	}
	if _, err := (features.Output{Name: "P", Quantity: features.Power}).Factor(); err == nil {
		t.Error("a power without a unit passes for watts")
	}
}

func ExampleGuess() {
	name, unit := features.SplitHeader("Ref. TI [%]")
	in := features.Input{Name: name, Unit: unit, Quantity: features.Guess(name, unit)}
	factor, _ := in.Factor()
	fmt.Println(in.Quantity, 14*factor)
	// Output: iref 0.14
}
