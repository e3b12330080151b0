package text

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/internal/suggest"
	"github.com/load-response/lrm/structure"
)

var (
	motionHeaders = []string{"ux [m]", "uy [m]", "uz [m]", "rx [rad]", "ry [rad]", "rz [rad]"}
	loadHeaders   = []string{"Fx [N]", "Fy [N]", "Fz [N]", "Mx [Nm]", "My [Nm]", "Mz [Nm]"}
	motionNames   = []string{"x", "y", "z", "rx", "ry", "rz"}
)

// StructureOptions choose the tables that Structure prints.
type StructureOptions struct {
	// Tables holds names from StructureTables. If it is nil, the main tables are printed.
	Tables []string
	// Reduction counts the reduced model among the main tables even for a structure with a tower.
	Reduction bool
}

// Structure prints the analysis of a support structure. JSON holds all of it, whatever the options.
func Structure(w io.Writer, format Format, r *structure.Result, options StructureOptions) error {
	if format == JSON {
		return output.WriteJSON(w, r)
	}
	names := options.Tables
	if names == nil {
		names = mainStructureTables(r, format, options.Reduction)
	}
	if err := checkTableNames(names, StructureTables()); err != nil {
		return err
	}
	var all []*output.Table
	for _, view := range structureViews {
		if !slices.Contains(names, view.name) {
			continue
		}
		tables := view.tables(r)
		if tables == nil {
			return view.unavailable()
		}
		all = append(all, tables...)
	}
	return output.Write(w, format, all...)
}

// StructureTables returns the names of the tables that Structure can print.
func StructureTables() (names []string) {
	for _, view := range structureViews {
		names = append(names, view.name)
	}
	return names
}

// A structureView is a named group of tables.
type structureView struct {
	name string
	// tables returns nil if the result lacks what needs describes.
	tables func(*structure.Result) []*output.Table
	needs  string
}

const needsLoad = "a load, such as a static force"

var structureViews = []structureView{
	{name: "summary", tables: summaryTables},
	{name: "modes", tables: modeTables},
	{name: "shapes", tables: shapeTables, needs: "an analysis with mode shapes"},
	{name: "foundation", tables: foundationTables, needs: "a foundation that is not clamped"},
	{name: "reduction", tables: reductionTables, needs: "a pile or a substructure"},
	{name: "tower", tables: towerTables, needs: "a tower"},
	{name: "static", tables: staticTables, needs: needsLoad},
	{name: "deflections", tables: deflectionTables, needs: needsLoad},
	{name: "members", tables: memberTables, needs: needsLoad},
}

func (v structureView) unavailable() error {
	err := fmt.Errorf("the table %q needs %s", v.name, v.needs)
	if v.needs == needsLoad {
		return suggest.WithOptions(err,
			suggest.Option{Name: "show", Value: v.name}, suggest.Option{Name: "force", Value: "1e6,0,0"})
	}
	return suggest.WithOptions(err, suggest.Option{Name: "show", Value: "summary,modes"})
}

func mainStructureTables(r *structure.Result, format Format, reduction bool) []string {
	if format == CSV || format == TSV {
		return []string{"modes"}
	}
	names := []string{"summary", "modes"}
	if r.Foundation != nil {
		names = append(names, "foundation")
	}
	if r.Reduction != nil && (reduction || r.Tower == nil) {
		names = append(names, "reduction")
	}
	if r.Static != nil {
		names = append(names, "static")
	}
	return names
}

// denoised returns values as cells, with zero for those that are only rounding error beside the largest.
func denoised(values []float64) (cells []any) {
	const roundingError = 1e-12
	floor := roundingError * max(slices.Max(values), -slices.Min(values))
	for _, v := range values {
		if math.Abs(v) <= floor {
			v = 0
		}
		cells = append(cells, v)
	}
	return cells
}

func summaryTables(r *structure.Result) []*output.Table {
	t := output.Named("Structure", "Property", "Value")
	t.Add("name", r.Name)
	t.Add("mass", fmt.Sprintf("%.0f kg, centred at z = %.2f m", r.Mass, r.CentreOfMass[2]))
	if r.WaterDepth > 0 {
		t.Add("water depth", fmt.Sprintf("%.4g m", r.WaterDepth))
	}
	if r.Resonance != nil {
		state := "AT RISK: "
		if r.Resonance.Passed {
			state = "clear: "
		}
		t.Add("resonance", state+r.Resonance.Summary)
	}
	if r.Reduction != nil && r.Tower == nil {
		t.Add("transition piece", fmt.Sprintf("at %.5g m", denoised(r.Reduction.Reference[:])))
	}
	return []*output.Table{t}
}

func modeTables(r *structure.Result) []*output.Table {
	headers := []string{"Mode", "Frequency [Hz]", "Period [s]", "Direction"}
	if r.Foundation != nil {
		headers = append(headers, "Energy in soil")
		if r.Foundation.Damping > 0 {
			headers = append(headers, "Soil damping")
		}
	}
	t := output.Named("Modes", headers...)
	t.Columns[len(headers)-1].Verb = "%.2f"
	for i, m := range r.Modes {
		row := []any{
			i + 1, m.Frequency, 1 / m.Frequency, string(m.Direction),
			output.Percent(m.SoilShare), output.Percent(m.SoilDamping),
		}
		t.Add(row[:len(headers)]...)
	}
	return []*output.Table{t}
}

