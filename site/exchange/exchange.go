// Package exchange reads the digital exchange format of IEC 61400-15-1, the
// site suitability input form, as JSON or as a workbook.
package exchange

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// MaxBytes limits the size of a file. The form takes about 64 kB for a turbine.
const MaxBytes = 128 * safefile.MB

// Options choose what to take from a form.
type Options struct {
	// Location names a mast or a turbine whose climate is used for the whole site.
	// Without it each turbine has its own.
	Location string `yaml:"location"`
	// ApplyCCT multiplies the turbulence by the form's turbulence structure correction.
	ApplyCCT bool `yaml:"apply_cct"`
}

// A form is what both kinds of file hold, in their own units.
type form struct {
	name, project, projection string
	// workbook is true for a workbook, whose cells hold fractions and only display them as percent.
	workbook        bool
	turbines, masts []*location
	byID            map[string]*location
}

// A location is a turbine or a mast. A number that the form leaves out is NaN.
type location struct {
	id, model, source                  string
	x, y, diameter, height             float64
	density, v50, meanSpeed, cct       float64
	frequency, ti, tiStd               profile
	scale, shape, share, shear, inflow profile
}

// A profile is a value for all directions and one for each sector, each a row over speeds or a single number.
type profile struct {
	directions, speeds []float64
	all                []float64
	sectors            [][]float64
}

func (f *form) add(list *[]*location, id string) (*location, error) {
	if len(f.byID) >= windstat.MaxTurbines {
		return nil, fmt.Errorf("the form has more than the limit of %d locations", windstat.MaxTurbines)
	}
	if f.byID[table.Clean(id)] != nil {
		return nil, fmt.Errorf("two locations have the ID %q: rename one", id)
	}
	nan := math.NaN()
	l := &location{
		id: table.Clean(id),
		x:  nan, y: nan, diameter: nan, height: nan,
		density: nan, v50: nan, meanSpeed: nan, cct: nan,
	}
	f.byID[l.id] = l
	*list = append(*list, l)
	return l, nil
}

// set stores one entry of a summary, under any of the headings that the versions of the form give it.
func (l *location) set(heading, text string) (err error) {
	key := table.Key(heading)
	has := func(prefixes ...string) bool {
		return slices.ContainsFunc(prefixes, func(prefix string) bool { return strings.HasPrefix(key, prefix) })
	}
	var number *float64
	switch {
	case table.Missing(text):
	case has("model", "windturbinemodel"):
		l.model = text
	case has("datasource", "associateddatasource"):
		l.source = text
	case has("easting"):
		number = &l.x
	case has("northing"):
		number = &l.y
	case has("rotordiameter"):
		number = &l.diameter
	case has("hubheight", "measurementdeviceheight"):
		number = &l.height
	case has("airdensity"):
		number = &l.density
	case has("v50"):
		number = &l.v50
	case has("annualaveragewindspeed"):
		number = &l.meanSpeed
	case has("cct", "turbulencestructure"):
		number = &l.cct
	case has("weibullscale", "scaleparameter"):
		l.scale.all = []float64{0}
		number = &l.scale.all[0]
	case has("weibullshape", "shapeparameter"):
		l.shape.all = []float64{0}
		number = &l.shape.all[0]
	case has("annualmeanwindshear"):
		l.shear.all = []float64{0}
		number = &l.shear.all[0]
	case has("inflowangle"):
		l.inflow.all = []float64{0}
		number = &l.inflow.all[0]
	}
	if number != nil {
		if *number, err = table.ParseNumber(text); err != nil {
			return fmt.Errorf("%s of %s: %w", heading, l.id, err)
		}
	}
	return nil
}

// Parse reads a form, and may overwrite data. The name is for messages.
func Parse(name string, data []byte, opts Options) (*plant.Plant, error) {
	f := &form{name: name, byID: map[string]*location{}, workbook: table.IsWorkbook(data)}
	read := f.readJSON
	if f.workbook {
		read = f.readWorkbook
	}
	if err := read(data); err != nil {
		return nil, err
	}
	p, err := f.plant(opts)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	return p, nil
}
