package table

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// TidyLevel drops the decimals of a whole number, so that the level "2.0" is spelled "2".
func TidyLevel(label string) string {
	const exactIntegers = 1e15 // larger ones may change when read as a float64
	if whole, zeros, ok := strings.Cut(label, "."); ok && strings.Trim(zeros, "0") == "" {
		if v, err := ParseNumber(whole); err == nil && math.Abs(v) < exactIntegers {
			return FormatNumber(v)
		}
	}
	return label
}

// LevelKey is the same for all spellings of one level of a category. Unlike [Key], it
// distinguishes 1.2 from 12, and -5 from 5.
func LevelKey(label string) string { return strings.ToLower(strings.TrimSuffix(label, ".")) }

// FindLevel returns the index of a label among a category's levels, or -1.
// It prefers the exact spelling, then one in another letter case or with a
// final point, and then the same number written another way.
func FindLevel(levels []string, label string) int {
	key := LevelKey(TidyLevel(label))
	number, labelErr := strconv.ParseFloat(label, 64)
	for _, matches := range []func(level string) bool{
		func(level string) bool { return level == label },
		func(level string) bool { return LevelKey(level) == key || strings.EqualFold(level, label) },
		func(level string) bool {
			v, err := strconv.ParseFloat(level, 64)
			return labelErr == nil && err == nil && v == number
		},
	} {
		if i := slices.IndexFunc(levels, matches); i >= 0 {
			return i
		}
	}
	return -1
}
