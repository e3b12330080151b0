package modelprint

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/surrogate/sobol"
)

// A Description is what `lrm inspect` prints.
type Description struct {
	Model *models.Model
	// Sobol may be nil.
	Sobol *sobol.Result
	// Leaderboard adds the scores of the methods that were not chosen. JSON always has them.
	Leaderboard bool
}

// Write prints the description. JSON holds all of it, and a workbook has a
// sheet for each subject. CSV is one table: the leaderboard if that was asked
// for, and else a row for each output and input.
func (d Description) Write(w io.Writer, format output.Format) error {
	info := d.Model.Info()
	switch {
	case format == output.Text:
		_, err := io.WriteString(w, d.text(info))
		return err
	case format == output.JSON:
		return output.WriteJSON(w, d.document(info))
	case format == output.XLSX:
		facts := output.Named("Model", "Subject", "Text")
		for _, fact := range Facts(info) {
			facts.Add(fact[0], fact[1])
		}
		sheets := slices.Concat([]*output.Table{facts, Inputs(d.Model), Outputs(info), Leaderboard(info)}, indexTables(info, d.Sobol))
		return output.Write(w, format, slices.DeleteFunc(sheets, func(t *output.Table) bool { return len(t.Rows) == 0 })...)
	case d.Leaderboard:
		return output.Write(w, format, Leaderboard(info))
	}
	return output.Write(w, format, d.pairs(info))
}

func (d Description) text(info models.Info) string {
	p := new(output.Prose)
	for _, fact := range Facts(info) {
		p.Wrap(fmt.Sprintf("%-12s", fact[0]), fact[1])
	}
	p.Table("", Inputs(d.Model))
	p.Table("", Outputs(info))
	scores := Leaderboard(info)
	if len(scores.Rows) == 0 {
		p.Paragraph("The model has no scores, since it was not cross-validated. `lrm validate` scores it on a catalogue.")
	} else {
		p.Paragraph(ScoreLegend)
	}
	if d.Leaderboard {
		p.Table(scores.Name, scores)
	}
	if d.Sobol != nil {
		for _, t := range indexTables(info, d.Sobol) {
			p.Table(t.Name, t)
		}
		p.Paragraph(Meaning(info, d.Sobol))
	}
	return p.String()
}

// indexTables have a row for each output and a column for each input.
func indexTables(info models.Info, r *sobol.Result) (tables []*output.Table) {
	if r == nil {
		return nil
	}
	for k, indices := range [][][]float64{r.First, r.Total} {
		t := output.Named([]string{"First-order Sobol indices", "Total Sobol indices"}[k], "Output")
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
		tables = append(tables, t)
	}
	return tables
}

// Meaning says how to read Sobol indices.
func Meaning(info models.Info, r *sobol.Result) string {
	text := "A first-order index is the share of an output's variance that an input explains alone; a total index adds its interactions. " +
		"The inputs vary evenly over the training domain, not as at any site"
	if r.Speed != 0 {
		speed := info.Inputs[features.SpeedIndex(info.Inputs)]
		text += strings.TrimRight(fmt.Sprintf(", with %s held at %g %s", speed.Name, r.Speed, speed.Unit), " ")
	}
	text += ". "
	var numbers, categories []string
	for _, in := range info.Inputs {
		if dependent := slices.Contains(r.Dependent, in.Name); dependent && in.Categorical() {
			categories = append(categories, in.Name)
		} else if dependent {
			numbers = append(numbers, in.Name)
		}
	}
	if len(numbers) > 0 {
		text += "The trained range of " + strings.Join(numbers, ", ") + " depends on the wind speed: the index of such an input is that of its place " +
			"within the range at each speed, and the speed's index includes what these inputs do by moving along with it. "
	}
	if len(categories) > 0 {
		text += "Not all levels of " + strings.Join(categories, ", ") + " were trained together: what they share counts for the earlier one. "
	}
	return text + fmt.Sprintf("The standard error of an index is %.3f or less.", max(r.Error, 0.001))
}

// pairs has a row for each output and input.
func (d Description) pairs(info models.Info) *output.Table {
	t := output.New("output", "output_unit", "kind", "wohler", "method", "nrmse", "r2", "worst", "damage_bias",
		"input", "quantity", "input_unit", "min", "max", "levels", "default", "sobol_first", "sobol_total")
	inputs := Inputs(d.Model)
	for o, scores := range Outputs(info).Rows {
		for i, in := range inputs.Rows {
			row := slices.Concat(scores, in)
			if d.Sobol != nil {
				row = append(row, d.Sobol.First[o][i], d.Sobol.Total[o][i])
			}
			t.Add(row...)
		}
	}
	return t
}

// document is the model's own description, with each input's range and the indices added.
func (d Description) document(info models.Info) any {
	type input struct {
		features.Input
		Min *float64 `json:"min,omitempty"`
		Max *float64 `json:"max,omitempty"`
	}
	type indices struct {
		*sobol.Result
		Meaning string `json:"meaning"`
	}
	document := struct {
		models.Info
		Inputs []input  `json:"inputs"`
		Sobol  *indices `json:"sobol,omitempty"`
	}{Info: info}
	for i, in := range info.Inputs {
		described := input{Input: in}
		if low, high := d.Model.Domain().Range(i); !in.Categorical() {
			described.Min, described.Max = &low, &high
		}
		document.Inputs = append(document.Inputs, described)
	}
	if d.Sobol != nil {
		document.Sobol = &indices{d.Sobol, Meaning(info, d.Sobol)}
	}
	return document
}
