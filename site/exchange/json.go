package exchange

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/windstat"
)

// Bounds on a JSON file's keys, values and single tables, which keep its memory below 1 GB.
const maxKeys, maxValues, maxTableBytes = 1_000_000, 10_000_000, 8 << 20

// An object is a JSON object whose keys are looked up in any case and spacing, because the form's
// versions differ in those. Reading a key removes it, so what is left at the end was not used.
type object map[string]json.RawMessage

// spelling returns a key as the object has it, or "".
func (o object) spelling(key string) string {
	if _, ok := o[key]; ok {
		return key
	}
	for _, own := range o.keys() {
		if table.Key(own) == table.Key(key) {
			return own
		}
	}
	return ""
}

func (o object) keys() []string { return slices.Sorted(maps.Keys(o)) }

// skipRest lists the keys that are left in a section and have a value.
func (f *form) skipRest(section string, o object) {
	for _, key := range o.keys() {
		if !slices.Contains([]string{"null", `""`, "[]", "{}"}, string(o[key])) {
			f.skipOther(section, key)
		}
	}
}

// decode leaves v alone where the key is absent.
func (o object) decode(key string, v any) error {
	own := o.spelling(key)
	raw := o[own]
	if raw == nil || own != key && own == "" {
		return nil
	}
	delete(o, own)
	if _, isObject := v.(*object); !isObject && len(raw) > maxTableBytes {
		return fmt.Errorf("%q is larger than the limit of %d MB", key, maxTableBytes>>20)
	}
	if err := json.Unmarshal(raw, v); err != nil {
		if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
			return fmt.Errorf("%q has a JSON %s, which the form does not allow there", key, mismatch.Value)
		}
		return fmt.Errorf("%q: %w", key, err)
	}
	return nil
}

// A scalar is a JSON string, number or null as text.
type scalar string

func (s *scalar) UnmarshalJSON(data []byte) error {
	var text string
	if json.Unmarshal(data, &text) != nil {
		text = string(data)
	}
	*s = scalar(table.Clean(text))
	return nil
}

// numbers is a list of numbers, or one alone. A missing one is NaN.
type numbers []float64

func (n *numbers) UnmarshalJSON(data []byte) (err error) {
	if !bytes.Contains(data, []byte("null")) && json.Unmarshal(data, (*[]float64)(n)) == nil {
		return nil
	}
	var texts []scalar
	if json.Unmarshal(data, &texts) != nil {
		texts = make([]scalar, 1)
		_ = texts[0].UnmarshalJSON(data) // it never fails
		if table.Missing(string(texts[0])) {
			return nil
		}
	}
	*n = make(numbers, len(texts))
	for i, text := range texts {
		if (*n)[i] = math.NaN(); !table.Missing(string(text)) && err == nil {
			(*n)[i], err = table.ParseNumber(string(text))
		}
	}
	return err
}

// orZero writes a missing number as the form writes an empty bin.
func (n numbers) orZero() []float64 {
	for i, v := range n {
		if math.IsNaN(v) {
			n[i] = 0
		}
	}
	return n
}

// pythonNaN finds the NaN that Python writes into JSON.
var pythonNaN = regexp.MustCompile(`([\[,:]\s*)NaN\b`)

func (f *form) readJSON(data []byte) error {
	text, _, err := table.Decode(data, "")
	if err != nil {
		return fmt.Errorf("%s: %w", f.name, err)
	}
	if bytes.Count(text, []byte(":")) > maxKeys || bytes.Count(text, []byte(",")) > maxValues {
		return fmt.Errorf("%s has more than the limit of %d keys or %d values", f.name, maxKeys, maxValues)
	}
	if bytes.Contains(text, []byte("NaN")) {
		text = pythonNaN.ReplaceAll(text, []byte("${1}null"))
	}
	var root object
	if err := json.Unmarshal(text, &root); err != nil {
		at := int64(0)
		if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
			at = syntax.Offset
		}
		line := 1 + bytes.Count(text[:at], []byte("\n"))
		return fmt.Errorf("%s:%d: this is not a valid JSON object: %w", f.name, line, err)
	}
	if err := f.readSections(root); err != nil {
		return fmt.Errorf("%s: %w", f.name, err)
	}
	return nil
}

func (f *form) readSections(root object) error {
	var meta, project object
	var width, count numbers
	err := cmp.Or(
		root.decode("Meta Data", &meta),
		root.decode("Project Information", &project),
		meta.decode("Wind speed bin width", &width),
		meta.decode("Number of wind direction secttors", &count), //nolint:misspell // as version 16 of the form has it
		meta.decode("Number of wind direction sectors", &count),
		f.readSummary(root, meta, "Turbine Layout Summary", "Wind turbine IDs", &f.turbines),
		f.readSummary(root, meta, "Measurement Device Summary", "Measurement device IDs", &f.masts),
	)
	if err != nil {
		return err
	}
	for _, key := range project.keys() {
		var text scalar
		_ = text.UnmarshalJSON(project[key]) // it never fails
		f.setProject("Project Information", key, string(text))
	}
	f.skipRest("Meta Data", meta)
	if len(width) != 1 || !(width[0] > 0 && width[0] <= 10) {
		return errors.New(`"Meta Data" needs a "Wind speed bin width" from 0 to 10 m/s`)
	}
	if len(count) != 1 || !(count[0] >= 1 && count[0] <= windstat.MaxSectors) {
		return fmt.Errorf(`"Meta Data" needs a "Number of wind direction sectors" from 1 to %d`, windstat.MaxSectors)
	}
	err = f.readTables(root, axes{windstat.Directions(int(count[0]), 0), width[0]})
	f.skipRest("", root)
	return err
}

