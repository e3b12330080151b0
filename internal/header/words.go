package header

import "slices"

const (
	delWords        = "del dels stdel efl leq req meq schädigungsäquivalent schädigungsäquivalente"
	equivalentWords = "equivalent equiv eqv eq äquivalent äquivalente ækvivalent"
	damageWords     = "damage damages dmg miner schädigung schaden skade"
	cycleWords      = "cycles cyc lastwechsel lastwechselzahl lastspiele lastspielzahl cykler"
	loadWords       = "load loads moment moments range ranges stress force"
)

// findKind finds "DEL", "damage" and their longer forms. A damage-equivalent load is no damage.
func (p *parser) findKind() {
	for i := range p.tokens {
		last := i
		switch {
		case p.is(i, delWords):
			p.Kind = DEL
		case p.is(i, damageWords+" fatigue") && p.is(i+1, equivalentWords):
			p.Kind, last = DEL, i+1
		case p.is(i, equivalentWords) && p.is(i+1, damageWords) && p.is(i+2, loadWords):
			p.Kind, last = DEL, i+2
		case p.is(i, damageWords) && p.is(i+1, "load loads"):
			p.Kind, last = DEL, i+1
		case p.is(i, equivalentWords) && p.is(i+1, loadWords+" fatigue amplitude amplitudes"):
			p.Kind = DEL
		case p.is(i, damageWords) && p.Kind == "":
			p.Kind = Damage
		default:
			continue
		}
		if p.is(last, equivalentWords) && p.is(last+1, loadWords) {
			last++
		}
		p.take(i, last)
	}
	for i := range p.tokens {
		first := i
		switch {
		case p.is(i, "amplitude amplitudes halbschwingbreite") && !p.is(i-1, "not double"),
			p.Kind == DEL && p.is(i, "amp ampl"):
			p.Amplitude = true
		case p.is(i, "range ranges") && p.is(i-1, "half semi"), p.is(i, "peak pk") && p.is(i-1, "0 zero"):
			p.Amplitude, first = true, i-1
		case p.is(i, "peak") && p.is(i-1, "to") && p.is(i-2, "0 zero mean"):
			p.Amplitude, first = true, i-2
		case p.Kind == DEL && p.is(i, "range ranges"):
		case p.Kind == Damage && p.is(i, "annual yearly"):
			p.Duration = year
		case p.Kind == Damage && p.is(i, "hourly"):
			p.Duration = hour
		default:
			continue
		}
		p.take(first, i)
	}
}

var statistics = []struct {
	statistic Statistic
	words     string
}{
	{Mean, "mean means avg average ave av mittel mittelwert"},
	{Std, "std sd stdev stddev stdv dev deviation dispersion stdabw"},
	{Min, "min minimum"},
	{Max, "max maximum absmax gust"},
	{"", "rms median range variance skew skewness kurtosis percentile"},
}

// statisticAt returns the statistic that a token names, if any.
func (p *parser) statisticAt(i int) Statistic {
	for _, s := range statistics {
		switch {
		case !p.is(i, s.words) || p.is(i+1, "chord"): // a place on the blade
		case s.statistic == "":
			return Statistic(p.tokens[i].text)
		default:
			return s.statistic
		}
	}
	return ""
}

// findStatistic takes one statistic, the outermost. So that of "GenSpeedSTD_mean" is the mean.
func (p *parser) findStatistic() {
	for i := range slices.Backward(p.tokens) {
		first := i
		switch s := p.statisticAt(i); {
		case s != "":
			p.Statistic = s
			if p.is(i, "dev deviation") && p.is(i-1, "st std standard") || s == Max && p.is(i-1, "abs") {
				first--
			}
		case p.isPercentile(i):
			p.Statistic, first = "percentile", i-1
		default:
			continue
		}
		p.take(first, i)
		return
	}
}

// isPercentile reports whether a token is the number of "p99".
func (p *parser) isPercentile(i int) bool {
	t := p.tokens[i]
	return p.isNumber(i) && t.glued && p.is(i-1, "p") && p.startsPart(i-1) && p.endsPart(i) &&
		slices.Contains([]string{"01", "05", "10", "25", "50", "75", "90", "95", "99"}, t.text)
}

// changesMeaning lists the words that make a value something other than the plain load.
const changesMeaning = "goodman log ln normalised normalized norm scaled weighted relative ratio squared lifetime"

// findUnknown lists what is left and seems to matter.
func (p *parser) findUnknown() {
	for i, t := range p.tokens {
		switch {
		case t.taken:
		case t.assigned && i > 0:
			p.Unknown = append(p.Unknown, p.written(i-1, i))
		case p.is(i, changesMeaning), p.Kind == Damage && p.is(i, equivalentWords),
			p.Cycles+p.Frequency == 0 && p.is(i, cycleWords+" neq nref feq"),
			p.Wohler == 0 && p.is(i, wohlerWords):
			p.Unknown = append(p.Unknown, p.written(i, i))
		case !t.isNumber:
		case p.is(i-1, "x") && slices.Contains([]float64{10, 100, 1000, 1e6}, t.value): // a scale, as in "x1000"
			p.Unknown = append(p.Unknown, p.written(i-1, i))
		case p.Kind == DEL && p.Wohler == 0 && t.glued && p.is(i-1, "w k b s") && p.startsPart(i-1) && p.endsPart(i) &&
			isUsualExponent(t.value):
			p.Unknown = append(p.Unknown, p.written(i-1, i))
		case i > 0 && t.value == 5 && p.tokens[i-1].taken && p.tokens[i-1].value == p.Wohler && p.Wohler > 0 &&
			p.Wohler < 5 && p.endsPart(i): // 3.5, or a curve with the slopes 3 and 5
			p.Unknown = append(p.Unknown, p.written(i-1, i))
		case p.isRating(i):
		case isPower(t), p.Kind == DEL && p.startsPart(i) && p.endsPart(i) && p.mayQualifyDEL(t.value):
			p.Unknown = append(p.Unknown, p.written(i, i))
		}
	}
}

// mayQualifyDEL reports whether a number could be the exponent or the count of cycles that a DEL lacks.
func (p *parser) mayQualifyDEL(v float64) bool {
	const leastCycles = 600
	return p.Wohler == 0 && isUsualExponent(v) || p.Cycles == 0 && p.Frequency == 0 && v >= leastCycles
}
