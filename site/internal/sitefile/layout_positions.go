package sitefile

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/layout"
	"github.com/load-response/lrm/site/plant"
)

// The names of the columns of positions, in the order of preference.
var (
	eastNames      = []string{"x", "easting", "east", "utm x", "utm easting", "utm e", "x coordinate", "x coord"}
	northNames     = []string{"y", "northing", "north", "utm y", "utm northing", "utm n", "y coordinate", "y coord"}
	longitudeNames = []string{"longitude", "lon", "long", "lng"}
	latitudeNames  = []string{"latitude", "lat"}
)

// An axis is a column of coordinates, and what its name says of their system, as "Easting (UTM 32N)" and "x_ft" do.
type axis struct {
	column int
	system layout.System
}

var nameAndRemark = regexp.MustCompile(`^(\p{L}+)[ _(\[,]+(.*)$`)

// findAxis returns the column that has one of the names, alone or before a coordinate system or a unit.
func (r *layoutReader) findAxis(names []string) (axis, error) {
	column, err := r.Find(names...)
	if column >= 0 || err != nil {
		return axis{column: column}, err
	}
	for column, c := range r.Columns {
		if match := nameAndRemark.FindStringSubmatch(c.Name); match != nil {
			system := layout.ParseSystem(strings.TrimRight(match[2], ")]"))
			if slices.Contains(names, strings.ToLower(match[1])) && system.Known() {
				return axis{column, system}, nil
			}
		}
	}
	return axis{column: -1}, nil
}

func (r *layoutReader) readPositions() error {
	x, errX := r.findAxis(eastNames)
	y, errY := r.findAxis(northNames)
	longitude, errLongitude := r.findAxis(longitudeNames)
	latitude, errLatitude := r.findAxis(latitudeNames)
	hasDegrees := longitude.column >= 0 && latitude.column >= 0
	if err := cmp.Or(errX, errY); err != nil {
		return err
	}
	if x.column >= 0 && y.column >= 0 {
		if _, err := features.Convert(r.Columns[x.column].Unit, "deg"); err == nil {
			return r.placeInDegrees(x.column, y.column)
		}
		if err := r.placeInMetres(x, y); err != nil || !hasDegrees {
			return err
		}
		r.compareWithDegrees(longitude.column, latitude.column)
		return nil
	}
	if err := cmp.Or(errLongitude, errLatitude); err != nil {
		return err
	}
	if hasDegrees {
		return r.placeInDegrees(longitude.column, latitude.column)
	}
	return fmt.Errorf("%s needs the columns x and y (or easting and northing), or longitude and latitude; it has %s",
		r.Name(), suggest.List(table.Names(r.Columns)))
}

// degrees returns the turbines at the longitudes and latitudes of two columns.
func (r *layoutReader) degrees(longitude, latitude int) ([]plant.Turbine, error) {
	x, errX := r.inUnit(longitude, r.Columns[longitude].Unit, "deg", r.Required)
	y, errY := r.inUnit(latitude, r.Columns[latitude].Unit, "deg", r.Required)
	if err := cmp.Or(errX, errY); err != nil {
		return nil, err
	}
	turbines := slices.Clone(r.plant.Turbines)
	for row := range turbines {
		turbines[row].X, turbines[row].Y = x[row], y[row]
	}
	return turbines, nil
}

func (r *layoutReader) placeInDegrees(longitude, latitude int) (err error) {
	r.used[longitude], r.used[latitude] = true, true
	r.plant.Geographic = true
	r.plant.Turbines, err = r.degrees(longitude, latitude)
	for column, c := range r.Columns {
		if systemColumn.MatchString(lettersAndDigits(c.Name)) {
			r.skip(column, "the positions are longitudes and latitudes", false)
		}
	}
	return err
}

var (
	systemColumn = regexp.MustCompile(
		`^(crs|srs|srid|epsg(code)?|proj(ection|4)?|coord(inate)?(reference)?system|datum|(utm)?zone|hemisphere|` +
			`(coordinate|xy)?units?)$`)
	// codeCell allows for a spreadsheet that formats a code like any other number.
	codeCell = regexp.MustCompile(`^(\d{1,3})[,. ]?(\d{3})(?:[,.]0+)?$`)
	zoneCell = regexp.MustCompile(`(?i)^\d\d? ?([c-x]|north|south)?$`)
)

