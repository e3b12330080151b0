package sitefile

import (
	"bytes"
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/geo"
	"github.com/load-response/lrm/site/internal/layout"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/internal/unused"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// A mapPoint is a point of a GeoJSON or KML file, and so a turbine.
type mapPoint struct {
	geo.Shape
	feature *geo.Feature
	// number counts the features from 1. part counts the points of a feature that has several, and is else 0.
	number, part int
}

// readLayoutMap reads turbines from the points of a GeoJSON or KML file.
// Their properties go through the reader of tables, and so mean what its columns do.
func readLayoutMap(path string, stated layout.System) (*plant.Plant, error) {
	data, err := safefile.Read(path, geo.MaxBytes)
	if err != nil {
		return nil, err
	}
	features, err := geo.Parse(path, data)
	if err != nil {
		return nil, err
	}
	points, err := pointsOf(features)
	if err == nil {
		data, err = propertyTable(points)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	t, err := table.ParseOne(path, data, table.Options{Decimal: "point"})
	if err != nil || t.Rows() != len(points) || t.Columns[0].Name != pointColumn {
		return nil, fmt.Errorf("%s: the properties of its points do not form a table: "+
			"keep only the names and the numbers that matter", path)
	}
	r := newLayoutReader(t, stated)
	r.used[0] = true
	err = r.readAll(func() error { return r.placePoints(points) })
	// The lines of that table are not those of the file.
	line := regexp.MustCompile(regexp.QuoteMeta(path) + `:\d+`)
	byFeature := func(message string) string {
		return line.ReplaceAllStringFunc(message, func(where string) string {
			n, _ := strconv.Atoi(where[len(path)+1:])
			return fmt.Sprintf("%s: feature %d", path, points[min(max(n-2, 0), len(points)-1)].number)
		})
	}
	if err != nil {
		return nil, errors.New(byFeature(err.Error()))
	}
	for i, doubt := range r.plant.Doubts {
		r.plant.Doubts[i].Finding = byFeature(doubt.Finding)
	}
	for i, p := range points {
		if t := &r.plant.Turbines[i]; p.part > 0 && t.Name != "" {
			t.Name += "-" + strconv.Itoa(p.part)
		}
	}
	r.listOtherFeatures(features)
	r.warnOfOddPoints(points)
	return r.result(), nil
}

func pointsOf(features []geo.Feature) (points []mapPoint, err error) {
	for i := range features {
		first := len(points)
		for _, shape := range features[i].Shapes {
			if shape.Kind == geo.Point {
				points = append(points, mapPoint{shape, &features[i], i + 1, len(points) - first + 1})
			}
			if len(points) > windstat.MaxTurbines {
				return nil, fmt.Errorf("it has more than the limit of %d turbines", windstat.MaxTurbines)
			}
		}
		if len(points) == first+1 {
			points[first].part = 0
		}
	}
	if points == nil {
		return nil, fmt.Errorf("none of its %d features is a point: a layout has a point for each turbine",
			len(features))
	}
	return points, nil
}

// pointColumn numbers the rows of a property table, so that none is empty.
// It starts high, so that no row looks like the sum of those before it.
const pointColumn, firstPoint = "point in the file", 100_000

// propertyTable writes the points' properties as CSV, with a line for each point.
func propertyTable(points []mapPoint) ([]byte, error) {
	const mostColumns = 500
	header := []string{pointColumn, "name"}
	columns := map[string]int{"name": 1}
	for _, p := range points {
		if p.part > 1 {
			continue
		}
		for _, property := range p.feature.Properties {
			if key := table.Key(shorten(property.Name)); columns[key] == 0 {
				columns[key] = len(header)
				header = append(header, shorten(property.Name))
			}
			if max(len(header), len(p.feature.Properties)) > mostColumns {
				return nil, fmt.Errorf("its points have more than the limit of %d properties", mostColumns)
			}
		}
	}
	var text bytes.Buffer
	w := csv.NewWriter(&text)
	_ = w.Write(header) // writing to memory cannot fail
	row := make([]string, len(header))
	for i, p := range points {
		if p.part <= 1 { // the further points of a feature repeat its row
			if err := fillRow(row, columns, p.feature); err != nil {
				return nil, fmt.Errorf("feature %d: %w", p.number, err)
			}
		}
		row[0] = strconv.Itoa(firstPoint + i)
		if _ = w.Write(row); text.Len() > geo.MaxBytes {
			return nil, fmt.Errorf("its points' properties exceed the limit of %d MB", geo.MaxBytes/safefile.MB)
		}
	}
	w.Flush()
	return text.Bytes(), nil
}

func shorten(text string) string {
	const longestCell = 200
	return table.Clean(strings.ToValidUTF8(text[:min(len(text), longestCell)], ""))
}

func fillRow(row []string, columns map[string]int, f *geo.Feature) error {
	clear(row)
	for _, property := range f.Properties {
		name, value := shorten(property.Name), shorten(property.Value)
		column := columns[table.Key(name)]
		if row[column] != "" && value != "" && value != row[column] {
			return fmt.Errorf("it has two values of %s: keep one", name)
		}
		row[column] = cmp.Or(value, row[column])
	}
	row[1] = cmp.Or(row[1], nameOf(f, row, columns), shorten(f.Name))
	return nil
}

// nameOf returns the property that names a turbine, unless the feature has a name which is more than a number.
func nameOf(f *geo.Feature, row []string, columns map[string]int) string {
	if _, err := strconv.Atoi(f.Name); f.Name != "" && err != nil {
		return ""
	}
	for _, name := range nameColumns {
		if column := columns[table.Key(name)]; column > 0 && row[column] != "" {
			return row[column]
		}
	}
	return ""
}

// placePoints takes the positions from the geometry, and lists the properties that repeat them.
func (r *layoutReader) placePoints(points []mapPoint) error {
	positionNames := slices.Concat(eastNames, northNames, longitudeNames, latitudeNames)
	for column, c := range r.Columns {
		isPosition := func(name string) bool { return table.Key(name) == table.Key(c.Name) }
		if slices.ContainsFunc(positionNames, isPosition) || systemColumn.MatchString(lettersAndDigits(c.Name)) {
			r.skip(column, "the positions are those of the geometry", false)
		}
	}
	const mostSystems = 100
	parsed := map[string]layout.System{"": cmp.Or(r.stated, layout.ParseSystem(geo.Degrees))}
	var systems []layout.System
	for i, p := range points {
		r.plant.Turbines[i].X, r.plant.Turbines[i].Y = p.X, p.Y
		if _, known := parsed[p.CRS]; !known {
			system, err := r.withStated(layout.ParseSystem(p.CRS))
			if err != nil {
				return err
			}
			if parsed[p.CRS] = system; len(parsed) > mostSystems {
				return fmt.Errorf("%s has more than the limit of %d coordinate systems", r.Name(), mostSystems)
			}
		}
		systems = append(systems, parsed[p.CRS])
	}
	if err := layout.Place(r.plant, systems, r.Path, "under crs in the site file"); err != nil {
		return fmt.Errorf("%s: %w; if all are in metres, give their system under crs in the site file", r.Name(), err)
	}
	return nil
}

// label returns what a person would know a feature by.
func label(f *geo.Feature, number int) string {
	name := f.Name
	for _, property := range f.Properties {
		if table.Key(property.Name) == "name" {
			name = cmp.Or(property.Value, name)
		}
	}
	return fmt.Sprintf("%.60s", cmp.Or(shorten(name), "feature "+strconv.Itoa(number)))
}

var ofSize = regexp.MustCompile(`(?i)hub|rotor|diam|height|\bhh\b|v50`)

// listOtherFeatures lists the shapes that are not points. Any of them may be a turbine that is drawn in another way.
func (r *layoutReader) listOtherFeatures(features []geo.Feature) {
	var left []string
	budget := 200_000 // bytes of descriptions to search; any more may hold anything
	for i := range features {
		f, name := &features[i], label(&features[i], i+1)
		hasPoint := slices.ContainsFunc(f.Shapes, func(s geo.Shape) bool { return s.Kind == geo.Point })
		other := slices.IndexFunc(f.Shapes, func(s geo.Shape) bool { return s.Kind != geo.Point })
		switch {
		case f.Shapes == nil:
			r.unused.Add(r.Path, name, "it has no position", true)
		case other >= 0:
			name = fmt.Sprintf("%s (%s)", name, f.Shapes[other].Kind)
			const reason = "only points are turbines"
			if isHarmless := hasPoint || notTurbine.MatchString(name); isHarmless {
				left = append(left, name)
				r.unused.Add(r.Path, name, reason, false)
			} else {
				r.unused.Add(r.Path, name, reason, true)
			}
		}
		if text := f.Description; hasPoint && text != "" {
			budget -= len(text)
			bearsOnLoads := budget < 0 || unused.OfLoads(text) || ofSize.MatchString(text)
			r.unused.Add(r.Path, "description", "it is free text", bearsOnLoads)
		}
	}
	if left != nil {
		r.plant.Warnings = append(r.plant.Warnings, fmt.Sprintf("in %s only points are turbines, which leaves out %s",
			filepath.Base(r.Path), notes.JoinNames(left)))
	}
}

var notTurbine = regexp.MustCompile(
	`(?i)(\b|_)(mast|metmast|lidar|sodar|buoy|substation|oss|boundary|border|lease|cable|road|exclusion)s?(\b|_|\d)`)

// warnOfOddPoints names the points that are taken for turbines and may be none.
func (r *layoutReader) warnOfOddPoints(points []mapPoint) {
	var hidden, odd []string
	folders := map[string]bool{}
	for i, p := range points {
		name := cmp.Or(r.plant.Turbines[i].Name, layout.DefaultName(i))
		folders[p.feature.Folder] = true
		if p.feature.Hidden {
			hidden = append(hidden, name)
		}
		isOdd := notTurbine.MatchString(name)
		for column, c := range r.Columns {
			isOdd = isOdd || kindColumn.MatchString(table.Key(c.Name)) && notTurbine.MatchString(r.Text(i, column))
		}
		if isOdd {
			odd = append(odd, name)
		}
	}
	warn := func(what string, names []string) {
		r.caveat("every point in %s is taken for a turbine, %s %s: delete those that are none",
			filepath.Base(r.Path), what, notes.JoinNames(names))
	}
	if hidden != nil {
		warn("also the hidden", hidden)
	}
	if odd != nil {
		warn("also", odd)
	}
	if len(folders) > 1 {
		var names []string
		for _, name := range slices.Sorted(maps.Keys(folders)) {
			names = append(names, fmt.Sprintf("%.40q", name))
		}
		warn("in all of the folders", names)
	}
}

var kindColumn = regexp.MustCompile(`type|kind|class|layer|category`)
