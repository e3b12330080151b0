// Package report writes self-contained HTML pages: for a site, a comparison and a training run.
//
// Package report/text prints the same results for a terminal and as tables.
package report

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/internal/units"
	"github.com/load-response/lrm/report/internal/content"
	"github.com/load-response/lrm/report/internal/page"
	"github.com/load-response/lrm/site"
)

// These limits keep the page of a large farm small enough to send by mail. The tables and the JSON have no limits.
const (
	maxDetailed    = 12
	maxOpenRows    = 100
	maxMatrixCells = 50_000
)

// Site writes the page of an assessment. It shows the named turbine in detail, or the most loaded one if the name
// is empty.
func Site(w io.Writer, r *site.Result, turbine string) error {
	if r.EnergyOnly() {
		return energyPage(w, r)
	}
	var models []string
	for _, m := range r.Models {
		models = append(models, m.Name)
	}
	p := page.New(cmp.Or(r.Name, "Site assessment"),
		fmt.Sprintf("Fatigue loads %s · %s · model %s", content.LifetimeBasis(r.Years, r.NEq),
			content.Count(len(r.Turbines), "turbine"), strings.Join(models, ", ")))
	ranked := rank(r)
	shown := content.SelectTurbine(r, turbine)
	writeVerdict(p, r, &ranked[0])
	p.Notes(content.Notices(r.Models)...)

	heading := "Loads and their causes"
	if len(ranked)+len(r.Neighbours) > 1 {
		p.Section("Farm", "The farm")
		p.Charts(layoutMap(r.Turbines, r.Neighbours, ranked[0].Name), sensorBars(ranked))
		heading = "Turbine " + shown.Name
		if shown.Name == ranked[0].Name {
			heading += ", the most loaded"
		}
	} else if shown.Suitability != nil {
		p.Charts(sensorBars(ranked))
	}
	energySection(p, r)
	if r.Proposal != nil {
		writeProposal(p, r.Proposal)
	}
	p.Section("Loads", heading)
	describeTurbine(p, shown)
	if len(shown.Sensors) > 1 {
		p.Fold("Damage by wind speed and direction for every sensor", false, func() {
			for _, s := range shown.Sensors {
				p.Charts(damageCharts(shown, s)...)
			}
		})
	}

	supportSection(p, r.Turbines)
	writeOrigins(p, r, shown)

	p.Section("Assumptions", "Warnings and assumptions")
	p.List("Warnings", r.Warnings)
	if len(r.Warnings) == 0 {
		p.Paragraph("There are no warnings.")
	}
	p.List("Assumptions", r.Assumptions)
	if len(ranked) > 1 {
		p.Section("All turbines", "All turbines, the most loaded first")
		allTurbines(p, ranked, r.Neighbours, shown.Name)
	}
	return p.Write(w)
}

// rank sorts the turbines, the most loaded first.
func rank(r *site.Result) []site.TurbineResult {
	ranked := slices.Clone(r.Turbines)
	slices.SortStableFunc(ranked, func(a, b site.TurbineResult) int { return content.CompareLoading(&b, &a) })
	return ranked
}

func writeProposal(p *page.Page, proposal *site.Proposal) {
	p.Section("Stops", "Proposed sector management")
	content.WriteProposal(p, proposal)
	table := output.New("Turbines", "Stop in wind from [°]", "at [m/s]")
	for _, stop := range proposal.Stops {
		table.Add(strings.Join(stop.Turbines, ", "),
			fmt.Sprintf("%g to %g", stop.Directions[0], stop.Directions[1]),
			fmt.Sprintf("%g to %g", stop.Speeds[0], stop.Speeds[1]))
	}
	p.Table("", table)
}

func writeOrigins(p *page.Page, r *site.Result, shown *site.TurbineResult) {
	heading := "Where the values come from"
	if len(r.Turbines) > 1 {
		heading += ", for turbine " + shown.Name
	}
	p.Section("Origins", heading)
	p.Table("", content.OriginTable(shown))
	p.Table("", content.UnusedTable(r.Unused))
	if shown.Coverage != nil {
		p.List("Coverage of the measurements", content.CoverageLines(shown.Coverage))
		p.Fold("The records by speed, sector and month", false, func() {
			for _, table := range content.CoverageTables(shown.Coverage) {
				p.Table("", table)
			}
		})
	}
}

// writeVerdict writes the banner and the key figures.
func writeVerdict(p *page.Page, r *site.Result, worst *site.TurbineResult) {
	v := r.Verdict
	if v == nil {
		why := "There is no design class to compare the loads with. " +
			"Add one, such as design_class: IB, to get load indices and a verdict."
		if len(worst.Sensors) == 0 {
			why = "The model has no damage-equivalent loads to assess."
		}
		p.Banner(page.Neutral, "No verdict", why, r.Warnings)
		return
	}
	headline, text, _ := strings.Cut(v.Summary, ": ")
	if v.Suitable && v.Status != site.Unproven && len(v.Caveats) > 0 {
		headline += ", with " + content.Count(len(v.Caveats), "caveat")
	}
	p.Banner(toneOf(v), headline, content.Capitalise(text), v.Caveats)
	writeComponents(p, r)
	writeKeyFigures(p, r)
}

