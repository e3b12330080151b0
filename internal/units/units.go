// Package units converts between units, and reads and writes a column header with its unit.
package units

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// Foot is the international foot in metres.
const Foot = 0.3048

const knot = 1852.0 / 3600 // m/s

// spellings lists each unit's spellings, in lower case and without punctuation. Its size is relative
// to the first unit of its kind. The prefix m of mw, mn and the like is always mega.
var spellings = []struct {
	kind  string
	size  float64
	names string
}{
	{"ratio", 1, "- 1 fraction frac pu none unitless"},
	{"ratio", 0.01, "% percent pct"},
	{"speed", 1, "m/s ms1 m/sec mps meters/second metres/second meter/second metre/second meters/sec"},
	{"speed", 1 / 3.6, "km/h km/hr km/hour kph kmh kmph kmhr kilometers/hour kilometres/hour"},
	{"speed", knot, "kt kts knot knots knoten"},
	{"speed", 0.44704, "mph mi/h mi/hr miles/hour miles/hr"},
	{"speed", Foot, "ft/s ft/sec fps feet/second"},
	{"speed", 0.01, "cm/s cm/sec"},
	{"length", 1, "m meter meters metre metres"},
	{"length", 1e-3, "mm"},
	{"length", 1e-2, "cm"},
	{"length", 1e3, "km"},
	{"length", Foot, "ft feet"},
	{"diameters", 1, "d rd diameters"},
	{"angle", 1, "deg ° º degree degrees"},
	{"angle", 180 / math.Pi, "rad radian radians"},
	{"time", 1, "s sec second seconds"},
	{"time", 1e-3, "ms"},
	{"time", 60, "min minutes"},
	{"time", 3600, "h hr hours"},
	{"frequency", 1, "hz 1/s"},
	{"frequency", 1 / (2 * math.Pi), "rad/s"},
	{"frequency", 1.0 / 60, "rpm"},
	{"density", 1, "kg/m3 kgm3"},
	{"power", 1, "w"},
	{"power", 1e3, "kw"},
	{"power", 1e6, "mw"},
	{"energy", 1, "wh"},
	{"energy", 1e3, "kwh"},
	{"energy", 1e6, "mwh"},
	{"energy", 1e9, "gwh"},
	{"force", 1, "n"},
	{"force", 1e3, "kn"},
	{"force", 1e6, "mn"},
	{"moment", 1, "nm"},
	{"moment", 1e3, "knm"},
	{"moment", 1e6, "mnm"},
	{"moment", 1e9, "gnm"},
	{"stress", 1, "pa n/m2"},
	{"stress", 1e2, "hpa mbar mb"},
	{"stress", 1e3, "kpa"},
	{"stress", 1e6, "mpa n/mm2"},
	{"stress", 1e9, "gpa"},
	{"mass", 1, "kg"},
	{"mass", 1e3, "t tonnes"},
	{"acceleration", 1, "m/s2"},
	{"temperature", 1, "°c degc ºc"},
}

var punctuation = strings.NewReplacer(
	" ", "", "-", "", "·", "", "⋅", "", "*", "", ".", "", "^", "", "_", "", "⁻", "", // removed
	"¹", "1", "²", "2", "³", "3",
)

// lookUp returns the kind and size of a unit, or "" and 0 if it is unknown.
func lookUp(unit string) (kind string, size float64) {
	key := strings.ToLower(punctuation.Replace(unit))
	if key == "" && unit != "" || key == "–" {
		key = "-"
	}
	for _, entry := range spellings {
		if strings.Contains(entry.names, key) && slices.Contains(strings.Fields(entry.names), key) {
			return entry.kind, entry.size
		}
	}
	return "", 0
}

// asSpeed returns the size in m/s of a spelling that is a speed only where one is expected, or 0.
func asSpeed(unit string) float64 {
	switch {
	case strings.EqualFold(unit, "kn") && unit != "kN":
		return knot
	case strings.EqualFold(unit, "ms") || strings.EqualFold(unit, "msec"):
		return 1
	}
	return 0
}

// Known reports whether Convert knows the unit.
func Known(unit string) bool {
	kind, _ := lookUp(unit)
	return kind != ""
}

// Convert returns the factor that takes a value from one unit to another: 1000
// from "MNm" to "kN-m". A unit that is not known converts only to itself.
func Convert(from, to string) (float64, error) {
	fromKind, fromSize := lookUp(from)
	toKind, toSize := lookUp(to)
	if size := asSpeed(from); size > 0 && toKind == "speed" {
		fromKind, fromSize = toKind, size
	} else if size := asSpeed(to); size > 0 && fromKind == "speed" {
		toKind, toSize = fromKind, size
	}
	switch {
	case fromKind != "" && fromKind == toKind:
		return fromSize / toSize, nil
	case strings.EqualFold(punctuation.Replace(from), punctuation.Replace(to)):
		return 1, nil
	}
	return 0, fmt.Errorf("cannot convert [%s] to [%s]", from, to)
}

// Measures reports whether a unit converts to one of the examples.
func Measures(unit string, examples ...string) bool {
	return unit != "" && slices.ContainsFunc(examples, func(example string) bool {
		_, err := Convert(unit, example)
		return err == nil
	})
}

// IsOne reports whether the unit is that of a pure number, such as "-".
func IsOne(unit string) bool {
	kind, size := lookUp(unit)
	return kind == "ratio" && size == 1
}
