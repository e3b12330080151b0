package text

import (
	"io"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/report/internal/content"
	"github.com/load-response/lrm/site/compare"
)

// Comparison prints the change in loads between two cases. CSV has a row for each sensor and each step of a sweep.
func Comparison(w io.Writer, format Format, r *compare.Result) error {
	switch format {
	case Terminal:
		p := new(output.Prose)
		p.Paragraph(content.ComparisonHeading(r), "A: "+r.A, "B: "+r.B)
		p.Paragraph(content.ComparisonSummary(r))
		content.WriteChanges(p, r)
		for _, notice := range Notices(r.Models) {
			p.Paragraph(notice)
		}
		return writeProse(w, p)
	case JSON:
		return output.WriteJSON(w, r)
	case XLSX:
		summary := output.Named("Summary", "item", "text")
		summary.Add("comparison", content.ComparisonHeading(r))
		summary.Add("a", r.A)
		summary.Add("b", r.B)
		addLines(summary, "notice", Notices(r.Models)...)
		addLines(summary, "warning", r.Warnings...)
		addLines(summary, "assumption", r.Assumptions...)
		return output.Write(w, format, summary, changeSheet(r))
	}
	return output.Write(w, format, changeSheet(r))
}

func changeSheet(r *compare.Result) *output.Table {
	always := []string{"sensor", "unit", "wohler", "del_a", "del_b", "load_change", "damage_change"}
	t := output.Named("Changes", append(always, r.Swept, "turbine_a", "turbine_b")...)
	for _, step := range content.Steps(r) {
		for _, c := range step.Sensors {
			t.Add(c.Name, c.Unit, c.Wohler, c.A, c.B, c.Load, c.Damage, content.StepValue(step), c.TurbineA, c.TurbineB)
		}
	}
	return t.WithoutEmptyColumns(len(always))
}
