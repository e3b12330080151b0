package text

import (
	"io"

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
	p.Wrap("", "DELs count as "+output.Exact(info.Convention.Frequency)+" Hz equivalent loads.")
	return writeProse(w, p)
}

// Training prints the leaderboard, or without cross-validation what was fitted.
// Text ends with the choice for each output.
func Training(w io.Writer, format Format, info models.Info) error {
	leaderboard := content.Leaderboard(info)
	switch {
	case format != output.Text && len(leaderboard.Rows) > 0:
		return output.Write(w, format, leaderboard)
	case format != output.Text:
		return output.Write(w, format, content.OutputTable(info))
	}
	var page output.Prose
	if len(leaderboard.Rows) > 0 {
		leaderboard.Columns = leaderboard.Columns[:len(leaderboard.Columns)-1]
		for r, row := range leaderboard.Rows {
			leaderboard.Rows[r] = row[:len(leaderboard.Columns)]
		}
		page.Table("Leaderboard", leaderboard)
	}
	page.Table("Model", content.OutputTable(info))
	if len(leaderboard.Rows) > 0 {
		page.Paragraph()
		page.Wrap("", content.ScoreLegend+" A cheaper method is chosen where it is within noise of the best; tree and mean are baselines.")
	}
	_, err := io.WriteString(w, "\n"+page.String())
	return err
}
