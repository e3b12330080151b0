package sitefile

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/layout"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/internal/unused"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// layoutReader takes the columns of a layout one kind at a time, and lists those that are left.
type layoutReader struct {
	*table.Table
	plant  *plant.Plant
	used   map[int]bool
	unused unused.List
	// taken says what each turbine has of its own, and from which column.
	taken []string
	// stated is the coordinate system that the site gives.
	stated layout.System
	// isNeighbour is nil unless a column marks the rows that are another farm's.
	isNeighbour []bool
}

func newLayoutReader(t *table.Table, stated layout.System) *layoutReader {
	turbines := make([]plant.Turbine, t.Rows())
	return &layoutReader{Table: t, plant: &plant.Plant{Turbines: turbines}, used: map[int]bool{}, stated: stated}
}

// readLayoutTable reads turbines from a table with a row for each.
func readLayoutTable(path string, options table.Options, stated layout.System) (*plant.Plant, error) {
	data, err := safefile.Read(path, table.MaxBytes)
	if err != nil {
		return nil, err
	}
	sheets, _ := table.SheetNames(data) // a text file has none
	options.Headless = true
	t, err := table.ParseOne(path, data, options)
	if err != nil {
		return nil, err
	}
	if t.Rows() > windstat.MaxTurbines {
		return nil,
			fmt.Errorf("%s has %d rows, more than the limit of %d turbines", t.Name(), t.Rows(), windstat.MaxTurbines)
	}
	r := newLayoutReader(t, stated)
	for _, warning := range t.Warnings {
		if warning == t.Hidden {
			r.caveat("%s", warning)
		} else {
			r.plant.Warnings = append(r.plant.Warnings, warning)
		}
	}
	if err := r.readAll(r.readPositions); err != nil {
		return nil, err
	}
	for _, sheet := range sheets {
		if sheet != t.Sheet {
			r.unused.Add(path, "the sheet "+sheet, "a layout is read from one sheet", unused.OfLoads(sheet))
		}
	}
	return r.result(), nil
}

// readAll reads the positions in the given way, and then all other columns.
func (r *layoutReader) readAll(positions func() error) error {
	steps := []func() error{r.readWithoutHeader}
	if !r.Headless {
		steps = []func() error{
			positions, r.readLabels, r.readNeighbourMarks, r.readTypes,
			r.readConditions, r.readTurbulence, r.readWind, r.readExtremes,
		}
	}
	for _, step := range steps {
		if err := step(); err != nil {
			return err
		}
	}
	if len(r.taken) > 0 {
		r.note("The layout file gives each turbine its own %s.", suggest.List(r.taken))
	}
	r.listRest()
	return nil
}

// readWithoutHeader reads x and y. A name comes before them if the first column is text or numbers the rows.
func (r *layoutReader) readWithoutHeader() error {
	first, meaning := 0, "x and y in metres"
	if len(r.Columns) > 2 && (!r.Numeric(0) || r.numbersRows(0)) {
		first, meaning = 1, "a name, then x and y in metres"
		for row := range r.Rows() {
			r.plant.Turbines[row].Name = r.Text(row, 0)
		}
	}
	if len(r.Columns) < 2 || len(r.Columns) > first+3 {
		return fmt.Errorf("%s has no header and %d columns: add a header such as name,x,y", r.Name(), len(r.Columns))
	}
	if first == 0 && len(r.Columns) == 3 && !r.looksLikeHeights(2) {
		return fmt.Errorf("%s has no header, and its three columns could be name,x,y or x,y,z: add a header", r.Name())
	}
	r.note("The layout file has no header: its columns are read as %s.", meaning)
	r.used[0], r.used[first], r.used[first+1] = true, true, true
	if len(r.Columns) > first+2 {
		r.skip(first+2, "it is taken for the height of the ground", false)
	}
	return r.placeInMetres(axis{column: first}, axis{column: first + 1})
}

// numbersRows reports whether a column numbers the rows from 0 or 1.
func (r *layoutReader) numbersRows(column int) bool {
	values, err := r.Required(column)
	for row, v := range values {
		if v != values[0]+float64(row) {
			return false
		}
	}
	return err == nil && (values[0] == 0 || values[0] == 1)
}

// looksLikeHeights reports whether a third column is too small to go with the first two as a coordinate.
func (r *layoutReader) looksLikeHeights(column int) bool {
	size := func(column int) float64 {
		values, err := r.Required(column)
		if err != nil {
			return 0
		}
		return max(slices.Max(values), -slices.Min(values))
	}
	const highestGround, leastEasting = 1e4, 1e5 // metres
	return size(column) < highestGround && size(0) > leastEasting
}

func (r *layoutReader) note(format string, args ...any) {
	r.plant.Notes = append(r.plant.Notes, fmt.Sprintf(format, args...))
}

func (r *layoutReader) caveat(format string, args ...any) {
	r.plant.Caveats = append(r.plant.Caveats, fmt.Sprintf(format, args...))
}

func (r *layoutReader) doubt(finding, remedy string) {
	r.plant.Doubts = append(r.plant.Doubts, plant.Doubt{Finding: finding, Remedy: remedy})
}

