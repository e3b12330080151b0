package dataset

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/header"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/internal/units"
)

// A statement is what a line above the header, or a constant column, says about the loads.
type statement struct {
	header.Header
	// from names the table that makes the statement.
	text, from string
	// isSpecific is true if it names some column, or a part of the turbine.
	isSpecific bool
}

var (
	// clauseStart splits "m=4 for the tower, Neq=600".
	clauseStart = regexp.MustCompile(`(?i)[,;]\s|\sand\s`)
	// statisticLine starts the tables of statistics that DTU's scripts make from HAWC2's results.
	statisticLine = regexp.MustCompile(`(?i)^\W*statistics?\s*[:=]\s*(\w+)`)

	// A line has to tie a frequency or an amplitude to the DELs, since a tower and a wave have them too.
	delFrequency = regexp.MustCompile(`(?i)hz\W+(dels?|(damage.)?equiv\w*)\b|\bf_?eq|^\W*(f\W+)?[\d.]+ ?hz\W*$|` +
		`\b(dels?|equiv\w*( loads?)?)\W+((at|for|of|with|frequency|f)\W+)?(hz\W+)?[\d.,]+( ?hz)?\W*($|m\b|in\b)`)
	delAmplitude = regexp.MustCompile(`(?i)\b(dels?|loads|values)\W+((are|is|given|as|in|the|single)\W+)*` +
		`(amplitude|half.range|semi.range|(0|zero).(to.)?peak)|amplitudes?\W+(dels?|not\W+ranges?)\b`)
	runLengthLine = regexp.MustCompile(`(?i)duration|length|\bruns?\b|simulation|record|\bt ?=`)

	exponentLine = regexp.MustCompile(`(?i)w(o|ö|oe)hler|\bs-?n.slope|\bm ?= ?\d`)
	// exponentItem finds the words and the plain numbers of such a line.
	exponentItem = regexp.MustCompile(`\pL+|\d+(?:\.\d+)?`)
)

// statementsOf reads the lines above a table's header. Running text has many numbers, so only plain statements count.
func statementsOf(t *table.Table) (statements []statement) {
	for _, line := range t.PreambleLines() {
		for _, s := range statementsIn(line) {
			s.text, s.from = line, t.Name()
			const most = 100
			if len(statements) < most {
				statements = append(statements, s)
			}
		}
	}
	return statements
}

func statementsIn(line string) (statements []statement) {
	if match := statisticLine.FindStringSubmatch(line); match != nil {
		return []statement{{Header: header.Header{Wohler: header.Parse(match[1]).Wohler}}}
	}
	whole := header.Parse(line)
	aboutCycles := whole.Kind != "" || whole.Cycles > 0 || delFrequency.MatchString(line) && whole.Subject != ""
	paired := pairExponents(line)
	statements = paired
	for _, clause := range clauseStart.Split(line, -1) {
		h := header.Parse(clause)
		var s statement
		s.Subject, s.Cycles = h.Subject, h.Cycles
		// Nothing tells which of two exponents is for what.
		isOneOfSeveral := slices.ContainsFunc(h.Unknown, exponentLine.MatchString)
		isPlain := h.Labelled || h.Subject == ""
		if paired == nil && isPlain && !isOneOfSeveral && h.Wohler >= minWohler && h.Wohler <= maxWohler {
			s.Wohler = h.Wohler
		}
		if aboutCycles && delFrequency.MatchString(clause) {
			s.Frequency = h.Frequency
		}
		s.Amplitude = delAmplitude.MatchString(clause)
		// The turbine's lifetime is the time that the cycles cover only if the line says so.
		if aboutCycles || isRunLength(h.Duration) && runLengthLine.MatchString(line) {
			s.Duration = h.Duration
		}
		if len(h.Unit) > 1 && units.Measures(h.Unit, "Nm", "N", "Pa") {
			s.Unit = h.Unit
		}
		if isOneOfSeveral && paired == nil || s.Cycles+s.Frequency == 0 && cyclesLine.MatchString(clause) ||
			h.Kind == header.DEL && h.Frequency != s.Frequency && !otherFrequency.MatchString(clause) {
			s.Unknown = []string{clause}
		}
		if s.Wohler+s.Cycles+s.Frequency+s.Duration > 0 || s.Amplitude || s.Unit != "" || s.Unknown != nil {
			statements = append(statements, s)
		}
	}
	hasExponent := slices.ContainsFunc(statements, func(s statement) bool { return s.Wohler > 0 })
	if !hasExponent && strings.ContainsAny(line, "0123456789") && wohlerWord.MatchString(line) {
		statements = append(statements, statement{Header: header.Header{Unknown: []string{line}}})
	}
	return statements
}

var (
	wohlerWord     = regexp.MustCompile(`(?i)w(o|ö|oe)hler`)
	cyclesLine     = regexp.MustCompile(`(?i)(\bn_?(eq|ref)|lastwechsel|equiv.*(cycles|frequency)).*\d`)
	otherFrequency = regexp.MustCompile(`(?i)sampl|series|mode|natural|eigen|filter`)
)

// pairExponents reads a line that lists several exponents and as many parts of the turbine, in the same order.
func pairExponents(line string) (statements []statement) {
	if !exponentLine.MatchString(line) {
		return nil
	}
	var parts []string
	for _, item := range exponentItem.FindAllString(line, -1) {
		const lowest, highest = 3, 14
		if m, err := strconv.ParseFloat(item, 64); err == nil && m >= lowest && m <= highest {
			statements = append(statements, statement{Header: header.Header{Wohler: m}})
		} else if (features.Output{Name: item}).Part() != features.Other {
			parts = append(parts, item)
		}
	}
	if len(parts) < 2 || len(parts) != len(statements) {
		return nil
	}
	for i := range statements {
		statements[i].Subject = parts[i]
	}
	return statements
}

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
		if s.Unknown != nil {
			l.warnf("%s: the line %q seems to say how the DELs were counted, and is not understood in full: "+
				"write an exponent as m=10, and the cycles as Neq=1e7 or feq=1", s.from, s.text)
			s.Unknown = nil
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
