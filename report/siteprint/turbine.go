package siteprint

import (
	"fmt"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/site"
)

// FailedCheck explains how a turbine can fail a check and be suitable.
const FailedCheck = "A failed check calls for a load calculation. For fatigue, the load indices are that calculation."

// Turbine writes all that is known of one turbine.
func Turbine(p output.Document, t *site.TurbineResult) {
	p.Table("", sensorTable(t))
	if len(t.Sensors) > 0 {
		legend := "DEL: lifetime damage-equivalent load, at the Wöhler exponent m."
		if t.Suitability != nil {
			legend += " Load index: DEL over design DEL; up to 1 is suitable. Life: until the design's damage is reached."
		} else {
			legend += " A design class, as in --set design_class=IB, adds load indices and a verdict."
		}
		if t.Sensors[0].DELInterval != nil {
			legend += " ± and range: 90 % interval from the model's own error."
		}
		p.Paragraph(legend)
	}

	lines := []string{fmt.Sprintf("Mean wind %.2f m/s; between cut-in and cut-out %.1f %% of the time.", t.MeanSpeed, 100*t.Operating)}
	var means []string
	for _, mean := range t.Means {
		means = append(means, strings.TrimSpace(mean.Name+" "+output.Figures(mean.Value)+" "+mean.Unit))
	}
	if len(means) > 0 {
		lines = append(lines, "Means over all time: "+strings.Join(means, ", ")+".")
	}
	if t.GrossEnergy != 0 {
		lines = append(lines, fmt.Sprintf("Gross annual energy %s GWh, free of wake losses and at full availability.", output.Figures(t.GrossEnergy/1000)))
	}
	p.Paragraph(lines...)

	p.Table("", fatigueTable(t))
	p.Table("", supportTable(t.Support))
	checks := output.New("Climate check", "Passed", "Site against design")
	for _, check := range t.Checks {
		checks.Add(check.Name, yesOrNo(check.Passed), check.Detail)
	}
	p.Table("", checks)
	if t.Suitability != nil && t.Suitable && slices.ContainsFunc(t.Checks, func(c site.Check) bool { return !c.Passed }) {
		p.Paragraph(FailedCheck)
	}
	outside := output.New("Outside the training domain", "Share of time", "Share of damage", "at")
	for _, e := range t.Outside {
		if max(e.Time, e.Damage) >= 0.0005 {
			outside.Add(e.Input, output.Percent(e.Time), output.Percent(e.Damage), e.Sensor)
		}
	}
	if p.Table("", outside); len(outside.Rows) == 0 {
		p.Paragraph("Outside the training domain: 0.0 % of the time and of the damage.")
	}
	if r := t.Records; r != nil {
		p.Table(fmt.Sprintf("Record by record: %d records cover %.3g years, %.1f %% of their period", r.Records, r.Years, 100*r.Coverage), recordTable(t))
	}
}

func sensorTable(t *site.TurbineResult) *output.Table {
	table := output.New("Sensor", "m", "DEL", "Unit", "±", "Wakes add", "Design DEL", "Load index", "Range", "Life [years]", "")
	n := len(t.Sensors)
	dels, designs, indices, lives := make([]string, n), make([]string, n), make([]any, n), make([]string, n)
	waked := MostWaked(t).Name != ""
	for i, s := range t.Sensors {
		row := make([]any, len(table.Columns))
		row[0], row[1], row[3], dels[i] = s.Name, s.Wohler, s.Unit, output.Figures(s.DEL)
		if s.DELInterval != nil && s.DEL > 0 {
			row[4] = output.Percent(s.DELInterval.High/s.DEL - 1)
		}
		if waked {
			row[5] = output.Percent(s.WakeIncrease)
		}
		if s.Index != nil {
			designs[i], indices[i], lives[i] = output.Figures(s.DesignDEL), Index(s.LoadIndex), Years(s.Life)
			if s.IndexInterval != nil {
				row[8] = fmt.Sprintf("%.3f-%.3f", s.IndexInterval.Low, s.IndexInterval.High)
			}
			if s.Name == t.Governing {
				row[10] = "< governs"
			} else if s.Exceeded() {
				row[10] = "< above 1"
			}
		}
		table.Add(row...)
	}
	setRight(table, 2, dels)
	setRight(table, 6, designs)
	setRight(table, 7, indices)
	setRight(table, 9, lives)
	return table
}

func fatigueTable(t *site.TurbineResult) *output.Table {
	table := output.New("Section", "Stress range [MPa]", "Miner damage", "Life [years]")
	table.Columns[1].Verb, table.Columns[2].Verb = "%.1f", "%.3g"
	var lives []string
	for _, s := range t.Sensors {
		if f := s.Fatigue; f != nil {
			table.Add(s.Name, f.Stress, f.Damage, nil)
			lives = append(lives, Years(f.Life))
		}
	}
	setRight(table, 3, lives)
	return table
}

func recordTable(t *site.TurbineResult) *output.Table {
	table := output.New("Sensor", "DEL so far", "Lifetime DEL at this pace", "Unit", "Design life consumed")
	table.Columns[4].Verb = "%.3f"
	var soFar, lifetime []string
	for i, s := range t.Records.Sensors {
		var consumed any
		if t.Suitability != nil {
			consumed = output.Percent(s.Consumed)
		}
		table.Add(s.Name, nil, nil, t.Sensors[i].Unit, consumed)
		soFar, lifetime = append(soFar, output.Figures(s.DEL)), append(lifetime, output.Figures(s.LifetimeDEL))
	}
	setRight(table, 1, soFar)
	setRight(table, 2, lifetime)
	return table
}
