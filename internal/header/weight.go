package header

import (
	"regexp"
	"slices"
	"strings"
)

var weightName = regexp.MustCompile(`probabil|occur|likelihood|weighting|wahrscheinlichkeit|häufigkeit|` +
	`^(joint|bin|case|run|weibull|annual|lifetime|time)?(prob|pocc|weights?|share|fraction|hours|hrs)` +
	`(factor|oftime|(per)?(year|yr))?$|^(percent|percentage|pct|)(oftime)?$|^relativefrequency$`)

// IsWeight reports whether a name says how often a run's conditions occur, as "Probability" and "Hours" do.
func IsWeight(name string) bool {
	key := strings.Join(Words(name), "")
	// A probability of exceedance picks a turbulence or a wave height.
	return (key != "" || name == "%") && weightName.MatchString(key) && !strings.Contains(key, "exceed")
}

// MayBeWeight reports whether a name such as "P" is that of a weight if its unit or its sum says so.
func MayBeWeight(name string) bool {
	return slices.Contains([]string{"p", "f", "w", "freq", "frequency", "time", "pdf"}, strings.ToLower(name))
}
