// Package table reads text tables and workbooks as people save them: in any
// usual encoding, with any separator, under titles and over a row of units.
// What is truly ambiguous is an error that names the option which settles it.
package table

import (
	"fmt"

	"github.com/load-response/lrm/internal/safefile"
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

// Options settle what a file leaves open. The zero value detects everything.
// Each is a command-line flag and a YAML key of the same name.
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
	if o.Decimal != "" && o.mark() == 0 {
		return fmt.Errorf("decimal is %q: use point or comma", o.Decimal)
	}
	if o.Dates != "" && o.Dates != dayFirst && o.Dates != monthFirst {
		return fmt.Errorf("dates is %q: use %s or %s", o.Dates, dayFirst, monthFirst)
	}
	_, err := codePage(o.Encoding)
	return err
}

// mark returns the stated decimal mark, or 0.
func (o Options) mark() byte {
	switch o.Decimal {
	case "point", ".":
		return '.'
	case "comma", ",":
		return ','
	}
	return 0
}

// option words an option for a message, in both the forms that it can take.
func option(name, value string) string {
	return fmt.Sprintf("--%s %s (in YAML, %s: %s)", name, value, name, value)
}
