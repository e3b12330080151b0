package dataset

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/header"
	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
)

// usualDuration is the length of a run in seconds, where nothing else is said.
const usualDuration = 600

var (
	cyclesKey   = regexp.MustCompile(`^(neq|nref|neqv|ncycles|equivalentcycles|feq)$`)
	durationKey = regexp.MustCompile(`^((sim|simulation|run|record)?(duration|length)|(sim|simulation)time|tsim)$`)
)

// isRunLength reports whether a simulation may last that many seconds.
func isRunLength(seconds float64) bool { return seconds >= 60 && seconds <= 6*3600 }

// isLifetime reports whether a time in seconds lies between one year and 50.
func isLifetime(seconds float64) bool { return seconds >= 3.1e7 && seconds <= 1.6e9 }

// perRow returns the numbers of the column that a pattern names, or nil. A column of times is converted to seconds.
func (l *loader) perRow(key *regexp.Regexp) (*column, []float64, error) {
	i := slices.IndexFunc(l.columns, func(c *column) bool {
		return key.MatchString(table.Key(c.says.Subject)) && c.says.Subject != "length" && l.isNumeric(c)
	})
	if i < 0 {
		return nil, nil, nil
	}
	c := l.columns[i]
	values, _, err := l.numbers(c, "", false)
	if unit := c.UnitOf("s"); err == nil && key == durationKey && unit != "" {
		err = l.convert(values, l.name()+": column "+c.Name, unit, "s", "which a duration is read", "")
	}
	return c, values, err
}

// A cycleCount says at which frequency an output's DELs were counted.
type cycleCount struct {
	// frequencies has a value for each row, which is 0 where nothing states it.
	frequencies []float64
	// text says how that was found, for the first row that has it.
	text string
}

// cyclesOf finds the frequency of a DEL from its headers, and from the columns N_eq and Duration. expected is the
// frequency that the caller would otherwise assume, or 0. It can stand in for a missing duration.
func (l *loader) cyclesOf(c *column, expected float64) (count cycleCount, err error) {
	cyclesColumn, cycles, errCycles := l.perRow(cyclesKey)
	durationColumn, durations, errDuration := l.perRow(durationKey)
	if err := cmp.Or(errCycles, errDuration); err != nil {
		return count, err
	}
	fields, err := l.fields(c)
	if err != nil {
		return count, err
	}
	for i, f := range fields {
		stated := f.Columns[f.index].Says().Or(l.general(l.parts[i], c))
		for range f.Rows() {
			h, row, source := stated, len(count.frequencies), ""
			switch {
			case h.Cycles+h.Frequency > 0 || cycles == nil:
			case !(cycles[row] > 0):
				return count,
					fmt.Errorf("%s: column %s needs a number above 0", l.where(cyclesColumn, row), cyclesColumn.Name)
			case table.Key(cyclesColumn.says.Subject) == "feq":
				h.Frequency = cycles[row]
			default:
				h.Cycles = cycles[row]
			}
			h.Duration = cmp.Or(h.Duration, l.spec.Duration)
			if h.Duration == 0 && durations != nil && durations[row] > 0 {
				h.Duration, source = durations[row], " (column "+durationColumn.Name+")"
			}
			if h.Cycles > 0 && h.Frequency == 0 && h.Duration == 0 {
				if h.Duration, err = assumeDuration(h.Cycles, expected); err != nil {
					return count, withOptions(fmt.Errorf("%s: column %s: %w", f.Name(), c.Name, err), "duration")
				}
				source = " (assumed)"
			}
			frequency := h.Frequency
			if frequency == 0 && h.Cycles > 0 {
				frequency = h.Cycles / h.Duration
			} else if frequency == 0 && c.tag.wohler > 0 {
				frequency = c.tag.frequency
			}
			if count.text == "" && h.Cycles > 0 && h.Frequency == 0 {
				count.text = fmt.Sprintf(", N_eq = %g in %g s%s", h.Cycles, h.Duration, source)
			} else if count.text == "" && h.Frequency > 0 {
				count.text = fmt.Sprintf(", at %g Hz", h.Frequency)
			}
			count.frequencies = append(count.frequencies, frequency)
		}
	}
	return count, nil
}

