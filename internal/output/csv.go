package output

import (
	"bufio"
	"encoding/csv"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// bufferBytes keeps the writes of a long table few.
const bufferBytes = 64 << 10

func writeDelimited(w io.Writer, separator rune, tables []*Table) error {
	out := csv.NewWriter(bufio.NewWriterSize(w, bufferBytes))
	out.Comma = separator
	// The writer keeps its first error for the end.
	for i, t := range tables {
		if i > 0 {
			_ = out.Write(nil)
		}
		header, record := make([]string, len(t.Columns)), make([]string, len(t.Columns))
		for c, column := range t.Columns {
			header[c] = escapeFormula(column.Header)
		}
		// The header waits for the first row, so that a table that fails at once prints nothing.
		started := false
		err := t.each(func(row []any) error {
			if !started {
				started = true
				_ = out.Write(header)
			}
			for c := range record {
				record[c] = delimitedCell(row, c)
			}
			return out.Write(record)
		})
		if err != nil {
			if out.Flush(); started {
				_, _ = io.WriteString(w, incomplete)
			}
			return err
		}
		if !started {
			_ = out.Write(header)
		}
	}
	out.Flush()
	return out.Error()
}

func delimitedCell(row []any, column int) string {
	switch cell := plainCell(row, column).(type) {
	case nil:
		return ""
	case string:
		return escapeFormula(cell)
	case float64:
		return Exact(cell)
	default:
		return fmt.Sprint(cell)
	}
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
