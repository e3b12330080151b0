package content

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/surrogate/sobol"
)

// ModelFacts describes a model as pairs of a subject and a text. It leaves out what the model does not state.
func ModelFacts(info models.Info) (facts [][2]string) {
	add := func(subject string, parts ...string) {
		parts = slices.DeleteFunc(parts, func(part string) bool { return part == "" })
		if len(parts) > 0 {
			facts = append(facts, [2]string{subject, strings.Join(parts, ", ")})
		}
	}
	add("Model", info.Name)
	add("Notice", oneLine(info.Limits()))

	t := info.Turbine
	add("Turbine", t.Name, ifSet("%g MW", t.RatedPower), ifSet("rotor %g m", t.Diameter),
		ifSet("hub height %g m", t.HubHeight))
	add("Operation", ifSet("cut-in %g m/s", t.CutIn), ifSet("rated %g m/s", t.RatedSpeed),
		ifSet("cut-out %g m/s", t.CutOut), ifSet("from %g rpm", t.MinRPM), ifSet("up to %g rpm", t.MaxRPM),
		ifSet("thrust coefficient %s", formatCondition(t.CT)))
	add("Support", ifSet("first frequency %g Hz", t.NaturalFrequency), ifSet("water depth %g m", t.WaterDepth))

	d := info.Design
	design := []string{ifSet("class %s", d.Class), ifSet("%g years", d.Years), when(d.Offshore, "offshore")}
	for _, name := range slices.Sorted(maps.Keys(d.Conditions)) {
		design = append(design, name+" "+formatCondition(d.Conditions[name]))
	}
	add("Design", design...)

	c := info.Convention
	rows := "each row is a single seed"
	if c.Aggregated {
		rows = "each row is the m-th power mean over seeds"
	}
	add("Convention", ifSet("DELs at %g Hz", c.Frequency), rows,
		when(c.Distribution, "summed over the turbulence distribution"), when(c.Wakes, "wakes included"),
		ifSet("%s turbulence", c.Turbulence))

	p := info.Provenance
	add("Training", ifSet("%d rows", p.Rows), ifSet("where %s", p.Filter), ifSet("method %s", p.Method),
		ifSet("%d folds", p.Folds), when(p.Method != "", fmt.Sprint("seed ", p.Seed)), ifSet("by %s", p.Program))
	for _, source := range p.Sources {
		add("Source", source.Name, ifSet("SHA-256 %s", source.SHA256))
	}
	for _, paragraph := range PriorAndRealised(info) {
		add("Also used", paragraph)
	}
	return facts
}

// ifSet formats a value, or returns "" for a zero value, which means unknown.
func ifSet[T comparable](format string, v T) string {
	var zero T
	return when(v != zero, fmt.Sprintf(format, v))
}

func when(condition bool, text string) string {
	if !condition {
		return ""
	}
	return text
}

func formatCondition(c models.Condition) string {
	if len(c.Value) == 0 {
		return c.Level
	}
	low, high := slices.Min(c.Value), slices.Max(c.Value)
	if low == high {
		return output.Rounded(low)
	}
	return output.Rounded(low) + " to " + output.Rounded(high) + " by wind speed"
}

// InputTable has a row for each input, with its trained range.
func InputTable(m *models.Model) *output.Table {
	t := output.Named("Inputs", "Input", "Quantity", "Unit", "From", "To", "Levels", "Default")
	for i, in := range m.Inputs() {
		row := []any{in.Name, string(in.Quantity), in.Unit, nil, nil, strings.Join(in.Levels, ", "), formatDefault(in)}
		if !in.Categorical() {
			row[3], row[4] = m.Domain().Range(i)
		}
		t.Add(row...)
	}
	return t
}

func formatDefault(in features.Input) string {
	switch {
	case in.DefaultCurve != nil:
		return formatCondition(models.Condition{Value: in.DefaultCurve.Value})
	case in.Default == nil:
		return ""
	case in.Categorical():
		return in.Levels[min(max(int(*in.Default), 0), len(in.Levels)-1)]
	}
	return output.Rounded(*in.Default)
}

