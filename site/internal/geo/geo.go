// Package geo reads the features of GeoJSON, KML and KMZ files. It knows nothing of turbines.
package geo

import (
	"bytes"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/table"
)

// Limits on a file, and on the KML inside a KMZ. They keep the memory of reading it below 1 GB.
const (
	MaxBytes    = 32 * safefile.MB
	maxValues   = 2_000_000
	maxFeatures = 200_000
	maxDepth    = 64
)

// A Feature is a GeoJSON feature or a KML placemark.
type Feature struct {
	// Name is a placemark's name, or a feature's id. Folder is the name of a placemark's folder.
	Name, Folder string
	// Description is a placemark's free text.
	Description string
	// Hidden is true for a placemark that is switched off, or whose folder is.
	Hidden     bool
	Properties []Property
	// Shapes has one for each part of a multiple geometry, and none for a feature without a place.
	Shapes []Shape
}

// A Property has its value as text, which is empty for null.
type Property struct{ Name, Value string }

// A Shape is one geometry. A point keeps its coordinates, and so does a polygon of GeoJSON.
type Shape struct {
	// Kind is [Point], or what the file calls any other.
	Kind string
	// X and Y are the easting and the northing, or the longitude and the latitude.
	X, Y float64
	// Polygons holds the rings of each polygon: its outline, and then its holes.
	Polygons [][][][2]float64
	// CRS is the coordinate system that the file states, if it does. GeoJSON's default is [Degrees].
	CRS string
}

// Point is the kind of a point.
const Point = "Point"

// Degrees is the coordinate system of KML and of RFC 7946: longitude and latitude on WGS 84.
const Degrees = "OGC:CRS84"

var kmlRoot = regexp.MustCompile(`<(\w+:)?kml\b`)

// IsKML reports whether a file is KML or KMZ, by its name or its start.
func IsKML(path string, data []byte) bool {
	extension := strings.ToLower(filepath.Ext(path))
	start := head(data)
	return extension == ".kml" || extension == ".kmz" ||
		bytes.HasPrefix(start, []byte("<")) && kmlRoot.Match(start) ||
		table.IsWorkbook(data) && bytes.Contains(data[:min(len(data), 64)], []byte("doc.kml"))
}

// head returns the start of a text in any encoding, as far as that is ASCII.
func head(data []byte) []byte {
	start := bytes.ReplaceAll(data[:min(len(data), 4096)], []byte{0}, nil)
	return bytes.TrimLeftFunc(start, func(r rune) bool { return r <= ' ' || r > '~' })
}

// Parse returns the features of a file of any of the three kinds, and may overwrite data.
func Parse(path string, data []byte) (features []Feature, err error) {
	parse := parseGeoJSON
	if IsKML(path, data) {
		parse = parseKML
	}
	if table.IsWorkbook(data) {
		data, err = unzipKML(data)
		parse = parseKML
	}
	if err == nil && len(data) > MaxBytes {
		err = fmt.Errorf("it is larger than the limit of %d MB: export only the turbines", MaxBytes/safefile.MB)
	}
	if err == nil {
		data, _, err = table.Decode(data, "")
	}
	if err == nil {
		features, err = parse(data)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return features, nil
}

var errTooMany = fmt.Errorf("it has more than the limit of %d features or %d values: export only the turbines",
	maxFeatures, maxValues)
