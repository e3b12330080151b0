package header

import (
	"regexp"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/units"
)

// maxUnitTokens is the most words and numbers in a unit, as in "k N m" and "kg per m 3".
const maxUnitTokens = 4

// division finds the ways in which a name that cannot hold a slash writes one.
var division = regexp.MustCompile(`(?i)[ _]?per[ _]?|[ _]`)

// unitAt returns the unit that a run of tokens spells, or "".
func (p *parser) unitAt(first, last int) string {
	run := p.tokens[first : last+1]
	if run[0].isNumber || slices.ContainsFunc(run, func(t token) bool { return t.taken }) || !p.endsPart(last) {
		return ""
	}
	text := p.written(first, last)
	// A short word within a name is rarely a unit, and "Mn" is a moment.
	const leastGlued = 3
	if !p.startsPart(first) && len(text) < leastGlued && !units.Measures(text, "m/s") || text == "Mn" {
		return ""
	}
	for _, unit := range []string{division.ReplaceAllString(text, "/"), text} {
		if units.Known(unit) && !units.IsOne(unit) {
			return unit
		}
	}
	return ""
}

// findUnit takes the last unit of a name, and the longest. A unit of one letter must end the name or be in brackets.
func (p *parser) findUnit() {
	for last := range slices.Backward(p.tokens) {
		for first := max(last-maxUnitTokens+1, 0); first <= last; first++ {
			unit := p.unitAt(first, last)
			before := strings.TrimRight(p.text[:p.tokens[first].start], " ")
			bracketed := strings.HasSuffix(before, "[") || strings.HasSuffix(before, "(")
			// At the start, "KN" and "Rad" are more likely names.
			if unit == "" || first == 0 && !bracketed || len(unit) == 1 && !bracketed && last+1 < len(p.tokens) {
				continue
			}
			if p.isRating(first-1) && !p.tokens[first-1].glued {
				continue
			}
			if p.is(first-1, "in") && first > 1 {
				first--
			}
			p.Unit = unit
			p.take(first, last)
			return
		}
	}
	for _, sign := range []string{"%", "°"} {
		if strings.Contains(p.text, sign) && !afterDigit.MatchString(p.text) {
			p.Unit = sign
		}
	}
}

// WithoutUnit returns a name without the unit within it: "Vave" of "Vave_mph".
func WithoutUnit(name string) string {
	if len(name) > maxLength {
		return name
	}
	p := parser{text: name, tokens: tokenize(name)}
	p.findUnit()
	return p.rest()
}

// afterDigit finds the per cent sign of a level, as in "TI 90%", which is no unit.
var afterDigit = regexp.MustCompile(`\d ?[%°]`)

// UnitsIn lists the units in a text that convert to an example, once each.
func UnitsIn(text, example string) (found []string) {
	if len(text) > maxLength {
		return nil
	}
	p := parser{text: text, tokens: tokenize(text)}
	p.findMeasures() // so that the m of a height and the S of a south boom make no unit
	for first := range p.tokens {
		for last := min(first+maxUnitTokens, len(p.tokens)) - 1; last >= first; last-- {
			unit := p.unitAt(first, last)
			if len(unit) < 2 || !units.Measures(unit, example) {
				continue
			}
			p.take(first, last)
			same := func(other string) bool {
				from, _ := units.Convert(unit, example)
				to, _ := units.Convert(other, example)
				return from == to
			}
			if !slices.ContainsFunc(found, same) {
				found = append(found, unit)
			}
		}
	}
	return found
}
