// Package header reads what the name of a column says: its subject, statistic, height and unit, and for a fatigue load
// its Wöhler exponent and its count of cycles. The parts may come in any order and with any separator, as in
// "DEL_4_Tower", "RootMyb1 (m=10, Neq=1e7)" and "Spd140m_kn".
package header

import (
	"cmp"
	"slices"
	"strings"
)

// A Kind is a measure of fatigue.
type Kind string

// The kinds. The empty one is no measure of fatigue.
const (
	DEL    Kind = "DEL"
	Damage Kind = "damage"
)

// A Statistic summarises a signal over time, or a load over seeds.
type Statistic string

// The statistics that readers tell apart. Any other, such as "rms", keeps its own word.
const (
	Mean Statistic = "mean"
	Std  Statistic = "std"
	Min  Statistic = "min"
	Max  Statistic = "max"
)

// A Header is what a name says. A zero field is not stated.
type Header struct {
	// Subject is the name without the parts below: "Tower" of "DEL_4_Tower".
	Subject   string
	Kind      Kind
	Statistic Statistic
	Height    float64 // m
	// Unit may be a false match such as the N of a north boom, so check that it suits the subject.
	Unit string
	// Wohler is the exponent m. It is Labelled if a word such as "m" says so, and not only its place after "DEL".
	Wohler   float64
	Labelled bool
	// Cycles is N_eq, and Duration the time in seconds that they cover. Frequency is their rate in Hz.
	Cycles, Duration, Frequency float64
	// Amplitude is true for half the range.
	Amplitude bool
	// Unknown lists the parts that seem to matter, and are not understood.
	Unknown []string
}

// maxLength bounds the work on one name. A longer text is no header.
const maxLength = 500

// Parse reads a column's name, or a line above a table.
func Parse(name string) Header {
	if len(name) > maxLength {
		return Header{Subject: name}
	}
	p := parser{text: name, tokens: tokenize(name)}
	p.findKind()
	p.findLabelledNumbers()
	p.findMeasures()
	p.findBareNumbers()
	p.findStatistic()
	p.findUnit()
	p.findUnknown()
	p.Subject = p.rest()
	return p.Header
}

// Or fills in what a header leaves open from a more general one, such as a title over several columns.
func (h Header) Or(general Header) Header {
	if h.Kind == "" && h.Statistic == "" {
		h.Statistic = general.Statistic
	}
	h.Kind = cmp.Or(h.Kind, general.Kind)
	h.Height = cmp.Or(h.Height, general.Height)
	h.Unit = cmp.Or(h.Unit, general.Unit)
	if h.Wohler == 0 {
		h.Wohler, h.Labelled = general.Wohler, general.Labelled
	}
	if h.Cycles == 0 && h.Frequency == 0 {
		h.Cycles, h.Frequency = general.Cycles, general.Frequency
	}
	h.Duration = cmp.Or(h.Duration, general.Duration)
	h.Amplitude = h.Amplitude || general.Amplitude
	h.Unknown = slices.Concat(h.Unknown, general.Unknown)
	return h
}

// OnlyQualifies reports whether a header says how something was measured but not what, as "mean" and "DEL m=4" do.
func (h Header) OnlyQualifies() bool {
	return h.Subject == "" && (h.Kind != "" || h.Statistic != "" || h.Wohler > 0)
}

// A parser takes the tokens of a name one rule after the other.
type parser struct {
	Header
	text   string
	tokens []token
}

// is reports whether a token is not yet understood, and is one of some words, which spaces separate.
func (p *parser) is(i int, words string) bool {
	if i < 0 || i >= len(p.tokens) || p.tokens[i].taken {
		return false
	}
	return strings.Contains(" "+words+" ", " "+p.tokens[i].text+" ")
}

func (p *parser) isNumber(i int) bool {
	return i >= 0 && i < len(p.tokens) && p.tokens[i].isNumber && !p.tokens[i].taken
}

// endsPart reports whether a separator, the end, or something that is understood follows a token.
func (p *parser) endsPart(i int) bool {
	return i+1 == len(p.tokens) || !p.tokens[i+1].glued || p.tokens[i+1].taken
}

func (p *parser) startsPart(i int) bool { return !p.tokens[i].glued || p.tokens[i-1].taken }

// written returns the text of a run of tokens.
func (p *parser) written(first, last int) string {
	return p.text[p.tokens[first].start:p.tokens[last].end]
}

func (p *parser) take(first, last int) {
	for i := first; i <= last; i++ {
		p.tokens[i].taken = true
	}
}

// rest joins the tokens that are left, and keeps the separators between neighbours.
func (p *parser) rest() string {
	var parts []string
	for i := 0; i < len(p.tokens); i++ {
		first := i
		for !p.tokens[i].taken && i+1 < len(p.tokens) && !p.tokens[i+1].taken {
			i++
		}
		if !p.tokens[i].taken {
			parts = append(parts, p.written(first, i))
		}
	}
	return strings.Join(parts, " ")
}
