package dataset

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/table"
)

// arrange puts each part beside an earlier one if it has further columns for the same runs, and otherwise below.
// Among sheets, a much smaller one such as that with the turbine's data is left alone, and is no error.
func (l *loader) arrange(parts []*part, areSheets bool) (arranged []*part, err error) {
	for _, q := range parts {
		joined := false
		for i, p := range arranged {
			// The results of one file of inputs may come in batches.
			if rest := p.unpaired; !joined && rest != nil && !addsColumns(p, q) && addsColumns(rest, q) {
				if joined, _ = l.join(rest, q); joined {
					p.unpaired, arranged = nil, append(arranged, rest)
				}
			}
			if joined || areSheets && i+1 < len(arranged) || !addsColumns(p, q) {
				continue
			}
			smaller := min(p.rows(), q.rows())
			similar := 2*smaller > max(p.rows(), q.rows())
			if areSheets && !similar && smaller == q.rows() && !q.hasInput() && sharesName(p, q) {
				continue
			}
			if joined, err = l.join(p, q); err != nil && (similar || !areSheets) {
				return nil, err
			}
		}
		if !joined {
			arranged = append(arranged, q)
		}
	}
	for _, p := range arranged {
		if p.unpaired != nil && !areSheets {
			l.warnUnpaired(p.unpaired.rows(), p.unpaired)
		}
	}
	return arranged, nil
}

func (l *loader) warnUnpaired(rows int, p *part) {
	if rows > 0 {
		l.warnf("left out %s of %s with no partner in the other table", rowCount(rows), p.name())
	}
}

// without returns a view of the rows that are not listed, or nil if there are none.
func (p *part) without(listed []int) *part {
	isListed := make([]bool, p.rows())
	for _, row := range listed {
		isListed[row] = true
	}
	var rows []int
	for row, is := range isListed {
		if !is {
			rows = append(rows, row)
		}
	}
	if rows == nil {
		return nil
	}
	rest := &part{named: map[string][]int{}, statements: slices.Clone(p.statements)}
	for _, f := range p.fields {
		rest.attach(f.View(rows, []int{f.index}))
	}
	return rest
}

func (p *part) hasInput() bool {
	return slices.ContainsFunc(p.columns, func(c table.Column) bool { return isInputQuantity(guessQuantity(c)) })
}

// addsColumns reports whether the second part has columns, other than ids, that the first lacks.
func addsColumns(p, q *part) bool {
	return slices.ContainsFunc(q.columns, func(c table.Column) bool { return !isID(c.Name) && p.match(c.Name) == nil })
}

func sharesName(p, q *part) bool {
	return slices.ContainsFunc(q.columns, func(c table.Column) bool { return !isID(c.Name) && p.match(c.Name) != nil })
}

// A joinKey is a column of each of two parts, by which their rows are paired.
type joinKey struct{ left, right int }

var (
	idEnding = regexp.MustCompile(`(.)(id|no|nr|num|number|name|index|idx|#)$`)
	// freeText matches the ids that need not agree between two tables of the same runs.
	freeText = regexp.MustCompile(`^(|unnamed:\d+|date|timestamp|datetime|remarks?|comments?|notes?)$`)
)

// sharedKeys pairs the columns of the same name, and the ids of one thing, such as Run and RunNumber.
func sharedKeys(p, q *part) (ids, others []joinKey) {
	stem := func(name string) string { return idEnding.ReplaceAllString(table.Key(name), "$1") }
	for right, c := range q.columns {
		left := slices.IndexFunc(p.columns, func(o table.Column) bool {
			return isID(c.Name) && stem(o.Name) == stem(c.Name)
		})
		if found := p.match(c.Name); found != nil {
			left = found[0]
		}
		if c.Name == "" && right == 0 && p.columns[0].Name == "" && haveSameLabels(p, q) {
			ids = append(ids, joinKey{0, 0})
		}
		switch {
		case left < 0 || freeText.MatchString(table.Key(c.Name)):
		case isID(c.Name):
			ids = append(ids, joinKey{left, right})
		default:
			others = append(others, joinKey{left, right})
		}
	}
	return ids, others
}

// haveSameLabels reports whether the first columns of two parts label the same rows, as data frames' indices do.
func haveSameLabels(p, q *part) bool {
	left, right := p.texts(0), q.texts(0)
	_, errNumber := table.ParseNumber(left[0])
	slices.Sort(left)
	slices.Sort(right)
	return errNumber != nil && !p.repeats(0) || slices.Equal(left, right) && !sharesName(p, q)
}

