package dataset

import (
	"cmp"
	"fmt"
	"hash/fnv"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/table"
)

// A label says what some rows of a long table hold.
type label struct{ channel, number, statistic, exponent string }

// labels returns the different labels, the first row of each, and each row's label.
func (t longTable) labels() (labels []label, firstRows, ofRow []int) {
	channels, numbers := t.texts(t.channel), t.texts(t.number)
	statistics, exponents := t.texts(t.statistic), t.texts(t.exponent)
	index := map[label]int{}
	for row := range t.rows() {
		own := label{channels[row], numbers[row], statistics[row], table.TidyLevel(exponents[row])}
		if table.Missing(own.exponent) {
			own.exponent = ""
		}
		if _, seen := index[own]; !seen {
			index[own] = len(labels)
			labels, firstRows = append(labels, own), append(firstRows, row)
		}
		ofRow = append(ofRow, index[own])
	}
	return labels, firstRows, ofRow
}

// isSameForAll reports whether a column has the same cells under every label, as a condition of the runs has.
func (t longTable) isSameForAll(index int, ofRow []int, labels int) bool {
	sums := make([]uint64, labels)
	for row, own := range ofRow {
		hash := fnv.New64a()
		hash.Write([]byte(t.fields[index].text(row)))
		sums[own] += hash.Sum64() * hash.Sum64()
	}
	return len(slices.Compact(sums)) == 1
}

// findRuns returns the run of each row, and sorts the other columns into those of the run and those with its values.
func (t longTable) findRuns(ofRow []int, labels int) (runOf []int, runs int, ofRun, values []int) {
	keys := make([]string, t.rows())
	var undecided []int
	for i, c := range t.columns {
		f := t.fields[i]
		switch {
		case slices.Contains(append([]int{t.channel, t.number, t.statistic, t.exponent, t.unit, t.cycles},
			t.remarks...), i):
		case isBareValue(c):
			values = append(values, i)
		case isID(c.Name) && !t.repeats(i) && !t.isSameForAll(i, ofRow, labels): // it numbers the rows
		case isID(c.Name) || isInputQuantity(guessQuantity(c)) || !f.Numeric(f.index) ||
			t.isSameForAll(i, ofRow, labels):
			ofRun = append(ofRun, i)
			for row := range keys {
				keys[row] += table.TidyLevel(f.text(row)) + "\x00"
			}
		default:
			undecided = append(undecided, i)
		}
	}
	// Seeds without an id are told apart by their order.
	earlier := map[string]int{}
	for row, key := range keys {
		labelled := fmt.Sprint(key, ofRow[row])
		keys[row] = fmt.Sprint(key, earlier[labelled])
		earlier[labelled]++
	}
	runOf, runs = numberKeys(keys)
	for _, i := range undecided {
		seen := make([]string, runs)
		varies := runs == t.rows()
		for row, run := range runOf {
			seen[run] = cmp.Or(seen[run], t.fields[i].text(row))
			varies = varies || seen[run] != t.fields[i].text(row)
		}
		if varies {
			values = append(values, i)
		} else {
			ofRun = append(ofRun, i)
		}
	}
	slices.Sort(ofRun)
	slices.Sort(values)
	return runOf, runs, ofRun, values
}

// firstChange returns the first row whose cell in a column differs from that of its label's first row, or -1.
func (t longTable) firstChange(index int, ofRow, firstRows []int) int {
	texts := t.texts(index)
	for row, text := range texts {
		if text != texts[firstRows[ofRow[row]]] {
			return row
		}
	}
	return -1
}

