// Package siteprint prints the assessment of a site: as text for people, and as tables for programs.
package siteprint

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/site"
)

// text prints a result for reading: the verdict, the turbines of a farm, the
// sensors of one turbine, and what it all rests on. That turbine is the one
// named, or else the most loaded.
func text(w io.Writer, r *site.Result, turbine string) error {
	p := new(output.Prose)
	p.Paragraph(cmp.Or(r.Name, "Site") + ": fatigue loads " + Basis(r.Years, r.NEq))
	if v := r.Verdict; v != nil {
		p.Paragraph(v.Summary)
		for _, caveat := range v.Caveats {
			p.Wrap("  ! ", caveat)
		}
	}
	shown := Shown(r, turbine)
	if len(r.Turbines) > 1 {
		p.Table("", Farm(r.Turbines))
		if shown.Name == turbine {
			p.Paragraph("Turbine " + shown.Name)
		} else {
			p.Paragraph(fmt.Sprintf("Turbine %s, the most loaded (--turbine NAME shows another)", shown.Name))
		}
	}
	Turbine(p, shown)
	p.WriteString("\nAssumptions\n")
	for _, assumption := range r.Assumptions {
		p.Wrap("  - ", assumption)
	}
	for _, notice := range Notices(r) {
		p.Paragraph(notice)
	}
	// By now the verdict has scrolled off most screens.
	if v := r.Verdict; v != nil {
		again := v.Summary
		if v.Extrapolated {
			again += " This rests on extrapolation."
		}
		if len(v.Caveats) > 0 {
			again += " Read it with what is marked ! at the top."
		}
		p.Paragraph(again)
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

// Basis words what a lifetime DEL stands for.
func Basis(years, nEq float64) string {
	return fmt.Sprintf("over %g years, as DELs of %s cycles", years, cycles(nEq))
}

func cycles(n float64) string {
	if n < 1e6 {
		return strconv.FormatFloat(n, 'f', -1, 64)
	}
	return strings.NewReplacer("e+0", "e", "e+", "e").Replace(strconv.FormatFloat(n, 'e', -1, 64))
}

// Shown returns the turbine of that name, or else that of the verdict, or else the one that wakes load most.
func Shown(r *site.Result, name string) *site.TurbineResult {
	if i := slices.IndexFunc(r.Turbines, func(t site.TurbineResult) bool { return t.Name == name }); i >= 0 {
		return &r.Turbines[i]
	}
	best := &r.Turbines[0]
	for i := range r.Turbines {
		t := &r.Turbines[i]
		if r.Verdict != nil && t.Name == r.Verdict.Turbine {
			return t
		}
		if MostWaked(t).WakeIncrease > MostWaked(best).WakeIncrease+1e-12 {
			best = t
		}
	}
	return best
}

// MostWaked returns the sensor whose load wakes raise most, or the zero value if they raise none.
func MostWaked(t *site.TurbineResult) (most site.SensorResult) {
	for _, s := range t.Sensors {
		if s.WakeIncrease > most.WakeIncrease+1e-12 {
			most = s
		}
	}
	return most
}

// Farm has a row for each turbine.
func Farm(turbines []site.TurbineResult) *output.Table {
	table := output.New("Turbine", "Type", "Nearest", "Load index", "Sensor", "Least life [years]", "Suitable", "Wakes add up to", "at", "Failed checks", "Depth [m]", "f1 [Hz]", "Clear of 1P, 3P")
	indices, lives := make([]any, len(turbines)), make([]any, len(turbines))
	mixed := slices.ContainsFunc(turbines, func(t site.TurbineResult) bool { return t.Type != turbines[0].Type })
	for i := range turbines {
		t := &turbines[i]
		row := make([]any, len(table.Columns))
		row[0] = t.Name
		if mixed {
			row[1] = t.Type
		}
		if t.Spacing > 0 {
			row[2] = fmt.Sprintf("%.1f D", t.Spacing)
		}
		if t.Suitability != nil {
			indices[i], lives[i] = Index(t.LoadIndex), Years(t.Life)
			row[4], row[6] = t.Governing, yesOrNo(t.Suitable)
		}
		if most := MostWaked(t); most.Name != "" {
			row[7], row[8] = output.Percent(most.WakeIncrease), most.Name
		}
		var failed []string
		for _, check := range t.Checks {
			if !check.Passed {
				failed = append(failed, strings.TrimPrefix(strings.TrimSuffix(check.Name, " distribution"), "effective "))
			}
		}
		row[9] = strings.Join(failed, ", ")
		copy(row[10:], supportCells(t.Support))
		table.Add(row...)
	}
	table.Columns[2].Right = true
	table.Columns[10].Verb, table.Columns[11].Verb = "%.1f", "%.3f"
	setRight(table, 3, indices)
	setRight(table, 5, lives)
	return table
}

func yesOrNo(good bool) any {
	if good {
		return "yes"
	}
	return output.Alert("NO")
}

// setRight fills a column with numbers that are already text, aligned to the right.
func setRight[Cell any](t *output.Table, column int, cells []Cell) {
	t.Columns[column].Right = true
	for i, cell := range cells {
		t.Rows[i][column] = cell
	}
}

// Index returns the cell of a load index, which is an alert above 1.
func Index(index float64) any {
	if (&site.Index{LoadIndex: index}).Exceeded() {
		return output.Alert(site.FormatIndex(index))
	}
	return site.FormatIndex(index)
}

// Years prints a life. Beyond a thousand years the number means nothing.
func Years(life float64) string {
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