func pointTable(name string, leading, values []string) *output.Table {
	return output.Named(name, slices.Concat(leading, []string{"x [m]", "y [m]", "z [m]"}, values)...)
}

func addPoint(t *output.Table, p structure.PointValue, leading ...any) {
	t.Add(slices.Concat(leading, []any{p.Name}, denoised(p.Position[:]), denoised(p.Value[:]))...)
}

func shapeTables(r *structure.Result) []*output.Table {
	if len(r.Modes) > 0 && len(r.Modes[0].Shape) == 0 {
		return nil
	}
	t := pointTable("Shapes", []string{"Mode", "Node"}, motionHeaders)
	for i, mode := range r.Modes {
		for n, node := range r.Nodes {
			addPoint(t, structure.PointValue{Node: node, Value: mode.Shape[n]}, i+1)
		}
	}
	return []*output.Table{t}
}

func matrixTable(name string, row func(i int) []float64) *output.Table {
	t := output.Named(name, append([]string{"SI"}, motionNames...)...)
	for i, motion := range motionNames {
		t.Columns[i+1].Verb = "%.5g"
		t.Add(append([]any{motion}, denoised(row(i)[:6])...)...)
	}
	return t
}

func foundationTables(r *structure.Result) []*output.Table {
	f := r.Foundation
	if f == nil {
		return nil
	}
	stiffness := matrixTable("Mudline stiffness", func(i int) []float64 { return f.Stiffness[i][:] })
	for i, rigid := range f.Rigid {
		if rigid {
			stiffness.Rows[i][i+1] = "rigid"
		}
	}
	if f.OneBeam == nil {
		return []*output.Table{stiffness}
	}
	fixity := output.Named("Apparent fixity", "Beam", "Length [m]", "EI [Nm2]", "E [Pa]")
	fixity.Columns[2].Verb = "%.4e"
	fixity.Columns[3].Verb = "%.4e"
	names := []string{"one beam, coupling ignored", "two beams, upper", "two beams, lower"}
	for i, beam := range append([]structure.FictiveBeam{*f.OneBeam}, f.TwoBeams...) {
		fixity.Add(names[i], beam.Length, beam.Rigidity, beam.Young)
	}
	return []*output.Table{stiffness, fixity}
}

func reductionTables(r *structure.Result) []*output.Table {
	reduced := r.Reduction
	if reduced == nil {
		return nil
	}
	t := output.Named("Reduced frequencies", "Mode", "Reduced model [Hz]", "Guyan [Hz]", "Craig-Bampton [Hz]")
	at := func(values []float64, i int) any {
		if i < len(values) {
			return values[i]
		}
		return nil
	}
	for i, f := range reduced.Free {
		t.Add(i+1, f, at(reduced.Guyan, i), at(reduced.CraigBampton, i))
	}
	return []*output.Table{
		t,
		matrixTable("Guyan stiffness", func(i int) []float64 { return reduced.Stiffness[i] }),
		matrixTable("Guyan mass", func(i int) []float64 { return reduced.Mass[i] }),
	}
}

func towerTables(r *structure.Result) []*output.Table {
	if r.Tower == nil {
		return nil
	}
	t := output.Named("Tower shapes", "Direction", "Order", "Frequency [Hz]",
		"x^2", "x^3", "x^4", "x^5", "x^6", "Misfit")
	t.Columns[8].Verb = "%.2f"
	for _, m := range r.Tower {
		row := append([]any{string(m.Direction), m.Order, m.Frequency}, denoised(m.Coefficients[:])...)
		t.Add(append(row, output.Percent(m.Misfit))...)
	}
	return []*output.Table{t}
}

func staticTables(r *structure.Result) []*output.Table {
	if r.Static == nil {
		return nil
	}
	motion := pointTable("Static deflection", []string{"Point"}, motionHeaders)
	reactions := pointTable("Reactions", []string{"Support"}, loadHeaders)
	addPoint(motion, r.Static.Point)
	if r.Static.Interface != nil {
		addPoint(motion, *r.Static.Interface)
	}
	if len(r.Static.Reactions) > 1 {
		for _, reaction := range r.Static.Reactions {
			addPoint(reactions, reaction)
		}
	}
	addPoint(reactions, r.Static.Mudline)
	return []*output.Table{motion, reactions}
}

func deflectionTables(r *structure.Result) []*output.Table {
	if r.Static == nil {
		return nil
	}
	t := pointTable("Deflections", []string{"Node"}, motionHeaders)
	for _, p := range r.Static.Deflections {
		addPoint(t, p)
	}
	return []*output.Table{t}
}

func memberTables(r *structure.Result) []*output.Table {
	if r.Static == nil {
		return nil
	}
	t := pointTable("Member forces", []string{"Member", "Joint"},
		[]string{"Shear x [N]", "Shear y [N]", "Tension [N]", "Mx [Nm]", "My [Nm]", "Torque [Nm]"})
	for _, m := range r.Static.Members {
		addPoint(t, m.Ends[0], m.Name)
		addPoint(t, m.Ends[1], m.Name)
	}
	return []*output.Table{t}
}
