package table

import (
	"archive/zip"
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"strings"
)

// The checks here refuse a file beyond the limits before its cells are stored. They count only if the file is large
// enough to exceed a limit, and leave any other fault to the reader.

var (
	errTooManyRows  = fmt.Errorf("the file has more than the limit of %d million rows", MaxRows/1_000_000)
	errTooManyCells = fmt.Errorf("the file has more than the limit of %d million cells", MaxCells/1_000_000)
)

func (u usage) check() error {
	switch {
	case u.rows > MaxRows:
		return errTooManyRows
	case u.cells > MaxCells:
		return errTooManyCells
	}
	return nil
}

// checkTextSize counts the rows and the cells of a text that starts on the given line.
func checkTextSize(name string, text []byte, separator byte, line int) error {
	lines := bytes.Count(text, []byte("\n")) + 1
	separators := bytes.Count(text, []byte{separator})
	if separator == blanks {
		separators += bytes.Count(text, []byte("\t"))
	}
	if (usage{rows: lines, cells: lines + separators}).check() == nil {
		return nil
	}
	var counted usage
	for len(text) > 0 {
		filled := 0
		n, err := splitRow(text, separator, func(cell []byte) error {
			counted.cells++
			if filled == 0 && len(bytes.TrimSpace(cell)) > 0 {
				filled = 1
			}
			return nil
		})
		if counted.rows += filled; err == nil {
			err = counted.check()
		}
		if err != nil {
			return fmt.Errorf("%s:%d: %w", name, line, err)
		}
		line += bytes.Count(text[:n], []byte("\n"))
		text = text[n:]
	}
	return nil
}

// checkPartSize counts the rows, the values and the shared text in a part of a workbook. Looking only for end tags is
// some ten times faster than decoding the XML.
func checkPartSize(part *zip.File, before usage) error {
	const shortestCell, shortestRow = len("<c><v>1</v></c>"), len("<row><c><v>1</v></c></row>")
	size := int(min(part.UncompressedSize64, MaxUnpacked))
	isShared := strings.HasSuffix(strings.ToLower(part.Name), "sharedstrings.xml")
	most := usage{rows: before.rows + size/shortestRow, cells: before.cells + size/shortestCell}
	if most.check() == nil && (!isShared || size <= MaxBytes/4) {
		return nil
	}
	content, err := part.Open()
	if err != nil {
		return errDamaged
	}
	defer content.Close()
	pieces := bufio.NewReaderSize(content, 1<<16)
	counted, inRow, shared := before, before.cells, 0
	for {
		// A piece is a tag and the text after it.
		piece, err := pieces.ReadSlice('<')
		if err != nil && !errors.Is(err, bufio.ErrBufferFull) {
			return nil //nolint:nilerr // the end, or a fault that the reader reports
		}
		tag, text, _ := bytes.Cut(piece, []byte(">"))
		tag = tag[bytes.IndexByte(tag, ':')+1:]
		switch string(tag) {
		case "v", "is":
			if len(text) > 1 || tag[0] == 'i' {
				counted.cells++
			}
		case "/row", "row":
			if counted.cells > inRow {
				counted.rows, inRow = counted.rows+1, counted.cells
			}
			if err := counted.check(); err != nil {
				return err
			}
		case "t":
			// An entity such as &amp; is shorter as text.
			if isShared && bytes.IndexByte(text, '&') < 0 {
				shared += len(text) - 1
			}
			if shared > MaxBytes/4 {
				return fmt.Errorf("the workbook's text is larger than the limit of %d MB", MaxBytes/4>>20)
			}
		}
	}
}

// reserve makes room for all the text that a grid may hold, once it is large. Growing step by step would leave several
// times as much behind as garbage, while pages that are never written cost nothing.
func (g *Grid) reserve(more int) {
	const large = MaxBytes / 8
	if size := g.text.Cap(); size >= large && 2*size < MaxBytes && g.text.Len()+more > size {
		// Grow adds its argument to twice the capacity.
		g.text.Grow(max(MaxBytes-2*size, more))
	}
}