// placeInMetres reads projected coordinates. Their system may be in the headers, in columns, or above the header.
func (r *layoutReader) placeInMetres(x, y axis) error {
	r.used[x.column], r.used[y.column] = true, true
	xs, errX := r.Required(x.column)
	ys, errY := r.Required(y.column)
	if err := cmp.Or(errX, errY); err != nil {
		return err
	}
	xUnit, yUnit := r.Columns[x.column].Unit, r.Columns[y.column].Unit
	for _, a := range []axis{x, y} {
		c := r.Columns[a.column]
		if _, err := features.Convert(c.Unit, "m"); err != nil && features.KnownUnit(c.Unit) {
			return fmt.Errorf("%s: column %s: %w", r.Name(), c.Name, err)
		}
	}
	// The columns may have different units of length. The system gets that of x.
	yFactor, err := features.Convert(yUnit, xUnit)
	if err != nil {
		yFactor = 1
	}
	inHeaders := layout.ParseSystem(cmp.Or(xUnit, yUnit)).With(x.system.With(y.system))
	inPreamble := r.systemInPreamble()
	columns := r.systemColumns()
	systems := make([]layout.System, r.Rows())
	parsed := map[string]layout.System{}
	text := ""
	for row := range systems {
		r.plant.Turbines[row].X, r.plant.Turbines[row].Y = xs[row], yFactor*ys[row]
		// People often write the system in the first row only.
		text = cmp.Or(r.systemInRow(row, columns), text)
		if _, known := parsed[text]; !known {
			own := inHeaders.With(layout.ParseSystem(text)).With(inPreamble)
			if parsed[text], err = r.withStated(own); err != nil {
				return err
			}
		}
		systems[row] = parsed[text]
	}
	if err := layout.Place(r.plant, systems, r.Path, "in a column named crs"); err != nil {
		return fmt.Errorf("%s: %w", r.Name(), err)
	}
	return nil
}

// withStated completes the file's own coordinate system with the site's.
func (r *layoutReader) withStated(own layout.System) (layout.System, error) {
	if own.Contradicts(r.stated) {
		return own, fmt.Errorf("%s is in %.60q, and the site's crs is %.60q: keep one", r.Name(), own, r.stated)
	}
	return own.With(r.stated), nil
}

// systemColumns returns the columns that describe the coordinate system, with a hemisphere after its zone.
func (r *layoutReader) systemColumns() (columns []int) {
	for column, c := range r.Columns {
		key := lettersAndDigits(c.Name)
		cell := r.Text(0, column)
		switch {
		case !systemColumn.MatchString(key) || r.Empty(column):
			continue
		case key == "zone" && !r.holdsZones(column):
			continue
		case (key == "datum" || strings.HasPrefix(key, "unit")) && !layout.ParseSystem(cell).Known():
			continue // a date in German, or a turbine's number
		}
		r.used[column] = true
		columns = append(columns, column)
	}
	rank := func(column int) int {
		key := strings.TrimPrefix(table.Key(r.Columns[column].Name), "utm")
		return slices.Index([]string{"zone", "hemisphere"}, key)
	}
	slices.SortStableFunc(columns, func(a, b int) int { return rank(a) - rank(b) })
	return columns
}

// holdsZones reports whether a column named zone has UTM zones, and not the parts of a farm.
// A farm lies in one zone or two, and across a border its eastings jump by hundreds of kilometres.
func (r *layoutReader) holdsZones(column int) bool {
	const leastJump = 100e3 // m
	x, _ := r.findAxis(eastNames)
	eastings, _ := r.Required(x.column)
	if !zoneCell.MatchString(r.Text(0, column)) || slices.Min(eastings) < leastJump || slices.Max(eastings) > 1e6 {
		return false
	}
	hasLetter := !r.Numeric(column)
	return slices.Max(eastings)-slices.Min(eastings) > leastJump || hasLetter && len(r.Text(0, column)) > 2
}

