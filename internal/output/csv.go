package output

import (
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"
)

func writeDelimited(w io.Writer, separator rune, tables []*Table) error {
	out := csv.NewWriter(w)
	out.Comma = separator
	// The writer keeps its first error for the end.
	for i, t := range tables {
		if i > 0 {
			_ = out.Write(nil)
		}
		record := make([]string, len(t.Columns))
		for c, column := range t.Columns {
			record[c] = escapeFormula(column.Header)
		}
		_ = out.Write(record)
		for _, row := range t.Rows {
			for c := range record {
				switch cell := plainCell(row, c).(type) {
				case nil:
					record[c] = ""
				case string:
					record[c] = escapeFormula(cell)
				case float64:
					record[c] = Exact(cell)
				default:
					record[c] = fmt.Sprint(cell)
				}
			}
			_ = out.Write(record)
		}
	}
	out.Flush()
	return out.Error()
}

// escapeFormula puts an apostrophe before text that a spreadsheet would run as a
// formula. Package table removes it again.
func escapeFormula(text string) string {
	start := strings.TrimLeft(text, " \t\r\n")
	if len(start) < 2 || !strings.Contains("=+-@", start[:1]) {
		return text
	}
	if _, err := strconv.ParseFloat(start, 64); err == nil {
		return text
	}
	return "'" + text
}
