package content

import (
	"fmt"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/site"
)

// FailedCheckNote explains how a turbine can fail a climate check and still have no load index above 1.
const FailedCheckNote = "A failed check calls for a load calculation. " +
	"For fatigue, the load indices are that calculation."

// WriteTurbine writes all the results of one turbine.
func WriteTurbine(d output.Document, t *site.TurbineResult) {
	d.Table("", sensorTable(t))
	if len(t.Sensors) > 0 {
		d.Paragraph(sensorLegend(t))
	}
	d.Paragraph(operationLines(t)...)
	d.Table("", sectionTable(t))
	d.Table("", supportTable(t.Support))
	writeStressTests(d, t)
	writeChecks(d, t)
	writeOutsideDomain(d, t)
	if r := t.Records; r != nil {
		title := fmt.Sprintf("Record by record: %d records cover %.3g years, %.1f %% of their period",
			r.Records, r.Years, 100*r.Coverage)
		d.Table(title, recordTable(t))
	}
}

func sensorLegend(t *site.TurbineResult) string {
	legend := "DEL: lifetime damage-equivalent load, at the Wöhler exponent m."
	if t.Suitability != nil {
		legend += " Load index: DEL over design DEL; up to 1 is suitable. Life: until the design's damage is reached."
	} else {
		legend += " A design class, as in --set design_class=IB, adds load indices and a verdict."
	}
	if t.Sensors[0].DELInterval != nil {
		legend += " ± and range: 90 % interval from the model's own error."
	}
	return legend
}

// operationLines gives the mean wind, the mean outputs and the energy.
func operationLines(t *site.TurbineResult) []string {
	lines := []string{fmt.Sprintf("Mean wind %.2f m/s; between cut-in and cut-out %.1f %% of the time.",
		t.MeanSpeed, 100*t.Operating)}
	var means []string
	for _, mean := range t.Means {
		means = append(means, strings.TrimSpace(mean.Name+" "+output.Figures(mean.Value)+" "+mean.Unit))
	}
	if len(means) > 0 {
		lines = append(lines, "Means over all time: "+strings.Join(means, ", ")+".")
	}
	if t.GrossEnergy != 0 {
		lines = append(lines, fmt.Sprintf("Gross annual energy %s GWh, free of wake losses and at full availability.",
			output.Figures(t.GrossEnergy/1000)))
	}
	if t.NetEnergy != nil {
		lines = append(lines, fmt.Sprintf("Net annual energy %s; wakes take %s.",
			GWh(*t.NetEnergy), Percent(*t.WakeLoss)))
	}
	if m := t.Management; m != nil {
		line := fmt.Sprintf("Sector management stops it for %s of the time, and changes its mode for %s.",
			Percent(m.Stopped), Percent(m.OtherMode))
		if m.EnergyLoss != 0 {
			line += fmt.Sprintf(" That costs %s MWh a year, which the gross energy leaves out.",
				output.Figures(m.EnergyLoss))
		}
		lines = append(lines, line)
	}
	if large := t.LargeFarm; large != nil {
		lines = append(lines, fmt.Sprintf("It meets the turbulence of a large farm in %.0f %% of the directions, "+
			"at a spacing of %.1f D.", 100*large.Share, large.Spacing))
	}
	return lines
}

func writeChecks(d output.Document, t *site.TurbineResult) {
	table := output.New("Climate check", "Passed", "Site against design")
	for _, check := range t.Checks {
		table.Add(check.Name, yesOrNo(check.Passed), check.Detail)
	}
	for _, name := range t.NotAssessed {
		table.Add(name, "-", "not assessed")
	}
	d.Table("", table)
	anyFailed := slices.ContainsFunc(t.Checks, func(c site.Check) bool { return !c.Passed })
	if t.Suitability != nil && t.Suitable && anyFailed {
		d.Paragraph(FailedCheckNote)
	}
}

func writeOutsideDomain(d output.Document, t *site.TurbineResult) {
	table := output.New("Outside the training domain", "Share of time", "Share of damage", "at")
	var examples []string
	for _, e := range t.Outside {
		if max(e.Time, e.Damage) >= MinVisibleShare {
			if example := "For example " + e.Example + "."; !slices.Contains(examples, example) {
				examples = append(examples, example)
			}
			table.Add(e.Input, output.Percent(e.Time), output.Percent(e.Damage), e.Sensor)
		}
	}
	d.Table("", table)
	if len(table.Rows) == 0 {
		d.Paragraph("Outside the training domain: 0.0 % of the time and of the damage.")
	} else {
		d.Paragraph(examples...)
	}
}

func sensorTable(t *site.TurbineResult) *output.Table {
	table := &output.Table{Columns: []output.Column{
		{Header: "Sensor"},
		{Header: "m"},
		{Header: "DEL", Right: true},
		{Header: "Unit"},
		{Header: "±"},
		{Header: "Wakes add"},
		{Header: "Design DEL", Right: true},
		{Header: "Load index", Right: true},
		{Header: "Range"},
		{Header: "Life [years]", Right: true},
		{},
	}}
	waked := MostWaked(t).Name != ""
	for _, s := range t.Sensors {
		var uncertainty, wakes any
		if s.DELInterval != nil && s.DEL > 0 {
			uncertainty = output.Percent(s.DELInterval.High/s.DEL - 1)
		}
		if waked {
			wakes = output.Percent(s.WakeIncrease)
		}
		row := []any{s.Name, s.Wohler, output.Figures(s.DEL), s.Unit, uncertainty, wakes}
		if s.Index != nil {
			row = append(row, indexCells(s, t.Governing)...)
		}
		table.Add(row...)
	}
	return table
}

// indexCells returns the cells of sensorTable that need a design class.
func indexCells(s site.SensorResult, governing string) []any {
	var interval any
	var mark string
	if s.IndexInterval != nil {
		interval = fmt.Sprintf("%.3f-%.3f", s.IndexInterval.Low, s.IndexInterval.High)
	}
	if s.Name == governing {
		mark = "< governs"
	} else if s.Exceeded() {
		mark = "< above 1"
	}
	if s.GravityDriven {
		mark = strings.TrimPrefix(mark+", gravity-driven", ", ")
	}
	return []any{output.Figures(s.DesignDEL), IndexCell(s.LoadIndex), interval, FormatLife(s.Life), mark}
}

func sectionTable(t *site.TurbineResult) *output.Table {
	table := &output.Table{Columns: []output.Column{
		{Header: "Section"},
		{Header: "Stress range [MPa]", Verb: "%.1f"},
		{Header: "Miner damage", Verb: "%.3g"},
		{Header: "Life [years]", Right: true},
	}}
	for _, s := range t.Sensors {
		if f := s.Fatigue; f != nil {
			table.Add(s.Name, f.Stress, f.Damage, FormatLife(f.Life))
		}
	}
	return table
}

func recordTable(t *site.TurbineResult) *output.Table {
	table := &output.Table{Columns: []output.Column{
		{Header: "Sensor"},
		{Header: "DEL so far", Right: true},
		{Header: "Lifetime DEL at this pace", Right: true},
		{Header: "Unit"},
		{Header: "Design life consumed", Verb: "%.3f"},
	}}
	for i, s := range t.Records.Sensors {
		var consumed any
		if t.Suitability != nil {
			consumed = output.Percent(s.Consumed)
		}
		table.Add(s.Name, output.Figures(s.DEL), output.Figures(s.LifetimeDEL), t.Sensors[i].Unit, consumed)
	}
	return table
}