func toneOf(v *site.Verdict) page.Tone {
	switch {
	case !v.Suitable:
		return page.Bad
	case v.Status == site.Unproven || len(v.Caveats) > 0:
		return page.Caution
	}
	return page.Good
}

func writeComponents(p *page.Page, r *site.Result) {
	var tiles []page.Tile
	for _, c := range r.Verdict.Components {
		label := content.Capitalise(string(c.Component)) + ": load index"
		if content.SkipsGoverning(r.Verdict) {
			label = content.Capitalise(string(c.Component)) + ": site-driven index"
		}
		tile := page.Tile{Label: label, Value: site.FormatIndex(c.LoadIndex), Note: c.Sensor}
		if len(r.Turbines) > 1 {
			tile.Note += " of " + c.Turbine
		}
		tiles = append(tiles, tile)
	}
	p.Tiles(tiles...)
}

func writeKeyFigures(p *page.Page, r *site.Result) {
	v := r.Verdict
	index := page.Tile{Label: "Highest load index", Value: site.FormatIndex(v.LoadIndex), Note: "up to 1 is suitable"}
	life := site.MaxLife
	governing := sensorNamed(content.SelectTurbine(r, v.Turbine), v.Sensor)
	if interval := governing.IndexInterval; interval != nil {
		index.Note = fmt.Sprintf("90 %% interval %.3f to %.3f", interval.Low, interval.High)
	}
	var failed, notAssessed []string
	for _, t := range r.Turbines {
		if t.Suitability != nil {
			life = min(life, t.Life)
		}
		notAssessed = append(notAssessed, t.NotAssessed...)
		for _, check := range t.Checks {
			if !check.Passed && !slices.Contains(failed, check.Name) {
				failed = append(failed, check.Name)
			}
		}
	}
	checks := page.Tile{Label: "Climate checks", Value: "all passed"}
	if n := len(slices.Compact(slices.Sorted(slices.Values(notAssessed)))); n > 0 {
		checks.Value, checks.Note = "none failed", fmt.Sprint(n, " not assessed")
	}
	if len(failed) > 0 {
		checks.Value = fmt.Sprint(len(failed), " failed")
		checks.Note = strings.TrimSuffix(strings.Join(failed, ", ")+"; "+checks.Note, "; ")
	}
	sensor := page.Tile{Label: "Governing sensor", Value: v.Sensor, Note: "at turbine " + v.Turbine}
	if governing.GravityDriven {
		sensor.Note += ", driven by gravity"
	}
	p.Tiles(index, sensor,
		page.Tile{
			Label: "Shortest implied life",
			Value: content.FormatLife(life) + " years",
			Note:  fmt.Sprintf("%g years are required", r.Years),
		},
		checks)
	if v.Suitable && len(failed) > 0 {
		p.Notes(content.FailedCheckNote)
	}
}

func allTurbines(p *page.Page, ranked []site.TurbineResult, neighbours []site.Neighbour, shown string) {
	if len(ranked) <= maxOpenRows {
		p.Table("", content.FarmTable(ranked, neighbours))
	} else {
		p.Table("", content.FarmTable(ranked[:maxDetailed], neighbours))
		title := "The table of all " + content.Count(len(ranked), "turbine")
		p.Fold(title, false, func() { p.Table("", content.FarmTable(ranked, neighbours)) })
	}
	if title, matrix := sensorMatrix(ranked); len(matrix.Rows)*len(matrix.Columns) <= maxMatrixCells {
		p.Fold(title, false, func() { p.Table("", matrix) })
	}
	for _, t := range ranked[:min(len(ranked), maxDetailed)] {
		if t.Name == shown {
			continue
		}
		summary := "Turbine " + t.Name
		if t.Suitability != nil {
			summary += ": " + describeStatus(&t)
		}
		p.Fold(summary, false, func() { describeTurbine(p, &t) })
	}
	if len(ranked) > maxDetailed {
		p.Notes(fmt.Sprintf("The %d most loaded turbines are shown in full. "+
			"lrm predict --turbine NAME shows any other, and -o loads.xlsx writes the loads of all.", maxDetailed))
	}
}

// sensorMatrix has a row for each turbine and a column for each sensor.
func sensorMatrix(turbines []site.TurbineResult) (title string, matrix *output.Table) {
	hasIndices := turbines[0].Suitability != nil
	matrix = output.New("Turbine")
	columns := map[string]int{}
	for _, t := range turbines {
		row := append(make([]any, 0, len(matrix.Columns)), t.Name)
		for _, s := range t.Sensors {
			header := s.Name
			var cell any
			if !hasIndices {
				header = units.Header(s.Name, s.Unit)
				cell = output.Figures(s.DEL)
			} else if s.Index != nil {
				cell = content.IndexCell(s.LoadIndex)
			}
			if columns[header] == 0 {
				columns[header] = len(matrix.Columns)
				matrix.Columns = append(matrix.Columns, output.Column{Header: header, Right: true})
			}
			row = append(row, make([]any, len(matrix.Columns)-len(row))...)
			row[columns[header]] = cell
		}
		matrix.Add(row...)
	}
	if hasIndices {
		return "Load index of every turbine and sensor", matrix
	}
	return "Lifetime DEL of every turbine and sensor", matrix
}
