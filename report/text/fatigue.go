package text

import (
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/campaign/lifetime"
	"github.com/load-response/lrm/internal/output"
)

// Fatigue prints the DELs and the damage that were counted from time series. The names choose among FatigueTables.
// With nil names, Terminal has the lifetime and the bins, CSV and TSV have the first table that has rows, and the
// other formats have all.
func Fatigue(w io.Writer, format Format, r *lifetime.Result, names []string) error {
	if err := checkTableNames(names, FatigueTables()); err != nil {
		return err
	}
	roses := slices.DeleteFunc(slices.Clone(r.Totals), func(t lifetime.Total) bool { return !t.Rose })
	governing := slices.DeleteFunc(slices.Clone(r.Totals), func(t lifetime.Total) bool { return !t.Governs })
	tables := withRows(
		fatigueTotals("lifetime", governing), fatigueBins(r, governing), fatigueTotals("roses", roses), fatigueRuns(r))

	lifetimeText := format == Terminal && r.Totals != nil
	switch {
	case names != nil:
	case lifetimeText:
		names = []string{"lifetime", "bins"}
	case len(tables) > 0 && (format == CSV || format == TSV):
		names = []string{tables[0].Name}
	default:
		names = FatigueTables()
	}
	tables = slices.DeleteFunc(tables, func(t *output.Table) bool { return !slices.Contains(names, t.Name) })
	if len(tables) == 0 {
		return fmt.Errorf("there is no table %s: lifetime and bins need a Weibull distribution, and roses also a rose",
			strings.Join(names, " or "))
	}
	if lifetimeText {
		const basis = "%g years, %g equivalent cycles. The runs stand for %.1f %% of the time; the rest does no damage."
		if _, err := fmt.Fprintf(w, basis+"\n\n", r.Life.Years, r.Life.Cycles, 100*r.Covered); err != nil {
			return err
		}
	}
	return output.Write(w, format, tables...)
}

// FatigueTables returns the names of the tables that Fatigue can print.
func FatigueTables() []string { return []string{"lifetime", "bins", "roses", "runs"} }

func fatigueTotals(name string, totals []lifetime.Total) *output.Table {
	t := output.Named(name, "Channel", "Unit", "m", "Lifetime DEL")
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
	return t
}

func fatigueBins(r *lifetime.Result, totals []lifetime.Total) *output.Table {
	t := output.Named("bins", "State", "From [m/s]", "To [m/s]", "Runs", "Time")
	t.Columns[1].Verb, t.Columns[2].Verb = "%.2f", "%.2f"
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
	t := output.Named("runs", "Run", "State", "U [m/s]", "Length [s]")
	for _, out := range r.Outputs {
		t.Columns = append(t.Columns, output.Column{Header: out.Header()})
	}
	if r.WeightedBy != "" {
		t.Columns = append(t.Columns, output.Column{Header: "Share of bin"})
	}
	for _, run := range r.Runs {
		row := []any{run.Name, run.State, run.Speed, run.Length}
		for _, result := range run.Results {
			row = append(row, result)
		}
		if r.WeightedBy != "" {
			row = append(row, output.Percent(run.Weight))
		}
		t.Add(row...)
	}
	return t
}
