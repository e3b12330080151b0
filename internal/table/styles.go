package table

import (
	"encoding/xml"
	"strings"
)

// readStyles finds the cell styles that show a percentage or a date.
func (w *workbook) readStyles() error {
	codes := map[string]cellKind{}
	inCells := false
	return w.walk("xl/styles.xml", func(e xml.StartElement) error {
		const maxStyles = 1 << 17 // twice Excel's
		switch id := attribute(e, "numFmtId"); {
		case e.Name.Local == "numFmt" && len(codes) < maxStyles && len(id) < 10 && w.styles == nil:
			codes[id] = formatKind(attribute(e, "formatCode"))
		case e.Name.Local == "cellXfs":
			inCells = true
		case e.Name.Local == "xf" && inCells && len(w.styles) < maxStyles:
			k, custom := codes[id]
			if !custom {
				k = builtInKind(smallInt(id))
			}
			w.styles = append(w.styles, k)
		}
		return nil
	}, func(name string, _ []byte) error {
		inCells = inCells && name != "cellXfs"
		return nil
	})
}

// builtInKind classifies the number formats that the xlsx standard defines by their ids.
func builtInKind(id int) cellKind {
	switch {
	case id == 9 || id == 10:
		return percentCell
	case id >= 14 && id <= 22 || id >= 27 && id <= 36 || id >= 45 && id <= 47 || id >= 50 && id <= 58:
		return dateCell
	}
	return numberCell
}

// formatKind classifies a custom number format, skipping its quoted, escaped and bracketed parts.
func formatKind(code string) cellKind {
	for i := 0; i < len(code); i++ {
		switch code[i] {
		case '\\', '_', '*':
			i++
		case '"':
			i += strings.IndexByte(code[i+1:], '"') + 1
		case '[':
			i += strings.IndexByte(code[i+1:], ']') + 1
		case '%':
			return percentCell
		case 'y', 'Y', 'h', 'H', 'm', 'M':
			return dateCell
		}
	}
	return numberCell
}
