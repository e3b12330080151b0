package output

import (
	"cmp"
	"fmt"
	"math"
	"strconv"

	"github.com/load-response/lrm/internal/table"
)

// Figures prints four significant digits, trailing zeros included.
func Figures(v float64) string {
	size := math.Abs(v)
	if size != 0 && (size < 1e-3 || size >= 1e7) {
		return strconv.FormatFloat(v, 'e', 3, 64)
	}
	exponent := int(math.Floor(math.Log10(cmp.Or(size, 1))))
	return strconv.FormatFloat(v, 'f', max(3-exponent, 0), 64)
}

// Signed writes a relative change as a percentage.
func Signed(change float64) string {
	switch {
	case math.Abs(change) < 0.0005:
		return "0.0 %"
	case change >= 1e4:
		return fmt.Sprintf("%+.1e %%", 100*change)
	}
	return fmt.Sprintf("%+.1f %%", 100*change)
}

// Exact formats a number with the fewest digits that read back to the same bits.
func Exact(v float64) string { return table.FormatNumber(v) }

// Rounded formats a number for reading: five significant digits, or all of its whole part.
func Rounded(v float64) string {
	if size := math.Abs(v); size >= 1e4 && size < 1e9 {
		return strconv.FormatFloat(v, 'f', 0, 64)
	}
	return strconv.FormatFloat(v, 'g', 5, 64)
}
