// Package compareprint prints a comparison: as text for people, and as tables for programs.
package compareprint

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/report/siteprint"
	"github.com/load-response/lrm/site"
	"github.com/load-response/lrm/site/compare"
)

// Write prints a comparison in any format. CSV has a row for each step and sensor.
func Write(w io.Writer, format output.Format, r *compare.Result) error {
	switch format {
	case output.Text:
		p := new(output.Prose)
		p.Paragraph(Heading(r), "A: "+r.A, "B: "+r.B)
		p.Paragraph(Summary(r))
		Changes(p, r)
		for _, notice := range Notices(r) {
			p.Paragraph(notice)
		}
		_, err := io.WriteString(w, p.String())
		return err
	case output.JSON:
		return output.WriteJSON(w, r)
	case output.XLSX:
		about := output.Named("Summary", "item", "text")
		for i, texts := range [][]string{{Heading(r)}, {r.A}, {r.B}, Notices(r), r.Warnings, r.Assumptions} {
			for _, text := range texts {
				about.Add([]string{"comparison", "a", "b", "notice", "warning", "assumption"}[i], text)
			}
		}
		return output.Write(w, format, about, rows(r))
	}
	return output.Write(w, format, rows(r))
}

// Heading says what is compared.
func Heading(r *compare.Result) string {
	return "Change from A to B in fatigue loads " + siteprint.Basis(r.Years, r.NEq)
}

// Notices returns what the models say of their own limits.
func Notices(r *compare.Result) []string { return siteprint.Notices(&site.Result{Models: r.Models}) }

// Steps returns the steps of a sweep, or else the comparison as one step.
func Steps(r *compare.Result) []compare.Step {
	if r.Swept == "" {
		return []compare.Step{{Sensors: r.Sensors}}
	}
	return r.Steps
}

// Summary names the extremes of the change in a sentence.
func Summary(r *compare.Result) string {
	least, most := math.Inf(1), math.Inf(-1)
	var low, high string
	for _, step := range Steps(r) {
		for _, c := range step.Sensors {
			place := c.Name
			if r.Swept != "" {
				place += fmt.Sprintf(" at %s=%s", r.Swept, step.Value)
			}
			if c.Load < least {
				least, low = c.Load, place
			}
			if c.Load > most {
				most, high = c.Load, place
			}
		}
	}
	if output.Signed(least) == output.Signed(most) {
		return "Every load changes by " + output.Signed(most) + "."
	}
	return fmt.Sprintf("The change in load runs from %s (%s) to %s (%s).", output.Signed(least), low, output.Signed(most), high)
}

// Changes writes the table of a comparison with its legend.
func Changes(d output.Document, r *compare.Result) {
	legend := "Load: B over A, less one. Damage: the same for the m-th powers of the loads."
	if r.Swept == "" {
		d.Table("", changeTable(r.Sensors))
	} else {
		legend = "Each figure is the load of B over that of A, less one."
		// Eight steps fit the width of a terminal.
		for steps := range slices.Chunk(r.Steps, 8) {
			d.Table("Change in load by "+r.Swept, sweepTable(steps))
		}
	}
	if c := Steps(r)[0].Sensors[0]; c.TurbineA != "" || c.TurbineB != "" {
		legend += " In a farm, a sensor's load is its highest on any turbine, unless --turbine names one."
	}
	d.Paragraph(legend)
}

func changeTable(changes []compare.Change) *output.Table {
	t := output.New("Sensor", "m", "DEL in A", "DEL in B", "Unit", "Load", "Damage", "Turbine in A", "Turbine in B")
	for _, c := range []int{2, 3, 5, 6} {
		t.Columns[c].Right = true
	}
	for _, c := range changes {
		t.Add(c.Name, c.Wohler, output.Figures(c.A), output.Figures(c.B), c.Unit, output.Signed(c.Load), output.Signed(c.Damage), c.TurbineA, c.TurbineB)
	}
	return t
}

// sweepTable has a row for each sensor, and a column for each step.
func sweepTable(steps []compare.Step) *output.Table {
	t := output.New("Sensor")
	for _, c := range steps[0].Sensors {
		t.Add(c.Name)
	}
	for _, step := range steps {
		t.Columns = append(t.Columns, output.Column{Header: step.Value, Right: true})
		for i, c := range step.Sensors {
			t.Rows[i] = append(t.Rows[i], output.Signed(c.Load))
		}
	}
	return t
}

func rows(r *compare.Result) *output.Table {
	t := output.Named("Changes", "sensor", "unit", "wohler", "del_a", "del_b", "load_change", "damage_change", r.Swept, "turbine_a", "turbine_b")
	for _, step := range Steps(r) {
		for _, c := range step.Sensors {
			t.Add(c.Name, c.Unit, c.Wohler, c.A, c.B, c.Load, c.Damage, Value(step), c.TurbineA, c.TurbineB)
		}
	}
	return t.WithoutEmptyColumns(7)
}

// Value returns a step's value as a float64 if it is a number, and else as text.
func Value(step compare.Step) any {
	if v, err := table.ParseNumber(step.Value); err == nil && !math.IsNaN(v) {
		return v
	}
	return step.Value
}
