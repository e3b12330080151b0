package dataset

import (
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
)

// layoutOf returns the sorted keys of the columns that are not ids.
func layoutOf(columns []table.Column) []string {
	var keys []string
	for _, column := range columns {
		if !isID(column.Name) {
			keys = append(keys, table.Key(column.Name))
		}
	}
	slices.Sort(keys)
	return keys
}

// chooseSheets keeps the sheets of one layout. Sheets with other columns hold
// another kind of simulation, such as one with wakes, and must not be mixed in.
func (l *loader) chooseSheets(parts []*part) []*part {
	// A column that the caller named counts for more than one that looks like an input.
	score := func(p *part) int {
		n := 0
		for _, name := range slices.Concat(l.spec.Inputs, l.spec.Outputs, l.wantedNames) {
			if p.match(name) != nil {
				n += 2
			}
		}
		if p.hasInput() {
			n++
		}
		return n
	}
	best := slices.MaxFunc(parts, func(a, b *part) int { return score(a) - score(b) })
	var kept []*part
	var used, others []string
	for _, p := range parts {
		if slices.Equal(layoutOf(p.columns), layoutOf(best.columns)) {
			kept = append(kept, p)
			used = append(used, p.tables[0].Sheet)
		} else {
			others = append(others, p.tables[0].Sheet)
		}
	}
	if others != nil {
		l.warnf("%s: reading %s; left out for having other columns: %s. Choose with --sheet, "+
			"or with sheets in train.yaml",
			best.tables[0].Path, strings.Join(used, ", "), suggest.List(others))
	}
	return kept
}
