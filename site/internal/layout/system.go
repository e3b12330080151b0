package layout

import (
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/internal/units"
)

// usFoot is the US survey foot in metres, by its definition.
const usFoot = 1200.0 / 3937

// A kind says how the coordinates of a system relate to distances on the ground.
type kind int

const (
	// unstated is also a datum or a unit alone, which leaves the projection open.
	unstated kind = iota
	unknown
	degrees
	// plane is a local or national grid, whose scale is true to about 0.1 %.
	plane
	// continental is a grid whose scale can be off by a few percent.
	continental
	utm
	mercator
	// equirectangular has longitude and latitude at one fixed scale each.
	equirectangular
)

// A System is a coordinate reference system, as far as distances between turbines depend on it.
// The zero System is one that nobody stated.
type System struct {
	// name is the system as the file writes it.
	name string
	kind kind
	// unit is the length of the coordinates' unit in metres. Zero means that none is stated.
	unit float64
	// datum is true if the text names a datum, as people do for longitude and latitude.
	datum bool
	// noHemisphere is true for a UTM zone that is taken to be northern. bandS is true
	// for a zone with the letter S, which is either the south or a band in the north.
	noHemisphere, bandS bool
	projection
	// centre is known only for a plane that a PROJ string defines.
	centre centre
}

// ParseSystem reads a PROJ string, well-known text, an EPSG code, or a name such as "UTM zone 32N" or "feet".
func ParseSystem(text string) System {
	const longest = 16 << 10 // several times the longest well-known text
	if len(text) > longest {
		return System{name: "one that is too long", kind: unknown}
	}
	text = table.Clean(text)
	var s System
	switch lower := strings.ToLower(text); {
	case table.Missing(text):
		return s
	case wktStart.MatchString(lower):
		s = parseWKT(lower)
	case strings.HasPrefix(lower, "{") && !projStart.MatchString(lower):
		s = parsePROJJSON(lower)
	case projStart.MatchString(lower):
		s = parsePROJ(lower)
	default:
		s = parseName(lower)
	}
	s.name = text
	return s
}

// Stated reports whether the system says anything.
func (s System) Stated() bool { return s.name != "" }

// String returns the system as its file writes it.
func (s System) String() string { return s.name }

// Contradicts reports whether two statements cannot both be true of the same coordinates.
func (s System) Contradicts(other System) bool {
	// A projection without a unit is in metres.
	metres := func(s System) float64 {
		if s.kind > degrees && s.unit == 0 {
			return 1
		}
		return s.unit
	}
	a, b := metres(s), metres(other)
	if a > 0 && b > 0 && math.Abs(a/b-1) > scaleTolerance {
		return true
	}
	return s.kind > unknown && other.kind > unknown && (s.invertible() || other.invertible()) && !s.sameGrid(other)
}

// Known reports whether the system is stated and understood.
func (s System) Known() bool { return s.Stated() && s.kind != unknown }

// InDegrees reports whether the system is one of longitude and latitude.
func (s System) InDegrees() bool { return s.kind == degrees }

// InLargeUnits reports whether the unit is so long that a layout's coordinates could pass for degrees.
func (s System) InLargeUnits() bool { return s.unit > 1 }

// With joins two statements about the same coordinates, such as a column's unit and a title's
// projection. Where both have a unit or a projection, those of s count.
func (s System) With(other System) System {
	if !s.Stated() || !other.Stated() {
		return cmp.Or(s, other)
	}
	joined := s
	lacksZone := s.kind == plane && other.kind == utm
	if s.kind == unstated || lacksZone || s.kind == unknown && s.unit == 0 && other.kind > degrees {
		joined = other
	}
	joined.unit = cmp.Or(s.unit, other.unit)
	joined.datum = s.datum || other.datum
	if joined.kind != unknown && s.name != other.name {
		joined.name = other.name + ", " + s.name
	}
	return joined
}

