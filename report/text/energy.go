package text

import (
	"cmp"
	"io"
	"slices"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/report/internal/content"
	"github.com/load-response/lrm/site"
)

// energyOnly prints the result of a site that has no load model.
func energyOnly(w io.Writer, format Format, r *site.Result) error {
	switch format {
	case Terminal:
		p := new(output.Prose)
		p.Paragraph(cmp.Or(r.Name, "Site") + ": annual energy, without loads")
		p.Paragraph(content.EnergyLine(r.Energy))
		p.Table("", content.EnergyTable(r))
		writeList(p, "Assumptions", slices.Concat(r.Assumptions, content.UnusedLines(r.Unused)))
		return writeProse(w, p)
	case XLSX:
		return output.Write(w, format, withRows(summarySheet(r), turbineSheet(r), unusedSheet(r))...)
	}
	return output.Write(w, format, turbineSheet(r))
}

var energyHeaders = []string{"net_energy [MWh/year]", "wake_loss_share"}

// withEnergy adds the columns of each turbine's net energy to a table whose rows start with the turbine's name.
func withEnergy(table *output.Table, r *site.Result, prefix string) *output.Table {
	if r.Energy == nil {
		return table
	}
	cells := map[any][]any{}
	for _, t := range r.Turbines {
		cells[t.Name] = []any{*t.NetEnergy, *t.WakeLoss}
	}
	for i, row := range table.Rows {
		row = append(row, make([]any, len(table.Columns)-len(row))...)
		table.Rows[i] = append(row, cells[row[0]]...)
	}
	for _, header := range energyHeaders {
		table.Columns = append(table.Columns, output.Column{Header: prefix + header})
	}
	return table
}

func addEnergyTotals(t *output.Table, e *site.FarmEnergy) {
	if e == nil {
		return
	}
	t.Add("wake_model", e.WakeModel)
	t.Add("expansion", e.Expansion)
	t.Add("gross_energy [MWh/year]", e.Gross)
	t.Add("wake_loss_share", e.WakeLoss)
	t.Add("availability", e.Availability)
	t.Add("net_energy [MWh/year]", e.Net)
}
