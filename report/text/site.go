package text

import (
	"cmp"
	"fmt"
	"io"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/report/internal/content"
	"github.com/load-response/lrm/site"
)

// Site prints the assessment of a site. JSON holds all of it, a workbook has a sheet for each subject, and CSV has
// a row for each turbine and sensor. Terminal shows the sensors of the named turbine, or of the most loaded one if
// the name is empty.
func Site(w io.Writer, format Format, r *site.Result, turbine string) error {
	if r.EnergyOnly() && format != JSON {
		return energyOnly(w, format, r)
	}
	switch format {
	case Terminal:
		return writeProse(w, siteProse(r, turbine))
	case JSON:
		return output.WriteJSON(w, r)
	case XLSX:
		sheets := withRows(summarySheet(r), turbineSheet(r), sensorSheet(r), meanSheet(r), checkSheet(r),
			supportSheet(r), outsideSheet(r), stressSheet(r), originSheet(r), unusedSheet(r), stopSheet(r))
		return output.Write(w, format, sheets...)
	}
	return output.Write(w, format, withEnergy(sensorSheet(r), r, "turbine_"))
}

// Notices returns what the models of a result say about their own limits. CSV and TSV have no place for these
// lines, so the caller should show them beside the table.
func Notices(models []site.ModelInfo) []string { return content.Notices(models) }

// siteProse gives the verdict, the turbines of a farm, the sensors of one turbine and the assumptions.
func siteProse(r *site.Result, turbine string) *output.Prose {
	p := new(output.Prose)
	p.Paragraph(cmp.Or(r.Name, "Site") + ": fatigue loads " + content.LifetimeBasis(r.Years, r.NEq))
	if v := r.Verdict; v != nil {
		p.Paragraph(v.Summary)
		for _, caveat := range v.Caveats {
			p.Wrap("  ! ", caveat)
		}
		p.Paragraph(content.ComponentLine(v))
	}
	shown := content.SelectTurbine(r, turbine)
	if len(r.Turbines)+len(r.Neighbours) > 1 {
		p.Table("", content.FarmTable(r.Turbines, r.Neighbours))
	}
	if r.Energy != nil {
		p.Paragraph(content.EnergyLine(r.Energy))
	}
	if r.Proposal != nil {
		content.WriteProposal(p, r.Proposal)
		for _, line := range content.ProposalYAML(r.Proposal) {
			p.WriteString(output.Printable(line) + "\n")
		}
	}
	if len(r.Turbines) > 1 {
		if shown.Name == turbine {
			p.Paragraph("Turbine " + shown.Name)
		} else {
			p.Paragraph(fmt.Sprintf("Turbine %s, the most loaded (--turbine NAME shows another)", shown.Name))
		}
	}
	content.WriteTurbine(p, shown)
	writeList(p, "Origins of the values", append(content.OriginLines(shown), content.UnusedLines(r.Unused)...))
	if shown.Coverage != nil {
		writeList(p, "Coverage of the measurements", content.CoverageLines(shown.Coverage))
	}
	writeList(p, "Assumptions", r.Assumptions)
	for _, notice := range Notices(r.Models) {
		p.Paragraph(notice)
	}
	// The verdict is repeated, because by now it has scrolled off most screens.
	if v := r.Verdict; v != nil {
		again := v.Summary
		if v.Extrapolated {
			again += " This rests on extrapolation."
		}
		if len(v.Caveats) > 0 {
			again += " See the caveats marked ! at the top."
		}
		p.Paragraph(again)
	}
	return p
}

func writeList(p *output.Prose, title string, items []string) {
	p.WriteString("\n" + title + "\n")
	for _, item := range items {
		p.Wrap("  - ", item)
	}
}
