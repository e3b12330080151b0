package geo

import (
	"archive/zip"
	"bytes"
	"fmt"
	"strings"
	"testing"
)

const (
	collection = `{"type": "FeatureCollection", "crs": {"type": "EPSG", "properties": {"code": 2276}}, "features": [
{"id": 7, "properties": {"hh": 90, "a": NaN, "b": "x"}, "geometry": {"type": "Point", "coordinates": [1, 2, 3]}},
{"geometry": {"type": "GeometryCollection", "geometries": [{"type": "Polygon"},
 {"type": "MultiPoint", "crs": {"properties": {"name": "N"}}, "coordinates": [[3, 4]]}]}}, {"geometry": null}]}`
	kml = `<?xml version="1.0" encoding="ISO-8859-1"?><k:kml xmlns:k="x"><Folder><name>F</name>` +
		`<visibility>0</visibility>
<Placemark><name>A&amp;B</name><description><![CDATA[<b>]]></description><ExtendedData>
<Data name="hh"><displayName>H</displayName><value>90</value></Data>
<SchemaData><SimpleData name="d">80</SimpleData></SchemaData></ExtendedData><LookAt><longitude>1</longitude></LookAt>
<MultiGeometry><Point><coordinates> 7.1, 54.5,0 </coordinates></Point>
<LineString><coordinates>1,2 3,4</coordinates></LineString></MultiGeometry></Placemark></Folder>
<NetworkLink><name>L</name></NetworkLink></k:kml>`
)

func zipped(name, text string) string {
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	file, _ := w.Create(name)
	_, _ = file.Write([]byte(text))
	_ = w.Close()
	return archive.String()
}

func TestParse(t *testing.T) {
	const ofKML = "[{A&B F <b> true [{hh 90} {d 80}] [{Point 7.1 54.5 [] OGC:CRS84} {LineString 0 0 [] OGC:CRS84}]} " +
		"{L   false [] [{NetworkLink 0 0 [] OGC:CRS84}]}]"
	for text, want := range map[string]string{
		collection: "[{7   false [{a } {b x} {hh 90}] [{Point 1 2 [] EPSG:2276}]} " +
			"{   false [] [{Polygon 0 0 [[[]]] EPSG:2276} {Point 3 4 [] N}]} {   false [] []}]",
		kml:                    ofKML,
		zipped("doc.kml", kml): ofKML,
		zipped("a.txt", kml):   "holds no KML",
		`{"type": "Point", "coordinates": [1, 2]}`:            "[{Point 1 2 [] }]",
		`{"type": "Topology"}`:                                "TopoJSON",
		strings.Replace(collection, "[1, 2", "[1, null", 1):   "f: feature 1: a point needs",
		strings.Replace(collection, "Polygon", "Circle", 1):   `feature 2: "Circle"`,
		collection[:200]:                                      "f: line 2: this is not valid JSON",
		kml[:300]:                                             "this is not valid XML",
		strings.Replace(kml, "7.1, 54.5,0", "7,1,54,5", 1):    "f: line 5: a point needs",
		"<kml>" + strings.Repeat("<a>", 100):                  "nested deeper",
		zipped("doc.kml", strings.Repeat(" ", MaxBytes+9999)): "limit of 32 MB",
	} {
		if got := fmt.Sprint(Parse("f", []byte(text))); !strings.Contains(got, want) {
			t.Errorf("%.300q: %s", text, got)
		}
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{collection, kml, zipped("doc.kml", kml)} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		IsGeoJSON("f", data)
		if _, err := Parse("f", bytes.Clone(data)); err != nil && !strings.HasPrefix(err.Error(), "f: ") {
			t.Fatalf("the error names no file: %v", err)
		}
	})
}
