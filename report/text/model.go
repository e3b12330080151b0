package text

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/report/internal/content"
	"github.com/load-response/lrm/surrogate/sobol"
)

// ModelOptions choose what Model prints besides the model's own description.
type ModelOptions struct {
	// Sobol adds sensitivity indices. It may be nil.
	Sobol *sobol.Result
	// Leaderboard adds the scores of the methods that were not chosen. JSON and XLSX always have them.
	Leaderboard bool
}

// Model describes a model: its turbine, inputs, outputs and scores. JSON holds all of it, and a workbook has a
// sheet for each subject. CSV is one table: the leaderboard if that was asked for, and otherwise a row for each
// pair of an output and an input.
func Model(w io.Writer, format Format, m *models.Model, options ModelOptions) error {
	info := m.Info()
	switch {
	case format == Terminal:
		return writeProse(w, modelProse(m, options))
	case format == JSON:
		return output.WriteJSON(w, modelDocument(m, options.Sobol))
	case format == XLSX:
		facts := output.Named("Model", "Subject", "Text")
		for _, fact := range content.ModelFacts(info) {
			facts.Add(fact[0], fact[1])
		}
		sheets := []*output.Table{facts, content.InputTable(m), content.OutputTable(info), content.Leaderboard(info)}
		sheets = append(sheets, sobolTables(info, options.Sobol)...)
		return output.Write(w, format, withRows(sheets...)...)
	case options.Leaderboard:
		return output.Write(w, format, content.Leaderboard(info))
	}
	return output.Write(w, format, pairTable(m, options.Sobol))
}

func modelProse(m *models.Model, options ModelOptions) *output.Prose {
	info := m.Info()
	p := new(output.Prose)
	for _, fact := range content.ModelFacts(info) {
		p.Wrap(fmt.Sprintf("%-12s", fact[0]), fact[1])
	}
	p.Table("", content.InputTable(m))
	if signs := signLegend(info.Inputs); signs != "" {
		p.Paragraph(signs)
	}
	if gaps := gapsOf(m); gaps != nil {
		p.Paragraph("Within these ranges the catalogue has gaps: " + strings.Join(gaps, "; ") + ".")
	}
	p.Table("", content.OutputTable(info))
	scores := content.Leaderboard(info)
	if len(scores.Rows) == 0 {
		p.Paragraph("The model has no scores, since it was not cross-validated. " +
			"`lrm validate` scores it on a catalogue.")
	} else {
		p.Paragraph(content.ScoreLegend)
	}
	if options.Leaderboard {
		p.Table(scores.Name, scores)
	}
	if options.Sobol != nil {
		for _, t := range sobolTables(info, options.Sobol) {
			p.Table(t.Name, t)
		}
		p.Paragraph(content.SobolLegend(info, options.Sobol))
	}
	return p
}

// gapsOf names the holes in each input, and the sets of inputs that have gaps among them.
func gapsOf(m *models.Model) (gaps []string) {
	for _, c := range m.Domain().Covers {
		var names []string
		for _, i := range c.Inputs {
			names = append(names, m.Inputs()[i].Name)
		}
		if len(names) > 1 {
			gaps = append(gaps, "some values of "+strings.Join(names, " with "))
			continue
		}
		for k := 1; k < len(c.Rows); k += 2 {
			gaps = append(gaps, fmt.Sprintf("%s from %s to %s",
				m.Inputs()[c.Inputs[0]].Header(), output.Rounded(c.Rows[k-1]), output.Rounded(c.Rows[k])))
		}
	}
	return gaps
}

// signLegend says what a positive value of each signed input means.
func signLegend(inputs []features.Input) string {
	var sentences []string
	for _, in := range inputs {
		if sign := in.Quantity.Sign(); sign != "" {
			sentences = append(sentences, fmt.Sprintf("%s is positive when %s.", in.Name, sign))
		}
	}
	return strings.Join(sentences, " ")
}

// sobolTables have a row for each output and a column for each input.
func sobolTables(info models.Info, r *sobol.Result) []*output.Table {
	if r == nil {
		return nil
	}
	table := func(name string, indices [][]float64) *output.Table {
		t := output.Named(name, "Output")
		for _, in := range info.Inputs {
			t.Columns = append(t.Columns, output.Column{Header: in.Name, Verb: "%.3f"})
		}
		for o, out := range info.Outputs {
			row := []any{out.Name}
			for _, index := range indices[o] {
				row = append(row, index)
			}
			t.Add(row...)
		}
		return t
	}
	return []*output.Table{table("First-order Sobol indices", r.First), table("Total Sobol indices", r.Total)}
}

// pairTable has a row for each pair of an output and an input.
func pairTable(m *models.Model, sensitivity *sobol.Result) *output.Table {
	t := output.New("output", "output_unit", "kind", "wohler", "method", "nrmse", "r2", "worst", "damage_bias",
		"input", "quantity", "input_unit", "min", "max", "levels", "default", "sobol_first", "sobol_total")
	inputs := content.InputTable(m)
	for o, scores := range content.OutputTable(m.Info()).Rows {
		for i, in := range inputs.Rows {
			row := slices.Concat(scores, in)
			if sensitivity != nil {
				row = append(row, sensitivity.First[o][i], sensitivity.Total[o][i])
			}
			t.Add(row...)
		}
	}
	return t
}

// modelDocument returns the model's own description, with each input's range and sign and the Sobol indices added.
func modelDocument(m *models.Model, sensitivity *sobol.Result) any {
	info := m.Info()
	type input struct {
		features.Input
		Min          *float64 `json:"min,omitempty"`
		Max          *float64 `json:"max,omitempty"`
		PositiveWhen string   `json:"positive_when,omitempty"`
	}
	type indices struct {
		*sobol.Result
		Meaning string `json:"meaning"`
	}
	document := struct {
		models.Info
		Limits string   `json:"limits,omitempty"`
		Inputs []input  `json:"inputs"`
		Gaps   []string `json:"gaps,omitempty"`
		Sobol  *indices `json:"sobol,omitempty"`
	}{Info: info, Limits: info.Limits(), Gaps: gapsOf(m)}
	for i, in := range info.Inputs {
		described := input{Input: in, PositiveWhen: in.Quantity.Sign()}
		if !in.Categorical() {
			low, high := m.Domain().Range(i)
			described.Min, described.Max = &low, &high
		}
		document.Inputs = append(document.Inputs, described)
	}
	if sensitivity != nil {
		document.Sobol = &indices{Result: sensitivity, Meaning: content.SobolLegend(info, sensitivity)}
	}
	return document
}
