package content

import (
	"fmt"
	"math"
	"slices"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/compare"
)

// ComparisonHeading says what is compared.
func ComparisonHeading(r *compare.Result) string {
	return "Change from A to B in fatigue loads " + LifetimeBasis(r.Years, r.NEq)
}

// Steps returns the steps of a sweep, or else the comparison as one step.
func Steps(r *compare.Result) []compare.Step {
	if r.Swept == "" {
		return []compare.Step{{Sensors: r.Sensors}}
	}
	return r.Steps
}

// ComparisonSummary names the smallest and the largest change in one sentence.
func ComparisonSummary(r *compare.Result) string {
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
	return fmt.Sprintf("The change in load runs from %s (%s) to %s (%s).",
		output.Signed(least), low, output.Signed(most), high)
}

// WriteChanges writes the table of a comparison with its legend.
func WriteChanges(d output.Document, r *compare.Result) {
	legend := "Load: B / A - 1. Damage: the same for the m-th powers of the loads."
	if r.Swept == "" {
		d.Table("", changeTable(r.Sensors))
	} else {
		legend = "Each figure is the change in load, B / A - 1."
		const stepsPerTable = 8 // as many as fit the width of a terminal
		for steps := range slices.Chunk(r.Steps, stepsPerTable) {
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
		t.Add(c.Name, c.Wohler, output.Figures(c.A), output.Figures(c.B), c.Unit,
			output.Signed(c.Load), output.Signed(c.Damage), c.TurbineA, c.TurbineB)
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

// StepValue returns a step's value as a float64 if it is a number, and else as text.
func StepValue(step compare.Step) any {
	if v, err := table.ParseNumber(step.Value); err == nil && !math.IsNaN(v) {
		return v
	}
	return step.Value
}
