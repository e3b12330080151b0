package exchange

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/windstat"
	"github.com/load-response/lrm/site/plant"
)

// A sheet is one worksheet of the form.
type sheet struct {
	*table.Grid
	file string
}

func (s sheet) errorAt(row int, err error) error {
	return fmt.Errorf("%s[%s]:%d: %w", s.file, s.Sheet, s.Line(row), err)
}

// The form has its headings well within topRows.
const topRows = 30

// find returns the first cell near the top whose key starts with the prefix.
func (s sheet) find(prefix string) (row, column int, ok bool) {
	return s.findCell(func(key string) bool { return strings.HasPrefix(key, prefix) })
}

func (s sheet) findCell(matches func(key string) bool) (row, column int, ok bool) {
	for row = range min(s.Rows(), topRows) {
		column = slices.IndexFunc(s.Row(row), func(cell string) bool { return matches(table.Key(cell)) })
		if column >= 0 {
			return row, column, true
		}
	}
	return 0, 0, false
}

func (f *form) readWorkbook(data []byte) error {
	grids, _, err := table.Grids(f.name, data, table.Options{})
	if err != nil {
		return err
	}
	// Taking a sheet removes it, so what is left at the end was not used.
	named := func(name string) sheet {
		i := slices.IndexFunc(grids, func(g *table.Grid) bool { return table.Key(g.Sheet) == table.Key(name) })
		if i < 0 {
			return sheet{new(table.Grid), f.name}
		}
		s := sheet{grids[i], f.name}
		grids = slices.Delete(grids, i, i+1)
		return s
	}
	project := named("Project Information")
	for row := range project.Rows() {
		cells := slices.DeleteFunc(project.Row(row), func(cell string) bool { return cell == "" })
		if len(cells) > 1 {
			f.setProject(project.Sheet, cells[0], cells[1])
		}
	}
	if err := f.readRows(named("Turbine Layout Summary"), "windturbineid", &f.turbines); err != nil {
		return err
	}
	if err := f.readRows(named("Measurement Device Summary"), "measurementdeviceid", &f.masts); err != nil {
		return err
	}
	for _, part := range []struct {
		sheet   string
		bySpeed bool
		// pick returns the profile that a row belongs to, given the label beside its direction.
		pick func(l *location, label string) *profile
	}{
		{"WS Frequency", true, func(l *location, _ string) *profile { return &l.frequency }},
		{"Ambient Mean TI", true, func(l *location, _ string) *profile { return &l.ti }},
		{"SD TI", true, func(l *location, _ string) *profile { return &l.tiStd }},
		{"Shear", false, func(l *location, _ string) *profile { return &l.shear }},
		{"Inflow Angle", false, func(l *location, _ string) *profile { return &l.inflow }},
		{"WS Weibull", false, func(l *location, label string) *profile {
			switch key := table.Key(label); {
			case strings.Contains(key, "scale"):
				return &l.scale
			case strings.Contains(key, "shape"):
				return &l.shape
			}
			return &l.share
		}},
	} {
		if err := f.readColumns(named(part.sheet), part.bySpeed, part.pick); err != nil {
			return err
		}
	}
	// The rest of the form can be used without these two.
	f.readExtremes(named("Extreme Ambient TI"))
	if err := f.readCorrections(named("CcT")); err != nil {
		f.skipFaulty("CcT", err)
	}
	for _, g := range grids {
		if g.Rows() > 0 {
			f.skipOther("", g.Sheet)
		}
	}
	return nil
}

// skipFaulty lists a sheet that cannot be read. No stress test stands in for it, so it is a doubt.
func (f *form) skipFaulty(name string, err error) {
	f.skip(name, "it has a fault: "+err.Error(), true)
	f.doubts = append(f.doubts, plant.Doubt{
		Finding: fmt.Sprintf("the sheet %s is not read: %v", name, err),
		Remedy:  "correct the sheet " + name,
	})
}

// readExtremes reads the extreme turbulence of all locations, or of none if the sheet has a fault.
func (f *form) readExtremes(s sheet) {
	err := f.readColumns(s, true, func(l *location, _ string) *profile { return &l.extremeTI })
	locations := slices.Concat(f.masts, f.turbines)
	for _, l := range locations {
		err = cmp.Or(err, l.extremeTI.check("the column of "+l.id))
	}
	if err == nil {
		return
	}
	f.skipFaulty(s.Sheet, err)
	for _, l := range locations {
		l.extremeTI = profile{}
	}
}

// readCorrections reads a sheet with a column for each location, and a row for each figure.
func (f *form) readCorrections(s sheet) error {
	first, labels, ok := s.find("sigma")
	if row, column, found := s.findCell(func(key string) bool { return key == "cct" }); found && (!ok || row < first) {
		first, labels, ok = row, column, true
	}
	if !ok {
		f.skipSheet(s)
		return nil
	}
	for row := first; row < min(s.Rows(), topRows); row++ {
		for column := labels + 1; column < s.Width(row); column++ {
			id, cell := s.Text(first-1, column), s.Text(row, column)
			if l := f.byID[id]; l == nil && !table.Missing(cell) {
				f.skipStranger(id)
			} else if err := f.set(l, s.Text(row, labels), cell); err != nil {
				return s.errorAt(row, err)
			}
		}
	}
	return nil
}

// skipSheet lists a sheet that has cells, but not the form's headings.
func (f *form) skipSheet(s sheet) {
	if s.Rows() > 0 {
		f.skip(s.Sheet, "it lacks the form's headings", true)
	}
}

