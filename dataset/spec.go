// Package dataset reads load catalogues: tables with a row per simulation,
// whose columns are a model's inputs and outputs. It reads CSV and other text
// tables, xlsx workbooks, Parquet and Arrow IPC, and holds the result as an
// Arrow table with the role and unit of each column.
package dataset

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/table"
)

// A Spec says which rows and columns make a catalogue. Only Files is required. Everything else is
// then guessed from the headers, and the guesses are listed in the catalogue's Notes.
//
// Columns are named without their units, in any letter case. A name with * or ? in it is a pattern. The
// names "file" and "sheet" refer to a category that says where each row came from.
type Spec struct {
	// Files are stacked. Their columns are matched by name, and converted to the units of the first file.
	Files   []File
	Options Options
	// Inputs and Outputs choose and order the columns. With Inputs alone, the
	// other numeric columns are the outputs, except for ids, seeds and Ignore.
	Inputs, Outputs, Ignore []string
	// Columns override what the headers say.
	Columns []Column
	// Rules give outputs their Wöhler exponents. Of those that match, the last one applies.
	Rules []Rule
	// Group names columns: rows that agree in all of them share a fold.
	Group []string
	// Realised names the columns with statistics of each run's realised wind. The default is [features.Gusts], if
	// the table has it.
	Realised []string
	// Filter keeps the rows that pass it: `U <= 25 and Wake Model in [Frandsen, DWM]`.
	Filter string
	// Legend is the path of a file that names numbered columns, such as a .sel file of HAWC2.
	Legend string
	// Duration is the time in seconds that a header's N_eq or a damage covers, where the table does not say.
	Duration float64
	// Frequency, in Hz, is that of the DELs whose headers state none. Zero means that it is not known.
	Frequency float64
}

// Options say how to read an ambiguous text table or workbook: Sheet, Decimal ("point"
// or "comma") and Encoding (a code page). The zero value detects them.
type Options = table.Options

// A File is one file of a catalogue.
type File struct {
	Path string
	// Sheets chooses among a workbook's sheets.
	Sheets []string
	// Set adds columns with one value for all of the file's rows, by header.
	Set map[string]string
}

// Files returns the files at the given paths.
func Files(paths ...string) []File {
	files := make([]File, len(paths))
	for i, path := range paths {
		files[i].Path = path
	}
	return files
}

// A Column overrides the header of the columns that Name matches. An empty field changes nothing.
type Column struct {
	Name string
	// Unit is the unit that the numbers are in. It relabels them, and converts nothing.
	Unit     string
	Quantity features.Quantity
	// Category makes an input categorical although its levels are numbers.
	Category bool
	// Default is used where a site gives no value. It is a number in the input's unit, or a level.
	Default string
	// DefaultCurve does the same for an input that follows the wind speed.
	DefaultCurve *features.Curve
	// Component is the part of the turbine that an output belongs to.
	Component features.Component
}

// NoQuantity is the Quantity of a Column that undoes a wrong guess.
const NoQuantity features.Quantity = "none"

// A Rule declares that the outputs which Pattern matches are DELs with a Wöhler exponent, or plain means.
type Rule struct {
	// Pattern is a name or a pattern. If it is empty or "*", the rule is the default: it applies to the
	// outputs that no other rule and no header covers, except for power and thrust.
	Pattern string
	// Wohler is the exponent m, or 0 for a mean.
	Wohler float64
}

// The Wöhler exponents of real materials lie well within these limits.
const minWohler, maxWohler = 1, 50

// ParseWohler reads a rule written as "4" or "Bld*=10".
func ParseWohler(text string) (Rule, error) {
	at := strings.LastIndexByte(text, '=')
	m, err := table.ParseNumber(text[at+1:])
	if err != nil {
		return Rule{}, fmt.Errorf("%q is not a Wöhler exponent: write M or NAME=M, such as 4 or 'Bld*=10'", text)
	}
	return Rule{Pattern: strings.TrimSpace(text[:max(at, 0)]), Wohler: m}, checkWohler(m)
}

func checkWohler(m float64) error {
	if m >= minWohler && m <= maxWohler {
		return nil
	}
	return fmt.Errorf("the Wöhler exponent %g is not between %d and %d: steel has 3 to 5, composites 8 to 14",
		m, minWohler, maxWohler)
}

// AddRules appends rules that override the spec's earlier ones. Among the new rules, a name
// takes precedence over a pattern, and a longer pattern over a shorter one.
func (s *Spec) AddRules(rules ...Rule) {
	rank := func(r Rule) int {
		if !isPattern(r.Pattern) {
			return 1 << 30
		}
		return len(r.Pattern) - strings.Count(r.Pattern, "*")
	}
	byRank := func(a, b Rule) int { return cmp.Compare(rank(a), rank(b)) }
	s.Rules = append(s.Rules, slices.SortedStableFunc(slices.Values(rules), byRank)...)
}

func (r Rule) isDefault() bool { return r.Pattern == "" || r.Pattern == "*" }

// exponentFor returns the exponent that the rules give an output of that name, or 0.
func (s Spec) exponentFor(name string) (wohler float64) {
	isNamed := false
	for _, r := range s.Rules {
		names := !r.isDefault() && (table.Key(r.Pattern) == table.Key(name) || glob(r.Pattern, name))
		if names || r.isDefault() && !isNamed {
			wohler, isNamed = r.Wohler, names
		}
	}
	return wohler
}
