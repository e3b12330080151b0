// Package exchange reads the digital exchange format of IEC 61400-15-1, the
// site suitability input form, as JSON or as a workbook.
package exchange

import (
	"fmt"

	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/layout"
	"github.com/load-response/lrm/site/internal/unused"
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
	// UseCCT says what becomes of the form's turbulence structure correction. If it is nil, the correction is
	// the climates' CCT. If it is true, the turbulence is multiplied by it, and if false, it is left out.
	UseCCT *bool `yaml:"apply_cct"`
	// ApplyCCT is short for a UseCCT of true.
	ApplyCCT bool `yaml:"-"`
	// LayoutOnly leaves the climates unread.
	LayoutOnly bool `yaml:"-"`
}

// A form is what both kinds of file hold, in their own units.
type form struct {
	name, project, projection, datum string
	// workbook is true for a workbook, whose cells hold fractions and only display them as percent.
	workbook        bool
	turbines, masts []*location
	byID            map[string]*location
	// systems holds the coordinate system for each unit that a heading names.
	systems map[string]layout.System
	// temperature is the name of the section on temperatures, if there is one.
	temperature string
	unused      unused.List
	caveats     []string
	doubts      []plant.Doubt
}

// A location is a turbine or a mast.
type location struct {
	id, model, source string
	isMast            bool
	figures           [figureCount]stated
	// unitText is what the heading of the easting has in brackets.
	unitText                           string
	frequency, ti, tiStd, extremeTI    profile
	scale, shape, share, shear, inflow profile
}

// A profile is a value for all directions and one for each sector, each a row over speeds or a single number.
// An empty bin of a row is zero, as the form writes it. A sector's empty number is NaN, because zero is a shear too.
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
	l := &location{id: table.Clean(id), isMast: list == &f.masts}
	f.byID[l.id] = l
	*list = append(*list, l)
	return l, nil
}

// Parse reads a form, and may overwrite data. The name is for messages.
// Every key, column and sheet that it does not use is in the plant's Unused.
func Parse(name string, data []byte, opts Options) (*plant.Plant, error) {
	f := &form{
		name:     name,
		byID:     map[string]*location{},
		systems:  map[string]layout.System{},
		workbook: table.IsWorkbook(data),
	}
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
