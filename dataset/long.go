package dataset

import (
	"regexp"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/header"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/table"
)

var (
	exponentKey = regexp.MustCompile(`^(m|(w(o|ö|oe)hler|sn|fatigue|material)(exponent|exp|slope|coefficient)?m?|` +
		`exponentm?|slopem?)$`)
	// exponentOf matches "m_tower" and "Blade Wöhler exponent".
	exponentOf = regexp.MustCompile(`(?i)^(?:m|w(?:o|ö|oe)hler)[ _](\pL{3,}.*)$|^(\pL{3,}.*?)[ _]w(?:o|ö|oe)hler.*$`)
	// cyclesFor matches "Neq_tower".
	cyclesFor    = regexp.MustCompile(`(?i)^([nf])_?(?:eq|ref)[ _](\pL{3,}[^=]*)$`)
	channelKey   = regexp.MustCompile(`^(channel|sensor|signal|variable|output)s?(name|label)?$`)
	maybeChannel = regexp.MustCompile(`^(names?|load|component|location|quantity|parameter|chan|ch|var)$`)
	numberKey    = regexp.MustCompile(`^(ichan|(channel|chan|ch|sensor)(id|no|nr|num|number|index|idx))$`)
	remarkKey    = regexp.MustCompile(`^(desc|description|label)$`)
	statisticKey = regexp.MustCompile(`^(stat|statistic|metric|measure|moment|type|kind)s?$`)
	percentile   = regexp.MustCompile(`^\d\d?%$`)
	valueKey     = regexp.MustCompile(`^(values?|val|result|load|data|0)$`)
)

// isExponent reports whether a column holds Wöhler exponents.
func (p *part) isExponent(index int) bool {
	f, c := p.fields[index], p.columns[index]
	if !exponentKey.MatchString(table.Key(c.Name)) && !exponentOf.MatchString(c.Name) || c.Unit != "" && c.Unit != "-" {
		return false
	}
	const usualLowest, highest, mostLevels = 3, 20, 12
	values, _ := f.Numbers(f.index)
	values = slices.Compact(slices.Sorted(slices.Values(numeric.WithoutNaN(values))))
	if len(values) == 0 || len(values) > mostLevels || values[0] < minWohler ||
		values[len(values)-1] < usualLowest || values[len(values)-1] > highest {
		return false
	}
	// A lone letter may be a mass or a moment, unless the same runs come under each of its values.
	return len(c.Name) > 1 || len(values) == 1 || p.repeatsRuns(index)
}

// repeatsRuns reports whether the rows that agree in their ids and conditions mostly differ in a column.
func (p *part) repeatsRuns(index int) bool {
	keys := make([]string, p.rows())
	for i, c := range p.columns {
		key := table.Key(c.Name)
		if channelKey.MatchString(key) || maybeChannel.MatchString(key) && !p.fields[i].Numeric(p.fields[i].index) {
			return true // each channel may have its own
		}
		if isID(c.Name) && p.repeats(i) || isInputQuantity(guessQuantity(c)) {
			for row, text := range p.texts(i) {
				keys[row] += text + "\x00"
			}
		}
	}
	_, runs := numberKeys(keys)
	return 3*runs <= 2*p.rows() && isBalanced(p.texts(index))
}

// addConstants makes a statement of each column that holds one exponent throughout, or one N_eq for some of the loads.
func (p *part) addConstants() {
	for i, c := range p.columns {
		cycles := cyclesFor.FindStringSubmatch(c.Name)
		if cycles == nil && !p.isExponent(i) {
			continue
		}
		s := statement{text: c.Name, from: p.fields[i].Name()}
		value, _ := table.ParseNumber(p.fields[i].text(0))
		switch match := exponentOf.FindStringSubmatch(c.Name); {
		case !p.isConstant(i) && cycles == nil:
			continue
		case !p.isConstant(i) || !(value > 0):
			s.Unknown = []string{c.Name}
		case cycles != nil && strings.EqualFold(cycles[1], "f"):
			s.Subject, s.Frequency = cycles[2], value
		case cycles != nil:
			s.Subject, s.Cycles = cycles[2], value
		case match != nil && !exponentKey.MatchString(table.Key(c.Name)):
			s.Subject, s.Wohler = match[1]+match[2], value
		default:
			s.Wohler = value
		}
		p.statements = append(p.statements, s)
	}
}

// A longTable is a part with several rows for each run. Each index is that of a column, or -1.
type longTable struct {
	*part
	// These columns say what a row holds.
	channel, number, statistic, exponent, unit, cycles int
	// remarks describe the channel too, and are not needed.
	remarks []int
}

// findLong looks for the columns that make a part a long table. One that the spec makes an input does not count.
func (l *loader) findLong(p *part) (t longTable, isLong bool) {
	t = longTable{part: p, channel: -1, number: -1, statistic: -1, exponent: -1, unit: -1, cycles: -1}
	hasBareValues := slices.ContainsFunc(p.columns, isBareValue)
	for i, c := range p.columns {
		key, f := table.Key(c.Name), p.fields[i]
		isNamed := func(name string) bool { return table.Key(name) == key }
		switch {
		case slices.ContainsFunc(slices.Concat(l.spec.Inputs, l.wantedNames), isNamed):
			if p.isExponent(i) {
				l.warnf("%s is named as an input, though it holds Wöhler exponents", c.Name)
			}
		case p.isExponent(i):
			if t.exponent < 0 && !p.isConstant(i) {
				t.exponent = i
			}
		case p.isConstant(i):
		case channelKey.MatchString(key) && (hasBareValues || !f.Numeric(f.index)):
			t.channel = i
		case maybeChannel.MatchString(key) && hasBareValues && t.channel < 0 && p.repeats(i) && !isBareValue(c):
			t.channel = i
		case numberKey.MatchString(key):
			t.number = i
		case statisticKey.MatchString(key) && p.holdsStatistics(i):
			t.statistic = i
		case cyclesKey.MatchString(key):
			t.cycles = i
		case key == "unit" || key == "units":
			t.unit = i
		case remarkKey.MatchString(key):
			t.remarks = append(t.remarks, i)
		}
	}
	if t.channel < 0 && hasBareValues {
		t.channel, t.number = t.number, -1
	}
	return t, max(t.channel, t.statistic, t.exponent) >= 0
}

// isBareValue reports whether a header leaves it to another column to say what its values are of.
func isBareValue(c table.Column) bool {
	h := c.Says()
	return h.OnlyQualifies() || valueKey.MatchString(table.Key(c.Name)) ||
		percentile.MatchString(c.Name)
}

func (p *part) texts(index int) []string {
	texts := make([]string, p.rows())
	for row := range texts {
		if index >= 0 {
			texts[row] = p.fields[index].text(row)
		}
	}
	return texts
}

func (p *part) isConstant(index int) bool {
	for row := range p.rows() {
		if p.fields[index].text(row) != p.fields[index].text(0) {
			return false
		}
	}
	return true
}

// repeats reports whether a column has at least two rows for each of its values, on average.
func (p *part) repeats(index int) bool {
	_, levels := numberKeys(p.texts(index))
	return 2*levels <= p.rows()
}

func (p *part) holdsStatistics(index int) bool {
	texts := slices.Compact(slices.Sorted(slices.Values(p.texts(index))))
	return len(texts) <= maxGuessedLevels && 2*countIf(texts, func(text string) bool {
		return header.Parse(text).OnlyQualifies()
	}) > len(texts)
}
