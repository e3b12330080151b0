package dataset

import (
	"bytes"
	"encoding/hex"
	"math"
	"strconv"
	"unicode/utf8"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/float16"
	"golang.org/x/text/encoding/charmap"
)

// isNested reports whether a type holds several values in a row.
func isNested(dataType arrow.DataType) bool {
	switch dataType := dataType.(type) {
	case arrow.ExtensionType:
		return isNested(dataType.StorageType())
	case *arrow.DictionaryType:
		return isNested(dataType.ValueType)
	case *arrow.RunEndEncodedType:
		return isNested(dataType.Encoded())
	case arrow.NestedType:
		return true
	}
	return false
}

func (r *arrowReader) addText(text string) {
	const bytesPerCell = 64
	r.cells += len(text) / bytesPerCell
	r.builder.Text(text)
}

func (r *arrowReader) addCell(column arrow.Array, row int) {
	if column.IsNull(row) || column.DataType().ID() == arrow.NULL {
		r.builder.Text("")
		return
	}
	switch column := column.(type) {
	case *array.Float64:
		r.builder.Number(column.Value(row), 64)
	case *array.Float32:
		r.builder.Number(float64(column.Value(row)), 32)
	case *array.Float16:
		r.builder.Number(shortestFloat16(column.Value(row)), 64)
	case *array.Decimal32, *array.Decimal64, *array.Decimal128, *array.Decimal256:
		// As text, 1.250 could be taken for a thousand. A longer one cannot, and keeps its digits.
		text := column.ValueStr(row)
		if v, err := strconv.ParseFloat(text, 64); err == nil && len(text) <= len("-123.456") {
			r.builder.Number(v, 64)
		} else {
			r.addText(text)
		}
	case *array.Dictionary:
		r.addCell(column.Dictionary(), column.GetValueIndex(row))
	case *array.RunEndEncoded:
		r.addCell(column.Values(), column.GetPhysicalIndex(row))
	case array.ExtensionArray:
		r.addCell(column.Storage(), row)
	case interface{ Value(int) []byte }: // binary of any kind, whose ValueStr is base64
		r.addText(binaryText(column.Value(row)))
	default:
		r.addText(column.ValueStr(row))
	}
}

// binaryText returns bytes as text, without the padding of a fixed width. Bytes that are no text become hexadecimal,
// so that different values stay different.
func binaryText(value []byte) string {
	text := bytes.TrimRight(value, "\x00")
	if bytes.ContainsFunc(text, func(r rune) bool { return r < '\t' || r > '\r' && r < ' ' }) {
		return "0x" + hex.EncodeToString(value)
	}
	if !utf8.Valid(text) {
		text, _ = charmap.Windows1252.NewDecoder().Bytes(text) // as in a text file; every byte decodes
	}
	return string(text)
}

// shortestFloat16 returns the shortest decimal that rounds to a half-precision number, so that a stored 0.1 is 0.1.
func shortestFloat16(stored float16.Num) float64 {
	const mantissaBits, leastExponent, mostDigits = 11, -13, 5
	v := float64(stored.Float32())
	_, exponent := math.Frexp(v)
	spacing := math.Ldexp(1, max(exponent, leastExponent)-mantissaBits)
	for digits := 1; digits < mostDigits; digits++ {
		short, _ := strconv.ParseFloat(strconv.FormatFloat(v, 'g', digits, 64), 64)
		// A whole number is meant as it is.
		if math.Abs(short-v) < spacing/2 && v != math.Trunc(v) {
			return short
		}
	}
	return v
}
