package table

import (
	"archive/zip"
	"bufio"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strconv"
	"strings"

	"github.com/load-response/lrm/internal/suggest"
)

var errDamaged = errors.New("the workbook is damaged or cut short: save it again as .xlsx")

// A workbook is read as a stream of XML tokens. excelize would hold a whole
// sheet as a tree to tell which cells are percentages or dates, and pads rows
// to whatever size a file declares, so it could not keep to the limits.
type workbook struct {
	parts    map[string]*zip.File
	unpacked uint64
	budget   budget
	// shared holds the shared strings end to end, and ends where each stops.
	shared   strings.Builder
	ends     chunks[uint32]
	styles   []kind
	from1904 bool
}

type sheetEntry struct {
	name, relation string
	hidden         bool
}

func openWorkbook(data []byte) (*workbook, error) {
	if bytes.Count(data, []byte("PK\x01\x02")) > 100*maxSheets {
		return nil, errors.New("the archive has too many parts to be a workbook")
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, errDamaged
	}
	w := &workbook{parts: map[string]*zip.File{}}
	for _, part := range archive.File {
		w.parts[strings.ToLower(strings.ReplaceAll(part.Name, `\`, "/"))] = part
	}
	if w.parts["xl/workbook.xml"] == nil {
		return nil, errors.New("this is a zip archive, an .ods or an .xlsb file: unpack it, or save it as .xlsx")
	}
	return w, nil
}

// SheetNames lists a workbook's sheets without reading them.
func SheetNames(data []byte) (names []string, err error) {
	w, err := openWorkbook(data)
	if err != nil {
		return nil, err
	}
	sheets, err := w.listSheets("")
	for _, sheet := range sheets {
		names = append(names, sheet.name)
	}
	return names, err
}

func readWorkbook(data []byte, only string) ([]*Grid, error) {
	w, err := openWorkbook(data)
	if err != nil {
		return nil, err
	}
	sheets, err := w.listSheets(only)
	if err != nil {
		return nil, err
	}
	targets := map[string]string{}
	err = w.walk("xl/_rels/workbook.xml.rels", func(e xml.StartElement) error {
		target := attribute(e, "Target")
		if !strings.HasPrefix(target, "/") {
			target = "/xl/" + target
		}
		if len(targets) < 10*maxSheets {
			targets[attribute(e, "Id")] = strings.ToLower(path.Clean(target)[1:])
		}
		return nil
	}, nil)
	if err := errors.Join(err, w.readStyles(), w.readStrings()); err != nil {
		return nil, err
	}
	var grids []*Grid
	for _, sheet := range sheets {
		g := &Grid{Sheet: sheet.name, hidden: sheet.hidden, budget: &w.budget}
		if w.parts[targets[sheet.relation]] == nil {
			return nil, errDamaged
		}
		if err := w.readSheet(targets[sheet.relation], g); err != nil {
			return nil, fmt.Errorf("sheet %s: %w", sheet.name, err)
		}
		grids = append(grids, g)
	}
	return grids, nil
}

func (w *workbook) listSheets(only string) ([]sheetEntry, error) {
	var sheets []sheetEntry
	var names []string
	err := w.walk("xl/workbook.xml", func(e xml.StartElement) error {
		switch e.Name.Local {
		case "workbookPr":
			w.from1904 = w.from1904 || attribute(e, "date1904") == "1" || attribute(e, "date1904") == "true"
		case "sheet":
			name := Clean(attribute(e, "name"))
			if name == "" || len(name) > 1000 {
				return errDamaged
			}
			if names = append(names, name); len(names) > maxSheets {
				return fmt.Errorf("the workbook has more than the limit of %d sheets", maxSheets)
			}
			if only == "" || strings.EqualFold(name, Clean(only)) {
				sheets = append(sheets, sheetEntry{name, attribute(e, "id"), strings.HasSuffix(attribute(e, "state"), "idden")})
			}
		}
		return nil
	}, nil)
	if err == nil && sheets == nil && only != "" {
		err = fmt.Errorf("there is no sheet %q: %s", only, suggest.Hint(only, "sheets", names))
	}
	return sheets, err
}

func (w *workbook) readStrings() error {
	phonetic := false
	return w.walk("xl/sharedstrings.xml", func(e xml.StartElement) error {
		phonetic = phonetic || e.Name.Local == "rPh"
		return nil
	}, func(name string, text []byte) error {
		switch {
		case name == "rPh":
			phonetic = false
		case name == "t" && !phonetic:
			w.shared.Write(unescape(text))
		case name == "si":
			w.ends.add(uint32(w.shared.Len()))
		}
		if w.shared.Len() > MaxBytes/4 || w.ends.n > MaxCells/4 {
			return fmt.Errorf("the workbook's text is larger than the limit of %d MB", MaxBytes/4>>20)
		}
		return nil
	})
}

// unescape decodes the _x000D_ that Excel writes for a control character, and the _x005F_ that guards it.
func unescape(text []byte) []byte {
	if !bytes.Contains(text, []byte("_x00")) {
		return text
	}
	return []byte(strings.NewReplacer("_x005F_", "_", "_x000D_", "", "_x000A_", " ", "_x0009_", " ").Replace(string(text)))
}

func (w *workbook) readSheet(part string, g *Grid) error {
	var (
		line, column, style int
		stored              string
		value               []byte
		formula, phonetic   bool
	)
	return w.walk(part, func(e xml.StartElement) error {
		switch e.Name.Local {
		case "row":
			line, column = line+1, -1
			if n, err := strconv.ParseUint(attribute(e, "r"), 10, 31); err == nil {
				line = int(n)
			}
		case "c":
			column = columnOf(attribute(e, "r"), column+1)
			style, _ = strconv.Atoi(attribute(e, "s"))
			stored, value, formula = attribute(e, "t"), value[:0], false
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
		case "v", "t":
			if !phonetic && len(value) < maxLine {
				value = append(value, text...)
			}
		case "row":
			return g.endRow(line)
		case "c":
			if formula && len(value) == 0 && stored != "str" {
				value, stored = append(value, "a formula with no saved result"...), "str"
			}
			if len(value) == 0 {
				return nil
			}
			if column < g.ends.n-g.open {
				return errDamaged
			}
			for g.ends.n-g.open < column {
				if err := g.add(nil, textCell); err != nil {
					return err
				}
			}
			return w.addCell(g, value, stored, style)
		}
		return nil
	})
}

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
			return g.add([]byte(fromSerial(v, false).Format("15:04:05")), k)
		case k == dateCell && v >= 1 && v < 1e5:
			return g.add([]byte(fromSerial(v, w.from1904).Format("2006-01-02 15:04:05")), k)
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

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// walk calls open at each start tag of a part, and end at each end tag with the text before it. A missing part is empty.
func (w *workbook) walk(name string, open func(xml.StartElement) error, end func(name string, text []byte) error) error {
	part := w.parts[name]
	if part == nil {
		return nil
	}
	// archive/zip fails on a part that is longer than it declares.
	if w.unpacked += min(part.UncompressedSize64, MaxUnpacked+1); w.unpacked > MaxUnpacked {
		return fmt.Errorf("the workbook unpacks to more than the limit of %d MB: save the table as CSV", MaxUnpacked>>20)
	}
	content, err := part.Open()
	if err != nil {
		return errDamaged
	}
	defer content.Close()
	// Each token gets a fresh allowance, which bounds the decoder's buffer.
	allowance := &io.LimitedReader{R: content}
	decoder := xml.NewDecoder(bufio.NewReaderSize(allowance, 32<<10))
	var text []byte
	for {
		allowance.N = maxLine
		token, err := decoder.RawToken()
		if allowance.N <= 0 {
			return fmt.Errorf("the workbook holds an item larger than the limit of %d MB", maxLine>>20)
		} else if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return errDamaged
		}
		switch token := token.(type) {
		case xml.StartElement:
			text, err = text[:0], open(token)
		case xml.CharData:
			if len(text) < maxLine {
				text = append(text, token...)
			}
		case xml.EndElement:
			if end != nil {
				err = end(token.Name.Local, text)
			}
			text = text[:0]
		}
		if err != nil {
			return err
		}
	}
}
