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

// A Spec says which rows and columns make a catalogue. Only Files is needed:
// the rest is then taken from the headers, and the guesses are in the Notes.
//
// Columns are named without their units, in any letter case. A name with * or
// ? in it is a pattern. The names "file" and "sheet" stand for a category that
// tells where each row came from.
type Spec struct {
	// Files are stacked, their columns matched by name and their units converted to the first's.
	Files   []File
	Options Options
	// Inputs and Outputs choose and order the columns. With Inputs alone, the
	// other numeric columns are the outputs, less ids, seeds and Ignore.
	Inputs, Outputs, Ignore []string
	// Columns overrule what the headers say.
	Columns []Column
	// Rules give outputs their Wöhler exponents. Of those that match, the last holds.
	Rules []Rule
	// Group names columns: rows that agree in all of them share a fold.
	Group []string
	// Filter keeps the rows that pass it: `U <= 25 and Wake Model in [Frandsen, DWM]`.
	Filter string
}

// Options settle what a text table or a workbook leaves open: Sheet, Decimal
// ("point" or "comma") and Encoding (a code page). The zero value detects them.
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

// A Column overrules the header of the columns that Name matches. An empty field overrules nothing.
type Column struct {
	Name string
	// Unit is the unit that the numbers are in. It relabels them, and converts nothing.
	Unit     string
	Quantity features.Quantity
	// Category makes an input categorical although its levels are numbers.
	Category bool
	// Default, a number in the input's unit or a level, stands in where a site gives no value.
	Default string
	// DefaultCurve does the same for an input that follows the wind speed.
	DefaultCurve *features.Curve
}

// NoQuantity is the Quantity of a Column that undoes a wrong guess.
const NoQuantity features.Quantity = "none"

// A Rule makes the outputs that Pattern matches DELs of an exponent, or plain means.
type Rule struct {
	// Pattern is a name or a pattern. An empty one, or "*", serves the outputs
	// that no other rule and no header speaks of, and spares power and thrust.
	Pattern string
	// Wohler is the exponent m, or 0 for a mean.
	Wohler float64
}

// The exponents that materials have lie well within these.
const minWohler, maxWohler = 1, 50

// ParseWohler reads a rule written as "4" or "Bld*=10".
func ParseWohler(text string) (Rule, error) {
	at := strings.LastIndexByte(text, '=')
	m, err := table.ParseNumber(text[at+1:])
	if err != nil {
		return Rule{}, fmt.Errorf("%q is not a Wöhler exponent: write M or NAME=M, such as 4 or 'Bld*=10'", text)
	}
	return Rule{strings.TrimSpace(text[:max(at, 0)]), m}, checkWohler(m)
}

func checkWohler(m float64) error {
	if m >= minWohler && m <= maxWohler {
		return nil
	}
	return fmt.Errorf("the Wöhler exponent %g is not between %d and %d: steel has 3 to 5, composites 8 to 14", m, minWohler, maxWohler)
}

// AddRules appends rules that overrule the spec's earlier ones. Among
// themselves, a name goes before a pattern and a longer pattern before a shorter.
func (s *Spec) AddRules(rules ...Rule) {
	rank := func(r Rule) int {
		if !isPattern(r.Pattern) {
			return 1 << 30
		}
		return len(r.Pattern) - strings.Count(r.Pattern, "*")
	}
	s.Rules = append(s.Rules, slices.SortedStableFunc(slices.Values(rules), func(a, b Rule) int { return cmp.Compare(rank(a), rank(b)) })...)
}

func (r Rule) blanket() bool { return r.Pattern == "" || r.Pattern == "*" }

func isPattern(name string) bool { return strings.ContainsAny(name, "*?") }

// glob matches a name against a pattern with * and ?, in any letter case.
// Unlike in path.Match, brackets and slashes are ordinary, since units have them.
func glob(pattern, name string) bool {
	p, n := []rune(strings.ToLower(pattern)), []rune(strings.ToLower(name))
	i, j, star, resume := 0, 0, -1, 0
	for j < len(n) {
		switch {
		case i < len(p) && p[i] == '*':
			star, resume, i = i, j, i+1
		case i < len(p) && (p[i] == '?' || p[i] == n[j]):
			i, j = i+1, j+1
		case star >= 0:
			resume++
			i, j = star+1, resume
		default:
			return false
		}
	}
	return strings.Trim(string(p[i:]), "*") == ""
}
