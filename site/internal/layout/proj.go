package layout

import (
	"cmp"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/units"
	"github.com/load-response/lrm/site/internal/climate"
)

var (
	projStart     = regexp.MustCompile(`\b(proj|init)\s*=`)
	projParameter = regexp.MustCompile(`\b([a-z]\w*)(?:\s*=\s*([^\s,;"']+))?`)
	projKinds     = map[string]kind{
		"longlat": degrees, "latlong": degrees, "lonlat": degrees, "latlon": degrees,
		"merc": mercator, "webmerc": mercator, "eqc": equirectangular, "utm": utm, "laea": continental,
		"tmerc": plane, "etmerc": plane, "lcc": plane, "aea": plane, "sterea": plane, "omerc": plane, "somerc": plane,
		"cass": plane, "poly": plane, "nzmg": plane, "aeqd": plane, "ortho": plane, "topocentric": plane,
		"stere": plane,
	}
	// projUnits holds, in metres, those of PROJ's units that cutUnit does not know.
	projUnits = map[string]float64{
		"dm": 0.1, "kmi": 1852, "in": units.Foot / 12, "fath": 6 * units.Foot, "ch": 66 * units.Foot,
		"link": 0.66 * units.Foot, "us-in": usFoot / 12, "us-ch": 66 * usFoot, "ind-ch": 20.11669506,
	}
)

// parameters are those of a PROJ string. One without a value is "true".
type parameters map[string]string

func (p parameters) number(key string) float64 { return parseFactor(cmp.Or(p[key], "0")) }

// unit returns the length of the coordinates' unit: 0 if none is stated, and NaN if it is unknown or stated two ways.
func (p parameters) unit() float64 {
	factor, name := p.number("to_meter"), p["units"]
	if name == "" {
		return factor
	}
	named, _, _ := cutUnit(nonWord.ReplaceAllString(name, " "))
	named = cmp.Or(projUnits[name], named)
	if named == 0 || factor != 0 && !(math.Abs(factor/named-1) < scaleTolerance) {
		return math.NaN()
	}
	return named
}

// parsePROJ reads a text such as "+proj=utm +zone=32 +units=m", in lower case.
func parsePROJ(text string) (s System) {
	given := parameters{}
	for _, match := range projParameter.FindAllStringSubmatch(text, -1) {
		given[match[1]] = cmp.Or(match[2], "true")
	}
	d := definition{
		kind:          cmp.Or(projKinds[given["proj"]], unknown),
		spherical:     given["proj"] == "webmerc" || given["r"] != "" || given["b"] != "" && given["a"] == given["b"],
		radius:        cmp.Or(given.number("r"), given.number("a")),
		scale:         cmp.Or(given.number("k_0"), given.number("k")),
		meridian:      given.number("lon_0"),
		falseEasting:  given.number("x_0"),
		falseNorthing: given.number("y_0"),
		unit:          given.unit(),
		parallels:     [2]float64{cmp.Or(given.number("lat_ts"), given.number("lat_1")), given.number("lat_2")},
	}
	switch {
	case given["proj"] == "":
		// PROJ lets the code's own unit overrule to_meter, which is hardly what the writer meant.
		if s = parseName(given["init"]); given["to_meter"] != "" {
			s.kind = unknown
		}
	case d.kind == degrees:
		s.kind = degrees
	case d.kind == utm:
		zone, _ := strconv.Atoi(given["zone"])
		s = utmSystem(zone, given["south"] != "")
	default:
		s = d.system()
		s.centre = given.centre()
	}
	if s.kind == degrees {
		return s
	}
	if !(d.unit >= 0) || !numeric.Finite(d.unit) {
		return System{kind: unknown}
	}
	s.unit = cmp.Or(d.unit, s.unit)
	// Axes that point west or south turn the layout against the wind rose.
	if !slices.Contains([]string{"", "enu", "neu"}, given["axis"]) || given["lat_ts"] != "" && s.kind == plane {
		s.kind = unknown
	}
	return s
}

// A centre is where a plane is true to scale, in metres. A cylinder or a cone is so along a line, which
// fixes only one of x and y. The zero centre fixes neither.
type centre struct {
	x, y       float64
	hasX, hasY bool
}

func (p parameters) centre() centre {
	c := centre{x: p.number("x_0"), y: p.number("y_0")}
	switch p["proj"] {
	case "tmerc", "etmerc", "cass", "poly":
		c.hasX = true
	case "lcc", "aea":
		middle := (p.number("lat_1") + parseFactor(cmp.Or(p["lat_2"], p["lat_1"], "0"))) / 2
		c.y += (middle - p.number("lat_0")) / climate.DegreesPerRadian * earthRadius
		// Without lat_0, the origin of a cone with one parallel is on that, and that of any other is far away.
		c.hasY = p["lat_0"] != "" || p["lat_2"] != "" && p["proj"] == "lcc"
	case "stere", "sterea", "aeqd", "ortho":
		c.hasX, c.hasY = true, true
	}
	return c
}

// isFarFrom reports whether a point is so far off that the plane's scale may be wrong by 1 %.
func (c centre) isFarFrom(x, y float64) bool {
	const reach = 900e3 // m; the error is about half the square of this over the earth's radius
	return c.hasX && math.Abs(x-c.x) > reach || c.hasY && math.Abs(y-c.y) > reach
}

// parseFactor reads a number or a fraction such as 1200/3937. Anything else is NaN.
func parseFactor(text string) float64 {
	above, below, _ := strings.Cut(text, "/")
	numerator, errAbove := strconv.ParseFloat(above, 64)
	denominator, errBelow := strconv.ParseFloat(cmp.Or(below, "1"), 64)
	if errAbove != nil || errBelow != nil {
		return math.NaN()
	}
	return numerator / denominator
}

// projJSONCode finds the code at the end of a PROJJSON text, which is that of the whole system.
var projJSONCode = regexp.MustCompile(`"id": ?\{ ?"authority": ?"epsg", ?"code": ?(\d+) ?\} ?\}$`)

func parsePROJJSON(text string) System {
	if match := projJSONCode.FindStringSubmatch(text); match != nil {
		return parseName(match[1])
	}
	return System{kind: unknown}
}
