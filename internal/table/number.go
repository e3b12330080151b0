package table

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/load-response/lrm/internal/units"
)

// A numeral is a number as it was written, before its decimal mark is known.
type numeral struct {
	negative bool
	// digits holds the digits and the marks between them.
	digits, exponent string
	// suffix is "%", a unit or empty.
	suffix string
	// decimal and group are the decimal mark and the thousands mark, if the digits allow only one reading.
	decimal, group byte
	// ambiguous is the only mark of a number such as 1,234, which may be either.
	ambiguous byte
}

func isDigit(b byte) bool { return b >= '0' && b <= '9' }

// maxNumeralLength leaves room for the largest float64 written out in full.
const maxNumeralLength = 400

// scanNumber splits a trimmed text into the parts of a number.
func scanNumber(text string) (n numeral, ok bool) {
	if text == "" || len(text) > maxNumeralLength {
		return n, false
	}
	if !isPlain(text) {
		text = strings.NewReplacer("−", "-", "–", "-", "’", "'").Replace(Clean(text))
	}
	text, n.negative = strings.CutPrefix(text, "-")
	if !n.negative {
		text = strings.TrimPrefix(text, "+")
	}
	end := 0
	for ; end < len(text); end++ {
		b := text[end]
		if isDigit(b) || b == '.' || b == ',' {
			continue
		}
		// A space or an apostrophe may separate thousands.
		digitFollows := end+1 < len(text) && isDigit(text[end+1])
		if !digitFollows || b != ' ' && b != '\'' {
			break
		}
	}
	n.digits, text = text[:end], text[end:]
	if !n.findMarks() {
		return n, false
	}
	n.exponent, text = cutExponent(text, n.decimal != 0 || n.ambiguous != 0)
	if n.exponent != "" && n.ambiguous != 0 {
		n.decimal, n.ambiguous = n.ambiguous, 0
	}
	n.suffix = strings.TrimSpace(text)
	if n.suffix == "" {
		return n, true
	}
	first := n.suffix[0]
	return n, !isDigit(first) && first != '-' && first != '_' && units.Known(n.suffix)
}

// cutExponent reads E+03, Fortran's D+03, and the bare -100 that Fortran writes when three digits leave no
// room for the letter.
func cutExponent(text string, hasMark bool) (exponent, rest string) {
	start := 0
	if text != "" && strings.IndexByte("eEdD", text[0]) >= 0 {
		start = 1
	} else if !hasMark || len(text) != 4 || text[0] != '+' && text[0] != '-' {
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
	mark := n.digits[last]
	whole := n.digits[:last]
	tail := n.digits[last+1:]
	first := 0
	for first < len(whole) && isDigit(whole[first]) {
		first++
	}
	canBeDecimal := mark == '.' || mark == ','
	switch {
	case first == len(whole) && canBeDecimal:
		if len(tail) == 3 && grouped(n.digits, mark) {
			n.ambiguous = mark
		} else {
			n.decimal = mark
		}
		return tail != "" || whole != "" && mark == '.'
	case first < len(whole) && whole[first] != mark && canBeDecimal:
		n.decimal, n.group = mark, whole[first]
		return grouped(whole, n.group)
	}
	n.group = mark
	return grouped(n.digits, mark)
}

// grouped reports whether the mark separates the digits into thousands.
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

// value returns the numeral times ten to the power shift. An ambiguous mark is a decimal mark if it equals decimal.
func (n numeral) value(decimal byte, shift int) (float64, bool) {
	if n.ambiguous == 0 {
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
	if ok && n.ambiguous == ',' {
		return 0, fmt.Errorf("%q is ambiguous, since it may have a decimal comma or a thousands comma: write %s or %s",
			text, strings.Replace(text, ",", ".", 1), strings.Replace(text, ",", "", 1))
	}
	if ok && n.suffix != "" && n.suffix != "%" {
		return 0, fmt.Errorf("%q is not a plain number: leave out the unit", text)
	}
	if ok {
		shift := 0
		if n.suffix == "%" {
			shift = -2
		}
		if v, ok := n.value('.', shift); ok {
			return v, nil
		}
	}
	return 0, fmt.Errorf("%s is not a number", quote(text))
}

// errorCell matches a spreadsheet's errors in the usual languages: #N/A, #DIV/0!, #WERT!, #NOM?, Err:502.
var errorCell = regexp.MustCompile(
	`^(?:#[¡¿]?[\pL/0_.]{2,16}[!?]|(?i:#n/?a|#nv|#n/[db]|#n\.v\.|#i/t|#saknas|#н/д|#getting_data)|Err:\d{3})$`)

// Missing reports whether a cell has no value: it is empty, NaN, n/a or a spreadsheet's error.
func Missing(text string) bool {
	if text == "" {
		return true
	}
	if text[0] == '#' || text[0] == 'E' {
		return errorCell.MatchString(text)
	}
	// This shortcut keeps the common case fast.
	if len(text) > 8 || isDigit(text[len(text)-1]) {
		return false
	}
	switch strings.ToLower(text) {
	case "nan", "-nan", "na", "n/a", "n.a.", "<na>", "null", "nat", "-", "--", "–", "—":
		return true
	}
	return false
}

// quote shortens a cell for a message.
func quote(text string) string {
	const maxRunes, maxBytes = 60, 400
	if runes := []rune(text[:min(len(text), maxBytes)]); len(runes) > maxRunes {
		text = string(runes[:maxRunes]) + "..."
	}
	return strconv.Quote(text)
}

// FormatNumber writes a number with the fewest digits that read back to the same bits.
func FormatNumber(v float64) string { return string(appendNumber(make([]byte, 0, 32), v, 64)) }

func appendNumber(dst []byte, v float64, bits int) []byte {
	if size := math.Abs(v); size != 0 && (size < 1e-5 || size >= 1e15) {
		return strconv.AppendFloat(dst, v, 'g', -1, bits)
	}
	return strconv.AppendFloat(dst, v, 'f', -1, bits)
}