// readRows reads a summary, which has a row for each location.
func (f *form) readRows(s sheet, idHeading string, list *[]*location) error {
	header, idColumn, ok := s.find(idHeading)
	if !ok {
		f.skipSheet(s)
		return nil
	}
	s.FillMerged(header + 1)
	var hiddenRows, hiddenColumns []string
	for row := header + 1; row < s.Rows(); row++ {
		id := s.Text(row, idColumn)
		if id == "" {
			if slices.ContainsFunc(s.Row(row), isFigure) {
				f.skip(fmt.Sprintf("row %d of %s", s.Line(row), s.Sheet), "it has no ID", true)
			}
			continue
		}
		if s.HiddenRow(row) {
			hiddenRows = append(hiddenRows, fmt.Sprintf("%d (%s)", s.Line(row), id))
		}
		l, err := f.add(list, id)
		for column := 0; err == nil && column < max(s.Width(header), s.Width(row)); column++ {
			if heading := s.Text(header, column); column != idColumn {
				err = f.set(l, cmp.Or(heading, fmt.Sprintf("column %d of %s", column+1, s.Sheet)), s.Text(row, column))
			}
		}
		if err != nil {
			return s.errorAt(row, err)
		}
	}
	for column, heading := range s.Row(header) {
		if heading != "" && s.HiddenColumn(column) {
			hiddenColumns = append(hiddenColumns, heading)
		}
	}
	f.warnOfHidden(s, hiddenRows, hiddenColumns)
	return nil
}

// isFigure reports whether a cell holds a number other than the zero of an empty form.
func isFigure(cell string) bool {
	v, err := table.ParseNumber(cell)
	return err == nil && v != 0
}

func (f *form) warnOfHidden(s sheet, rows, columns []string) {
	if warning := table.HiddenWarning(fmt.Sprintf("%s[%s]", s.file, s.Sheet), rows, columns); warning != "" {
		f.caveats = append(f.caveats, warning)
	}
}

// readColumns reads a sheet with a column for each location,
// and a row for each direction or each direction and speed.
func (f *form) readColumns(s sheet, bySpeed bool, pick func(*location, string) *profile) error {
	header, first, ok := s.find("winddirection")
	if !ok {
		f.skipSheet(s)
		return nil
	}
	s.FillMerged(header + 1)
	var rows []int
	var hiddenRows, hiddenColumns []string
	for row := header + 1; row < s.Rows(); row++ {
		rows = append(rows, row)
		if s.HiddenRow(row) {
			hiddenRows = append(hiddenRows, strconv.Itoa(s.Line(row)))
		}
	}
	if len(rows)*len(f.byID) > table.MaxCells {
		return fmt.Errorf("%s[%s] has more rows than the form can need", s.file, s.Sheet)
	}
	for column := first + 1; column < s.Width(header); column++ {
		id := s.Text(header, column)
		l := f.byID[id]
		switch key := table.Key(id); {
		case startsWith(key, "windspeed weibullparameter") && l == nil: // the labels of the rows
		case strings.Contains(key, "numberof") && l == nil:
			f.skipOther(s.Sheet, id)
		case l == nil:
			if slices.ContainsFunc(rows, func(row int) bool { return isFigure(s.Text(row, column)) }) {
				f.skipStranger(id)
			}
		case slices.ContainsFunc(rows, func(row int) bool { return !table.Missing(s.Text(row, column)) }):
			if s.HiddenColumn(column) {
				hiddenColumns = append(hiddenColumns, id)
			}
			for _, row := range rows {
				target := pick(l, s.Text(row, first+1))
				if err := f.readCell(l, target, s, row, first, column, bySpeed); err != nil {
					return s.errorAt(row, fmt.Errorf("%s: %w", l.id, err))
				}
			}
		}
	}
	f.warnOfHidden(s, hiddenRows, hiddenColumns)
	return nil
}

// readCell stores a cell of a location's column. The row has its direction in the column first, and then its speed.
func (f *form) readCell(l *location, target *profile, s sheet, row, first, column int, bySpeed bool) error {
	direction, cell := s.Text(row, first), s.Text(row, column)
	switch key := table.Key(direction); {
	case key == "max" && target == &l.inflow:
		return f.set(l, "Inflow angle max", cell)
	case key == "max" || key == "":
		if isFigure(cell) {
			f.skip(fmt.Sprintf("row %d of %s", s.Line(row), s.Sheet), "it has no direction", true)
		}
		return nil
	case key == "all" && !bySpeed && table.Missing(cell):
		return nil
	}
	return target.put(direction, s.Text(row, first+1), cell, bySpeed)
}

// put stores one cell.
func (p *profile) put(direction, speed, cell string, bySpeed bool) (err error) {
	var v float64
	if !table.Missing(cell) {
		if v, err = table.ParseNumber(cell); err != nil {
			return err
		}
	} else if !bySpeed {
		v = math.NaN()
	}
	row := &p.all
	if table.Key(direction) != "all" {
		centre, err := table.ParseNumber(direction)
		if err != nil {
			return fmt.Errorf("the direction: %w", err)
		}
		s := slices.Index(p.directions, centre)
		if s < 0 {
			s = len(p.sectors)
			p.directions = append(p.directions, centre)
			p.sectors = append(p.sectors, nil)
		}
		row = &p.sectors[s]
	}
	if len(p.sectors) > windstat.MaxSectors || len(*row) >= windstat.MaxBins {
		return windstat.ErrTableTooLarge
	}
	if !bySpeed {
		*row = []float64{v}
		return nil
	}
	centre, err := table.ParseNumber(speed)
	switch bin := len(*row); {
	case err != nil:
		return fmt.Errorf("the speed: %w", err)
	case bin == len(p.speeds):
		p.speeds = append(p.speeds, centre)
	case p.speeds[bin] != centre:
		return fmt.Errorf("the speed is %g, but the earlier directions have %g", centre, p.speeds[bin])
	}
	*row = append(*row, v)
	return nil
}
