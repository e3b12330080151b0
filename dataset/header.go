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

func isNumber(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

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
	// After DEL_2, or beside DEL_19, the 4 of DEL_4 is no exponent.
	counted := slices.ContainsFunc(l.columns, func(c *column) bool {
		return secondDEL.MatchString(c.Name) ||
			c.says.Kind == header.DEL && c.says.Wohler == 0 && isNumber(c.says.Subject)
	})
	subjects := map[string]int{}
	for _, c := range l.columns {
		subjects[table.Key(c.says.Subject)]++
	}
	for _, c := range l.columns {
		c.hasSiblings = subjects[table.Key(c.says.Subject)] > 1
		if c.says.Kind == header.Damage && units.Measures(c.unit(), "Nm", "N", "Pa") {
			c.says.Kind = header.DEL // damage has no such unit
		}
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
