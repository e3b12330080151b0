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

// plainTotalWords counts the first of totalWords, which can mean nothing else.
const plainTotalWords = 8

// A summaryFinder finds the rows that sum up others. It follows a column only as far as some row's test needs it.
type summaryFinder struct {
	layout
	rows    []int32
	isChunk bool
	found   []bool
	columns []columnTotals // for each of the value columns
}

// dropSummaries leaves out the rows of totals, subtotals and averages.
func (t *Table) dropSummaries(l layout) {
	if len(t.rows) < 2 || len(l.valueColumns) == 0 {
		return
	}
	f := summaryFinder{layout: l, rows: t.rows, isChunk: t.isChunk, found: make([]bool, len(t.rows))}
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
	// leastColumns must vary for a row to be taken as a mean or a maximum by its numbers alone.
	leastColumns = 3
)

// judge says whether a row sums up others, or else whether it may do so.
func (f *summaryFinder) judge(i int) (isSummary, mayBe bool) {
	row := int(f.rows[i])
	if f.isAggregate(row) {
		return true, false
	}
	word, isWhole := f.summaryWord(row)
	afterSummary := i > 0 && f.found[i-1]
	isLast := i+1 == len(f.rows)
	fit := f.fit(i, word != "" || afterSummary || isLast && f.hasOddLabel(i))
	if !fit.holds && word == "" {
		return false, false
	}
	values, words := f.count(row)
	hasGaps := values < len(f.valueColumns)
	switch {
	case word != "" && words > 0 && (isWhole || fit.holds): // the label stands among numbers
		return true, false
	case isWhole && !f.isLevel(i):
		return f.judgeLabelled(i, word, fit, hasGaps)
	case !fit.holds || fit.varying == 0:
		return false, false
	case words > 0:
		return true, false
	case word != "" && slices.Contains(totalWords, word):
		return fit.chance < convincingChance || hasGaps && fit.chance < 1, false
	case word != "" || f.hasUsualLabel(i):
		return false, false
	}
	// With few columns, a mean or a maximum may be the turbine in the middle or at the corner of a layout.
	enough := fit.varying >= leastColumns || fit.sums >= 2
	isOdd := f.hasOddLabel(i)
	mayBe = (isLast && fit.varying > 1 || isOdd) && fit.chance < suspiciousChance || isOdd && fit.sums > 0
	switch {
	case hasGaps || afterSummary || isOdd && (enough || fit.sums > 0):
		return fit.chance < suspiciousChance, mayBe
	case isLast:
		return enough && fit.chance < convincingChance, mayBe
	}
	return enough && fit.chance < convincingChance/float64(len(f.rows)), mayBe // each row has a chance
}

// judgeLabelled is judge for a row whose name is a word such as "Total" or "Max".
func (f *summaryFinder) judgeLabelled(i int, word string, fit fit, hasGaps bool) (isSummary, mayBe bool) {
	if slices.Contains(totalWords, word) {
		// A total may be weighted or out of date, but "Somme" is also a place.
		isPlain := slices.Contains(totalWords[:plainTotalWords], word)
		return fit.holds || hasGaps || isPlain && (i == 0 || f.endsTable(i)), !f.isChunk
	}
	isExtreme := strings.HasPrefix(word, "max") || strings.HasPrefix(word, "min")
	hasCompany := i > 0 && f.found[i-1] || f.precedesLabel(i)
	isSummary = fit.holds && (hasCompany || fit.varying >= leastColumns || !isExtreme)
	return isSummary || hasGaps && !fit.contradicts && f.endsTable(i), fit.holds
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

// summaryWord returns the word that may label a row as a summary, or "". isWhole is true if the word
// is all of the row's first cell, as in "Total:", and not a part of it or of the next, as in "North total".
func (f *summaryFinder) summaryWord(row int) (word string, isWhole bool) {
	const labelCells = 2
	for c, cells := 0, 0; c < f.Width(row) && cells < labelCells; c++ {
		text := f.Text(row, c)
		if text == "" {
			continue
		}
		if cells++; isDigit(text[len(text)-1]) {
			continue
		}
		key := Key(strings.TrimRight(text, ":"))
		if slices.Contains(statisticWords, key) || slices.Contains(totalWords, key) {
			return key, cells == 1
		}
		for word := range strings.FieldsSeq(strings.ToLower(text)) {
			if word = strings.TrimRight(word, ":"); slices.Contains(totalWords, word) {
				return word, false
			}
		}
	}
	return "", false
}

// isLabelled reports whether a row's name is a word such as "Total".
func (f *summaryFinder) isLabelled(row int32) bool {
	_, isWhole := f.summaryWord(int(row))
	return isWhole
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
	return i > 0 && !f.found[0] && f.isLabelled(f.rows[0])
}

// endsTable reports whether only labelled rows follow.
func (f *summaryFinder) endsTable(i int) bool {
	return len(f.rows)-i <= marginRows &&
		!slices.ContainsFunc(f.rows[i+1:], func(row int32) bool { return !f.isLabelled(row) })
}

func (f *summaryFinder) precedesLabel(i int) bool {
	return i+1 < len(f.rows) && f.isLabelled(f.rows[i+1])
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
	return first != "" && own == "" || strings.ContainsAny(first, digits) && !strings.ContainsAny(own, digits)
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
	if f.isChunk {
		return fit{}
	}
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
