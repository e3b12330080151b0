package content

import (
	"fmt"
	"strings"

	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/site"
)

// supportTable compares the first natural frequency with the frequencies of the waves and the rotor.
func supportTable(s *site.Support) *output.Table {
	table := &output.Table{Columns: []output.Column{
		{Header: "Support structure"},
		{Header: "Frequency [Hz]", Right: true},
		{Header: "Period [s]", Right: true},
		{Header: "Clear"},
		{},
	}}
	if s == nil {
		return table
	}
	addBand := func(name string, low, high float64, passed any, note string) {
		frequency := fmt.Sprintf("%.3f", low)
		period := fmt.Sprintf("%.1f", 1/high)
		if low != high {
			frequency += fmt.Sprintf("-%.3f", high)
			period += fmt.Sprintf("-%.1f", 1/low)
		}
		table.Add(name, frequency, period, passed, note)
	}
	var where []string
	if s.WaterDepth > 0 {
		where = append(where, fmt.Sprintf("in %.4g m of water", s.WaterDepth))
	}
	if s.Foundation != "" {
		where = append(where, "foundation: "+s.Foundation)
	}
	addBand("first natural frequency", s.Frequency, s.Frequency, nil, strings.Join(where, ", "))
	if f := s.ModelFrequency; f > 0 && !s.InLoads {
		addBand("that of the load model", f, f, nil, "the loads hold for this one")
	}
	if p := s.WavePeriod; p != nil && p[0] > 0 {
		addBand("wave peak", 1/p[1], 1/p[0], nil, "between cut-in and cut-out")
	}
	if r := s.Resonance; r != nil {
		addRotorBand := func(name string, band [2]float64, nearest bool) {
			if !nearest {
				addBand(name, band[0], band[1], nil, "")
				return
			}
			note := fmt.Sprintf("nearest band: %.1f %% clearance, %.3g %% wanted", 100*r.Clearance, 100*r.Margin)
			addBand(name, band[0], band[1], yesOrNo(r.Passed), note)
		}
		addRotorBand("rotor (1P)", r.OneP, r.Nearest == "1P")
		addRotorBand("blade passing (3P)", r.BladePassing, r.Nearest != "1P")
	}
	return table
}

// supportCells returns a turbine's water depth, first frequency and resonance check, for its row in FarmTable.
func supportCells(s *site.Support) []any {
	var depth, frequency, passed any
	if s != nil {
		frequency = s.Frequency
		if s.WaterDepth > 0 {
			depth = s.WaterDepth
		}
		if s.Resonance != nil {
			passed = yesOrNo(s.Resonance.Passed)
		}
	}
	return []any{depth, frequency, passed}
}
