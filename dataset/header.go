package dataset

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/header"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/internal/units"
)

// hawc2Wind matches HAWC2's names for the wind speed along the mean direction, and for the horizontal one.
var hawc2Wind = regexp.MustCompile(`(?i)^(wsp gl\. coo\.|free wind speed|windspeed-global)[ ,-]*(vy|abs_vhor)\b`)

// guessQuantity returns the quantity that a column's header indicates.
func guessQuantity(c table.Column) features.Quantity {
	own, h := header.Parse(c.Name), c.Says()
	if q := features.Guess(c.Name, c.Unit); q != "" && (h.Statistic == own.Statistic || h.Statistic == header.Mean) {
		return q
	}
	q := features.Guess(h.Subject, h.Unit)
	if hawc2Wind.MatchString(h.Subject) {
		q = features.WindSpeed
	}
	switch {
	case own.Kind != "" || own.Wohler > 0:
		return ""
	case h.Statistic == header.Std && q == features.WindSpeed:
		return features.Sigma
	case h.Statistic == "" || h.Statistic == header.Mean:
		return q
	}
	return ""
}

// unitIn returns the unit that a header states for a quantity, which may be empty.
func unitIn(c table.Column, q features.Quantity) string {
	if q != "" {
		return c.UnitOf(q.Unit())
	}
	return c.PlainUnit()
}

// unit returns the column's unit as stated, or else as its header has it.
func (c *column) unit() string { return cmp.Or(c.stated.Unit, c.Unit, c.unitInName) }

// isLoad reports whether the header shows a load, by its own name or by its unit.
func (c *column) isLoad() bool { return c.namesFatigue || units.Measures(c.unit(), "Nm", "N", "Pa") }

// newColumn describes a column of the first part.
func (l *loader) newColumn(index int) *column {
	first := l.parts[0]
	c := &column{Column: first.columns[index], index: index}
	// Sheets named "Inputs" and "Outputs" act as section titles.
	if sheet := first.fields[index].Sheet; c.Section == "" && len(first.tables) > 1 && sectionOf(sheet) != noSection {
		c.Section = sheet
	}
	own := header.Parse(c.Name)
	c.tag, c.says, c.guessed = parseTag(c.Name), c.Says(), guessQuantity(c.Column)
	c.namesFatigue = own.Kind != "" || own.Wohler > 0
	c.unitInName = unitIn(c.Column, c.guessed)
	if slices.Contains(l.origins, c.Name) {
		c.isOrigin, c.stated.Category = true, true
	}
	return c
}

var secondDEL = regexp.MustCompile(`(?i)del[_ ]?0?2($|[_ ])`)

// indexColumns describes all the columns of the first part.
func (l *loader) indexColumns() {
	l.columns = nil
	for index := range l.parts[0].columns {
		l.columns = append(l.columns, l.newColumn(index))
	}
	l.ingested = isIngested(l.columns)
	for _, p := range l.parts {
		for i, s := range p.statements {
			p.statements[i].isSpecific = features.Output{Name: s.Subject}.Part() != features.Other ||
				slices.ContainsFunc(l.columns, s.names)
		}
	}
	// After DEL_1 and DEL_2, the 3 of DEL_3 is no exponent.
	counted := slices.ContainsFunc(l.columns, func(c *column) bool { return secondDEL.MatchString(c.Name) })
	for _, c := range l.columns {
		if counted && !c.says.Labelled {
			c.says.Wohler = 0
		}
		if l.ingested && c.tag.channel != "" && isInputQuantity(c.guessed) {
			c.guessed = "" // a result of the run, beside the input that was set
		}
	}
}

// warnOfUnknownParts names what a header seems to say about a column that is used, and lrm does not understand.
func (l *loader) warnOfUnknownParts(c *column) {
	if unknown := slices.Concat(c.says.Unknown, l.general(l.parts[0], c).Unknown); len(unknown) > 0 {
		l.warnf("%s: %s is not understood, and the values are taken as they are: write an exponent as m=10, "+
			"and the cycles as Neq=1e7 or 1Hz", c.Name, `"`+suggest.List(unknown)+`"`)
	}
}

