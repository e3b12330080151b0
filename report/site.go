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

// These keep the page of a large farm light enough to send. Tables and JSON hold everything.
const (
	mostDetailed    = 12
	mostOpenRows    = 100
	mostMatrixCells = 50_000
)

// Site writes the page of an assessment. It dwells on the turbine named, or else on the most loaded.
func Site(w io.Writer, r *site.Result, turbine string) error {
	var models []string
	for _, m := range r.Models {
		models = append(models, m.Name)
	}
	p := page.New(cmp.Or(r.Name, "Site assessment"),
		fmt.Sprintf("Fatigue loads %s · %s · model %s", content.LifetimeBasis(r.Years, r.NEq), content.Count(len(r.Turbines), "turbine"), strings.Join(models, ", ")))
	ranked, shown := rank(r), content.SelectTurbine(r, turbine)
	verdict(p, r, &ranked[0])
	p.Notes(content.Notices(r.Models)...)

	heading := "Loads and their causes"
	if len(ranked) > 1 {
		p.Section("Farm", "The farm")
		p.Charts(layoutMap(r.Turbines, ranked[0].Name), sensorBars(ranked))
		if heading = "Turbine " + shown.Name; shown.Name == ranked[0].Name {
			heading += ", the most loaded"
		}
	} else if shown.Suitability != nil {
		p.Charts(sensorBars(ranked))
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

	p.Section("Assumptions", "Warnings and assumptions")
	if p.List("Warnings", r.Warnings); len(r.Warnings) == 0 {
		p.Paragraph("There are no warnings.")
	}
	p.List("Assumptions", r.Assumptions)
	if len(ranked) > 1 {
		p.Section("All turbines", "All turbines, the most loaded first")
		allTurbines(p, ranked, shown.Name)
	}
	return p.Write(w)
}

// rank sorts the turbines by load index, and those without one by what wakes add.
func rank(r *site.Result) []site.TurbineResult {
	first := content.SelectTurbine(r, "").Name
	key := func(t *site.TurbineResult) []float32 {
		// Single precision leaves turbines that differ by rounding in the layout's order.
		key := []float32{0, -1, float32(content.MostWaked(t).WakeIncrease)}
		if t.Name == first {
			key[0] = 1
		}
		if t.Suitability != nil {
			key[1] = float32(t.LoadIndex)
		}
		return key
	}
	ranked := slices.Clone(r.Turbines)
	slices.SortStableFunc(ranked, func(a, b site.TurbineResult) int { return slices.Compare(key(&b), key(&a)) })
	return ranked
}

func verdict(p *page.Page, r *site.Result, worst *site.TurbineResult) {
	v := r.Verdict
	if v == nil {
		why := "There is no design class to set the loads against. One such as design_class: IB adds load indices and a verdict."
		if len(worst.Sensors) == 0 {
			why = "The model has no damage-equivalent loads to judge."
		}
		p.Banner(page.Neutral, "No verdict", why, r.Warnings)
		return
	}
	tone := page.Good
	headline, text, _ := strings.Cut(v.Summary, ": ")
	switch {
	case !v.Suitable:
		tone = page.Bad
	case len(v.Caveats) > 0:
		tone, headline = page.Caution, headline+", with "+content.Count(len(v.Caveats), "caveat")
	}
	if text != "" {
		text = strings.ToUpper(text[:1]) + text[1:]
	}
	p.Banner(tone, headline, text, v.Caveats)

	index, life := page.Tile{Label: "Highest load index", Value: site.FormatIndex(v.LoadIndex), Note: "up to 1 is suitable"}, site.MaxLife
	if interval := leading(worst).IndexInterval; interval != nil {
		index.Note = fmt.Sprintf("90 %% interval %.3f to %.3f", interval.Low, interval.High)
	}
	var failed []string
	for _, t := range r.Turbines {
		if t.Suitability != nil {
			life = min(life, t.Life)
		}
		for _, check := range t.Checks {
			if !check.Passed && !slices.Contains(failed, check.Name) {
				failed = append(failed, check.Name)
			}
		}
	}
	checks := page.Tile{Label: "Climate checks", Value: "all passed"}
	if len(failed) > 0 {
		checks.Value, checks.Note = fmt.Sprint(len(failed), " failed"), strings.Join(failed, ", ")
	}
	p.Tiles(index,
		page.Tile{Label: "Governing sensor", Value: v.Sensor, Note: "at turbine " + v.Turbine},
		page.Tile{Label: "Shortest implied life", Value: content.FormatLife(life) + " years", Note: fmt.Sprintf("%g years are asked for", r.Years)},
		checks)
	if v.Suitable && len(failed) > 0 {
		p.Notes(content.FailedCheckNote)
	}
}

func allTurbines(p *page.Page, ranked []site.TurbineResult, shown string) {
	if len(ranked) <= mostOpenRows {
		p.Table("", content.FarmTable(ranked))
	} else {
		p.Table("", content.FarmTable(ranked[:mostDetailed]))
		p.Fold("The table of all "+content.Count(len(ranked), "turbine"), false, func() { p.Table("", content.FarmTable(ranked)) })
	}
	if title, matrix := sensorMatrix(ranked); len(matrix.Rows)*len(matrix.Columns) <= mostMatrixCells {
		p.Fold(title, false, func() { p.Table("", matrix) })
	}
	for _, t := range ranked[:min(len(ranked), mostDetailed)] {
		if t.Name == shown {
			continue
		}
		summary := "Turbine " + t.Name
		if t.Suitability != nil {
			summary += fmt.Sprintf(": load index %s at %s", site.FormatIndex(t.LoadIndex), t.Governing)
		}
		p.Fold(summary, false, func() { describeTurbine(p, &t) })
	}
	if len(ranked) > mostDetailed {
		p.Notes(fmt.Sprintf("The %d most loaded turbines are shown in full. lrm predict --turbine NAME puts any other in front, and -o loads.xlsx writes the loads of all.", mostDetailed))
	}
}

// sensorMatrix has a row for each turbine and a column for each sensor.
func sensorMatrix(turbines []site.TurbineResult) (title string, matrix *output.Table) {
	indexed := turbines[0].Suitability != nil
	matrix = output.New("Turbine")
	columns := map[string]int{}
	for _, t := range turbines {
		row := append(make([]any, 0, len(matrix.Columns)), t.Name)
		for _, s := range t.Sensors {
			header, cell := s.Name, any(nil)
			if !indexed {
				header, cell = units.Header(s.Name, s.Unit), output.Figures(s.DEL)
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
	if indexed {
		return "Load index of every turbine and sensor", matrix
	}
	return "Lifetime DEL of every turbine and sensor", matrix
}
