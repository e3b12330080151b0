package table

import (
	"math"
	"slices"
	"strings"
)

var (
	// totalWords name a total or an average in some language, and are no usual name of a run or a turbine.
	totalWords = strings.Fields(`total totals subtotal subtotals grandtotal sum average avg overall
		summe zwischensumme gesamt gesamtsumme ergebnis gesamtergebnis mittelwert durchschnitt somme moyenne
		totale somma promedio suma soma média totaal gemiddelde gennemsnit ialt totalt summa medelvärde gjennomsnitt
		yhteensä keskiarvo razem średnia celkem průměr összesen átlag toplam ortalama итого всего сумма среднее σ
		合计 总计 小计 平均 平均值 合計 総計 小計 합계 소계 평균`)
	// statisticWords may label such a row, but are also names and levels.
	statisticWords = strings.Fields("mean media mittel min max minimum maximum median std stdev count")
)

// A summaryFinder finds the rows that sum up others. It follows a column only as far as some row's test needs it.
type summaryFinder struct {
	layout
	rows    []int32
	found   []bool
	columns []columnTotals // for each of the value columns
}

// dropSummaries leaves out the rows of totals, subtotals and averages.
func (t *Table) dropSummaries(l layout) {
	if len(t.rows) < 2 || len(l.valueColumns) == 0 {
		return
	}
	f := summaryFinder{layout: l, rows: t.rows, found: make([]bool, len(t.rows))}
	f.columns = make([]columnTotals, len(l.valueColumns))
	// A row with a time is a record, which spares a long series the arithmetic.
	firstCell := l.Text(int(t.rows[0]), l.valueColumns[0])
	_, isNumber := scanNumber(firstCell)
	isTimed := isValue(firstCell) && !isNumber && firstCell != unsaved
	var dropped []int
	for i, row := range t.rows {
		if cell := l.Text(int(row), l.valueColumns[0]); isTimed && len(cell) == len(firstCell) && isDigit(cell[0]) {
			continue
		}
		isSummary, mayBe := f.judge(i)
		if isSummary {
			f.found[i] = true
			dropped = append(dropped, int(row))
		} else if mayBe {
			t.warnf(int(row), "the row %s may summarize the rows above, but is read as data: delete it if it does",
				l.quoteRow(int(row)))
		}
	}
	switch len(dropped) {
	case 0:
		return
	case 1:
		t.warnf(dropped[0], "this row summarizes the others, and is left out")
	default:
		t.warnf(dropped[0], "this row and %d more, the last on line %d, summarize the others, and are left out",
			len(dropped)-1, l.Line(dropped[len(dropped)-1]))
	}
	kept := t.rows[:0]
	for i, row := range t.rows {
		if !f.found[i] {
			kept = append(kept, row)
		}
	}
	t.rows = kept
}

// The chance that a row of data fits by accident, below which it counts as a summary. They are our own choice.
const (
	suspiciousChance = 0.05 // if the row also has gaps, or to warn
	convincingChance = 1e-4 // if nothing else sets the row apart
	// leastColumns must vary for a row to be taken as a mean or a maximum by its numbers alone. With two, it may
	// be the turbine in the middle or at the corner of a layout.
	leastColumns = 3
)

// judge says whether a row sums up others, or else whether it may do so.
func (f *summaryFinder) judge(i int) (isSummary, mayBe bool) {
	row := int(f.rows[i])
	if f.isAggregate(row) {
		return true, false
	}
	nearEnd := i >= len(f.rows)-marginRows
	word := f.summaryWord(row, nearEnd || i == 0)
	afterSummary := i > 0 && f.found[i-1]
	fit := f.fit(i, word != "" || afterSummary)
	if !fit.holds && word == "" {
		return false, false
	}
	values, words := f.count(row)
	hasGaps := values < len(f.valueColumns)
	isTotal := slices.Contains(totalWords, word)
	switch {
	case word != "" && words > 0: // the label stands among numbers
		return true, false
	case word != "" && f.isLevel(i):
		return isTotal && fit.holds && (hasGaps || fit.varying > 0 && fit.chance < convincingChance), false
	case isTotal:
		return fit.holds || hasGaps || i == 0 || f.endsTable(i), false
	case word != "":
		isExtreme := strings.HasPrefix(word, "max") || strings.HasPrefix(word, "min")
		isSummary = fit.holds && (afterSummary || fit.varying >= leastColumns || !isExtreme || f.precedesLabel(i))
		return isSummary || hasGaps && !fit.contradicts && f.endsTable(i), fit.holds
	case fit.varying == 0:
		return false, false
	case words > 0 || f.hasOddLabel(i):
		return fit.chance < 1 || afterSummary, false
	case f.hasUsualLabel(i):
		return false, false
	case hasGaps || afterSummary:
		return fit.chance < suspiciousChance, false
	}
	limit := convincingChance
	if i+1 < len(f.rows) {
		limit /= float64(len(f.rows)) // each row has a chance
	}
	enough := fit.varying >= leastColumns || fit.sums >= 2
	return enough && fit.chance < limit, i+1 == len(f.rows) && fit.varying > 1 && fit.chance < suspiciousChance
}

// labelColumn returns the first column in which a row has a word, or -1.
func (f *summaryFinder) labelColumn(row int) int {
	for c := range f.Width(row) {
		if text := f.Text(row, c); !Missing(text) && !isValue(text) {
			return c
		}
	}
	return -1
}