// ScoreColumns head the cells of ScoreCells.
var ScoreColumns = []output.Column{
	{Header: "NRMSE", Verb: "%.2f"},
	{Header: "R²", Verb: "%.4f"},
	{Header: "Worst"},
	{Header: "Damage bias", Verb: "%+.1f"},
}

// ScoreCells returns a score as table cells.
func ScoreCells(s models.Score) []any {
	return []any{output.Percent(s.NRMSE), s.R2, output.Percent(s.Worst), output.Percent(s.DamageBias)}
}

// OutputTable has a row for each output, with its method and that method's scores.
func OutputTable(info models.Info) *output.Table {
	t := output.Named("Outputs", "Output", "Unit", "Kind", "m", "Method")
	t.Columns = append(t.Columns, ScoreColumns...)
	for o, out := range info.Outputs {
		row := []any{out.Name, out.Unit, cmp.Or(string(out.Kind), "undeclared"), nil}
		if out.Kind == features.DEL {
			row = []any{out.Name, out.Unit, "DEL", out.Wohler}
		}
		if o < len(info.Fits) {
			fit := info.Fits[o]
			row = append(row, fit.Method)
			if score, ok := fit.Score(fit.Method); ok {
				row = append(row, ScoreCells(score)...)
			}
		}
		// Callers append to the rows, so each has a cell for every column.
		row = append(row, make([]any, len(t.Columns)-len(row))...)
		t.Add(row...)
	}
	return t
}

// Leaderboard has a row for each output and each method that was cross-validated on it.
func Leaderboard(info models.Info) *output.Table {
	t := output.Named("Leaderboard", "Output", "Method")
	t.Columns = slices.Concat(t.Columns, ScoreColumns, []output.Column{{Header: "Chosen"}, {Header: "Detail"}})
	for o, fit := range info.Fits {
		for _, score := range fit.Scores {
			chosen := score.Method == fit.Method
			row := append([]any{info.Outputs[o].Name, score.Method}, ScoreCells(score)...)
			t.Add(append(row, chosen, when(chosen, fit.Detail))...)
		}
	}
	return t
}

// ScoreLegend explains the columns of scores.
const ScoreLegend = "Scores are cross-validated. NRMSE is the root mean square error and Worst is the largest error, " +
	"both as a share of the mean value and with the seed scatter included. " +
	"Damage bias is predicted damage / simulated damage - 1, so a negative bias is unsafe."

// SobolLegend explains how to read the Sobol indices of a model.
func SobolLegend(info models.Info, r *sobol.Result) string {
	text := "A first-order index is the share of an output's variance that an input explains alone; " +
		"a total index adds its interactions. The inputs vary evenly over the training domain, not as at any site"
	if r.Speed != 0 {
		speed := info.Inputs[features.SpeedIndex(info.Inputs)]
		text += strings.TrimRight(fmt.Sprintf(", with %s held at %g %s", speed.Name, r.Speed, speed.Unit), " ")
	}
	text += ". "
	var numbers, categories []string
	for _, in := range info.Inputs {
		switch {
		case !slices.Contains(r.Dependent, in.Name):
		case in.Categorical():
			categories = append(categories, in.Name)
		default:
			numbers = append(numbers, in.Name)
		}
	}
	if len(numbers) > 0 {
		text += "The trained range of " + strings.Join(numbers, ", ") + " depends on the wind speed. " +
			"The index of such an input measures its position within the range at each speed, " +
			"and the index of the speed includes the effect of that range moving. "
	}
	if len(categories) > 0 {
		text += "Not all levels of " + strings.Join(categories, ", ") + " were trained together, " +
			"so their shared effect is assigned to the input that comes first. "
	}
	if r.InGaps >= 0.01 {
		text += fmt.Sprintf("%.0f %% of the points lie in gaps among the training rows, where the model is a guess. ",
			100*r.InGaps)
	}
	const lastDigit = 0.001 // the indices are printed with three decimals
	return text + fmt.Sprintf("The standard error of an index is %.3f or less.", max(r.Error, lastDigit))
}
