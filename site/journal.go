package site

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A journal gathers what a result must tell its reader, each line once.
type journal struct {
	assumptions, warnings []string
	// caveats are the warnings that bear on the verdict.
	caveats []string
	seen    map[string]bool
}

func (j *journal) assume(format string, args ...any) { j.add(&j.assumptions, format, args) }

func (j *journal) warn(format string, args ...any) { j.add(&j.warnings, format, args) }

func (j *journal) caveat(format string, args ...any) {
	if j.add(&j.warnings, format, args) {
		j.caveats = append(j.caveats, j.warnings[len(j.warnings)-1])
	}
}

func (j *journal) add(list *[]string, format string, args []any) bool {
	line := fmt.Sprintf(format, args...)
	if j.seen[line] {
		return false
	}
	if j.seen == nil {
		j.seen = map[string]bool{}
	}
	j.seen[line] = true
	*list = append(*list, line)
	return true
}

// percent words a share, without rounding a small one to nothing.
func percent(share float64) string {
	switch size := math.Abs(share); {
	case size > 0 && size < 0.0005:
		return "under 0.1 %"
	case size < 0.0995 || size > 0.99 && size < 0.9995:
		return fmt.Sprintf("%.1f %%", 100*share)
	}
	return fmt.Sprintf("%.0f %%", 100*share)
}

// some joins names for a sentence, and cuts a long list short.
func some(names []string) string {
	const most = 6
	switch n := len(names); {
	case n > most:
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most-1], ", "), n-most+1)
	case n > 1:
		return strings.Join(names[:n-1], ", ") + " and " + names[n-1]
	}
	return strings.Join(names, "")
}

// FormatIndex prints a load index to three decimals, or to as many more as it
// takes to show that it is above 1.
func FormatIndex(index float64) string {
	digits := 3
	for exceeds(index) && index-1 < 0.6*math.Pow10(-digits) {
		digits++
	}
	return strconv.FormatFloat(index, 'f', digits, 64)
}

// exceeds reports whether a ratio is above 1 by more than rounding.
func exceeds(ratio float64) bool { return ratio > 1+1e-9 }

func positive(v float64) bool { return v > 0 && !math.IsInf(v, 1) }

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
