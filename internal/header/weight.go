package header

import (
	"regexp"
	"strings"
)

var weightName = regexp.MustCompile(`^(joint|bin|case|seastate|run|relative|rel|weibull|annual|lifetime)?` +
	`(probability|probabilities|prob|pdf|weight|weights|weighting|occurrence|occurence|occurrences|likelihood|` +
	`hours|hrs|frequencyofoccurrence|probabilityofoccurrence|timeshare|shareoftime|wahrscheinlichkeit|häufigkeit)` +
	`(pct|percent|peryear|factor)?$`)

// IsWeight reports whether a name says how often a run's conditions occur, as "Probability" and "Hours" do.
func IsWeight(name string) bool { return weightName.MatchString(strings.Join(Words(name), "")) }
