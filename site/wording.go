package site

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/load-response/lrm/site/plant"
)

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

// describe words a field for a message.
func describe(f plant.Field, unit string) string {
	switch {
	case f.Level != "":
		return f.Level
	case len(f.Value) == 1:
		return withUnit(f.Value[0], unit)
	}
	return fmt.Sprintf("%.4g to %s", slices.Min(f.Value), withUnit(slices.Max(f.Value), unit))
}

func withUnit(v float64, unit string) string {
	if unit == "" || unit == "-" {
		return fmt.Sprintf("%.4g", v)
	}
	return fmt.Sprintf("%.4g %s", v, unit)
}
