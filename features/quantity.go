package features

import (
	"fmt"
	"strings"
)

// A Quantity is the physical meaning of a column. A site describes its climate in quantities, so one site works with
// models whose columns have different names and units. A column that is known only by its name has the empty Quantity.
type Quantity string

// The quantities, each with the unit that sites use for it. [Quantity.Sign] gives their signs.
const (
	WindSpeed        Quantity = "wind_speed"        // m/s, ten-minute mean at hub height
	TI               Quantity = "ti"                // fraction, sigma / U
	Sigma            Quantity = "sigma"             // m/s, standard deviation of the wind speed
	IRef             Quantity = "iref"              // fraction, IEC reference intensity
	Shear            Quantity = "shear"             // power-law exponent
	Veer             Quantity = "veer"              // degrees
	AirDensity       Quantity = "air_density"       // kg/m3
	InflowAngle      Quantity = "inflow_angle"      // degrees
	YawError         Quantity = "yaw_error"         // degrees
	MannLength       Quantity = "mann_length"       // m
	MannGamma        Quantity = "mann_gamma"        // no unit
	WaveHeight       Quantity = "wave_height"       // m, significant
	WavePeriod       Quantity = "wave_period"       // s, spectral peak
	WaveMisalignment Quantity = "wave_misalignment" // degrees between wind and waves
	WaterDepth       Quantity = "water_depth"       // m
	NaturalFrequency Quantity = "natural_frequency" // Hz, first of the support structure
	Spacing          Quantity = "spacing"           // rotor diameters
	WakeDirection    Quantity = "wake_direction"    // degrees between the wind and the line to the neighbour
	TurbulenceModel  Quantity = "turbulence_model"  // category: the 90 % value, or the distribution
	Power            Quantity = "power"             // W, electrical
	Thrust           Quantity = "thrust"            // N, on the rotor
)

// Quantities lists every quantity.
func Quantities() []Quantity {
	all := make([]Quantity, len(spellings))
	for i, entry := range spellings {
		all[i] = entry.quantity
	}
	return all
}

// ParseQuantity returns the quantity of that name, in any letter case and
// with any punctuation between its words.
func ParseQuantity(name string) (Quantity, error) {
	var names []string
	for _, q := range Quantities() {
		if normalize(name) == normalize(string(q)) {
			return q, nil
		}
		names = append(names, string(q))
	}
	return "", fmt.Errorf("unknown quantity %q: use one of %s", name, strings.Join(names, ", "))
}

// Unit returns the unit in which sites state the quantity: "-" for a pure
// number, and "" for a category or the empty Quantity.
func (q Quantity) Unit() string {
	switch q {
	case WindSpeed, Sigma:
		return "m/s"
	case TI, IRef, Shear, MannGamma:
		return "-"
	case Veer, InflowAngle, YawError, WaveMisalignment, WakeDirection:
		return "deg"
	case AirDensity:
		return "kg/m3"
	case MannLength, WaveHeight, WaterDepth:
		return "m"
	case WavePeriod:
		return "s"
	case NaturalFrequency:
		return "Hz"
	case Spacing:
		return "D"
	case Power:
		return "W"
	case Thrust:
		return "N"
	}
	return ""
}
