package output

import (
	"archive/zip"
	"bytes"
	"errors"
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
		if err := CheckRows(XLSX, len(t.Rows)); err != nil {
			return err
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

// columnWidths returns widths, in characters, that fit the header and the text of the first rows.
func (t *Table) columnWidths() ([]int, error) {
	const minWidth, maxWidth, padding, sampleRows = 10, 120, 2, 200
	widths := slices.Repeat([]int{minWidth + padding}, len(t.Columns))
	fit := func(c int, text string) { widths[c] = min(max(widths[c], screenWidth(text)+padding), maxWidth) }
	for c, column := range t.Columns {
		fit(c, column.Header)
	}
	rows, enough := 0, errors.New("enough rows")
	err := t.each(func(row []any) error {
		for c := range widths {
			if text, ok := plainCell(row, c).(string); ok {
				fit(c, text)
			}
		}
		if rows++; rows == sampleRows {
			return enough
		}
		return nil
	})
	if errors.Is(err, enough) {
		err = nil
	}
	return widths, err
}

// writeSheet fills a sheet. bold and percent are the ids of cell styles.
func (t *Table) writeSheet(book *excelize.File, name string, bold, percent int) error {
	sheet, err := book.NewStreamWriter(name)
	if err != nil {
		return err
	}
	widths, err := t.columnWidths()
	if err != nil {
		return err
	}
	cells := make([]any, len(t.Columns))
	for c, column := range t.Columns {
		cells[c] = excelize.Cell{StyleID: bold, Value: column.Header}
		if err := sheet.SetColWidth(c+1, c+1, float64(widths[c])); err != nil {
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
	line := 1
	err = t.each(func(row []any) error {
		for c := range cells {
			// Strings are stored as strings, so none becomes a formula.
			cells[c] = plainCell(row, c)
			if cells[c] != nil {
				if _, ok := row[c].(Percent); ok {
					cells[c] = excelize.Cell{StyleID: percent, Value: cells[c]}
				}
			}
		}
		line++
		return sheet.SetRow(fmt.Sprintf("A%d", line), cells)
	})
	if err != nil {
		return err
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
