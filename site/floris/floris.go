// Package floris reads a wind rose in FLORIS's long form: a table with a row for each speed and direction.
package floris

import (
	"bytes"
	"cmp"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/unused"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// MaxBytes limits the size of a file.
const MaxBytes = 32 * safefile.MB

// The names of the columns, as table.Key folds them. FLORIS lets its user choose them, so they are the usual ones.
var (
	speedName     = regexp.MustCompile(`^(ws|(wind)?speeds?)$`)
	directionName = regexp.MustCompile(`^(wd|(wind)?dir(ections?)?)$`)
	frequencyName = regexp.MustCompile(`^(freq(val|table|uency|uencies)?|prob(ability|abilities)?)$`)
	intensityName = regexp.MustCompile(`^(ti|titable|turbulenceintensit(y|ies))$`)
	timeName      = regexp.MustCompile(`time|date`)
)

func find(t *table.Table, name *regexp.Regexp) (columns []int) {
	for i, c := range t.Columns {
		if name.MatchString(table.Key(c.Name)) {
			columns = append(columns, i)
		}
	}
	return columns
}

// Is reports whether a file's header is that of a rose: it has speeds, directions and no time. Without
// frequencies, the names must be FLORIS's own. It needs only the start of a text file.
func Is(data []byte) bool {
	const enough, mostForWorkbook = 8 << 10, 4 * safefile.MB
	if len(data) > enough && (!table.IsWorkbook(data) || len(data) > mostForWorkbook) {
		data = data[:enough]
	}
	data = bytes.Clone(data)
	if text, _, err := table.Decode(bytes.Clone(data), ""); err == nil && len(data) == enough {
		data = text[:bytes.LastIndexByte(text, '\n')+1]
	}
	t, err := table.ParseOne("", data, table.Options{})
	if err != nil || find(t, speedName) == nil || find(t, directionName) == nil || find(t, timeName) != nil {
		return false
	}
	for column := range t.Columns {
		if _, isTime := table.ParseTime(t.Text(0, column)); isTime && strings.Contains(t.Text(0, column), ":") {
			return false
		}
	}
	return find(t, frequencyName) != nil || slices.Contains(table.Names(t.Columns), "wind_speeds")
}

// Parse reads a rose as the plant's Climate, and may overwrite data. The name is for messages.
// A rose does not state its height.
func Parse(name string, data []byte, opts table.Options) (*plant.Plant, error) {
	t, err := table.ParseOne(name, data, opts)
	if err != nil {
		return nil, err
	}
	r := &reader{Table: t, file: filepath.Base(name), used: map[int]bool{}}
	r.plant = &plant.Plant{Climate: &plant.Climate{HeightUnknown: true}, Warnings: t.Warnings}
	if t.Hidden != "" {
		r.plant.Caveats = append(r.plant.Caveats, t.Hidden)
	}
	var rows records
	var errs [4]error
	rows.speed, errs[0] = r.column(speedName, "m/s", windstat.MaxSpeed)
	rows.direction, errs[1] = r.column(directionName, "deg", 360)
	rows.frequency, errs[2] = r.column(frequencyName, "-", 1e15)
	rows.intensity, errs[3] = r.column(intensityName, "-", 100)
	if err := cmp.Or(errs[:]...); err != nil {
		return nil, err
	}
	if rows.speed == nil || rows.direction == nil {
		return nil, fmt.Errorf("%s needs the columns ws, wd and freq_val, or wind_speeds, wind_directions and "+
			"frequency; it has %s", t.Name(), strings.Join(table.Names(t.Columns), ", "))
	}
	if err := r.readRose(rows); err != nil {
		return nil, fmt.Errorf("%s: %w", t.Name(), err)
	}
	var rest unused.List
	for i, c := range t.Columns {
		switch key := table.Key(c.Name); {
		case r.used[i] || key == "": // a data frame's index has no name
		case strings.HasPrefix(key, "value"):
			rest.Add(name, c.Name, "it is the price of the energy", false)
		default:
			rest.AddUnknown(name, c.Name)
		}
	}
	r.plant.Unused = rest.Entries
	return r.plant, nil
}

type reader struct {
	*table.Table
	file  string
	plant *plant.Plant
	used  map[int]bool
}

// records are the columns of a rose. Each is nil if the table lacks it.
type records struct{ speed, direction, frequency, intensity []float64 }

// column reads the column of that name, whose values lie from 0 to most in the unit.
func (r *reader) column(name *regexp.Regexp, unit string, most float64) ([]float64, error) {
	found := find(r.Table, name)
	if found == nil {
		return nil, nil
	}
	column, c := found[0], r.Columns[found[0]]
	if len(found) > 1 {
		return nil, fmt.Errorf("%s: the columns %s and %s give the same: keep one",
			r.Name(), c.Name, r.Columns[found[1]].Name)
	}
	r.used[column] = true
	// A frequency may be in any unit, and FLORIS leaves the turbulence of an empty bin as NaN.
	read, factor := r.Required, 1.0
	if name == intensityName {
		read = r.Numbers
	}
	values, err := read(column)
	if err != nil {
		return nil, err
	}
	if c.Unit != "" && name != frequencyName {
		if factor, err = features.Convert(c.Unit, unit); err != nil {
			return nil, fmt.Errorf("%s: column %s: %w", r.Name(), c.Name, err)
		}
	}
	numeric.Scale(values, factor)
	least := 0.0
	if name == directionName {
		least = -most
	}
	if row := slices.IndexFunc(values, func(v float64) bool { return v < least || v > most }); row >= 0 {
		return nil, r.Errorf(row, column, "%s is not from %g to %g [%s]", r.Text(row, column), least, most, unit)
	}
	return values, nil
}
