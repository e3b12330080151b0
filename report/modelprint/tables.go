// Package modelprint describes a model: as text for people, and as tables for programs.
package modelprint

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/models"
)

// Facts lists what a model says of itself, as pairs of a subject and a text.
func Facts(info models.Info) (facts [][2]string) {
	add := func(subject string, parts ...string) {
		if parts = slices.DeleteFunc(parts, func(part string) bool { return part == "" }); len(parts) > 0 {
			facts = append(facts, [2]string{subject, strings.Join(parts, ", ")})
		}
	}
	t, d, c, p := info.Turbine, info.Design, info.Convention, info.Provenance
	add("Model", info.Name)
	add("Notice", strings.Join(strings.Fields(info.Notice), " "))
	add("Turbine", t.Name, given("%g MW", t.RatedPower), given("rotor %g m", t.Diameter), given("hub height %g m", t.HubHeight))
	add("Operation", given("cut-in %g m/s", t.CutIn), given("rated %g m/s", t.RatedSpeed), given("cut-out %g m/s", t.CutOut),
		given("from %g rpm", t.MinRPM), given("up to %g rpm", t.MaxRPM), given("thrust coefficient %s", condition(t.CT)))
	add("Support", given("first frequency %g Hz", t.NaturalFrequency), given("water depth %g m", t.WaterDepth))
	design := []string{given("class %s", d.Class), given("%g years", d.Years), when(d.Offshore, "offshore")}
	for _, name := range slices.Sorted(maps.Keys(d.Conditions)) {
		design = append(design, name+" "+condition(d.Conditions[name]))
	}
	add("Design", design...)
	add("Convention", given("DELs at %g Hz", c.Frequency), cmp.Or(when(c.Aggregated, "each row is the m-th power mean over seeds"), "each row is a single seed"),
		when(c.Distribution, "summed over the turbulence distribution"), when(c.Wakes, "wakes included"))
	add("Training", given("%d rows", p.Rows), given("where %s", p.Filter), given("method %s", p.Method), given("%d folds", p.Folds),
		when(p.Method != "", fmt.Sprint("seed ", p.Seed)), given("by %s", p.Program))
	for _, source := range p.Sources {
		add("Source", source.Name, given("SHA-256 %s", source.SHA256))
	}
	return facts
}

// given formats a value, unless it is zero and so unknown.
func given[T comparable](format string, v T) string {
	var zero T
	return when(v != zero, fmt.Sprintf(format, v))
}

func when(condition bool, text string) string {
	if !condition {
		return ""
	}
	return text
}

func condition(c models.Condition) string {
	if len(c.Value) == 0 {
		return c.Level
	}
	low, high := slices.Min(c.Value), slices.Max(c.Value)
	if low == high {
		return output.Rounded(low)
	}
	return output.Rounded(low) + " to " + output.Rounded(high) + " by wind speed"
}

// Inputs has a row for each input, with its trained range.
func Inputs(m *models.Model) *output.Table {
	t := output.Named("Inputs", "Input", "Quantity", "Unit", "From", "To", "Levels", "Default")
	for i, in := range m.Inputs() {
		row := []any{in.Name, string(in.Quantity), in.Unit, nil, nil, strings.Join(in.Levels, ", "), defaultOf(in)}
		if !in.Categorical() {
			row[3], row[4] = m.Domain().Range(i)
		}
		t.Add(row...)
	}
	return t
}

func defaultOf(in features.Input) string {
	switch {
	case in.DefaultCurve != nil:
		return condition(models.Condition{Value: in.DefaultCurve.Value})
	case in.Default == nil:
		return ""
	case in.Categorical():
		return in.Levels[min(max(int(*in.Default), 0), len(in.Levels)-1)]
	}
	return output.Rounded(*in.Default)
}

var scoreColumns = []output.Column{{Header: "NRMSE", Verb: "%.2f"}, {Header: "R²", Verb: "%.4f"}, {Header: "Worst"}, {Header: "Damage bias", Verb: "%+.1f"}}

func scoreCells(s models.Score) []any {
	return []any{output.Percent(s.NRMSE), s.R2, output.Percent(s.Worst), output.Percent(s.DamageBias)}
}

// Outputs has a row for each output, with its method and that method's scores.
func Outputs(info models.Info) *output.Table {
	t := output.Named("Outputs", "Output", "Unit", "Kind", "m", "Method")
	t.Columns = append(t.Columns, scoreColumns...)
	for o, out := range info.Outputs {
		row := make([]any, len(t.Columns))
		row[0], row[1], row[2] = out.Name, out.Unit, cmp.Or(string(out.Kind), "undeclared")
		if out.Kind == features.DEL {
			row[2], row[3] = "DEL", out.Wohler
		}
		if o < len(info.Fits) {
			fit := info.Fits[o]
			row[4] = fit.Method
			if score, ok := fit.Score(fit.Method); ok {
				copy(row[5:], scoreCells(score))
			}
		}
		t.Add(row...)
	}
	return t
}

// Leaderboard has a row for each output and each method that was cross-validated on it.
func Leaderboard(info models.Info) *output.Table {
	t := output.Named("Leaderboard", "Output", "Method")
	t.Columns = slices.Concat(t.Columns, scoreColumns, []output.Column{{Header: "Chosen"}, {Header: "Detail"}})
	for o, fit := range info.Fits {
		for _, score := range fit.Scores {
			chosen := score.Method == fit.Method
			t.Add(slices.Concat([]any{info.Outputs[o].Name, score.Method}, scoreCells(score), []any{chosen, when(chosen, fit.Detail)})...)
		}
	}
	return t
}

// ScoreLegend explains the columns of scores.
const ScoreLegend = "Scores are cross-validated. NRMSE and Worst are the root mean square and the largest error over the mean value, " +
	"seed scatter included. Damage bias is predicted over simulated damage, less one: negative is unsafe."