// assumeDuration returns the time that N_eq cycles cover where the table does not say, if there is little doubt.
func assumeDuration(cycles, expected float64) (float64, error) {
	switch {
	case expected > 0 && (isRunLength(cycles/expected) || isLifetime(cycles/expected)):
		return cycles / expected, nil
	case cycles == usualDuration:
		return usualDuration, nil
	}
	return 0, fmt.Errorf("its DELs have N_eq = %g, but nothing says what time those cycles cover: "+
		"give the duration in seconds, such as 600 for one run of ten minutes, or 630720000 if each DEL is "+
		"scaled to 20 years", cycles)
}

// settleFrequency returns the one frequency of a catalogue's DELs, or 0 if no header states any.
// DELs at different frequencies are converted.
func (l *loader) settleFrequency(columns []*column, outputs []features.Output, values [][]float64) (float64, error) {
	counts := make([]cycleCount, len(columns))
	var stated []float64
	var silent []string
	for o, c := range columns {
		if outputs[o].Kind != features.DEL || outputs[o].DamageOver > 0 {
			continue
		}
		var err error
		if counts[o], err = l.cyclesOf(c, l.spec.Frequency); err != nil {
			return 0, err
		}
		c.reading += counts[o].text
		for _, f := range slices.Compact(slices.Clone(counts[o].frequencies)) {
			if f == 0 {
				silent = appendOnce(silent, c.Name)
			} else if len(stated) < 2 && !slices.Contains(stated, f) {
				stated = append(stated, f)
			}
		}
	}
	if stated == nil {
		return 0, nil
	}
	frequency := stated[0]
	if len(stated) > 1 || silent != nil && l.spec.Frequency > 0 {
		frequency = cmp.Or(l.spec.Frequency, 1)
	}
	if silent != nil && l.spec.Frequency == 0 {
		l.warnf("no N_eq or frequency is stated for %s, though it is for other DELs, so %g Hz is assumed: "+
			"put it in the header, or under convention in train.yaml", suggest.List(silent), frequency)
	}
	for o, c := range columns {
		l.toFrequency(c, values[o], outputs[o].Wohler, counts[o], frequency)
	}
	return frequency, nil
}

// toFrequency converts DELs in place:
//
//	DEL(f) = DEL(f₀)·(f₀/f)^(1/m)
func (l *loader) toFrequency(c *column, values []float64, wohler float64, count cycleCount, frequency float64) {
	first := slices.IndexFunc(count.frequencies, func(own float64) bool { return own > 0 && own != frequency })
	if first < 0 {
		return
	}
	l.notef("%s is converted from %.6g Hz to the model's %.6g Hz", c.Name, count.frequencies[first], frequency)
	for row, own := range count.frequencies {
		if own > 0 {
			values[row] *= math.Pow(own/frequency, 1/wohler)
		}
	}
}

// toRanges doubles the DELs of each part whose header calls them amplitudes.
func (l *loader) toRanges(c *column, values []float64) {
	fields, _ := l.fields(c)
	for i, f := range fields {
		if f.Columns[f.index].Says().Or(l.general(l.parts[i], c)).Amplitude {
			l.warnf("%s: %s holds amplitudes, which are doubled: lrm's DELs are ranges", f.Name(), c.Name)
			for row := range f.Rows() {
				values[row] *= 2
			}
		}
		values = values[f.Rows():]
	}
}

// damageTime returns the seconds in which a column's damage was done. If the runs differ in length, it scales their
// damage to that of the first.
func (l *loader) damageTime(c *column, values []float64) (float64, error) {
	h := header.Parse(c.Header()).Or(c.says).Or(l.general(l.parts[0], c))
	words := header.Words(c.Name)
	seconds := cmp.Or(h.Duration, l.spec.Duration)
	if h.Duration == 0 && slices.Contains(words, "rate") {
		seconds = 1
	}
	_, durations, err := l.perRow(durationKey)
	switch {
	case err != nil:
		return 0, err
	case seconds > 0:
	case slices.Contains(words, "lifetime") || slices.Contains(words, "life"):
		err := fmt.Errorf("%s: column %s: nothing says how long that life is: add \"20 years\" to its name, "+
			"or give the duration in seconds", l.name(), c.Name)
		return 0, withOptions(err, "duration")
	case durations != nil && !slices.ContainsFunc(durations, func(d float64) bool { return !(d > 0) }):
		seconds = durations[0]
		for row, d := range durations {
			values[row] *= seconds / d
		}
	default:
		seconds = usualDuration
		c.reading = " (assumed)"
	}
	c.reading = "damage in " + output.Exact(seconds) + " s" + c.reading + ", summed linearly"
	return seconds, nil
}
