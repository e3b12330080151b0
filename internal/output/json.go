package output

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
)

// WriteJSON prints any value as indented JSON.
func WriteJSON(w io.Writer, v any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(v)
}

// writeJSONTables prints each table as a list of objects, keyed by header in the columns' order.
func writeJSONTables(w io.Writer, tables []*Table) error {
	out := bufio.NewWriterSize(w, bufferBytes)
	if len(tables) == 1 {
		if err := tables[0].writeJSON(out, ""); err != nil {
			return err
		}
	} else {
		fmt.Fprint(out, "{")
		for i, t := range tables {
			fmt.Fprintf(out, "%s\n  %s: ", commaAfterFirst(i), jsonLiteral(t.Name))
			if err := t.writeJSON(out, "  "); err != nil {
				return err
			}
		}
		fmt.Fprint(out, "\n}")
	}
	fmt.Fprintln(out)
	return out.Flush()
}

// writeJSON leaves its list open if it fails.
func (t *Table) writeJSON(out *bufio.Writer, indent string) error {
	keys := make([]string, len(t.Columns))
	for c, column := range t.Columns {
		keys[c] = jsonLiteral(column.Header) + ": "
	}
	fmt.Fprint(out, "[")
	rows := 0
	// The writer keeps its first error, so the last write of a row reports it.
	err := t.each(func(row []any) error {
		fmt.Fprintf(out, "%s\n%s  {", commaAfterFirst(rows), indent)
		rows++
		for c, key := range keys {
			if c > 0 {
				_, _ = out.WriteString(", ")
			}
			_, _ = out.WriteString(key)
			_, _ = out.WriteString(jsonLiteral(plainCell(row, c)))
		}
		return out.WriteByte('}')
	})
	if err == nil {
		fmt.Fprintf(out, "\n%s]", indent)
	}
	return err
}

func commaAfterFirst(i int) string {
	if i == 0 {
		return ""
	}
	return ","
}

func jsonLiteral(cell any) string {
	if v, ok := cell.(float64); ok {
		return Exact(v)
	}
	var text bytes.Buffer
	_ = WriteJSON(&text, cell) // a plain cell always encodes
	return string(bytes.TrimSpace(text.Bytes()))
}
