package text

import (
	"cmp"
	"io"
	"slices"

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
	t := output.Named("Layout", "name", "x", "y", "type", "crs")
	for _, turbine := range l.Turbines {
		row := []any{turbine.Name, turbine.X, turbine.Y, nil, nil}
		if turbine.Type != "" {
			row[3] = turbine.Type
		}
		if turbine.Degrees != nil {
			row[1], row[2], row[4] = turbine.Degrees[0], turbine.Degrees[1], "EPSG:4326"
		}
		t.Add(row...)
	}
	return t.WithoutEmptyColumns(3)
}
