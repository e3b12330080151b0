package modelprint

import (
	"io"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/models"
)

// Reading tells how a catalogue was understood, from its reader's notes.
func Reading(info models.Info, notes []string) string {
	var page output.Prose
	for _, note := range notes {
		page.Wrap("", note)
	}
	rows := "Rows count as single seeds, so lifetime loads allow for the seed scatter. If they are aggregated, say so under convention in train.yaml."
	if info.Convention.Aggregated {
		rows = "Rows count as aggregated over seeds, so lifetime loads add nothing for seed scatter."
	}
	page.Wrap("", rows)
	page.Wrap("", "DELs count as "+output.Exact(info.Convention.Frequency)+" Hz equivalent loads.")
	return page.String()
}

// WriteTraining prints the leaderboard, or without cross-validation what was fitted.
// Text ends with the choice for each output.
func WriteTraining(w io.Writer, format output.Format, info models.Info) error {
	leaderboard := Leaderboard(info)
	switch {
	case format != output.Text && len(leaderboard.Rows) > 0:
		return output.Write(w, format, leaderboard)
	case format != output.Text:
		return output.Write(w, format, Outputs(info))
	}
	var page output.Prose
	if len(leaderboard.Rows) > 0 {
		leaderboard.Columns = leaderboard.Columns[:len(leaderboard.Columns)-1]
		for r, row := range leaderboard.Rows {
			leaderboard.Rows[r] = row[:len(leaderboard.Columns)]
		}
		page.Table("Leaderboard", leaderboard)
	}
	page.Table("Model", Outputs(info))
	if len(leaderboard.Rows) > 0 {
		page.Paragraph()
		page.Wrap("", ScoreLegend+" A cheaper method is chosen where it is within noise of the best; tree and mean are baselines.")
	}
	_, err := io.WriteString(w, "\n"+page.String())
	return err
}
