package header

import (
	"strings"

	"github.com/load-response/lrm/internal/units"
)

const (
	hour = 3600
	year = 365 * 24 * hour // as in a lifetime sum
)

// isUsualExponent reports whether a number that no "=" marks as an exponent is likely to be one.
func isUsualExponent(v float64) bool { return v >= 3 && v <= 14 }

// isRating reports whether a number is the 15 of "15 MW".
func (p *parser) isRating(i int) bool { return p.isNumber(i) && p.is(i+1, "mw kw") }

// isPower reports whether a number is written as 1e7 or 10^7, as counts of cycles are.
func isPower(t token) bool {
	return t.isNumber && t.value >= 1e3 && strings.ContainsAny(t.text, "e^*⁴⁵⁶⁷⁸⁹")
}

// set stores the value of a run of tokens. A second, different value is not understood.
func (p *parser) set(field *float64, value float64, first, last int) {
	if *field != 0 && *field != value || value == 0 && field != &p.Height {
		p.Unknown = append(p.Unknown, p.written(first, last))
	} else {
		*field = value
	}
	p.take(first, last)
}

const millions = "m mio mill million millions millionen"

const wohlerWords = "wohler wöhler woehler whöler wohlerexponent wöhlerexponent"

// label returns the field that the words before a number name, and the first of those words.
func (p *parser) label(i int) (field *float64, first int) {
	t := p.tokens[i]
	first = i - 1
	if p.is(first, "hz") { // as in "frequency (Hz): 1"
		first--
	}
	switch {
	case p.is(i+1, "t kg tonnes"): // m is a mass
	case p.is(first, "sn") && p.Kind == DEL && isUsualExponent(t.value), p.is(first, "m") &&
		t.assigned, p.is(first, wohlerWords):
		field = &p.Wohler
	case p.is(first, "m exponent exp slope coefficient") && p.is(first-1, wohlerWords+" exponent slope sn"),
		p.is(first, "exponent slope") && p.is(first-1, "fatigue material n"),
		p.is(first, "exponent slope") && p.Kind != "":
		field = &p.Wohler
	case p.is(first, "neq nref neqv ncycles nequiv"), p.is(first, cycleWords) && (t.assigned || !p.isNumber(first-1)),
		p.is(first, "n") && (t.assigned && p.Kind != "" || isPower(t)):
		field = &p.Cycles
	case p.is(first, "eq ref equiv") && p.is(first-1, "n"):
		field, first = &p.Cycles, first-1
	case p.is(first, "feq") || p.is(first, "f freq frequency") && t.assigned && p.Kind == DEL:
		field = &p.Frequency
	case p.is(first, "frequency") && p.Kind == DEL && first > 0 && p.tokens[first-1].taken:
		field = &p.Frequency
	case p.is(first, "eq equivalent") && p.is(first-1, "f"), p.is(first, "frequency") && p.is(first-1, equivalentWords):
		field, first = &p.Frequency, first-1
	case p.is(first, "duration tsim") || p.is(first, "t") && t.assigned:
		field = &p.Duration
	case p.is(first, "height") || p.is(first, "z h") && t.assigned:
		field = &p.Height
	}
	for field == &p.Wohler && p.is(first-1, wohlerWords+" exponent slope sn") {
		first--
	}
	return field, first
}

// measure returns the field that a unit after a number belongs to, and the unit's size.
func (p *parser) measure(i int) (field *float64, size float64) {
	switch {
	case p.is(i, "m") && p.written(i, i) == "M" && !p.endsPart(i) && p.statisticAt(i+1) == "": // as in "TwHt1MLxt"
	case p.is(i, "m meters metres") && !p.isPer(i):
		return &p.Height, 1
	case p.is(i, "ft feet") && !p.isPer(i):
		return &p.Height, units.Foot
	case p.is(i, "hz"):
		return &p.Frequency, 1
	case p.is(i, cycleWords):
		return &p.Cycles, 1
	case p.is(i, "s sec second seconds"):
		return &p.Duration, 1
	case p.is(i, "min mins minute minutes"):
		return &p.Duration, 60
	case p.is(i, "h hr hour hours"):
		return &p.Duration, hour
	case p.is(i, "y yr yrs year years"):
		return &p.Duration, year
	}
	return nil, 0
}

// isPer reports whether a slash follows a token, as it does in "15 m/s".
func (p *parser) isPer(i int) bool { return strings.HasPrefix(p.text[p.tokens[i].end:], "/") }

