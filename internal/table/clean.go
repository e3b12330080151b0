package table

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/width"
)

// Clean returns a name or a label in one spelling: trimmed, on one line, with
// composed accents and without full-width forms, control characters or colour codes.
func Clean(text string) string {
	if !isPlain(text) {
		text = stripColourCodes(text)
		text = strings.Map(func(r rune) rune {
			switch {
			case unicode.IsSpace(r):
				return ' '
			case unicode.IsControl(r) || r == '\uFEFF' || r == '\u200B':
				return -1
			}
			return r
		}, norm.NFC.String(width.Fold.String(text)))
	}
	return strings.TrimSpace(text)
}

// stripColourCodes removes a terminal's escape sequences, such as "\x1b[32m".
func stripColourCodes(text string) string {
	// The limits bound the work on a hostile cell, since each removal copies the text.
	const maxText, maxCode = 4096, 20
	for len(text) <= maxText {
		before, code, found := strings.Cut(text, "\x1b[")
		end := strings.IndexFunc(code[:min(len(code), maxCode)], unicode.IsLetter)
		if !found || end < 0 || code[end] != 'm' {
			break
		}
		text = before + code[end+1:]
	}
	return text
}

// isPlain reports whether a text is all printable ASCII.
func isPlain[Text string | []byte](text Text) bool {
	for i := range len(text) {
		if text[i] < ' ' || text[i] > '~' {
			return false
		}
	}
	return true
}

// Key folds a name for comparison: "Wind speed", "wind_speed" and "WindSpeed" have one key.
func Key(name string) string {
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(" _-–.'’", r) {
			return -1
		}
		return unicode.ToLower(r)
	}, Clean(name))
}