// join puts a part beside another, and reports whether they hold the same runs. Their rows are paired by the columns
// that both have, or else by an id on each side, or else in order.
func (l *loader) join(p, q *part) (bool, error) {
	ids, others := sharedKeys(p, q)
	shared := slices.Concat(ids, others)
	tries := [][]joinKey{shared, others}
	if others == nil {
		tries = [][]joinKey{shared, uniqueIDs(p, q)}
	}
	smaller := min(p.rows(), q.rows())
	var keys []joinKey
	var left, right []int
	for i, try := range tries {
		if left, right = pairRows(p, q, try); 2*len(left) >= smaller && i == 0 || len(left) >= smaller {
			keys = try
			break
		}
	}
	switch lastTry := tries[1]; {
	case keys != nil:
	case others != nil:
		return false, nil
	// Ids with different names may count differently, such as from 0 and from 1.
	case len(left) > 0 && slices.Contains(ids, lastTry[0]):
		keys = lastTry
	case lastTry != nil:
		return false, fmt.Errorf("%s and %s cannot be joined by %s, whose values differ: give both the same ids, "+
			"or remove one column to pair the rows in order", p.name(), q.name(), keyNames(p, q, lastTry))
	case p.rows() != q.rows():
		err := fmt.Errorf("%s has %s and %s has %d, and no id pairs them: give both a column such as Run, "+
			"or choose one sheet", p.name(), rowCount(p.rows()), q.name(), q.rows())
		return false, withOptions(err, "sheet")
	}
	by := "row by row"
	if keys != nil {
		by = "by " + keyNames(p, q, keys)
		l.warnUnpaired(q.rows()-len(slices.Compact(slices.Sorted(slices.Values(right)))), q)
		if p.unpaired != nil {
			l.warnUnpaired(p.unpaired.rows(), p.unpaired)
		}
		p.unpaired = p.without(left)
		p.keep(left)
		q.keep(right)
	}
	l.notef("%s is joined to %s %s", q.name(), p.name(), by)
	p.tables = append(p.tables, q.tables...)
	p.statements = append(p.statements, q.statements...)
	for i, f := range q.fields {
		isKey := slices.ContainsFunc(shared, func(k joinKey) bool { return k.right == i })
		if !isKey && (!isID(f.name()) || p.match(f.name()) == nil) {
			p.add(f)
		}
	}
	return true, nil
}

func keyNames(p, q *part, keys []joinKey) string {
	var names []string
	for _, k := range keys {
		name := cmp.Or(p.columns[k.left].Name, "the first column")
		if other := q.columns[k.right].Name; other != "" && table.Key(other) != table.Key(name) {
			name += " = " + other
		}
		names = append(names, name)
	}
	return strings.Join(names, ", ")
}

// rowsByKey groups a part's rows by their cells in some columns. It also returns each row's key.
func (p *part) rowsByKey(columns []int) (rows map[string][]int, keys []string) {
	keys = make([]string, p.rows())
	for _, i := range columns {
		f := p.fields[i]
		numbers, err := f.Numbers(f.index)
		for row := range keys {
			// 7.5 and 7,50 are one value. Long ids may have more digits than a number holds.
			const exactDigits = 15
			if text := f.text(row); err == nil && (!isID(f.name()) || len(text) <= exactDigits) {
				keys[row] += fmt.Sprintf("%.15g\x00", numbers[row])
			} else {
				keys[row] += table.LevelKey(table.TidyLevel(text)) + "\x00"
			}
		}
	}
	rows = map[string][]int{}
	for row, key := range keys {
		rows[key] = append(rows[key], row)
	}
	return rows, keys
}

// pairRows returns the rows of two parts that agree in the keys. One row may have several partners. Where both sides
// have as many rows with one key, they are paired in order. Anything else is ambiguous, and then nothing is paired.
func pairRows(p, q *part, keys []joinKey) (left, right []int) {
	if keys == nil {
		return nil, nil
	}
	var leftColumns, rightColumns []int
	for _, k := range keys {
		leftColumns, rightColumns = append(leftColumns, k.left), append(rightColumns, k.right)
	}
	lefts, order := p.rowsByKey(leftColumns)
	rights, _ := q.rowsByKey(rightColumns)
	for row, key := range order {
		own, partners := lefts[key], rights[key]
		switch place, _ := slices.BinarySearch(own, row); {
		case len(own) == len(partners):
			partners = partners[place : place+1]
		case len(own) > 1 && len(partners) > 1:
			return nil, nil
		}
		for _, partner := range partners {
			left, right = append(left, row), append(right, partner)
		}
	}
	return left, right
}

// uniqueIDs finds an id column with distinct values on each side. It prefers two of the same name.
func uniqueIDs(p, q *part) []joinKey {
	unique := func(p *part) (columns []int) {
		for i, c := range p.columns {
			if c.Name == "" || !isID(c.Name) {
				continue
			}
			if _, count := numberKeys(p.texts(i)); count == p.rows() {
				columns = append(columns, i)
			}
		}
		return columns
	}
	lefts, rights := unique(p), unique(q)
	if lefts == nil || rights == nil {
		return nil
	}
	ids, _ := sharedKeys(p, q)
	for _, k := range ids {
		if slices.Contains(lefts, k.left) && slices.Contains(rights, k.right) {
			return []joinKey{k}
		}
	}
	return []joinKey{{lefts[0], rights[0]}}
}
