package dataset

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
)

// arrange puts a sheet beside the one before it if it has further columns for the same rows, and otherwise below it.
func (l *loader) arrange(tables []*table.Table) ([]*part, error) {
	var parts []*part
	for _, t := range tables {
		if len(parts) > 0 && addsColumns(parts[len(parts)-1], t) {
			last := parts[len(parts)-1]
			err := l.join(last, t)
			if err == nil {
				continue
			}
			// A much smaller sheet, such as one with the turbine's data, is not an error.
			if 2*t.Rows() > last.rows() && 2*last.rows() > t.Rows() {
				return nil, err
			}
		}
		parts = append(parts, newPart(t))
	}
	return parts, nil
}

// sharedColumns pairs the columns of a table, other than ids, with the part's of the same name.
func sharedColumns(p *part, t *table.Table) map[int]field {
	pairs := map[int]field{}
	for i, column := range t.Columns {
		if found := p.match(column.Name); found != nil && !isID(column.Name) {
			pairs[i] = p.fields[found[0]]
		}
	}
	return pairs
}

// addsColumns reports whether a table has columns that the part lacks, and agrees with it on those they share.
func addsColumns(p *part, t *table.Table) bool {
	pairs := sharedColumns(p, t)
	if len(pairs) == len(layoutOf(t.Columns)) || len(pairs) > 0 && t.Rows() != p.rows() {
		return false
	}
	for i, f := range pairs {
		for row := range t.Rows() {
			if t.Text(row, i) != f.text(row) {
				return false
			}
		}
	}
	return true
}

// join puts a table beside a part. Rows are paired by an id that both have, or otherwise by their order.
func (l *loader) join(p *part, t *table.Table) error {
	skip := slices.Collect(maps.Keys(sharedColumns(p, t)))
	by := "row by row"
	if left, right, ok := joinKeys(p, t); ok && len(skip) == 0 {
		by = fmt.Sprintf("by %s and %s", left.name(), right.name())
		kept, order := pairRows(left, right)
		// Ids with different names may count differently, such as from 0 and from 1.
		sameName := table.Key(left.name()) == table.Key(right.name())
		unpaired := p.rows() + t.Rows() - 2*len(kept)
		if len(kept) == 0 || unpaired > 0 && !sameName && len(kept) < min(p.rows(), t.Rows()) {
			return fmt.Errorf("%s and %s cannot be joined %s, whose values differ: give both the same ids, "+
				"or remove one column to pair the rows in order", p.name(), t.Name(), by)
		}
		if unpaired > 0 {
			l.warnf("%s of %s and %s have no partner in the other, and are left out",
				rowCount(unpaired), p.name(), t.Name())
		}
		p.keep(kept)
		t.Select(order)
	} else if t.Rows() != p.rows() {
		err := fmt.Errorf("%s has %s and %s has %d, and no id pairs them: give both a column such as Run, "+
			"or choose one sheet", p.name(), rowCount(p.rows()), t.Name(), t.Rows())
		return withOptions(err, "sheet")
	}
	l.notef("%s is joined to %s %s", t.Name(), p.name(), by)
	for i, column := range t.Columns {
		if isID(column.Name) && p.match(column.Name) != nil {
			skip = append(skip, i)
		}
	}
	p.attach(t, skip)
	return nil
}

// pairRows returns the rows of two id columns that have the same id, in the order of the left one.
func pairRows(left, right field) (leftRows, rightRows []int) {
	rowOf := make(map[string]int, right.Rows())
	for row := range right.Rows() {
		rowOf[right.text(row)] = row
	}
	for row := range left.Rows() {
		if partner, ok := rowOf[left.text(row)]; ok {
			leftRows = append(leftRows, row)
			rightRows = append(rightRows, partner)
		}
	}
	return leftRows, rightRows
}

// joinKeys finds an id column with distinct values on each side. It prefers two of the same name.
func joinKeys(p *part, t *table.Table) (left, right field, ok bool) {
	lefts := p.uniqueIDs()
	rights := newPart(t).uniqueIDs()
	for _, left := range lefts {
		for _, right := range rights {
			if table.Key(left.name()) == table.Key(right.name()) {
				return left, right, true
			}
		}
	}
	if lefts == nil || rights == nil {
		return left, right, false
	}
	return lefts[0], rights[0], true
}

// uniqueIDs returns the id columns that have a different value in every row.
func (p *part) uniqueIDs() (fields []field) {
	for _, f := range p.fields {
		if f.name() == "" || !isID(f.name()) {
			continue
		}
		seen := make(map[string]bool, p.rows())
		for row := range p.rows() {
			seen[f.text(row)] = true
		}
		if len(seen) == p.rows() {
			fields = append(fields, f)
		}
	}
	return fields
}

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
		if slices.ContainsFunc(p.columns, func(c table.Column) bool { return isInputQuantity(guessQuantity(c)) }) {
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
