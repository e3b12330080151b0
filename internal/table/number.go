package table

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/load-response/lrm/internal/units"
)

// A numeral is a number as it was written, before its decimal mark is settled.
type numeral struct {
	negative bool
	// digits holds the digits and the marks between them.
	digits, exponent string
	// suffix is "%", a unit or empty.
	suffix string
	// decimal is the decimal mark that the digits prove, and group the thousands mark.
	decimal, group byte
	// open is the one mark of a number such as 1,234, which may be either.
	open byte
}

func isDigit(b byte) bool { return b >= '0' && b <= '9' }

// scanNumber takes a trimmed text apart.
func scanNumber(text string) (n numeral, ok bool) {
	if text == "" || len(text) > 400 {
		return n, false
	}
	if !isPlain(text) {
		text = strings.NewReplacer("−", "-", "–", "-", "’", "'").Replace(Clean(text))
	}
	if text, n.negative = strings.CutPrefix(text, "-"); !n.negative {
		text = strings.TrimPrefix(text, "+")
	}
	end := 0
	for end < len(text) && (isDigit(text[end]) || text[end] == '.' || text[end] == ',' ||
		(text[end] == ' ' || text[end] == '\'') && end+1 < len(text) && isDigit(text[end+1])) {
		end++
	}
	n.digits, text = text[:end], text[end:]
	if !n.findMarks() {
		return n, false
	}
	n.exponent, text = cutExponent(text, n.decimal != 0 || n.open != 0)
	if n.exponent != "" && n.open != 0 {
		n.decimal, n.open = n.open, 0
	}
	n.suffix = strings.TrimSpace(text)
	return n, n.suffix == "" || !isDigit(n.suffix[0]) && n.suffix[0] != '-' && n.suffix[0] != '_' && units.Known(n.suffix)
}

// cutExponent reads E+03, Fortran's D+03, and the bare -100 that Fortran writes when three digits leave no room for the letter.
func cutExponent(text string, pointed bool) (exponent, rest string) {
	start := 0
	if text != "" && strings.IndexByte("eEdD", text[0]) >= 0 {
		start = 1
	} else if !pointed || len(text) != 4 || text[0] != '+' && text[0] != '-' {
		return "", text
	}
	digits := start
	if digits < len(text) && (text[digits] == '+' || text[digits] == '-') {
		digits++
	}
	end := digits
	for end < len(text) && isDigit(text[end]) {
		end++
	}
	if end == digits {
		return "", text
	}
	return text[start:end], text[end:]
}

// findMarks works out what the marks among the digits must mean, and reports whether they make a number.
func (n *numeral) findMarks() bool {
	last := len(n.digits) - 1
	for last >= 0 && isDigit(n.digits[last]) {
		last--
	}
	if last < 0 {
		return n.digits != ""
	}
	mark, whole, tail := n.digits[last], n.digits[:last], n.digits[last+1:]
	first := 0
	for first < len(whole) && isDigit(whole[first]) {
		first++
	}
	canPart := mark == '.' || mark == ','
	switch {
	case first == len(whole) && canPart:
		if len(tail) == 3 && grouped(n.digits, mark) {
			n.open = mark
		} else {
			n.decimal = mark
		}
		return tail != "" || whole != "" && mark == '.'
	case first < len(whole) && whole[first] != mark && canPart:
		n.decimal, n.group = mark, whole[first]
		return grouped(whole, n.group)
	}
	n.group = mark
	return grouped(n.digits, mark)
}

// grouped reports whether the mark parts the digits into thousands.
func grouped(digits string, mark byte) bool {
	for i := range len(digits) {
		if (len(digits)-i)%4 == 0 {
			if digits[i] != mark {
				return false
			}
		} else if !isDigit(digits[i]) {
			return false
		}
	}
	return digits != "" && digits[0] > '0' && digits[0] <= '9'
}

// value converts the numeral, times ten to the power shift, reading an open mark as decimal if it is the given one.
func (n numeral) value(decimal byte, shift int) (float64, bool) {
	if n.open == 0 {
		decimal = n.decimal
	}
	var buffer [48]byte
	text := buffer[:0]
	if n.negative {
		text = append(text, '-')
	}
	for i := range len(n.digits) {
		if b := n.digits[i]; isDigit(b) {
			text = append(text, b)
		} else if b == decimal {
			text = append(text, '.')
		}
	}
	if n.exponent != "" {
		exponent, err := strconv.ParseInt(n.exponent, 10, 16)
		if err != nil {
			return 0, false
		}
		shift += int(exponent)
	}
	// Shifting the text rather than the float makes 9.5% the very same number as 0.095.
	if shift != 0 {
		text = strconv.AppendInt(append(text, 'e'), int64(shift), 10)
	}
	v, err := strconv.ParseFloat(string(text), 64)
	return v, err == nil && !math.IsInf(v, 0)
}

// ParseNumber reads one finite number that stands alone: "12.5", "12,5",
// "1.0D+03", or "9.5%" for 0.095. "1.234" has a decimal point, and "1,234" is an error.
func ParseNumber(text string) (float64, error) {
	n, ok := scanNumber(strings.TrimSpace(text))
	if ok && n.open == ',' {
		return 0, fmt.Errorf("%q may have a decimal comma or a thousands comma: write %s or %s",
			text, strings.Replace(text, ",", ".", 1), strings.Replace(text, ",", "", 1))
	}
	if ok && n.suffix != "" && n.suffix != "%" {
		return 0, fmt.Errorf("%q is not a plain number: leave out the unit", text)
	}
	if ok {
		if v, ok := n.value('.', -2*len(n.suffix)); ok {
			return v, nil
		}
	}
	return 0, fmt.Errorf("%s is not a number", quote(text))
}

// Missing reports whether a cell stands for no value: empty, NaN, n/a or a spreadsheet's error.
func Missing(text string) bool {
	if text == "" {
		return true
	}
	if len(text) > 8 || isDigit(text[len(text)-1]) {
		return false
	}
	switch strings.ToLower(text) {
	case "nan", "-nan", "na", "n/a", "n.a.", "<na>", "null", "nat", "-", "--", "–", "—",
		"#n/a", "#div/0!", "#value!", "#ref!", "#name?", "#num!", "#null!":
		return true
	}
	return false
}

// quote shortens a cell for a message.
func quote(text string) string {
	if runes := []rune(text[:min(len(text), 400)]); len(runes) > 60 {
		text = string(runes[:60]) + "..."
	}
	return strconv.Quote(text)
}
