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
	out := bufio.NewWriter(w)
	if len(tables) == 1 {
		tables[0].writeJSON(out, "")
	} else {
		fmt.Fprint(out, "{")
		for i, t := range tables {
			fmt.Fprintf(out, "%s\n  %s: ", commaAfterFirst(i), jsonLiteral(t.Name))
			t.writeJSON(out, "  ")
		}
		fmt.Fprint(out, "\n}")
	}
	fmt.Fprintln(out)
	return out.Flush()
}

func (t *Table) writeJSON(out io.Writer, indent string) {
	keys := make([]string, len(t.Columns))
	for c, column := range t.Columns {
		keys[c] = jsonLiteral(column.Header)
	}
	fmt.Fprint(out, "[")
	for r, row := range t.Rows {
		fmt.Fprintf(out, "%s\n%s  {", commaAfterFirst(r), indent)
		for c, key := range keys {
			if c > 0 {
				fmt.Fprint(out, ", ")
			}
			fmt.Fprintf(out, "%s: %s", key, jsonLiteral(plainCell(row, c)))
		}
		fmt.Fprint(out, "}")
	}
	fmt.Fprintf(out, "\n%s]", indent)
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
