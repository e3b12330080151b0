package report

import (
	"cmp"
	"fmt"
	"io"
	"math"

	"github.com/load-response/lrm/report/internal/chart"
	"github.com/load-response/lrm/report/internal/content"
	"github.com/load-response/lrm/report/internal/page"
	"github.com/load-response/lrm/site"
)

// energyPage writes the page of a site that has no load model.
func energyPage(w io.Writer, r *site.Result) error {
	p := page.New(cmp.Or(r.Name, "Site assessment"), "Annual energy · "+content.Count(len(r.Turbines), "turbine"))
	p.Banner(page.Neutral, "No verdict", "The site names no load model, so this page has only its energy.", nil)
	energySection(p, r)
	p.Section("Assumptions", "Warnings and assumptions")
	p.List("Warnings", r.Warnings)
	p.List("Assumptions", r.Assumptions)
	p.Table("", content.UnusedTable(r.Unused))
	return p.Write(w)
}

func energySection(p *page.Page, r *site.Result) {
	e := r.Energy
	if e == nil {
		return
	}
	p.Section("Energy", "Annual energy")
	p.Tiles(
		page.Tile{Label: "Net energy", Value: content.GWh(e.Net), Note: "a year"},
		page.Tile{Label: "Gross energy", Value: content.GWh(e.Gross), Note: "without wakes, always available"},
		page.Tile{Label: "Wake loss", Value: content.Percent(e.WakeLoss), Note: content.WakeModel(e)},
		page.Tile{Label: "Availability", Value: content.Percent(e.Availability)})
	if len(r.Turbines)+len(r.Neighbours) > 1 {
		p.Charts(wakeLossMap(r))
		open := r.EnergyOnly() && len(r.Turbines) <= maxOpenRows
		p.Fold("The energy of every turbine", open, func() { p.Table("", content.EnergyTable(r)) })
	}
}

func wakeLossMap(r *site.Result) chart.Drawing {
	m := chart.Layout{
		Title:  "Wake loss by position",
		Value:  chart.Axis{Label: "Energy lost to wakes", Percent: true, Include: []float64{0}},
		Width:  mapWidth,
		Height: mapHeight,
	}
	for _, t := range r.Turbines {
		tip := fmt.Sprintf("%s: %s a year; wakes take %s", t.Name, content.GWh(*t.NetEnergy),
			content.Percent(*t.WakeLoss))
		m.Turbines = append(m.Turbines, chart.Turbine{Name: t.Name, X: t.X, Y: t.Y, Value: *t.WakeLoss, Tip: tip})
	}
	for _, n := range r.Neighbours {
		m.Turbines = append(m.Turbines, chart.Turbine{
			Name: n.Name, X: n.X, Y: n.Y, Value: math.NaN(), Tip: n.Name + ": another farm's, not counted", Other: true,
		})
	}
	return m.Draw()
}
