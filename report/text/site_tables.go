package text

import (
	"slices"
	"strings"

	"github.com/load-response/lrm/features"
	"github.com/load-response/lrm/internal/output"
	"github.com/load-response/lrm/site"
)

func summarySheet(r *site.Result) *output.Table {
	t := output.Named("Summary", "item", "text")
	t.Add("site", r.Name)
	var caveats []string
	if v := r.Verdict; v != nil {
		caveats = v.Caveats
		t.Add("verdict", v.Summary)
		t.Add("status", string(v.Status))
		addLines(t, "caveat", caveats...)
	}
	if !r.EnergyOnly() {
		t.Add("years", r.Years)
		t.Add("n_eq", r.NEq)
	}
	addEnergyTotals(t, r.Energy)
	addLines(t, "notice", Notices(r.Models)...)
	for _, warning := range r.Warnings {
		if !slices.Contains(caveats, warning) {
			t.Add("warning", warning)
		}
	}
	addLines(t, "assumption", r.Assumptions...)
	return t
}

func turbineSheet(r *site.Result) *output.Table {
	table := output.Named("Turbines", "turbine", "type", "model", "x [m]", "y [m]", "nearest", "spacing [D]",
		"mean_speed [m/s]", "operating_share", "gross_energy_without_wake_losses [MWh/year]",
		"design_class", "suitable", "load_index", "governing_sensor", "life_years", "status", "to_settle")
	for _, component := range features.Components() {
		table.Columns = append(table.Columns, output.Column{Header: string(component) + "_load_index"})
	}
	for _, t := range r.Turbines {
		row := []any{
			t.Name, t.Type, t.Model, t.X, t.Y, t.Nearest, blankIfZero(t.Spacing),
			t.MeanSpeed, t.Operating, blankIfZero(t.GrossEnergy),
		}
		if t.Suitability != nil {
			row = append(row, t.DesignClass, t.Suitable, t.LoadIndex, t.Governing, t.Life,
				string(t.Status), strings.Join(t.ToSettle, "; "))
			indices := make([]any, len(features.Components()))
			for _, c := range t.Components {
				indices[slices.Index(features.Components(), c.Component)] = c.LoadIndex
			}
			row = append(row, indices...)
		}
		table.Add(row...)
	}
	return withEnergy(table.WithoutEmptyColumns(1), r, "")
}

func intervalCells(i *site.Interval) []any {
	if i == nil {
		return []any{nil, nil}
	}
	return []any{i.Low, i.High}
}

func sensorSheet(r *site.Result) *output.Table {
	table := output.Named("Sensors", "turbine", "sensor", "unit", "wohler", "del", "del_low", "del_high",
		"design_del", "load_index", "load_index_low", "load_index_high", "life_years", "wake_increase", "outside_share",
		"stress_range_mpa", "miner_damage", "section_life_years",
		"records_del", "records_lifetime_del", "records_life_consumed", "stressed_load_index", "turbine_status")
	for _, t := range r.Turbines {
		for i, s := range t.Sensors {
			index := make([]any, 5)
			section := make([]any, 3)
			records := make([]any, 3)
			var status []any
			if s.Index != nil {
				index = slices.Concat([]any{s.DesignDEL, s.LoadIndex}, intervalCells(s.IndexInterval), []any{s.Life})
				status = []any{blankIfZero(s.Stressed), string(t.Status)}
			}
			if f := s.Fatigue; f != nil {
				section = []any{f.Stress, f.Damage, f.Life}
			}
			if t.Records != nil {
				sum := t.Records.Sensors[i]
				records = []any{sum.DEL, sum.LifetimeDEL, blankIfZero(sum.Consumed)}
			}
			name := []any{t.Name, s.Name, s.Unit, s.Wohler}
			del := append([]any{s.DEL}, intervalCells(s.DELInterval)...)
			table.Add(slices.Concat(name, del, index, []any{s.WakeIncrease, s.Outside}, section, records, status)...)
		}
	}
	return table.WithoutEmptyColumns(5)
}

func meanSheet(r *site.Result) *output.Table {
	table := output.Named("Means", "turbine", "output", "unit", "mean")
	for _, t := range r.Turbines {
		for _, mean := range t.Means {
			table.Add(t.Name, mean.Name, mean.Unit, mean.Value)
		}
	}
	return table
}

func checkSheet(r *site.Result) *output.Table {
	table := output.Named("Checks", "turbine", "check", "passed", "value", "limit", "detail")
	for _, t := range r.Turbines {
		for _, c := range t.Checks {
			table.Add(t.Name, c.Name, c.Passed, c.Value, c.Limit, c.Detail)
		}
		for _, name := range t.NotAssessed {
			table.Add(t.Name, name, nil, nil, nil, "not assessed")
		}
	}
	return table
}

func stressSheet(r *site.Result) *output.Table {
	table := output.Named("Stress tests", "turbine", "test", "rise", "sensor", "load_index", "remedy")
	for _, t := range r.Turbines {
		for _, test := range t.StressTests {
			table.Add(t.Name, test.Name, test.Rise, test.Sensor, test.LoadIndex, test.Remedy)
		}
	}
	return table
}

func originSheet(r *site.Result) *output.Table {
	table := output.Named("Origins", "turbine", "name", "design", "value", "origin", "coverage", "note")
	for _, t := range r.Turbines {
		for _, o := range t.Origins {
			table.Add(t.Name, o.Name, o.Design, o.Value, string(o.Origin), blankIfZero(o.Coverage), o.Note)
		}
	}
	return table
}

func unusedSheet(r *site.Result) *output.Table {
	table := output.Named("Unused", "file", "name", "bears_on_loads", "reason")
	for _, u := range r.Unused {
		table.Add(u.File, u.Name, u.BearsOnLoads, u.Reason)
	}
	return table
}

func stopSheet(r *site.Result) *output.Table {
	table := output.Named("Proposed stops", "turbine", "from [deg]", "to [deg]", "from [m/s]", "to [m/s]")
	if r.Proposal == nil {
		return table
	}
	for _, stop := range r.Proposal.Stops {
		for _, name := range stop.Turbines {
			table.Add(name, stop.Directions[0], stop.Directions[1], stop.Speeds[0], stop.Speeds[1])
		}
	}
	return table
}

func outsideSheet(r *site.Result) *output.Table {
	table := output.Named("Outside domain", "turbine", "input", "time_share", "damage_share", "sensor",
		"value", "nearest", "unit")
	for _, t := range r.Turbines {
		for _, e := range t.Outside {
			table.Add(t.Name, e.Input, e.Time, e.Damage, e.Sensor, e.Value, e.Nearest, e.Unit)
		}
	}
	return table
}

func supportSheet(r *site.Result) *output.Table {
	table := output.Named("Support structure", "turbine", "frequency [Hz]", "structure", "foundation",
		"water_depth [m]", "passed", "nearest_band", "clearance")
	for _, t := range r.Turbines {
		if s := t.Support; s != nil {
			row := []any{t.Name, s.Frequency, s.Structure, s.Foundation, blankIfZero(s.WaterDepth)}
			if c := s.Resonance; c != nil {
				row = append(row, c.Passed, c.Nearest, c.Clearance)
			}
			table.Add(row...)
		}
	}
	return table
}
