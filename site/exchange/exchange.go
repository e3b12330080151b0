// Package exchange reads the digital exchange format of IEC 61400-15-1, the
// site suitability input form, as JSON or as a workbook.
package exchange

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// MaxBytes limits the size of a file. The form takes about 64 kB for a turbine.
const MaxBytes = 128 * safefile.MB

// Options choose what to take from a form.
type Options struct {
	// Location names a mast or a turbine whose climate serves the whole site.
	// Without it each turbine has its own.
	Location string `yaml:"location"`
	// ApplyCCT multiplies the turbulence by the form's turbulence structure correction.
	ApplyCCT bool `yaml:"apply_cct"`
}

// A form is what both kinds of file hold, in their own units.
type form struct {
	name, project, projection string
	// workbook is true where cells hold fractions under headings in percent, as they should.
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
	l := &location{id: table.Clean(id), x: nan, y: nan, diameter: nan, height: nan, density: nan, v50: nan, meanSpeed: nan, cct: nan}
	f.byID[l.id], *list = l, append(*list, l)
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

func (f *form) plant(opts Options) (*plant.Plant, error) {
	if len(f.byID) == 0 {
		return nil, errors.New("the form is blank: it lists no turbine and no mast")
	}
	b := &builder{form: f, opts: opts, Plant: &plant.Plant{Name: f.project, Types: map[string]plant.Type{}}, remarks: map[string][]string{}}
	var ids []string
	for _, l := range slices.Concat(f.masts, f.turbines) {
		ids = append(ids, l.id)
	}
	var err error
	if len(f.turbines) == 0 && opts.Location == "" && len(ids) > 1 {
		return nil, fmt.Errorf("the form has no turbines: choose one of its masts, %s, with the key location", suggest.List(ids))
	} else if len(f.turbines) == 0 || opts.Location != "" {
		chosen := f.byID[cmp.Or(table.Clean(opts.Location), ids[0])]
		if chosen == nil {
			return nil, fmt.Errorf("the form has no location %q: %s", opts.Location, suggest.Hint(opts.Location, "locations", ids))
		}
		if b.Climate, err = b.climate(chosen); err != nil {
			return nil, err
		}
	}
	for _, l := range f.turbines {
		if math.IsNaN(l.x) || math.IsNaN(l.y) {
			return nil, fmt.Errorf("turbine %s has no coordinates", l.id)
		}
		turbine := plant.Turbine{Name: l.id, X: l.x, Y: l.y, Type: b.typeOf(l)}
		if b.Climate == nil {
			if turbine.Climate, err = b.climate(l); err != nil {
				return nil, err
			}
		}
		b.Turbines = append(b.Turbines, turbine)
	}
	b.settleCoordinates()
	for _, format := range b.order {
		b.Warnings = append(b.Warnings, fmt.Sprintf(format, suggest.List(b.remarks[format])))
	}
	return b.Plant, nil
}

// A builder turns a form into a plant.
type builder struct {
	*plant.Plant
	form *form
	opts Options
	// remarks holds the locations that each warning is about, by its format.
	remarks map[string][]string
	order   []string
}

// remark warns once for all the locations that share a fault. The format takes their IDs.
func (b *builder) remark(l *location, format string) {
	ids := b.remarks[format]
	if ids == nil {
		b.order = append(b.order, format)
	}
	if ids == nil || ids[len(ids)-1] != l.id {
		b.remarks[format] = append(ids, l.id)
	}
}

func (b *builder) note(text string) {
	if !slices.Contains(b.Notes, text) {
		b.Notes = append(b.Notes, text)
	}
}

func orZero(v float64) float64 {
	if math.IsNaN(v) {
		return 0
	}
	return v
}

// typeOf names a turbine's type by its model, and by its size where one model comes in several.
func (b *builder) typeOf(l *location) string {
	t := plant.Type{Name: l.model, Diameter: orZero(l.diameter), HubHeight: orZero(l.height)}
	name := l.model
	if known, ok := b.Types[name]; ok && (known.Diameter != t.Diameter || known.HubHeight != t.HubHeight) {
		name = strings.TrimSpace(fmt.Sprintf("%s D%g H%g", name, t.Diameter, t.HubHeight))
	}
	b.Types[name] = t
	return name
}

// settleCoordinates tells degrees from metres by their size, since the stated projection cannot be relied on.
func (b *builder) settleCoordinates() {
	var x, y, extent float64
	for _, t := range b.Turbines {
		x, y = max(x, math.Abs(t.X)), max(y, math.Abs(t.Y))
		extent = max(extent, math.Abs(t.X-b.Turbines[0].X), math.Abs(t.Y-b.Turbines[0].Y))
	}
	// No two turbines stand within 10 m, and no farm spans 10 degrees.
	if b.Geographic = len(b.Turbines) > 0 && max(x, y) <= 360 && min(x, y) <= 90 && extent < 10; !b.Geographic {
		return
	}
	if strings.Contains(strings.ToUpper(b.form.projection), "UTM") {
		b.Warnings = append(b.Warnings, "the form's projection says UTM, but its coordinates are degrees: they are read as longitude and latitude")
	}
	if y > 90 {
		b.Warnings = append(b.Warnings, "the turbines' longitudes and latitudes are swapped, since no latitude passes 90°: they are read the other way round")
		for i, t := range b.Turbines {
			b.Turbines[i].X, b.Turbines[i].Y = t.Y, t.X
		}
	}
	for _, mast := range b.form.masts {
		if first := b.Turbines[0]; math.Hypot(mast.x-first.Y, mast.y-first.X) < 2 && math.Hypot(mast.x-first.X, mast.y-first.Y) > 5 {
			b.remark(mast, "the masts %s have longitude and latitude swapped against the turbines; the masts' positions are not used")
		}
	}
}