// find returns the column that has one of the names, or -1, and marks it as used.
func (r *layoutReader) find(names ...string) (int, error) {
	column, err := r.Find(names...)
	r.used[column] = true
	return column, err
}

// varies reports whether the cells of a column differ.
func (r *layoutReader) varies(column int) bool {
	for row := range r.Rows() {
		if r.Text(row, column) != r.Text(0, column) {
			return true
		}
	}
	return false
}

// skip lists a column as unused.
func (r *layoutReader) skip(column int, reason string, bearsOnLoads bool) {
	r.used[column] = true
	name := cmp.Or(r.Columns[column].Header(), fmt.Sprintf("column %d", column+1))
	r.unused.Add(r.Path, name, reason, bearsOnLoads)
}

var (
	levelColumn = regexp.MustCompile(
		`^(z|alt|altitude|(ground|base|terrain)?elev(ation)?|groundlevel)(m|ft|asl|masl|msl)?$`)
	modelColumn = regexp.MustCompile(`^(wind)?(turbine|wtg)?(model|type|make)$`)
	// labelColumn matches the names that tell turbines apart, or describe where the layout has put them.
	labelColumn = regexp.MustCompile(`^(wtg|wt|wea|turbine|position|location|site|(wind)?(farm|park)|col|column|` +
		`zone|spacing|distance|geometry|wkt)?$`)
)

// listRest lists the columns that were not read. One of numbers bears on loads unless its name says that it does not.
func (r *layoutReader) listRest() {
	for column, c := range r.Columns {
		switch key := lettersAndDigits(c.Name); {
		case r.used[column]:
		case r.Empty(column):
			r.skip(column, "it is empty", false)
		case levelColumn.MatchString(key):
			r.skip(column, "lrm takes all turbines to stand on one level", false)
		case modelColumn.MatchString(key):
			r.skip(column, "a turbine's type comes from the column named type", r.varies(column))
		case strings.Contains(key, "class") || key == "iec":
			r.skip(column, "a design class is given in the site, for all turbines or for each type", true)
		case strings.Contains(key, "status"):
			r.skip(column, "every row is taken for a running turbine", true)
		case c.Name == "":
			r.skip(column, "it has no name", r.Numeric(column) && !r.numbersRows(column))
		case unused.Harmless(c.Name) || labelColumn.MatchString(key):
			r.skip(column, "", false)
		case r.Numeric(column) && looksLikeCondition(key):
			r.skip(column, unused.Unknown, true)
			r.doubt(fmt.Sprintf("%s: the column %s may describe the climate, and is not read", r.Name(), c.Name),
				"give the column a name that lrm knows, such as TI, ti_std or shear, or remove it")
		default:
			r.skip(column, unused.Unknown, unused.OfLoads(c.Name) || ofSize.MatchString(c.Name) || r.Numeric(column))
		}
	}
}

// looksLikeCondition reports whether a name that was not read is a misspelt or unusual one for a turbine's climate.
func looksLikeCondition(key string) bool {
	names := strings.Fields("tistd sigmastd vave shear windshear density airdensity inflow inflowangle waveheight")
	return strings.Contains(key, "turbul") || strings.HasSuffix(key, "turb") || suggest.Closest(key, names) != ""
}

// lettersAndDigits folds a name further than table.Key, which keeps brackets and the like.
func lettersAndDigits(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) {
			return r
		}
		return -1
	}, table.Key(name))
}

// nameColumns are in the order of preference.
var nameColumns = []string{
	"name", "id", "turbine", "turbine name", "turbine id", "label", "wtg", "wtg id", "number", "no",
}

func (r *layoutReader) readLabels() error {
	name, errName := r.find(nameColumns...)
	kind, errKind := r.find("type", "turbine type", "wtg type")
	foundation, errFoundation := r.find("foundation")
	for row := range r.plant.Turbines {
		if name >= 0 {
			r.plant.Turbines[row].Name = r.Text(row, name)
		}
		if kind >= 0 {
			r.plant.Turbines[row].Type = r.Text(row, kind)
		}
		if foundation >= 0 {
			r.plant.Turbines[row].Foundation = r.Text(row, foundation)
		}
	}
	for _, column := range []int{kind, foundation} {
		if column >= 0 && !r.Empty(column) {
			r.warnOfBlanks(column, func(row int) bool { return r.Text(row, column) == "" })
		}
	}
	return cmp.Or(errName, errKind, errFoundation)
}

// warnOfBlanks names the turbines that have no value in a column which others fill.
func (r *layoutReader) warnOfBlanks(column int, isBlank func(row int) bool) {
	var names []string
	for row, t := range r.plant.Turbines {
		if isBlank(row) {
			names = append(names, cmp.Or(t.Name, layout.DefaultName(row)))
		}
	}
	if names != nil {
		r.caveat("%s: the column %s is empty for %s, where the site's value or the default is used: fill it in",
			r.Name(), r.Columns[column].Name, notes.JoinNames(names))
	}
}