// readTables reads the sections that hold a table for each location.
func (f *form) readTables(root object, axes axes) error {
	for _, section := range []struct {
		key  string
		read func(*location, object) error
	}{
		{"WS frequency", func(l *location, o object) error {
			return axes.matrix(&l.frequency, o, "", "WS frequency")
		}},
		{"Ambient Mean TI", func(l *location, o object) error {
			return axes.matrix(&l.ti, o, "Ambient mean TI all directions", "Ambient mean TI")
		}},
		{"SD TI", func(l *location, o object) error {
			return axes.matrix(&l.tiStd, o, "SD TI all directions", "SD TI")
		}},
		{"Extreme Ambient TI", func(l *location, o object) error {
			// Version 16 of the form has the key of the section before.
			key := cmp.Or(o.spelling("SD TI all directions"), "Extreme ambient TI")
			if axes.matrix(&l.extremeTI, o, key, "") != nil {
				l.extremeTI = profile{}
				f.skip("Extreme Ambient TI", "it is not a list over speed", true)
			}
			return nil
		}},
		{"WS Weibull", func(l *location, o object) error {
			return cmp.Or(
				axes.list(&l.scale, o, "WS Weibull scale parameter all directions", "WS Weibull scale parameter"),
				axes.list(&l.shape, o, "WS Weibull shape parameter all directions", "WS Weibull shape parameter"),
				axes.list(&l.share, o, "", "WS Weibull frequency"))
		}},
		{"Shear", func(l *location, o object) error {
			return axes.list(&l.shear, o, "Shear all directions", "Directional shear")
		}},
		{"Inflow Angle", func(l *location, o object) error {
			return cmp.Or(
				axes.list(&l.inflow, o, "Inflow angle all directions", "Directional Inflow angle"),
				f.setEntries(l, o, "Inflow angle max"))
		}},
		{"CcT", func(l *location, o object) error {
			return f.setEntries(l, o, o.keys()...)
		}},
	} {
		var locations object
		if err := root.decode(section.key, &locations); err != nil {
			return err
		}
		for _, id := range locations.keys() {
			l := f.byID[table.Clean(id)]
			if l == nil {
				f.skipStranger(id)
				continue
			}
			var entries object
			if err := cmp.Or(locations.decode(id, &entries), section.read(l, entries)); err != nil {
				return fmt.Errorf("%s: %s: %w", section.key, id, err)
			}
			f.skipRest(section.key, entries)
		}
	}
	return nil
}

// setEntries stores those of a location's entries that are single figures.
func (f *form) setEntries(l *location, o object, keys ...string) error {
	for _, key := range keys {
		var text scalar
		if err := cmp.Or(o.decode(key, &text), f.set(l, key, string(text))); err != nil {
			return err
		}
	}
	return nil
}

// readSummary adds the locations of a summary, in the order of their list of IDs.
func (f *form) readSummary(root, meta object, key, idKey string, list *[]*location) error {
	var summary object
	var listed []scalar
	if err := cmp.Or(root.decode(key, &summary), meta.decode(idKey, &listed)); err != nil {
		return err
	}
	ids := summary.keys()
	rank := map[string]int{}
	for i, id := range listed {
		rank[string(id)] = i - len(listed)
	}
	slices.SortStableFunc(ids, func(a, b string) int { return rank[table.Clean(a)] - rank[table.Clean(b)] })
	for _, id := range ids {
		var entries object
		l, err := f.add(list, id)
		if err := cmp.Or(err, summary.decode(id, &entries)); err != nil {
			return fmt.Errorf("%s: %w", key, err)
		}
		if err := f.setEntries(l, entries, entries.keys()...); err != nil {
			return fmt.Errorf("%s: %w", key, err)
		}
	}
	for _, id := range listed {
		if f.byID[string(id)] == nil && strings.Contains(key, "Turbine") {
			return fmt.Errorf("%q lists %s, which %q lacks", idKey, id, key)
		}
	}
	return nil
}

// axes are those of a JSON form. It stores only their steps: sectors start at north, and speeds at 0.
type axes struct {
	directions []float64
	width      float64
}

// list reads a number for all directions and one for each sector.
func (a axes) list(p *profile, o object, allKey, key string) error {
	var all, values numbers
	if err := cmp.Or(o.decode(allKey, &all), o.decode(key, &values)); err != nil {
		return err
	}
	if len(numeric.WithoutNaN(all)) > 0 {
		p.all = all
	}
	if len(numeric.WithoutNaN(values)) > 0 {
		p.directions = a.directions
		p.sectors = slices.Collect(slices.Chunk([]float64(values), 1))
	}
	return p.check(key)
}

// matrix reads a row over speeds for all directions and one for each sector.
func (a axes) matrix(p *profile, o object, allKey, key string) error {
	var all numbers
	var rows []numbers
	if err := cmp.Or(o.decode(allKey, &all), o.decode(key, &rows)); err != nil {
		return err
	}
	bins := len(all)
	if bins > 0 {
		p.all = all.orZero()
	}
	for _, row := range rows {
		bins = max(bins, len(row))
	}
	if len(rows) > windstat.MaxSectors || bins > windstat.MaxBins {
		return fmt.Errorf("%s: %w", key, windstat.ErrTableTooLarge)
	}
	for _, row := range rows {
		if len(row) == 0 { // null for a whole sector
			row = make(numbers, bins)
		}
		p.directions = a.directions
		p.sectors = append(p.sectors, row.orZero())
	}
	for bin := range bins {
		p.speeds = append(p.speeds, a.width*float64(bin))
	}
	if bins == 0 {
		*p = profile{}
	}
	return p.check(key)
}
