package table

import (
	"bytes"
	"encoding/xml"
	"strconv"
	"strings"
)

// unescape decodes the _x000D_ that Excel writes for a control character, and the _x005F_ for an underscore.
func unescape(text []byte) []byte {
	if !bytes.Contains(text, []byte("_x00")) {
		return text
	}
	escapes := strings.NewReplacer("_x005F_", "_", "_x000D_", "", "_x000A_", " ", "_x0009_", " ")
	return []byte(escapes.Replace(string(text)))
}

func (w *workbook) readSheet(part string, g *Grid) error {
	var (
		line, column, style int
		stored              string
		value               []byte
		formula, phonetic   bool
		hidden              bool
		// numbers counts the row's cells that are no text, and aggregates those that sum up their column.
		numbers, aggregates int
	)
	return w.walk(part, func(e xml.StartElement) error {
		switch e.Name.Local {
		case "row":
			line, column = line+1, -1
			if n, err := strconv.ParseUint(attribute(e, "r"), 10, 31); err == nil {
				line = int(n)
			}
			hidden = isHidden(e)
			numbers, aggregates = 0, 0
		case "col":
			g.hideColumns(e)
		case "mergeCell":
			return g.addMerge(attribute(e, "ref"))
		case "c":
			column = columnOf(attribute(e, "r"), column+1)
			style, _ = strconv.Atoi(attribute(e, "s"))
			stored = attribute(e, "t")
			value = value[:0]
			formula = false
		case "f":
			formula = true
		case "rPh":
			phonetic = true
		}
		return nil
	}, func(name string, text []byte) error {
		switch name {
		case "rPh":
			phonetic = false
		case "f":
			// A formula that was copied along the row is stored only in its first cell.
			if len(text) == 0 && aggregates > 0 || isAggregateOf(text, column) {
				aggregates++
			}
		case "v", "t":
			if !phonetic && len(value) < maxLine {
				value = append(value, text...)
			}
		case "row":
			row := g.Rows()
			err := g.endRow(line)
			if hidden && g.Rows() > row {
				g.hiddenRows = append(g.hiddenRows, int32(row))
			}
			if 2*aggregates > numbers && g.Rows() > row {
				g.aggregates = append(g.aggregates, int32(row))
			}
			return err
		case "c":
			isNumber := stored == "" || stored == "n"
			// XlsxWriter stores 0 for each result, and asks for a calculation on loading.
			if formula && (len(value) == 0 && stored != "str" || w.uncalculated && string(value) == "0") {
				value = append(value[:0], unsaved...)
				stored = "str"
				g.hasUnsaved = true
			}
			if len(value) == 0 {
				return nil
			}
			if isNumber {
				numbers++
			}
			if column < g.openWidth() {
				return errDamaged
			}
			for g.openWidth() < column {
				if err := g.add(nil, textCell); err != nil {
					return err
				}
			}
			return w.addCell(g, value, stored, style)
		}
		return nil
	})
}

// addCell adds a value to the grid. stored is the cell's type: "s" for a shared string, "b" for a boolean, and
// "n" or nothing for a number.
func (w *workbook) addCell(g *Grid, value []byte, stored string, style int) error {
	switch stored {
	case "s":
		i, err := strconv.Atoi(string(value))
		if err != nil || i < 0 || i >= w.ends.n {
			return errDamaged
		}
		start := uint32(0)
		if i > 0 {
			start = w.ends.at(i - 1)
		}
		return g.add([]byte(w.shared.String()[start:w.ends.at(i)]), textCell)
	case "b":
		return g.add(strconv.AppendBool(nil, string(value) == "1"), textCell)
	case "", "n":
		v, err := strconv.ParseFloat(string(value), 64)
		if err != nil {
			break
		}
		k := numberCell
		if style >= 0 && style < len(w.styles) {
			k = w.styles[style]
		}
		switch {
		case k == dateCell && v >= 0 && v < 1:
			return g.add([]byte(fromSerial(v, false).Format("15:04:05.999")), k)
		case k == dateCell && v >= 1 && v < 1e5:
			return g.add([]byte(fromSerial(v, w.from1904).Format("2006-01-02 15:04:05.999")), k)
		}
		// Excel stores 0.1 as 0.10000000000000001, and a label should not show that.
		return g.add(appendNumber(value[:0], v, 64), k)
	}
	return g.add(unescape(value), textCell)
}

// columnOf returns the column of a reference such as "AB12", from 0.
func columnOf(reference string, otherwise int) int {
	n := 0
	for i := 0; i < len(reference) && reference[i] >= 'A' && reference[i] <= 'Z' && n <= MaxColumns; i++ {
		n = 26*n + int(reference[i]-'A') + 1
	}
	if n == 0 {
		return otherwise
	}
	return n - 1
}
