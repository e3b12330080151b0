package siteprint

import (
	"fmt"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/site"
)

// supportTable sets the first frequency beside what excites it.
func supportTable(s *site.Support) *output.Table {
	table := output.New("Support structure", "Frequency [Hz]", "Period [s]", "Clear", "")
	if s == nil {
		return table
	}
	table.Columns[1].Right, table.Columns[2].Right = true, true
	band := func(name string, low, high float64, passed any, note string) {
		if low == high {
			table.Add(name, fmt.Sprintf("%.3f", low), fmt.Sprintf("%.1f", 1/low), passed, note)
		} else {
			table.Add(name, fmt.Sprintf("%.3f-%.3f", low, high), fmt.Sprintf("%.1f-%.1f", 1/high, 1/low), passed, note)
		}
	}
	where := ""
	if s.WaterDepth > 0 {
		where = fmt.Sprintf("in %.4g m of water", s.WaterDepth)
	}
	if s.Foundation != "" && where != "" {
		where += ", "
	}
	if s.Foundation != "" {
		where += "foundation: " + s.Foundation
	}
	band("first natural frequency", s.Frequency, s.Frequency, nil, where)
	if f := s.ModelFrequency; f > 0 && !s.InLoads {
		band("that of the load model", f, f, nil, "the loads hold for this one")
	}
	if p := s.WavePeriod; p != nil && p[0] > 0 {
		band("wave peak", 1/p[1], 1/p[0], nil, "between cut-in and cut-out")
	}
	if r := s.Resonance; r != nil {
		for i, edges := range [][2]float64{r.OneP, r.BladePassing} {
			var passed any
			note := ""
			if (r.Nearest == "1P") == (i == 0) {
				passed, note = yesOrNo(r.Passed), fmt.Sprintf("nearest band: %.1f %% clearance, %.3g %% wanted", 100*r.Clearance, 100*r.Margin)
			}
			band([]string{"rotor (1P)", "blade passing (3P)"}[i], edges[0], edges[1], passed, note)
		}
	}
	return table
}

// supportCells returns a turbine's depth, frequency and resonance check, for a row of the farm.
func supportCells(s *site.Support) []any {
	cells := make([]any, 3)
	if s == nil {
		return cells
	}
	if cells[1] = s.Frequency; s.WaterDepth > 0 {
		cells[0] = s.WaterDepth
	}
	if s.Resonance != nil {
		cells[2] = yesOrNo(s.Resonance.Passed)
	}
	return cells
}

func supports(r *site.Result) *output.Table {
	table := output.Named("Support structure", "turbine", "frequency [Hz]", "structure", "foundation", "water_depth [m]", "passed", "nearest_band", "clearance")
	for _, t := range r.Turbines {
		if s := t.Support; s != nil {
			row := []any{t.Name, s.Frequency, s.Structure, s.Foundation, known(s.WaterDepth)}
			if c := s.Resonance; c != nil {
				row = append(row, c.Passed, c.Nearest, c.Clearance)
			}
			table.Add(row...)
		}
	}
	return table
}
