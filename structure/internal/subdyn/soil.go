package subdyn

import (
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/load-response/lrm/internal/safefile"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/internal/table"
)

// Soil is the content of a soil file. Terms that it lacks are zero.
type Soil struct{ Stiffness, Mass [6][6]float64 }

var (
	axes      = []string{"x", "y", "z", "tx", "ty", "tz"}
	soilLabel = regexp.MustCompile(`(?i)^([km])(t?[xyz])(t?[xyz])$`)
	// looseLabel finds a label where SubDyn would not, as in "Kxx=5e8".
	looseLabel = regexp.MustCompile(`(?i)(^|[^a-z])[km](t?[xyz]){2}($|[^a-z])`)
)

// ReadSoil reads a file of lines such as "5.04e8 Kxx" or "Kxx 5.04e8", in any order, as SubDyn does. SubDyn passes
// over what it does not know in silence. The warnings name what that may have cost.
func ReadSoil(path string) (soil *Soil, warnings []string, err error) {
	data, err := safefile.Read(path, safefile.MB)
	if err != nil {
		return nil, nil, err
	}
	return parseSoil(path, data)
}

// A soilTerm is one line of a soil file.
type soilTerm struct {
	line
	label  string
	matrix *[6][6]float64
	i, j   int
	value  float64
}

func parseSoil(path string, data []byte) (*Soil, []string, error) {
	t, err := split(path, data)
	if err != nil {
		return nil, nil, err
	}
	soil := &Soil{}
	var below []soilTerm
	var skipped []string
	seen := map[*float64]bool{}
	for _, l := range t.lines {
		term, ok := soil.readTerm(t, l)
		switch {
		case !ok && mayHoldTerm(l):
			skipped = append(skipped, strconv.Itoa(l.number))
		case !ok: // a title
		case term.i > term.j:
			below = append(below, term)
		case seen[&term.matrix[term.i][term.j]] && term.matrix[term.i][term.j] != term.value:
			t.failf(l, "%s contradicts an earlier line: keep one of the two", term.label)
		default:
			term.matrix[term.i][term.j], term.matrix[term.j][term.i] = term.value, term.value
			seen[&term.matrix[term.i][term.j]] = true
		}
	}
	if t.err != nil {
		return nil, nil, t.err
	}
	if *soil == (Soil{}) {
		return nil, nil, fmt.Errorf("%s: holds no soil stiffness: it needs lines with a value and a label "+
			"from Kxx to Ktztz, such as \"5.04e8 Kxx\"", path)
	}
	return soil, soilWarnings(path, below, skipped), nil
}

// readTerm reads a line whose first or second word is a label.
func (s *Soil) readTerm(t *text, l line) (term soilTerm, ok bool) {
	l.fields = withoutPercentComment(l.fields)
	at := slices.IndexFunc(l.fields[:min(len(l.fields), 2)], func(f string) bool {
		return soilLabel.MatchString(strings.Trim(f, `"'`))
	})
	if l.decimalComma || at == 0 && labelBeforeComma.MatchString(l.raw) {
		t.failf(l, "has decimal commas, which SubDyn reads as separators: write points")
	}
	if at < 0 {
		return term, false
	}
	term = soilTerm{line: l, label: strings.Trim(l.fields[at], `"'`), matrix: &s.Stiffness}
	match := soilLabel.FindStringSubmatch(strings.ToLower(term.label))
	if match[1] == "m" {
		term.matrix = &s.Mass
	}
	term.i, term.j = slices.Index(axes, match[2]), slices.Index(axes, match[3])
	if len(l.fields) > 1 && strings.EqualFold(strings.Trim(l.fields[1-at], `"'`), "default") {
		return term, true
	}
	// A title may start with labels, as in "Kxx, Kyy and Kzz of the pile".
	if !slices.ContainsFunc(l.fields, startsLikeNumber) && len(l.fields) > 2 {
		return term, false
	}
	term.value = t.number(l, 1-at, "value of "+term.label)
	return term, true
}

// labelBeforeComma matches a line such as "Kxx 5,04e8".
var labelBeforeComma = regexp.MustCompile(`^\s*\S+\s+[-+]?\d+,\d`)

// withoutPercentComment drops a comment that starts with %, which a soil file may have.
func withoutPercentComment(fields []string) []string {
	for i, f := range fields {
		if before, _, found := strings.Cut(f, "%"); found {
			return slices.DeleteFunc(append(fields[:i:i], before), func(f string) bool { return f == "" })
		}
	}
	return fields
}

func startsLikeNumber(field string) bool {
	digits := strings.TrimLeft(field, "+-.")
	return digits != "" && digits[0] >= '0' && digits[0] <= '9'
}

// mayHoldTerm reports whether a line without a term looks like one with a mistake.
func mayHoldTerm(l line) bool {
	fields := withoutPercentComment(l.fields)
	text := strings.Join(fields, " ")
	return slices.ContainsFunc(fields[:min(len(fields), 2)], isNumber) ||
		looseLabel.MatchString(text) && strings.ContainsAny(text, "0123456789")
}

// soilWarnings names the skipped lines, and the terms below the diagonal that differ from those above it.
func soilWarnings(path string, below []soilTerm, skipped []string) (warnings []string) {
	var lost []string
	for _, term := range below {
		if used := term.matrix[term.j][term.i]; used != term.value {
			lost = append(lost, fmt.Sprintf("%s on line %d (%s%s%s is %g)",
				term.label, term.number, term.label[:1], axes[term.j], axes[term.i], used))
		}
	}
	if lost != nil {
		warnings = append(warnings, fmt.Sprintf("%s: SubDyn ignores terms below the diagonal, and so does lrm: %s. "+
			"To use one, give it the label in brackets", path, suggest.List(lost)))
	}
	if skipped != nil {
		warnings = append(warnings, fmt.Sprintf("%s: SubDyn ignores a line unless its first two words are a value "+
			"and a label from Kxx to Ktztz or from Mxx to Mtztz, and so does lrm: line %s",
			path, suggest.List(skipped)))
	}
	return warnings
}

// WriteSoil writes a soil file, with a comment on the flags that it needs to take effect.
func WriteSoil(w io.Writer, soil Soil, held [6]bool) {
	fmt.Fprintln(w, "! Mudline stiffness and mass in SI units, written by lrm; t is a rotation.")
	fmt.Fprintf(w, "! It acts only on motions flagged 0, so give its joint the flags %s\n", flagColumns(held))
	for k, m := range [2][6][6]float64{soil.Stiffness, soil.Mass} {
		for j := range 6 {
			for i := range j + 1 {
				fmt.Fprintf(w, "%-24s %c%s%s\n", formatNumber(m[i][j]), "KM"[k], axes[i], axes[j])
			}
		}
	}
}

func formatNumber(v float64) string {
	if v == 0 {
		return "0" // not -0
	}
	return table.FormatNumber(v)
}

func flagColumns(held [6]bool) string {
	flags := slices.Repeat([]string{"0"}, 6)
	for i, isHeld := range held {
		if isHeld {
			flags[i] = "1"
		}
	}
	return strings.Join(flags, " ")
}
