package output

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

func writeWorkbook(w io.Writer, tables []*Table) error {
	book := excelize.NewFile()
	defer book.Close()
	bold, err := book.NewStyle(&excelize.Style{Font: &excelize.Font{Bold: true}})
	if err != nil {
		return err
	}
	const builtInPercent = 10 // 0.00%
	percent, err := book.NewStyle(&excelize.Style{NumFmt: builtInPercent})
	if err != nil {
		return err
	}
	taken := map[string]bool{}
	for i, t := range tables {
		if len(t.Rows) >= excelize.TotalRows {
			return fmt.Errorf("%d rows do not fit in a worksheet: use CSV", len(t.Rows))
		}
		name := sheetName(t.Name, i, taken)
		if i == 0 {
			err = book.SetSheetName(book.GetSheetName(0), name)
		} else {
			_, err = book.NewSheet(name)
		}
		if err != nil {
			return err
		}
		if err := t.writeSheet(book, name, bold, percent); err != nil {
			return err
		}
	}
	archive, err := book.WriteToBuffer()
	if err != nil {
		return err
	}
	return writeSorted(w, archive.Bytes())
}

// writeSorted copies a zip archive with its files in the order of their names.
// excelize writes the sheets in a random order, so one result would give different bytes each time.
func writeSorted(w io.Writer, archive []byte) error {
	from, err := zip.NewReader(bytes.NewReader(archive), int64(len(archive)))
	if err != nil {
		return err
	}
	slices.SortFunc(from.File, func(a, b *zip.File) int { return strings.Compare(a.Name, b.Name) })
	to := zip.NewWriter(w)
	for _, file := range from.File {
		if err := to.Copy(file); err != nil {
			return err
		}
	}
	return to.Close()
}

// columnWidth returns a width, in characters, that fits the header and the text of the first rows.
func (t *Table) columnWidth(column int) float64 {
	const minWidth, maxWidth, padding, sampleRows = 10, 120, 2, 200
	widest := max(screenWidth(t.Columns[column].Header), minWidth)
	for _, row := range t.Rows[:min(len(t.Rows), sampleRows)] {
		if text, ok := plainCell(row, column).(string); ok {
			widest = max(widest, screenWidth(text))
		}
	}
	return float64(min(widest+padding, maxWidth))
}

// writeSheet fills a sheet. bold and percent are the ids of cell styles.
func (t *Table) writeSheet(book *excelize.File, name string, bold, percent int) error {
	sheet, err := book.NewStreamWriter(name)
	if err != nil {
		return err
	}
	cells := make([]any, len(t.Columns))
	for c, column := range t.Columns {
		cells[c] = excelize.Cell{StyleID: bold, Value: column.Header}
		if err := sheet.SetColWidth(c+1, c+1, t.columnWidth(c)); err != nil {
			return err
		}
	}
	frozenHeader := &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}
	if err := sheet.SetPanes(frozenHeader); err != nil {
		return err
	}
	if err := sheet.SetRow("A1", cells); err != nil {
		return err
	}
	for r, row := range t.Rows {
		for c := range cells {
			// Strings are stored as strings, so none becomes a formula.
			cells[c] = plainCell(row, c)
			if cells[c] != nil {
				if _, ok := row[c].(Percent); ok {
					cells[c] = excelize.Cell{StyleID: percent, Value: cells[c]}
				}
			}
		}
		if err := sheet.SetRow(fmt.Sprintf("A%d", r+2), cells); err != nil {
			return err
		}
	}
	return sheet.Flush()
}

// sheetName makes a name that Excel accepts and that no earlier sheet has.
func sheetName(name string, index int, taken map[string]bool) string {
	runes := []rune(strings.Map(func(r rune) rune {
		if strings.ContainsRune(`:\/?*[]'`, r) || r > 0xFFFF {
			return '_'
		}
		return r
	}, Printable(name)))
	name = string(runes[:min(len(runes), excelize.MaxSheetNameLength)])
	for n := index + 1; name == "" || taken[strings.ToLower(name)]; n++ {
		name = fmt.Sprintf("Sheet%d", n)
	}
	taken[strings.ToLower(name)] = true
	return name
}
