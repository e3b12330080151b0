package notes

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/site/plant"
)

// Percent formats a share. It adds a decimal near 0 and 100 %, and never prints a small share as zero.
func Percent(share float64) string {
	switch size := math.Abs(share); {
	case size > 0 && size < 0.0005:
		return "under 0.1 %"
	case size < 0.0995 || size > 0.99 && size < 0.9995:
		return fmt.Sprintf("%.1f %%", 100*share)
	}
	return fmt.Sprintf("%.0f %%", 100*share)
}

// JoinNames lists names in a sentence, as in "A, B and C". It shortens a long list.
func JoinNames(names []string) string {
	const most = 6
	switch n := len(names); {
	case n > most:
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most-1], ", "), n-most+1)
	case n > 1:
		return strings.Join(names[:n-1], ", ") + " and " + names[n-1]
	}
	return strings.Join(names, "")
}

// Field formats a condition as its level, its one value, or the range of its table.
func Field(f plant.Field, unit string) string {
	switch {
	case f.Level != "":
		return f.Level
	case len(f.Value) == 1:
		return Value(f.Value[0], unit)
	}
	span := fmt.Sprintf("%.4g to %s", slices.Min(f.Value), Value(slices.Max(f.Value), unit))
	if f.Distribution != nil {
		return "distributed over " + span
	}
	return span
}

// Value formats a number with its unit, if it has one.
func Value(v float64, unit string) string {
	if unit == "" || unit == "-" {
		return fmt.Sprintf("%.4g", v)
	}
	return fmt.Sprintf("%.4g %s", v, unit)
}
