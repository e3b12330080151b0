package table

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/filekind"
	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/suggest"
)

// Read returns the one table of a text file or a workbook. A workbook with
// several tables of numbers needs Options.Sheet.
func Read(path string, opts Options) (*Table, error) {
	data, err := safefile.Read(path, MaxBytes)
	if err != nil {
		return nil, err
	}
	return ParseOne(path, data, opts)
}

// ParseOne is Read for a file that is already in memory. It may overwrite data.
func ParseOne(name string, data []byte, opts Options) (*Table, error) {
	tables, err := Parse(name, data, opts)
	if err != nil {
		return nil, err
	}
	if len(tables) > 1 {
		var sheets []string
		for _, t := range tables {
			sheets = append(sheets, t.Sheet)
		}
		err := fmt.Errorf("%s has tables on the sheets %s: choose one with the option sheet",
			name, suggest.List(sheets))
		return nil, withOption(err, "sheet")
	}
	return tables[0], nil
}

// Parse returns the tables in a file's content, which it may overwrite. A text file has one table. A workbook has one
// for each visible sheet, except for sheets of notes. There is at least one table, and each has at least one row.
func Parse(name string, data []byte, opts Options) ([]*Table, error) {
	grids, warnings, err := Grids(name, data, opts)
	if err != nil {
		return nil, err
	}
	var tables, textOnly []*Table
	problem := fmt.Errorf("%s is empty", name)
	for _, g := range slices.Backward(grids) {
		if g.Rows() == 0 || g.hidden && opts.Sheet == "" {
			continue
		}
		t := &Table{Path: name, Sheet: g.Sheet, grid: g, options: opts}
		switch err := t.findLayout(); {
		case err == nil && t.numeric:
			tables = append(tables, t)
		case err == nil:
			textOnly = append(textOnly, t)
		case len(grids) > 1 && t.numeric && g.Rows() > maxNoteRows:
			err = fmt.Errorf("%w; to leave this sheet out, choose another with the option sheet", err)
			return nil, withOption(err, "sheet")
		default:
			problem = err
			if t.numeric {
				warnings = append(warnings, fmt.Sprintf("%s is left out: it is not a table with a header", t.Name()))
			}
		}
	}
	if tables == nil && len(grids) == len(textOnly) {
		tables = textOnly
	}
	if tables == nil {
		if len(grids) > 1 && len(warnings) == 0 {
			problem = fmt.Errorf("%s has no sheet with a table of numbers", name)
		}
		return nil, problem
	}
	slices.Reverse(tables)
	tables[0].Warnings = append(warnings, tables[0].Warnings...)
	return tables, nil
}

// maxNoteRows is the largest sheet that is skipped as notes if it cannot be read as a
// table. A larger one probably holds data, so it is an error.
const maxNoteRows = 20

// IsWorkbook reports whether a file's content starts like an xlsx workbook.
func IsWorkbook(data []byte) bool { return bytes.HasPrefix(data, []byte("PK\x03\x04")) }

// Grids returns the raw cells of a text file, or of each sheet of a workbook, for
// formats that have a layout of their own. It may overwrite data.
func Grids(name string, data []byte, opts Options) (grids []*Grid, warnings []string, err error) {
	if err := opts.Check(); err != nil {
		return nil, nil, err
	}
	if err := filekind.Check(name, data); err != nil {
		return nil, nil, err
	}
	switch {
	case IsWorkbook(data):
		grids, err = readWorkbook(data, opts.Sheet)
	case bytes.HasPrefix(data, []byte("\xD0\xCF\x11\xE0")):
		err = errors.New("this is an old .xls workbook, or one with a password: save it as a plain .xlsx")
	case bytes.HasPrefix(data, []byte("\x1f\x8b")):
		err = errors.New("the file is compressed: unpack it first")
	case bytes.HasPrefix(data, []byte("version https://git-lfs")):
		err = errors.New("this is a Git LFS pointer, not the data: run git lfs pull")
	case len(data) > 0 && strings.HasSuffix(strings.ToLower(name), ".xlsx") && isBinary(data):
		err = errDamaged
	default:
		var guessed bool
		if data, guessed, err = Decode(data, opts.Encoding); err != nil {
			break
		}
		if guessed {
			warnings = []string{guessedEncoding(name)}
		}
		g, err := splitText(name, data, opts)
		return []*Grid{g}, warnings, err
	}
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", name, err)
	}
	return grids, nil, nil
}

func guessedEncoding(name string) string {
	return fmt.Sprintf("%s is not UTF-8, and is read as Windows-1252: if its names look wrong, "+
		"give the code page with --encoding NAME (in YAML, encoding: NAME)", name)
}
