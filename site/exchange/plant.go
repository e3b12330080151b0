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
	}
	var ids []string
	for _, l := range slices.Concat(f.masts, f.turbines) {
		ids = append(ids, l.id)
	}
	var err error
	if len(f.turbines) == 0 && opts.Location == "" && len(ids) > 1 {
		return nil, fmt.Errorf("the form has no turbines: choose one of its masts, %s, with the key location",
			suggest.List(ids))
	}
	if len(f.turbines) == 0 || opts.Location != "" {
		chosen := f.byID[cmp.Or(table.Clean(opts.Location), ids[0])]
		if chosen == nil {
			return nil, fmt.Errorf("the form has no location %q: %s",
				opts.Location, suggest.Hint(opts.Location, "locations", ids))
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
	b.detectDegrees()
	for _, format := range b.formats {
		b.Warnings = append(b.Warnings, fmt.Sprintf(format, suggest.List(b.affected[format])))
	}
	b.Notes = b.log.Assumptions
	return b.Plant, nil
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

// detectDegrees recognises coordinates in degrees by their size, because the stated projection is unreliable.
func (b *builder) detectDegrees() {
	var x, y, extent float64
	for _, t := range b.Turbines {
		x, y = max(x, math.Abs(t.X)), max(y, math.Abs(t.Y))
		extent = max(extent, math.Abs(t.X-b.Turbines[0].X), math.Abs(t.Y-b.Turbines[0].Y))
	}
	// No two turbines stand within 10 m, and no farm spans 10 degrees.
	b.Geographic = len(b.Turbines) > 0 && max(x, y) <= 360 && min(x, y) <= 90 && extent < 10
	if !b.Geographic {
		return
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
		if math.Hypot(mast.x-first.Y, mast.y-first.X) < near && math.Hypot(mast.x-first.X, mast.y-first.Y) > far {
			b.warnAbout(mast, "the masts %s have longitude and latitude swapped against the turbines; "+
				"the masts' positions are not used")
		}
	}
}