func (r *layoutReader) systemInRow(row int, columns []int) string {
	var parts []string
	for _, column := range columns {
		switch cell := r.Text(row, column); {
		case table.Missing(cell):
		case zoneCell.MatchString(cell) && strings.HasSuffix(table.Key(r.Columns[column].Name), "zone"):
			parts = append(parts, "UTM zone "+cell)
		case codeCell.MatchString(cell):
			parts = append(parts, "EPSG:"+codeCell.ReplaceAllString(cell, "$1$2"))
		default:
			parts = append(parts, cell)
		}
	}
	return strings.Join(parts, " ")
}

var (
	// labelledSystem matches a line that says that it gives the system, and captures that.
	labelledSystem = regexp.MustCompile(
		`(?i)\b(?:crs|srs|projection|coordinate (?:reference )?system|coordinates? units?)\b[\s:=,;]*(.+)`)
	ofCoordinates = regexp.MustCompile(
		`(?i)epsg|utm|mercator|state ?plane|proj=|projcr?s\[|coordinate|position|easting|\bunits?\b|\b(wgs|nad|etrs)`)
	// ofHeights matches the part of a line that is about another length.
	ofHeights  = regexp.MustCompile(`(?i)(\band\b|[,;.]|^)[^,;.]*(height|depth|elevation|altitude|diameter)[^,;]*`)
	statedUnit = regexp.MustCompile(`(?i)\b(?:in|units?[\s:=,]*) ?((?:us )?(?:survey )?(?:feet|ft|km|kilomet\w+))\b`)
)

// systemInPreamble returns the coordinate system that the lines above the header state.
// A line that only mentions coordinates counts as far as it is understood.
func (r *layoutReader) systemInPreamble() (system layout.System) {
	for _, cells := range r.Preamble {
		line := strings.Join(slices.DeleteFunc(slices.Clone(cells), func(c string) bool { return c == "" }), ", ")
		line = ofHeights.ReplaceAllString(line, "")
		found := layout.ParseSystem(line)
		switch label := labelledSystem.FindStringSubmatch(line); {
		case label != nil:
			found = layout.ParseSystem(label[1])
		case !ofCoordinates.MatchString(line):
			continue
		case !found.Known() && statedUnit.MatchString(line):
			found = layout.ParseSystem(statedUnit.FindStringSubmatch(line)[1])
		case !found.Known() && !strings.Contains(strings.ToLower(line), "epsg"):
			continue
		}
		// Longitude and latitude may stand beside x and y, which this is about.
		if !found.InDegrees() {
			system = found.With(system)
		}
	}
	return system
}

// compareWithDegrees checks x and y against the longitudes and latitudes beside them. If
// they agree on the size of the layout, that settles any doubt about the coordinate system.
func (r *layoutReader) compareWithDegrees(longitude, latitude int) {
	// Our own choice: it allows for degrees that are rounded to four decimals, or 10 m.
	const tolerance, rounding = 0.01, 10
	turbines, err := r.degrees(longitude, latitude)
	inMetres := layout.Spread(r.plant.Turbines, r.plant.Geographic)
	inDegrees := 0.0
	if err == nil {
		inDegrees = layout.Spread(turbines, true)
	}
	agree := math.Abs(inMetres-inDegrees) <= tolerance*inDegrees+rounding
	for _, column := range []int{longitude, latitude} {
		if err != nil || agree {
			r.skip(column, "the positions are taken from x and y", false)
		} else {
			r.skip(column, "the positions are taken from x and y, although they give other distances", true)
		}
	}
	// Degrees with two decimals cannot explain a layout that is a tenth wider.
	const widerByFar = 1.1
	switch {
	case err != nil:
	case agree:
		r.plant.Doubts = nil
	case inMetres > widerByFar*inDegrees && r.plant.Doubts == nil:
		r.doubt(fmt.Sprintf("x and y in %s put the turbines farther apart than their longitudes and latitudes do",
			r.Name()), "state the coordinate system of x and y in a column named crs, or keep only the right pair")
	}
}
