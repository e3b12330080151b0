package text

import (
	"cmp"
	"io"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/report/internal/content"
	"github.com/load-response/lrm/site/optimize"
)

// Optimization prints the result of a search. JSON holds all of it, and a workbook has a sheet for each table.
// CSV is the best layout.
func Optimization(w io.Writer, format Format, r *optimize.Result) error {
	switch format {
	case JSON:
		return output.WriteJSON(w, r)
	case XLSX:
		trace := content.Trace(r)
		trace.Name = "Trace"
		return output.Write(w, format, withRows(layoutTable(r.Best), content.BeforeAndAfter(r), trace)...)
	case CSV, TSV:
		return Layout(w, format, r.Best)
	}
	p := new(output.Prose)
	p.Paragraph(cmp.Or(r.Name, "Site") + ": " + content.Count(len(r.Best.Turbines), "turbine"))
	p.Paragraph(r.Summary)
	if v := r.Best.Verdict; v != nil {
		p.Paragraph(v.Summary)
		for _, caveat := range v.Caveats {
			p.Wrap("  ! ", caveat)
		}
	}
	p.Table("", content.BeforeAndAfter(r))
	trace := content.Trace(r)
	p.Table(trace.Name, trace)
	p.Paragraph(append(slices.Clone(r.Assumptions), content.Effort(r))...)
	if a := r.Best.Assessment; a != nil {
		for _, notice := range Notices(a.Models) {
			p.Paragraph(notice)
		}
	}
	return writeProse(w, p)
}

// Layout prints a layout as a table that a site can name: name, x and y, and the types if there are any.
func Layout(w io.Writer, format Format, l optimize.Layout) error {
	return output.Write(w, format, layoutTable(l))
}

func layoutTable(l optimize.Layout) *output.Table {
	// A row that starts with one of these marks is read as a comment.
	isComment := func(t optimize.Turbine) bool { return strings.IndexAny(t.Name, "#!%/") == 0 }
	name := 0
	if slices.ContainsFunc(l.Turbines, isComment) {
		name = 2
	}
	t := output.Named("Layout", slices.Insert([]string{"x", "y", "type", "crs"}, name, "name")...)
	for _, turbine := range l.Turbines {
		t.Add(slices.Insert([]any{turbine.Mapped[0], turbine.Mapped[1], turbine.Type, l.CRS}, name,
			any(turbine.Name))...)
	}
	return t.WithoutEmptyColumns(3)
}
