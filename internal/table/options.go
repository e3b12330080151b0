// Package table reads text tables and workbooks as people save them: in any common encoding, with
// any separator, with titles above the header and with a row of units below it. Where a file is
// ambiguous, reading fails with an error that names the option to set.
package table

import (
	"fmt"

	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/suggest"
)

// Limits on one file. They keep the memory of reading it below 1 GB.
const (
	MaxBytes    = 256 * safefile.MB // of the file, and of the text of its cells
	MaxUnpacked = 1024 * safefile.MB
	MaxRows     = 5_000_000
	MaxColumns  = 16_384
	MaxCells    = 40_000_000
	maxSheets   = 1_000
	maxLine     = 4 * safefile.MB // of a row of text, or of one item in a workbook
)

// Options say how to read an ambiguous file. The zero value detects everything. Each
// option is also a YAML key of the same name.
type Options struct {
	// Sheet names the one sheet of a workbook to read.
	Sheet string `yaml:"sheet"`
	// Decimal is the decimal mark: "point" or "comma".
	Decimal string `yaml:"decimal"`
	// Dates is the order of dates such as 01/02/2024: "day-first" or "month-first".
	Dates string `yaml:"dates"`
	// Encoding is the code page of a text that is not Unicode, such as "windows-1251".
	Encoding string `yaml:"encoding"`
	// Headless accepts a table with no header row. Its columns have no names.
	Headless bool `yaml:"-"`
}

// Check reports an option with a value that it cannot take.
func (o Options) Check() error {
	if o.Decimal != "" && o.decimalMark() == 0 {
		return fmt.Errorf("unknown decimal mark %q: use point or comma", o.Decimal)
	}
	if o.Dates != "" && o.Dates != dayFirst && o.Dates != monthFirst {
		return fmt.Errorf("unknown order of dates %q: use %s or %s", o.Dates, dayFirst, monthFirst)
	}
	_, err := codePage(o.Encoding)
	return err
}

// decimalMark returns the decimal mark that the options state, or 0.
func (o Options) decimalMark() byte {
	switch o.Decimal {
	case "point", ".":
		return '.'
	case "comma", ",":
		return ','
	}
	return 0
}

// withOption attaches the option that resolves an error, so that a command can name its flag.
func withOption(err error, name string) error {
	return suggest.WithOptions(err, suggest.Option{Name: name})
}