var (
	epsgCode = regexp.MustCompile(`(?:^|(?:epsg|esri|srid|wkid)(?:[:/][\d.]{0,6}[:/]|\D{0,8}))(\d{4,6})\b`)
	utmZone  = regexp.MustCompile(`\b(?:utm|zone) ?(\d\d?) ?(north|south|[c-x])?\b`)
	nonWord  = regexp.MustCompile(`[^\p{L}\d°]+`)

	webMercatorName = regexp.MustCompile(`(web|pseudo|spherical|google|popular visuali.ation.*) ?mercator`)
	// gridName matches the usual names of national grids and of their projections, all in metres.
	gridName = regexp.MustCompile(`\b(transverse ?mercator|oblique ?mercator|gau(ss|ß)|lambert|national ?grid|` +
		`irish ?grid|bng|osgb|sweref|` +
		`(utm|[imk]?tm|gk|gkn|nztm|dktm|ntm|mga|cc|lv|rt|lks|twd|puwg|stereo) ?\d*[ns]?\b|` +
		`rd\b|rijksdriehoek|amersfoort|ch1903|eov\b|cs92|cs2000)`)
	localName = regexp.MustCompile(`\b(local|cartesian|relative|arbitrary)\b`)
	datumName = regexp.MustCompile(`\b(wgs|etrs|euref|nad|gda|ed|sirgas|rgf|nzgd|jgd|cgcs|grs) ?\d\d+\b`)
	// filler is what may stand beside a datum or a unit without naming a projection.
	filler = regexp.MustCompile(`\b(coordinates?|positions?|units?|datum|system|turbines?|are|is|in|all|and|of|the|` +
		`x|y|easting|northing|us|u s|survey|intl?|international|projected|none|unknown)\b`)
	degreesName = regexp.MustCompile(`\b(deg|degrees?|geographic|geodetic|crs ?84|latitude|lat ?long?|long? ?lat)\b|°`)

	unitNames = []struct {
		name   *regexp.Regexp
		metres float64
	}{
		{regexp.MustCompile(`\b((us|u s|survey) ?(ft|foot|feet)|(ft|foot|feet) ?us|usft|sft)\b`), usFoot},
		{regexp.MustCompile(`\b(ft|foot|feet|ift)\b`), units.Foot},
		{regexp.MustCompile(`\b(km|kilomet(re|er)s?)\b`), 1000},
		{regexp.MustCompile(`\b(m|met(re|er)s?|metric)\b`), 1},
		{regexp.MustCompile(`\bcm *$`), 0.01}, // before a number it is a central meridian
		{regexp.MustCompile(`\bmm\b`), 0.001},
		{regexp.MustCompile(`\b(yd|yards?)\b`), 3 * units.Foot},
		{regexp.MustCompile(`\b(mi|miles?)\b`), 5280 * units.Foot},
	}
)

// cutUnit returns the length of the unit that some words name, or 0, and the other words.
// ok is false if they name two units.
func cutUnit(words string) (metres float64, rest string, ok bool) {
	found := 0
	for _, u := range unitNames {
		if u.name.MatchString(words) {
			words = u.name.ReplaceAllString(words, "")
			metres = cmp.Or(metres, u.metres)
			if math.Abs(u.metres/metres-1) > 0.01 || found == 0 { // the two feet count as one
				found++
			}
		}
	}
	return metres, words, found <= 1
}

// parseName reads an EPSG code or a name, and a unit beside it.
func parseName(text string) (s System) {
	words := nonWord.ReplaceAllString(text, " ")
	// The letter of a zone is no unit.
	unit, rest, oneUnit := cutUnit(utmZone.ReplaceAllString(words, "zone"))
	statePlane := strings.Contains(words, "state plane") || strings.Contains(words, "stateplane") ||
		strings.Contains(words, "spcs")
	zone := utmZone.FindStringSubmatch(words)
	switch codes := epsgCode.FindAllStringSubmatch(text, -1); {
	case !oneUnit:
		return System{kind: unknown}
	case codes != nil:
		// A title may also give the code of the datum.
		for _, code := range codes {
			if number, _ := strconv.Atoi(code[1]); s.kind == unstated || s.kind == degrees {
				s = fromEPSG(number)
			}
		}
	case webMercatorName.MatchString(words):
		s = fromEPSG(webMercatorCode)
	case zone != nil && (strings.Contains(words, "utm") || strings.Contains(words, "universal transverse")):
		number, _ := strconv.Atoi(zone[1])
		s = utmSystem(number, zone[2] == "south" || zone[2] != "" && zone[2] < "n")
		s.noHemisphere, s.bandS = zone[2] == "", zone[2] == "s"
	case statePlane && unit == 0:
		s.kind = unknown // each zone comes in feet and in metres
	case statePlane || gridName.MatchString(words) || localName.MatchString(words):
		s.kind = plane
	case strings.Contains(words, "world mercator"):
		s = fromEPSG(worldMercatorCode)
	case strings.Contains(words, "mercator"):
		s.kind = unknown // its scale depends on a parallel that the name does not give
	case degreesName.MatchString(words) && unit == 0:
		s.kind = degrees
	case strings.TrimSpace(filler.ReplaceAllString(datumName.ReplaceAllString(rest, ""), "")) == "":
		s.datum = datumName.MatchString(words)
	case unit != 0 && datumName.MatchString(words):
		s.kind = plane // as in "NAD83 / Texas North (ftUS)"
	default:
		s.kind = unknown
	}
	s.unit = cmp.Or(unit, s.unit)
	return s
}