// summaryWord returns the word that labels a row as a summary, as in "Total:" or "North total", or "". Only the start
// of a row is searched unless thorough is set, which keeps a long table quick.
func (f *summaryFinder) summaryWord(row int, thorough bool) string {
	const firstColumns = 2
	for c := 0; c < f.Width(row) && (thorough || c < firstColumns); c++ {
		text := f.Text(row, c)
		if text == "" || isDigit(text[len(text)-1]) && isDigit(text[0]) {
			continue
		}
		if key := Key(strings.TrimRight(text, ":")); slices.Contains(statisticWords, key) ||
			slices.Contains(totalWords, key) {
			return key
		}
		for word := range strings.FieldsSeq(strings.ToLower(text)) {
			if word = strings.TrimRight(word, ":"); slices.Contains(totalWords, word) {
				return word
			}
		}
		if !isValue(text) {
			break
		}
	}
	return ""
}

// isLevel reports whether a row's label is a level of a category: the first row has such a label too, or
// another row nearby has the same.
func (f *summaryFinder) isLevel(i int) bool {
	c := f.labelColumn(int(f.rows[i]))
	label := f.Text(int(f.rows[i]), c)
	for j := max(i-sampleRows, 0); j < min(i+sampleRows, len(f.rows)); j++ {
		if j != i && f.Text(int(f.rows[j]), c) == label {
			return true
		}
	}
	return i > 0 && !f.found[0] && f.summaryWord(int(f.rows[0]), true) != ""
}

// endsTable reports whether only labelled rows follow.
func (f *summaryFinder) endsTable(i int) bool {
	return len(f.rows)-i <= marginRows &&
		!slices.ContainsFunc(f.rows[i+1:], func(row int32) bool { return f.summaryWord(int(row), true) == "" })
}

func (f *summaryFinder) precedesLabel(i int) bool {
	return i+1 < len(f.rows) && f.summaryWord(int(f.rows[i+1]), true) != ""
}

// labels returns a row's text, and that of the first row of data, in the first column in which that has a word.
func (f *summaryFinder) labels(i int) (own, first string) {
	row := int(f.rows[max(slices.Index(f.found, false), 0)])
	c := f.labelColumn(row)
	return f.Text(int(f.rows[i]), c), f.Text(row, c)
}

// hasOddLabel reports whether a row lacks the label, or the number in it, that the first row has.
func (f *summaryFinder) hasOddLabel(i int) bool {
	own, first := f.labels(i)
	const digits = "0123456789"
	return first != "" && own == "" || strings.ContainsAny(first, digits) && !strings.ContainsAny(own, digits) &&
		!f.isInside(i)
}

// isInside reports whether a row could be the centre of a layout, whose name may differ from the others'.
func (f *summaryFinder) isInside(i int) bool {
	fit := f.fit(i, false)
	return fit.sums == 0 && fit.varying < leastColumns
}

// hasUsualLabel reports whether a row is numbered like the first, as "T17" is like "T1".
func (f *summaryFinder) hasUsualLabel(i int) bool {
	own, first := f.labels(i)
	return own != "" && own != strings.Trim(own, "0123456789") && own[0] == first[0]
}

// A fit says how well a row's numbers follow from those above it.
type fit struct {
	// holds is true if the row has numbers and each follows, and contradicts if one does not.
	holds, contradicts bool
	// varying counts the columns that are not constant, and sums those of them in which the number is a sum.
	varying, sums int
	// chance estimates how likely a row of data is to fit as well.
	chance float64
}

// fit compares a row with the rows above. Only sums and means count, unless anyStatistic is set.
func (f *summaryFinder) fit(i int, anyStatistic bool) fit {
	result := fit{chance: 1}
	row := int(f.rows[i])
	for k, c := range f.valueColumns {
		text := f.Text(row, c)
		v, precision, ok := roughNumber(text)
		switch {
		case !ok && text != "" && isValue(text): // a date
			return fit{contradicts: true}
		case !ok:
			continue
		}
		totals := &f.columns[k]
		totals.advance(f, c, i)
		match, found := totals.match(v, precision, anyStatistic)
		switch {
		case !found && k == 0 && v == float64(i) && totals.all.sum == v*(v-1)/2: // a data frame's index counts on
			continue
		case !found:
			return fit{contradicts: true}
		case match.chance < 1:
			result.varying++
			result.chance *= match.chance
			if match.isSum {
				result.sums++
			}
		}
		result.holds = true
	}
	return result
}

// roughNumber reads a cell, and returns the size of its last digit. It takes a lone mark for the decimal one.
func roughNumber(text string) (v, precision float64, ok bool) {
	n, ok := scanNumber(text)
	if !ok {
		return 0, 0, false
	}
	decimal := max(n.decimal, n.ambiguous)
	if v, ok = n.value(decimal, 0); !ok {
		return 0, 0, false
	}
	decimals := 0
	if at := strings.IndexByte(n.digits, decimal); at >= 0 {
		decimals = len(n.digits) - at - 1
	}
	last, _ := numeral{digits: "1", exponent: n.exponent}.value('.', -decimals)
	return v, math.Max(last, 1e-9*math.Abs(v)), true
}