// A statement is what a line above the header, or a constant column, says about the loads.
type statement struct {
	header.Header
	// from names the table that makes the statement.
	text, from string
	// isSpecific is true if it names some column, or a part of the turbine.
	isSpecific bool
}

var (
	// clauseStart splits "m=4 for the tower, m=10 for the blades".
	clauseStart = regexp.MustCompile(`(?i)[,;]\s|\sand\s`)
	// statisticLine starts the tables of statistics that DTU's scripts make from HAWC2's results.
	statisticLine = regexp.MustCompile(`(?i)^\W*statistics?\s*[:=]\s*(\w+)`)
	cyclesLine    = regexp.MustCompile(`(?i)equiv|\bf_?eq|n_?eq`)
)

// statementsOf reads the lines above a table's header. Running text has many numbers, so only plain statements count.
func statementsOf(t *table.Table) (statements []statement) {
	for _, line := range t.PreambleLines() {
		if match := statisticLine.FindStringSubmatch(line); match != nil {
			line = match[1]
		}
		whole := header.Parse(line)
		aboutCycles := whole.Kind != "" || whole.Cycles > 0 || cyclesLine.MatchString(line)
		for _, clause := range clauseStart.Split(line, -1) {
			h := header.Parse(clause)
			s := statement{text: clause, from: t.Name()}
			s.Subject, s.Cycles = h.Subject, h.Cycles
			if h.Wohler >= minWohler && h.Wohler <= maxWohler {
				s.Wohler = h.Wohler
			}
			if aboutCycles && !strings.Contains(strings.ToLower(clause), "sampl") {
				s.Frequency, s.Amplitude = h.Frequency, h.Amplitude && !strings.Contains(strings.ToLower(line), "not ")
			}
			// The turbine's lifetime is the time that the cycles cover only if the line says so.
			if aboutCycles || isRunLength(h.Duration) && runLengthLine.MatchString(line) {
				s.Duration = h.Duration
			}
			if len(h.Unit) > 1 && units.Measures(h.Unit, "Nm", "N", "Pa") {
				s.Unit = h.Unit
			}
			isStatement := s.Wohler+s.Cycles+s.Frequency+s.Duration > 0 || s.Amplitude || s.Unit != ""
			if isStatement && !slices.ContainsFunc(statements, func(o statement) bool { return o.text == s.text }) {
				statements = append(statements, s)
			}
		}
	}
	return statements
}

var runLengthLine = regexp.MustCompile(`(?i)duration|length|\bruns?\b|simulation|record|\bt ?=`)

// names reports whether a statement is about a column, by a word of its name or by its part of the turbine.
func (s statement) names(c *column) bool {
	const leastLength = 3
	part := features.Output{Name: s.Subject}.Part()
	return part != features.Other && part == features.Output{Name: c.Name}.Part() ||
		len(c.says.Subject) >= leastLength && strings.Contains(table.Key(s.Subject), table.Key(c.says.Subject))
}

// general returns what a part's statements say about a column. One that names some columns is only about those.
func (l *loader) general(p *part, c *column) header.Header {
	var named, all header.Header
	own := ""
	if found := p.match(c.Name); found != nil {
		own = p.fields[found[0]].Name()
	}
	hasOwn := slices.ContainsFunc(p.statements, func(s statement) bool { return s.from == own })
	for _, s := range p.statements {
		// Of joined tables, that with the inputs may describe the runs, but not the loads of another.
		if s.from != own && (hasOwn || s.Wohler > 0 && s.Subject == "" || s.Amplitude || s.Unit != "") {
			continue
		}
		target := &all
		if s.names(c) {
			target = &named
		} else if s.isSpecific {
			continue
		}
		if differ(target.Wohler, s.Wohler) || differ(target.Cycles, s.Cycles) || differ(target.Frequency, s.Frequency) {
			return header.Header{Unknown: []string{s.text}}
		}
		if differ(target.Duration, s.Duration) {
			return header.Header{Cycles: cmp.Or(target.Cycles, s.Cycles), Unknown: []string{s.text}}
		}
		*target = target.Or(s.Header)
	}
	return named.Or(all)
}

// differ reports whether two numbers are both stated, and are not the same.
func differ(a, b float64) bool { return a != 0 && b != 0 && a != b }
