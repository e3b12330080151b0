// Package siteprint prints the assessment of a site: as text for people, and as tables for programs.
package siteprint

import (
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/site"
)

const lineWidth = 100

// A page collects text, so that only the one write at the end can fail.
type page struct {
	strings.Builder
	*site.Result
}

// Text prints a result for reading: the verdict, the turbines of a farm, the
// sensors of one turbine, and what it all rests on. That turbine is the one
// named, or else the most loaded.
func Text(w io.Writer, r *site.Result, turbine string) error {
	p := &page{Result: r}
	p.wrap("", fmt.Sprintf("%s: fatigue loads over %g years, as DELs of %s cycles", cmp.Or(r.Name, "Site"), r.Years, cycles(r.NEq)))
	if v := r.Verdict; v != nil {
		p.WriteString("\n")
		p.wrap("", v.Summary)
		for _, caveat := range v.Caveats {
			p.wrap("  ! ", caveat)
		}
	}
	shown := mostLoaded(r)
	if i := slices.IndexFunc(r.Turbines, func(t site.TurbineResult) bool { return t.Name == turbine }); i >= 0 {
		shown = &r.Turbines[i]
	}
	if len(r.Turbines) > 1 {
		p.table("", farmTable(r))
		p.WriteString("\n")
		if shown.Name == turbine {
			p.wrap("", "Turbine "+shown.Name)
		} else {
			p.wrap("", fmt.Sprintf("Turbine %s, the most loaded (--turbine NAME shows another)", shown.Name))
		}
	}
	p.turbine(shown)
	p.WriteString("\nAssumptions\n")
	for _, assumption := range r.Assumptions {
		p.wrap("  - ", assumption)
	}
	for _, notice := range Notices(r) {
		p.WriteString("\n")
		p.wrap("", notice)
	}
	_, err := io.WriteString(w, p.String())
	return err
}

// Notices returns what the models say of their own limits.
func Notices(r *site.Result) (notices []string) {
	for _, m := range r.Models {
		if m.Notice != "" {
			notices = append(notices, fmt.Sprintf("Model %s: %s", m.Name, strings.Join(strings.Fields(m.Notice), " ")))
		}
	}
	return notices
}

func cycles(n float64) string {
	if n < 1e6 {
		return strconv.FormatFloat(n, 'f', -1, 64)
	}
	return strings.NewReplacer("e+0", "e", "e+", "e").Replace(strconv.FormatFloat(n, 'e', -1, 64))
}

// wrap writes a paragraph after a prefix, with its further lines indented alike.
func (p *page) wrap(prefix, text string) {
	line := prefix
	for i, word := range strings.Fields(strings.ReplaceAll(output.Printable(text), " %", "\x00%")) {
		if i > 0 && utf8.RuneCountInString(line+word) >= lineWidth {
			p.WriteString(strings.ReplaceAll(line, "\x00", " ") + "\n")
			line = strings.Repeat(" ", len(prefix))
		} else if i > 0 {
			line += " "
		}
		line += word
	}
	p.WriteString(strings.ReplaceAll(line, "\x00", " ") + "\n")
}

func (p *page) table(title string, t *output.Table) {
	if len(t.Rows) == 0 {
		return
	}
	if p.WriteString("\n"); title != "" {
		p.wrap("", title)
	}
	// Writing to a strings.Builder cannot fail.
	_ = output.Write(p, output.Text, withoutEmptyColumns(t, 1))
}

// withoutEmptyColumns drops the columns that hold nothing, but for the first few.
func withoutEmptyColumns(t *output.Table, keep int) *output.Table {
	for c := len(t.Columns) - 1; c >= keep; c-- {
		if slices.ContainsFunc(t.Rows, func(row []any) bool { return c < len(row) && row[c] != nil && row[c] != "" }) {
			continue
		}
		t.Columns = slices.Delete(t.Columns, c, c+1)
		for i, row := range t.Rows {
			if c < len(row) {
				t.Rows[i] = slices.Delete(row, c, c+1)
			}
		}
	}
	return t
}

// mostLoaded returns the turbine of the verdict, or without one the turbine that wakes load most.
func mostLoaded(r *site.Result) *site.TurbineResult {
	best := &r.Turbines[0]
	for i := range r.Turbines {
		t := &r.Turbines[i]
		if r.Verdict != nil && t.Name == r.Verdict.Turbine {
			return t
		}
		if mostWaked(t).WakeIncrease > mostWaked(best).WakeIncrease+1e-12 {
			best = t
		}
	}
	return best
}

func mostWaked(t *site.TurbineResult) (most site.SensorResult) {
	for _, s := range t.Sensors {
		if s.WakeIncrease > most.WakeIncrease+1e-12 {
			most = s
		}
	}
	return most
}

func farmTable(r *site.Result) *output.Table {
	table := output.New("Turbine", "Type", "Nearest", "Load index", "Sensor", "Life [years]", "Suitable", "Wakes add up to", "at", "Failed checks")
	var indices, lives []string
	for i := range r.Turbines {
		t := &r.Turbines[i]
		row := make([]any, len(table.Columns))
		row[0] = t.Name
		if slices.ContainsFunc(r.Turbines, func(other site.TurbineResult) bool { return other.Type != t.Type }) {
			row[1] = t.Type
		}
		if t.Spacing > 0 {
			row[2] = fmt.Sprintf("%5.1f D", t.Spacing)
		}
		indices, lives = append(indices, ""), append(lives, "")
		if t.Suitability != nil {
			indices[i], lives[i] = site.FormatIndex(t.LoadIndex), years(t.Life)
			row[4], row[6] = t.Governing, yesOrNo(t.Suitable)
		}
		if most := mostWaked(t); most.Name != "" {
			row[7], row[8] = output.Percent(most.WakeIncrease), most.Name
		}
		var failed []string
		for _, check := range t.Checks {
			if !check.Passed {
				failed = append(failed, strings.TrimPrefix(strings.TrimSuffix(check.Name, " distribution"), "effective "))
			}
		}
		row[9] = strings.Join(failed, ", ")
		table.Add(row...)
	}
	setRight(table, 3, indices)
	setRight(table, 5, lives)
	return table
}

func yesOrNo(good bool) string {
	if good {
		return "yes"
	}
	return "NO"
}

// setRight fills a column with numbers that are already text, aligned to the right.
func setRight(t *output.Table, column int, cells []string) {
	width := len(t.Columns[column].Header)
	for _, cell := range cells {
		width = max(width, len(cell))
	}
	t.Columns[column].Header = fmt.Sprintf("%*s", width, t.Columns[column].Header)
	for i, cell := range cells {
		if cell != "" {
			t.Rows[i][column] = fmt.Sprintf("%*s", width, cell)
		}
	}
}

// years prints a life. Beyond a thousand years the number means nothing.
func years(life float64) string {
	switch {
	case life > 1000:
		return ">1000"
	case life >= 100:
		return fmt.Sprintf("%.0f", life)
	case life < 0.1:
		return "<0.1"
	}
	return fmt.Sprintf("%.1f", life)
}

// load prints four significant digits, trailing zeros included.
func load(v float64) string {
	size := math.Abs(v)
	if size != 0 && (size < 1e-3 || size >= 1e7) {
		return strconv.FormatFloat(v, 'e', 3, 64)
	}
	return strconv.FormatFloat(v, 'f', max(3-int(math.Floor(math.Log10(cmp.Or(size, 1)))), 0), 64)
}