// findLabelledNumbers reads "m=10", "Neq 1e7" and the like, with any unit after the number.
func (p *parser) findLabelledNumbers() {
	for i, t := range p.tokens {
		switch {
		case !p.isNumber(i):
			continue
		case p.is(i+1, millions) && p.is(i+2, cycleWords) && p.written(i+1, i+1) != "m":
			p.set(&p.Cycles, t.value*1e6, i, i+2)
			continue
		case p.is(i+1, "m") && p.is(i+2, "hz") && p.tokens[i+2].glued:
			p.set(&p.Frequency, t.value/1000, i, i+2)
			continue
		}
		field, first := p.label(i)
		if field == nil {
			continue
		}
		last := i
		if measured, size := p.measure(i + 1); measured == field && !p.startsExponent(i+1) {
			t.value *= size
			last++
		} else if field == &p.Cycles && p.is(i+1, millions) && !p.isNumber(i+2) {
			t.value *= 1e6
			last++
		}
		p.set(field, t.value, first, last)
	}
	p.Labelled = p.Wohler > 0
}

// findMeasures reads "80m", "1Hz", "600 s" and the like, and the "per year" of a damage.
func (p *parser) findMeasures() {
	const highest = 2000 // m; a larger number is a serial number or a year
	for i, t := range p.tokens {
		field, size := p.measure(i + 1)
		switch {
		case field == &p.Duration && p.Kind == Damage && p.is(i, "per"):
			p.set(field, size, i, i+1)
			continue
		case field == &p.Duration && p.Kind == Damage && strings.Contains(p.text[t.end:p.tokens[i+1].start], "/"):
			p.set(field, size, i+1, i+1)
			p.tokens[i].taken = t.taken || t.text == "1"
			continue
		case field == nil || !p.isNumber(i):
			continue
		case field == &p.Height && (t.value > highest || p.startsExponent(i+1)):
			continue
		case field == &p.Duration && !p.isDuration(i):
			continue
		}
		p.set(field, t.value*size, i, i+1)
	}
}

// startsExponent reports whether an m belongs to the number after it, as in "Blade1_m10" and "RootMyb1m10".
func (p *parser) startsExponent(i int) bool {
	return p.is(i, "m") && p.isNumber(i+1) && (p.tokens[i+1].assigned ||
		p.tokens[i+1].glued && isUsualExponent(p.tokens[i+1].value) && (!p.tokens[i].glued || p.Kind != ""))
}

// isDuration tells "10min" and "600 s" from the number of a channel, as in "ch10_min", "Blade1_y" and "Spd80_S".
func (p *parser) isDuration(i int) bool {
	v := p.tokens[i].value
	if !p.startsPart(i) && (!p.tokens[i+1].glued || len(p.tokens[i+1].text) == 1) || !p.endsPart(i+1) {
		return false
	}
	switch p.written(i+1, i+1) {
	case "min", "Min":
		return v == 10 || v == 30 || v == 60
	case "S", "H", "Y":
		return false
	case "y":
		return v >= 10
	}
	return true
}

// findBareNumbers reads the exponents of "Flap_m10" and "DEL_4_Tower", and the cycles of "DEL_1e7".
func (p *parser) findBareNumbers() {
	for i, t := range p.tokens {
		if !p.isNumber(i) {
			continue
		}
		// A capital M with a number is often a moment or a member.
		afterM := p.is(i-1, "m") && (p.written(i-1, i-1) == "m" && (p.startsPart(i-1) || p.Kind != "") ||
			p.Kind != "" && p.startsPart(i-1))
		switch {
		case p.Kind == DEL && isPower(t):
			p.set(&p.Cycles, t.value, i, i)
		case afterM && !t.assigned && p.Wohler == 0 && isUsualExponent(t.value) && p.endsPart(i):
			p.set(&p.Wohler, t.value, i-1, i)
			p.Labelled = true
		}
	}
	for i, t := range p.tokens {
		afterDEL := i > 0 && p.tokens[i-1].taken &&
			strings.Contains(" "+delWords+" eq load ", " "+p.tokens[i-1].text+" ")
		if p.Kind == DEL && p.Wohler == 0 && p.isNumber(i) && afterDEL && isUsualExponent(t.value) && !p.isRating(i) {
			p.set(&p.Wohler, t.value, i, i)
		}
	}
}