// widen turns a long table into one with a row for each run, and a column for each label and value.
func (l *loader) widen(t longTable) (*part, error) {
	labels, firstRows, ofRow := t.labels()
	if t.cycles >= 0 && t.firstChange(t.cycles, ofRow, firstRows) >= 0 {
		t.cycles = -1 // it belongs to the runs, and not to the channels
	}
	if row := t.firstChange(t.unit, ofRow, firstRows); row >= 0 {
		f := t.fields[t.unit]
		return nil, f.Errorf(row, f.index, "the unit differs from that of the same channel above: use one for each")
	}
	runOf, runs, ofRun, values := t.findRuns(ofRow, len(labels))
	if slices.ContainsFunc(values, func(i int) bool { return cyclesKey.MatchString(table.Key(t.columns[i].Name)) }) {
		return nil, fmt.Errorf("%s: N_eq differs both between the runs and between the channels: "+
			"convert the DELs to one N_eq for each channel", t.name())
	}
	if columns := len(labels) * max(len(values), 1); columns > table.MaxColumns || columns*runs > table.MaxCells {
		return nil, fmt.Errorf("%s: with a column for each of its %d channels and a row for each of its %d runs, the "+
			"table is larger than the limit: give each run an id, or filter the channels", t.name(), len(labels), runs)
	}
	rowsOf := make([][]int, len(labels))
	for i := range rowsOf {
		rowsOf[i] = slices.Repeat([]int{-1}, runs)
	}
	anyRow := make([]int, runs)
	for row := range slices.Backward(runOf) {
		rowsOf[ofRow[row]][runOf[row]], anyRow[runOf[row]] = row, row
	}
	wide := &part{named: map[string][]int{}, statements: t.statements}
	for _, i := range ofRun {
		wide.attach(t.fields[i].View(anyRow, []int{t.fields[i].index}))
	}
	var views []*table.Table
	for i, own := range labels {
		for _, v := range values {
			view := t.fields[v].View(rowsOf[i], []int{t.fields[v].index})
			if !view.Empty(0) {
				t.describe(&view.Columns[0], own, firstRows[i], labels, len(values))
				views = append(views, view)
			}
		}
	}
	var by []string
	for _, i := range []int{t.channel, t.statistic, t.exponent} {
		if i >= 0 {
			by = append(by, t.columns[i].Name)
		}
	}
	l.notef("%s has several rows for each run, told apart by %s: its %s make %d runs",
		t.name(), strings.Join(by, " and "), rowCount(t.rows()), runs)
	for _, view := range l.chooseExponents(views) {
		wide.attach(view)
	}
	if views == nil {
		return nil,
			fmt.Errorf("%s has rows for several channels or exponents, but no column with their values", t.name())
	}
	return wide, nil
}

// describe names the column that holds the values of one label. row is a row with that label.
func (t longTable) describe(c *table.Column, own label, row int, labels []label, valueColumns int) {
	channel := own.channel
	if slices.ContainsFunc(labels, func(o label) bool { return o.channel == channel && o.number != own.number }) {
		channel += " #" + own.number
	}
	name := c.Name
	if percentile.MatchString(name) {
		name = fmt.Sprintf("p%02s", strings.TrimSuffix(name, "%"))
	}
	if valueKey.MatchString(table.Key(name)) && channel+own.statistic != "" {
		name = ""
	} else if channel != "" && valueColumns == 1 && isBareValue(*c) {
		name, c.Detail = "", c.Name+" "+c.Detail
	}
	channelColumn := table.ColumnFor(channel)
	c.Name = strings.Join(strings.Fields(channelColumn.Name+" "+name+" "+own.statistic), " ")
	c.Unit = cmp.Or(channelColumn.Unit, c.Unit)
	if t.unit >= 0 && !table.Missing(t.fields[t.unit].text(row)) {
		c.Unit = strings.Trim(t.fields[t.unit].text(row), "[]()")
	}
	if t.cycles >= 0 && !table.Missing(t.fields[t.cycles].text(row)) {
		c.Detail += " " + t.columns[t.cycles].Name + "=" + t.fields[t.cycles].text(row)
	}
	if h := c.Says(); own.exponent != "" && (h.Statistic == "" || h.Kind != "") {
		c.Alias, c.Detail = c.Name, "m="+own.exponent+" "+c.Detail
	}
}

// chooseExponents handles the outputs that come with several exponents. Of each it keeps the one that a rule asks
// for, or else all of them, with the exponent in their names.
func (l *loader) chooseExponents(views []*table.Table) (kept []*table.Table) {
	exponents := map[string][]float64{}
	for _, view := range views {
		c := view.Columns[0]
		exponents[c.Name] = append(exponents[c.Name], c.Says().Wohler)
	}
	chose := false
	for _, view := range views {
		c := &view.Columns[0]
		all, own, wanted := exponents[c.Name], c.Says().Wohler, l.spec.exponentFor(c.Name)
		switch {
		case len(all) == 1 || own == 0:
		case !slices.Contains(all, wanted):
			c.Name += fmt.Sprintf(" m=%g", own)
		case own == wanted:
			chose = true
		default:
			continue
		}
		kept = append(kept, view)
	}
	if chose {
		l.notef("only the rows with the given exponent are used")
	}
	return kept
}
