package exchange

import (
	"fmt"
	"slices"
	"strings"

	"github.com/load-response/lrm/internal/table"
	"github.com/load-response/lrm/site/internal/windstat"
)

// A sheet is one worksheet of the form.
type sheet struct {
	*table.Grid
	file string
}

func (s sheet) errorAt(row int, err error) error {
	return fmt.Errorf("%s[%s]:%d: %w", s.file, s.Sheet, s.Line(row), err)
}

// find returns the first cell near the top whose key starts with the prefix.
func (s sheet) find(prefix string) (row, column int, ok bool) {
	const topRows = 30 // the form has its headings well within these
	matches := func(cell string) bool { return strings.HasPrefix(table.Key(cell), prefix) }
	for row = range min(s.Rows(), topRows) {
		if column = slices.IndexFunc(s.Row(row), matches); column >= 0 {
			return row, column, true
		}
	}
	return 0, 0, false
}

// beside returns the cell to the right of a label.
func (s sheet) beside(prefix string) string {
	if row, column, ok := s.find(prefix); ok {
		return s.Text(row, column+1)
	}
	return ""
}

func (f *form) readWorkbook(data []byte) error {
	grids, _, err := table.Grids(f.name, data, table.Options{})
	if err != nil {
		return err
	}
	named := func(name string) sheet {
		i := slices.IndexFunc(grids, func(g *table.Grid) bool { return table.Key(g.Sheet) == table.Key(name) })
		if i >= 0 {
			return sheet{grids[i], f.name}
		}
		return sheet{new(table.Grid), f.name}
	}
	project := named("Project Information")
	f.project, f.projection = project.beside("projectname"), project.beside("turbinecoordinatesprojection")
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
	return nil
}

// readRows reads a summary, which has a row for each location.
func (f *form) readRows(s sheet, idHeading string, list *[]*location) error {
	header, idColumn, ok := s.find(idHeading)
	for row := header + 1; ok && row < s.Rows(); row++ {
		if s.Text(row, idColumn) == "" {
			continue
		}
		l, err := f.add(list, s.Text(row, idColumn))
		for column := 0; err == nil && column < s.Width(row); column++ {
			err = l.set(s.Text(header, column), s.Text(row, column))
		}
		if err != nil {
			return s.errorAt(row, err)
		}
	}
	return nil
}

// readColumns reads a sheet with a column for each location,
// and a row for each direction or each direction and speed.
func (f *form) readColumns(s sheet, bySpeed bool, pick func(*location, string) *profile) error {
	header, first, ok := s.find("winddirection")
	var rows []int
	for row := header + 1; row < s.Rows(); row++ {
		rows = append(rows, row)
	}
	if len(rows)*len(f.byID) > table.MaxCells {
		return fmt.Errorf("%s[%s] has more rows than the form can need", s.file, s.Sheet)
	}
	for column := first + 1; ok && column < s.Width(header); column++ {
		l := f.byID[s.Text(header, column)]
		filled := func(row int) bool { return !table.Missing(s.Text(row, column)) }
		if l == nil || !slices.ContainsFunc(rows, filled) {
			continue
		}
		for _, row := range rows {
			direction, label, cell := s.Text(row, first), s.Text(row, first+1), s.Text(row, column)
			key := table.Key(direction)
			if key == "" || key == "max" || table.Missing(cell) && !bySpeed && key == "all" {
				continue
			}
			if err := pick(l, label).put(direction, label, cell, bySpeed); err != nil {
				return s.errorAt(row, fmt.Errorf("%s: %w", l.id, err))
			}
		}
	}
	return nil
}

// put stores one cell. An empty one is zero, as the form writes an empty bin.
func (p *profile) put(direction, speed, cell string, bySpeed bool) (err error) {
	var v float64
	if !table.Missing(cell) {
		if v, err = table.ParseNumber(cell); err != nil {
			return err
		}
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
