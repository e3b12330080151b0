// Package page builds a report as one HTML file, with no script and nothing to fetch.
// It escapes every text that it is given.
package page

import (
	"bytes"
	"cmp"
	_ "embed"
	"html/template"
	"io"
	"strings"
	"sync"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/report/internal/chart"
)

var (
	//go:embed page.tmpl
	source string
	//go:embed page.css
	style string

	templates = sync.OnceValue(func() *template.Template { return template.Must(template.New("").Parse(source)) })
)

// A Page collects the blocks of a report in order. It is an [output.Document].
type Page struct {
	title, lead string
	sections    []section
	body        bytes.Buffer
	err         error
}

type section struct{ ID, Title string }

// New starts a page with a title and the line under it.
func New(title, lead string) *Page { return &Page{title: title, lead: lead} }

func (p *Page) add(block string, data any) {
	p.err = cmp.Or(p.err, templates().ExecuteTemplate(&p.body, block, data))
}

// Write prints the finished page.
func (p *Page) Write(w io.Writer) error {
	if p.err != nil {
		return p.err
	}
	return templates().ExecuteTemplate(w, "page", map[string]any{
		"Title": p.title, "Lead": p.lead, "Sections": p.sections, "Style": template.CSS(style),
		"Body": template.HTML(p.body.String()),
	})
}

// Section starts a part of the page, with a link to it at the top under a short name.
func (p *Page) Section(name, heading string) {
	s := section{ID: strings.ReplaceAll(strings.ToLower(name), " ", "-"), Title: name}
	p.sections = append(p.sections, s)
	p.add("section", section{ID: s.ID, Title: heading})
}

// A Tone colours a banner.
type Tone string

// The tones.
const (
	Neutral Tone = "neutral"
	Good    Tone = "good"
	Caution Tone = "caution"
	Bad     Tone = "bad"
)

// Banner states the page's finding, with the caveats that must be read with it.
func (p *Page) Banner(tone Tone, headline, text string, caveats []string) {
	p.add("banner", map[string]any{"Tone": tone, "Headline": headline, "Text": text, "Caveats": caveats})
}

// A Tile is one key figure.
type Tile struct{ Label, Value, Note string }

// Tiles adds key figures side by side.
func (p *Page) Tiles(tiles ...Tile) { p.add("tiles", tiles) }

// Paragraph implements [output.Document].
func (p *Page) Paragraph(lines ...string) { p.add("paragraph", lines) }

// Notes adds small print.
func (p *Page) Notes(notes ...string) { p.add("notes", notes) }

// List adds a list, unless it is empty.
func (p *Page) List(title string, items []string) {
	if len(items) > 0 {
		p.add("list", map[string]any{"Title": title, "Items": items})
	}
}

// Facts adds pairs of a subject and a text.
func (p *Page) Facts(facts [][2]string) { p.add("facts", facts) }

// Charts adds drawings side by side, as many to a row as fit.
func (p *Page) Charts(drawings ...chart.Drawing) {
	var figures []template.HTML
	for _, d := range drawings {
		figures = append(figures, template.HTML(d.SVG()))
	}
	p.add("charts", figures)
}

// Fold puts what fill adds into a part that a click on the summary opens.
// Only open folds are printed.
func (p *Page) Fold(summary string, open bool, fill func()) {
	p.add("fold", map[string]any{"Summary": summary, "Open": open})
	fill()
	p.body.WriteString("</details>\n")
}

// Table implements [output.Document].
func (p *Page) Table(title string, t *output.Table) {
	if len(t.Rows) == 0 {
		return
	}
	type cell struct {
		Text        string
		Left, Alert bool
	}
	t.WithoutEmptyColumns(1)
	rows := make([][]cell, 1+len(t.Rows))
	for c, column := range t.Columns {
		left := true
		for r, row := range t.Rows {
			text, right := t.Cell(r, c)
			alert := false
			if c < len(row) {
				_, alert = row[c].(output.Alert)
			}
			rows[r+1] = append(rows[r+1], cell{Text: text, Alert: alert})
			left = left && !right
		}
		rows[0] = append(rows[0], cell{Text: column.Header})
		for _, row := range rows {
			row[c].Left = left
		}
	}
	p.add("table", map[string]any{"Title": title, "Header": rows[0], "Rows": rows[1:]})
}
