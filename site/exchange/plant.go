package exchange

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/layout"
	"github.com/load-response/lrm/site/internal/notes"
	"github.com/load-response/lrm/site/plant"
)

func (f *form) plant(opts Options) (*plant.Plant, error) {
	if len(f.byID) == 0 {
		return nil, errors.New("the form is blank: it lists no turbine and no mast")
	}
	b := &builder{
		Plant:    &plant.Plant{Name: f.project, Types: map[string]plant.Type{}},
		form:     f,
		opts:     opts,
		affected: map[string][]string{},
		isCaveat: map[string]bool{},
		hasCCT:   map[string]bool{},
	}
	for _, l := range f.turbines {
		if !l.has(easting) || !l.has(northing) {
			return nil, fmt.Errorf("turbine %s has no coordinates", l.id)
		}
		turbine := plant.Turbine{Name: l.id, X: l.get(easting), Y: l.get(northing), Type: b.typeOf(l)}
		b.Turbines = append(b.Turbines, turbine)
	}
	if opts.LayoutOnly {
		f.skip("the climates", "the site takes no wind from this file", true)
	} else if err := b.addClimates(); err != nil {
		return nil, err
	}
	b.warnOfBlanks()
	if f.temperature != "" {
		f.skip(f.temperature, "lrm has no check of temperatures", false)
	}
	b.Notes, b.Caveats, b.Unused = b.log.Assumptions, f.caveats, f.unused.Entries
	b.Doubts = f.doubts
	if err := b.place(); err != nil {
		return nil, err
	}
	for _, format := range b.formats {
		warning := fmt.Sprintf(format, suggest.List(b.affected[format]))
		b.Warnings = append(b.Warnings, warning)
		if b.isCaveat[format] {
			b.Caveats = append(b.Caveats, warning)
		}
	}
	return b.Plant, nil
}

// addClimates gives each turbine its climate, or the plant that of the chosen location.
func (b *builder) addClimates() (err error) {
	f := b.form
	if len(f.turbines) > 0 && b.opts.Location == "" {
		for i, l := range f.turbines {
			if b.Turbines[i].Climate, err = b.climate(l); err != nil {
				return err
			}
		}
		if len(f.masts) > 0 {
			f.skip("the masts' positions and wind", "each turbine has its own wind", false)
		}
		return nil
	}
	var ids []string
	for _, l := range slices.Concat(f.masts, f.turbines) {
		ids = append(ids, l.id)
	}
	if b.opts.Location == "" && len(ids) > 1 {
		return fmt.Errorf("the form has no turbines: choose one of its masts, %s, with the key location",
			suggest.List(ids))
	}
	chosen := f.byID[cmp.Or(table.Clean(b.opts.Location), ids[0])]
	if chosen == nil {
		return fmt.Errorf("the form has no location %q: %s",
			b.opts.Location, suggest.Hint(b.opts.Location, "locations", ids))
	}
	if len(ids) > 1 {
		otherTurbines := slices.ContainsFunc(f.turbines, func(l *location) bool { return l != chosen })
		f.skip("the climate of every other location", "location chooses that of "+chosen.id, otherTurbines)
	}
	b.Climate, err = b.climate(chosen)
	return err
}

// place brings the turbines to metres or to degrees.
func (b *builder) place() error {
	var systems []layout.System
	for _, l := range b.form.turbines {
		systems = append(systems, b.form.system(l))
	}
	if len(systems) == 0 || !systems[0].InLargeUnits() && b.detectDegrees() {
		return nil
	}
	return layout.Place(b.Plant, systems, b.form.name, "in the form's Turbine Coordinates Projection")
}

// A builder turns a form into a plant.
type builder struct {
	*plant.Plant
	form *form
	opts Options
	log  notes.Log
	// affected holds the locations that each warning is about, by its format. formats keeps their order.
	affected map[string][]string
	formats  []string
	isCaveat map[string]bool
	// hasCCT holds the IDs of the locations that have a correction, unless the options leave it out.
	hasCCT map[string]bool
}

// warnAbout warns once for all the locations that share a fault. The format takes their IDs.
func (b *builder) warnAbout(l *location, format string) {
	ids := b.affected[format]
	if ids == nil {
		b.formats = append(b.formats, format)
	}
	if ids == nil || ids[len(ids)-1] != l.id {
		b.affected[format] = append(ids, l.id)
	}
}

// caveatAbout is warnAbout for a fault that could change a load or a check.
func (b *builder) caveatAbout(l *location, format string) {
	b.warnAbout(l, format)
	b.isCaveat[format] = true
}

// typeOf names a turbine's type by its model, and by its size where one model comes in several.
func (b *builder) typeOf(l *location) string {
	t := plant.Type{Name: l.model, Diameter: l.get(diameter), HubHeight: l.get(height)}
	name := l.model
	if known, ok := b.Types[name]; ok && (known.Diameter != t.Diameter || known.HubHeight != t.HubHeight) {
		name = strings.TrimSpace(fmt.Sprintf("%s D%g H%g", name, t.Diameter, t.HubHeight))
	}
	b.Types[name] = t
	return name
}

// detectDegrees recognises coordinates in degrees by their size, because the stated projection is unreliable.
func (b *builder) detectDegrees() bool {
	var x, y, extent float64
	for _, t := range b.Turbines {
		x, y = max(x, math.Abs(t.X)), max(y, math.Abs(t.Y))
		extent = max(extent, math.Abs(t.X-b.Turbines[0].X), math.Abs(t.Y-b.Turbines[0].Y))
	}
	// No two turbines stand within 10 m, and no farm spans 10 degrees.
	b.Geographic = len(b.Turbines) > 0 && max(x, y) <= 360 && min(x, y) <= 90 && extent < 10
	if !b.Geographic {
		return false
	}
	if strings.Contains(strings.ToUpper(b.form.projection), "UTM") {
		b.Warnings = append(b.Warnings, "the form's projection says UTM, but its coordinates are degrees: "+
			"they are read as longitude and latitude")
	}
	if y > 90 {
		b.Warnings = append(b.Warnings, "the turbines' longitudes and latitudes are swapped, "+
			"because no latitude is above 90°: they are read the other way round")
		for i, t := range b.Turbines {
			b.Turbines[i].X, b.Turbines[i].Y = t.Y, t.X
		}
	}
	for _, mast := range b.form.masts {
		const near, far = 2, 5 // degrees
		first := b.Turbines[0]
		x, y := mast.get(easting), mast.get(northing)
		if math.Hypot(x-first.Y, y-first.X) < near && math.Hypot(x-first.X, y-first.Y) > far {
			b.warnAbout(mast, "the masts %s have longitude and latitude swapped against the turbines; "+
				"the masts' positions are not used")
		}
	}
	return true
}
