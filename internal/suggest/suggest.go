// Package suggest helps an error say how to mend it: which name was probably
// meant, and which option would settle it.
package suggest

import (
	"fmt"
	"strings"
)

const maxListed = 25

// Hint returns `did you mean "x"?` if one of the known names is close to name,
// and otherwise lists them after the plural noun: "the keys are a, b, c".
func Hint(name, plural string, known []string) string {
	if best := closest(name, known); best != "" {
		return fmt.Sprintf("did you mean %q?", best)
	}
	if len(known) == 0 {
		return "there are no " + plural
	}
	return "the " + plural + " are " + List(known)
}

// List joins names with commas, and cuts a long list short.
func List(names []string) string {
	if len(names) > maxListed {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:maxListed], ", "), len(names)-maxListed)
	}
	return strings.Join(names, ", ")
}

func closest(name string, known []string) string {
	typed := []rune(strings.ToLower(name))
	if len(typed) > 100 {
		return ""
	}
	best, least := "", len(typed)/4+1
	for _, candidate := range known {
		if len(candidate) > 400 {
			continue
		}
		if d := distance(typed, []rune(strings.ToLower(candidate))); d < least {
			best, least = candidate, d
		}
	}
	return best
}

// distance counts the insertions, deletions, changes and swaps that turn a into b.
func distance(a, b []rune) int {
	before, last, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		before, last, row = last, row, before
		row[0] = i + 1
		for j := range b {
			change := last[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, last[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], before[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
