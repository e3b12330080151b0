package sitefile

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/load-response/lrm/site/internal/farm"
	"github.com/load-response/lrm/site/internal/layout"
)

// readFiles writes each name's text into a new working folder, and reads the first.
func readFiles(t *testing.T, settings []string, namesAndTexts ...string) (*farm.Spec, error) {
	t.Helper()
	t.Chdir(t.TempDir())
	for i := 0; i < len(namesAndTexts); i += 2 {
		if err := os.WriteFile(namesAndTexts[i], []byte(namesAndTexts[i+1]), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	return Read(namesAndTexts[0], "", settings)
}

// These resources lie in UTM zone 32 around 12° E, 45° N, which is (736446.03, 4987329.50).
// Their A is 8 m/s at x = 736000, and grows by 2 m/s in a kilometre.
const (
	wrg = `2 2 736000 4987000 1000
736000 4987000 0 100 9 2 0 2 250 80 200 750 80 200
737000 4987000 0 100 9 2 0 2 250 100 200 750 100 200
736000 4988000 0 100 9 2 0 2 250 80 200 750 80 200
737000 4988000 0 100 9 2 0 2 250 100 200 750 100 200
`
	rsf = "E 737000 4987000 0 100 9 2 0 2 250 100 200 750 100 200\n" +
		"W 736000 4987000 0 100 9 2 0 2 250 80 200 750 80 200\n"

	windIORose = "wind_direction: [0, 180]\nsector_probability: {data: [0.25, 0.75], dims: [wind_direction]}\n" +
		"weibull_k: 2\n"
	windIOGrid  = windIORose + "x: [737000, 736000]\ny: [4987000, 4988000]\nweibull_a: {data: [10, 8], dims: [x]}\n"
	windIOSites = windIORose + "x: {data: [737000, 736000], dims: [wind_turbine]}\n" +
		"y: {data: [4987000, 4987000], dims: [wind_turbine]}\nweibull_a: {data: [10, 8], dims: [wind_turbine]}\n"
)

func TestEachTurbineTakesTheWindOfItsPlace(t *testing.T) {
	const (
		wind      = "wind: {file: r}\n"
		ends      = "layout: [{x: 736000, y: 4987000}, {x: 737000, y: 4987000}]"
		inside    = "layout: [{x: 736250, y: 4987500}, {x: 736900, y: 4987100}]"
		inDegrees = "layout: [{lon: 12, lat: 45}]"
		system    = "site: {energy_resource: {wind_resource: !include r}}\nwind_farm: {layouts: [{coordinates: "
	)
	for _, c := range []struct{ site, resource, want string }{
		{wind + inside, wrg, "8.5 9.8 []"},
		{wind + inside, windIOGrid, "8.5 9.8 []"},
		{wind + ends, rsf, "8 10 []"},
		{wind + ends, windIOSites, "8 10 []"},
		{wind, rsf, "10 8 []"},
		{"layout: {file: r}", rsf, "10 8 []"},
		{wind + "crs: km\nlayout: [{x: 736.25, y: 4987.5}]", wrg, "8.5 []"},
		{"layout: [{x: 736250, y: 4987500, wind: {file: r}}]", wrg, "8.5 []"},
		{wind + "layout: [{x: 736250, y: 4987500, wind: {weibull: {a: 7, k: 2}}}]", wrg, "7 []"},
		{"wind: {file: r, crs: 32632}\n" + inDegrees, wrg, "8.8921 []"},
		{"wind: {file: r, crs: 23032}\n" + inDegrees, wrg, "some hundred metres"},
		{wind + inDegrees, windIOGrid + "crs: EPSG:32632", "8.8921 []"},
		{system + "{x: [12], y: [45], crs: 4326}}]}", windIOGrid + "crs: EPSG:32632", "8.8921 []"},
		{system + "{x: [736000, 737000], y: [4987000, 4987000]}}]}", windIOSites, "8 10 []"},
		{system + "{x: [0, 900], y: [0, 0]}}]}", windIOSites, "10 8 [some turbines do not stand where"},
		{wind + inDegrees, wrg, "turbine 1: r: it states no coordinate system"},
		{wind + "layout: [{name: A, x: 0, y: 0}]", wrg, "turbine A: r: it stands at (0, 0), outside"},
		{wind + "layout: [{name: A, x: 0, y: 0}]", windIOGrid, "turbine A: r: it stands at (0, 0), outside"},
		{wind + inside, rsf, "from the nearest"},
		{wind + "layout: {grid: {rows: 1, columns: 2, spacing: 5D}}", wrg, "a grid in diameters"},
		{wind, wrg, "there are no turbines to take it"},
		{wind, windIOGrid, "there are no turbines to take it"},
	} {
		s, err := readFiles(t, nil, "site.yaml", c.site, "r", c.resource)
		got := fmt.Sprint(err)
		if err == nil {
			got = ""
			for _, turbine := range s.Turbines {
				if sectors := turbine.Climate.Sectors; len(sectors) == 2 && sectors[1].Frequency == 0.75 {
					got += fmt.Sprintf("%.5g ", sectors[0].A)
				}
			}
			got += fmt.Sprint(s.Caveats) + bearing(s) + "."
		}
		if !strings.Contains(got, strings.Replace(c.want, "[]", "[].", 1)) {
			t.Errorf("%s\n%s\ngives %s", c.site, c.resource, got)
		}
	}
}

func TestAGridIsReadAtEachHub(t *testing.T) {
	higher := strings.NewReplacer(" 0 100 9", " 0 400 9", " 80 ", " 100 ").Replace(wrg[strings.Index(wrg, "\n"):])
	s, err := readFiles(t, []string{"layout.file=t.csv"}, "r.wrg", wrg+higher,
		"t.csv", "x,y,hub height\n736000,4987000,200\n736000,4988000,90")
	if err != nil {
		t.Fatal(err)
	}
	a, b := s.Turbines[0].Climate, s.Turbines[1].Climate
	if a.Height != 200 || math.Abs(a.Sectors[0].A-9) > 1e-12 || b.Height != 100 || b.Sectors[0].A != 8 {
		t.Error(a, b)
	}
}

func TestSettingsGiveABareLayoutItsWind(t *testing.T) {
	for _, settings := range [][]string{{"wind.weibull.a=8", "wind.weibull.k=2"}, {"wind.file=r", "wind.crs=32632"}} {
		s, err := readFiles(t, settings, "m", geoJSON("", feature("", "12, 45")), "r", wrg)
		if err != nil || cmp.Or(s.Turbines[0].Climate, s.Climate).Sectors[0].K != 2 {
			t.Error(settings, err)
		}
	}
}

func TestAnotherWindKeepsTheLayoutOfTheFirst(t *testing.T) {
	s, err := readFiles(t, []string{"wind.file=r"}, "site.yaml", "wind: {file: farm.yaml}", "r", wrg,
		"farm.yaml", "layouts: [{coordinates: {x: [736000, 737000], y: [4987000, 4987000]}}]")
	if err != nil || len(s.Turbines) != 2 || s.Turbines[1].Climate.Sectors[0].A != 10 {
		t.Error(s, err)
	}
}

func geoJSON(crs string, features ...string) string {
	return `{"type": "FeatureCollection", ` + crs + `"features": [` + strings.Join(features, ",") + "]}"
}

func feature(properties, coordinates string) string {
	return `{"properties": {` + properties + `}, "geometry": {"type": "Point", "coordinates": [` + coordinates + "]}}"
}

func TestAMapIsReadAsItsTable(t *testing.T) {
	want := readCSV(t, "name,lon,lat,hub_height,V50\nA,7,45,120,50\nB,7.01,45,130,45.5")
	placemark := `<Placemark><name>%s</name><ExtendedData><Data name="hub_height"><value>%g</value></Data>` +
		`<Data name="V50"><value>%g</value></Data></ExtendedData>` +
		`<Point><coordinates>%g,45</coordinates></Point></Placemark>`
	for _, text := range []string{
		geoJSON("", feature(`"Name": "A", "hub_height": 120, "V50": 50, "x": 3`, "7, 45"),
			feature(`"Name": "B", "hub_height": "130", "V50": 45.5`, "7.01, 45, 0")),
		fmt.Sprintf("<kml>"+placemark+placemark+"</kml>", "A", 120.0, 50.0, 7.0, "B", 130.0, 45.5, 7.01),
	} {
		got := readSite(t, "layout: {file: m}", "m", text)
		if !reflect.DeepEqual(got.Turbines, want.Turbines) || !reflect.DeepEqual(got.Types, want.Types) ||
			!got.Geographic || bearing(got) != "" || got.Caveats != nil {
			t.Errorf("%s gives %+v", text, got)
		}
	}
}

func TestALayoutsSystemAndOtherFeatures(t *testing.T) {
	const named, legacy = "layout: {file: m}", `"crs": {"type": "name", "properties": {"name": "%s"}}, `
	a, b := feature(`"name": "A"`, "500000, 100000"), feature(`"name": "B"`, "510000, 100000")
	other := `{"id": "%s", "geometry": {"type": "Polygon"}}`
	for _, c := range []struct{ site, file, want string }{
		{named, geoJSON(fmt.Sprintf(legacy, "urn:ogc:def:crs:EPSG::2222"), a, b), "3048 m [] [] ."},
		{named + "\ncrs: EPSG:2222", geoJSON("", a, b), "3048 m [] [] ."},
		{named + "\ncrs: +proj=utm +zone=14 +units=ft", "x,y\n500000,100000\n510000,100000", "3048 m [] [] ."},
		{"crs: EPSG:2222\nlayout: [{x: 0, y: 0}, {x: 10000, y: 0}]", "", "3048 m [] [] ."},
		// At 45° on WGS 84, 0.01° of longitude is 788.47 m.
		{named, geoJSON(fmt.Sprintf(legacy, "urn:ogc:def:crs:OGC:1.3:CRS84"), feature("", "7, 45"),
			feature("", "7.01, 45")), "788.47 m [] [] ."},
		{named, geoJSON("", a, b), "are too large for that"},
		{named, geoJSON(`"crs": {"type": "link", "properties": {"href": "a.prj"}}, `, a, b), "does not know"},
		{named + "\ncrs: EPSG:32632", geoJSON(fmt.Sprintf(legacy, "EPSG:2222"), a, b), "keep one"},
		{named + "\ncrs: EPSG:32632", "x [ft],y [ft]\n0,0\n9000,0", "keep one"},
		{"crs: ft\nlayout: {grid: {rows: 1, columns: 2, spacing: 5000}}", "", "crs applies only"},
		{named + "\ncrs: m", geoJSON("", a, b, fmt.Sprintf(other, "T3"), "{}"), "T3 (Polygon); feature 4."},
		{named + "\ncrs: m", geoJSON("", a, b, fmt.Sprintf(other, "Site boundary")), "10000 m [] [] ."},
		{named + "\ncrs: m", geoJSON("", a, feature(`"name": "Met mast"`, "0, 0")), "a turbine, also Met mast"},
		{named, geoJSON("", feature(`"hub_height": "tall"`, "7, 45")), "[] [] hub_height."},
		{named, geoJSON("", fmt.Sprintf(other, "T3")), "none of its 1 features is a point"},
		{named, geoJSON("", "{}", feature(`"V50": 50`, "7, 45"), feature(`"V50": -999`, "8, 45")),
			"m: feature 3: -999"},
	} {
		s, err := readFiles(t, nil, "site.yaml", c.site, "m", c.file)
		got := fmt.Sprint(err)
		if err == nil {
			distance := 2 * layout.Spread(s.Turbines, s.Geographic)
			got = fmt.Sprintf("%.5g m %v %v %s.", distance, s.Caveats, s.Doubts, bearing(s))
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s\n%s\ngives %s", c.site, c.file, got)
		}
	}
}
