package content

import (
	"fmt"
	"slices"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/site"
)

// GWh formats an energy that is given in MWh.
func GWh(energy float64) string { return output.Figures(energy/1000) + " GWh" }

// WakeModel names the wake model of a farm's energy.
func WakeModel(e *site.FarmEnergy) string {
	return fmt.Sprintf("%s wakes, expansion %g", Capitalise(e.WakeModel), e.Expansion)
}

// EnergyLine gives the totals of a farm.
func EnergyLine(e *site.FarmEnergy) string {
	line := fmt.Sprintf("Net annual energy %s, of a gross %s. Wakes take %s (%s).",
		GWh(e.Net), GWh(e.Gross), Percent(e.WakeLoss), WakeModel(e))
	if e.Availability < 1 {
		line += fmt.Sprintf(" The availability is %s.", Percent(e.Availability))
	}
	return line
}

var (
	netColumn      = output.Column{Header: "Net [MWh]", Verb: "%.0f"}
	wakeLossColumn = output.Column{Header: "Wake loss", Right: true}
)

func energyCells(t *site.TurbineResult) []any {
	if t.NetEnergy == nil {
		return []any{nil, nil}
	}
	return []any{*t.NetEnergy, Percent(*t.WakeLoss)}
}

// EnergyTable has a row for each turbine of a result with net energy, and one for the farm.
func EnergyTable(r *site.Result) *output.Table {
	table := &output.Table{Columns: []output.Column{
		{Header: "Turbine"},
		{Header: "Type"},
		{Header: "Mean wind [m/s]", Verb: "%.2f"},
		{Header: "Gross [MWh]", Verb: "%.0f"},
		netColumn,
		wakeLossColumn,
	}}
	mixed := slices.ContainsFunc(r.Turbines, func(t site.TurbineResult) bool { return t.Type != r.Turbines[0].Type })
	for i := range r.Turbines {
		t := &r.Turbines[i]
		table.Add(append([]any{t.Name, when(mixed, t.Type), t.MeanSpeed, t.GrossEnergy}, energyCells(t)...)...)
	}
	if e := r.Energy; len(r.Turbines) > 1 {
		table.Add("all", nil, nil, e.Gross, e.Net, Percent(e.WakeLoss))
	}
	return table
}
