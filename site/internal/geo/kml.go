package geo

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/load-response/lrm/internal/numeric"
)

// unzipKML returns the main file of a KMZ, which is its first KML. It stops just past the limit.
func unzipKML(data []byte) ([]byte, error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, fmt.Errorf("the KMZ archive is damaged: %w", err)
	}
	i := slices.IndexFunc(archive.File, func(f *zip.File) bool { return strings.EqualFold(path.Ext(f.Name), ".kml") })
	if i < 0 {
		return nil, errors.New("the archive holds no KML file")
	}
	file, err := archive.File[i].Open()
	if err == nil {
		defer file.Close()
		data, err = io.ReadAll(io.LimitReader(file, MaxBytes+1))
	}
	if err != nil {
		return nil, fmt.Errorf("the KMZ archive is damaged: %w", err)
	}
	return data, nil
}

// An element is one that is open. It has its name attribute or, for a folder, its name.
type element struct {
	tag, name string
	hidden    bool
}

// A kmlReader follows the open elements. It opens no file or address that the KML links to.
type kmlReader struct {
	open     []element
	text     []byte
	features []Feature
	// feature is the one that is open, or nil.
	feature *Feature
}

func parseKML(data []byte) ([]Feature, error) {
	if bytes.Count(data, []byte("<"))+bytes.Count(data, []byte("=")) > maxValues {
		return nil, errTooMany
	}
	decoder := xml.NewDecoder(bytes.NewReader(data))
	// The text is UTF-8 by now, whatever it declares.
	decoder.CharsetReader = func(_ string, input io.Reader) (io.Reader, error) { return input, nil }
	decoder.Entity = xml.HTMLEntity
	r := &kmlReader{open: []element{{}}}
	for {
		token, err := decoder.Token()
		switch token := token.(type) {
		case xml.StartElement:
			err = r.start(token)
		case xml.CharData:
			r.text = append(r.text, token...)
		case xml.EndElement:
			err = r.end()
		}
		if errors.Is(err, io.EOF) {
			return r.features, nil
		}
		if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
			err = errors.New("this is not valid XML: " + syntax.Msg)
		}
		if err != nil {
			line, _ := decoder.InputPos()
			return nil, fmt.Errorf("line %d: %w", line, err)
		}
	}
}

func isFeature(tag string) bool { return tag == "Placemark" || tag == "NetworkLink" }

func (r *kmlReader) start(token xml.StartElement) error {
	if len(r.open) > maxDepth {
		return fmt.Errorf("the elements are nested deeper than the limit of %d", maxDepth)
	}
	e := element{tag: token.Name.Local}
	for _, attribute := range token.Attr {
		if attribute.Name.Local == "name" {
			e.name = attribute.Value
		}
	}
	if isFeature(e.tag) {
		if r.feature != nil {
			return errors.New("a placemark stands inside another")
		}
		if len(r.features) >= maxFeatures {
			return errTooMany
		}
		r.feature = new(Feature)
		for _, outer := range r.open {
			r.feature.Hidden = r.feature.Hidden || outer.hidden
			if outer.tag == "Folder" || outer.tag == "Document" {
				r.feature.Folder = outer.name
			}
		}
	}
	if r.feature != nil && slices.Contains(otherShapes, e.tag) {
		r.feature.Shapes = append(r.feature.Shapes, Shape{Kind: e.tag, CRS: Degrees})
	}
	r.open, r.text = append(r.open, e), r.text[:0]
	return nil
}

var otherShapes = []string{"LineString", "Polygon", "Model", "Track", "NetworkLink"}

func (r *kmlReader) end() error {
	e, value := r.open[len(r.open)-1], strings.TrimSpace(string(r.text))
	r.open, r.text = r.open[:len(r.open)-1], r.text[:0]
	parent, f := &r.open[len(r.open)-1], r.feature
	isOff := e.tag == "visibility" && (value == "0" || value == "false")
	switch {
	case f == nil && e.tag == "name":
		parent.name = value
	case f == nil:
		parent.hidden = parent.hidden || isOff
	case isFeature(e.tag):
		r.features, r.feature = append(r.features, *f), nil
	case isFeature(parent.tag) && e.tag == "name":
		f.Name = value
	case isFeature(parent.tag) && e.tag == "description":
		f.Description = value
	case isOff:
		f.Hidden = true
	case e.tag == "SimpleData":
		f.Properties = append(f.Properties, Property{e.name, value})
	case e.tag == "value" && parent.tag == "Data":
		f.Properties = append(f.Properties, Property{parent.name, value})
	case e.tag == "coordinates" && parent.tag == Point:
		point, err := parsePoint(value)
		f.Shapes = append(f.Shapes, point)
		return err
	}
	return nil
}

var kmlPoint = regexp.MustCompile(`^([^\s,]+)\s*,\s*([^\s,]+)(\s*,\s*[^\s,]*)?$`)

func parsePoint(text string) (Shape, error) {
	if match := kmlPoint.FindStringSubmatch(text); match != nil {
		x, errX := strconv.ParseFloat(match[1], 64)
		y, errY := strconv.ParseFloat(match[2], 64)
		if errX == nil && errY == nil && numeric.Finite(x+y) {
			return Shape{Kind: Point, X: x, Y: y, CRS: Degrees}, nil
		}
	}
	return Shape{}, fmt.Errorf("a point needs its longitude and latitude, such as 7.1,54.5, not %.40q", text)
}
