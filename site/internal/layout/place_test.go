package layout

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/load-response/lrm/site/plant"
)

// place returns the distance between two turbines, and what was said of them.
func place(t *testing.T, xy [4]float64, first, second string) (distance float64, p *plant.Plant) {
	p = &plant.Plant{Turbines: []plant.Turbine{{X: xy[0], Y: xy[1]}, {X: xy[2], Y: xy[3]}}}
	if err := Place(p, []System{ParseSystem(first), ParseSystem(second)}, "f", "here"); err != nil {
		t.Fatal(first, err)
	}
	return 2 * Spread(p.Turbines, p.Geographic), p
}

const (
	datum  = `GEOGCS["WGS 84",DATUM["D",SPHEROID["S",6378137,298.257223563]],UNIT["degree",0.0174532925199433]]`
	inFeet = `PROJCS["Texas",` + datum + `,PROJECTION["Lambert_Conformal_Conic"],UNIT["Foot_US",0.3048006096012192]]`
)

func TestDistancesAreThoseOnTheGround(t *testing.T) {
	// At 45° on WGS 84, 0.01° of longitude is 788.47 m, and 1113.195 m in either Mercator. The northings are published.
	web := [4]float64{1e6, 5621521.49, 1e6 + 1113.195, 5621521.49}
	world := [4]float64{1e6, 5591295.92, 1e6 + 1113.195, 5591295.92}
	apart := func(unit float64) [4]float64 {
		return [4]float64{2e5 / unit, 3e6 / unit, (2e5 + 788.47) / unit, 3e6 / unit}
	}
	for xy, systems := range map[[4]float64][]string{
		web: {
			"EPSG:3857", "urn:ogc:def:crs:EPSG::3857", "+init=epsg:3857", "ESRI:102100", "WGS 84 / Pseudo-Mercator",
			"http://www.opengis.net/def/crs/EPSG/0/3857", "+proj=merc +a=6378137 +b=6378137 +units=m", "+proj=webmerc",
			`PROJCS["WGS 84 / Pseudo-Mercator",` + datum + `,PROJECTION["Mercator_1SP"],UNIT["metre",1]]`,
		},
		world: {
			"3395", "+proj=merc +lon_0=0 +k=1 +datum=WGS84 +no_defs", "World Mercator",
			`PROJCRS["M",CONVERSION["M",METHOD["Mercator (variant A)"]],AXIS["(E)",east,LENGTHUNIT["metre",1]]]`,
		},
		{0, 5591295.92 * 0.708293, 788.47, 5591295.92 * 0.708293}: {"+proj=merc +lat_ts=45"},
		{0, 5009377.09, 1113.195, 5009377.09}:                     {"+proj=eqc", "EPSG:4087"},
		{7, 45, 7.01, 45}: {
			"EPSG:4326", "epsg:4258", "+proj=longlat +datum=WGS84", "WGS84", datum, "decimal degrees",
		},
		apart(0.3048): {
			"EPSG:2276", "EPSG:2222", "+proj=lcc +lat_1=32 +lat_2=34 +units=us-ft", "+proj=tmerc +to_meter=0.3048",
			"+proj=utm +zone=14 +units=ft", inFeet, "NAD83 / Texas North (ftUS)", "State Plane, US survey feet", "ft",
			"+init=epsg:32632 +units=ft", "+proj = utm +zone = 14 +units = ft", "+init=epsg:2276",
			`{"type": "ProjectedCRS", "unit": "metre", "id": {"authority": "EPSG", "code": 2276}}`,
		},
		apart(0.1):  {"+init=epsg:32632 +units=dm"},
		apart(1000): {"+proj=utm +zone=32 +units=km", "km", "EPSG:25832, in kilometres"},
		apart(1): {
			"EPSG:27700", "EPSG:2154", "EPSG:31467", "ETRS89 / UTM zone 32N", "UTM", "UTM 36M", "Gauß-Krüger", "local",
			"+proj=tmerc +k=0.9996 +units=m", "SWEREF99 TM", "RD New", "WGS84_UTM32N", "EPSG:4326 / EPSG:32632",
			"+init=epsg:32632 +vunits=ft", "Xian 1980 / Gauss-Kruger CM 81E",
		},
	} {
		for _, system := range systems {
			got, p := place(t, xy, system, system)
			if !(math.Abs(got/788.47-1) < 2e-5) || p.Doubts != nil || p.Caveats != nil {
				t.Errorf("%s: %g m, %v %v", system, got, p.Doubts, p.Caveats)
			}
		}
	}
}

