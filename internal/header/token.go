package header

import (
	"math"
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A token is a word or a number of a header.
type token struct {
	// text is in lower case.
	text       string
	start, end int
	isNumber   bool
	value      float64
	// glued is true if nothing separates the token from the one before, and assigned if "=" does.
	glued, assigned bool
	// taken is true once the token is understood.
	taken bool
}

// Words splits a name into its words and numbers, in lower case: "Spd80mNStd" is spd, 80, m, n and std.
func Words(name string) []string {
	var words []string
	for _, t := range tokenize(name) {
		words = append(words, t.text)
	}
	return words
}

func tokenize(text string) (tokens []token) {
	previous := 0 // where the last token ends
	for at := 0; at < len(text); {
		r, size := utf8.DecodeRuneInString(text[at:])
		t := token{start: at, glued: at == previous && at > 0, assigned: strings.Contains(text[previous:at], "=")}
		switch {
		case r >= '0' && r <= '9':
			t.isNumber = true
			size, t.value = scanNumber(text[at:], t.assigned)
		case unicode.IsLetter(r):
			size = wordLength(text[at:], t.glued && tokens[len(tokens)-1].isNumber)
		default:
			at += size
			continue
		}
		at += size
		t.end, previous = at, at
		t.text = strings.ToLower(text[t.start:at])
		tokens = append(tokens, t)
	}
	return tokens
}

var (
	// gluedDEL finds the DEL of "DELm4" and "DELflap", which the letter case alone would split before its L.
	gluedDEL = regexp.MustCompile(`^DELs?\p{Lu}\p{Ll}|^DEL[a-rt-z]|^DELs\p{Ll}`)
	// gluedMetre finds the m of "80mstd".
	gluedMetre = regexp.MustCompile(`^(?i)m(std|sd|avg|mean|max|min)`)
)

// wordLength returns the length of the word that starts a text. A change of letter case ends a word, as in "WSStd".
func wordLength(text string, afterNumber bool) int {
	switch {
	case strings.HasPrefix(text, "DEL") && gluedDEL.MatchString(text):
		return len("DEL")
	case strings.HasPrefix(text, "DELs"):
		return len("DELs")
	case afterNumber && gluedMetre.MatchString(text):
		return len("m")
	}
	last := rune(0)
	for at, r := range text {
		if !unicode.IsLetter(r) {
			return at
		}
		next, _ := utf8.DecodeRuneInString(text[at+utf8.RuneLen(r):])
		if unicode.IsUpper(r) && (unicode.IsLower(last) || unicode.IsUpper(last) && unicode.IsLower(next)) {
			return at
		}
		last = r
	}
	return len(text)
}

var (
	powerOfTen = regexp.MustCompile(`^(?:(\d(?:\.\d+)?) ?[x×·*] ?)?10(?:(?:\^|\*\*)(\d\d?)|([⁰¹²³⁴-⁹]))`)
	scientific = regexp.MustCompile(`^(?:\d(?:\.\d+)?|10)[eE](?:[+-]\d\d?|0?\d)`)
	grouped    = regexp.MustCompile(`^[1-9]\d{0,2}(?:(?:[,.' _]000){2,}|(?:,\d{3})+)`)
	// decimalComma is read only after "=" or a zero, since a comma also separates the parts of a header.
	decimalComma = regexp.MustCompile(`^\d+,\d\d?`)
	plainNumber  = regexp.MustCompile(`^\d+(?:\.\d+|p\d)?`)
)

// scanNumber returns the length and the value of the number that starts a text.
func scanNumber(text string, assigned bool) (length int, value float64) {
	parse := func(number string) float64 {
		v, _ := strconv.ParseFloat(number, 64)
		return min(v, math.MaxFloat32)
	}
	// whole returns a match, unless a digit follows it.
	whole := func(pattern *regexp.Regexp) string {
		match := pattern.FindString(text)
		if rest := text[len(match):]; rest != "" && rest[0] >= '0' && rest[0] <= '9' {
			return ""
		}
		return match
	}
	if m := powerOfTen.FindStringSubmatch(text); m != nil {
		exponent := parse(m[2])
		if m[3] != "" {
			exponent = float64(utf8.RuneCountInString(strings.Split("⁰¹²³⁴⁵⁶⁷⁸⁹", m[3])[0]))
		}
		if m[1] == "" {
			m[1] = "1"
		}
		return len(m[0]), parse(m[1]) * math.Pow(10, exponent)
	}
	if match := whole(scientific); match != "" {
		return len(match), parse(match)
	}
	if match := whole(grouped); match != "" {
		return len(match), parse(strings.NewReplacer(",", "", ".", "", "'", "", " ", "", "_", "").Replace(match))
	}
	match := whole(decimalComma)
	if match == "" || !assigned && !strings.HasPrefix(match, "0,") {
		match = plainNumber.FindString(text)
	}
	return len(match), parse(strings.NewReplacer(",", ".", "p", ".").Replace(match))
}
