package text

import (
	"fmt"
	"io"
	"slices"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/models"
	"github.com/load-response/lrm/report/internal/content"
)

// CatalogueNotes prints how a catalogue was understood: the notes of its reader, and the convention of its DELs.
func CatalogueNotes(w io.Writer, info models.Info, notes []string) error {
	p := new(output.Prose)
	for _, note := range notes {
		p.Wrap("", note)
	}
	if info.Convention.Aggregated {
		p.Wrap("", "Rows count as aggregated over seeds, so lifetime loads add nothing for seed scatter.")
	} else {
		p.Wrap("", "Rows count as single seeds, so lifetime loads allow for the seed scatter. "+
			"If they are aggregated, say so under convention in train.yaml.")
	}
	isDEL := func(out features.Output) bool { return out.Kind != features.Mean && out.DamageOver == 0 }
	if f := info.Convention.Frequency; slices.ContainsFunc(info.Outputs, isDEL) {
		const tenMinutes = 600
		p.Wrap("", fmt.Sprintf("DELs count as ranges, not amplitudes, at %.6g Hz: N_eq = %.6g in ten minutes.",
			f, f*tenMinutes))
	}
	return writeProse(w, p)
}

// Training prints the scores of a model that was just trained. Terminal has one row for each output, and with
// leaderboard also the scores of every method that was tried. The other formats always have the leaderboard, or
// one row for each output if the model was not cross-validated.
func Training(w io.Writer, format Format, info models.Info, leaderboard bool) error {
	scores := content.Leaderboard(info)
	crossValidated := len(scores.Rows) > 0
	switch {
	case format != Terminal && crossValidated:
		return output.Write(w, format, scores)
	case format != Terminal:
		return output.Write(w, format, content.OutputTable(info))
	}

	p := new(output.Prose)
	if leaderboard && crossValidated {
		p.Table(scores.Name, scores)
		p.Paragraph(content.ScoreLegend +
			" A faster method is chosen where its error is within noise of the best; tree and mean are baselines.")
	}
	p.Paragraph(trainingHeadline(info))
	p.Table("", chosenMethods(info))
	if crossValidated {
		p.Paragraph("Error: NRMSE, including the seed scatter. A negative damage bias is unsafe.")
	}
	for _, sentence := range content.PriorAndRealised(info) {
		p.Paragraph(sentence)
	}
	_, err := io.WriteString(w, "\n"+p.String())
	return err
}

// trainingHeadline gives the range of the outputs' errors.
func trainingHeadline(info models.Info) string {
	trained := fmt.Sprintf("Trained %s on %s",
		content.Count(len(info.Outputs), "output"), content.Count(info.Provenance.Rows, "row"))
	var errors []float64
	var names []string
	for o, fit := range info.Fits {
		if score, ok := fit.Score(fit.Method); ok {
			errors = append(errors, score.NRMSE)
			names = append(names, info.Outputs[o].Name)
		}
	}
	if len(errors) == 0 {
		return trained + ", without cross-validation, so the error is not known."
	}
	least, most := slices.Min(errors), slices.Max(errors)
	if content.Percent(least) == content.Percent(most) {
		return fmt.Sprintf("%s. The error on held-out rows is %s.", trained, content.Percent(most))
	}
	return fmt.Sprintf("%s. The error on held-out rows is %s to %s (%s).",
		trained, content.Percent(least), content.Percent(most), names[slices.Index(errors, most)])
}

// chosenMethods has a row for each output.
func chosenMethods(info models.Info) *output.Table {
	t := &output.Table{Columns: []output.Column{
		{Header: "Output"},
		{Header: "Method"},
		{Header: "Error"},
		{Header: "Damage bias", Verb: "%+.1f"},
	}}
	for o, fit := range info.Fits {
		row := []any{info.Outputs[o].Name, fit.Method}
		if score, ok := fit.Score(fit.Method); ok {
			row = append(row, output.Percent(score.NRMSE), output.Percent(score.DamageBias))
		}
		t.Add(row...)
	}
	return t
}
