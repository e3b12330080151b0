package ingest

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/load-response/lrm/campaign/internal/screen"
	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/numeric"
	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/internal/suggest"
)

// A finding is something wrong with one row. The larger its excess, the worse it is.
type finding struct {
	row    int
	excess float64
	text   string
}

// check looks whether the runs got what their inputs ask for, and whether they behaved.
func (c *Catalogue) check(ctx context.Context, spec *Spec) error {
	c.compareConditions(spec)
	c.findOverspeed(spec)
	c.findParked()
	c.findStopped(spec)
	err := c.compareRuns(ctx)
	c.checked = slices.Clone(c.Rows)
	return err
}

// report adds each finding to its row's remarks, and warns of the worst. The headline has a %s for the runs.
func (c *Catalogue) report(findings []finding, topic, headline, hint string) {
	if findings == nil {
		return
	}
	slices.SortStableFunc(findings, func(a, b finding) int { return cmp.Compare(b.excess, a.excess) })
	const detailed = 3
	var named []string
	for i, f := range findings {
		row := &c.Rows[f.row]
		row.remarks = append(row.remarks, topic+": "+f.text)
		named = append(named, row.Name)
		if i < detailed {
			named[i] += " (" + f.text + ")"
		}
	}
	runs := fmt.Sprintf("%d of %d runs", len(findings), len(c.Rows))
	c.warnf("%s: %s. %s", fmt.Sprintf(headline, runs), suggest.List(named), hint)
}

// compareRuns names the runs that lie far from their neighbours, and the inputs that change nothing.
func (c *Catalogue) compareRuns(ctx context.Context) error {
	// A stopped turbine is named already, and would make its neighbours look wrong.
	var kept []int
	for i, row := range c.Rows {
		if !row.stopped {
			kept = append(kept, i)
		}
	}
	inputs := make([]screen.Input, len(c.Inputs))
	for k := range inputs {
		inputs[k] = c.screenInput(k, kept)
	}
	var outputs []screen.Output
	for o, out := range c.Outputs {
		column := screen.Output{Output: features.Output{Name: out.Header(), Kind: features.Mean}}
		if out.Statistic == DEL {
			column.Kind, column.Wohler = features.DEL, out.Wohler
		}
		for _, i := range kept {
			column.Values = append(column.Values, c.Rows[i].Results[o])
		}
		outputs = append(outputs, column)
	}
	result, err := screen.Runs(ctx, inputs, outputs)
	if err != nil {
		return err
	}
	var findings []finding
	for _, o := range result.Outliers {
		out := c.Outputs[o.Output]
		text := fmt.Sprintf("%s is %s %s, not about %s",
			out.Name, output.Figures(outputs[o.Output].Values[o.Run]), out.Unit, output.Figures(o.Expected))
		findings = append(findings, finding{row: kept[o.Run], excess: o.Deviations, text: text})
	}
	c.report(findings, "far from its neighbours", "a result lies far from its neighbours' in %s",
		"They are kept. Look at their time series: the cause may be a fault, or a real resonance")

	const hint = "A model would learn that it does not matter: check that it reaches the solver, " +
		"and that no other setting overrules it"
	for k, in := range c.Inputs {
		switch {
		case c.changesNothing(k):
			c.warnf("%s changes nothing: runs that differ only in it give the same results. %s", in.Name, hint)
		case slices.Contains(result.NoEffect, k):
			c.warnf("%s changes nothing measurable: it has no effect on any output that shows above the scatter "+
				"of these %d runs. %s", in.Name, len(kept), hint)
		}
	}
	return nil
}

func (c *Catalogue) screenInput(k int, rows []int) screen.Input {
	in := screen.Input{Input: c.Inputs[k]}
	category := slices.ContainsFunc(c.Rows, func(row Row) bool {
		_, isNumber := row.Values[k].(float64)
		return !isNumber
	})
	if !category {
		in.Quantity = features.Guess(in.Name, in.Unit)
	}
	for _, i := range rows {
		row := c.Rows[i]
		value, _ := row.Values[k].(float64)
		if category {
			level := fmt.Sprint(row.Values[k])
			if !slices.Contains(in.Levels, level) {
				in.Levels = append(in.Levels, level)
			}
			value = float64(slices.Index(in.Levels, level))
		}
		in.Values = append(in.Values, value)
	}
	return in
}

// changesNothing reports whether every run has a twin with another value of an input, and the same results.
func (c *Catalogue) changesNothing(input int) bool {
	first := map[string]any{}
	twins := map[string]bool{}
	for _, row := range c.Rows {
		key := fmt.Sprint(row.Values[:input], row.Values[input+1:], row.Results)
		if value, seen := first[key]; !seen {
			first[key] = row.Values[input]
		} else if value != row.Values[input] {
			twins[key] = true
		}
	}
	return len(twins) == len(first)
}

// Checks returns a table of what each run realised, and of what was found wrong with it. It is empty unless the
// option Check was set, and where there is nothing to tell.
func (c *Catalogue) Checks() (header []string, rows [][]any) {
	columns := []struct {
		header string
		value  func(r realised) float64
	}{
		{"Realised U [m/s]", func(r realised) float64 { return r.speed }},
		{"Realised TI [%]", func(r realised) float64 { return 100 * r.sigma / r.speed }},
		{"Realised inflow angle [deg]", func(r realised) float64 { return r.inflowAngle }},
		{"Realised yaw error [deg]", func(r realised) float64 { return r.yaw }},
		{"Realised Hs [m]", func(r realised) float64 { return r.waveHeight }},
		{"Zero-crossing period [s]", func(r realised) float64 { return r.wavePeriod }},
		{"Max rotor speed [rpm]", func(r realised) float64 { return r.maxRPM }},
		{"Mean power [MW]", func(r realised) float64 { return r.power }},
	}
	header = []string{"Run"}
	for _, row := range c.checked {
		rows = append(rows, []any{row.Name})
	}
	for _, column := range columns {
		known := func(row Row) bool { return numeric.Finite(column.value(row.realised)) }
		if !slices.ContainsFunc(c.checked, known) {
			continue
		}
		header = append(header, column.header)
		for i, row := range c.checked {
			var cell any
			if known(row) {
				cell = math.Round(1e4*column.value(row.realised)) / 1e4
			}
			rows[i] = append(rows[i], cell)
		}
	}
	if len(header) == 1 && !slices.ContainsFunc(c.checked, func(row Row) bool { return row.remarks != nil }) {
		return nil, nil
	}
	for i, row := range c.checked {
		rows[i] = append(rows[i], strings.Join(row.remarks, "; "))
	}
	return append(header, "Remarks"), rows
}
