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
	"strings"

	"github.com/load-response/lrm/internal/suggest"
)

var errDamaged = errors.New("the workbook is damaged or cut short: save it again as .xlsx")

// A workbook is an xlsx file that is read as a stream of XML tokens. The package excelize
// could not keep to the limits: it holds a whole sheet as a tree to find the percentages
// and dates, and pads rows to whatever size a file declares.
type workbook struct {
	parts    map[string]*zip.File
	unpacked uint64
	usage    usage
	// shared holds the shared strings end to end, and ends has the end of each.
	shared   strings.Builder
	ends     chunks[uint32]
	styles   []cellKind
	from1904 bool
	// uncalculated is true if the program that wrote the workbook did not work out its formulas.
	uncalculated bool
}

type sheetEntry struct {
	name, relation string
	hidden         bool
}

func openWorkbook(data []byte) (*workbook, error) {
	const directoryEntry = "PK\x01\x02" // starts the record of each part of a zip archive
	if bytes.Count(data, []byte(directoryEntry)) > 100*maxSheets {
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
		g := &Grid{Sheet: sheet.name, hidden: sheet.hidden, usage: &w.usage}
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
		case "calcPr":
			w.uncalculated = attribute(e, "fullCalcOnLoad") == "1" || attribute(e, "fullCalcOnLoad") == "true"
		case "sheet":
			name := Clean(attribute(e, "name"))
			if name == "" || len(name) > 1000 {
				return errDamaged
			}
			names = append(names, name)
			if len(names) > maxSheets {
				return fmt.Errorf("the workbook has more than the limit of %d sheets", maxSheets)
			}
			if only == "" || strings.EqualFold(name, Clean(only)) {
				hidden := strings.HasSuffix(attribute(e, "state"), "idden") // "hidden" or "veryHidden"
				sheets = append(sheets, sheetEntry{name: name, relation: attribute(e, "id"), hidden: hidden})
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

func attribute(e xml.StartElement, name string) string {
	for _, a := range e.Attr {
		if a.Name.Local == name {
			return a.Value
		}
	}
	return ""
}

// walk calls open at each start tag of a part, and end at each end tag, with the text
// before that tag. A missing part counts as empty.
func (w *workbook) walk(
	name string, open func(xml.StartElement) error, end func(name string, text []byte) error,
) error {
	part := w.parts[name]
	if part == nil {
		return nil
	}
	// archive/zip fails on a part that is longer than it declares.
	w.unpacked += min(part.UncompressedSize64, MaxUnpacked+1)
	if w.unpacked > MaxUnpacked {
		return fmt.Errorf("the workbook unpacks to more than the limit of %d MB: save the table as CSV",
			MaxUnpacked>>20)
	}
	if err := checkPartSize(part, w.usage); err != nil {
		return err
	}
	content, err := part.Open()
	if err != nil {
		return errDamaged
	}
	defer content.Close()
	// The limit is reset for each token, which bounds the decoder's buffer.
	limited := &io.LimitedReader{R: content}
	decoder := xml.NewDecoder(bufio.NewReaderSize(limited, 32<<10))
	var text []byte
	for {
		limited.N = maxLine
		token, err := decoder.RawToken()
		if limited.N <= 0 {
			return fmt.Errorf("the workbook holds an item larger than the limit of %d MB", maxLine>>20)
		} else if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return errDamaged
		}
		switch token := token.(type) {
		case xml.StartElement:
			text = text[:0]
			err = open(token)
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
