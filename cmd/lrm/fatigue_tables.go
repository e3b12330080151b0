package main

import (
	"math"
	"slices"

	"github.com/load-response/lrm/campaign/lifetime"
	"github.com/load-response/lrm/internal/output"
)

// fatigueTables returns the result as tables named lifetime, bins, roses and runs, less those that it has nothing for.
func fatigueTables(r *lifetime.Result) []*output.Table {
	roses := slices.DeleteFunc(slices.Clone(r.Totals), func(t lifetime.Total) bool { return !t.Rose })
	governing := slices.DeleteFunc(slices.Clone(r.Totals), func(t lifetime.Total) bool { return !t.Governs })
	tables := []*output.Table{fatigueTotals("lifetime", governing), fatigueBins(r, governing), fatigueTotals("roses", roses), fatigueRuns(r)}
	return slices.DeleteFunc(tables, func(t *output.Table) bool { return len(t.Rows) == 0 })
}

func fatigueTotals(name string, totals []lifetime.Total) *output.Table {
	t := output.New("Channel", "Unit", "m", "Lifetime DEL")
	withDamage := slices.ContainsFunc(totals, func(t lifetime.Total) bool { return !math.IsNaN(t.Damage) })
	if withDamage {
		t.Columns = append(t.Columns, output.Column{Header: "Damage"}, output.Column{Header: "Time to failure [years]"})
	}
	for _, total := range totals {
		row := []any{total.Name, total.Unit, total.Wohler, total.DEL}
		if math.IsInf(total.Years, 1) {
			row = append(row, total.Damage, nil)
		} else if withDamage {
			row = append(row, total.Damage, total.Years)
		}
		t.Add(row...)
	}
	t.Name = name
	return t
}

func fatigueBins(r *lifetime.Result, totals []lifetime.Total) *output.Table {
	t := output.New("State", "From [m/s]", "To [m/s]", "Runs", "Time")
	t.Name, t.Columns[1].Verb, t.Columns[2].Verb = "bins", "%.2f", "%.2f"
	for i, total := range totals {
		name := total.Name
		if slices.ContainsFunc(totals[:i], func(other lifetime.Total) bool { return other.Name == name }) {
			name += " m=" + output.Exact(total.Wohler)
		}
		t.Columns = append(t.Columns, output.Column{Header: name + " damage"})
	}
	for b, bin := range r.Bins {
		row := []any{bin.State, bin.From, bin.To, len(bin.Runs), output.Percent(bin.Share)}
		for _, total := range totals {
			row = append(row, output.Percent(total.Shares[b]))
		}
		t.Add(row...)
	}
	return t
}

func fatigueRuns(r *lifetime.Result) *output.Table {
	t := output.New("Run", "State", "U [m/s]", "Length [s]")
	t.Name = "runs"
	for _, out := range r.Outputs {
		t.Columns = append(t.Columns, output.Column{Header: out.Header()})
	}
	for _, run := range r.Runs {
		row := []any{run.Name, run.State, run.Speed, run.Length}
		for _, result := range run.Results {
			row = append(row, result)
		}
		t.Add(row...)
	}
	return t
}
