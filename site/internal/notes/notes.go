// Package notes collects the assumptions and warnings that go with a site's
// result, and formats the values in them.
package notes

import (
	"fmt"
	"slices"
)

// A Log holds each note once, in the order in which it was first made. The zero value is empty.
type Log struct {
	Assumptions, Warnings []string
	// Caveats are those of the warnings that affect the verdict.
	Caveats []string
	seen    map[string]bool
	// leading is how many of the caveats come from Lead.
	leading int
}

// Assume records something that the result rests on, as a full sentence.
func (l *Log) Assume(format string, args ...any) {
	l.add(fmt.Sprintf(format, args...), &l.Assumptions)
}

// Warn records something that the user should check.
func (l *Log) Warn(format string, args ...any) {
	l.add(fmt.Sprintf(format, args...), &l.Warnings)
}

// Caveat records a warning that must be shown beside the verdict.
func (l *Log) Caveat(format string, args ...any) {
	l.add(fmt.Sprintf(format, args...), &l.Warnings, &l.Caveats)
}

// Lead records a caveat that decides a status. Those come before all others.
func (l *Log) Lead(format string, args ...any) {
	before := len(l.Caveats)
	l.Caveat(format, args...)
	if len(l.Caveats) > before {
		l.Caveats = slices.Insert(l.Caveats[:before], l.leading, l.Caveats[before])
		l.leading++
	}
}

// Remove takes back a warning or a caveat that did not come from Lead.
func (l *Log) Remove(note string) {
	isNote := func(other string) bool { return other == note }
	l.Warnings, l.Caveats = slices.DeleteFunc(l.Warnings, isNote), slices.DeleteFunc(l.Caveats, isNote)
}

// IsNew reports whether this is the first time that the log meets a text, which may be a part of a note.
func (l *Log) IsNew(text string) bool {
	if l.seen[text] {
		return false
	}
	if l.seen == nil {
		l.seen = map[string]bool{}
	}
	l.seen[text] = true
	return true
}

func (l *Log) add(note string, lists ...*[]string) {
	if !l.IsNew(note) {
		return
	}
	for _, list := range lists {
		*list = append(*list, note)
	}
}