func TestUTMZonesAreJoined(t *testing.T) {
	// By symmetry, these are one point on the border of two zones. The second turbine is 1 km north of it.
	// At 45° the border has the published easting 263553.97 and northing 4987329.50.
	for _, c := range []struct {
		west, east string
		northing   float64
	}{
		{"EPSG:32632", "EPSG:32633", 4987329.5},
		{"UTM 32T", "+proj=utm +zone=33", 4987329.5},
		{"UTM zone 32S", "EPSG:32733", 10e6 - 4987329.5},
	} {
		got, p := place(t, [4]float64{736446.03, c.northing, 263553.97, c.northing + 1000}, c.west, c.east)
		first := p.Turbines[0]
		if math.Abs(got-1000) > 0.5 || math.Hypot(first.X-12, math.Abs(first.Y)-45) > 1e-6 || p.Doubts != nil {
			t.Error(c, got, p)
		}
	}
}

func TestCoordinatesOfALongitudeAndLatitude(t *testing.T) {
	// The expected coordinates are those of PROJ.
	for system, want := range map[string][2]float64{
		"EPSG:32632":                   {736446.03, 4987329.50},
		"+proj=utm +zone=33 +units=km": {263.55397, 4987.3295},
		"EPSG:3857":                    {1335833.89, 5621521.49},
		"EPSG:4326":                    {12, 45},
	} {
		x, y, ok := ParseSystem(system).Coordinates(12, 45, true)
		if !ok || math.Hypot(x/want[0]-1, y/want[1]-1) > 2e-7 {
			t.Error(system, x, y, ok)
		}
	}
	for _, system := range []string{"", "EPSG:27700", "EPSG:32601"} {
		if _, _, ok := ParseSystem(system).Coordinates(12, 45, true); ok {
			t.Error(system)
		}
	}
}

func TestUncertainCoordinatesAreNamed(t *testing.T) {
	inUTM := [4]float64{4e5, 6e6, 4.01e5, 6e6}
	for _, c := range []struct {
		xy           [4]float64
		system, want string
	}{
		{inUTM, "", "[] []"},
		{inUTM, "WGS84", "[] []"},
		{[4]float64{32.4e6, 6e6, 32.401e6, 6e6}, "", "[] []"},
		{inUTM, "EPSG:99999", "[{lrm does not know"},
		{inUTM, "+proj=robin", "[{lrm does not know"},
		{inUTM, "+proj=tmerc +units=cubit", "[{lrm does not know"},
		{inUTM, "+proj=tmerc +axis=wsu", "[{lrm does not know"},
		{inUTM, "+proj=utm +zone=32 +units=m +to_meter=1000", "[{lrm does not know"},
		{inUTM, "+proj=tmerc +a=6378.137 +b=6356.752", "[{lrm does not know"},
		{inUTM, "+init=epsg:32632 +to_meter=0.3048", "[{lrm does not know"},
		{inUTM, "+proj=aeqd +lat_0=0 +lon_0=0", "[{the turbines in f stand far"},
		{inUTM, "+proj=lcc +lat_1=10 +lat_2=15", "[{the turbines in f stand far"},
		{inUTM, "State Plane Colorado South", "[{lrm does not know"},
		{inUTM, "Mercator", "[{lrm does not know"},
		{inUTM, "EPSG:4326", "[] [the coordinate system"},
		{inUTM, "EPSG:3035", "[] [the coordinate system"},
		{[4]float64{-8e6, 5e6, -8.001e6, 5e6}, "m", "[{f states no projection"},
		{[4]float64{3.5e6, 5.8e6, 3.501e6, 5.8e6}, "", "[] [f states no projection"},
		{[4]float64{691e3, 6.1e6, 309e3, 6.1e6}, "UTM", "[{the eastings in f jump"},
	} {
		_, p := place(t, c.xy, c.system, c.system)
		if got := fmt.Sprint(p.Doubts, p.Caveats); !strings.HasPrefix(got, c.want) {
			t.Errorf("%v in %q: %s", c.xy, c.system, got)
		}
	}
	if _, p := place(t, inUTM, "EPSG:27700", "EPSG:25830"); len(p.Doubts) != 1 {
		t.Error(p)
	}
}

func FuzzParseSystem(f *testing.F) {
	for _, seed := range []string{inFeet, "+proj=merc +lat_ts=45 +to_meter=1/3", "UTM 32S", "EPSG:2276"} {
		f.Add(seed)
	}
	f.Fuzz(func(_ *testing.T, text string) {
		p := &plant.Plant{Turbines: []plant.Turbine{{X: 1, Y: 2}, {X: 5e5, Y: 6e6}}}
		_ = Place(p, slices.Repeat([]System{ParseSystem(text)}, 2), "f", "here")
	})
}
