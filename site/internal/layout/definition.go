package layout

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/site/internal/climate"
)

// A definition is what a PROJ string or well-known text says of a projection. Angles are in degrees.
type definition struct {
	kind kind
	// spherical is true if the formulas are those for a sphere.
	spherical bool
	// The false origin is in metres.
	radius, scale, meridian, falseEasting, falseNorthing, unit float64
	parallels                                                  [2]float64
}

const (
	// wideCone is the distance between a cone's standard parallels, in degrees, at which its scale is off by 0.5 %.
	wideCone = 11.5
	// scaleTolerance is the error of a distance that is left uncorrected. It is our own choice: that of UTM is less.
	scaleTolerance = 0.002
)

func (d definition) system() System {
	s := System{kind: d.kind, unit: d.unit}
	scale := cmp.Or(d.scale, 1)
	switch d.kind {
	case mercator, equirectangular:
		s.projection = projection{meridian: d.meridian, falseEasting: d.falseEasting, falseNorthing: d.falseNorthing}
		s.radius = scale * cmp.Or(d.radius, earthRadius)
		sin, cos := math.Sincos(d.parallels[0] / climate.DegreesPerRadian)
		s.narrowing = cos
		if !d.spherical && d.kind == mercator {
			s.eccentricity = math.Sqrt(eccentricitySquared)
			s.narrowing /= math.Sqrt(1 - eccentricitySquared*sin*sin)
		}
		if !(s.radius > 0 && math.Abs(d.parallels[0]) < 90) {
			s.kind = unknown
		}
	case plane:
		zone := (d.meridian + 183) / 6
		switch {
		case scale == utmScale && d.falseEasting == utmEasting && zone == math.Round(zone) &&
			(d.falseNorthing == 0 || d.falseNorthing == utmSouthernNorthing):
			s = utmSystem(int(zone), d.falseNorthing > 0)
			s.unit = d.unit
		case math.Abs(scale-1) > scaleTolerance:
			s.kind = unknown
		case d.parallels[1] != 0 && math.Abs(d.parallels[1]-d.parallels[0]) > wideCone:
			s.kind = continental
		}
	}
	// A smaller or larger globe is a way of changing the unit. Mercator's formulas allow for it.
	const radiusTolerance = 0.01
	if s.kind == plane && d.radius != 0 && math.Abs(d.radius/earthRadius-1) > radiusTolerance {
		s.kind = unknown
	}
	if !(d.unit >= 0) || !numeric.Finite(d.unit+d.radius+scale+d.meridian+d.falseEasting+d.falseNorthing) {
		return System{kind: unknown}
	}
	return s
}

var (
	wktStart  = regexp.MustCompile(`\b(projcr?s|projectedcrs|geogcr?s|geodcrs|local_cs|engcrs)\s*\[`)
	wktEnd    = regexp.MustCompile(`\b(vert_?cr?s|targetcrs)\s*\[`)
	wktMethod = regexp.MustCompile(`\b(?:projection|method)\s*\[\s*"([^"]*)"`)
	wktValue  = regexp.MustCompile(`\b(parameter|(?:length)?unit)\s*\[\s*"([^"]*)"\s*,\s*([-+.\de]+)`)
	wktTurned = regexp.MustCompile(`\baxis\s*\[\s*"[^"]*"\s*,\s*(south|west)`)
	wktPlane  = regexp.MustCompile(`transverse mercator|gauss|oblique mercator|lambert con|albers|cassini|polyconic|` +
		`(oblique|double) stereographic|azimuthal equidistant|new zealand`)
)

// parseWKT reads well-known text of either version, in lower case.
func parseWKT(text string) System {
	if end := wktEnd.FindStringIndex(text); end != nil {
		text = text[:end[0]]
	}
	var d definition
	for _, match := range wktValue.FindAllStringSubmatch(text, -1) {
		name, value := nonWord.ReplaceAllString(match[2], " "), parseFactor(match[3])
		has := func(parts ...string) bool {
			return slices.ContainsFunc(parts, func(part string) bool { return strings.Contains(name, part) })
		}
		switch {
		case match[1] != "parameter":
			// The unit of the axes comes last.
			if !has("degree", "grad", "radian", "unity") {
				d.unit = value
			}
		case has("scale factor"):
			d.scale = value
		case has("central meridian", "longitude of natural origin"):
			d.meridian = value
		case has("false easting"):
			d.falseEasting = value
		case has("false northing"):
			d.falseNorthing = value
		case has("standard parallel 1", "1st standard parallel"):
			d.parallels[0] = value
		case has("standard parallel 2", "2nd standard parallel"):
			d.parallels[1] = value
		}
	}
	d.falseEasting *= cmp.Or(d.unit, 1)
	d.falseNorthing *= cmp.Or(d.unit, 1)
	method := ""
	if match := wktMethod.FindStringSubmatch(text); match != nil {
		method = nonWord.ReplaceAllString(match[1], " ")
	}
	switch start := wktStart.FindStringSubmatch(text); {
	case start == nil || wktTurned.MatchString(text) || strings.Contains(method, "orientated"):
		d.kind = unknown
	case strings.HasPrefix(start[1], "geo"):
		return System{kind: degrees}
	case !strings.HasPrefix(start[1], "proj") || wktPlane.MatchString(method):
		d.kind = plane
	case strings.Contains(method, "mercator"):
		d.kind = mercator
		d.spherical = strings.Contains(method, "sphere") ||
			webMercatorName.MatchString(nonWord.ReplaceAllString(text, " "))
	case strings.Contains(method, "lambert azimuthal"):
		d.kind = continental
	case strings.Contains(method, "equidistant cylindrical") || strings.Contains(method, "equirectangular"):
		d.kind = equirectangular
	default:
		d.kind = unknown
	}
	return d.system()
}
