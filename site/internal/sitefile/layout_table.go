package sitefile

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/plant"
)

// layoutReader takes the columns of a layout one kind at a time.
type layoutReader struct {
	*table.Table
	plant *plant.Plant
	used  map[int]bool
}

// readLayoutTable reads turbines from a table with a row for each.
func readLayoutTable(path string, options table.Options) (*plant.Plant, error) {
	options.Headless = true
	t, err := table.Read(path, options)
	if err != nil {
		return nil, err
	}
	r := &layoutReader{
		Table: t,
		plant: &plant.Plant{Turbines: make([]plant.Turbine, t.Rows()), Warnings: t.Warnings},
		used:  map[int]bool{},
	}
	if t.Headless {
		return r.plant, r.readWithoutHeader()
	}
	steps := []func() error{r.readPositions, r.readLabels, r.readRotors, r.readWeibulls, r.readConditions}
	for _, step := range steps {
		if err := step(); err != nil {
			return nil, err
		}
	}
	return r.plant, nil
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
	return r.setPositions(first, first+1, "m")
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

// find returns the column that has one of the names, or -1, and marks it as used.
func (r *layoutReader) find(names ...string) (int, error) {
	column, err := r.Find(names...)
	r.used[column] = true
	return column, err
}

func (r *layoutReader) readPositions() error {
	pairs := [][2][]string{
		{
			{"x", "easting", "east", "utm x", "utm easting", "utm e", "x coordinate", "x coord"},
			{"y", "northing", "north", "utm y", "utm northing", "utm n", "y coordinate", "y coord"},
		},
		{{"longitude", "lon", "long", "lng"}, {"latitude", "lat"}},
	}
	for i, pair := range pairs {
		x, errX := r.find(pair[0]...)
		y, errY := r.find(pair[1]...)
		if err := cmp.Or(errX, errY); err != nil {
			return err
		}
		if x < 0 || y < 0 {
			continue
		}
		if _, err := features.Convert(r.Columns[x].Unit, "deg"); i == 1 || err == nil {
			r.plant.Geographic = true
			return r.setPositions(x, y, "deg")
		}
		return r.setPositions(x, y, "m")
	}
	return fmt.Errorf("%s needs the columns x and y (or easting and northing), or longitude and latitude; it has %s",
		r.Name(), suggest.List(table.Names(r.Columns)))
}

func (r *layoutReader) setPositions(xColumn, yColumn int, unit string) error {
	x, errX := r.inUnit(xColumn, unit, r.Required)
	y, errY := r.inUnit(yColumn, unit, r.Required)
	if err := cmp.Or(errX, errY); err != nil {
		return err
	}
	for row := range x {
		r.plant.Turbines[row].X, r.plant.Turbines[row].Y = x[row], y[row]
	}
	return nil
}

// inUnit reads a column and converts it, where its header has a unit that is known.
func (r *layoutReader) inUnit(column int, unit string, read func(int) ([]float64, error)) ([]float64, error) {
	values, err := read(column)
	c := r.Columns[column]
	if err != nil || !features.KnownUnit(c.Unit) {
		return values, err
	}
	factor, err := features.Convert(c.Unit, unit)
	if err != nil {
		return nil, fmt.Errorf("%s: column %s: %w", r.Name(), c.Name, err)
	}
	for i := range values {
		values[i] *= factor
	}
	return values, nil
}

// optional returns a column with NaN in its empty cells, or nil where there is no such column.
func (r *layoutReader) optional(unit string, names ...string) ([]float64, error) {
	column, err := r.find(names...)
	if err != nil || column < 0 {
		return nil, err
	}
	return r.inUnit(column, unit, r.Numbers)
}

func (r *layoutReader) readLabels() error {
	name, errName := r.find("name", "id", "turbine", "turbine name", "turbine id",
		"label", "wtg", "wtg id", "number", "no")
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
	return cmp.Or(errName, errKind, errFoundation)
}

// readRotors gives each type its diameter and hub height. Turbines without a type get one by their size.
func (r *layoutReader) readRotors() error {
	diameters, errDiameter := r.optional("m", "rotor diameter", "diameter")
	heights, errHeight := r.optional("m", "hub height")
	if err := cmp.Or(errDiameter, errHeight); err != nil || diameters == nil && heights == nil {
		return err
	}
	at := func(values []float64, row int) float64 {
		if values == nil || math.IsNaN(values[row]) {
			return 0
		}
		return values[row]
	}
	r.plant.Types = map[string]plant.Type{}
	for row := range r.plant.Turbines {
		t := &r.plant.Turbines[row]
		size := plant.Type{Diameter: at(diameters, row), HubHeight: at(heights, row)}
		t.Type = cmp.Or(t.Type, fmt.Sprintf("D%g H%g", size.Diameter, size.HubHeight))
		known, ok := r.plant.Types[t.Type]
		if ok && (known.Diameter != size.Diameter || known.HubHeight != size.HubHeight) {
			return fmt.Errorf("%s: the type %s has another diameter or hub height in an earlier row: "+
				"give each size its own type", r.Where(row), t.Type)
		}
		r.plant.Types[t.Type] = size
	}
	return nil
}

func (r *layoutReader) readWeibulls() error {
	a, errA := r.optional("m/s", "weibull a", "a", "weibull scale")
	k, errK := r.optional("-", "weibull k", "k", "weibull shape")
	if err := cmp.Or(errA, errK); err != nil || a == nil && k == nil {
		return err
	}
	if a == nil || k == nil {
		return fmt.Errorf("%s: a climate for each turbine needs both the Weibull columns a and k", r.Name())
	}
	for row := range a {
		if math.IsNaN(a[row]) != math.IsNaN(k[row]) {
			return fmt.Errorf("%s: give both a and k, or neither", r.Where(row))
		}
		if !math.IsNaN(a[row]) {
			r.plant.Turbines[row].Climate = Weibull{A: a[row], K: k[row]}.climate()
		}
	}
	return nil
}

func (r *layoutReader) readConditions() error {
	var taken, ignored []string
	for column, c := range r.Columns {
		if r.used[column] || c.Name == "" {
			continue
		}
		key, unit := conditionOf(c)
		if key == "" {
			ignored = append(ignored, c.Name)
			continue
		}
		values, err := r.inUnit(column, unit, r.Numbers)
		if err != nil {
			return err
		}
		for row, v := range values {
			t := &r.plant.Turbines[row]
			if _, twice := t.Conditions[key]; twice {
				return fmt.Errorf("%s: two columns give %s: keep one", r.Name(), key)
			}
			if t.Conditions == nil {
				t.Conditions = map[string]plant.Field{}
			}
			if !math.IsNaN(v) {
				t.Conditions[key] = plant.Constant(v)
			}
		}
		taken = append(taken, fmt.Sprintf("%s (column %s)", key, c.Name))
	}
	if len(taken) > 0 {
		r.note("The layout file gives each turbine its own %s.", suggest.List(taken))
	}
	if len(ignored) > 0 {
		r.note("These columns of the layout file are not used: %s.", suggest.List(ignored))
	}
	return nil
}

// conditionOf returns the key and the unit of the condition that a column holds, if any.
func conditionOf(c table.Column) (key, unit string) {
	switch table.Key(c.Name) {
	case table.Key(plant.TIStd):
		return plant.TIStd, "-"
	case table.Key(plant.SigmaStd):
		return plant.SigmaStd, "m/s"
	}
	switch q := features.Guess(c.Name, c.Unit); q {
	case features.WindSpeed, features.Spacing, features.WakeDirection,
		features.TurbulenceModel, features.Power, features.Thrust:
		return "", ""
	default:
		return string(q), q.Unit()
	}
}
